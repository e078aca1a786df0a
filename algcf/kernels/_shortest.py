"""The shortest vector of each form, and the list of its short vectors."""

from __future__ import annotations

import math

import numpy as np

from ._bkz import hopeless, strengthen, worth_a_tour
from ._enumerate import FINISHED, PAUSED, Walk, advance, coefficient, expected_nodes, keep_part, load, new_walk
from ._error_model import TIE_WINDOW
from ._form import Form, combine, has_volume, log_volume, new_journal, open_journal, replay, shortest_row, spend
from ._jit import Array, kernel, natural, outlined
from ._points import comes_first, store
from ._status import EXHAUSTED, LARGE, PENDING, SOLVED, UNSAFE

#: A shared walk is cut at a level with this many nodes per thread, which evens out the sizes of their subtrees.
_SUBTREES_PER_PART = 2000.0


@outlined
def _two_least(walk: Walk, form: Form, shared: Array, x: Array) -> tuple[float, float]:
    """Finish a walk, and return the two least norms in the window of ties. The best coefficients go to ``x``.

    ``shared`` holds a bound that other threads may lower. Should two write at once, either value is a true bound.
    """
    least = second = math.inf
    while spend(form, 1):
        norm = advance(walk, shared[0], form.over, form.spent)
        if norm == FINISHED:
            break
        if PAUSED < norm < least:
            least, second = norm, least
            shared[0] = min(shared[0], norm * (1.0 + TIE_WINDOW))
            for i in range(len(x)):
                x[i] = coefficient(walk, i, form.over)
        elif PAUSED < norm < second:
            second = norm
    return least, second


@outlined
def _next_vector(walk: Walk, form: Form, bound: float, x: Array, a: Array) -> float:
    """Go on to the next vector below ``bound``, write it to ``a``, and return its norm or ``FINISHED``."""
    norm = PAUSED
    while norm == PAUSED:
        norm = advance(walk, bound, form.over, form.spent) if spend(form, len(x)) else FINISHED
    for i in range(len(x)):
        x[i] = coefficient(walk, i, form.over)
    combine(x, form.basis, a)
    return norm


@kernel
def shortest_vectors(
    mu: Array,
    d: Array,
    basis: Array,
    part: Array,
    coords: Array,
    costs: Array,
    over: complex,
    theta: complex,
    parts: int,
    shared: Array,
    most_nodes: float,
    status: Array,
    estimates: Array,
    budget: Array,
) -> None:
    """Find each pending form's shortest vector; among tied ones, the first in ``tie_order``.

    With ``parts`` = 1, each form is first reduced in place as far as pays. It is left as large if it would still
    take ``most_nodes``. Otherwise all rows are one such form, and each searches its ``part`` below ``shared[0]``.

    Invariant: reduction changes the basis and never the lattice, so only the enumeration decides the answer.
    """
    forms, size, users = basis.shape
    walk, journal, spent = new_walk(size), new_journal(size, users), np.zeros(1, np.int64)
    x, a = np.empty(size, np.complex128), np.empty(users, np.complex128)
    rival, zero = np.empty((users, coords.shape[2]), np.int64), natural(0)
    bounds = shared if parts > 1 else np.empty(1)
    for row in range(forms):
        if status[row] != PENDING:
            continue
        form = Form(mu[row], d[row], basis[row], over, spent, budget)
        status[row], spent[0] = EXHAUSTED, 0
        if parts == 1 and worth_a_tour(form, 0.0):
            estimates[row] = hopeless(form, shortest_row(form, zero, zero))
            if estimates[row]:
                return
            volume = log_volume(form)
            strengthen(open_journal(form, journal), walk, x, zero, zero, 0.0)
            replay(form, journal)
            if spend(form, 0) and not has_volume(form, volume):
                status[row] = UNSAFE
                continue
        bound = shortest_row(form, zero, zero) * (1.0 + TIE_WINDOW)
        nodes, cut, _ = expected_nodes(form.d, form.over, bound, _SUBTREES_PER_PART * parts)
        if parts == 1 and nodes > most_nodes and spend(form, 0):
            status[row] = LARGE
            continue
        bounds[0] = min(bound, bounds[0]) if parts > 1 else bound
        load(walk, form, zero, size, zero, bound)
        if parts > 1:
            keep_part(walk, cut, part[row], parts)
        least, second = _two_least(walk, form, bounds, x)
        combine(x, form.basis, a)
        safe = least == math.inf or store(a, theta, coords[row])
        window = least * (1.0 + TIE_WINDOW)
        if second < window:
            load(walk, form, zero, size, zero, window)
            if parts > 1:
                keep_part(walk, cut, part[row], parts)
            norm = _next_vector(walk, form, window, x, a)
            while norm != FINISHED:
                safe &= store(a, theta, rival)
                if comes_first(rival, coords[row], theta):
                    store(a, theta, coords[row])
                    least = norm
                norm = _next_vector(walk, form, window, x, a)
        if not spend(form, 0):
            return
        costs[row] = least
        status[row] = SOLVED if safe and (parts > 1 or least < math.inf) else UNSAFE


@kernel
def vectors_within(
    mu: Array,
    d: Array,
    basis: Array,
    coords: Array,
    norms: Array,
    counts: Array,
    over: complex,
    theta: complex,
    bound: float,
    status: Array,
    estimates: Array,
    budget: Array,
) -> None:
    """List each form's vectors below ``bound``, up to units. A count above the room in ``norms`` means too many."""
    forms, size, users = basis.shape
    walk, spent, zero = new_walk(size), np.zeros(1, np.int64), natural(0)
    x, a = np.empty(size, np.complex128), np.empty(users, np.complex128)
    for row in range(forms):
        form = Form(mu[row], d[row], basis[row], over, spent, budget)
        load(walk, form, zero, size, zero, bound)
        count, safe, spent[0] = 0, True, 0
        while count <= norms.shape[1]:
            norm = _next_vector(walk, form, bound, x, a)
            if norm == FINISHED:
                break
            if count < norms.shape[1]:
                norms[row, count] = norm
                safe &= store(a, theta, coords[row, count])
            count += 1
        counts[row] = count
        status[row] = EXHAUSTED if not spend(form, 0) else SOLVED if safe else UNSAFE
