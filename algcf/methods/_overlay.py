"""The cells of α ↦ [αh]: the users' Voronoi tilings laid over one another, in any arithmetic."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, TypeAlias

from rings.exact import Arithmetic, Precision, Scalar, abs2
from rings.geometry import Embedding, Pair, Plane

from ..channels import Channel
from ..core import PYTHON_STEP, Effort, Vector

#: A convex polygon's corners, counterclockwise, or an interval's two ends.
Polygon: TypeAlias = list[Scalar]
#: Left, right, bottom and top.
Box: TypeAlias = tuple[Fraction, Fraction, Fraction, Fraction]


def cell_count(plane: Plane, span: Any) -> Any:
    """Estimate the cells in a square whose side, times Σ|hₗ|, is ``span``."""
    return (span + 1) * (2 * span / plane.theta.imag + 1 if plane.rank == 2 else 1)


def clip(polygon: Polygon, excesses: list[Scalar], arithmetic: Arithmetic, scale: Scalar) -> Polygon:
    """Keep the part where an affine function, given at the corners, is at most 0; none if that is flat."""
    signs = [arithmetic.sign(excess, scale) for excess in excesses]
    if min(signs) >= 0:
        return []
    kept = []
    for index, corner in enumerate(polygon):
        if signs[index - 1] * signs[index] < 0 and (index or len(polygon) > 2):
            share = excesses[index] / (excesses[index] - excesses[index - 1])
            kept.append(corner + (polygon[index - 1] - corner) * share)
        if signs[index] <= 0:
            kept.append(corner)
    return kept


def split(polygon: Polygon, gain: Scalar, embedding: Embedding) -> Iterator[tuple[Pair, Polygon]]:
    """Cut a polygon along one user's Voronoi edges: yield each value of [α·gain] with its piece."""
    plane, arithmetic = embedding.plane, embedding.arithmetic
    floor, images = arithmetic.floor, [corner * gain for corner in polygon]
    rows = [floor(z.imag / embedding.height) for z in images] if plane.rank == 2 else []
    normals = [embedding.point(*pair) for pair in plane.relevant]
    for y in range(min(rows), max(rows) + 2) if rows else [0]:
        columns = [floor(z.real - embedding.shear * y) for z in images]
        for x in range(min(columns), max(columns) + 2):
            piece, centre = polygon, embedding.point(x, y)
            scale = (1 + abs(centre.real) + abs(centre.imag)) * (1 + embedding.height)
            for normal in normals:
                turned, wall = (gain * normal.conjugate(), (centre * normal.conjugate()).real + abs2(normal) / 2)
                excesses = [corner.real * turned.real - corner.imag * turned.imag - wall for corner in piece]
                if not (piece := clip(piece, excesses, arithmetic, scale)):
                    break
            else:
                yield (x, y), piece


def overlay(
    channel: Channel, plane: Plane, precision: Precision, box: Box, effort: Effort
) -> Iterator[tuple[Vector, Polygon]]:
    """Yield the vector and the polygon of every cell that has area inside ``box``."""
    left, right, bottom, top = box
    sizes = [abs(complex(gain)) for gain in channel.rows[0]]
    effort.require(5 * PYTHON_STEP * channel.users * cell_count(plane, sum(sizes) * float(right - left)))
    arithmetic = channel.arithmetic(precision, channel.entries(), plane.radicand)
    embedding, gains = Embedding(plane, arithmetic), channel.matrix(arithmetic)[0]
    # The finest tiling goes first, so that each later one cuts a piece into few parts.
    order = sorted(range(channel.users), key=sizes.__getitem__, reverse=True)
    square = [(left, bottom), (right, bottom), (right, top), (left, top)]
    corners = square if plane.rank == 2 else [(left, Fraction(0)), (right, Fraction(0))]
    start = [arithmetic.join(arithmetic.real(x), arithmetic.real(y)) for x, y in corners]
    stack: list[tuple[Vector, Polygon]] = [((), start)]
    while stack:
        values, polygon = stack.pop()
        if len(values) == channel.users:
            yield tuple(pair for _, pair in sorted(zip(order, values, strict=True))), polygon
        else:
            pieces = split(polygon, gains[order[len(values)]], embedding)
            stack += [((*values, pair), piece) for pair, piece in pieces]
