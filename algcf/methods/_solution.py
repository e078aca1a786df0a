"""What a search returns. Fields that cost time or memory are computed when first read."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, cast

import numpy as np
from numpy.typing import NDArray

from rings import Ring, RingElement
from rings.algebra import plane_of
from rings.exact import Precision, public

from ..channels import Channels, as_floats, evaluate, evaluate_precisely, rates_of
from ..core import Effort, element_array, from_array, to_coords, to_elements
from ._base import Found

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    #: ``float`` in doubles. With a precision it is an mpmath or a sympy number, and those have no annotations.
    Cost = TypeVar("Cost", default=Any)
else:
    from typing import TypeVar

    Cost = TypeVar("Cost")


def _frozen(array: NDArray[Any]) -> NDArray[Any]:
    """Return a read-only view of an array from which other fields are still to be computed."""
    view = array.view()
    view.flags.writeable = False
    return view


@public
class SolutionBatch:
    """The solutions of a stack of channels: the fields of ``Solution``, as arrays with a leading axis N.

    Indexing and iterating give single solutions.

    Attributes:
        ring: The ring that was searched.
        method: The method's name.

    Examples:
        >>> batch = algcf.search_batch([[1, 2], [1, 1j]], snr=100)
        >>> batch.a
        array([[1.+0.j, 2.+0.j],
               [1.+0.j, 0.+1.j]])
        >>> batch[1].elements
        (1, i)
    """

    def __init__(
        self, channels: Channels, ring: Ring, method: str, optimal: bool, precision: Precision, found: Found
    ) -> None:
        self.ring, self.method = ring, method
        self._channels, self._optimal, self._precision, self._found = channels, optimal, precision, found

    @cached_property
    def a(self) -> NDArray[np.complex128]:
        """The coefficient vectors, complex (N, L)."""
        return plane_of(self.ring).embed(self._found.pairs)

    @cached_property
    def coords(self) -> NDArray[Any]:
        """The integer coordinates (N, L, rank): int64, or Python ints where those could overflow."""
        return to_coords(self.ring, self._found.pairs)

    @cached_property
    def elements(self) -> NDArray[np.object_]:
        """The coefficients as ring elements (N, L)."""
        return element_array(self.ring, self._found.pairs)

    @property
    def cost(self) -> NDArray[Any]:
        """The costs (N,): floats, or objects when a precision was given."""
        return _frozen(self._found.costs)

    @cached_property
    def rate(self) -> NDArray[np.float64]:
        """The computation rates (N,), in bits."""
        return np.asarray(rates_of(self._found.costs, self.ring))

    @cached_property
    def b(self) -> NDArray[np.complex128]:
        """The equalizers of (13), (N, k)."""
        return evaluate(self._channels, plane_of(self.ring), self._found.pairs, Effort("b"))[1]

    @cached_property
    def optimal(self) -> NDArray[np.bool_]:
        """Where the method guarantees the least cost (N,)."""
        optimal = np.full(len(self), self._optimal)
        optimal[list(self._found.undecided)] = False
        return optimal

    @cached_property
    def precision(self) -> NDArray[np.object_]:
        """What decided each row (N,): the precision given, or ``"exact"`` where doubles could not."""
        precision = np.full(len(self), self._precision, dtype=object)
        precision[list(self._found.rescued)] = "exact"
        return precision

    @property
    def candidates(self) -> NDArray[np.int64] | None:
        """How many vectors were tried (N,), or None for a method that does not list candidates."""
        return None if self._found.candidates is None else _frozen(self._found.candidates)

    def __len__(self) -> int:
        return len(self._channels)

    def __getitem__(self, row: int) -> Solution:
        return Solution(self, range(len(self))[operator.index(row)])

    def __iter__(self) -> Iterator[Solution]:
        return (Solution(self, row) for row in range(len(self)))

    def __repr__(self) -> str:
        return f"SolutionBatch({len(self)} channels, {self.ring}, {self.method}, mean rate {self.rate.mean():.4f})"


@public
class Solution(Generic[Cost]):
    """A coefficient vector for one channel: the canonical one among its unit multiples.

    Attributes:
        ring: The ring that was searched.
        method: The method's name.
        optimal: True only when the method guarantees the least cost.
        cost: A float; an mpf when ``precision`` is a number of digits; a sympy number when it is
            ``"exact"``, or an mpf if the input needed intervals.
        precision: What decided the result. It is ``"exact"`` too where doubles could not.
        candidates: How many vectors were tried, or None for a method that does not list candidates.
        undecided: The rival vectors whose cost intervals could not tell from this one's.

    Examples:
        >>> s = algcf.search([1, 1 + 1j], snr=100)
        >>> s
        Solution(a=(1, 1 + i), cost=0.00996678, rate=6.6487, ring=Z[i], method='auto', optimal=True)
        >>> s.coords.tolist()
        [[1, 0], [1, 1]]
    """

    def __init__(self, batch: SolutionBatch, row: int) -> None:
        found, cost = batch._found, batch._found.costs[row]
        self.ring, self.method = batch.ring, batch.method
        self.undecided = tuple(to_elements(self.ring, v) for v in found.undecided.get(row, ()))
        self.optimal = batch._optimal and not self.undecided
        self.cost: Cost = cast(Cost, float(cost) if batch._precision is None else cost)
        self.precision: Precision = "exact" if row in found.rescued else batch._precision
        self.candidates = None if found.candidates is None else int(found.candidates[row])
        self._pairs = found.pairs[row]
        self._channels = batch._channels if len(batch) == 1 else batch._channels.select(slice(row, row + 1))

    @cached_property
    def a(self) -> NDArray[np.complex128]:
        """The coefficient vector, complex (L,)."""
        return plane_of(self.ring).embed(self._pairs)

    @cached_property
    def coords(self) -> NDArray[Any]:
        """The integer coordinates (L, rank) in the ring's basis: int64, or Python ints if too large."""
        return to_coords(self.ring, self._pairs)

    @cached_property
    def elements(self) -> tuple[RingElement, ...]:
        """The coefficients as ring elements."""
        return to_elements(self.ring, from_array(self._pairs))

    @property
    def rate(self) -> float:
        """The computation rate in bits per complex channel use, or per real one over Z."""
        return float(rates_of(self.cost, self.ring))

    @cached_property
    def b(self) -> NDArray[np.complex128]:
        """The MMSE equalizer aHᴴ(I/P + HHᴴ)⁻¹, complex (k,). With one antenna its entry is the scaling factor α."""
        plane = plane_of(self.ring)
        if self.precision is None:
            return np.asarray(evaluate(self._channels, plane, self._pairs[None], Effort("b"))[1][0])
        return np.array(evaluate_precisely(self._channels, 0, plane, from_array(self._pairs))[1])

    def __repr__(self) -> str:
        entries = [*map(repr, self.elements[:12]), *(["…"] if len(self.elements) > 12 else [])]
        return (
            f"Solution(a=({', '.join(entries)}), cost={as_floats(self.cost):.6g}, rate={self.rate:.4f}, "
            f"ring={self.ring}, method={self.method!r}, optimal={self.optimal})"
        )
