"""Complex LLL as a search method."""

from __future__ import annotations

import math

import numpy as np

from ._factor import LAST_FIRST, factor, row_norm
from ._jit import Array, kernel
from ._lll import lll
from ._points import store
from ._status import EXHAUSTED, PENDING, ROUGH, UNSAFE
from ._verdict import error_bound

#: LLL's own error can reach ε·Φ². Up to this bound, that leaves its conditions good to about 1e-4.
_LARGEST_ERROR = 1e-8


@kernel
def lll_search(
    H: Array,
    coords: Array,
    costs: Array,
    root_snr: float,
    theta: complex,
    delta: float,
    best: bool,
    status: Array,
    estimates: Array,
    budget: Array,
) -> None:
    """Reduce the unit vectors, taken in the users' order, and keep the first or the best of the result."""
    channels, antennas, users = H.shape
    mu, basis = np.empty((users + antennas, users), np.complex128), np.empty((users, users), np.complex128)
    d = np.empty(users, np.float64)
    for channel in range(channels):
        if status[channel] != PENDING:
            continue
        growth = factor(H[channel], root_snr, LAST_FIRST, mu, d, basis, budget)
        if not error_bound(H[channel], root_snr, theta) * growth < _LARGEST_ERROR:
            status[channel] = UNSAFE
            continue
        if not lll(mu, d, basis, users, theta, delta, users, budget):
            status[channel] = EXHAUSTED
            return
        chosen, least = 0, math.inf
        for row in range(users if best else 1):
            if row_norm(mu, d, row) < least:
                chosen, least = row, row_norm(mu, d, row)
        status[channel] = ROUGH if store(basis[chosen], theta, coords[channel]) else UNSAFE
