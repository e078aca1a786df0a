"""The cost of given vectors in compensated arithmetic, whose error is the square of the usual one."""

from __future__ import annotations

import numpy as np

from ._jit import Array, current, fma, kernel, strict
from ._points import abs2
from ._recursion import gains, run, scale
from ._status import EXHAUSTED, PENDING, SOLVED, UNSAFE
from ._verdict import error_bound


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
        safe = error_bound(H[channel], root_snr, 0j) < tolerance and 1e-290 < cost < 1e290
        status[channel] = SOLVED if safe else UNSAFE
