"""The Voronoi cell of a ring, in sympy numbers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ..exact import Surd, public
from ._plane import Pair, Plane


@public
@dataclass(frozen=True)
class VoronoiCell:
    """The points of the plane (of the line, for Z) that are nearest to 0. Every number is exact.

    Attributes:
        vertices: The corners, counterclockwise.
        relevant_vectors: The ring elements whose bisectors bound the cell.
        facets: For each relevant vector, the corners of its facet.
        area: √|D|/2, or the length 1 for Z.
        packing_radius: The radius of the largest disc inside the cell.
        covering_radius: The radius of the least disc around it.
        normalized_second_moment: The mean squared error a real dimension, at unit volume.

    Examples:
        >>> cell = algcf.EisensteinIntegers().voronoi_cell()
        >>> cell.area, cell.covering_radius, cell.normalized_second_moment
        (sqrt(3)/2, sqrt(3)/3, 5*sqrt(3)/108)
    """

    vertices: tuple[Any, ...]
    relevant_vectors: tuple[Any, ...]
    facets: tuple[tuple[Any, ...], ...] = field(repr=False)
    area: Any
    packing_radius: Any
    covering_radius: Any
    normalized_second_moment: Any


def voronoi_cell(plane: Plane, element: Callable[[Pair], object]) -> VoronoiCell:
    """Integrate over the cell, one simplex between 0 and a facet at a time. ``element`` names a point."""
    import sympy

    corners = plane.vertices
    area = moment = Surd(0)
    for index, q in enumerate(corners):
        if plane.rank == 1:
            size, mean = abs(q.real), q.norm() / 3
        else:
            p = corners[index - 1]
            turn = p.conjugate() * q
            size, mean = turn.imag / 2, (p.norm() + q.norm() + turn.real) / 6
        area, moment = area + size, moment + size * mean
    vertices = tuple(corner._sympy_() for corner in corners)
    return VoronoiCell(
        vertices=vertices,
        relevant_vectors=tuple(map(element, plane.relevant)),
        facets=tuple((vertices[j - 1], vertices[j])[-plane.rank :] for j in range(len(vertices))),
        area=area._sympy_(),
        packing_radius=sympy.sqrt(min(plane.norm(*pair) for pair in plane.relevant)) / 2,
        covering_radius=sympy.sqrt(sympy.Rational(plane.covering_norm)),
        normalized_second_moment=(moment / (plane.rank * area ** (1 + 2 // plane.rank)))._sympy_(),
    )
