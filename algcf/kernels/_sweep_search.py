"""Sahraei and Gastpar's sweep over a real α, with the discontinuities merged through a heap."""

from __future__ import annotations

import math

import numpy as np

from ._best_so_far import begin, conclude, new_best_so_far, offer, offer_unit, strongest
from ._jit import Array, current, inner, kernel
from ._status import EXHAUSTED, PENDING


@inner
def _sift(heap: Array, crossing: Array, parent: int) -> None:
    """Restore the heap of users, ordered by their next crossing, below ``parent``."""
    while 2 * parent + 1 < heap.shape[0]:
        child = 2 * parent + 1
        if child + 1 < heap.shape[0] and crossing[heap[child + 1]] < crossing[heap[child]]:
            child += 1
        if crossing[heap[parent]] <= crossing[heap[child]]:
            return
        heap[parent], heap[child] = heap[child], heap[parent]
        parent = child


@kernel
def sweep_search(
    H: Array,
    tried: Array,
    coords: Array,
    costs: Array,
    root_snr: float,
    theta: complex,
    status: Array,
    estimates: Array,
    budget: Array,
) -> None:
    """Raise α from 0, one discontinuity at a time, until α²/P alone passes the best cost.

    Invariant: ``a`` is [αh] just past the last discontinuity, and ``norm`` and ``overlap`` are ‖a‖² and a·g.
    Those two screen a vector in O(1); one that passes is costed in full, which also clears their drift.
    """
    channels, antennas, users = H.shape
    seen = new_best_so_far(antennas, users)
    heap, crossing = np.empty(users, np.int64), np.empty(users, np.float64)
    a, g = seen.a, seen.g
    for channel in range(channels):
        if status[channel] != PENDING:
            continue
        begin(seen, H[channel], root_snr)
        offer_unit(seen, strongest(seen))
        energy = 1.0
        for t in range(users - 1, -1, -1):
            a[t], heap[t], crossing[t] = 0.0, t, 0.5 / abs(g[t, 0].real)
            energy += g[t, 0].real * g[t, 0].real
            _sift(heap, crossing, t)
        norm = overlap = 0.0
        steps, drift, work = 1, users, 0
        while crossing[heap[0]] < 1.001 * math.sqrt(seen.score[0]):
            t = heap[0]
            size = abs(a[t].real) + 1.0
            a[t], crossing[t] = math.copysign(size, g[t, 0].real), (size + 0.5) / abs(g[t, 0].real)
            _sift(heap, crossing, 0)
            norm, overlap = norm + 2.0 * size - 1.0, overlap + abs(g[t, 0].real)
            steps, drift, work = steps + 1, drift + 1, work + 1
            if norm - overlap * overlap / energy < 1.001 * seen.score[0] + (drift + 8) * 1e-15 * norm:
                offer(seen)
                norm, overlap, drift, work = 0.0, 0.0, users, work + users
                for user in range(users):
                    norm += a[user].real * a[user].real
                    overlap += a[user].real * g[user, 0].real
            if work > current(budget):
                status[channel] = EXHAUSTED
                return
        costs[channel], tried[channel] = seen.score[0], steps
        status[channel] = conclude(seen, H[channel], root_snr, theta, coords[channel])
