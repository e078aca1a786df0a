"""Reduced bases and successive minima of forms: LLL, BKZ, Korkine-Zolotarev and Minkowski."""

from __future__ import annotations

import math

import numpy as np

from ._bkz import DELTA, hopeless, strengthen, tour
from ._enumerate import Walk, keep_primitive, load, new_walk, walk_to_shortest
from ._error_model import TIE_WINDOW
from ._form import Form, combine, new_journal, open_journal, replay, row_norm, shortest_row, spend
from ._jit import Array, kernel, natural, outlined
from ._lll import insert, lll
from ._points import LARGEST_DRIFT, abs2, canonical_unit, store, store_multiple
from ._pooled_minima import new_pool, pooled_minima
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
def _coefficients(basis: Array, target: Array, x: Array, system: Array) -> bool:
    """Solve ``x·basis = target`` in integers, by Gauss-Jordan. Returns False if rounding spoiled it."""
    size, users = basis.shape
    for user in range(users):
        for i in range(size + 1):
            value = basis[i, user] if i < size else target[user]
            system[2 * user, i], system[2 * user + 1, i] = value.real, value.imag
    for column in range(size):
        pivot = column
        for row in range(column, size):
            if abs(system[row, column]) > abs(system[pivot, column]):
                pivot = row
        for i in range(size + 1):
            system[pivot, i], system[column, i] = system[column, i], system[pivot, i]
        for row in range(size):
            share = system[row, column] / system[column, column] if row != column else 0.0
            for i in range(column, size + 1):
                system[row, i] -= share * system[column, i]
    for i in range(size):
        x[i] = np.rint(system[i, size] / system[i, i])
    miss = 0.0
    for user in range(users):
        left = target[user]
        for i in range(size):
            left -= x[i] * basis[i, user]
        miss += abs2(left)
    return miss < LARGEST_DRIFT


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
    """Give each pending form a basis of a kind, or its successive minima, as coordinates and norms.

    Invariant: the rows before ``place`` span what has been chosen. Where the minima over a larger ring are found
    by a form over Z, they span θ times each choice too, so that the next is independent over that ring.
    """
    forms, size, users = basis.shape
    walk, journal, spent = new_walk(size), new_journal(size, users), np.zeros(1, np.int64)
    x, a = np.empty(size, np.complex128), np.empty(users, np.complex128)
    stride, system, zero = size // coords.shape[1], np.empty((size, size + 1)), natural(0)
    pool = new_pool(size)
    for row in range(forms):
        if status[row] != PENDING:
            continue
        form = Form(mu[row], d[row], basis[row], over, spent, budget)
        status[row], spent[0], safe = EXHAUSTED, 0, True
        if kind <= BKZ_BASIS:
            changing = open_journal(form, journal)
            changed = True
            while changed and spend(form, size):
                changed = lll(changing, delta, zero, size, zero) > 0
                changed |= kind == BKZ_BASIS and tour(changing, walk, x, zero, size, block, delta) > 0
                if changed:
                    replay(form, journal)
            replay(form, journal)
        else:
            estimates[row] = hopeless(form, shortest_row(form, zero, zero))
            if estimates[row]:
                return
            pooled = kind == MINIMA and stride == 1 and pooled_minima(pool, form, walk, journal, x)
            for index in range(size if pooled else 0):
                norms[row, index] = pool.norms[pool.chosen[index]]
                combine(pool.vectors[pool.chosen[index]], form.basis, a)
                safe &= store(a, theta, coords[row, index])
            for index in range(0 if pooled else coords.shape[1]):
                place, journalled = index * stride, size > _FEW_VECTORS
                changing = open_journal(form, journal) if journalled else form
                norms[row, index] = _next_shortest(changing, walk, x, kind, place)
                if journalled:
                    replay(form, journal)
                if not spend(form, size):
                    return
                combine(x, form.basis, a)
                unit = canonical_unit(a, theta) if kind == MINIMA else 1.0 + 0j
                safe &= store_multiple(a, unit, theta, coords[row, index])
                _make_room(form, x, place)
                if stride == 2 and place + 2 < size:
                    for user in range(users):
                        a[user] *= theta
                    safe &= _coefficients(form.basis, a, x, system)
                    if safe:
                        _make_room(form, x, place + 1)
        if kind <= KZ_BASIS:
            # A Lovász constant of 0 asks for size reduction alone.
            lll(form, 0.0, zero, size, zero)
            for i in range(size):
                norms[row, i] = row_norm(form.mu, form.d, i, zero)
                safe &= store_multiple(form.basis[i], 1.0 + 0j, theta, coords[row, i])
        if not spend(form, 0):
            return
        status[row] = SOLVED if safe else UNSAFE
