"""The paper's eight figures, and ours."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from rings import as_ring
from rings.exact import public, shown, whole_number

from ..files import atomic, check_target, write_text
from ..simulation import SimulationResult
from ..verification import cell_graph
from . import _experiments as ex
from ._canvas import new_figure
from ._cells import plot_cells
from ._claims import claims_page
from ._experiments import Experiments
from ._rings import plot_ring

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_STYLES: dict[str, dict[str, Any]] = {
    ex.OPTIMUM: {"color": "black", "linewidth": 2.5},
    ex.ALGORITHM: {"color": "#d1495b", "marker": "o", "fillstyle": "none", "markersize": 9, "linestyle": "--"},
    ex.FINE: {"color": "#00798c", "marker": "^", "linestyle": ":"},
    ex.COARSE: {"color": "#2e86de", "marker": "v"},
    ex.DENSE: {"color": "#8e6bbf", "marker": "x", "linestyle": ":"},
    ex.CLLL: {"color": "#e08e00", "marker": "s"},
    ex.CLLL_BEST: {"color": "#8d6e37", "marker": "s", "fillstyle": "none", "linestyle": "--"},
}
_LABELS = {
    "snr_db": "SNR (dB)",
    "users": "Users L",
    "mean_rate": "Mean rate (bits)",
    "seconds_per_channel": "Seconds a channel",
}


def _axes(title: str, x: str, y: str, ticks: Iterable[float], **settings: object) -> Axes:
    ax = new_figure().add_subplot(
        title=title, xlabel=_LABELS.get(x, x), ylabel=_LABELS.get(y, y), xticks=list(ticks), **settings
    )
    ax.grid(alpha=0.3)
    return ax


def _finish(ax: Axes) -> Figure:
    ax.figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize="small")
    return cast("Figure", ax.figure)


def _cost_surface(data: Experiments) -> Figure:
    figure = new_figure(11, 5.2)
    from matplotlib import colormaps
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    h, reach = ["0.8+0.3i", "-0.4+0.9i"], 2
    cells = [cell for node, cell in cell_graph(h, snr=10, radius=reach).nodes(data=True) if any(node)]
    costs = np.array([float(cell["cost"]) for cell in cells])
    plates = [
        [(float(z.real), float(z.imag), cost) for z in cell["polygon"]] for cell, cost in zip(cells, costs, strict=True)
    ]
    colours = colormaps["viridis_r"]((costs - costs.min()) / (1 - costs.min()))
    ax = figure.add_subplot(1, 2, 1, projection="3d", xlabel="Re α", ylabel="Im α", zlabel="cost of [αh]")
    ax.add_collection3d(Poly3DCollection(plates, facecolors=colours, edgecolors="0.3", linewidths=0.3))
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), zlim=(0, costs.max()))
    ax.set(xticks=range(-reach, reach + 1), yticks=range(-reach, reach + 1))
    ax.view_init(elev=50)
    ax.set_box_aspect(None, zoom=0.92)
    plot_cells(h, snr=10, radius=reach, ax=figure.add_subplot(1, 2, 2))
    figure.suptitle("Figure 1: the cost is constant on polygons. h = (0.8+0.3i, −0.4+0.9i) at 10 dB")
    return figure


def _exhaustive_ratio(data: Experiments) -> Figure:
    ax = _axes("Figure 2: exhaustive search over Algorithm 1, L = 2", "snr_db", "Ratio", ex.SNRS_DB, yscale="log")
    for column, label, marker in (("seconds_per_channel", "run time", "o"), ("mean_candidates", "vectors tried", "x")):
        slow, fast = (np.array(data.exhaustive.column(column, method=m)) for m in ("exhaustive", ex.ALGORITHM))
        ax.plot(ex.SNRS_DB, slow / fast, marker=marker, label=label)
    return _finish(ax)


def _comparison(title: str, sweep: str, x: str, y: str, data: Experiments) -> Figure:
    result: SimulationResult = getattr(data, sweep)
    values = result.column(x, method=ex.OPTIMUM)
    ax = _axes(title, x, y, values, yscale="linear" if y == "mean_rate" else "log")
    for method, style in _STYLES.items():
        ax.plot(values, result.column(y, method=method), label=method, **style)
    return _finish(ax)


def _two_rings(data: Experiments) -> Figure:
    ax = _axes("The optimum over Z[i] and Z[ω]", "snr_db", "mean_rate", ex.SNRS_DB)
    for colour, users in enumerate((2, 4, 8)):
        for ring, style in (("Z[i]", "s-"), ("Z[ω]", "h--")):
            rates = data.rings.column("mean_rate", users=users, ring=ring)
            ax.plot(ex.SNRS_DB, rates, style, color=f"C{colour}", markersize=4, label=f"{ring}, L = {users}")
    return _finish(ax)


def _misses(data: Experiments) -> Figure:
    users = ex.USERS[:4]
    ax = _axes("How often Algorithm 1 misses the optimum, at 10 dB", "users", "Share of channels (%)", users)
    ax.set_yscale("symlog", linthresh=0.1)
    ax.set_yticks([0, 0.1, 1, 10], ["0", "0.1", "1", "10"])
    for colour, variant in enumerate(ex.TIE_VARIANTS):
        for ring, style in (("Z[i]", "s-"), ("Z[ω]", "h--")):
            shares = np.array(data.misses.column("optimal_share", ring=ring, method=variant))
            ax.plot(users, 100 * (1 - shares), style, color=f"C{colour}", label=f"{ring}, {variant}")
    return _finish(ax)


def _adaptive(data: Experiments) -> Figure:
    snrs = (0, 10, 20, 30, 40)
    ax = _axes("The best of the five Euclidean rings, channel by channel", "snr_db", "Mean gain (bits)", snrs)
    for colour, users in enumerate((2, 4, 8)):
        batches = [data.adaptive(users, snr_db) for snr_db in snrs]
        for ring, style in zip(map(as_ring, ex.PAPER_RINGS), ("s-", "h--"), strict=True):
            gains = [(batch.rate - batch.by_ring[ring].rate).mean() for batch in batches]
            ax.plot(snrs, gains, style, color=f"C{colour}", label=f"over {ring}, L = {users}")
    return _finish(ax)


def _singular(data: Experiments) -> Figure:
    snrs = (0, 10, 20, 30)
    title = "L relays that each take their own best vector, over Z[i]"
    ax = _axes(title, "snr_db", "Singular matrices (%)", snrs, ylim=(0, 100))
    for users in (2, 3, 4):
        ax.plot(snrs, [100 * data.singular_share(users, snr_db) for snr_db in snrs], "o-", label=f"L = {users}")
    return _finish(ax)


def _link(data: Experiments) -> Figure:
    title = "Two users, two relays, Rayleigh fading: a [4, 2] code over $F_{13}$"
    ax = _axes(title, "snr_db", "Message error rate", ex.LINK_SNRS_DB, yscale="log")
    for ring, style in zip(ex.PAPER_RINGS, ("s-", "h--"), strict=True):
        errors = [data.message_errors(ring, snr_db) or np.nan for snr_db in ex.LINK_SNRS_DB]
        ax.plot(ex.LINK_SNRS_DB, errors, style, label=repr(as_ring(ring)))
    return _finish(ax)


def _witness(data: Experiments) -> Figure:
    figure = new_figure(11, 5.2)
    for ax, zoom in zip(figure.subplots(1, 2), (None, 0.55), strict=True):
        plot_cells(ex.WITNESS, snr=20, radius=2.5, zoom=zoom, ax=ax)
    ax.set_title("Close up: no point of Ω touches the optimal cell")
    return figure


def _ring_gallery(data: Experiments) -> Figure:
    figure = new_figure(12, 4.6)
    for ax, ring in zip(figure.subplots(1, 3), (*ex.PAPER_RINGS, "D=-19"), strict=True):
        plot_ring(ring, 2.6, ax=ax)
    return figure


_TIME = "seconds_per_channel"
FIGURES: dict[str, Callable[[Experiments], Figure]] = {
    "figure1": _cost_surface,
    "figure2": _exhaustive_ratio,
    "figure3": partial(_comparison, "Figure 3: rate, L = 4", "four_users", "snr_db", "mean_rate"),
    "figure4": partial(_comparison, "Figure 4: time, L = 4", "four_users", "snr_db", _TIME),
    "figure5": partial(_comparison, "Figure 5: rate, L = 8", "eight_users", "snr_db", "mean_rate"),
    "figure6": partial(_comparison, "Figure 6: time, L = 8", "eight_users", "snr_db", _TIME),
    "figure7": partial(_comparison, "Figure 7: rate at 10 dB", "by_users", "users", "mean_rate"),
    "figure8": partial(_comparison, "Figure 8: time at 10 dB", "by_users", "users", _TIME),
    "two_rings": _two_rings,
    "misses": _misses,
    "adaptive": _adaptive,
    "singular": _singular,
    "link": _link,
    "witness": _witness,
    "rings": _ring_gallery,
}


@public
def draw_figures(
    folder: str | os.PathLike[str],
    *,
    samples: int = 5000,
    seed: int = 0,
    only: Iterable[str] | None = None,
    progress: bool = False,
    on_file: Callable[[Path], None] | None = None,
) -> list[Path]:
    """Write Figures 1 to 8 and the project's own as PNG files, and ``claims.md``, which checks Section IV.

    ``only`` picks some by name, and ``on_file`` is called as each is written. Returns the paths.

    Examples:
        >>> [path.name for path in draw_figures("figures", only=["rings"])]
        ['rings.png']
    """
    known = [*FIGURES, "claims"]
    names = known if only is None else [only] if isinstance(only, str) else list(only)
    for name in set(names) - set(known):
        raise ValueError(f"There is no figure {shown(name)}; the names are {', '.join(known)}.")
    data = Experiments(whole_number(samples, "samples", least=2), whole_number(seed, "seed", least=0), progress)
    new_figure()  # Say that matplotlib is missing before any simulation runs.
    Path(folder).mkdir(parents=True, exist_ok=True)
    paths = [check_target(Path(folder, f"{name}.png" if name in FIGURES else f"{name}.md")) for name in names]
    for name, path in zip(names, paths, strict=True):
        if name in FIGURES:
            figure = FIGURES[name](data)
            with atomic(path) as stream:
                figure.savefig(stream, format="png")
        else:
            write_text(path, [claims_page(data)])
        if on_file is not None:
            on_file(path)
    return paths
