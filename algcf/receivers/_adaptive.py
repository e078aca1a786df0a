"""Adaptive compute-and-forward: for each channel, the best of several rings."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, cast, overload

import numpy as np
from numpy.typing import NDArray

from rings import Order, Ring
from rings.exact import Precision, public, shown
from rings.orders import as_order

from ..methods import (
    OrderSolution,
    OrderSolutionBatch,
    Solution,
    SolutionBatch,
    search,
    search_batch,
    search_block_fading,
    search_block_fading_batch,
    search_quaternion,
    search_quaternion_batch,
)

#: The five Euclidean imaginary quadratic rings.
DEFAULT_RINGS = ("D=-4", "D=-3", "D=-7", "D=-8", "D=-11")


def _as_rings(rings: Iterable[Ring | Order | str]) -> list[Ring | Order]:
    if isinstance(rings, str | Order) or not isinstance(rings, Iterable):
        raise TypeError(f"rings takes a list of rings, not {shown(rings)}.")
    if not (listed := [as_order(ring) for ring in rings]):
        raise ValueError("rings is empty; name at least one ring.")
    kinds = {(R.degree(), R.signature()[0] > 0) if R.is_commutative() else None for R in listed}
    if len(kinds) > 1 and not all(isinstance(ring, Ring) for ring in listed):
        raise ValueError(
            f"The choice is among orders of one degree that are all real, all complex or all quaternion; "
            f"{', '.join(map(str, listed))} are not."
        )
    return listed


def _results(H: object, rings: Iterable[Ring | Order | str], batch: bool, arguments: dict[str, Any]) -> list[Any]:
    """Run on each ring the search that serves it."""
    listed = _as_rings(rings)
    functions: tuple[Callable[..., object], ...] = search, search_batch
    if not listed[0].is_commutative():
        functions = search_quaternion, search_quaternion_batch
    elif not all(isinstance(ring, Ring) for ring in listed):
        functions = search_block_fading, search_block_fading_batch
    return [functions[batch](H, ring=ring, **arguments) for ring in listed]


def _first_best(results: Sequence[Solution | OrderSolution | SolutionBatch | OrderSolutionBatch]) -> Any:
    """Return the index of the highest rate. Rates that differ by rounding alone go to the earlier ring."""
    rates = np.array([result.rate for result in results])
    return (rates >= rates.max(axis=0) - 1e-10).argmax(axis=0)


@overload
def best_ring(H: object, *, precision: None = None, **arguments: Any) -> Solution[float]: ...
@overload
def best_ring(H: object, *, precision: Precision, **arguments: Any) -> Solution[Any]: ...
@public
def best_ring(H: object, *, rings: Iterable[Ring | Order | str] = DEFAULT_RINGS, **arguments: Any) -> Any:
    """Search each ring, and return the solution of the highest rate; its ``ring`` says which won.

    The default rings are the five Euclidean ones. Other arguments are as in ``search``. With orders of one
    degree, they are as in ``search_block_fading`` or ``search_quaternion``, and the result is an ``OrderSolution``.

    Examples:
        >>> best_ring([1, 2**0.5 * 1j], snr=100).ring
        Z[√-2]
    """
    solutions = _results(H, rings, False, arguments)
    return solutions[int(_first_best(solutions))]


@public
class AdaptiveBatch:
    """The result of ``best_ring_batch``. Indexing and iterating give single solutions.

    Attributes:
        rings: The rings that were searched.
        by_ring: Each ring's ``SolutionBatch``.
        choice: For each channel, the index of the ring that won.
    """

    def __init__(self, batches: list[Any]) -> None:
        self.rings = tuple(batch.ring for batch in batches)
        self.by_ring = dict(zip(self.rings, batches, strict=True))
        self.choice: NDArray[np.intp] = _first_best(batches)

    def _winners(self, name: str) -> NDArray[Any]:
        stacked = np.stack([getattr(self.by_ring[ring], name) for ring in self.rings])
        return np.asarray(stacked[self.choice, np.arange(len(self))])

    @property
    def ring(self) -> NDArray[np.object_]:
        """The winning rings (N,)."""
        return np.array(self.rings, dtype=object)[self.choice]

    @property
    def a(self) -> NDArray[np.complex128]:
        """The winning vectors (N, L)."""
        return self._winners("a")

    @property
    def cost(self) -> NDArray[Any]:
        """Their costs (N,)."""
        return self._winners("cost")

    @property
    def rate(self) -> NDArray[np.float64]:
        """Their rates (N,)."""
        return self._winners("rate")

    def __len__(self) -> int:
        return len(self.choice)

    def __getitem__(self, row: int) -> Solution:
        return cast(Solution, self.by_ring[self.rings[self.choice[operator.index(row)]]][row])

    def __iter__(self) -> Iterator[Solution]:
        return (self[row] for row in range(len(self)))


@public
def best_ring_batch(
    Hs: object, *, rings: Iterable[Ring | Order | str] = DEFAULT_RINGS, **arguments: object
) -> AdaptiveBatch:
    """Run ``best_ring`` on each of N channels. Other arguments are as in ``search_batch``.

    Examples:
        >>> best_ring_batch([[1, 1j], [1, 2**0.5 * 1j]], snr=100).ring.tolist()
        [Z[i], Z[√-2]]
    """
    return AdaptiveBatch(_results(Hs, rings, True, arguments))
