"""The front door: one channel or a stack, by any method, at any precision."""

from __future__ import annotations

from typing import Any, overload

import numpy as np

from rings import Ring, as_ring
from rings.algebra import TieRule, plane_of
from rings.exact import Precision, UndecidedError, check_precision, public

from ..channels import DOUBLE_DIGITS, Channels, as_channels, as_snr, evaluate
from ..core import Effort, Ranking, Vector, to_elements
from ..kernels import PENDING, ROUGH, SOLVED, TIED, UNSAFE
from ._auto import AUTO, by_kernels, exact_search
from ._base import Found, Method
from ._solution import Solution, SolutionBatch
from ._table import MethodLike, method_named


@overload
def search(
    H: object,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Ring | str = ...,
    method: MethodLike = ...,
    precision: None = None,
    max_work: float | None = None,
    threads: int | None = None,
    **options: object,
) -> Solution[float]: ...
@overload
def search(
    H: object,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Ring | str = ...,
    method: MethodLike = ...,
    precision: Precision,
    max_work: float | None = None,
    threads: int | None = None,
    **options: object,
) -> Solution[Any]: ...
@public
def search(
    H: object,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Ring | str = "gaussian",
    method: MethodLike = "auto",
    precision: Precision = None,
    max_work: float | None = None,
    threads: int | None = None,
    **options: object,
) -> Solution:
    """Find the nonzero vector over ``ring`` that minimises ``a (I + P·HᴴH)⁻¹ aᴴ``.

    Args:
        H: The channel: L gains, or k rows of them.
        snr: The linear SNR, P. Give this or ``snr_db``.
        snr_db: The SNR in decibels.
        ring: A ring, a name, or a spelling such as ``"Z[sqrt(-2)]"``.
        method: The name of a method, or a function ``f(H, snr, ring)`` that returns a vector.
        precision: None for doubles, in which an exact method is within a relative 1e-9 of the least cost;
            a number of digits; or ``"exact"``.
        max_work: The most steps to spend, 1e10 by default. ``math.inf`` lifts the limit.
        threads: How many threads may share a large enumeration: one per core by default. It changes no result.
        **options: The method's own options.

    Examples:
        >>> search([1, 1 + 1j, 2], snr_db=20).elements
        (1, 1 + i, 2)
        >>> search(["0.1", "0.3"], snr=1000, ring="integers", precision="exact").cost
        10/101
    """
    R = as_ring(ring)
    channels = as_channels(H, as_snr(snr, snr_db), R, batch=False)
    if callable(method) and threads is not None:
        options, threads = options | {"threads": threads}, None  # A function has this word to itself.
    return Solution(solve(channels, R, method, precision, max_work, threads, options), 0)


@public
def search_batch(
    Hs: object,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Ring | str = "gaussian",
    method: MethodLike = "auto",
    precision: Precision = None,
    max_work: float | None = None,
    threads: int | None = None,
    **options: object,
) -> SolutionBatch:
    """Run ``search`` on each of N channels, given as (N, L) or (N, k, L).

    Args:
        Hs: The channels.
        snr: The linear SNR, P. Give this or ``snr_db``.
        snr_db: The SNR in decibels.
        ring: A ring or its name.
        method: As in ``search``.
        precision: As in ``search``.
        max_work: The most steps to spend on each channel.
        threads: One per core by default. It changes no result.
        **options: The method's own options.

    Examples:
        >>> search_batch([[1, 2], [3, 1]], snr=100, ring="integers").coords[..., 0]
        array([[1, 2],
               [3, 1]])
    """
    R = as_ring(ring)
    channels = as_channels(Hs, as_snr(snr, snr_db), R, batch=True)
    return solve(channels, R, method, precision, max_work, threads, options)


@overload
def algorithm1(h: object, *, precision: None = None, **arguments: Any) -> Solution[float]: ...
@overload
def algorithm1(h: object, *, precision: Precision, **arguments: Any) -> Solution[Any]: ...
@public
def algorithm1(h: object, *, ties: TieRule | None = None, symmetry: bool = False, **arguments: Any) -> Solution:
    """Run the paper's Algorithm 1, for one antenna. It is not always optimal.

    It tries the vector [αh] at each α = φ/hₗ, for the midpoints φ within ``midpoint_bound``, and the unit vectors.

    Args:
        h: The L gains.
        ties: A tie rule, or ``"all"`` to try every side of each tie. The ring's own rule by default.
        symmetry: Take the midpoints from one sector of the units. With ``ties="all"`` that loses nothing.
        **arguments: As in ``search``.

    Examples:
        >>> h = ["-0.4+0.5i", "-1.1-0.3i", "-0.6+0.1i", "0.7-0.5i"]
        >>> algorithm1(h, snr=20, precision="exact").cost, search(h, snr=20, precision="exact").cost
        (141/287, 113/287)
    """
    return search(h, method="algorithm1", ties=ties, symmetry=symmetry, **arguments)


