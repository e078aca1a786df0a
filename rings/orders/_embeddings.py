"""Matching the embeddings that a user states to the true ones."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..exact import ExactComplex, LimitError, Surd, exact_number, shown
from ._field import Field, Place
from ._table import Table

#: A stated image may be this far from the true one, relative to its size or to 1. Two decimals are then enough.
TOLERANCE = 0.01
#: Parts to this many binary places give correctly rounded doubles, and the doubles of what those leave.
IMAGE_BITS = 256


def in_doubles(place: Place) -> NDArray[np.float64]:
    """Return the parts of each basis element. An error of ``Place.fixed`` must not show where a part is 0."""
    images = place.fixed(IMAGE_BITS)
    if any(abs(x) >> IMAGE_BITS > 10**300 for image in images for x in image):
        raise LimitError(
            "A basis element of this order is past the limit of 1e300 on its size; choose a smaller basis."
        )
    return np.array([[x / 2**IMAGE_BITS if abs(x) > 2 else 0.0 for x in image] for image in images])


def as_complex(place: Place) -> NDArray[np.complex128]:
    return np.asarray(in_doubles(place) @ np.array([1, 1j])[: place.width])


def complex_array(given: object, name: str) -> NDArray[np.complex128]:
    array = np.array(given, dtype=object)
    try:
        return np.array([complex(exact_number(z)) for z in array.flat], np.complex128).reshape(array.shape)
    except (ValueError, TypeError) as error:
        raise type(error)(f"{name} must hold finite numbers: {error}") from None


def nearest_row(stated: NDArray[np.complex128], true: NDArray[np.complex128]) -> int | None:
    """Return the row of ``true`` that ``stated`` stands for, if it is close to one and clearly closest to it."""
    distances = (np.abs(true - stated) / np.maximum(np.abs(true), 1)).max(axis=1)
    first, *others = np.argsort(distances).tolist()
    is_clear = not others or 2 * distances[first] < distances[others[0]]
    return int(first) if distances[first] <= TOLERANCE and is_clear else None


def require_distinct(field: Field, indices: Sequence[int]) -> None:
    real, pairs = field.signature
    for (i, first), (j, second) in itertools.combinations(enumerate(indices), 2):
        if first == second:
            raise ValueError(f"Embeddings {i} and {j} repeat one root; each must be a different one.")
        if min(first, second) >= real and abs(first - second) == pairs:
            raise ValueError(
                f"Embeddings {i} and {j} are complex conjugates, so they repeat one embedding; take one from each pair."
            )


def field_places(field: Field, stated: object) -> list[Place]:
    """Return the embeddings of which ``stated`` gives the approximate images of the basis."""
    count, rows = sum(field.signature), complex_array(stated, "embeddings()")
    if rows.shape != (count, field.degree):
        raise ValueError(
            f"embeddings() has the shape {rows.shape}, and must have {(count, field.degree)}: the images of the basis "
            "under each real embedding, and under one of each conjugate pair."
        )
    true = np.array([as_complex(field.place(index)) for index in range(field.degree)])
    indices = []
    for number, row in enumerate(rows):
        if (index := nearest_row(row, true)) is None:
            raise ValueError(f"Embedding {number}, {shown(row.tolist())}, does not multiply as the table does.")
        indices.append(index)
    require_distinct(field, indices)
    return [field.place(index) for index in indices]


def quaternion_product(x: Sequence[Surd], y: Sequence[Surd]) -> list[Surd]:
    (a, b, c, d), (e, f, g, h) = x, y
    return [
        a * e - b * f - c * g - d * h,
        a * f + b * e + c * h - d * g,
        a * g - b * h + c * e + d * f,
        a * h + b * g - c * f + d * e,
    ]


def quaternion_place(table: Table, stated: object) -> Place:
    """Return the one embedding of a quaternion order, whose images must be exact."""
    array = np.array(stated, dtype=object)
    if table.rank != 4 or array.shape != (1, 4, 4):
        raise ValueError(
            "An order that is not commutative needs rank 4, and one embedding that gives each basis element its parts "
            f"(w, x, y, z). This has rank {table.rank}, and embeddings() has the shape {array.shape}, not (1, 4, 4)."
        )
    numbers = [[exact_number(x) for x in image] for image in array[0]]
    if not all(isinstance(z, ExactComplex) and not z.imag for image in numbers for z in image):
        raise ValueError("The parts of a quaternion basis must be real numbers of the form p + q·sqrt(d).")
    images = tuple(tuple(z.real for z in image) for image in numbers)
    for i, j in itertools.product(range(4), repeat=2):
        terms = list(zip(table.products[i][j], images, strict=True))
        by_table = [sum((image[part] * c for c, image in terms), Surd(0)) for part in range(4)]
        if by_table != quaternion_product(images[i], images[j]):
            raise ValueError(
                f"The images of e{i} and e{j} do not multiply as the table does. They must be exact, as 'sqrt(3)/2' is."
            )
    if np.linalg.matrix_rank(np.array(images, dtype=float)) < 4:
        raise ValueError("The images of the basis are not linearly independent.")
    return Place(4, images)
