"""Exhaustive search of the ball ‖a‖² ≤ Φ²."""

from __future__ import annotations

import numpy as np

from ._best_so_far import begin, conclude, new_best_so_far, offer
from ._disc import START, next_point, point_norm
from ._jit import Array, current, kernel
from ._status import EXHAUSTED, PENDING


@kernel
def ball_search(
    H: Array,
    bounds: Array,
    tried: Array,
    coords: Array,
    costs: Array,
    root_snr: float,
    theta: complex,
    status: Array,
    estimates: Array,
    budget: Array,
) -> None:
    """Try every nonzero vector of squared norm at most the channel's bound.

    Invariant: user t walks the disc of the ``room`` that the users before it have left.
    """
    channels, antennas, users = H.shape
    seen = new_best_so_far(antennas, users)
    state = np.empty((3, users), np.float64)
    x, y, room = state[0], state[1], state[2]
    for channel in range(channels):
        if status[channel] != PENDING:
            continue
        begin(seen, H[channel], root_snr)
        t, y[0], room[0] = 0, START, bounds[channel]
        while t >= 0:
            x[t], y[t] = next_point(x[t], y[t], room[t], theta)
            if y[t] == START:
                t -= 1
                continue
            seen.a[t] = x[t] + y[t] * theta
            if t < users - 1:
                y[t + 1], room[t + 1] = START, room[t] - point_norm(x[t], y[t], theta)
                t += 1
                continue
            offer(seen)
            if seen.score[2] > current(budget):
                status[channel] = EXHAUSTED
                return
        costs[channel], tried[channel] = seen.score[0], seen.score[2] - 1
        status[channel] = conclude(seen, H[channel], root_snr, theta, coords[channel])
