"""LLL reduction of a form, and the changes of basis that it shares with the stronger reductions."""

from __future__ import annotations

from ._form import Form, spend
from ._jit import Array, inner, outlined
from ._points import abs2, nearest


@inner
def subtract(mu: Array, basis: Array, row: int, multiple: complex, other: int) -> None:
    """Take a multiple of an earlier basis vector from a later one."""
    for j in range(other):
        mu[row, j] -= multiple * mu[other, j]
    mu[row, other] -= multiple
    for j in range(basis.shape[1]):
        basis[row, j] -= multiple * basis[other, j]


@inner
def swap(mu: Array, d: Array, basis: Array, row: int) -> None:
    """Exchange the basis vectors ``row − 1`` and ``row``."""
    low = row - 1
    old = mu[row, low]
    length = d[row] + abs2(old) * d[low]
    ratio = d[low] / length
    new = complex(old.real * ratio, -old.imag * ratio)
    mu[row, low] = new
    d[row] *= ratio
    d[low] = length
    for j in range(low):
        mu[row, j], mu[low, j] = mu[low, j], mu[row, j]
    for i in range(row + 1, len(d)):
        upper = mu[i, low] - old * mu[i, row]
        mu[i, low] = mu[i, row] + new * upper
        mu[i, row] = upper
    for j in range(basis.shape[1]):
        basis[row, j], basis[low, j] = basis[low, j], basis[row, j]


@outlined
def lll(form: Form, delta: float, start: int, stop: int, wall: int) -> int:
    """Reduce the vectors before ``stop``, of which those before ``start`` are reduced. None moves across ``wall``.

    Returns the number of swaps. The caller must check the budget, since this stops when that ends.
    Invariant: the vectors before ``row`` are reduced, and each swap shrinks a leading minor by ``delta``.
    """
    mu, d, basis = form.mu, form.d, form.basis
    row, swaps = max(start, 1), 0
    steps = 2 + (len(d) + basis.shape[1]) // 8
    while row < stop and spend(form, steps):
        for j in range(row - 1, -1, -1):
            # Every cell holds the disc of radius 1/2, so most entries need no rounding.
            multiple = nearest(mu[row, j], form.over) if abs2(mu[row, j]) > 0.25 else 0j
            if multiple:
                subtract(mu, basis, row, multiple, j)
                form.spent[0] += steps // 2
            if j == row - 1 and row != wall and d[row] < (delta - abs2(mu[row, j])) * d[j]:
                swap(mu, d, basis, row)
                swaps += 1
                row = max(j - 1, 0)
                break
        row += 1
    return swaps


@outlined
def insert(form: Form, x: Array, place: int, stop: int) -> int:
    """Change the basis by Euclid's algorithm, so that its rows up to ``place`` span the vector ``x``, which is used up.

    The coefficients from ``stop`` on must be zero. Returns the number of swaps.
    """
    swaps = 0
    for row in range(stop - 1, place, -1):
        while x[row]:
            multiple = nearest(x[row - 1] * x[row].conjugate() * (1.0 / abs2(x[row])), form.over)
            if multiple:
                subtract(form.mu, form.basis, row, -multiple, row - 1)
            swap(form.mu, form.d, form.basis, row)
            x[row - 1], x[row] = x[row], nearest(x[row - 1] - multiple * x[row], form.over)
            swaps += 1
    return swaps
