"""The doubles against exact arithmetic: ``python -m benchmarks.accuracy``. Exits with 1 on any disagreement."""

import math
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

import algcf
from algcf.channels._cost import evaluate
from algcf.channels._input import as_channels, as_snr
from algcf.core._limits import Effort
from algcf.kernels._status import ROUGH, SOLVED
from algcf.methods._auto import by_forms, by_tree
from algcf.methods._base import Found
from rings.algebra._reduced_basis import plane_of

from ._timing import print_machine, print_table

DISCRIMINANTS = (-4, -3, -7, -8, -11, -15, -20, -163, 1)
FAMILIES = ("Rayleigh", "near a lattice point", "nearly rank one", "two like users", "wide range", "integer")
SHAPES = ((1, 2), (1, 3), (1, 7), (2, 3), (2, 6), (3, 8), (5, 4))


def awkward_channels(family: str, ring: algcf.Ring, shape: tuple[int, ...], rng: np.random.Generator) -> Any:
    """Return (N, k, L) channels on which sums cancel."""
    count, antennas, users = shape
    noise = rng.standard_normal((*shape, 2)) @ [1, 1j * (ring.rank() - 1)]
    points = ring.embed(rng.integers(-3, 4, (*shape, ring.rank())))
    dust = noise * 10 ** -rng.uniform(1, 14, (count, 1, 1))
    scales = 10 ** rng.uniform(-6, 0, (count, 1, users)) * 10 ** rng.uniform(-6, 0, (count, antennas, 1))
    return {
        "Rayleigh": noise,
        "near a lattice point": points * noise[:, :1, :1] + dust,
        "nearly rank one": noise[:, :, :1] * noise[:, :1, :] + dust,
        "two like users": np.concatenate([noise[:, :, 1:2] / 2 + dust[:, :, :1], noise[:, :, 1:]], axis=2),
        "wide range": noise * scales,
        "integer": points,
    }[family]


def error_shares(Hs: Any, snr: float, ring: algcf.Ring) -> Any:
    """Return how far each kernel's own costs are from compensated ones, as shares of the error bound."""
    channels, effort = as_channels(Hs, as_snr(snr, None), ring, batch=True), Effort("accuracy")
    shares = [np.zeros(0)]
    for found in (
        by_forms(Found.empty(channels, ring), channels, ring, effort),
        by_tree(Found.empty(channels, ring), channels, ring, effort, 2e4),
    ):
        if (kept := np.isin(found.status, (SOLVED, ROUGH))).any():
            costs = evaluate(channels.select(kept), plane_of(ring), found.pairs[kept], effort)[0]
            shares.append(np.abs(found.costs[kept] / costs - 1) / channels.errors(plane_of(ring))[kept])
    return np.concatenate(shares)


def error_model(count: int, failures: list[str]) -> Iterator[list[object]]:
    rng = np.random.default_rng(0)
    for family in FAMILIES:
        shares, gap, rescued = [], 0.0, 0
        for _ in range(count):
            ring, snr = algcf.ring_of_discriminant(int(rng.choice(DISCRIMINANTS))), 10 ** rng.uniform(0, 20)
            Hs = awkward_channels(family, ring, (500, *rng.choice(SHAPES)), rng)
            shares.append(error_shares(Hs, snr, ring))
            s, exact = (algcf.search(Hs[0], snr=snr, ring=ring, precision=precision) for precision in (None, 20))
            costs = (s.cost, algcf.cost(Hs[0], s, snr=snr, precision=20))
            gap = max(gap, *(abs(float(cost / exact.cost) - 1) for cost in costs))
            rescued += s.precision == "exact"
        pooled = np.concatenate(shares)
        if gap > 1e-9 or pooled.max() > 1:
            failures.append(family)
        yield [family, f"{len(pooled):,}", f"{pooled.max():.3f}", count, rescued, f"{gap:.0e}"]


def agreement(count: int, failures: list[str]) -> None:
    rng, gap = np.random.default_rng(1), 0.0
    for start in range(0, count, 50):
        ring = algcf.ring_of_discriminant(int(rng.choice(DISCRIMINANTS)))
        Hs = algcf.random_channels(50, int(rng.integers(2, 7)), real=ring.rank() == 1, start=start)
        arguments = {"snr": math.floor(10 ** rng.uniform(0, 2.5)), "ring": ring}
        exact = algcf.search_batch(Hs, precision="exact", **arguments).cost.astype(float)
        for method in ("auto", "vertex"):
            gap = max(gap, np.abs(algcf.search_batch(Hs, method=method, **arguments).cost / exact - 1).max())
    print(f"\nauto and vertex against exact mode, {count:,} channels: largest relative gap {gap:.1e}")
    if gap > 1e-9:
        failures.append("agreement")


if __name__ == "__main__":
    print_machine()
    failed: list[str] = []
    header = ["channels", "kernel results", "largest share of η", "searches", "went exact", "largest error"]
    print_table(header, error_model(500, failed))
    agreement(10_000, failed)
    sys.exit(f"Disagreement in: {failed}" if failed else 0)
