"""Making certificates."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field
from typing import Any

from proofs import check_certificate
from proofs._certificate_file import FORMAT, VERSION
from rings import Ring, RingElement, ring_of_discriminant
from rings.algebra import plane_of
from rings.exact import EXACT, LimitError, Scalar, public

from ..channels import as_exact_channel
from ..core import DEFAULT_RING, Effort, Vector, as_vector, from_flat, ring_or_that_of, to_elements
from ..lattices import exact_lattice


@public
@dataclass(frozen=True)
class Certificate:
    """The verdict of ``certify`` on a vector.

    Attributes:
        a: The vector.
        cost: Its exact cost, a sympy number.
        optimal: Whether the independent checker proved that no vector costs less.
        better: An optimal vector if ``a`` is not one, and None if it is.
        better_cost: That vector's exact cost, or None.
    """

    a: tuple[RingElement, ...]
    cost: Any
    optimal: bool
    better: tuple[RingElement, ...] | None
    better_cost: Any
    _text: str = field(repr=False)

    def to_json(self) -> str:
        """Return the self-contained text that ``check_certificate`` reads. It accepts an optimal one only."""
        return self._text


def _written(x: Scalar) -> str:
    """Write a number so that PARI and sympy read it too."""
    return re.sub(r"(\d)sqrt", r"\1*sqrt", re.sub(r"√(\d+)", r"sqrt(\1)", repr(x)))


def _coordinates(ring: Ring, vector: Vector) -> list[tuple[int, ...]]:
    """Write a vector on the standard basis of its discriminant, whichever basis the ring has."""
    return [x.coords for x in to_elements(ring_of_discriminant(ring.discriminant()), vector)]


@public
def certify(
    H: object,
    a: object,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Ring | str | None = None,
    max_work: float | None = None,
) -> Certificate:
    """Prove that ``a`` has the least cost, or find a vector that costs less.

    ``a`` is a solution, L ring elements or numbers, or (L, rank) coordinates. The ring defaults to that of
    the elements, or else to Z[i]. H and the SNR must lie in one field Q(i, √d) with the ring.

    Examples:
        >>> certificate = certify([1, 2], [1, 2], snr=100)
        >>> certificate.optimal, algcf.check_certificate(certificate.to_json())
        (True, True)
        >>> certify([1, 2], [1, 1], snr=100).better
        (1, 2)
    """
    R = ring_or_that_of(DEFAULT_RING if ring is None else ring, a)
    channel, plane = as_exact_channel(H, snr, snr_db, R), plane_of(R)
    vector = as_vector(a, channel.users, R)
    if max(abs(c) for pair in vector for c in pair) > 10**1000:
        raise LimitError("A certificate's coefficients have at most 1,000 digits; no optimum has as many.")
    if channel.rigorous([*channel.entries(), channel.snr], plane.radicand).inexact:
        raise ValueError(
            f"A certificate is exact, but H, the SNR and {R} lie in no one field Q(i, √d). Give them as "
            f"decimals or floats, such as snr={complex(channel.snr).real:.12g}."
        )
    effort = Effort.checked("certify", max_work)
    lattice = exact_lattice(channel, plane, effort)
    ranking, cost = lattice.shortest(), lattice.norm(vector)
    optimal = bool(cost == ranking.cost)
    fields = {
        "format": FORMAT,
        "version": VERSION,
        "discriminant": R.discriminant(),
        "snr": _written(channel.snr.real),
        "H": [[[_written(z.real), _written(z.imag)] for z in row] for row in channel.rows],
        "a": _coordinates(R, vector),
        "cost": _written(cost),
        "optimal": optimal,
        "basis": [_coordinates(R, from_flat(plane, row)) for row in lattice.rounded.basis],
    }
    if not optimal:
        fields["better"] = _coordinates(R, ranking.best[0])
    text = "{\n" + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in fields.items()) + "\n}\n"
    if optimal:
        check_certificate(text, max_work=effort.max_work)
        return Certificate(to_elements(R, vector), EXACT.export(cost), True, None, None, text)
    better = to_elements(R, ranking.best[0])
    return Certificate(to_elements(R, vector), EXACT.export(cost), False, better, EXACT.export(ranking.cost), text)
