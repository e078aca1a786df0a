"""HKZ and Minkowski bases, and successive minima: one enumeration a vector, in the real lattice."""

from __future__ import annotations

import math

import numpy as np

from ._enumerate import PRIMITIVE, SCRATCH_ROWS, enumerate_short, hopeless
from ._error_model import HARMLESS
from ._factor import combine, expand, expand_basis, row_norm, stable_factor
from ._jit import Array, inner, kernel
from ._lll import lll, subtract, swap
from ._points import abs2, store
from ._refresh import REFRESH_ABOVE, refresh, remember
from ._status import EXHAUSTED, HKZ_BASIS, MINIMA, MINKOWSKI_BASIS, PENDING, SOLVED, UNSAFE
from ._verdict import error_bound

_DELTA = 0.99


@inner
def _insert(mu: Array, d: Array, basis: Array, x: Array, place: int, budget: Array) -> bool:
    """Change the basis by Euclid's algorithm, so that its rows up to ``place`` span the vector ``x``."""
    size = basis.shape[0]
    for row in range(size - 1, place, -1):
        while x[row] != 0.0:
            multiple = np.rint(x[row - 1] / x[row])
            subtract(mu, basis, row, -multiple, row - 1)
            swap(mu, d, basis, size, row)
            x[row - 1], x[row] = x[row], x[row - 1] - multiple * x[row]
    return lll(mu, d, basis, size, 0j, _DELTA, place + 1, budget)


@inner
def _extend(
    mu: Array, d: Array, basis: Array, kind: int, place: int, vector: Array, work: Array, budget: Array
) -> float:
    """Find the vector that follows the first ``place``, make room for it, and return its norm; −1 if stopped.

    HKZ takes the shortest vector of the projection, Minkowski the shortest that extends the rows to a
    basis, and MINIMA the shortest outside their span.
    """
    size = basis.shape[0]
    norms, found, block_d = work[0], work[1:2], work[2]
    block, scratch = work[3 : 3 + size], work[3 + size :]
    skip = place if kind == HKZ_BASIS else 0
    for i in range(size - skip):
        block_d[i] = d[i + skip]
        for j in range(i):
            block[i, j] = mu[i + skip, j + skip]
    flags = PRIMITIVE if kind == MINKOWSKI_BASIS else 0
    if (
        enumerate_short(block, block_d, size - skip, place - skip, math.inf, 1.0, flags, found, norms, scratch, budget)
        < 0
    ):
        return -1.0
    x = found[0]
    for i in range(size - 1, -1, -1):
        x[i] = x[i - skip] if i >= skip else 0.0
    combine(x, size, basis, vector)
    if not _insert(mu, d, basis, x, place, budget):
        return -1.0
    if kind != HKZ_BASIS:
        return float(norms[0])
    for user in range(basis.shape[1]):
        vector[user] = basis[place, user]
    return row_norm(mu, d, place)


@inner
def _coefficients(basis: Array, target: Array, x: Array, system: Array) -> bool:
    """Solve ``x·basis = target`` in integers, by Gauss-Jordan. Returns False if rounding spoiled it."""
    size = basis.shape[0]
    for user in range(size // 2):
        for i in range(size + 1):
            entry = basis[i, user] if i < size else target[user]
            system[2 * user, i], system[2 * user + 1, i] = entry.real, entry.imag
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
    for user in range(size // 2):
        total = -target[user]
        for i in range(size):
            total += x[i] * basis[i, user]
        miss += abs2(total)
    return miss < 1e-4


@kernel
def strong_search(
    H: Array,
    coords: Array,
    costs: Array,
    root_snr: float,
    theta: complex,
    kind: int,
    status: Array,
    estimates: Array,
    budget: Array,
) -> None:
    """Build each channel's basis of a kind, and keep as many of its vectors as ``coords`` has room for.

    Invariant: the rows before ``place`` span what has been chosen. For MINIMA they hold θ times each choice
    too, so that the next is independent over the ring.
    """
    channels, antennas, users = H.shape
    rank = coords.shape[3]
    size = rank * users
    mu = np.empty((users + antennas, users), np.complex128)
    vectors = np.empty((2 * (users + size) + 1, users), np.complex128)
    ring_basis, original, vector = vectors[:users], vectors[users : 2 * users], vectors[-1]
    basis, rows = vectors[2 * users : 2 * users + size], vectors[2 * users + size :]
    reals = np.empty((3 * size + SCRATCH_ROWS + 6, size + 1), np.float64)
    ring_d, d, x, real_mu, work = reals[0], reals[1], reals[2], reals[3 : 3 + size], reals[3 + size :]
    stride = rank if kind == MINIMA else 1
    for channel in range(channels):
        if status[channel] != PENDING:
            continue
        growth = stable_factor(H[channel], root_snr, mu, ring_d, ring_basis, budget)
        error = error_bound(H[channel], root_snr, theta) * growth
        if not error <= HARMLESS:
            status[channel] = UNSAFE
            continue
        status[channel] = EXHAUSTED
        remember(mu, ring_d, ring_basis, original)
        expand(mu, ring_d, users, theta, real_mu, d)
        expand_basis(ring_basis, theta, basis)
        if not lll(real_mu, d, basis, size, theta, _DELTA, size, budget):
            return
        if error > REFRESH_ABOVE and not refresh(real_mu, d, basis, theta, original, rows):
            status[channel] = UNSAFE
            continue
        estimates[channel] = hopeless(d, size, d[0], budget)
        if estimates[channel]:
            return
        safe = True
        for index in range(size // stride):
            place = index * stride
            cost = _extend(real_mu, d, basis, kind, place, vector, work, budget)
            if cost < 0.0:
                return
            if index < coords.shape[1]:
                costs[channel, index] = cost
                safe &= store(vector, theta, coords[channel, index])
            if stride == 2 and place + 2 < size:
                for user in range(users):
                    vector[user] *= theta
                safe &= _coefficients(basis, vector, x, work)
                if safe and not _insert(real_mu, d, basis, x, place + 1, budget):
                    return
        status[channel] = SOLVED if safe else UNSAFE


@kernel
def strong_basis(
    mu: Array, d: Array, transform: Array, kind: int, status: Array, estimates: Array, budget: Array
) -> None:
    """Build the basis of a kind for each real lattice ``(mu, d)``, as rows of ``transform``."""
    lattices, size = d.shape
    basis, work = (
        np.empty((size, size), np.float64),
        np.empty((2 * size + SCRATCH_ROWS + 3, size + 1), np.float64),
    )
    for lattice in range(lattices):
        status[lattice] = EXHAUSTED
        for i in range(size):
            for j in range(size):
                basis[i, j] = 1.0 if i == j else 0.0
        for place in range(size):
            if _extend(mu[lattice], d[lattice], basis, kind, place, transform[lattice, place], work, budget) < 0.0:
                return
        status[lattice] = SOLVED
