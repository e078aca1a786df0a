"""A picture of a ring."""

from __future__ import annotations

from typing import Any

import numpy as np

from rings import Ring, as_ring
from rings.algebra import plane_of
from rings.exact import public

from ..core import positive_number
from ._canvas import legend_below, plane_axes, polygons


@public
def plot_ring(ring: Ring | str, radius: float | None = None, *, ax: Any = None) -> Any:
    """Draw a ring's elements, their Voronoi cells and the midpoints Ψ. Returns the matplotlib axes.

    Examples:
        >>> plot_ring("eisenstein").get_title()
        'Z[ω], discriminant -3'
    """
    R = as_ring(ring)
    plane = plane_of(R)
    reach = max(2.6, 1.4 * plane.theta.imag) if radius is None else positive_number(radius, "radius")
    ax = plane_axes(ax, reach, "z")
    outer = 1.5 * reach + float(plane.covering_norm) ** 0.5
    points = np.array([complex(x) for x in R.elements_in_disc(outer)])
    midpoints = np.array([complex(z) for z in R.midpoints(outer)])
    cell = [complex(corner) for corner in plane.vertices]
    shades = ["#cfe3f5" if point == 0 else "none" for point in points]
    cells = [[point + corner for corner in cell] for point in points]
    ax.add_collection(polygons(cells, 0.2, facecolors=shades, edgecolors="0.6", linewidths=0.8))
    ax.plot(points.real, points.imag, "o", color="#1f4e79", markersize=5, label="elements")
    units = np.array([complex(unit) for unit in R.units()])
    ax.plot(units.real, units.imag, "o", color="#1f4e79", markersize=11, fillstyle="none", label="units")
    ax.plot(midpoints.real, midpoints.imag, "x", color="#d1495b", markersize=4, label="midpoints Ψ")
    ax.set_title(f"{R}, discriminant {R.discriminant()}")
    legend_below(ax)
    return ax
