"""Coefficient vectors. Inside the package they are tuples of integer pairs on the reduced basis (1, θ)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rings import Ring, RingElement
from rings.algebra import basis_shift, element_at, pair_of
from rings.exact import shown
from rings.geometry import Pair, Plane

from ._arguments import as_array

Vector: TypeAlias = tuple[Pair, ...]


def canonical(plane: Plane, vector: Iterable[Pair]) -> Vector:
    """Return the unit multiple whose first nonzero entry lies in the first sector."""
    vector = tuple(vector)
    lead = next((pair for pair in vector if pair != (0, 0)), (1, 0))
    if plane.in_sector(*lead):
        return vector
    unit = plane.canonical_unit(lead)
    return tuple(plane.multiply(unit, pair) for pair in vector)


def canonical_rows(plane: Plane, pairs: NDArray[np.int64]) -> NDArray[np.int64]:
    """Return ``canonical`` of each vector in an (N, L, rank) array."""
    x, y = pairs[..., 0], pairs[..., 1] if plane.rank == 2 else np.zeros_like(pairs[..., 0])
    lead = np.arange(len(pairs)), pairs.any(axis=2).argmax(axis=1)
    result = pairs.copy()
    for unit in plane.units[1:]:
        turned: NDArray[np.int64] = np.stack(plane.multiply(unit, (x, y)), axis=-1)  # type: ignore[arg-type]
        inside = plane.in_sector(*turned[lead].T)
        result[inside] = turned[inside][..., : plane.rank]
    return result


def tie_order(plane: Plane, vector: Vector) -> tuple[int, list[Pair]]:
    """Return a key that puts equally good vectors in order: short ones first, then early users first."""
    return sum(plane.norm(*pair) for pair in vector), [(-x, -y) for x, y in vector]


def is_zero(vector: Iterable[Pair]) -> bool:
    return all(pair == (0, 0) for pair in vector)


def unit_vectors(users: int) -> Iterable[Vector]:
    return (tuple((int(user == chosen), 0) for user in range(users)) for chosen in range(users))


def from_flat(plane: Plane, integers: Sequence[int]) -> Vector:
    """Group the coordinates x₁, y₁, x₂, y₂, … of a real lattice vector."""
    return (
        tuple((x, 0) for x in integers) if plane.rank == 1 else tuple(zip(integers[::2], integers[1::2], strict=True))
    )


def from_array(pairs: NDArray[Any]) -> Vector:
    """Read an (L, rank) integer array on the reduced basis."""
    return tuple((row[0], row[1] if len(row) == 2 else 0) for row in pairs.tolist())


def to_array(plane: Plane, vectors: object) -> NDArray[Any]:
    """Write a vector, or nested vectors, as int64, or as Python ints where that could overflow."""
    array = np.array(vectors, dtype=object)[..., : plane.rank]
    return array.astype(np.int64) if np.abs(array).max(initial=0) < 2**63 else array


def with_row(pairs: NDArray[Any], row: int, value: NDArray[Any]) -> NDArray[Any]:
    """Set one row of an integer array, and return the array. It is widened to Python ints if the row needs that."""
    if value.dtype == object:
        pairs = pairs.astype(object, copy=False)
    pairs[row] = value
    return pairs


def to_coords(ring: Ring, pairs: NDArray[Any]) -> NDArray[Any]:
    """Rewrite an integer array from the reduced basis to the ring's own, in Python ints if need be."""
    if not basis_shift(ring):
        return pairs.copy()
    largest = max(int(pairs.max(initial=0)), -int(pairs.min(initial=0)))
    coords = pairs.astype(object) if (largest + 1) * (abs(basis_shift(ring)) + 1) >= 2**63 else pairs.copy()
    coords[..., 0] -= basis_shift(ring) * coords[..., 1]
    return coords


def to_elements(ring: Ring, vector: Vector) -> tuple[RingElement, ...]:
    return tuple(element_at(ring, pair) for pair in vector)


def element_array(ring: Ring, pairs: NDArray[Any]) -> NDArray[np.object_]:
    """Turn an integer array on the reduced basis into an array of ring elements."""
    elements = to_elements(ring, from_array(pairs.reshape(-1, pairs.shape[-1])))
    return np.array(elements, dtype=object).reshape(pairs.shape[:-1])


def coefficient_array(a: object, users: int, ring: Ring | None) -> NDArray[Any]:
    """Validate the shape of a coefficient argument: L numbers, a solution, or (L, rank) coordinates."""
    array = as_array(getattr(a, "elements", a), "a")
    if ring is not None and array.shape == (users, ring.rank()):
        array = np.array([ring(*row) for row in array], dtype=object)
    if array.shape != (users,):
        raise ValueError(f"a has shape {array.shape}, but needs one entry for each of the {users} users.")
    return array


def zero_vector_error(a: object) -> ValueError:
    return ValueError(f"a = {shown(a)} is the zero vector, which is no equation; give a nonzero entry.")


def as_vector(a: object, users: int, ring: Ring) -> Vector:
    """Validate a nonzero vector over ``ring``."""
    vector = []
    for user, entry in enumerate(coefficient_array(a, users, ring)):
        try:
            vector.append(pair_of(ring(entry)))
        except (ValueError, TypeError) as error:
            raise type(error)(f"a[{user}]: {error}") from None
    if is_zero(vector):
        raise zero_vector_error(a)
    return tuple(vector)


def integer_pairs(plane: Plane, points: NDArray[np.complex128]) -> NDArray[np.int64]:
    """Return the integers on (1, θ) of complex doubles that stand for ring points."""
    y = np.rint(points.imag / (plane.theta.imag or 1))
    return np.stack([np.rint(points.real - y * plane.theta.real), y][: plane.rank], axis=-1).astype(np.int64)
