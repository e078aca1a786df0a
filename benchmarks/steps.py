"""What one step of ``max_work`` costs on each path: ``python -m benchmarks.steps``.

Each job is given ever larger limits until it finishes. The least limit that it accepts is its count of steps.
"""

import re
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import sympy

import algcf

from ._timing import duration, print_machine, print_table


def channel(antennas: int, users: int, real: bool = False) -> Any:
    return algcf.random_channels(1, users, antennas, real=real)[0]


def search(antennas: int, users: int, snr_db: int, **given: Any) -> Callable[..., object]:
    H = channel(antennas, users, given.get("ring") == "Z")
    return partial(algcf.search, H, snr_db=snr_db, threads=1, **given)


SHORT = ["0.3+0.7i", "1.1", "-0.4i"]
JOBS: dict[str, Callable[..., object]] = {
    "auto, 4 × 22 at 40 dB": search(4, 22, 40),
    "auto, 1 × 400 at 70 dB": search(1, 400, 70),
    "auto, 2 × 3,000 at 30 dB": search(2, 3000, 30),
    "auto, 300 × 300 at −30 dB": search(300, 300, -30),
    "integer forcing, 20 × 20": partial(algcf.integer_forcing, channel(20, 20), snr_db=20),
    "hkz, 4 × 18": search(4, 18, 30, method="hkz"),
    "clll, 2 × 200": search(2, 200, 60, method="clll"),
    "algorithm1": search(1, 4, 42, method="algorithm1"),
    "algorithm2": search(2, 4, 10, method="algorithm2"),
    "vertex": search(1, 8, 55, method="vertex"),
    "exhaustive": search(1, 4, 12, method="exhaustive"),
    "sahraei-gastpar": search(1, 8, 150, method="sahraei-gastpar", ring="Z"),
    "qes": search(1, 8, 90, method="qes"),
    "exact, 1 × 22 at 150 dB": search(1, 22, 150, precision="exact"),
    "exact, 1 × 100 at 20 dB": search(1, 100, 20, precision="exact"),
    "exact, 32 × 32 at 0 dB": search(32, 32, 0, precision="exact"),
    "exact, 8 × 12 at 12 dB, in intervals": search(8, 12, 12, precision="exact"),
    "exact integer forcing, 12 × 12": partial(algcf.integer_forcing, channel(12, 12), snr=100, precision="exact"),
    "exact algorithm1": partial(algcf.algorithm1, SHORT, snr=60, precision="exact"),
    "algorithm1 at 30 digits": partial(algcf.algorithm1, SHORT, snr=30, precision=30),
    "algorithm1 in intervals": partial(algcf.algorithm1, [sympy.pi / 3, "1.1+0.3i"], snr=10, precision="exact"),
    "algorithm1 with a Python tie rule": partial(algcf.algorithm1, SHORT, snr=200, ties=lambda nearest: nearest[0]),
    "exact vertex": partial(algcf.search, SHORT, snr=1000, method="vertex", precision="exact"),
    "exact exhaustive": partial(algcf.search, SHORT, snr=5, method="exhaustive", precision="exact"),
    "exact clll, 2 × 10": search(2, 10, 40, method="clll", precision="exact"),
    "audit_ties": partial(algcf.audit_ties, SHORT, snr=5),
    "certify, 4 × 16 at 20 dB": partial(algcf.certify, channel(4, 16), algcf.search(channel(4, 16), snr=100), snr=100),
}


def measure(job: Callable[..., object]) -> tuple[float, float]:
    """Return a job's steps, to within a factor of 1.5, and its time."""
    limit = 1e5
    while True:
        start = time.perf_counter()
        try:
            job(max_work=limit)
        except algcf.LimitError as error:
            estimate = re.search(r"needs about (\S+)", str(error))
            limit = max(1.5 * limit, 1.06 * float(estimate[1]) if estimate else 0)
        else:
            return limit, time.perf_counter() - start


def rows() -> Iterator[list[object]]:
    for name, job in JOBS.items():
        steps, seconds = measure(job)
        yield [name, f"{steps:.1e}", duration(seconds), f"{1e9 * seconds / steps:.2g}"]


if __name__ == "__main__":
    print_machine()
    algcf.compile_kernels()
    print_table(["job", "steps", "time", "ns per step"], rows())
