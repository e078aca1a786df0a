"""The cost as a recursion over the users, at O(k) a user.

Keep an estimate b, at first 0. Choosing ``a[t]`` leaves the surprise ``e = a[t] − b·g[t]``, adds
``weight[t]·|e|²`` to the cost, and adds ``e·gain[t]`` to b. Gains and weights do not depend on a.
"""

from __future__ import annotations

import math

from ._jit import Array, inner
from ._points import abs2


@inner
def scale(H: Array, root_snr: float, g: Array) -> None:
    """Write √P·H into ``g``, one row a user."""
    for antenna in range(H.shape[0]):
        for user in range(H.shape[1]):
            g[user, antenna] = complex(H[antenna, user].real * root_snr, H[antenna, user].imag * root_snr)


@inner
def single_gains(g: Array, gain: Array, weight: Array) -> float:
    """Fill in the gains and weights for one antenna, and return the final variance of b."""
    energy = variance = 1.0
    for t in range(g.shape[0]):
        before = energy
        energy += abs2(g[t, 0])
        variance = 1.0 / energy
        gain[t, 0] = complex(g[t, 0].real * variance, -g[t, 0].imag * variance)
        weight[t] = before * variance
    return variance


@inner
def whitened(root: Array, g: Array, t: int, j: int) -> complex:
    """Return entry j of ``rootᴴ·g[t]``."""
    total = 0j
    for i in range(g.shape[1]):
        total += root[i, j].conjugate() * g[t, i]
    return total


@inner
def gains(g: Array, gain: Array, weight: Array, root: Array) -> None:
    """Fill in the gains and weights, by Potter's update. ``root`` has k + 1 rows, the last one scratch.

    Invariant: ``root·rootᴴ`` is the covariance of b, so errors grow with Φ and not with Φ².
    """
    users, antennas = g.shape
    f = root[antennas]
    for i in range(antennas):
        for j in range(antennas):
            root[i, j] = 1.0 if i == j else 0.0
    for t in range(users):
        spread = 1.0
        for j in range(antennas):
            f[j] = whitened(root, g, t, j)
            spread += abs2(f[j])
        weight[t] = 1.0 / spread
        shrink = 1.0 / (spread + math.sqrt(spread))
        for i in range(antennas):
            total = 0j
            for j in range(antennas):
                total += root[i, j] * f[j]
            gain[t, i] = total.conjugate() * weight[t]
            for j in range(antennas):
                root[i, j] -= total * shrink * f[j].conjugate()


@inner
def run(g: Array, gain: Array, weight: Array, a: Array, b: Array) -> float:
    """Return the cost of ``a``, and leave its estimate in ``b``."""
    users, antennas = g.shape
    cost = 0.0
    if antennas == 1:
        estimate = 0j
        for t in range(users):
            surprise = a[t] - estimate * g[t, 0]
            cost += weight[t] * abs2(surprise)
            estimate += surprise * gain[t, 0]
        b[0] = estimate
        return cost
    for i in range(antennas):
        b[i] = 0.0
    for t in range(users):
        surprise = a[t]
        for i in range(antennas):
            surprise -= b[i] * g[t, i]
        cost += weight[t] * abs2(surprise)
        for i in range(antennas):
            b[i] += surprise * gain[t, i]
    return cost
