"""The cost of given vectors in compensated arithmetic, whose error is the square of the usual one."""

from __future__ import annotations

import math

import numpy as np

from ._double_double import condition, factor_precisely, new_cholesky, place_vector, solve_precisely
from ._jit import Array, current, fma, kernel, strict
from ._lanes import entry
from ._points import abs2
from ._recursion import gains, run, scale
from ._status import EXHAUSTED, PENDING, SOLVED, UNSAFE
from ._verdict import error_bound, scale_of_errors

#: Below this, the terms of a cost may have underflowed.
_SMALLEST_COST = 1e-290


@strict
def _add_product(total: float, lost: float, x: float, y: float) -> tuple[float, float]:
    """Add x·y to ``total``, and what the product and the sum round away to ``lost``."""
    product = x * y
    result = total + product
    part = result - total
    return result, lost + fma(x, y, -product) + ((total - (result - part)) + (product - part))


@strict
def _residual(H: Array, user: int, b: Array, a: complex, height: float, height_low: float) -> complex:
    """Return ``a − b·H[:, user]`` as if in twice the precision; ``a.imag`` is in units of ``height``."""
    re, re_lost = a.real, 0.0
    im, im_lost = _add_product(0.0, a.imag * height_low, a.imag, height)
    for i in range(H.shape[0]):
        re, re_lost = _add_product(re, re_lost, -b[i].real, H[i, user].real)
        re, re_lost = _add_product(re, re_lost, b[i].imag, H[i, user].imag)
        im, im_lost = _add_product(im, im_lost, -b[i].real, H[i, user].imag)
        im, im_lost = _add_product(im, im_lost, -b[i].imag, H[i, user].real)
    return complex(re + re_lost, im + im_lost)


@kernel
def accurate_cost(
    H: Array,
    a: Array,
    costs: Array,
    b: Array,
    root_snr: float,
    height: float,
    height_low: float,
    tolerance: float,
    status: Array,
    estimates: Array,
    budget: Array,
) -> None:
    """Compute each cost and b, or report the channel as unsafe if its error bound is past ``tolerance``.

    Invariant: ``‖b‖²/P + ‖bH − a‖²`` exceeds the cost by the square of b's error, and one Newton step
    measures that excess.
    """
    channels, antennas, users = H.shape
    columns = np.empty((2 * users + antennas + 3, antennas), np.complex128)
    g, gain, root = columns[:users], columns[users : 2 * users], columns[2 * users : -2]
    estimate, slope = columns[-2], columns[-1]
    points, weight = np.empty(users, np.complex128), np.empty(users, np.float64)
    for channel in range(channels):
        if status[channel] != PENDING:
            continue
        if current(budget) < 0:
            status[channel] = EXHAUSTED
            return
        scale(H[channel], root_snr, g)
        gains(g, gain, weight, root)
        for t in range(users):
            points[t] = complex(a[channel, t].real, a[channel, t].imag * height)
        run(g, gain, weight, points, estimate)
        cost = 0.0
        for i in range(antennas):
            b[channel, i] = estimate[i] * root_snr
            slope[i] = -estimate[i]
            cost += abs2(estimate[i])
        for t in range(users):
            residual = _residual(H[channel], t, b[channel], a[channel, t], height, height_low)
            cost += abs2(residual)
            for i in range(antennas):
                slope[i] += residual * g[t, i].conjugate()
        for j in range(antennas):
            step = 0j
            for i in range(antennas):
                step += slope[i] * root[i, j]
            cost -= abs2(step)
            for i in range(antennas):
                b[channel, i] += step * root[i, j].conjugate() * root_snr
        costs[channel] = cost
        safe = error_bound(H[channel], root_snr, 0j) < tolerance and _SMALLEST_COST < cost < 1.0 / _SMALLEST_COST
        status[channel] = SOLVED if safe else UNSAFE


@kernel
def accurate_cost_tall(
    H: Array,
    a: Array,
    costs: Array,
    b: Array,
    root_snr: float,
    height: float,
    height_low: float,
    tolerance: float,
    status: Array,
    estimates: Array,
    budget: Array,
) -> None:
    """Do the work of ``accurate_cost`` through the L × L matrix G = I + P·HᴴH, for more antennas than users.

    Entry i of b = P·a·G⁻¹·Hᴴ is P times the inner product of a with row i of H, in the lattice's own coordinates.
    """
    channels, antennas, users = H.shape
    factors, point = new_cholesky(antennas, users, antennas + 1), np.empty(users, np.complex128)
    power = math.ldexp(1.0, math.frexp(root_snr)[1])
    for channel in range(channels):
        energy = factor_precisely(factors, H[channel], root_snr, budget)
        error = scale_of_errors(antennas, users, 0j) * condition(factors, energy, budget)
        for user in range(users):
            for antenna in range(antennas):
                gain = entry(factors.gains, antenna, user)
                place_vector(factors, user, antenna, gain.real, gain.imag, 1.0, 0.0)
            place_vector(factors, user, antennas, a[channel, user].real, a[channel, user].imag, height, height_low)
        solve_precisely(factors, antennas + 1, budget)
        cost = 0.0
        for user in range(users):
            point[user] = entry(factors.high, user, antennas)
            cost += abs2(point[user])
        for antenna in range(antennas):
            overlap = 0j
            for user in range(users):
                overlap += point[user] * entry(factors.high, user, antenna).conjugate()
            b[channel, antenna] = overlap * root_snr * (root_snr / power)
        if current(budget) < 0:
            status[channel] = EXHAUSTED
            return
        costs[channel] = cost
        status[channel] = SOLVED if error < tolerance and _SMALLEST_COST < cost < 1.0 / _SMALLEST_COST else UNSAFE
