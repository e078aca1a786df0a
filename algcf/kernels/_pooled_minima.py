"""The successive minima from one list of all short vectors, which is several times quicker than one search for each.

That holds while the minima are close together. Past a gap between them the list would be too long, and this stops.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ._bkz import strengthen, worth_a_tour
from ._enumerate import FINISHED, PAUSED, Walk, advance, coefficient, expected_nodes, levels_per_vector, load
from ._error_model import HARMLESS
from ._form import Form, Journal, combine, open_journal, replay, row_norm, shortest_row, spend
from ._jit import Array, inner, natural, outlined
from ._points import abs2, nearest

#: The list has room for this many vectors per minimum, and for this many more.
_ROOM_PER_MINIMUM, _SPARE_ROOM = 8, 128
#: A walk of fewer nodes is so cheap that a smaller bound is not worth a second try.
_CHEAP_NODES = 1000.0
#: Products of two coefficients up to this norm are still exact in doubles.
_LARGEST_NORM = 1e14


class Pool(NamedTuple):
    #: The listed vectors' coefficients, a copy of them to eliminate in, and their norms.
    listed: Array
    work: Array
    listed_norms: Array
    #: The minima that have been found, as rows like those of ``Form.basis``, and their norms.
    minima: Array
    norms: Array


@outlined
def new_pool(size: int, users: int) -> Pool:
    room = _ROOM_PER_MINIMUM * size + _SPARE_ROOM
    both = np.empty((2, room, size), np.complex128)
    return Pool(both[0], both[1], np.empty(room), np.empty((size, users), np.complex128), np.empty(size))


@inner
def _fill(pool: Pool, form: Form, walk: Walk, bound: float) -> int:
    """List the vectors below ``bound``, and return their number; −1 if they are too many or the budget ends."""
    size, count, zero = len(form.d), 0, natural(0)
    load(walk, form, zero, size, zero, bound)
    while count < len(pool.listed) and spend(form, size):
        norm = advance(walk, bound, form.over, form.spent)
        if norm == FINISHED:
            return count
        if norm != PAUSED:
            for i in range(size):
                pool.listed[count, i] = pool.work[count, i] = coefficient(walk, i, form.over)
            pool.listed_norms[count] = norm
            count += 1
    return -1


@inner
def _choose_greedily(pool: Pool, form: Form, count: int) -> int:
    """Keep choosing the shortest vector outside the span of those chosen, and return how many were chosen.

    Invariant: the coefficients refer to a basis whose rows before ``place`` span the chosen vectors. Euclid's algorithm
    keeps them in the ring, so a coefficient that is zero is exactly zero.
    """
    work, size, over = pool.work, len(form.d), form.over
    for place in range(size):
        best = -1
        for j in range(count):
            if best < 0 or pool.listed_norms[j] < pool.listed_norms[best]:
                for i in range(place, size):
                    if work[j, i]:
                        best = j
                        break
        if best < 0:
            return place
        combine(pool.listed[best], form.basis, pool.minima[place])
        pool.norms[place] = pool.listed_norms[best]
        for i in range(place + 1, size):
            while work[best, i]:
                multiple = nearest(work[best, place] * work[best, i].conjugate() * (1.0 / abs2(work[best, i])), over)
                for j in range(count):
                    rest = nearest(work[j, place] - multiple * work[j, i], over) if multiple else work[j, place]
                    work[j, place], work[j, i] = work[j, i], rest
                    if abs2(rest) > _LARGEST_NORM:
                        return place + 1
    return size


@inner
def _longest_row(form: Form) -> float:
    longest = 0.0
    for row in range(len(form.d)):
        longest = max(longest, row_norm(form.mu, form.d, row, natural(0)))
    return longest


@inner
def _largest_bound(form: Form, growth: float, of_vectors: bool, most: float) -> float:
    """Lower the longest row's norm until a walk below it is expected to have ``most`` nodes, or vectors, or fewer.

    The rows are independent, so the longest one bounds the last minimum.
    """
    bound, shortest = _longest_row(form) * (1.0 + HARMLESS), shortest_row(form, natural(0), natural(0))
    while bound > growth * shortest:
        nodes, _, vectors = expected_nodes(form.d, form.over, bound, math.inf)
        if (vectors if of_vectors else nodes) <= most:
            break
        bound /= growth
    return max(bound, shortest)


@outlined
def pooled_minima(pool: Pool, form: Form, walk: Walk, journal: Journal, x: Array) -> int:
    """Find as many of the first minima as one list can hold, and return their number."""
    size, zero = len(form.d), natural(0)
    # Each larger bound takes a little over twice the nodes.
    growth = 1.0 + 3.0 / (levels_per_vector(form.over) * size)
    if worth_a_tour(form, _longest_row(form)):
        strengthen(open_journal(form, journal), walk, x, zero, zero, _largest_bound(form, growth, True, 2.0 * size))
        replay(form, journal)
    bound, found = _largest_bound(form, growth, False, _CHEAP_NODES), 0
    while found < size:
        count = _fill(pool, form, walk, bound)
        if count < 0:
            break
        if count > found:
            found = _choose_greedily(pool, form, count)
        if 2 * count > len(pool.listed):
            break
        bound *= growth
    return found
