"""The doubles against exact arithmetic: ``python -m benchmarks.accuracy``. Exits with 1 on any disagreement."""

import math
import sys
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import algcf
from algcf.channels._cost import evaluate
from algcf.channels._input import as_channels, as_snr
from algcf.core._limits import Effort
from algcf.core._warm_up import always_compile
from algcf.kernels._status import ROUGH, SOLVED
from algcf.methods._auto import by_forms, by_lanes, by_tree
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
        by_lanes(Found.empty(channels, ring), channels, ring, effort),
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


def other_paths(count: int, failures: list[str]) -> Iterator[list[object]]:
    """Yield the largest error of each other path in doubles, against exact mode on awkward channels."""
    rng, gaps = np.random.default_rng(2), dict.fromkeys(OTHER_PATHS, 0.0)
    for _ in range(count):
        ring = algcf.ring_of_discriminant(int(rng.choice(DISCRIMINANTS)))
        H = awkward_channels(str(rng.choice(FAMILIES)), ring, (1, *rng.choice([*SHAPES, (40, 3)])), rng)[0]
        given = {"snr": 10 ** rng.uniform(0, 18), "ring": ring}
        for name, gap in OTHER_PATHS.items():
            gaps[name] = max(gaps[name], gap(H, given))
    failures += [name for name, gap in gaps.items() if gap > 1e-9]
    return ([name, count, f"{gap:.0e}"] for name, gap in gaps.items())


def _gap(ours: Any, exact: Any) -> float:
    return float(np.abs(np.array(ours, dtype=float) / np.array(exact, dtype=float) - 1).max())


def _forcing_gap(H: Any, given: dict[str, Any]) -> float:
    forced = algcf.integer_forcing(H, **given)
    own = [algcf.cost(H, a, precision=20, **given) for a in forced.elements]
    return max(_gap(forced.costs, own), _gap(own, algcf.integer_forcing(H, precision=20, **given).costs))


def _best_vectors_gap(H: Any, given: dict[str, Any]) -> float:
    return _gap(*([s.cost for s in algcf.best_vectors(H, 4, precision=p, **given)] for p in (None, 20)))


def _reduction_gap(kind: str, H: Any, given: dict[str, Any]) -> float:
    if kind == "lll" and not given["ring"].is_euclidean():
        return 0.0
    vectors = getattr(algcf.channel_lattice(H, **given), kind)().vectors
    return _gap([v.norm for v in vectors], [algcf.cost(H, v.elements, precision=20, **given) for v in vectors])


def _method_gap(method: str, H: Any, given: dict[str, Any]) -> float:
    return _gap(algcf.search(H, method=method, **given).cost, algcf.search(H, precision=20, **given).cost)


OTHER_PATHS = {
    "integer_forcing": _forcing_gap,
    "best_vectors": _best_vectors_gap,
    **{f"method {name}": partial(_method_gap, name) for name in ("hkz", "minkowski")},
    **{f"norms of {kind}()": partial(_reduction_gap, kind) for kind in ("lll", "bkz", "hkz")},
}


def dense_agreement(count: int, failures: list[str]) -> None:
    """Compare BKZ and the shared walk with exact mode, whose proof does not rest on them."""
    rng, gap = np.random.default_rng(3), 0.0
    for seed in range(count):
        ring = algcf.ring_of_discriminant(int(rng.choice([-4, -3, -7, -19])))
        H = algcf.random_channels(1, int(rng.integers(13, 19)), int(rng.integers(2, 9)), seed=seed)[0]
        given = {"snr": math.floor(10 ** rng.uniform(2, 14)), "ring": ring}
        gap = max(gap, _method_gap("auto", H, given))
    print(f"auto against exact mode, {count} dense channels of 13 to 18 users: largest relative gap {gap:.1e}")
    if gap > 1e-9:
        failures.append("dense channels")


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
    always_compile()
    failed: list[str] = []
    header = ["channels", "kernel results", "largest share of η", "searches", "went exact", "largest error"]
    print_table(header, error_model(500, failed))
    print_table(["path", "channels", "largest error"], other_paths(300, failed))
    agreement(10_000, failed)
    dense_agreement(60, failed)
    sys.exit(f"Disagreement in: {failed}" if failed else 0)
