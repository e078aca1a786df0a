"""Quantized exhaustive search on a polar grid."""

from __future__ import annotations

import math

from ._best_so_far import begin, new_best_so_far, offer, offer_unit, strongest
from ._jit import Array, current, kernel
from ._points import nearest, store
from ._status import EXHAUSTED, PENDING, ROUGH


@kernel
def grid_search(
    H: Array,
    tried: Array,
    coords: Array,
    costs: Array,
    root_snr: float,
    theta: complex,
    radial_step: float,
    circles: int,
    angular_step: float,
    rays: int,
    status: Array,
    estimates: Array,
    budget: Array,
) -> None:
    """Try ``[αh]`` at each grid point. If all of them give zero, take the strongest user's unit vector."""
    channels, antennas, users = H.shape
    seen = new_best_so_far(antennas, users)
    for channel in range(channels):
        if status[channel] != PENDING:
            continue
        begin(seen, H[channel], root_snr)
        for ray in range(rays if circles else 0):
            step = complex(radial_step * math.cos(ray * angular_step), radial_step * math.sin(ray * angular_step))
            for circle in range(1, circles + 1):
                for t in range(users):
                    seen.a[t] = nearest(step * circle * seen.g[t, 0], theta)
                offer(seen)
                if seen.score[2] > current(budget):
                    status[channel] = EXHAUSTED
                    return
        if seen.score[0] == math.inf:
            offer_unit(seen, strongest(seen))
        store(seen.best, theta, coords[channel])
        tried[channel], status[channel] = seen.score[2], ROUGH
