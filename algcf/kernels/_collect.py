"""Listing the short vectors of real lattices."""

from __future__ import annotations

import numpy as np

from ._enumerate import COLLECT, SCRATCH_ROWS, enumerate_short
from ._jit import Array, kernel
from ._status import EXHAUSTED, SOLVED


@kernel
def collect(
    mu: Array,
    d: Array,
    found: Array,
    norms: Array,
    counts: Array,
    bound: float,
    every: bool,
    status: Array,
    estimates: Array,
    budget: Array,
) -> None:
    """Find each lattice's shortest vector below ``bound``, or ``every`` one up to sign.

    A count above the number of rows of ``found`` means that they did not all fit.
    """
    lattices, size = d.shape
    scratch = np.empty((size + SCRATCH_ROWS, size + 1), np.float64)
    flags = COLLECT if every else 0
    for i in range(lattices):
        counts[i] = enumerate_short(mu[i], d[i], size, 0, bound, 1.0, flags, found[i], norms[i], scratch, budget)
        status[i] = EXHAUSTED if counts[i] < 0 else SOLVED
