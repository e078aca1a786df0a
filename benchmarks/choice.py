"""``auto`` against the tree alone and reduction alone, over k, L and the SNR: ``python -m benchmarks.choice``."""

import itertools
import math
from collections.abc import Iterator
from functools import partial

import algcf
from algcf.channels._channel import Channels
from algcf.channels._input import as_channels, as_snr
from algcf.core._limits import Effort
from algcf.core._warm_up import always_compile
from algcf.methods._auto import AUTO, LANE_USERS, by_forms, by_lanes, by_tree
from algcf.methods._base import Found

from ._timing import best_times, print_machine, print_table

SHAPES = [(1, 2), (1, 4), (1, 8), (1, 16), (1, 32), (1, 128), (2, 4), (2, 8), (2, 32), (2, 128), (4, 32)]
EFFORT = Effort("benchmark")


def tree(channels: Channels, ring: algcf.Ring, effort: Effort = EFFORT) -> Found:
    return by_tree(Found.empty(channels, ring), channels, ring, effort, math.inf)


def lattice(channels: Channels, ring: algcf.Ring) -> Found:
    found = Found.empty(channels, ring)
    if channels.users <= LANE_USERS:
        by_lanes(found, channels, ring, EFFORT)
    return by_forms(found, channels, ring, EFFORT)


def rows(lags: list[float]) -> Iterator[list[object]]:
    for ring, (antennas, users) in itertools.product(map(algcf.as_ring, ("gaussian", "D=-19", "Z")), SHAPES):
        cells = []
        gains = algcf.random_channels(max(8, 20_000 // users**2), users, antennas, real=ring.rank() == 1)
        for snr_db in (0, 10, 20, 30, 40):
            channels = as_channels(gains, as_snr(None, snr_db), ring, batch=True)
            tasks = [partial(AUTO.compiled, channels, ring, EFFORT), partial(lattice, channels, ring)]
            try:
                tree(channels, ring, Effort("a trial", 300 * users**2))
                tasks.append(partial(tree, channels, ring))
            except algcf.LimitError:
                pass  # A tree this large has lost already.
            if antennas * math.log2(channels.energies.max()) > 36 and users > 16:
                break
            # Each task runs twice in a row, so that none pays for the caches that the one before it filled.
            auto, *kernels = best_times(*(task for task in tasks for _ in range(2)), rounds=3)[1::2]
            lags.append(auto / min(kernels))
            ratio = f"{kernels[1] / kernels[0]:.2g}" if len(kernels) == 2 else "-"
            cells.append(f"{lags[-1]:.2f} ({ratio})")
        yield [ring, antennas, users, *cells, *[""] * (5 - len(cells))]


def main() -> None:
    print_machine()
    always_compile()
    print("auto's time over that of its better kernel, and in brackets the tree's over reduction's")
    lags: list[float] = []
    print_table(["ring", "k", "L", *(f"{x} dB" for x in (0, 10, 20, 30, 40))], rows(lags))
    print(f"\n{len(lags)} cells: geometric mean {math.prod(lags) ** (1 / len(lags)):.2f}, worst {max(lags):.2f}")


if __name__ == "__main__":
    main()
