"""Reduced bases and successive minima of forms: LLL, BKZ, Korkine-Zolotarev and Minkowski."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ._bkz import DELTA, hopeless, strengthen, tour
from ._enumerate import Walk, keep_primitive, load, new_walk, walk_to_shortest
from ._error_model import TIE_WINDOW
from ._form import (
    Form,
    Journal,
    combine,
    has_volume,
    log_volume,
    new_journal,
    open_journal,
    replay,
    row_norm,
    shortest_row,
    spend,
)
from ._jit import Array, kernel, natural, outlined
from ._lll import insert, lll
from ._points import LARGEST_DRIFT, abs2, canonical_unit, nearest, store_multiple
from ._pooled_minima import Pool, new_pool, pooled_minima
from ._status import BKZ_BASIS, EXHAUSTED, KZ_BASIS, MINIMA, MINKOWSKI_BASIS, PENDING, SOLVED, UNSAFE

#: A basis of more vectors than this is orthogonalised anew after each insertion. Fewer gather too little error.
_FEW_VECTORS = 16
#: A vector replaces a row only if it is shorter by this factor, so that rounding errors cannot cause endless changes.
_SHORTER = 1.0 - TIE_WINDOW


@outlined
def _next_shortest(form: Form, walk: Walk, x: Array, kind: int, place: int) -> float:
    """Find the vector that follows the first ``place``, write its coefficients to ``x``, and return its norm.

    Korkine and Zolotarev take the shortest vector of the projection, Minkowski the shortest that extends the rows
    to a basis, and the successive minima the shortest outside their span.
    """
    size, first = len(form.d), place if kind == KZ_BASIS else 0
    strengthen(form, walk, x, first, place, 0.0)
    chosen, least = place, math.inf
    for row in range(place, size):
        norm = row_norm(form.mu, form.d, row, first)
        if norm < _SHORTER * least:
            chosen, least = row, norm
    for i in range(size):
        x[i] = 1.0 if i == chosen else 0.0
    load(walk, form, first, size, place, least)
    if kind == MINKOWSKI_BASIS:
        keep_primitive(walk, place)
    return min(least, walk_to_shortest(walk, form, _SHORTER * least, first, x))


@outlined
def _make_room(form: Form, x: Array, place: int) -> None:
    """Let the rows up to ``place`` span the vector ``x``, and reduce the rows on each side of that wall."""
    if insert(form, x, place, len(x)):
        lll(form, DELTA, place + 1, len(x), place + 1)


@outlined
def _coefficients(form: Form, target: Array, x: Array, system: Array) -> bool:
    """Solve ``x·basis = target`` in the form's ring, by Gauss-Jordan. Returns False if rounding spoiled it."""
    size, users = form.basis.shape
    for user in range(users):
        for i in range(size + 1):
            value = form.basis[i, user] if i < size else target[user]
            if size == users:
                system[user, i] = value
            else:
                system[2 * user, i], system[2 * user + 1, i] = value.real, value.imag
    for column in range(size):
        pivot = column
        for row in range(column, size):
            if abs2(system[row, column]) > abs2(system[pivot, column]):
                pivot = row
        inverse = system[pivot, column].conjugate() * (1.0 / abs2(system[pivot, column]))
        for i in range(column, size + 1):
            system[pivot, i], system[column, i] = system[column, i], system[pivot, i] * inverse
        for row in range(size):
            share = system[row, column]
            for i in range(column, size + 1 if share and row != column else 0):
                system[row, i] -= share * system[column, i]
    for i in range(size):
        x[i] = nearest(system[i, size], form.over)
    miss = 0.0
    for user in range(users):
        left = target[user]
        for i in range(size):
            left -= x[i] * form.basis[i, user]
        miss += abs2(left)
    return miss < LARGEST_DRIFT


