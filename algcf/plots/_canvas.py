"""Figures that touch none of pyplot's global state."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..core import optional

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def new_figure(width: float = 6.4, height: float = 4.2) -> Figure:
    figure_type: type[Figure] = optional("matplotlib.figure", "plot", "Plotting").Figure
    return figure_type((width, height), dpi=110, layout="constrained")


def plane_axes(ax: Axes | None, reach: float, variable: str) -> Axes:
    """Set up a square of the complex plane, in ``ax`` or in a new figure."""
    ax = new_figure(6.4, 6.2).add_subplot() if ax is None else ax
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), xlabel=f"Re {variable}", ylabel=f"Im {variable}", aspect="equal")
    return ax


def polygons(corners: list[list[complex]], thickness: float, **style: object) -> Any:
    """Return a collection of polygons. An interval is drawn as a bar of the given half thickness."""
    shapes = [
        c
        if len(c) > 2
        else [c[0] - 1j * thickness, c[1] - 1j * thickness, c[1] + 1j * thickness, c[0] + 1j * thickness]
        for c in corners
    ]
    collections = optional("matplotlib.collections", "plot", "Plotting")
    return collections.PolyCollection([[(z.real, z.imag) for z in shape] for shape in shapes], **style)


def legend_below(ax: Axes, columns: int = 3) -> None:
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=columns, frameon=False, columnspacing=1)
