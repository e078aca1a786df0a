"""algcf against fpylll, PARI and Algorithm 1, and its other speed targets: ``python -m benchmarks.speed``.

Name parts to run only those, as in ``python -m benchmarks.speed grid``.
"""

import itertools
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

import algcf
from algcf.core._warm_up import always_compile

from . import _peers
from ._timing import best_times, duration, print_machine, print_table

GRID = [(1, 2, 10), (1, 4, 20), (1, 8, 10), (1, 8, 40), (1, 32, 20), (2, 4, 20), (4, 4, 20), (8, 8, 20)]
BATCH = 20_000
#: How many channels each dense cell gets.
DENSE = {
    (4, 16, 40): 48,
    (2, 18, 60): 24,
    (4, 20, 40): 12,
    (8, 20, 20): 12,
    (4, 30, 20): 6,
    (4, 24, 50): 2,
    (32, 32, 20): 6,
}
RINGS = [algcf.GaussianIntegers(), algcf.EisensteinIntegers()]

Measure = Callable[[algcf.Ring, int, int, int], Sequence[float]]

one_thread = partial(algcf.search_batch, threads=1)


def _agree(name: str, theirs: Any, ours: Any) -> None:
    """The peers work on rounded bases, so they agree to their own accuracy and no better."""
    if (gap := np.abs(np.array(theirs) / ours[: len(theirs)] - 1).max()) > 1e-5:
        sys.exit(f"{name} disagrees with algcf by {gap:.1e}")


def _cell(ring: algcf.Ring, antennas: int, users: int, snr_db: int) -> list[float | None]:
    """Return the microseconds a channel of algcf, fpylll, PARI and Algorithm 1."""
    Hs, snr = algcf.random_channels(BATCH, users, antennas), 10 ** (snr_db / 10)
    counts = [BATCH, 100 if users > 8 else 1000, 2 if users > 8 else 30, 2 if users * snr > 1000 else 50]
    bases = _peers.real_bases(Hs[: counts[1]], snr, ring)
    tasks = [
        lambda: one_thread(Hs, snr=snr, ring=ring).cost,
        partial(_peers.by_fpylll, _peers.integer_bases(bases)),
        partial(_peers.by_pari, _peers.pari_grams(bases[: counts[2]])),
    ]
    if antennas == 1:
        tasks.append(lambda: one_thread(Hs[: counts[3]], snr=snr, ring=ring, method="algorithm1").cost)
    ours, *others = (task() for task in tasks)
    _agree("fpylll", others[0], ours)
    _agree("PARI", others[1], ours)
    if antennas == 1 and (others[2] < ours[: counts[3]] * (1 - 1e-9)).any():
        sys.exit("Algorithm 1 beat the exact search")
    times = [*best_times(*tasks[:2]), *best_times(*tasks[2:], rounds=1)]
    return [*(1e6 * time / count for time, count in zip(times, counts, strict=False)), None][:4]


def grid() -> None:
    ratios = []

    def rows() -> Iterator[list[object]]:
        for ring, shape in itertools.product(RINGS, GRID):
            ours, fpylll, pari, paper = _cell(ring, *shape)
            ratios.append(fpylll / ours)
            slow = [f"{time:,.0f}" if time else "" for time in (fpylll, pari, paper)]
            yield [ring, *shape, f"{ours:.2f}", *slow, f"{ratios[-1]:.0f}×"]

    print_table(["ring", "k", "L", "dB", "algcf", "fpylll", "PARI", "Algorithm 1", "over fpylll"], rows())
    print(f"\nOver fpylll: geometric mean {statistics.geometric_mean(ratios):.0f}×, least {min(ratios):.0f}×")


def _print_ratios(header: Sequence[str], cells: Sequence[tuple[int, int, int]], measure: Measure) -> None:
    """Print the peer's time over ours in each cell, for both rings, with our own time per channel."""

    def rows() -> Iterator[list[object]]:
        for cell in cells:
            times = [measure(ring, *cell) for ring in RINGS]
            yield [*cell, *(text for ours, theirs in times for text in (duration(ours), f"{theirs / ours:.2g}×"))]

    print_table(["k", "L", "dB", *(f"{ring}, {name}" for ring in RINGS for name in header)], rows())


def dense() -> None:
    def measure(ring: algcf.Ring, antennas: int, users: int, snr_db: int) -> Sequence[float]:
        count, snr = DENSE[antennas, users, snr_db], 10 ** (snr_db / 10)
        Hs, costs = algcf.random_channels(count, users, antennas), {}
        bases = _peers.integer_bases(_peers.real_bases(Hs, snr, ring))
        one_thread(np.eye(users)[None], snr=snr, ring=ring)
        times = best_times(
            lambda: costs.update(ours=one_thread(Hs, snr=snr, ring=ring).cost),
            lambda: costs.update(theirs=_peers.by_fpylll(bases, 20)),
            rounds=1 if count < 8 else 3,
        )
        _agree("fpylll", costs["theirs"], costs["ours"])
        return [time / count for time in times]

    _print_ratios(["algcf", "over BKZ-20"], list(DENSE), measure)


