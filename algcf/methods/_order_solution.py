"""What a search over an order returns. Fields that cost time or memory are computed when first read."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rings import Order, OrderElement, Ring, RingElement
from rings.exact import Precision, UndecidedError, public
from rings.orders import BlockView

from ..channels import BlockChannels, as_floats, real_matrices
from ..core import Effort, to_coords, with_row
from ..lattices import BlockCost, BlockLattice, Flat, canonical_multiples
from ._solution import _frozen

#: Up to this condition number of I/P + HHᴴ, doubles give an equalizer to about 1e-10.
_EQUALIZER_CONDITION = 1e5


@dataclass
class OrderFound:
    """The rows of a search: any multiple of each optimum on the basis of its ``BlockView``, and its cost."""

    vectors: NDArray[Any]
    costs: NDArray[Any]
    #: The rows that doubles could not settle.
    rescued: set[int] = field(default_factory=set)
    undecided: dict[int, list[Flat]] = field(default_factory=dict)

    def put(self, row: int, vector: Flat) -> None:
        array = np.array(vector, np.int64 if max(map(abs, vector)) < 2**62 else object)
        self.vectors = with_row(self.vectors, row, array.reshape(self.vectors.shape[1:]))


def _on_own_basis(view: BlockView, vectors: NDArray[Any]) -> NDArray[Any]:
    return to_coords(view.ring, vectors) if isinstance(view.ring, Ring) else vectors.copy()


def _elements(ring: Ring | Order, coords: NDArray[Any]) -> tuple[RingElement | OrderElement, ...]:
    return tuple(ring(*entry) for entry in coords.reshape(-1, ring.rank()).tolist())


def _as_numbers(parts: NDArray[np.float64]) -> NDArray[Any]:
    """Turn an array (N, blocks, n, parts) into real or complex numbers, or into quaternions without the blocks."""
    if parts.shape[-1] == 4:
        return parts[:, 0]
    return parts[..., 0] if parts.shape[-1] == 1 else parts[..., 0] + 1j * parts[..., 1]


@public
class OrderSolutionBatch:
    """The solutions of a stack of block-fading or quaternion channels.

    It has the fields of ``OrderSolution`` as arrays with a leading axis N. Indexing and iterating give single ones.

    Attributes:
        ring: The order that was searched.
        embeddings: The generator's image in each block, or None for quaternions.

    Examples:
        >>> batch = algcf.search_block_fading_batch([[[1, 2], [1, 2]], [[3, 1], [3, 1]]], snr=100, ring="golden")
        >>> batch.coords.shape, batch[1].elements
        ((2, 2, 2), (3, 1))
    """

    def __init__(self, channels: BlockChannels, precision: Precision, found: OrderFound, effort: Effort) -> None:
        self.ring, self.embeddings = channels.view.ring, channels.view.generator_images
        self._channels, self._precision, self._found, self._effort = channels, precision, found, effort

    @cached_property
    def _canonical(self) -> NDArray[Any]:
        return canonical_multiples(self._channels.view, self._found.vectors)

    @cached_property
    def _image_parts(self) -> NDArray[np.float64]:
        return np.asarray(self._canonical.astype(float)[:, None] @ self._channels.view.halves[0])

    @cached_property
    def coords(self) -> NDArray[Any]:
        """The integer coordinates (N, L, rank): int64, or Python ints where those could overflow."""
        return _on_own_basis(self._channels.view, self._canonical)

    @cached_property
    def elements(self) -> NDArray[np.object_]:
        """The coefficients as elements of the order (N, L)."""
        return np.fromiter(_elements(self.ring, self.coords), object).reshape(len(self), -1)

    @cached_property
    def a(self) -> NDArray[Any]:
        """The coefficients as each block sees them (N, blocks, L), or as quaternions (N, L, 4)."""
        return _as_numbers(self._image_parts).copy()

    @cached_property
    def b(self) -> NDArray[Any]:
        """The equalizers of each block (N, blocks, k), or as quaternions (N, k, 4)."""
        channels, root_snr = self._channels, math.sqrt(self._channels.snr.linear)
        count, blocks, antennas, _, parts = channels.gains.shape
        # With √P·X = U·S·V, the equalizer is √P·y·Vᵀ·S·(I + S²)⁻¹·Uᵀ.
        U, S, V = np.linalg.svd(real_matrices(channels.gains * root_snr), full_matrices=False)
        along = (V @ self._image_parts.reshape(count, blocks, -1, 1)) * (S / (1 + S**2))[..., None]
        b = (U @ along)[..., 0] * root_snr
        conditions = ((1 + S[..., 0] ** 2) / (1 + S[..., -1] ** 2)).max(axis=1)
        for row in np.flatnonzero(conditions > _EQUALIZER_CONDITION).tolist():
            b[row] = BlockCost(channels.exact(row)).equalizers(self._canonical[row].ravel().tolist())
        return _as_numbers(b.reshape(count, blocks, antennas, parts))

    @property
    def cost(self) -> NDArray[Any]:
        """The costs (N,): floats, or objects when a precision was given."""
        return _frozen(self._found.costs)

    @cached_property
    def rate(self) -> NDArray[np.float64]:
        """The computation rates (N,), in bits."""
        scale = 0.5 if self._channels.view.width == 1 else 1.0
        return np.asarray(np.maximum(-scale * np.log2(as_floats(self._found.costs)), 0.0) + 0.0)

    @cached_property
    def optimal(self) -> NDArray[np.bool_]:
        """Where the least cost is guaranteed (N,)."""
        optimal = np.full(len(self), True)
        optimal[list(self._found.undecided)] = False
        return optimal

    @cached_property
    def precision(self) -> NDArray[np.object_]:
        """What decided each row (N,): the precision given, or ``"exact"`` where doubles could not."""
        precision = np.full(len(self), self._precision, dtype=object)
        precision[list(self._found.rescued)] = "exact"
        return precision

    def __len__(self) -> int:
        return len(self._channels)

    def __getitem__(self, row: int) -> OrderSolution:
        row, found = range(len(self))[operator.index(row)], self._found
        alone = OrderFound(found.vectors[row : row + 1], found.costs[row : row + 1])
        alone.rescued = {0} if row in found.rescued else set()
        alone.undecided = {0: found.undecided[row]} if row in found.undecided else {}
        return OrderSolution(OrderSolutionBatch(self._channels.one(row), self._precision, alone, self._effort))

    def __iter__(self) -> Iterator[OrderSolution]:
        return (self[row] for row in range(len(self)))

    def __repr__(self) -> str:
        return f"OrderSolutionBatch({len(self)} channels, {self.ring}, mean rate {self.rate.mean():.4f})"


@public
class OrderSolution:
    """An optimal vector for one block-fading or quaternion channel.

    Among its multiples by roots of unity, it is the one whose first nonzero entry has the greatest trace, and then the
    greatest coordinates. Over Z and the imaginary quadratic rings it is the multiple that ``search`` returns.

    Attributes:
        ring: The order that was searched.
        embeddings: The generator's image in each block, or None for quaternions.
        cost: A float; an mpf when ``precision`` is a number of digits; a sympy number when it is ``"exact"``,
            or an mpf if the numbers need more than one square root.
        optimal: True, unless ``precision="exact"`` left a tie undecided.
        precision: What decided the result. It is ``"exact"`` too where doubles could not.
        undecided: The rival vectors whose cost intervals could not tell from this one's.

    Examples:
        >>> algcf.search_block_fading([[0.9, 1.7], [1.2, -0.4]], snr=100, ring="golden")
        OrderSolution(a=(φ, 1 + φ), cost=0.0492172, rate=2.1723, ring=Z[(1+√5)/2], optimal=True)
    """

    def __init__(self, alone: OrderSolutionBatch) -> None:
        self._alone, found, view = alone, alone._found, alone._channels.view
        self.ring, self.embeddings = alone.ring, alone.embeddings
        self.cost: Any = float(found.costs[0]) if alone._precision is None else found.costs[0]
        self.precision: Precision = "exact" if found.rescued else alone._precision
        rivals = (np.array(vector, dtype=object).reshape(-1, view.rank) for vector in found.undecided.get(0, ()))
        self.undecided = tuple(_elements(self.ring, _on_own_basis(view, rival)) for rival in rivals)
        self.optimal = not self.undecided

    @property
    def coords(self) -> NDArray[Any]:
        """The integer coordinates (L, rank) on the order's basis: int64, or Python ints if too large."""
        return np.asarray(self._alone.coords[0])

    @property
    def elements(self) -> tuple[RingElement | OrderElement, ...]:
        """The coefficients as elements of the order."""
        return tuple(self._alone.elements[0])

    @property
    def a(self) -> NDArray[Any]:
        """The coefficients as each block sees them (blocks, L), or as quaternions (L, 4). These are doubles."""
        return np.asarray(self._alone.a[0])

    @property
    def b(self) -> NDArray[Any]:
        """The b that minimises ‖b‖²/P + ‖bH − a‖²: one row per block (blocks, k), or k quaternions (k, 4)."""
        return np.asarray(self._alone.b[0])

    @property
    def rate(self) -> float:
        """The computation rate in bits per complex channel use, or per real one over a real order."""
        return float(self._alone.rate[0])

    @cached_property
    def count(self) -> int:
        """How many vectors have exactly the least cost, with all their multiples. Reading it runs an exact search.

        Raises:
            UndecidedError: If intervals cannot tell whether two costs are equal.
        """
        optima = BlockLattice(self._alone._channels.exact(0), self._alone._effort).shortest(settle_ties=True)
        if optima.undecided:
            raise UndecidedError(
                "Intervals cannot tell the least costs apart, so they may tie exactly. A tie is proved only for "
                "rational gains and a rational SNR, and in a field of high degree only if that is cyclotomic."
            )
        return len(optima.best) * self._alone._channels.view.roots_of_unity

    def __repr__(self) -> str:
        entries = [*map(repr, self.elements[:12]), *(["…"] if len(self.elements) > 12 else [])]
        return (
            f"OrderSolution(a=({', '.join(entries)}), cost={as_floats(self.cost):.6g}, rate={self.rate:.4f}, "
            f"ring={self.ring}, optimal={self.optimal})"
        )