@overload
def algorithm2(H: object, *, precision: None = None, **arguments: Any) -> Solution[float]: ...
@overload
def algorithm2(H: object, *, precision: Precision, **arguments: Any) -> Solution[Any]: ...
@public
def algorithm2(H: object, *, ties: TieRule | None = None, symmetry: bool = False, **arguments: Any) -> Solution:
    """Run the paper's Algorithm 2, for any number of antennas. The arguments are those of ``algorithm1``.

    Examples:
        >>> algorithm2([[2, 0], [0, 1]], snr=1, ring="eisenstein").elements
        (1, 0)
    """
    return search(H, method="algorithm2", ties=ties, symmetry=symmetry, **arguments)


@public
def optima(
    H: object,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Ring | str = "gaussian",
    max_work: float | None = None,
) -> list[Solution]:
    """Return every optimal solution, one for each class of unit multiples, decided exactly.

    Raises ``UndecidedError`` if the input needs intervals and they cannot separate the best costs.

    Args:
        H: The channel: L gains, or k rows of them.
        snr: The linear SNR, P. Give this or ``snr_db``.
        snr_db: The SNR in decibels.
        ring: A ring or its name.
        max_work: The most steps to spend, 1e10 by default.

    Examples:
        >>> [s.elements for s in optima([1, 1], snr=1)]
        [(1, 0), (0, 1), (1, 1)]
    """
    R = as_ring(ring)
    channels = as_channels(H, as_snr(snr, snr_db), R, batch=False)
    ranking = exact_search(channels.exact(), R, "exact", Effort.checked("optima", max_work, None))
    if ranking.undecided:
        first, rival = (to_elements(R, vectors[0]) for vectors in (ranking.best, ranking.undecided))
        raise UndecidedError(
            f"Intervals cannot tell the costs of {first} and {rival} apart; they may tie exactly. "
            "Give H and the SNR as rationals to decide it."
        )
    cost = ranking.exported_cost("exact")
    return [solution_of(channels, R, vector, cost, "exact", optimal=True) for vector in ranking.best]


def solution_of(
    channels: Channels, ring: Ring, vector: Vector, cost: object, precision: Precision, optimal: bool
) -> Solution:
    """Wrap a vector that an exact enumeration found, with its cost."""
    found = Found.empty(channels, ring, object)
    found.put(0, ring, vector)
    found.costs[0] = cost
    return SolutionBatch(channels, ring, "auto", optimal, precision, found)[0]


def solve(
    channels: Channels,
    ring: Ring,
    method: MethodLike,
    precision: Precision,
    max_work: float | None,
    threads: int | None,
    options: dict[str, Any],
) -> SolutionBatch:
    """Search validated channels."""
    precision = check_precision(precision)
    chosen = method_named(method)
    options = chosen.prepare(channels, ring, precision, options)
    instead = "precision=None" if precision else "method='clll' (not exact)"
    if chosen is not AUTO:
        instead = "method='auto'"
    effort = Effort.checked(f"method={chosen.name!r}", max_work, threads, instead)
    if precision is None:
        found = chosen.compiled(channels, ring, effort, **options)
        if found.status.tobytes().count(SOLVED) < len(channels):
            _finish(found, chosen, channels, ring, effort, options)
    else:
        found = Found.empty(channels, ring, object)
        for row in range(len(channels)):
            ranking = _generic(found, row, chosen, channels, ring, precision, effort, options)
            found.costs[row] = ranking.exported_cost(precision)
    return SolutionBatch(channels, ring, chosen.name, chosen.optimal, precision, found)


def _generic(
    found: Found,
    row: int,
    method: Method,
    channels: Channels,
    ring: Ring,
    precision: Precision,
    effort: Effort,
    options: dict[str, Any],
) -> Ranking:
    """Solve one row with the method's generic code."""
    assert method.generic is not None
    ranking = method.generic(channels.exact(row), ring, precision, effort.at(channels.where(row)), **options)
    found.put(row, ring, ranking.best[0], ranking.tried if method.counts else None)
    if ranking.undecided and precision == "exact":
        found.undecided[row] = ranking.undecided
    return ranking


def _finish(
    found: Found, method: Method, channels: Channels, ring: Ring, effort: Effort, options: dict[str, Any]
) -> None:
    """Complete what a kernel left: ties, rows for the generic code, rough costs, and rows too hard for doubles."""
    status, plane = found.status, plane_of(ring)
    if found.has(TIED):
        status[status == TIED] = PENDING
        by_kernels(found, channels, ring, effort)
    for row in np.flatnonzero(status == PENDING).tolist():
        _generic(found, row, method, channels, ring, None, effort, options)
        status[row] = ROUGH
    if method.optimal and channels.unrounded is not None:
        status[status == ROUGH] = UNSAFE
    rough = np.flatnonzero(status == ROUGH)
    if len(rough):
        costs = evaluate(channels.select(rough), plane, found.pairs[rough], effort)[0]
        if method.optimal:
            # The search's own cost must be as close as its error model says, or its pruning was not safe.
            status[rough[np.abs(found.costs[rough] / costs - 1) > channels.errors(plane)[rough]]] = UNSAFE
        found.costs[rough] = costs
    for row in np.flatnonzero((status != SOLVED) & (status != ROUGH)).tolist():
        ranking = method.rescue(channels.exact(row), ring, DOUBLE_DIGITS, effort.at(channels.where(row)), **options)
        found.put(row, ring, ranking.best[0])
        found.costs[row] = ranking.exported_cost(None)
        found.rescued.add(row)