def forcing() -> None:
    def measure(ring: algcf.Ring, antennas: int, users: int, snr_db: int) -> Sequence[float]:
        Hs, snr = algcf.random_channels(1000, users, antennas), 10 ** (snr_db / 10)
        bases = _peers.integer_bases(_peers.real_bases(Hs, snr, ring))
        times = best_times(
            lambda: algcf.integer_forcing_batch(Hs, snr=snr, ring=ring, threads=1).costs,
            lambda: [_peers.reduced_by_fpylll(basis, 2 * users) for basis in bases],
        )
        return [time / len(Hs) for time in times]

    _print_ratios(["algcf", "over full BKZ"], [(4, 4, 20), (8, 8, 20), (12, 12, 20)], measure)


def lattices() -> None:
    def rows() -> Iterator[list[object]]:
        for ring in RINGS:
            Hs, given = algcf.random_channels(500, 8, 8), {"snr": 100, "ring": ring}
            bases, rows = _peers.integer_bases(_peers.real_bases(Hs, 100, ring)), _peers.complex_bases(Hs, 100)
            theirs, *ours = best_times(
                lambda bases=bases: [_peers.reduced_by_fpylll(basis) for basis in bases],
                lambda Hs=Hs, given=given: [algcf.channel_lattice(H, **given).lll().transform for H in Hs],
                lambda rows=rows, R=ring: [algcf.HermitianLattice.from_basis(B, R).lll().transform for B in rows],
                lambda Hs=Hs, given=given: algcf.channel_lll_batch(Hs, threads=1, **given).transform,
                lambda rows=rows, ring=ring: algcf.lll_batch(rows, ring, threads=1).transform,
                lambda Hs=Hs, given=given: [algcf.best_vectors(H[:4, :4], 8, **given) for H in Hs],
            )
            yield [ring, duration(theirs / 500), *(f"{duration(time / 500)} ({time / theirs:.2g})" for time in ours)]

    names = ["channel_lattice(H).lll()", "from_basis(B).lll()", "channel_lll_batch", "lll_batch", "best_vectors"]
    print_table(["ring", "fpylll's LLL", *(f"`{name}`" for name in names)], rows())


