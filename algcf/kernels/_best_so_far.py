"""What the kernels that list candidates share: the cost of each vector that they offer, and the best so far."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ._error_model import HOPELESS
from ._jit import Array, inner, outlined
from ._points import abs2, store
from ._recursion import gains, run, scale
from ._status import UNSAFE
from ._verdict import error_bound, verdict


class BestSoFar(NamedTuple):
    """One channel's recursion, the candidate ``a``, and the best so far."""

    g: Array
    gain: Array
    weight: Array
    root: Array
    a: Array
    best: Array
    #: The least cost, the runner-up's, and the number of vectors offered.
    score: Array


@outlined
def new_best_so_far(antennas: int, users: int) -> BestSoFar:
    columns = np.empty((2 * users + antennas + 1, antennas), np.complex128)
    vectors, reals = np.empty((2, users), np.complex128), np.empty(users + 3, np.float64)
    g, gain, root = columns[:users], columns[users : 2 * users], columns[2 * users :]
    return BestSoFar(g, gain, reals[:users], root, vectors[0], vectors[1], reals[users:])


@inner
def begin(seen: BestSoFar, H: Array, root_snr: float) -> None:
    """Start on a new channel."""
    scale(H, root_snr, seen.g)
    gains(seen.g, seen.gain, seen.weight, seen.root)
    seen.score[0] = seen.score[1] = math.inf
    seen.score[2] = 0.0


@inner
def offer(seen: BestSoFar) -> None:
    """Try ``seen.a``. The zero vector, the only one of cost 0, is counted and passed over."""
    score = seen.score
    cost = run(seen.g, seen.gain, seen.weight, seen.a, seen.root[-1])
    score[2] += 1.0
    if 0.0 < cost < score[0]:
        score[0], score[1] = cost, score[0]
        for t in range(seen.a.shape[0]):
            seen.best[t] = seen.a[t]
    elif 0.0 < cost < score[1]:
        score[1] = cost


@inner
def offer_unit(seen: BestSoFar, user: int) -> None:
    """Try one user's unit vector."""
    for t in range(seen.a.shape[0]):
        seen.a[t] = 1.0 if t == user else 0.0
    offer(seen)


@inner
def strongest(seen: BestSoFar) -> int:
    """Return the user whose unit vector is best at the first antenna."""
    chosen = 0
    for t in range(seen.g.shape[0]):
        if abs2(seen.g[t, 0]) > abs2(seen.g[chosen, 0]):
            chosen = t
    return chosen


@inner
def conclude(seen: BestSoFar, H: Array, root_snr: float, theta: complex, coords: Array) -> int:
    """Store the winner of an exact method, and return the channel's status."""
    error = error_bound(H, root_snr, theta)
    exact = store(seen.best, theta, coords) and error < HOPELESS
    return verdict(seen.score[0], seen.score[1], error) if exact else UNSAFE
