"""Schnorr and Euchner's enumeration, as a walk that stops at each short vector and can go on from there.

A coefficient x + yθ takes two levels of the walk, y above x. Only one vector of each class of unit multiples is met.

A plain depth-first walk spends most of its time on branches that the processor cannot predict. This one keeps a list of
*cursors* at each level. A cursor stands for one choice of the levels above, and zigzags through its own level's values.
One pass moves a whole batch of cursors, with no branch inside, and a list is emptied as soon as it holds a batch.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ._form import Form, spend
from ._jit import Array, inner, natural, outlined
from ._lanes import blocks, empty_lanes, entry, lanes_of, set_entry, zero_lanes
from ._points import sector_ring, unit_count

#: The fields of a cursor: its value, next step and centre, the norm of the levels above, and its row of ``Walk.rows``.
_VALUE, _STEP, _CENTRE, _ABOVE, _ROW, _PARENT_VALUE = range(6)
_FIELDS = 8
#: The entries of ``Walk.state``. List j + 1 holds the cursors of level j, and list 0 holds finished vectors.
_LEVELS, _LOWEST_LEAD, _FRONT, _LIST, _LEAD_X, _LEAD_Y, _GATE, _PARTS, _PART = range(9)
#: A batch is long enough to hide the branches between passes, and short enough for two lists to stay in the cache.
_BATCH = 48
#: With many levels, batches are cut down so that all rows together have at most about this many entries.
_MOST_ENTRIES = 2**22

#: What ``advance`` returns in the place of a norm.
FINISHED, PAUSED = math.inf, -1.0
#: A walk pauses after this many nodes, about a millisecond, so that its caller can poll the budget.
NODES_BETWEEN_PAUSES = 2**18
#: One step of work is this many nodes, and starting a pass costs about as much as ``_PASS_NODES``.
NODES_PER_STEP, _PASS_NODES = 2, 4


class Walk(NamedTuple):
    #: Each level's squared spacing, at the number of its list.
    weights: Array
    #: Row i holds, for each lower level, how far one unit of level i moves its centre.
    slopes: Array
    #: Each list has room for two batches of cursors.
    cursors: Array
    counts: Array
    #: A row for each place in a list. It holds the values of the levels above, and the centres of the others so far.
    rows: Array
    state: Array


@outlined
def new_walk(size: int) -> Walk:
    """Make room for a form of ``size`` vectors."""
    levels = 2 * size
    room = 2 * max(min(_BATCH, _MOST_ENTRIES // (2 * levels * levels)), 1)
    slopes, rows = zero_lanes(levels, blocks(levels), 0.0), empty_lanes((levels + 1) * room, blocks(levels), 0.0)
    cursors, counts = np.empty((levels + 1, room * _FIELDS)), np.zeros(levels + 1, np.int64)
    return Walk(np.zeros(levels + 1), slopes, cursors, counts, rows, np.zeros(9, np.int64))


@inner
def levels_per_vector(over: complex) -> int:
    return 2 if over.imag else 1


@inner
def set_weight(walk: Walk, i: int, d: float, over: complex) -> None:
    """Give the walk a basis vector's Gram-Schmidt length."""
    if over.imag:
        walk.weights[2 * i + 1], walk.weights[2 * i + 2] = d, d * over.imag * over.imag
        set_entry(walk.slopes, 2 * i + 1, 2 * i, over.real)
    else:
        walk.weights[i + 1] = d


@inner
def set_slope(walk: Walk, i: int, j: int, mu: complex, over: complex) -> None:
    """Give the walk one Gram-Schmidt coefficient."""
    if over.imag:
        turned, per_row = mu * over, 1.0 / over.imag
        set_entry(walk.slopes, 2 * i, 2 * j, mu.real)
        set_entry(walk.slopes, 2 * i, 2 * j + 1, mu.imag * per_row)
        set_entry(walk.slopes, 2 * i + 1, 2 * j, turned.real)
        set_entry(walk.slopes, 2 * i + 1, 2 * j + 1, turned.imag * per_row)
    else:
        set_entry(walk.slopes, i, j, mu.real)


@inner
def begin_walk(walk: Walk, vectors: int, outside: int, over: complex) -> None:
    """Start on the vectors that have a nonzero coefficient from ``outside`` on."""
    levels, state = levels_per_vector(over) * vectors, walk.state
    for index in range(levels + 1):
        walk.counts[index] = 0
    state[_LEVELS], state[_LOWEST_LEAD], state[_GATE] = levels, levels_per_vector(over) * outside, -1
    state[_FRONT] = state[_LIST] = levels - 1
    state[_LEAD_X] = state[_LEAD_Y] = 0


@outlined
def load(walk: Walk, form: Form, first: int, stop: int, outside: int, bound: float) -> None:
    """Start on the vectors ``first`` to ``stop`` of a form, projected away from those before them."""
    # A last vector whose own length is past the bound takes no part.
    while stop > outside + 1 and form.d[stop - 1] > bound:
        stop -= 1
    for i in range(stop - first):
        set_weight(walk, i, form.d[first + i], form.over)
        for j in range(i):
            set_slope(walk, i, j, form.mu[first + i, first + j], form.over)
    begin_walk(walk, stop - first, outside - first, form.over)


