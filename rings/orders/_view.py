"""An order as the searches see it: the embedding of each block, and the roots of unity as integer matrices."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from ..algebra import Ring, basis_shift, plane_of
from ..exact import shown
from ._embeddings import IMAGE_BITS, complex_array, in_doubles, nearest_row, require_distinct
from ._field import Field, Place
from ._order import Order


@dataclass(frozen=True)
class BlockView:
    """The images are those of an ``Order``'s own basis, and of a ``Ring``'s reduced basis (1, θ)."""

    ring: Ring | Order
    places: tuple[Place, ...]

    @property
    def rank(self) -> int:
        return self.ring.rank()

    @property
    def width(self) -> int:
        """The number of real parts of a gain."""
        return self.places[0].width

    @cached_property
    def halves(self) -> NDArray[np.float64]:
        """The images as a high and a low double, by half, block, basis element and part."""
        halves = {}
        for place in set(self.places):
            high, exact = in_doubles(place), np.array(place.fractions(IMAGE_BITS), dtype=object)
            low = exact - np.array([list(map(Fraction, row)) for row in high.tolist()], dtype=object)
            halves[place] = np.stack([high, np.where(high == 0, 0.0, low.astype(float))])
        return np.ascontiguousarray(np.stack([halves[place] for place in self.places], axis=1))

    @cached_property
    def condition(self) -> float:
        """By how much a sum of images can cancel: the condition number of the basis, with each element scaled to 1."""
        rows = self.halves[0].swapaxes(0, 1).reshape(self.rank, -1)
        rows = rows / np.abs(rows).max(axis=1, keepdims=True)
        return float(np.linalg.cond(rows))

    @property
    def roots_of_unity(self) -> int:
        """How many multiples of a vector share its cost."""
        return len(plane_of(self.ring).units if isinstance(self.ring, Ring) else self.ring._roots_of_unity)

    @cached_property
    def turns(self) -> NDArray[np.object_]:
        """For each root of unity u of an ``Order``, the matrix of x ↦ u·x on rows."""
        assert not isinstance(self.ring, Ring)
        table = self.ring._table
        return np.array([[table.multiply(u, e) for e in table.basis] for u in self.ring._roots_of_unity], dtype=object)

    @cached_property
    def merits(self) -> NDArray[np.object_]:
        """For each root of unity u of an ``Order``, the matrix that takes x to the trace and coordinates of u·x."""
        assert not isinstance(self.ring, Ring)
        trace = self.ring._table.trace
        return np.array([[[trace(row), *row] for row in turn] for turn in self.turns.tolist()], dtype=object)

    @property
    def generator_images(self) -> tuple[complex, ...] | None:
        """What the argument ``embeddings`` is for this view. Quaternions have none."""
        shift = basis_shift(self.ring) if isinstance(self.ring, Ring) else 0
        if isinstance(self.ring, Ring) and self.rank == 1:
            return (1,) * len(self.places)
        images = tuple(place.field.roots[place.index] + shift for place in self.places if place.field is not None)
        return tuple(z.real if self.width == 1 else z for z in images) or None

    @property
    def closure_degree(self) -> int:
        """A bound on the degree of the field of all parts of all images. The imaginary parts can double it."""
        field = self.places[0].field
        return 2 if field is None else self.width * field.closure_degree

    @property
    def largest_image(self) -> float:
        """A bound on the size of every conjugate of a basis element."""
        return 1 + float(np.abs(self.halves[0]).sum(axis=2).max())


def _field_of_ring(ring: Ring) -> Field:
    plane = plane_of(ring)
    one, zero = Fraction(1), Fraction(0)
    if plane.rank == 1:
        return Field((-1, 1), ((one,),))
    return Field((plane.theta_norm, -plane.trace, 1), ((one, zero), (zero, one)))


def _chosen_roots(ring: Ring | Order, field: Field, blocks: int, embeddings: object) -> list[int]:
    stated = complex_array(embeddings, "embeddings")
    if stated.shape != (blocks,):
        raise ValueError(
            f"embeddings must give the generator's image in each of {blocks} blocks, not {shown(embeddings)}."
        )
    roots = np.array(field.roots) + (basis_shift(ring) if isinstance(ring, Ring) and ring.rank() == 2 else 0)
    indices = []
    for block, z in enumerate(stated):
        if (index := nearest_row(z, roots[:, None])) is None:
            listed = ", ".join(f"{root.real:.6g}" if not root.imag else f"{root:.6g}" for root in roots)
            raise ValueError(
                f"embeddings[{block}] is {z if z.imag else z.real:.6g}, which is not a root of the polynomial of "
                f"{ring}. The roots are {listed}."
            )
        indices.append(index)
    return indices


@lru_cache(maxsize=64)
def _view(ring: Ring | Order, indices: tuple[int, ...]) -> BlockView:
    field = _field_of_ring(ring) if isinstance(ring, Ring) else ring._field
    return BlockView(ring, tuple(map(field.place, indices)))


@lru_cache(maxsize=64)
def _default_roots(ring: Ring | Order) -> tuple[Field, list[int]]:
    if isinstance(ring, Ring):
        return _field_of_ring(ring), [0]
    if not ring.is_commutative():
        raise ValueError(f"The order {ring} is not commutative, so it serves no block fading; use search_quaternion.")
    real, pairs = ring.signature()
    if real and pairs:
        raise ValueError(
            f"{ring} has both real and complex embeddings: {real} real and {2 * pairs} complex. "
            "Block fading needs a field that is totally real or totally complex."
        )
    return ring._field, [place.index for place in ring._places]


def block_view(ring: Ring | Order, blocks: int, embeddings: object = None) -> BlockView:
    """Give each block of a fading channel its embedding. An order with only one serves any number of blocks."""
    field, indices = _default_roots(ring)
    serves_any = len(indices) == 1
    if not serves_any and blocks != len(indices):
        kind = "real" if field.signature[0] else "complex"
        raise ValueError(f"{ring} serves {len(indices)} {kind} blocks, but the number of blocks in H is {blocks}.")
    if embeddings is None:
        return _view(ring, tuple(indices * blocks if serves_any else indices))
    indices = _chosen_roots(ring, field, blocks, embeddings)
    if not serves_any:
        require_distinct(field, indices)
    return _view(ring, tuple(indices))


@lru_cache(maxsize=64)
def quaternion_view(ring: Ring | Order) -> BlockView:
    if isinstance(ring, Ring) or ring.is_commutative():
        function = "search" if isinstance(ring, Ring) else "search_block_fading"
        raise ValueError(f"{ring} is no quaternion order; use {function} for it, or 'hurwitz' or 'lipschitz' here.")
    return BlockView(ring, tuple(ring._places))