def exact() -> None:
    def measure(ring: algcf.Ring, antennas: int, users: int, snr_db: int) -> Sequence[float]:
        Hs, snr = algcf.random_channels(20, users, antennas), 10 ** (snr_db // 10)
        theirs = _peers.pari_exact_task(Hs, snr, ring)

        def ours() -> list[Any]:
            return [algcf.search(H, snr=snr, ring=ring, precision="exact", threads=1).cost for H in Hs]

        _agree("PARI", [float(cost * 1.0) for cost in theirs()], np.array(ours(), dtype=float))
        return [time / len(Hs) for time in best_times(ours, theirs)]

    _print_ratios(["algcf", "over PARI"], [(1, 4, 20), (1, 8, 20), (2, 4, 20), (4, 4, 20), (8, 8, 20)], measure)
    for (antennas, snr_db), ring in itertools.product(((1, 20), (4, 0), (64, -20)), RINGS):
        H, given = algcf.random_channels(1, 64, antennas)[0], {"snr_db": snr_db, "ring": ring}
        search = best_times(partial(algcf.search, H, precision="exact", **given), rounds=1)[0]
        proof = best_times(partial(algcf.certify, H, algcf.search(H, **given), max_work=1e11, **given), rounds=1)[0]
        print(f"{antennas} × 64 at {snr_db} dB over {ring}: exact search {search:.2g} s, certify {proof:.2g} s")


def threads() -> None:
    for ring in RINGS:
        ratios = []
        for H in algcf.random_channels(9, 24, 4):
            tasks = [partial(algcf.search, H, snr_db=40, ring=ring, threads=count) for count in (1, 2)]
            one, two = best_times(*tasks, rounds=2)
            ratios.append(one / two)
        print(f"Two threads over one, one channel with k = 4, L = 24, 40 dB, {ring}: {statistics.median(ratios):.2f}×")
    for antennas, users in ((1, 4), (8, 8)):
        Hs = algcf.random_channels(2_000_000 // (users * antennas), users, antennas)
        tasks = [partial(algcf.search_batch, Hs, snr=100, threads=count) for count in (1, 2)]
        # Two cores are seldom both in a fast spell, so least times would flatter one thread: take pairs.
        ratios = [one / two for one, two in (best_times(*tasks, rounds=1) for _ in range(21))]
        print(f"Two threads over one, k = {antennas}, L = {users}, 20 dB: median {statistics.median(ratios):.2f}×")


def single() -> None:
    Hs, ring = algcf.random_channels(1000, 4), algcf.GaussianIntegers()
    ours, theirs = best_times(
        lambda: [algcf.search(H, snr=100).a for H in Hs],
        lambda: [_peers.by_fpylll(_peers.integer_bases(_peers.real_bases(H[None], 100, ring))) for H in Hs],
    )
    print(f"One warm call, L = 4, 20 dB: {1e3 * ours:.0f} µs, and fpylll with its preparation {1e3 * theirs:.0f} µs")


def scaling() -> None:
    def each(Hs: Any, snr_db: int) -> float:
        return 1e6 * best_times(partial(one_thread, Hs, snr_db=snr_db))[0] / len(Hs)

    sizes = (100, 1000, 10_000, 100_000)
    times = [each(algcf.random_channels(2_000_000 // users, users), 20) for users in sizes]
    print_table(["L, at 20 dB", *(f"{users:,}" for users in sizes)], [["µs", *(f"{t:,.1f}" for t in times)]])
    levels, Hs = (20, 40, 60, 80, 100), algcf.random_channels(BATCH, 4)
    print_table(["dB, at L = 4", *map(str, levels)], [["µs", *(f"{each(Hs, x):.1f}" for x in levels)]])
    print()


def _python(*arguments: str, **environment: str) -> str:
    command = [sys.executable, *arguments]
    return subprocess.run(command, env=os.environ | environment, check=True, capture_output=True, text=True).stdout


_MEMORY = """
import numpy as np, algcf
def kilobytes(name):
    return int(open("/proc/self/status").read().split(name)[1].split()[0])
algcf.search_batch(algcf.random_channels(20_000, 4), snr=100)
before = kilobytes("VmRSS:")
Hs = np.random.default_rng(0).standard_normal(({count}, 2 * {users})).view(complex)
batch = algcf.search_batch(Hs, snr=100)
held = Hs.nbytes + sum(field.nbytes for field in (batch.coords, batch.cost, batch.rate))
print(f"{{1024 * (kilobytes('VmHWM:') - before) / held:.1f}}", end="")
"""


def memory() -> None:
    for count, users in ((10**6, 4), (1, 10**6)):
        ratio = _python("-c", _MEMORY.format(count=count, users=users))
        print(f"Peak memory over input plus output, N = {count:,}, L = {users:,}: {ratio}×")


def simulation() -> None:
    code = "import algcf; algcf.simulate(snr=100, samples={}); print(open('/proc/self/status').read())"
    for samples in (10**5, 10**6, 10**7):
        peak = int(_python("-c", code.format(samples)).split("VmHWM:")[1].split()[0])
        print(f"Peak memory of simulate, {samples:,} channels: {peak / 1024:.0f} MiB")


def startup() -> None:
    commands = [("-c", "import numpy"), ("-c", "import algcf"), ("-m", "algcf", "--help")]
    numpy, ours, usage = best_times(*(partial(_python, *command) for command in commands), rounds=9)
    print(f"Over import numpy: import algcf {ours / numpy:.2f}×, algcf --help {usage / numpy:.2f}×")
    with tempfile.TemporaryDirectory() as cache:
        gains, code = (
            "1+2i, 0.3-1i, 2",
            "import algcf; print(algcf.search([1+2j, 0.3-1j, 2], snr_db=20, ring='eisenstein'))",
        )
        commands = [
            commands[0],
            ("-c", code),
            ("-m", "algcf", "search", gains, "--snr-db", "20", "--ring", "eisenstein"),
        ]
        tasks = [partial(_python, *command, NUMBA_CACHE_DIR=cache) for command in commands]
        numpy, library, command = best_times(*tasks, rounds=9)
        print("The README's search with an empty cache, over import numpy:", end=" ")
        print(f"{library / numpy:.1f}× in Python, {command / numpy:.1f}× as a command")
        ahead = partial(_python, "-m", "algcf", "compile", NUMBA_CACHE_DIR=cache)
        cold, warm = (best_times(ahead, rounds=1)[0] for _ in range(2))
        print(f"algcf compile: {cold:.0f} s, and {warm:.1f} s with the cache")


def certificates() -> None:
    for ring in RINGS:

        def make_and_check(H: Any, ring: algcf.Ring = ring) -> None:
            algcf.check_certificate(algcf.certify(H, algcf.search(H, snr=100, ring=ring), snr=100).to_json())

        times = best_times(*(partial(make_and_check, H) for H in algcf.random_channels(20, 8)), rounds=2)
        print(f"Certify and check, {ring}, L = 8, 20 dB: median {np.median(times):.2f} s, worst {max(times):.2f} s")


PARTS = {
    part.__name__: part
    for part in (
        grid,
        dense,
        forcing,
        lattices,
        exact,
        threads,
        single,
        scaling,
        memory,
        simulation,
        startup,
        certificates,
    )
}

if __name__ == "__main__":
    print_machine()
    always_compile()
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