@inner
def keep_primitive(walk: Walk, level: int) -> None:
    """Meet only the vectors whose values from ``level`` up have no common divisor."""
    walk.state[_GATE], walk.state[_PARTS] = level, 0


@inner
def keep_part(walk: Walk, level: int, part: int, parts: int) -> None:
    """Meet only one share of the vectors, which is chosen by their values from ``level`` up."""
    walk.state[_GATE], walk.state[_PARTS], walk.state[_PART] = level, parts, part


@inner
def _passes_gate(walk: Walk, row: int) -> bool:
    divisor = mixed = 0
    for level in range(walk.state[_GATE], walk.state[_LEVELS]):
        value = int(entry(walk.rows, row, level))
        # Any hash that spreads the values evenly would do. This one is Park and Miller's generator.
        mixed = (mixed + value) * 48271 % 2147483647
        value = 0 if walk.state[_PARTS] else abs(value)
        while value:
            divisor, value = value, divisor % value
    return bool(mixed % walk.state[_PARTS] == walk.state[_PART] if walk.state[_PARTS] else divisor == 1)


@inner
def _room(walk: Walk) -> int:
    return int(walk.cursors.shape[1] // _FIELDS)


@inner
def _choose(walk: Walk, source: int, level: int, value: float, row: int, width: int) -> None:
    """Write into ``row`` what the row ``source`` becomes once a level has taken a value."""
    rows, slopes = walk.rows, walk.slopes
    source, level, row = natural(source), natural(level), natural(row)
    for block in range(width):
        rows[row, block] = rows[source, block] - value * slopes[level, block]
    set_entry(rows, row, level, value)


@inner
def _add_leads(walk: Walk, level: int, bound: float, over: complex) -> bool:
    """Fill the list below a level with the vectors whose last nonzero value is there. Returns False when done.

    Such a value is positive. Where θ is a unit, the last coefficient x + yθ has x > 0 and y ≥ 0, and y is set here too.
    """
    state, cursors, width = walk.state, walk.cursors[level], blocks(walk.state[_LEVELS])
    paired = sector_ring(over)
    if level < state[_LOWEST_LEAD] or (paired and level & 1):
        return False
    while 2 * walk.counts[level] < _room(walk):
        state[_LEAD_X] += 1
        x, y = float(state[_LEAD_X]), float(state[_LEAD_Y])
        norm = walk.weights[level + 2] * y * y if paired else 0.0
        norm += walk.weights[level + 1] * (x + y * over.real) * (x + y * over.real)
        if not norm < bound:
            if x == 1.0 or not paired:
                return False
            state[_LEAD_X], state[_LEAD_Y] = 0, state[_LEAD_Y] + 1
            continue
        row = level * _room(walk) + walk.counts[level]
        for block in range(width):
            walk.rows[row, block] = lanes_of(0.0)
        if paired:
            _choose(walk, row, level + 1, y, row, width)
        _choose(walk, row, level, x, row, width)
        if level <= state[_GATE] and not _passes_gate(walk, row):
            # The gate for primitive vectors turns away every last value above 1.
            if state[_PARTS]:
                continue
            return False
        centre, at = entry(walk.rows, row, max(level - 1, 0)), _FIELDS * walk.counts[level]
        cursors[at + _VALUE], cursors[at + _STEP] = np.rint(centre), math.copysign(1.0, centre - np.rint(centre))
        cursors[at + _CENTRE], cursors[at + _ABOVE], cursors[at + _ROW] = centre, norm, row
        walk.counts[level] += 1
    return True


@inner
def _move_batch(walk: Walk, level: int, bound: float) -> int:
    """Give the last batch of a level's cursors one child and one step each, and return its length.

    Each result is written whether or not it is within the bound, and the place to write moves on only if it is.
    Invariant: a cursor tries its values by rising distance from the centre, so the first to fail ends it.
    """
    mine, theirs, rows = walk.cursors[level + 1], walk.cursors[level], walk.rows
    weight, next_weight, below = walk.weights[level + 1], walk.weights[level], natural(max(level - 1, 0))
    slope, stop = entry(walk.slopes, level, below), walk.counts[level + 1]
    start, first_child = max(stop - _room(walk) // 2, 0), walk.counts[level]
    kept, born = _FIELDS * start, _FIELDS * first_child
    for index in range(start, stop):
        at, kept, born = natural(_FIELDS * index), natural(kept), natural(born)
        value, step, centre = mine[at + _VALUE], mine[at + _STEP], mine[at + _CENTRE]
        above, row = mine[at + _ABOVE], mine[at + _ROW]
        norm = above + weight * (value - centre) * (value - centre)
        next_centre = entry(rows, int(row), below) - value * slope
        next_value = np.rint(next_centre)
        theirs[born + _VALUE], theirs[born + _STEP] = next_value, math.copysign(1.0, next_centre - next_value)
        theirs[born + _CENTRE], theirs[born + _ABOVE] = next_centre, norm
        theirs[born + _ROW], theirs[born + _PARENT_VALUE] = row, value
        born += _FIELDS * (norm + next_weight * (next_value - next_centre) * (next_value - next_centre) < bound)
        value += step
        mine[kept + _VALUE], mine[kept + _STEP] = value, -step - math.copysign(1.0, step)
        mine[kept + _CENTRE], mine[kept + _ABOVE], mine[kept + _ROW] = centre, above, row
        kept += _FIELDS * (above + weight * (value - centre) * (value - centre) < bound)
    walk.counts[level + 1], walk.counts[level] = kept // _FIELDS, born // _FIELDS

    width, first_row = blocks(walk.state[_LEVELS]), level * _room(walk)
    for child in range(first_child, born // _FIELDS):
        at = natural(_FIELDS * child)
        _choose(walk, int(theirs[at + _ROW]), level, theirs[at + _PARENT_VALUE], first_row + child, width)
        theirs[at + _ROW] = first_row + child
    if level == walk.state[_GATE]:
        _apply_gate(walk, level, first_child)
    return int(stop - start)


@inner
def _apply_gate(walk: Walk, index: int, first: int) -> None:
    """Drop the cursors of a list, from ``first`` on, that do not pass the gate. A cursor's row moves with it."""
    cursors, first_row, kept = walk.cursors[index], index * _room(walk), first
    for place in range(first, walk.counts[index]):
        if _passes_gate(walk, first_row + place):
            for field in range(_ROW):
                cursors[_FIELDS * kept + field] = cursors[_FIELDS * place + field]
            for block in range(walk.rows.shape[1]):
                walk.rows[first_row + kept, block] = walk.rows[first_row + place, block]
            kept += 1
    walk.counts[index] = kept


@outlined
def advance(walk: Walk, bound: float, over: complex, spent: Array) -> float:
    """Go on to the next vector of norm below ``bound``, and return its norm, ``FINISHED`` or ``PAUSED``.

    Invariant: the lists above the front are finished, and those from the front down to ``index`` are being emptied.
    """
    counts, state = walk.counts, walk.state
    index, batch, nodes = natural(state[_LIST]), _room(walk) // 2, 0
    outcome = PAUSED
    while nodes < NODES_BETWEEN_PAUSES:
        if counts[0]:
            counts[0] -= 1
            norm = walk.cursors[0, _FIELDS * counts[0] + _ABOVE]
            if norm < bound:
                outcome = norm
                break
        elif index > 1 and counts[index - 1] >= batch:
            index -= 1
        elif counts[index]:
            nodes += _PASS_NODES + _move_batch(walk, natural(index - 1), bound)
        elif index < state[_FRONT]:
            index += 1
        else:
            # The front is empty. It takes more leading values, or else moves down to a list that may hold cursors.
            if state[_LEAD_X] < 0:
                if index == 0:
                    outcome = FINISHED
                    break
                state[_FRONT] = index = natural(index - 1)
                state[_LEAD_X] = state[_LEAD_Y] = 0
            nodes += _PASS_NODES
            if not _add_leads(walk, index, bound, over):
                state[_LEAD_X] = -1
    state[_LIST] = index
    spent[0] += nodes // NODES_PER_STEP
    return outcome


@inner
def coefficient(walk: Walk, i: int, over: complex) -> complex:
    """Return coefficient i of the vector at which the walk stands. That has just been taken off list 0."""
    level, row = levels_per_vector(over) * i, walk.counts[0]
    if level >= walk.state[_LEVELS]:
        return 0j
    return complex(entry(walk.rows, row, level) + (entry(walk.rows, row, level + 1) * over if over.imag else 0j))


@outlined
def walk_to_shortest(walk: Walk, form: Form, bound: float, first: int, x: Array) -> float:
    """Finish a walk, and return the least norm below ``bound``, or ``FINISHED``. Its coefficients go to ``x``."""
    least = FINISHED
    while spend(form, 1):
        norm = advance(walk, min(bound, least), form.over, form.spent)
        if norm == FINISHED:
            break
        if norm != PAUSED:
            least = norm
            for i in range(len(x)):
                x[i] = coefficient(walk, i - first, form.over) if i >= first else 0j
    return least


@outlined
def expected_nodes(d: Array, over: complex, bound: float, enough: float) -> tuple[float, int, float]:
    """Predict by the Gaussian heuristic a walk's nodes, the highest level with ``enough`` of them, and its vectors."""
    size, step = len(d), levels_per_vector(over)
    while size > 1 and d[size - 1] > bound:
        size -= 1
    # The unit ball has the volume V(n), and V(n)/V(n − 1) times V(n − 1)/V(n − 2) is 2π/n.
    points, ratio = 1.0 / unit_count(over), math.pi
    nodes, busy = 0.0, 0
    for level in range(step * size - 1, -1, -1):
        ratio = 2.0 * math.pi / ((step * size - level) * ratio)
        points *= ratio * math.sqrt(bound / d[level // step]) / (over.imag if level % step else 1.0)
        nodes += points
        if not busy and points >= enough:
            busy = level
    return nodes, busy, points
