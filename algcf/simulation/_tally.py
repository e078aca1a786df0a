"""Measuring one chunk. Totals are integers, so that they add up alike in any order and any grouping."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rings import Ring
from rings.exact import LimitError

from ..channels import Channels
from ..core import Effort, always_compile
from ..methods import solve, solve_blocks
from ..receivers import force, mmse_rates, zf_rates
from ._fading import random_channels
from ._over_orders import as_stack, drawn_channels
from ._plan import Chunk, Entry, Plan

#: Rates are counted in units of 2^-40 bit.
RATE_BITS = 40

_WARM_UP_ROWS = 8
_warm: set[tuple[Any, ...]] = set()


class Tally(NamedTuple):
    """Totals over some channels. ``optimal`` and ``candidates`` stay 0 where they do not apply."""

    channels: int = 0
    rates: int = 0
    squares: int = 0
    outages: int = 0
    optimal: int = 0
    candidates: int = 0
    nanoseconds: int = 0

    def plus(self, other: Tally) -> Tally:
        return Tally(*(x + y for x, y in zip(self, other, strict=True)))


def _moments(rates: NDArray[np.float64]) -> tuple[int, int]:
    """Return the exact sums of the rounded rates and of their squares, by 17-bit limbs that cannot overflow."""
    units = np.rint(rates * 2.0**RATE_BITS).astype(np.int64)
    limbs = np.stack([units & 0x1FFFF, units >> 17 & 0x1FFFF, units >> 34])
    products = (limbs @ limbs.T).tolist()
    total = sum(part << 17 * i for i, part in enumerate(limbs.sum(axis=1).tolist()))
    return total, sum(products[i][j] << 17 * (i + j) for i in range(3) for j in range(3))


def _run(entry: Entry, channels: Channels, ring: Ring, max_work: float | None, threads: int | None) -> tuple[Any, Any]:
    """Return each channel's rate, and the batch if the entry is a search."""
    if not entry.is_receiver:
        batch = solve(channels, ring, entry.method, None, max_work, threads, entry.options)
        return batch.rate, batch
    if entry.method in ("mmse", "zero-forcing"):
        return (mmse_rates if entry.method == "mmse" else zf_rates)(channels, ring).min(axis=1), None
    forced = force(channels, ring, None, Effort.checked("integer-forcing", max_work, threads))
    return (forced.symmetric_rate if entry.method == "integer-forcing" else forced.sum_rate / channels.users, None)


def _measure_in_blocks(plan: Plan, chunk: Chunk, given: NDArray[Any] | None, threads: int | None) -> list[Tally]:
    drawn = {ring: drawn_channels(plan, chunk, ring) if given is None else given for ring in plan.rings}
    tallies = []
    for ring, snr, _ in plan.cells():
        channels = replace(as_stack(drawn[ring], snr, ring), first_row=chunk.start)
        try:
            # Loading or compiling a kernel is no part of a search's time.
            solve_blocks(replace(channels, gains=channels.gains[:1]), None, plan.max_work, threads)
            began = time.perf_counter_ns()
            rates = solve_blocks(channels, None, plan.max_work, threads).rate
            elapsed = time.perf_counter_ns() - began
        except LimitError as error:
            place = f"k = {chunk.antennas}, L = {chunk.users}, snr = {snr.linear:g}"
            raise LimitError(f"At {place} over {ring}: {error}") from None
        outages = int((rates < plan.outage_rate).sum())
        tallies.append(Tally(len(rates), *_moments(rates), outages, len(rates), 0, elapsed))
    return tallies


def measure(plan: Plan, chunk: Chunk, given: NDArray[np.complex128] | None, threads: int | None) -> list[Tally]:
    """Run every cell of the plan on one chunk of channels."""
    always_compile()
    if plan.blocks is not None:
        return _measure_in_blocks(plan, chunk, given, threads)
    antennas, users, start, stop = chunk
    drawn = {
        rank: random_channels(
            stop - start, users, antennas, k_factor=plan.k_factor, real=rank == 1, seed=plan.seed, start=start
        )
        if given is None
        else np.array(given)
        for rank in {ring.rank() for ring in plan.rings}
    }
    tallies, best = [], {}
    for ring, snr, entry in plan.cells():
        assert isinstance(ring, Ring)
        channels = Channels(drawn[ring.rank()], snr, first_row=start)
        try:
            # Loading or compiling a kernel is no part of a method's time.
            if (
                isinstance(entry.method, str)
                and (key := (entry.method, ring, antennas, users, snr.linear)) not in _warm
            ):
                _run(
                    entry, Channels(channels.gains[:_WARM_UP_ROWS], snr, first_row=start), ring, plan.max_work, threads
                )
                _warm.add(key)
            began = time.perf_counter_ns()
            rates, batch = _run(entry, channels, ring, plan.max_work, threads)
            elapsed = time.perf_counter_ns() - began
        except LimitError as error:
            raise LimitError(f"At k = {antennas}, L = {users}, snr = {snr.linear:g} over {ring}: {error}") from None
        optimal = candidates = 0
        if batch is not None:
            if (ring, snr.linear) not in best:
                exact = batch if entry.method == "auto" else solve(channels, ring, "auto", None, None, threads, {})
                best = {(ring, snr.linear): exact.cost}
            optimal = int((batch.cost <= best[ring, snr.linear] * (1 + 2e-9)).sum())
            candidates = 0 if batch.candidates is None else int(batch.candidates.sum())
        outages = int((rates < plan.outage_rate).sum())
        tallies.append(Tally(len(rates), *_moments(rates), outages, optimal, candidates, elapsed))
    return tallies
