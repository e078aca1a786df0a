"""``algcf simulate`` and ``algcf figures``."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any

import click

from . import _orders
from . import _shared as shared

_MAX_VALUES = 10_000


def _sweep(kind: Callable[[Decimal], Any]) -> Callable[[click.Context, click.Parameter, tuple[str, ...]], Any]:
    """Make a reader for "0,10,20" and for MATLAB's "0:5:20"."""

    def read(context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]) -> list[Any] | None:
        values: list[Any] = []
        for item in (item for text in texts for item in text.split(",")):
            try:
                first, *rest = map(Decimal, item.split(":"))
                step, last = [Decimal(1), first] if not rest else [Decimal(1), *rest] if len(rest) == 1 else rest
                count = math.floor((last - first) / step) + 1
                if not 0 < count <= _MAX_VALUES:
                    raise ValueError
                values += [kind(first + index * step) for index in range(count)]
            except (ValueError, ArithmeticError):
                raise click.BadParameter(
                    f"{item!r} is neither a value nor a range first:step:last of up to {_MAX_VALUES:,}."
                ) from None
        return values or None

    return read


def _whole(value: Decimal) -> int:
    if value % 1:
        raise ValueError
    return int(value)


def _method(text: str) -> tuple[str, dict[str, Any]]:
    """Read "qes:magnitude_step=0.5,phase_step_deg=1"."""
    name, _, settings = text.partition(":")
    pairs = (setting.partition("=") for setting in settings.split(",") if setting)
    return name, {key.strip().replace("-", "_"): shared.option_value(value) for key, _, value in pairs}


@click.command()
@click.option("--snr-db", multiple=True, callback=_sweep(float), help="SNRs in decibels: 0,10,20 or 0:5:20.")
@click.option("--snr", multiple=True, callback=_sweep(float), help="Linear SNRs.")
@click.option("--users", multiple=True, callback=_sweep(_whole), help="Values of L; 4 by default.")
@click.option("--antennas", multiple=True, callback=_sweep(_whole), help="Values of k; 1 by default.")
@click.option("--ring", "rings", multiple=True, default=["gaussian"], help="A ring; repeat it for more.")
@click.option(
    "--method",
    "methods",
    multiple=True,
    default=["auto"],
    help="A method or receiver, with options as in qes:magnitude_step=0.5; repeat it for more.",
)
@_orders.blocks_option
@click.option("--channels", default="rayleigh", help="rayleigh, rician, or a file.")
@click.option("--k-factor", type=float, help="The Rician K, linear.")
@click.option("--samples", type=int, help="Channels for each shape; 1,000 by default.")
@click.option("--seed", default=0, help="The seed; 0 by default.")
@click.option("--outage-rate", default=1.0, help="A rate below this is an outage; 1 bit by default.")
@click.option("--confidence", default=0.95, help="The level of the interval; 0.95 by default.")
@click.option("--output", metavar="FILE", help="Save to .csv or .json.")
@click.option("--checkpoint", metavar="FILE", help="Keep finished chunks here, and resume from them.")
@click.option("--chunk-size", type=int, help="Channels in a chunk.")
@click.option("--threads", type=int, help="Threads for each search.")
@click.option("--scheduler", "client", metavar="ADDRESS", help="Run on this Dask scheduler.")
@shared.max_work_option
@shared.file_options
def simulate(
    channels: Any, rings: tuple[str, ...], methods: tuple[str, ...], output: str | None, **options: Any
) -> None:
    """Compare methods on the same random or measured channels."""
    from rings.orders import as_order

    from ..files import check_target, refuse_overwriting
    from ..simulation import SUFFIXES
    from ..simulation import simulate as run

    if output is not None:
        refuse_overwriting(str(check_target(output, SUFFIXES)), channels, options["checkpoint"])
    file_options = shared.take_file_options(options)
    if channels.lower() not in ("rayleigh", "rician"):
        channels = shared.read_file(channels, file_options, exact=False)
    elif file_options:
        raise click.UsageError(f"--{next(iter(file_options))} is for a file given with --channels.")
    specs = [_method(item) for text in methods for item in ([text] if ":" in text else text.split(","))]
    names = [name for text in rings for name in text.split(",")]
    in_blocks = [R for R in map(as_order, names) if _orders.is_in_blocks(R, options["blocks"])]
    if in_blocks and not isinstance(channels, str):
        widest = max(in_blocks, key=lambda R: R.rank())
        channels = _orders.in_blocks(channels, widest, options["blocks"])
    if options["client"] is not None:
        # Dask and Tornado log tracebacks, up to the exit, for each fault that we report in one line.
        logging.disable()
    result = run(channels=channels, rings=names, methods=specs, progress=True, **options)
    shared.save_and_show(output, result.save, lambda: click.echo(result))


@click.command()
@click.option("--output", "folder", default="figures", metavar="FOLDER", help="Where to write; figures/ by default.")
@click.option("--quick", is_flag=True, help="Use 100 channels, for a try.")
@click.option("--samples", type=int, help="Channels for each point; the paper's 5,000 by default.")
@click.option("--seed", default=0, help="The seed; 0 by default.")
@click.option("--only", multiple=True, metavar="NAME", help="Draw one figure, such as figure3; repeat it for more.")
def figures(folder: str, quick: bool, samples: int | None, seed: int, only: tuple[str, ...]) -> None:
    """Redraw the paper's figures, and check its numbers."""
    from ..plots import draw_figures

    count = samples if samples is not None else 100 if quick else 5000
    failures: list[OSError] = []

    def announce(path: Path) -> None:
        """Print a file's name. The other figures are still drawn if that fails."""
        try:
            click.echo(path)
        except OSError as error:
            failures.append(error)

    draw_figures(folder, samples=count, seed=seed, only=only or None, progress=True, on_file=announce)
    if failures:
        raise failures[0]
