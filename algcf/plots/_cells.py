"""A picture of the cells of α ↦ [αh]."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from rings import Ring, as_ring
from rings.exact import public

from ..channels import as_channels, as_snr
from ..core import positive_number
from ..methods import midpoint_bound, search
from ..verification import cell_graph
from ._canvas import legend_below, plane_axes, polygons


@public
def plot_cells(
    h: object,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Ring | str = "gaussian",
    radius: object = None,
    zoom: float | None = None,
    ax: Any = None,
) -> Any:
    """Draw the cells of α ↦ [αh] shaded by cost, with Ω marked and the optimal cells outlined.

    ``radius`` is that of ``cell_graph``. ``zoom`` shows only that far around the optimum's α.
    Returns the matplotlib axes.

    Examples:
        >>> plot_cells([1, 0.5 + 0.5j], snr=4).get_xlabel()
        'Re α'
    """
    R = as_ring(ring)
    channels = as_channels(h, as_snr(snr, snr_db), R, batch=False)
    graph = cell_graph(h, snr=snr, snr_db=snr_db, ring=R, radius=radius)
    best = search(h, snr=snr, snr_db=snr_db, ring=R)
    reach = float(graph.graph["radius"])
    ax = plane_axes(ax, reach, "α")
    corners = {node: [complex(z) for z in polygon] for node, polygon in graph.nodes(data="polygon")}
    costs = {node: float(cost) if any(node) else math.nan for node, cost in graph.nodes(data="cost")}
    cells = polygons(
        list(corners.values()),
        reach / 8,
        array=list(costs.values()),
        cmap="viridis_r",
        edgecolors="white",
        linewidths=0.4,
    )
    cells.set_clim(best.cost, max(1.0, 2 * best.cost))
    ax.figure.colorbar(ax.add_collection(cells), ax=ax, label="cost", extend="max", shrink=0.7)
    optimal = [corners[node] for node, cost in costs.items() if cost <= best.cost * (1 + 1e-9)]
    ax.add_collection(
        polygons(optimal, reach / 8, facecolors="none", edgecolors="#d1495b", linewidths=2, label="optimal cells")
    )

    psi = np.array(R.midpoints(midpoint_bound(h, snr=snr, snr_db=snr_db, ring=R)), dtype=np.complex128)
    gains = channels.gains[0, 0]
    omega = (psi[:, None] / gains[gains != 0]).ravel()
    ax.plot(
        omega.real,
        omega.imag,
        "o",
        color="white",
        markeredgecolor="black",
        markersize=3.5 if zoom else 2.5,
        markeredgewidth=0.6,
        label="Ω",
    )
    if zoom is not None:
        alpha, half = best.b[0], positive_number(zoom, "zoom")
        ax.set(xlim=(alpha.real - half, alpha.real + half), ylim=(alpha.imag - half, alpha.imag + half))
    ax.set_title(f"Optimum {best.elements}, cost {best.cost:.4f}")
    legend_below(ax, 2)
    return ax
