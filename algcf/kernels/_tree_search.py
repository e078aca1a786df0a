"""The low-rank exact search: a tree over the users, weakest first, in O(kL) memory."""

from __future__ import annotations

import math

import numpy as np

from ._error_model import HARMLESS, HOPELESS, ORDERED_USERS, TIE_WINDOW
from ._jit import Array, current, inner, kernel, twin
from ._ordering import BUCKETS, weakest_first
from ._points import abs2, sector_ring, store
from ._recursion import gains, single_gains, whitened
from ._status import EXHAUSTED, PENDING, TIED, UNSAFE
from ._verdict import error_bound, verdict


@inner
def _best_unit(g: Array, root: Array) -> tuple[int, float, float]:
    """Return the user whose unit vector costs least, that cost, and the next least."""
    users, antennas = g.shape
    chosen, least, second = 0, math.inf, math.inf
    for t in range(users):
        cost = 1.0
        for j in range(antennas):
            cost -= abs2(whitened(root, g, t, j))
        if cost <= least:
            chosen, least, second = t, cost, least
        elif cost < second:
            second = cost
    return chosen, least, second


@inner
def _expected_nodes(weight: Array, bound: float, theta: complex) -> float:
    """Estimate the size of the tree from the volumes of its levels."""
    nodes, volume, older = 0.0, 1.0, 1.0
    for t in range(weight.shape[0]):
        if theta.imag:
            volume *= math.pi * bound / ((t + 1) * theta.imag * weight[t])
        else:
            older = math.pi * 2.0 / ((t + 1) * older) if t else 2.0
            volume *= older * math.sqrt(bound / weight[t])
        nodes += volume
    return nodes


@kernel
def tree_search(
    H: Array,
    coords: Array,
    costs: Array,
    root_snr: float,
    theta: complex,
    many_antennas: int | None,
    largest_tree: float,
    rival_number: int,
    ceiling: float,
    status: Array,
    estimates: Array,
    budget: Array,
) -> None:
    """Solve the pending channels whose tree is expected to have at most ``largest_tree`` nodes.

    A ``rival_number`` from 0 up asks for that one of the vectors that cost less than ``ceiling``, and not for the best.
    """
    channels, antennas, users = H.shape
    columns = np.empty((3 * users + antennas + 2, antennas), np.complex128)
    g, gain, b = columns[:users], columns[users : 2 * users], columns[2 * users : 3 * users + 1]
    root = columns[3 * users + 1 :]
    vectors = np.empty((2, users), np.complex128)
    best, a = vectors[0], vectors[1]
    nodes = np.empty((users, 8), np.float64)
    weight, integers = np.empty(users, np.float64), np.empty(users + BUCKETS + 1, np.int64)
    order, starts = integers[:users], integers[users:]
    for channel in range(channels):
        if status[channel] != PENDING:
            continue
        error = error_bound(H[channel], root_snr, theta)
        if not error < HOPELESS:
            continue
        weakest_first(H[channel], root_snr, g, weight, order, starts)
        if many_antennas is None:
            variance = single_gains(g, gain, weight)
            unit, bound, rival = users - 1, 1.0 - abs2(g[users - 1, 0]) * variance, math.inf
            if users > 1:
                rival = 1.0 - abs2(g[users - 2, 0]) * variance
        else:
            gains(g, gain, weight, root)
            unit, bound, rival = _best_unit(g, root)
        # A unit vector's cost c is good to error·(1 − c), so with many users doubles rank them safely.
        ranked = users > ORDERED_USERS and (many_antennas is None or error * (1.0 - bound) <= HARMLESS * bound)
        margin = 1.0 + 2.0 * error + TIE_WINDOW
        bound = bound + 2.0 * (margin - 1.0) if rival_number < 0 else ceiling
        if _expected_nodes(weight, bound, theta) > largest_tree:
            continue
        least, second = _walk(
            g,
            gain,
            weight,
            many_antennas,
            theta,
            unit,
            ranked,
            bound,
            margin,
            rival_number,
            b,
            nodes,
            best,
            budget,
        )
        if least < 0.0:
            status[channel] = EXHAUSTED
            return
        if least == math.inf:
            status[channel] = UNSAFE
            continue
        for t in range(users):
            a[order[t]] = best[t]
        store(a, theta, coords[channel])
        costs[channel] = least
        # The walk passes over unit vectors that cost more than 1/2, and meets all others.
        if 0.5 < rival < second and not ranked:
            second = rival
        tied = users <= ORDERED_USERS and second <= least * margin
        status[channel] = TIED if tied else verdict(least, second, error)


tree_search_many = twin(tree_search, "many")

# The state of a node: the centre, and the value and next step of each coordinate.
_ABOVE, _RE, _ROWS, _Y, _Y_STEP, _ROW_COST, _X, _X_STEP = range(8)


