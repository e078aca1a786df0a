"""BKZ reduction of a form, and the choice of its strength from the predicted size of an enumeration."""

from __future__ import annotations

import math

from ._enumerate import FINISHED, NODES_PER_STEP, Walk, expected_nodes, levels_per_vector, load, walk_to_shortest
from ._form import Form, log_volume, shortest_row, spend
from ._jit import Array, inner, natural, outlined
from ._lll import insert, lll
from ._points import unit_count
from ._status import UNLIMITED

#: Lovász's constant between insertions, and the gain in norm that makes an insertion worth its cost.
DELTA = 0.99
#: The next tour is run while the enumeration is expected to cost this many times as much. Fitted on ``speed dense``.
_WORTH_A_TOUR = 24.0
#: Tours stop after so many in a row have saved less than they cost.
_IDLE_TOURS = 8
#: Blocks start at this many levels of a walk, and grow by this many per tour.
_FIRST_LEVELS, _MORE_LEVELS = 12, 2
#: The slope of log d per level that a very strong reduction reaches: no basis does much better.
_BEST_SLOPE = 0.04


@outlined
def hopeless(form: Form, bound: float) -> float:
    """Return the steps that a walk would need after any reduction, if that is far past the budget, and else 0."""
    now = expected_nodes(form.d, form.over, bound, math.inf)[0] / NODES_PER_STEP
    if form.budget[0] >= UNLIMITED or not now > 2.0 * form.budget[0]:
        return 0.0
    count = levels_per_vector(form.over) * len(form.d)
    mean = 0.5 * (log_volume(form) / len(form.d) + math.log(form.over.imag or 1.0))
    # The bound soon shrinks to about the radius of the ball that holds one lattice point.
    log_radius = min(0.5 * math.log(math.pi * bound), mean + math.lgamma(0.5 * count + 1.0) / count)
    at_best = log_points = 0.0
    for depth in range(1, count + 1):
        log_points += log_radius - mean - 0.5 * _BEST_SLOPE * (depth - 0.5 * (count + 1))
        at_best += math.exp(log_points - math.lgamma(0.5 * depth + 1.0)) / unit_count(form.over) / NODES_PER_STEP
    return min(now, at_best) if at_best > 2.0 * form.budget[0] else 0.0


@outlined
def tour(form: Form, walk: Walk, x: Array, first: int, stop: int, block: int, delta: float) -> int:
    """Make each vector from ``first`` to ``stop`` the shortest of its block. Returns the number of insertions."""
    insertions = 0
    for place in range(first, stop - 1):
        end, bound = min(place + block, stop), delta * form.d[place]
        load(walk, form, place, end, place, bound)
        start = end - 1
        if walk_to_shortest(walk, form, bound, place, x) != FINISHED:
            insert(form, x, place, end)
            insertions, start = insertions + 1, place
        lll(form, delta, start, min(end + 1, stop), first)
    return insertions


@outlined
def _search_steps(form: Form, first: int, outside: int, least_bound: float) -> float:
    bound = max(shortest_row(form, outside, first), least_bound)
    return expected_nodes(form.d[first:], form.over, bound, math.inf)[0] / NODES_PER_STEP


@inner
def worth_a_tour(form: Form, least_bound: float) -> bool:
    """Tell whether ``strengthen`` would do anything before a search of the whole form."""
    return _search_steps(form, natural(0), natural(0), least_bound) > _WORTH_A_TOUR * _first_tour_steps(form)


@inner
def _first_tour_steps(form: Form) -> float:
    """Estimate the first tour, before any has been measured."""
    return 0.15 * levels_per_vector(form.over) * len(form.d) ** 3


@outlined
def strengthen(form: Form, walk: Walk, x: Array, first: int, outside: int, least_bound: float) -> None:
    """Run tours with ever larger blocks, while the search that follows would cost several times more than they do.

    That search is for the shortest projection away from the rows before ``first``, among the vectors with a nonzero
    coefficient from ``outside`` on. So no row crosses either place. It goes at least as far as ``least_bound``.
    """
    size, levels, idle = len(form.d), _FIRST_LEVELS, 0
    steps, ahead = _first_tour_steps(form), _search_steps(form, first, outside, least_bound)
    lowest = ahead
    while spend(form, size) and idle < _IDLE_TOURS and ahead > _WORTH_A_TOUR * steps:
        before, block = form.spent[0], levels // levels_per_vector(form.over)
        tour(form, walk, x, first, outside, block, DELTA)
        tour(form, walk, x, outside, size, block, DELTA)
        steps, levels = float(form.spent[0] - before), levels + _MORE_LEVELS
        ahead = _search_steps(form, first, outside, least_bound)
        idle = 0 if ahead < lowest - steps else idle + 1
        lowest = min(lowest, ahead)
