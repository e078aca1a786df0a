"""The orthonormal coordinates of vectors under a channel's cost, in twice the precision of doubles.

A number is held as the sum of a high and a low double. The matrix G = I + P·HᴴH is factored as T·D·Tᴴ, and the
vector a then has the coordinates ``conj(T⁻¹aᴴ)/√D``. Their relative error is the square of what doubles would give.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ._jit import Array, current, fma, outlined, strict
from ._lane_types import WIDTH
from ._lanes import Lanes, blocks, conjugate, entry, join, lane_fma, lanes_of, set_entry, zero_lanes
from ._points import abs2

#: Past this energy the low halves of the smallest costs would underflow.
_LARGEST_ENERGY = 1e200


class Cholesky(NamedTuple):
    """The factors of one channel's G, and room for the vectors that are put through them."""

    #: The high and low halves of T, and the reciprocal roots of D.
    shares: Array
    scales: Array
    #: The halves of a matrix of lanes, with one row per user. Its columns are those of D·Tᴴ, and later the vectors.
    high: Array
    low: Array
    #: H times a power of two, with one row per antenna.
    gains: Array


@outlined
def new_cholesky(antennas: int, users: int, vectors: int) -> Cholesky:
    width = blocks(max(users, vectors))
    halves = zero_lanes(users, width, 0j), zero_lanes(users, width, 0j)
    gains = zero_lanes(antennas, blocks(users), 0j)
    return Cholesky(np.empty((2, users, users), np.complex128), np.empty(users), *halves, gains)


@strict
def _add(total: Lanes, lost: Lanes, term: Lanes) -> tuple[Lanes, Lanes]:
    """Add ``term`` to ``total``, and what that sum rounds away to ``lost``."""
    result = total + term
    part = result - total
    return result, lost + ((total - (result - part)) + (term - part))


@strict
def _add_scaled(total: Lanes, lost: Lanes, x: float, y: Lanes) -> tuple[Lanes, Lanes]:
    product = x * y
    return _add(total, lost + join(lane_fma(x, y.real, -product.real), lane_fma(x, y.imag, -product.imag)), product)


@strict
def _add_product(total: Lanes, lost: Lanes, x: complex, y: Lanes) -> tuple[Lanes, Lanes]:
    """Add ``x·y`` to ``total``, and what is rounded away to ``lost``."""
    total, lost = _add_scaled(total, lost, x.real, y)
    return _add_scaled(total, lost, x.imag, join(-y.imag, y.real))


@strict
def _clear(factors: Cholesky, row: int, block: int, total: Lanes, lost: Lanes) -> None:
    """Take from ``total + lost`` the rows above, each times its entry of T, and keep the result as this row."""
    for j in range(row):
        share, share_low = -factors.shares[0, row, j], -factors.shares[1, row, j]
        lost += share * factors.low[j, block] + share_low * factors.high[j, block]
        total, lost = _add_product(total, lost, share, factors.high[j, block])
    factors.high[row, block], factors.low[row, block] = _add(total, lanes_of(0j), lost)


@strict
def _quotient(high: float, low: float, by: float, by_low: float) -> tuple[float, float]:
    first = high / by
    return first, (fma(-first, by, high) + low - first * by_low) / by


@strict
def factor_precisely(factors: Cholesky, H: Array, root_snr: float, budget: Array) -> float:
    """Factor a channel's G, and return ``1 + P‖H‖²``; or NaN if that is too large."""
    antennas, users = H.shape
    high, low = factors.high, factors.low
    # Scaling by a power of two rounds nothing. The rest of P divides the identity instead.
    mantissa, exponent = math.frexp(root_snr)
    power, identity, energy = math.ldexp(1.0, exponent), 1.0 / (mantissa * mantissa), 1.0
    for antenna in range(antennas):
        for user in range(users):
            gain = complex(H[antenna, user].real * power, H[antenna, user].imag * power)
            set_entry(factors.gains, antenna, user, gain)
            energy += abs2(gain) / identity
    for row in range(users):
        if current(budget) < 0:
            break
        for j in range(row):
            above, above_low = entry(high, j, row), entry(low, j, row)
            pivot, pivot_low = entry(high, j, j).real, entry(low, j, j).real
            re, re_low = _quotient(above.real, above_low.real, pivot, pivot_low)
            im, im_low = _quotient(above.imag, above_low.imag, pivot, pivot_low)
            factors.shares[0, row, j], factors.shares[1, row, j] = complex(re, -im), complex(re_low, -im_low)
        for block in range(row // WIDTH, blocks(users)):
            high[row, block] = lanes_of(0j)
        set_entry(high, row, row, complex(identity, 0.0))
        for block in range(row // WIDTH, blocks(users)):
            total, lost = high[row, block], lanes_of(0j)
            for antenna in range(antennas):
                gain = entry(factors.gains, antenna, row).conjugate()
                total, lost = _add_product(total, lost, gain, factors.gains[antenna, block])
            _clear(factors, row, block, total, lost)
        factors.scales[row] = np.sqrt(identity / entry(high, row, row).real)
    return energy if energy < _LARGEST_ENERGY else math.nan


@strict
def place_vector(
    factors: Cholesky, user: int, column: int, real: float, rows: float, height: float, height_low: float
) -> None:
    """Set one entry of a vector to ``real + i·rows·height``."""
    imag = rows * height
    set_entry(factors.high, user, column, complex(real, -imag))
    set_entry(factors.low, user, column, complex(0.0, -fma(rows, height, -imag) - rows * height_low))


@strict
def solve_precisely(factors: Cholesky, vectors: int, budget: Array) -> None:
    """Replace the vectors that were placed by their coordinates, in ``factors.high``."""
    users = len(factors.scales)
    for block in range(blocks(vectors)):
        for row in range(users if current(budget) >= 0 else 0):
            _clear(factors, row, block, factors.high[row, block], factors.low[row, block])
        for row in range(users):
            factors.high[row, block] = conjugate(factors.high[row, block]) * factors.scales[row]


@strict
def condition(factors: Cholesky, energy: float, budget: Array) -> float:
    """Bound the condition number of [I; √P·H] by Φ, or by less where every user's own cost is small."""
    users = len(factors.scales)
    for user in range(users):
        for column in range(users):
            place_vector(factors, user, column, 1.0 if user == column else 0.0, 0.0, 0.0, 0.0)
    solve_precisely(factors, users, budget)
    trace = 0.0
    for user in range(users):
        for column in range(users):
            trace += abs2(entry(factors.high, user, column))
    return float(np.sqrt(energy * (1.0 if trace > 1.0 else trace)))
