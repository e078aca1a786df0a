"""``algcf search``."""

from __future__ import annotations

import json
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from . import _orders
from . import _shared as shared

if TYPE_CHECKING:
    from ..methods import OrderSolutionBatch, SolutionBatch

_SHOWN_ROWS = 20


@click.command(context_settings=shared.NEGATIVE_ARGUMENTS)
@click.argument("channel")
@shared.snr_options
@shared.ring_option
@_orders.blocks_option
@_orders.embeddings_option
@click.option(
    "--method",
    default="auto",
    help="auto, algorithm1, algorithm2, vertex, exhaustive, sahraei-gastpar, clll, hkz, minkowski or qes.",
)
@click.option("--precision", metavar="DIGITS|exact", help="Leave doubles; decimals are then read as written.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON Lines, one per channel.")
@click.option("--output", metavar="FILE", help="Save to .csv, .jsonl, .npz or .mat.")
@click.option("--all", "show_all", is_flag=True, help=f"Show every row of the table, not the first {_SHOWN_ROWS}.")
@click.option("--threads", type=int, help="All cores by default.")
@shared.max_work_option
@click.option("--ties", help="algorithm1, algorithm2: half_up, largest_norm or all.")
@click.option("--symmetry", is_flag=True, default=None, help="algorithm1, algorithm2: one sector of midpoints.")
@click.option("--delta", help="clll: Lovász's constant.")
@click.option("--vector", help="clll: first or best.")
@click.option("--magnitude-step", help="qes: the step of |α|.")
@click.option("--phase-step-deg", help="qes: the step of α's phase.")
@click.option("--max-magnitude", help="qes: the largest |α|.")
@shared.file_options
def search(
    channel: str, ring: str | None, precision: Any, as_json: bool, output: str | None, show_all: bool, **options: Any
) -> None:
    """Find the best coefficients for CHANNEL.

    CHANNEL is a file, or gains such as "1+2i, 0.3-1i, 2" with ";" between antennas. In block fading, the
    rows of the first block come first. Over the quaternions, a row holds w, x, y, z for each user.
    """
    from rings import as_ring

    from ..channels import as_channels, as_snr
    from ..files import SUFFIXES, check_target, records, refuse_overwriting, save_results
    from ..methods import solve

    if output is not None:
        check_target(output, SUFFIXES)
        refuse_overwriting(output, channel)
    precision = int(precision) if precision and precision.isdecimal() else precision
    gains, from_file = shared.read_channels(channel, shared.take_file_options(options), exact=precision is not None)
    R = as_ring(ring or "gaussian")
    blocks, embeddings = options.pop("blocks"), options.pop("embeddings")
    if _orders.is_in_blocks(R, blocks, embeddings):
        usable = {name: options.pop(name) for name in ("snr", "snr_db", "max_work", "threads")}
        if options.pop("method") != "auto" or any(value is not None for value in options.values()):
            raise click.UsageError("Block fading and quaternions take the method auto only, without options.")
        if output is not None:
            raise click.UsageError("--output does not save block fading or quaternions; redirect --json to a file.")
        found = _orders.solved(gains, R, from_file, blocks, embeddings, precision=precision, **usable)
        if as_json:
            return _orders.print_records(found)
        return _show(found, len(found) if show_all else _SHOWN_ROWS, precision is not None)
    channels = as_channels(gains, as_snr(options.pop("snr"), options.pop("snr_db")), R, batch=from_file)
    method, max_work, threads = (options.pop(name) for name in ("method", "max_work", "threads"))
    given = {name: value for name, value in options.items() if value is not None}
    batch = solve(channels, R, method, precision, max_work, threads, given)

    def show() -> None:
        if as_json:
            for record in records(batch):
                click.echo(json.dumps(record))
        else:
            _show(batch, len(batch) if show_all else _SHOWN_ROWS, precision is not None)

    return shared.save_and_show(output, partial(save_results, batch), show)


def _show(batch: SolutionBatch | OrderSolutionBatch, most: int, precise: bool) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    from ..files import precise_text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    for name in ("row", "a", "cost", "rate (bits)", "optimal"):
        table.add_column(name, overflow="fold", justify="right" if name in ("row", "rate (bits)") else "left")
    for row in range(min(len(batch), most)):
        s = batch[row]
        verdict = "yes" if s.optimal else "undecided" if s.undecided else "not guaranteed"
        cost = precise_text(s.cost) if precise else f"{s.cost:.9g}"
        table.add_row(str(row), f"({', '.join(map(repr, s.elements))})", cost, f"{s.rate:.4f}", verdict)
    console = Console(markup=False, highlight=False, emoji=False)
    console.width = console.width if console.is_terminal else 1000
    click.echo(f"Over {batch.ring}, by {getattr(batch, 'method', 'auto')}:")
    with console.capture() as rendered:
        console.print(table)
    click.echo(rendered.get(), nl=False)
    if len(batch) > most:
        click.echo(f"… and {len(batch) - most:,} more; --all, --json or --output gives every row.")
    if len(batch) > 1:
        click.echo(f"Mean rate: {batch.rate.mean():.4f} bits over {len(batch):,} channels.")


@click.command("compile")
def compile_ahead() -> None:
    """Compile every kernel now, so that no later run has to wait.

    The kernels are cached beside the package, or in NUMBA_CACHE_DIR if that is set.
    """
    from ..receivers import compile_kernels

    compile_kernels(lambda name: click.echo(f"Preparing {name}."))
    click.echo("Every kernel is ready.")
