"""Choosing one equation a relay, so that together they have full rank and the least rate is highest.

A choice must be independent in two matroids: at most one equation a relay, and linear independence. Each
relay need only offer its successive minima, since up to any cost they span all that it can decode. Offers
are admitted by rising cost, and the first time that L of them fit together, the worst is as good as can be.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from rings import FractionFieldElement, Residue, ResidueField, Ring, RingElement, RingMatrix, matrix
from rings.algebra import plane_of
from rings.exact import public, shown

from ..channels import Channels, Snr, as_channels, as_snr, evaluate_precisely, rates_of
from ..core import (
    DEFAULT_RING,
    Effort,
    Vector,
    as_array,
    element_array,
    from_array,
    ring_or_that_of,
    to_array,
    to_coords,
)
from ..lattices import Span, exact_lattice
from ._integer_forcing import force

#: Doubles cannot tell a lower rate from none.
_LEAST_RATE = 1e-9


class _Offer(NamedTuple):
    cost: float
    relay: int
    vector: Vector


class _SpanOf(Protocol):
    def __call__(self, vectors: Iterable[Vector]) -> Span: ...


@public
@dataclass(frozen=True)
class EquationChoice:
    """L equations of full rank, one from each chosen relay.

    Attributes:
        relays: The chosen relays, rising; row j of each array belongs to ``relays[j]``.
        A: The equations, complex (L, L).
        rates: Their computation rates (L,).
        min_rate: The least of those.
        costs: Their costs (L,).
        elements: The equations as ring elements (L, L).
        coords: The equations as integer coordinates (L, L, rank).
        ring: The ring.
    """

    relays: tuple[int, ...]
    A: NDArray[np.complex128]
    rates: NDArray[np.float64]
    min_rate: float
    costs: NDArray[np.float64] = field(repr=False)
    elements: NDArray[np.object_] = field(repr=False)
    coords: NDArray[Any] = field(repr=False)
    ring: Ring = field(repr=False)

    @property
    def matrix(self) -> RingMatrix[RingElement]:
        """The equations as an exact matrix."""
        return matrix(self.ring, self.elements)


def as_relays(channels: object, snr: Snr, ring: Ring) -> list[Channels]:
    """Validate one channel a relay. Relays may differ in their antennas, but not in their users."""
    if isinstance(channels, str) or not isinstance(channels, Iterable):
        raise TypeError(f"channels takes one channel a relay, not {shown(channels)}.")
    relays = []
    for index, H in enumerate(channels):
        try:
            relays.append(as_channels(H, snr, ring, batch=False))
        except (ValueError, TypeError) as error:
            raise type(error)(f"Relay {index}: {error}") from None
        if relays[-1].users != relays[0].users:
            raise ValueError(f"Relay {index} hears {relays[-1].users} users, but relay 0 hears {relays[0].users}.")
    if not relays or len(relays) < relays[0].users:
        users = relays[0].users if relays else "any"
        raise ValueError(f"{len(relays)} relays cannot give a full-rank matrix for {users} users; add relays.")
    return relays


def _as_field(ring: Ring, given: Any) -> ResidueField | None:
    if given is None:
        return None
    return ring.residue_field(given.ideal() if isinstance(given, ResidueField) else given)


def _offers(index: int, relay: Channels, ring: Ring, field: ResidueField | None, effort: Effort) -> list[_Offer]:
    """Return a relay's successive minima, with independence over the field."""
    forced, plane = force(relay, ring, None, effort), plane_of(ring)
    vectors = [from_array(pairs) for pairs in forced._pairs[0]]
    costs = forced.costs.tolist()
    # Minima over the ring that stay independent in the field are its minima too.
    if field is not None and Span(plane, relay.users, field, vectors).rank < relay.users:
        vectors = [ranking.best[0] for ranking in exact_lattice(relay.exact(), plane, effort).minima(field)]
        costs = [evaluate_precisely(relay, 0, plane, vector)[0] for vector in vectors]
    return [_Offer(cost, index, vector) for cost, vector in zip(costs, vectors, strict=True)]


