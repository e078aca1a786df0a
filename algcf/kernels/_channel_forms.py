"""Where a channel's form comes from: LLL in doubles, on coordinates that are refined until they stay put."""

from __future__ import annotations

import math

import numpy as np

from ._double_double import Cholesky, condition, factor_precisely, new_cholesky, place_vector, solve_precisely
from ._form import Form, has_volume, orthogonalise, row_norm, spend
from ._jit import Array, fma, inner, kernel, natural, strict
from ._lanes import blocks, zero_lanes
from ._lll import lll
from ._status import EXHAUSTED, PENDING, UNSAFE
from ._verdict import scale_of_errors

#: Each round gains about as many digits as doubles have beyond Φ², so the last of these is seldom reached.
_ROUNDS = 8
#: A refined basis is tested with this much less than Lovász's constant, so that rounding cannot swap it back and forth.
_SLACK = 1e-9
#: A row that size reduction shortens by more than this factor in norm has lost digits, and is refined again.
_CANCELLATION = 16.0


@strict
def _low_half(theta: complex) -> float:
    """Return what the double ``theta.imag`` lacks of the true height, whose square is known exactly."""
    squared = np.rint(theta.real * theta.real + theta.imag * theta.imag) - theta.real * theta.real
    return fma(-theta.imag, theta.imag, squared) / (2.0 * theta.imag) if theta.imag else 0.0


@inner
def _place_basis(factors: Cholesky, basis: Array, theta: complex) -> None:
    """Round the basis to the ring, and place it for ``solve_precisely``."""
    per_row, height_low = 1.0 / theta.imag if theta.imag else 0.0, _low_half(theta)
    for i in range(basis.shape[0]):
        for user in range(basis.shape[1]):
            rows = np.rint(basis[i, user].imag * per_row)
            real = np.rint(basis[i, user].real - rows * theta.real) + rows * theta.real
            basis[i, user] = complex(real, rows * theta.imag)
            place_vector(factors, user, i, real, rows, theta.imag, height_low)


@inner
def _log_volume(factors: Cholesky, stride: int, theta: complex) -> float:
    """Return the ``log_volume`` of any basis with ``stride`` rows per user."""
    total = 0.0
    for scale in factors.scales:
        total += 2.0 * (stride * math.log(scale) + (math.log(theta.imag) if stride == 2 else 0.0))
    return total


@kernel
def forms_of_channels(
    H: Array,
    mu: Array,
    d: Array,
    basis: Array,
    root_snr: float,
    over: complex,
    theta: complex,
    delta: float,
    sort: bool,
    largest_error: float,
    status: Array,
    estimates: Array,
    budget: Array,
) -> None:
    """Write each channel's cost as an LLL-reduced form whose norms are good to about 15 digits, and leave it pending.

    A form over Z for a larger ring has the rows e and θe for each unit vector e. With ``sort`` the reduction starts
    from the most helpful order of the users, and otherwise from their own.

    Invariant: the errors of LLL last for one round only, since each round starts from the exact basis and the channel.
    """
    channels, antennas, users = H.shape
    size = d.shape[1]
    stride, zero = size // users, natural(0)
    factors, lengths = new_cholesky(antennas, users, size), zero_lanes(1, blocks(size), 0.0)
    before, spent = np.empty(size), np.zeros(1, np.int64)
    for channel in range(channels):
        form = Form(mu[channel], d[channel], basis[channel], over, spent, budget)
        status[channel], spent[0] = UNSAFE, 0
        energy = factor_precisely(factors, H[channel], root_snr, budget)
        largest_condition = largest_error / scale_of_errors(antennas, users, theta)
        safe = np.sqrt(energy) <= largest_condition or condition(factors, energy, budget) <= largest_condition
        for i in range(size):
            for user in range(users):
                form.basis[i, user] = (theta if i % stride else 1.0) if user == i // stride else 0.0
        for turn in range(_ROUNDS if safe else 0):
            _place_basis(factors, form.basis, theta)
            solve_precisely(factors, size, budget)
            orthogonalise(form, factors.high, lengths, sort and turn == 0)
            if not has_volume(form, _log_volume(factors, stride, theta)):
                break
            for i in range(size):
                before[i] = row_norm(form.mu, form.d, i, zero)
            settled = lll(form, delta - _SLACK if turn else delta, zero, size, zero) == 0
            for i in range(size):
                settled &= before[i] < _CANCELLATION * row_norm(form.mu, form.d, i, zero)
            if settled:
                status[channel] = PENDING
                break
        if not spend(form, 0):
            status[channel] = EXHAUSTED
            return