@inner
def _walk(
    g: Array,
    gain: Array,
    weight: Array,
    many_antennas: int | None,
    theta: complex,
    unit: int,
    ranked: bool,
    bound: float,
    margin: float,
    rival_number: int,
    b: Array,
    nodes: Array,
    best: Array,
    budget: Array,
) -> tuple[float, float]:
    """Return the two least costs below ``bound``, with the best vector in ``best``; −1 if the budget ends.

    ``unit`` is the best unit vector's user. If the unit vectors are ``ranked``, the others are no rivals.

    Invariant: the cost of a path is the least cost of any complex completion, so it bounds its subtree.
    """
    users = g.shape[0]
    antennas = 1 if many_antennas is None else many_antennas
    shear, height = theta.real, theta.imag
    # Over Z a row is given a height that no vector can afford.
    per_row, rise = (1.0 / height, height * height) if height else (0.0, 1e300)
    least = second = math.inf
    work = 0
    for first in range(users - 1, -1, -1):
        # Theorem 1: a leading entry other than the best unit vector's needs |b·g[first]| ≥ 1/2. With
        # w = weight[first] > 1/2 that costs at least w / (4(1 − w)) + 1/4 = 1 / (4(1 − w)).
        w = weight[first]
        if first != unit and w > 0.5 and 4.0 * (1.0 - w) * bound < 1.0 and (ranked or rival_number < 0):
            continue
        for i in range(antennas):
            b[first, i] = 0.0
        t = first
        above = re = rows = y = row_cost = 0.0
        x, x_step, y_step = 1.0, 0.0, 0.0
        while True:
            across = x + y * shear - re
            cost = row_cost + weight[t] * across * across
            if cost < bound:
                if t == users - 1:
                    nodes[t, _X], nodes[t, _Y] = x, y
                    if ranked and first != unit and _ends_in_zeros(nodes, first):
                        pass
                    elif rival_number > 0:
                        rival_number -= 1
                    elif cost < least:
                        least, second, bound = cost, least, cost * margin
                        for j in range(first):
                            best[j] = 0.0
                        for j in range(first, users):
                            best[j] = complex(nodes[j, _X] + nodes[j, _Y] * shear, nodes[j, _Y] * height)
                        if rival_number == 0:
                            return least, second
                    elif cost < second:
                        second = cost
                else:
                    surprise = complex(across, (y - rows) * height)
                    centre = 0j
                    for i in range(antennas):
                        estimate = b[t, i] + surprise * gain[t, i]
                        b[t + 1, i] = estimate
                        centre += estimate * g[t + 1, i]
                    next_rows = centre.imag * per_row
                    next_y = np.rint(next_rows)
                    next_cost = cost + weight[t + 1] * rise * (next_y - next_rows) * (next_y - next_rows)
                    if next_cost < bound:
                        node = nodes[t]
                        node[_ABOVE], node[_RE], node[_ROWS], node[_ROW_COST] = above, re, rows, row_cost
                        node[_Y], node[_Y_STEP], node[_X], node[_X_STEP] = y, y_step, x, x_step
                        t += 1
                        above, re, rows, y, row_cost = cost, centre.real, next_rows, next_y, next_cost
                        y_step = math.copysign(1.0, rows - y)
                        x = np.rint(re - y * shear)
                        x_step = math.copysign(1.0, re - y * shear - x)
                        continue
            else:
                y, y_step = _next_value(y, y_step)
                row_cost = above + weight[t] * rise * (y - rows) * (y - rows)
                if row_cost < bound:
                    x = np.rint(re - y * shear)
                    x_step = math.copysign(1.0, re - y * shear - x)
                    if t == first and sector_ring(theta):
                        x, x_step = 1.0, 0.0
                    continue
                if t == first:
                    break
                work += 2 + antennas
                if work > current(budget):
                    return -1.0, -1.0
                t -= 1
                node = nodes[t]
                above, re, rows, row_cost = node[_ABOVE], node[_RE], node[_ROWS], node[_ROW_COST]
                y, y_step, x, x_step = node[_Y], node[_Y_STEP], node[_X], node[_X_STEP]
            x, x_step = _next_value(x, x_step)
    return least, second


@inner
def _ends_in_zeros(nodes: Array, first: int) -> bool:
    """Tell whether every entry of the path after ``first`` is zero."""
    t = first + 1
    while t < nodes.shape[0] and nodes[t, _X] == 0.0 and nodes[t, _Y] == 0.0:
        t += 1
    return bool(t == nodes.shape[0])


@inner
def _next_value(value: float, step: float) -> tuple[float, float]:
    """Zigzag about the centre. A step of 0 marks a leading value, which only rises."""
    return (value + step, -step - math.copysign(1.0, step)) if step else (value + 1.0, 0.0)
