"""Every public solver over antennas, users and SNRs, in search of cliffs: ``python -m benchmarks.cliffs``.

Exits with 1 if a solver refuses a channel, or falls back on exact arithmetic.
"""

import itertools
import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import algcf

from ._timing import best_times, duration, print_machine, print_table

SHAPES = [*itertools.product((1, 4, 16, 64, 256, 1024), (4, 8, 16)), (20, 20)]
DECIBELS = (0, 10, 11, 20, 35, 50, 65, 80, 100)


def by_method(method: str, H: Any, **given: Any) -> None:
    solution = algcf.search(H, method=method, **given)
    if solution.precision is not None or not solution.b.any():
        raise algcf.LimitError("It went to exact arithmetic.")


def forcing(H: Any, **given: Any) -> object:
    forced = algcf.integer_forcing(H, **given)
    return forced.B, forced.mmse_rates, forced.zf_rates


SOLVERS: dict[str, Callable[..., object]] = {
    **{f"search by {name}": partial(by_method, name) for name in ("auto", "clll", "hkz", "minkowski")},
    "integer_forcing": forcing,
    "best_vectors": lambda H, **given: algcf.best_vectors(H, 4, **given),
    "best_ring": lambda H, ring, **given: algcf.best_ring(H, **given),
    "select_equations": lambda H, **given: algcf.select_equations(
        [np.roll(H, m, axis=1)[:, :4] for m in range(4)], **given
    ),
    "lll": lambda H, **given: algcf.channel_lattice(H, **given).lll(),
    "bkz": lambda H, **given: algcf.channel_lattice(H, **given).bkz(),
    "kz": lambda H, **given: algcf.channel_lattice(H, **given).kz(),
}


def rows(names: list[str], refused: list[str]) -> Iterator[list[object]]:
    for name in names:
        steps, times = [], []
        for ring, (antennas, users) in itertools.product(("gaussian", "eisenstein"), SHAPES):
            H, previous = algcf.random_channels(1, users, antennas)[0], None
            for snr_db in DECIBELS:
                task, place = partial(SOLVERS[name], H, snr_db=snr_db, ring=ring), f"{antennas} × {users}, {snr_db} dB"
                try:
                    time = best_times(task, rounds=1)[0]
                    time = min(time, *best_times(task, rounds=4)) if time < 0.02 else time
                except algcf.LimitError as error:
                    refused.append(f"{name}, {place}, {ring}: {error}")
                    continue
                if previous and antennas >= 4 * users:
                    steps.append((time / previous, place))
                times.append((time, antennas >= 4 * users, place))
                previous = time
        (step, step_place), (tall, _, tall_place) = max(steps), max(item for item in times if item[1])
        slowest, _, slowest_place = max(times)
        yield [
            name,
            f"{step:.1f}× at {step_place}",
            f"{duration(tall)} at {tall_place}",
            f"{duration(slowest)} at {slowest_place}",
        ]


if __name__ == "__main__":
    print_machine()
    algcf.compile_kernels()
    failures: list[str] = []
    header = ["solver", "worst step up, k ≥ 4L", "slowest, k ≥ 4L", "slowest of all"]
    print_table(header, rows(sys.argv[1:] or list(SOLVERS), failures))
    sys.exit("\n".join(failures) or 0)
