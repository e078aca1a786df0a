"""Schnorr and Euchner's enumeration, as a walk that stops at each short vector and can go on from there.

A coefficient x + yθ takes two levels of the walk, y above x. Only one vector of each class of unit multiples is met.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ._form import Form, spend
from ._jit import Array, inner, natural, outlined
from ._lanes import blocks, entry, lanes_of, set_entry, zero_lanes
from ._points import sector_ring

#: The columns of ``Walk.levels``: a level's weight, value, centre and next step, and the norm of the levels above it.
_WEIGHT, _VALUE, _CENTRE, _STEP, _ABOVE = range(5)
#: The entries of ``Walk.state``.
_COUNT, _TOP, _LEVEL, _MET, _GATE, _PARTS, _PART = range(7)

#: What ``advance`` returns in the place of a norm.
FINISHED, PAUSED = math.inf, -1.0
#: A walk pauses after this many nodes, about a millisecond, so that its caller can poll the budget.
NODES_BETWEEN_PAUSES = 2**17


class Walk(NamedTuple):
    #: Row i holds, for each lower level, how far one unit of level i moves its centre.
    slopes: Array
    #: Row i holds, for each lower level, its centre as far as the levels above i have set it.
    centres: Array
    levels: Array
    state: Array


@outlined
def new_walk(size: int) -> Walk:
    """Make room for a form of ``size`` vectors."""
    slopes, centres = zero_lanes(2 * size, blocks(2 * size), 0.0), zero_lanes(2 * size, blocks(2 * size), 0.0)
    return Walk(slopes, centres, np.zeros((2 * size, 8)), np.zeros(7, np.int64))


@inner
def levels_per_vector(over: complex) -> int:
    return 2 if over.imag else 1


@inner
def set_weight(walk: Walk, i: int, d: float, over: complex) -> None:
    """Give the walk a basis vector's Gram-Schmidt length."""
    if over.imag:
        walk.levels[2 * i, _WEIGHT], walk.levels[2 * i + 1, _WEIGHT] = d, d * over.imag * over.imag
        set_entry(walk.slopes, 2 * i + 1, 2 * i, over.real)
    else:
        walk.levels[i, _WEIGHT] = d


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
    count, top = levels_per_vector(over) * vectors, levels_per_vector(over) * outside
    for level in range(top, count):
        walk.levels[level, _VALUE] = walk.levels[level, _CENTRE] = 0.0
        walk.levels[level, _STEP] = walk.levels[level, _ABOVE] = 0.0
        for block in range(blocks(level)):
            walk.centres[level, block] = lanes_of(0.0)
    walk.state[_COUNT], walk.state[_TOP], walk.state[_LEVEL] = count, top, top
    walk.state[_MET], walk.state[_GATE] = 1, -1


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
def _passes_gate(walk: Walk, top: int) -> bool:
    divisor = mixed = 0
    for level in range(walk.state[_GATE], top + 1):
        value = int(walk.levels[level, _VALUE])
        # Any hash that spreads the values evenly would do. This one is Park and Miller's generator.
        mixed = (mixed + value) * 48271 % 2147483647
        value = 0 if walk.state[_PARTS] else abs(value)
        while value:
            divisor, value = value, divisor % value
    return bool(mixed % walk.state[_PARTS] == walk.state[_PART] if walk.state[_PARTS] else divisor == 1)


@outlined
def advance(walk: Walk, bound: float, over: complex, spent: Array) -> float:
    """Go on to the next vector of norm below ``bound``, and return its norm, ``FINISHED`` or ``PAUSED``.

    Invariant: each level tries its values by rising distance from the centre, so the first to fail ends it.
    """
    slopes, centres, levels, state = walk
    count, top, gate = state[_COUNT], state[_TOP], state[_GATE]
    level, one_sector = natural(state[_LEVEL]), sector_ring(over)
    value, step = levels[level, _VALUE], levels[level, _STEP]
    centre, above = levels[level, _CENTRE], levels[level, _ABOVE]
    if state[_MET]:
        value, step = next_value(value, step)
    outcome, nodes = PAUSED, 0
    while nodes < NODES_BETWEEN_PAUSES:
        norm = above + levels[level, _WEIGHT] * (value - centre) * (value - centre)
        if not norm < bound:
            if level + 1 == count:
                outcome = FINISHED
                break
            level = natural(level + 1)
            top = max(top, level)
            centre, above = levels[level, _CENTRE], levels[level, _ABOVE]
            value, step = next_value(levels[level, _VALUE], levels[level, _STEP])
            continue
        nodes += 1
        levels[level, _VALUE] = value
        if level == gate and not _passes_gate(walk, top):
            # A leading value above 1 divides the whole vector, and so do all that follow it.
            value, step = (math.inf, 0.0) if level == top and not state[_PARTS] else next_value(value, step)
            continue
        if level == 0:
            outcome = norm
            break
        below = natural(level - 1)
        levels[level, _STEP], levels[level, _CENTRE], levels[level, _ABOVE] = step, centre, above
        centre, above = entry(centres, level, below) - value * entry(slopes, level, below), norm
        for block in range(blocks(below)):
            centres[below, block] = centres[level, block] - value * slopes[level, block]
        value = np.rint(centre)
        step = math.copysign(1.0, centre - value)
        if level == top and one_sector and level & 1:
            value, step = 1.0, 0.0
        level = below
    levels[level, _VALUE], levels[level, _STEP] = value, step
    levels[level, _CENTRE], levels[level, _ABOVE] = centre, above
    state[_TOP], state[_LEVEL], state[_MET] = top, level, outcome != PAUSED
    spent[0] += nodes
    return outcome


@inner
def next_value(value: float, step: float) -> tuple[float, float]:
    """Zigzag about the centre. A step of 0 marks a leading value, which only rises."""
    return (value + step, -step - math.copysign(1.0, step)) if step else (value + 1.0, 0.0)


@inner
def coefficient(walk: Walk, i: int, over: complex) -> complex:
    """Return coefficient i of the vector at which the walk stands."""
    level = levels_per_vector(over) * i
    if level >= walk.state[_COUNT]:
        return 0j
    return complex(walk.levels[level, _VALUE] + (walk.levels[level + 1, _VALUE] * over if over.imag else 0j))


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