class _Tools(NamedTuple):
    walk: Walk
    journal: Journal
    pool: Pool
    #: Room for coefficients, for the vector that they give, and for a linear system.
    x: Array
    a: Array
    system: Array


@outlined
def _until_unchanged(form: Form, tools: _Tools, block: int, delta: float) -> None:
    """Repeat LLL, and BKZ's tours if there is a block size, until the rebuilt form meets the conditions."""
    size, zero, changing = len(form.d), natural(0), open_journal(form, tools.journal)
    changed = True
    while changed and spend(form, size):
        changed = lll(changing, delta, zero, size, zero) > 0
        changed |= block > 0 and tour(changing, tools.walk, tools.x, zero, size, block, delta) > 0
        replay(form, tools.journal)


@outlined
def _one_by_one(form: Form, tools: _Tools, kind: int, theta: complex, coords: Array, norms: Array) -> bool:
    """Choose each vector after those before it. Returns False if rounding has spoiled one, or the budget ends.

    Invariant: the rows before ``place`` span what has been chosen. Where the minima over a larger ring are found
    by a form over Z, they span θ times each choice too, so that the next is independent over that ring.
    """
    walk, journal, pool, x, a, system = tools
    size, stride = len(form.d), len(form.d) // len(norms)
    known = pooled_minima(pool, form, walk, journal, x) if kind == MINIMA and stride == 1 else 0
    for index in range(len(norms)):
        place, journalled = index * stride, size > _FEW_VECTORS
        if index < known:
            norms[index] = pool.norms[index]
            for user in range(len(a)):
                a[user] = pool.minima[index, user]
        else:
            changing = open_journal(form, journal) if journalled else form
            norms[index] = _next_shortest(changing, walk, x, kind, place)
            if journalled:
                replay(form, journal)
            combine(x, form.basis, a)
        unit = canonical_unit(a, theta) if kind == MINIMA else 1.0 + 0j
        if not (spend(form, size) and store_multiple(a, unit, theta, coords[index])):
            return False
        for turn in range(stride if known < size else 0):
            for user in range(len(a) if turn else 0):
                a[user] *= theta
            if (turn or index < known) and not _coefficients(form, a, x, system):
                return False
            _make_room(form, x, place + turn)
    return True


@kernel
def reduce_forms(
    mu: Array,
    d: Array,
    basis: Array,
    coords: Array,
    norms: Array,
    over: complex,
    theta: complex,
    kind: int,
    block: int,
    delta: float,
    status: Array,
    estimates: Array,
    budget: Array,
) -> None:
    """Give each pending form a basis of a kind, or its successive minima, as coordinates and norms."""
    forms, size, users = basis.shape
    x, a = np.empty(size, np.complex128), np.empty(users, np.complex128)
    system = np.empty((size, size + 1), np.complex128)
    tools = _Tools(new_walk(size), new_journal(size, users), new_pool(size, users), x, a, system)
    spent, zero = np.zeros(1, np.int64), natural(0)
    for row in range(forms):
        if status[row] != PENDING:
            continue
        form = Form(mu[row], d[row], basis[row], over, spent, budget)
        status[row], spent[0], safe = EXHAUSTED, 0, True
        volume = log_volume(form)
        if kind <= BKZ_BASIS:
            _until_unchanged(form, tools, block, delta)
        else:
            estimates[row] = hopeless(form, shortest_row(form, zero, zero))
            if estimates[row]:
                return
            safe = _one_by_one(form, tools, kind, theta, coords[row], norms[row])
        if kind <= KZ_BASIS:
            # A Lovász constant of 0 asks for size reduction alone.
            lll(form, 0.0, zero, size, zero)
            for i in range(size):
                norms[row, i] = row_norm(form.mu, form.d, i, zero)
                safe &= store_multiple(form.basis[i], 1.0 + 0j, theta, coords[row, i])
        if not spend(form, 0):
            return
        status[row] = SOLVED if safe and has_volume(form, volume) else UNSAFE
