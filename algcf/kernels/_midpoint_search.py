"""Algorithms 1 and 2, compiled. ``methods/_midpoints.py`` is the readable form that this is tested against."""

from __future__ import annotations

import numpy as np

from rings.exact import DOUBLE_TIE
from rings.geometry import TIE_RULES

from ._best_so_far import BestSoFar, begin, new_best_so_far, offer, offer_unit
from ._disc import START, next_point
from ._jit import Array, current, inner, kernel
from ._points import abs2, nearest, sector_ring, store
from ._status import EXHAUSTED, PENDING, ROUGH

_LARGEST_NORM, _ALL = TIE_RULES.index("largest_norm"), TIE_RULES.index("all")


@inner
def _size(z: complex) -> float:
    return abs(z.real) + abs(z.imag)


@inner
def _eliminate(g: Array, users: Array, count: int, rows: Array) -> int:
    """Run Gauss-Jordan on the columns ``users[:count]``, into ``rows``, and return the number of pivots."""
    total, antennas = g.shape
    for i in range(antennas):
        for t in range(total):
            rows[i, t] = g[t, i]
    done = 0
    for index in range(count):
        if done == antennas:
            break
        user, pivot, scale = users[index], done, 0.0
        for i in range(antennas):
            scale += _size(g[user, i])
            if i > done and _size(rows[i, user]) > _size(rows[pivot, user]):
                pivot = i
        lead = rows[pivot, user]
        if _size(lead) <= DOUBLE_TIE * scale or _size(lead) < 1e-150:
            continue
        inverse = lead.conjugate() * (1.0 / abs2(lead))
        for t in range(total):
            rows[pivot, t], rows[done, t] = rows[done, t], rows[pivot, t] * inverse
        rows[done, user] = 1.0
        for i in range(antennas):
            share = rows[i, user]
            for t in range(total if i != done else 0):
                rows[i, t] -= share * rows[done, t]
        done += 1
    return done


@inner
def _sides(z: complex, theta: complex, rule: int, sides: Array) -> int:
    """Write the nearest points that the tie rule keeps into ``sides``, and return their number."""
    sides[0] = point = nearest(z, theta)
    error, tolerance = z - point, DOUBLE_TIE * (1.0 + _size(z)) * (1.0 + theta.imag)
    # Twice the projection on a neighbour, less its norm, is how much nearer that neighbour is.
    slack = 1.0 - 2.0 * abs(error.real)
    if theta.imag:
        reach = abs(error.real) * theta.real + abs(error.imag) * theta.imag
        slack = min(slack, abs2(theta) - 2.0 * reach)
    if slack > tolerance:
        return 1
    count = 0
    for y in range(1, -2, -1) if theta.imag else range(0, -1, -1):
        for x in range(1, -2, -1):
            other = point + x + y * theta
            if abs2(z - other) > abs2(error) + tolerance:
                continue
            if rule == _ALL or count == 0:
                sides[count] = other
                count += 1
                continue
            ahead = np.rint(abs2(other) - abs2(sides[0])) if rule == _LARGEST_NORM else 0.0
            if ahead > 0.0 or (ahead == 0.0 and other.real > sides[0].real):
                sides[0] = other
    return count


@inner
def _next_midpoint(x: Array, y: Array, j: int, bound: float, theta: complex, one_sector: bool) -> bool:
    """Move (x[j], y[j]) to the next doubled midpoint, or return False after the last."""
    while True:
        x[j], y[j] = next_point(x[j], y[j], bound, theta)
        if y[j] == START:
            return False
        inside = (x[j] > 0.0 and y[j] >= 0.0) if sector_ring(theta) else (y[j] > 0.0 or (y[j] == 0.0 and x[j] > 0.0))
        if (int(x[j]) | int(y[j])) & 1 and (inside or not one_sector):
            return True


@inner
def _offer_sides(seen: BestSoFar, sides: Array, counts: Array, choice: Array, budget: Array) -> bool:
    """Offer every choice of one side a user. Returns False if the budget ends."""
    users = counts.shape[0]
    for t in range(users):
        seen.a[t], choice[t] = sides[t, 0], 0
    while seen.score[2] * users <= 4.0 * current(budget):
        offer(seen)
        t = 0
        while t < users and choice[t] + 1 == counts[t]:
            seen.a[t], choice[t] = sides[t, 0], 0
            t += 1
        if t == users:
            return True
        choice[t] += 1
        seen.a[t] = sides[t, choice[t]]
    return False


@inner
def _next_subset(subset: Array, size: int, total: int) -> bool:
    """Step to the next combination, or return False after the last."""
    j = size - 1
    while j >= 0 and subset[j] == total - size + j:
        j -= 1
    if j >= 0:
        subset[j] += 1
        for later in range(j + 1, size):
            subset[later] = subset[later - 1] + 1
    return j >= 0


@kernel
def midpoint_search(
    H: Array,
    bounds: Array,
    tried: Array,
    coords: Array,
    costs: Array,
    root_snr: float,
    theta: complex,
    rule: int,
    symmetry: bool,
    status: Array,
    estimates: Array,
    budget: Array,
) -> None:
    """Try the vector at each discontinuity, then the unit vectors.

    Invariant: ``rows`` is exactly 1 or 0 at the chosen users, so each of them is quantized at its midpoint.
    """
    channels, antennas, users = H.shape
    seen = new_best_so_far(antennas, users)
    rows, sides = np.empty((antennas, users), np.complex128), np.empty((users, 9), np.complex128)
    integers, digits = np.empty((3, users), np.int64), np.empty((2, antennas), np.float64)
    subset, counts, choice, x, y = integers[0], integers[1], integers[2], digits[0], digits[1]
    for channel in range(channels):
        if status[channel] != PENDING:
            continue
        status[channel] = EXHAUSTED
        begin(seen, H[channel], root_snr)
        for t in range(users):
            subset[t] = t
        rank = _eliminate(seen.g, subset, users, rows)
        more = rank > 0
        while more:
            j = 0 if _eliminate(seen.g, subset, rank, rows) == rank else -1
            y[0] = START
            while j >= 0:
                if not _next_midpoint(x, y, j, bounds[channel], theta, symmetry and j == 0):
                    j -= 1
                elif j < rank - 1:
                    j += 1
                    y[j] = START
                else:
                    for t in range(users):
                        z = 0j
                        for i in range(rank):
                            z += complex(0.5 * (x[i] + y[i] * theta.real), 0.5 * y[i] * theta.imag) * rows[i, t]
                        counts[t] = _sides(z, theta, rule, sides[t])
                    if not _offer_sides(seen, sides, counts, choice, budget):
                        return
            more = _next_subset(subset, rank, users)
            if current(budget) < 0:
                return
        for t in range(users):
            offer_unit(seen, t)
            if current(budget) < 0:
                return
        store(seen.best, theta, coords[channel])
        tried[channel], status[channel] = seen.score[2], ROUGH
