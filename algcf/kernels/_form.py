"""A form to minimise: a lattice basis with its Gram-Schmidt data. Nothing here knows where the lattice came from.

The vector with the coefficients x has the squared norm ``Σ_j d[j]·|x[j] + Σ_{i>j} x[i]·mu[i, j]|²``. Only the
entries below the diagonal of ``mu`` are read. The coefficients lie in the ring of ``over``, which is 0 for Z.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ._jit import Array, current, inner, natural, outlined
from ._lane_types import WIDTH
from ._lanes import blocks, entry, join, lane, lanes_of, set_entry, zero_lanes
from ._points import abs2, nearest


class Form(NamedTuple):
    mu: Array
    d: Array
    #: Each basis vector, as a row. Every change of basis is applied to these rows too.
    basis: Array
    over: complex
    #: The steps spent on this form so far, and the most that may be, each as an array of one integer.
    spent: Array
    budget: Array


@inner
def spend(form: Form, steps: int) -> bool:
    """Count some work, and tell whether the budget still holds."""
    form.spent[0] += steps
    return bool(form.spent[0] <= current(form.budget))


@inner
def row_norm(mu: Array, d: Array, row: int, first: int) -> float:
    """Return the squared norm of a basis vector, projected away from the vectors before ``first``."""
    norm: float = d[row]
    for j in range(first, row):
        norm += abs2(mu[row, j]) * d[j]
    return norm


@inner
def shortest_row(form: Form, row: int, first: int) -> float:
    """Return the least ``row_norm`` from ``row`` on."""
    norm = math.inf
    for i in range(row, len(form.d)):
        if form.d[i] < norm:
            norm = min(norm, row_norm(form.mu, form.d, i, first))
    return norm


@inner
def log_volume(form: Form) -> float:
    total = 0.0
    for length in form.d:
        total += math.log(length)
    return total


@inner
def has_volume(form: Form, logarithm: float) -> bool:
    """Tell whether the rows still generate the whole lattice. Those of a sublattice span twice the volume or more."""
    return abs(log_volume(form) - logarithm) < 0.1


@inner
def combine(x: Array, basis: Array, a: Array) -> None:
    """Set ``a`` to the combination of the rows of ``basis`` with the coefficients ``x``."""
    for user in range(basis.shape[1]):
        a[user] = 0.0
    for i in range(basis.shape[0]):
        if x[i]:
            for user in range(basis.shape[1]):
                a[user] += x[i] * basis[i, user]


@inner
def _bring_forward(form: Form, coordinates: Array, lengths: Array, place: int) -> None:
    """Move to ``place`` the vector of which least is left, which leaves LLL least to do."""
    chosen = place
    for i in range(place + 1, len(form.d)):
        if entry(lengths, 0, i) < entry(lengths, 0, chosen):
            chosen = i
    for j in range(coordinates.shape[0] if chosen != place else 0):
        value = entry(coordinates, j, place)
        set_entry(coordinates, j, place, entry(coordinates, j, chosen))
        set_entry(coordinates, j, chosen, value)
    for j in range(place):
        form.mu[place, j], form.mu[chosen, j] = form.mu[chosen, j], form.mu[place, j]
    for j in range(form.basis.shape[1]):
        form.basis[place, j], form.basis[chosen, j] = form.basis[chosen, j], form.basis[place, j]
    length = entry(lengths, 0, chosen)
    set_entry(lengths, 0, chosen, entry(lengths, 0, place))
    set_entry(lengths, 0, place, length)


@outlined
def orthogonalise(form: Form, coordinates: Array, lengths: Array, sort: bool) -> None:
    """Fill in ``mu`` and ``d`` by modified Gram-Schmidt, from the basis vectors' orthonormal coordinates.

    Column i of ``coordinates`` is vector i, and is used up. ``lengths`` is one row of scratch.
    """
    size, axes = len(form.d), coordinates.shape[0]
    for block in range(blocks(size)):
        lengths[0, block] = lanes_of(0.0)
        for j in range(axes):
            lengths[0, block] += abs2(coordinates[j, block])
    for i in range(size):
        if not spend(form, 1 + size * axes // 64):
            return
        if sort:
            _bring_forward(form, coordinates, lengths, i)
        form.d[i] = entry(lengths, 0, i)
        weight = 1.0 / form.d[i]
        # The block that holds vector i comes last, since the others still need that vector.
        for block in range(blocks(size) - 1, (i + 1) // WIDTH - 1, -1):
            overlap, left = lanes_of(0j), lanes_of(0.0)
            for j in range(axes):
                overlap += coordinates[j, block] * entry(coordinates, j, i).conjugate()
            share = join(overlap.real * weight, overlap.imag * (weight if form.over.imag else 0.0))
            for j in range(axes):
                coordinates[j, block] = rest = coordinates[j, block] - share * entry(coordinates, j, i)
                left += abs2(rest)
            lengths[0, block] = left
            for later in range(max(i + 1, block * WIDTH), min(size, (block + 1) * WIDTH)):
                form.mu[later, i] = lane(share, later - block * WIDTH)


class Journal(NamedTuple):
    """A record of many changes, from which ``mu`` and ``d`` can be rebuilt without their rounding errors."""

    #: The changes so far: row i is the present vector i on the recorded basis.
    transform: Array
    #: The recorded basis vectors' orthonormal coordinates, and their rows of ``Form.basis``.
    recorded: Array
    basis: Array
    coordinates: Array
    lengths: Array


@outlined
def new_journal(size: int, users: int) -> Journal:
    squares = np.empty((2, size, size), np.complex128)
    scratch = zero_lanes(size, blocks(size), 0j), zero_lanes(1, blocks(size), 0.0)
    return Journal(squares[0], squares[1], np.empty((size, users), np.complex128), *scratch)


@outlined
def open_journal(form: Form, journal: Journal) -> Form:
    """Return the same form, with the journal's transform in the place of its basis."""
    for i in range(len(form.d)):
        for j in range(len(form.d)):
            journal.transform[i, j] = 1.0 if i == j else 0.0
            journal.recorded[i, j] = (form.mu[i, j] if j < i else journal.transform[i, j]) * math.sqrt(form.d[j])
        for user in range(form.basis.shape[1]):
            journal.basis[i, user] = form.basis[i, user]
    return Form(form.mu, form.d, journal.transform, form.over, form.spent, form.budget)


@outlined
def replay(form: Form, journal: Journal) -> None:
    """Apply the journal's changes to the form's basis, and orthogonalise that anew."""
    size = len(form.d)
    for i in range(size):
        changes = journal.transform[i]
        for j in range(size):
            changes[j] = nearest(changes[j], form.over)
        combine(changes, journal.basis, form.basis[i])
        combine(changes, journal.recorded, form.mu[i])
        for j in range(size):
            set_entry(journal.coordinates, j, i, form.mu[i, j])
    orthogonalise(form, journal.coordinates, journal.lengths, bool(natural(0)))
