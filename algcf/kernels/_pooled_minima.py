"""The successive minima from one list of all short vectors, which is several times quicker than one search for each.

That holds while the minima are close together. In a skew lattice the list would be too long, and this gives up.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ._bkz import first_tour_steps, strengthen, worth_a_tour
from ._enumerate import FINISHED, PAUSED, Walk, advance, coefficient, expected_nodes, levels_per_vector, load
from ._error_model import HARMLESS
from ._form import Form, Journal, open_journal, replay, row_norm, shortest_row, spend
from ._jit import Array, inner, natural, outlined
from ._points import abs2, nearest

#: The most vectors to list.
POOL = 1024
#: The last minimum is seldom less than this share of the longest row of a reduced basis.
_USUAL_SHARE = 0.8
#: A walk of fewer nodes is so cheap that a smaller bound is not worth a second try.
_CHEAP_NODES = 1000.0
#: Products of two coefficients up to this norm are still exact in doubles.
_LARGEST_NORM = 1e14


class Pool(NamedTuple):
    #: The listed vectors' coefficients, a copy of them to eliminate in, and their norms.
    vectors: Array
    work: Array
    norms: Array
    #: The numbers of the vectors that are the minima.
    chosen: Array


@outlined
def new_pool(size: int) -> Pool:
    both = np.empty((2, POOL, size), np.complex128)
    return Pool(both[0], both[1], np.empty(POOL), np.empty(size, np.int64))


@inner
def _fill(pool: Pool, form: Form, walk: Walk, bound: float) -> int:
    """List the vectors below ``bound``, and return their number; −1 if they are too many or the budget ends."""
    size, count, zero = len(form.d), 0, natural(0)
    load(walk, form, zero, size, zero, bound)
    while count < POOL and spend(form, size):
        norm = advance(walk, bound, form.over, form.spent)
        if norm == FINISHED:
            return count
        if norm != PAUSED:
            for i in range(size):
                pool.vectors[count, i] = pool.work[count, i] = coefficient(walk, i, form.over)
            pool.norms[count] = norm
            count += 1
    return -1


@inner
def _choose_greedily(pool: Pool, count: int, over: complex) -> bool:
    """Keep choosing the shortest vector outside the span of those chosen, and tell whether they fill the space.

    Invariant: the coefficients refer to a basis whose rows before ``place`` span the chosen vectors. Euclid's algorithm
    keeps them in the ring, so a coefficient that is zero is exactly zero.
    """
    work, size = pool.work, len(pool.chosen)
    for place in range(size):
        best = -1
        for j in range(count):
            if best < 0 or pool.norms[j] < pool.norms[best]:
                for i in range(place, size):
                    if work[j, i]:
                        best = j
                        break
        if best < 0:
            return False
        pool.chosen[place] = best
        for i in range(place + 1, size):
            while work[best, i]:
                multiple = nearest(work[best, place] * work[best, i].conjugate() * (1.0 / abs2(work[best, i])), over)
                for j in range(count):
                    rest = nearest(work[j, place] - multiple * work[j, i], over) if multiple else work[j, place]
                    work[j, place], work[j, i] = work[j, i], rest
                    if abs2(rest) > _LARGEST_NORM:
                        return False
    return True


@inner
def _longest_row(form: Form) -> float:
    longest = 0.0
    for row in range(len(form.d)):
        longest = max(longest, row_norm(form.mu, form.d, row, natural(0)))
    return longest


@outlined
def pooled_minima(pool: Pool, form: Form, walk: Walk, journal: Journal, x: Array) -> bool:
    """Try to find the minima, and tell whether ``pool.chosen`` now holds them."""
    zero, usual = natural(0), _USUAL_SHARE * _longest_row(form)
    if not expected_nodes(form.d, form.over, usual * _USUAL_SHARE, math.inf)[2] < POOL:
        return False
    if worth_a_tour(form, zero, zero, first_tour_steps(form), usual):
        strengthen(open_journal(form, journal), walk, x, zero, zero, usual)
        replay(form, journal)
    # The rows are independent, so the longest bounds the last minimum. Each smaller bound saves over half the nodes.
    largest = bound = _longest_row(form) * (1.0 + HARMLESS)
    growth, shortest = 1.0 + 3.0 / (levels_per_vector(form.over) * len(form.d)), shortest_row(form, zero, zero)
    while bound > growth * shortest and expected_nodes(form.d, form.over, bound, math.inf)[0] > _CHEAP_NODES:
        bound /= growth
    while bound < growth * largest:
        count = _fill(pool, form, walk, bound)
        if count < 0:
            return False
        if count >= len(form.d) and _choose_greedily(pool, count, form.over):
            return True
        bound *= growth
    return False