def _augment(chosen: set[_Offer], admitted: list[_Offer], span_of: _SpanOf) -> set[_Offer]:
    """Grow a choice by one along a shortest path of the exchange graph, if there is one."""
    import networkx

    others = [offer for offer in admitted if offer not in chosen]
    whole, busy = span_of(vectors=[offer.vector for offer in chosen]), {offer.relay for offer in chosen}
    graph = networkx.DiGraph()
    graph.add_nodes_from(["new direction", "free relay"])
    graph.add_edges_from(("new direction", x) for x in others if x.vector not in whole)
    graph.add_edges_from((x, "free relay") for x in others if x.relay not in busy)
    for y in sorted(chosen):
        rest = span_of(vectors=[offer.vector for offer in chosen - {y}])
        graph.add_edges_from((x, y) for x in others if x.relay == y.relay)
        graph.add_edges_from((y, x) for x in others if x.vector not in rest)
    try:
        return chosen ^ set(networkx.shortest_path(graph, "new direction", "free relay")[1:-1])
    except networkx.NetworkXNoPath:
        return chosen


def choose(relays: list[Channels], ring: Ring, field: ResidueField | None, effort: Effort) -> EquationChoice:
    """Solve the selection problem for validated relays."""
    users, plane = relays[0].users, plane_of(ring)
    span_of = partial(Span, plane, users, field)
    offers = sorted(offer for index, relay in enumerate(relays) for offer in _offers(index, relay, ring, field, effort))
    offers = [offer for offer in offers if rates_of(offer.cost, ring) > _LEAST_RATE]
    chosen: set[_Offer] = set()
    admitted, heard = span_of(vectors=()), set()
    for count, offer in enumerate(offers, 1):
        if len(chosen) == users:
            break
        admitted.add(offer.vector)
        heard.add(offer.relay)
        # A larger choice needs both a new direction and a new relay.
        if min(admitted.rank, len(heard)) > len(chosen):
            chosen = _augment(chosen, offers[:count], span_of)
    if len(chosen) < users:
        raise ValueError(
            f"No full-rank choice has a positive rate: the equations above {_LEAST_RATE:g} bit reach rank "
            f"{len(chosen)} of {users}, one a relay. Some user is unheard, or too few relays hear some users."
        )
    # The worst rate is settled. Let each relay move to a better equation where the rank allows it.
    for old in sorted(chosen, reverse=True):
        rest = span_of(vectors=[offer.vector for offer in chosen - {old}])
        chosen = chosen - {old} | {next(x for x in offers if x.relay == old.relay and x.vector not in rest)}
    costs, indices, vectors = zip(*sorted(chosen, key=lambda offer: offer.relay), strict=True)
    pairs, rates = to_array(plane, vectors), rates_of(costs, ring)
    return EquationChoice(
        indices,
        plane.embed(pairs),
        rates,
        float(rates.min()),
        np.array(costs),
        element_array(ring, pairs),
        to_coords(ring, pairs),
        ring,
    )


@public
def select_equations(
    channels: Iterable[object],
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Ring | str = DEFAULT_RING,
    field: object = None,
    max_work: float | None = None,
) -> EquationChoice:
    """Choose L relays and one equation for each, of full rank, with the least rate as high as possible.

    ``channels`` holds one channel a relay. The rank is over the ring's fraction field, or over ``field``: a
    residue field or a prime, whose ring is then the default. Raises ``ValueError`` if no full-rank choice has
    a positive rate.

    Examples:
        >>> choice = select_equations([[1, 1], [1, 1.2]], snr=100, ring="integers")
        >>> choice.elements.tolist(), round(choice.min_rate, 3)
        ([[1, 1], [3, 4]], 1.29)
    """
    R = ring_or_that_of(ring, field)
    relays = as_relays(channels, as_snr(snr, snr_db), R)
    return choose(relays, R, _as_field(R, field), Effort.checked("select_equations", max_work))


@public
def equation_rank(A: object, ring: Ring | str = DEFAULT_RING, *, field: object = None) -> int:
    """Return the exact rank of a matrix of ring elements, over the fraction field or over ``field``.

    The ring defaults to that of the elements or of the field, and else to Z[i].

    Examples:
        >>> equation_rank([[1, 1], [1, 3]]), equation_rank([[1, 1], [1, 3]], field="1+i")
        (2, 1)
    """
    array = as_array(getattr(A, "elements", A), "A")
    R = ring_or_that_of(ring, array, field)
    if array.ndim != 2:
        raise ValueError(f"A must be a matrix, but it has shape {array.shape}.")
    if field is None:
        field = next((x.parent() for x in array.flat if isinstance(x, Residue)), None)
    residues = _as_field(R, field)

    def entry(x: object) -> object:
        return x if isinstance(x, Residue | FractionFieldElement) else R(x)

    rows = [[entry(x) for x in row] for row in array]
    return matrix(R.fraction_field() if residues is None else residues, rows).rank()
