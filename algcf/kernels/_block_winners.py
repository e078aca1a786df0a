"""The short cut for small forms over Z that lie in lanes: the usual walk, without copying a form out.

It answers only where the winner stands alone but for its multiples by roots of unity. Every other form is left for
``shortest_vectors``, which breaks the ties.
"""

from __future__ import annotations

import math

from ._enumerate import FINISHED, PAUSED, Walk, advance, begin_walk, coefficient, set_slope, set_weight
from ._jit import Array, inner, natural
from ._lane_types import WIDTH
from ._lanes import Lanes, entry, lanes_of, select, smaller

#: A rival this close in norm is a possible tie. That is above twice the largest error of a form that is accepted.
MARGIN = 1.0 + 1e-9
#: With more vectors than this, BKZ begins to pay for itself before a walk.
LARGEST_SIZE = 20


@inner
def vectors_in_play(mu: Array, d: Array, bound: Lanes) -> Lanes:
    """Return how many vectors of a size-reduced basis can take part in a vector below ``bound``.

    A vector that ends in ±1 times row i either is that row, or first leaves it at some level j. There it lies at least
    as far from the centre as the second nearest integer does. Any other last coefficient has at least four times d[i].
    """
    count = lanes_of(1.0)
    for i in range(1, len(d)):
        norm, least = d[i], d[i] * 4.0
        for j in range(i - 1, -1, -1):
            norm += mu[i, j] * mu[i, j] * d[j]
            least = smaller(least, norm + (1.0 - 2.0 * abs(mu[i, j])) * d[j])
        count = select(smaller(least, norm) < bound, lanes_of(i + 1.0), count)
    return count


@inner
def lone_winner(
    mu: Array, d: Array, index: int, count: int, bound: float, multiples: int, walk: Walk, x: Array, spent: Array
) -> float:
    """Search the first ``count`` vectors of one lane, and write the winner's coefficients to ``x``.

    Returns the least norm if exactly ``multiples`` pairs ±v are within the margin of it, and else 0.
    """
    if count == 1:
        x[0] = 1.0
        return float(entry(d, 0, index))
    for i in range(count):
        set_weight(walk, i, entry(d, 0, i * WIDTH + index), 0j)
        for j in range(i):
            set_slope(walk, i, j, complex(entry(mu, i, j * WIDTH + index), 0.0), 0j)
    begin_walk(walk, count, natural(0), 0j)
    least, within_margin = math.inf, 0
    while True:
        norm = advance(walk, min(bound, least * MARGIN), 0j, spent)
        if norm == FINISHED:
            return least if within_margin == multiples else 0.0
        if norm == PAUSED:
            return 0.0
        within_margin = 1 if norm * MARGIN < least else within_margin + 1
        if norm < least:
            least = norm
            for i in range(count):
                x[i] = coefficient(walk, i, 0j).real
