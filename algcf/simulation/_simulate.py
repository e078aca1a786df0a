"""``simulate``: methods side by side on the same channels."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rings import Order, Ring
from rings.exact import public, shown, whole_number
from rings.orders import as_order

from ..channels import Channels, Snr, as_channels, as_snr
from ..core import Effort, available_cores, real_number
from ..files import check_writable
from ..methods import method_named
from ._checkpoint import Checkpoint
from ._cluster import run_on_cluster
from ._coverage import Coverage
from ._fading import check_k_factor
from ._over_orders import block_count, checked_channels
from ._plan import Chunk, Plan, as_entries, channel_digest, listed
from ._result import SimulationResult, summarise
from ._tally import Tally, measure


@public
def simulate(
    *,
    snr: object = None,
    snr_db: object = None,
    users: object = None,
    antennas: object = None,
    rings: object = "gaussian",
    blocks: int | None = None,
    methods: object = "auto",
    channels: object = "rayleigh",
    k_factor: float | None = None,
    samples: int | None = None,
    seed: int = 0,
    outage_rate: float = 1.0,
    confidence: float = 0.95,
    checkpoint: str | os.PathLike[str] | None = None,
    chunk_size: int | None = None,
    threads: int | None = None,
    client: object = None,
    progress: bool = False,
    max_work: float | None = None,
) -> SimulationResult:
    """Sweep SNRs, shapes, rings and methods, each given as one value or a list, over the same channels.

    Apart from the times, the result does not depend on chunks, threads, workers or interruptions.

    Args:
        snr: Linear SNRs. Give these or ``snr_db``.
        snr_db: SNRs in decibels.
        users: Values of L, 4 by default.
        antennas: Values of k, 1 by default.
        rings: Rings or their names. Over Z the random channels are real. With an order of a number field the
            channels are in blocks, and with a quaternion order they are quaternions. Both take the method "auto" only.
        blocks: The number of fading blocks. An order of a number field implies it.
        methods: Names, functions and (method, options) pairs, or a dictionary of them by label. The receivers
            ``"integer-forcing"``, ``"integer-forcing-sum"``, ``"mmse"`` and ``"zero-forcing"`` are names too.
        channels: ``"rayleigh"``, ``"rician"``, or your own (N, L) or (N, k, L) array. In blocks and for
            quaternions, it has the shape that ``search_block_fading_batch`` or ``search_quaternion_batch`` takes.
        k_factor: The Rician K, as a linear ratio.
        samples: Channels for each shape: 1,000 by default, or all of your own.
        seed: The seed of ``random_channels``.
        outage_rate: A rate below this counts as an outage.
        confidence: The level of the interval around the mean rate.
        checkpoint: A file in which to keep finished chunks, and from which to resume.
        chunk_size: Channels in a chunk.
        threads: Threads for each search: all cores by default, or one on a cluster.
        client: A ``dask.distributed`` client, or a scheduler's address.
        progress: Show a progress bar, if standard error is a terminal.
        max_work: The limit on each search.

    Examples:
        >>> result = simulate(snr_db=10, users=4, methods=["auto", "clll"], samples=2000)
        >>> [round(rate, 1) for rate in result.column("mean_rate")]
        [1.5, 1.4]
    """
    if (snr is None) == (snr_db is None):
        as_snr(snr, snr_db)
    snrs = (
        [as_snr(x, None) for x in listed(snr, "snr")]
        if snr_db is None
        else [as_snr(None, x) for x in listed(snr_db, "snr_db")]
    )
    ring_list = [as_order(ring) for ring in listed(rings, "rings")]
    blocks = block_count(ring_list, blocks, channels)
    given, shapes, samples, source = _source(channels, k_factor, antennas, users, samples, snrs[0], ring_list, blocks)
    if not 0 < (confidence := real_number(confidence, "confidence")) < 1:
        raise ValueError(f"confidence must lie between 0 and 1, as 0.95 does, but it is {confidence}.")
    plan = Plan(
        snrs=snrs,
        shapes=shapes,
        rings=ring_list,
        entries=as_entries(methods),
        samples=samples,
        seed=whole_number(seed, "seed", least=0),
        k_factor=check_k_factor(k_factor or 0),
        outage_rate=real_number(outage_rate, "outage_rate"),
        channels=source,
        max_work=max_work,
        blocks=blocks,
    )
    for shape, (ring, value, entry) in product(shapes, plan.cells()):
        if blocks is not None:
            if entry.method != "auto" or entry.options:
                raise ValueError(f"Block fading and quaternions take the method 'auto' only, not {entry.label}.")
        elif isinstance(ring, Ring) and not entry.is_receiver:
            method_named(entry.method).prepare(
                Channels(np.zeros((0, *shape), complex), value), ring, None, entry.options
            )
    size = None if chunk_size is None else whole_number(chunk_size, "chunk_size", least=1)
    threads = Effort.checked("simulate", max_work, threads).threads or (available_cores() if client is None else 1)
    store = None if checkpoint is None else Checkpoint(checkpoint, plan)

    totals = {shape: [Tally() for _ in plan.cells()] for shape in shapes}
    coverage = Coverage(shapes, samples)
    with _progress_bar(samples * len(shapes), progress) as advance:

        def count(chunk: Chunk, tallies: list[Tally]) -> None:
            totals[chunk[:2]] = [total.plus(tally) for total, tally in zip(totals[chunk[:2]], tallies, strict=True)]
            advance(chunk.stop - chunk.start)

        for chunk, tallies in store.finished() if store else ():
            # Two runs that shared the file may have stored the same channels twice.
            if coverage.add(chunk):
                count(chunk, tallies)
        if store and not coverage.is_complete():
            check_writable(store.path)
        chunks = (
            (chunk, None if given is None else given[chunk.start : chunk.stop]) for chunk in coverage.missing(size)
        )
        results = (
            ((chunk, measure(plan, chunk, gains, threads)) for chunk, gains in chunks)
            if client is None or coverage.is_complete()
            else run_on_cluster(plan, chunks, threads, client)
        )
        with closing(results):
            for chunk, tallies in results:
                if store:
                    store.add(chunk, tallies)
                count(chunk, tallies)
    return summarise(plan, totals, confidence, threads)


def _source(
    channels: object,
    k_factor: object,
    antennas: object,
    users: object,
    samples: object,
    snr: Snr,
    rings: list[Ring | Order],
    blocks: int | None,
) -> tuple[NDArray[Any] | None, list[tuple[int, int]], int, str]:
    """Return the user's channels if any, the shapes, the number of samples, and the source's name."""
    named = channels.lower() if isinstance(channels, str) else None
    if named not in (None, "rayleigh", "rician"):
        raise ValueError(
            f"channels is 'rayleigh', 'rician' or an array, not {shown(channels)}; load_channels reads files."
        )
    if (named == "rician") != (k_factor is not None):
        raise ValueError("channels='rician' and k_factor go together; give both or neither.")
    given, usual = None, (1000, 1, 4)
    if not named and blocks is None:
        smallest = min((ring for ring in rings if isinstance(ring, Ring)), key=Ring.rank)
        given = as_channels(channels, snr, smallest, batch=True).gains
        usual = given.shape[0], given.shape[1], given.shape[2]
    elif not named and blocks is not None:
        given = checked_channels(channels, snr, rings, blocks)
        first = 2 if rings[0].is_commutative() else 1
        usual = len(given), given.shape[first], given.shape[first + 1]
    count = usual[0] if samples is None else whole_number(samples, "samples", least=1)
    sides = [
        [default] if value is None else [whole_number(x, name, least=1) for x in listed(value, name)]
        for value, name, default in ((antennas, "antennas", usual[1]), (users, "users", usual[2]))
    ]
    shapes = list(dict.fromkeys(product(sides[0], sides[1])))
    if given is None:
        return None, shapes, count, str(named)
    if shapes != [usual[1:]] or count > len(given):
        raise ValueError(f"Your channels have shape {given.shape}, which does not fit {count} samples of {shapes}.")
    return given, shapes, count, channel_digest(given[:count])


@contextmanager
def _progress_bar(total: int, wanted: bool) -> Iterator[Callable[[int], None]]:
    if not (wanted and sys.stderr is not None and sys.stderr.isatty()):
        yield lambda amount: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn

    # The clock moves even while a kernel compiles or a long chunk runs.
    columns = (*Progress.get_default_columns(), MofNCompleteColumn(), TimeElapsedColumn())
    # Rich prints captured output above the bar, which would take it away from a file or a pipe.
    capture = sys.stdout is not None and sys.stdout.isatty()
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=capture) as bar:
        task = bar.add_task("channels", total=total)
        yield lambda amount: bar.advance(task, amount)
