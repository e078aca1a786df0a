"""BKZ reduction of a form, and the choice of its strength from the predicted size of an enumeration."""

from __future__ import annotations

import math

from ._enumerate import FINISHED, Walk, levels_per_vector, load, walk_to_shortest
from ._form import Form, shortest_row, spend
from ._jit import Array, inner, natural, outlined
from ._lll import insert, lll
from ._points import unit_count
from ._status import UNLIMITED

#: Lovász's constant between insertions, and the gain in norm that makes an insertion worth its cost.
DELTA = 0.99
#: The next tour is run while the enumeration is expected to cost this many times as much. Fitted on ``speed dense``.
_WORTH_A_TOUR = 4.0
#: Blocks start at this many levels of a walk, and grow by this many per tour.
_FIRST_LEVELS, _MORE_LEVELS = 8, 4
#: The slope of log d per level that a very strong reduction reaches: no basis does much better.
_BEST_SLOPE = 0.04


@inner
def _level_logs(form: Form, first: int, stop: int, logs: Array) -> int:
    """Write the logarithm of each level's spacing, from the top level down, and return their number."""
    count = 0
    for i in range(stop - 1, first - 1, -1):
        spacing = 0.5 * math.log(form.d[i])
        if form.over.imag:
            logs[count] = spacing + math.log(form.over.imag)
            count += 1
        logs[count] = spacing
        count += 1
    return count


@outlined
def expected_nodes(form: Form, first: int, bound: float, logs: Array, enough: float) -> tuple[float, int]:
    """Predict a walk's nodes by the Gaussian heuristic, and the highest level that has ``enough`` of them."""
    stop = len(form.d)
    while stop > first + 1 and form.d[stop - 1] > bound:
        stop -= 1
    count = _level_logs(form, first, stop, logs)
    # The unit ball has the volume V(n), and V(n)/V(n − 1) times V(n − 1)/V(n − 2) is 2π/n.
    points, ratio = 1.0 / unit_count(form.over), math.pi
    nodes, busy = 0.0, 0
    for depth in range(1, count + 1):
        ratio = 2.0 * math.pi / (depth * ratio)
        points *= ratio * math.sqrt(bound) * math.exp(-logs[depth - 1])
        nodes += points
        if not busy and points >= enough:
            busy = count - depth
    return nodes, busy


@outlined
def hopeless(form: Form, bound: float, logs: Array) -> float:
    """Return the nodes that a walk would need after any reduction, if that is far past the budget, and else 0."""
    now = expected_nodes(form, natural(0), bound, logs, math.inf)[0]
    if form.budget[0] >= UNLIMITED or not now > 2.0 * form.budget[0]:
        return 0.0
    count = _level_logs(form, 0, len(form.d), logs)
    mean = logs[:count].sum() / count
    # The bound soon shrinks to about the radius of the ball that holds one lattice point.
    log_radius = min(0.5 * math.log(math.pi * bound), mean + math.lgamma(0.5 * count + 1.0) / count)
    at_best = log_volume = 0.0
    for depth in range(1, count + 1):
        log_volume += log_radius - mean - 0.5 * _BEST_SLOPE * (depth - 0.5 * (count + 1))
        at_best += math.exp(log_volume - math.lgamma(0.5 * depth + 1.0)) / unit_count(form.over)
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
def worth_a_tour(form: Form, first: int, outside: int, logs: Array, last_tour: float) -> bool:
    """Tell whether to reduce further before a search among the vectors from ``first`` on."""
    bound = shortest_row(form, outside, first)
    return bool(expected_nodes(form, first, bound, logs, math.inf)[0] > _WORTH_A_TOUR * last_tour)


@inner
def first_tour_steps(form: Form) -> float:
    return 0.5 * levels_per_vector(form.over) * len(form.d) ** 3


@outlined
def strengthen(form: Form, walk: Walk, x: Array, logs: Array, first: int, outside: int) -> None:
    """Run tours with ever larger blocks, while the search that follows would cost several times more than they do.

    That search is for the shortest projection away from the rows before ``first``, among the vectors with a nonzero
    coefficient from ``outside`` on. So no row crosses either place.
    """
    size, levels = len(form.d), _FIRST_LEVELS
    steps = first_tour_steps(form)
    while spend(form, size) and levels < 4 * size and worth_a_tour(form, first, outside, logs, steps):
        before, block = form.spent[0], levels // levels_per_vector(form.over)
        tour(form, walk, x, first, outside, block, DELTA)
        tour(form, walk, x, outside, size, block, DELTA)
        steps, levels = float(form.spent[0] - before), levels + _MORE_LEVELS
