"""Ring points inside kernels."""

from __future__ import annotations

import numpy as np

from ._jit import Array, inner

#: The squared distance from the ring up to which a vector's rounding errors cannot have changed an entry.
LARGEST_DRIFT = 1e-4


@inner
def abs2(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@inner
def sector_ring(theta: complex) -> bool:
    """Tell whether θ is a unit, so that x > 0, y ≥ 0 is one sector of the units. Its norm is an integer."""
    return bool(np.rint(abs2(theta)) == 1.0)


@inner
def nearest(z: complex, theta: complex) -> complex:
    """Return a ring point nearest to ``z``."""
    if theta.imag == 0.0:
        return complex(np.rint(z.real), 0.0)
    rows = z.imag * (1.0 / theta.imag)
    if theta.real == 0.0:
        return complex(np.rint(z.real), np.rint(rows) * theta.imag)
    # A hexagonal lattice is the union of two rectangular ones: its even rows and its odd rows.
    even = complex(np.rint(z.real), 2.0 * np.rint(0.5 * rows) * theta.imag)
    odd = complex(np.floor(z.real) + 0.5, (2.0 * np.floor(0.5 * rows) + 1.0) * theta.imag)
    return even if abs2(z - even) <= abs2(z - odd) else odd


@inner
def unit_count(theta: complex) -> float:
    return (6.0 if theta.real else 4.0) if sector_ring(theta) else 2.0


@inner
def canonical_unit(a: Array, theta: complex) -> complex:
    """Return the unit that turns the first nonzero entry of ``a`` into the first sector."""
    # Norms and coordinates are integers, so a comparison with 1/2 is safe from rounding errors.
    lead = 0j
    for user in range(a.shape[0] - 1, -1, -1):
        if abs2(a[user]) > 0.5:
            lead = a[user]
    step = theta if sector_ring(theta) else -1.0 + 0j
    per_row = 1.0 / theta.imag if theta.imag else 0.0
    unit = 1.0 + 0j
    for _ in range(5):
        y = lead.imag * per_row
        x = lead.real - y * theta.real
        if (x > 0.5 and y > -0.5) if sector_ring(theta) else (y > 0.5 or (y > -0.5 and x > 0.5)):
            break
        unit, lead = unit * step, lead * step
    return unit


@inner
def store_multiple(a: Array, unit: complex, theta: complex, coords: Array) -> bool:
    """Write ``unit·a`` as integers on (1, θ). Returns False if rounding errors have carried it away from the ring."""
    per_row = 1.0 / theta.imag if theta.imag else 0.0
    drift = 0.0
    for user in range(a.shape[0]):
        z = a[user] * unit
        y = np.rint(z.imag * per_row)
        x = np.rint(z.real - y * theta.real)
        drift += abs2(z - complex(x + y * theta.real, y * theta.imag))
        coords[user, coords.shape[1] - 1] = y
        coords[user, 0] = x
    return drift < LARGEST_DRIFT


@inner
def store(a: Array, theta: complex, coords: Array) -> bool:
    """Write the canonical unit multiple of ``a``, as ``store_multiple`` does."""
    return store_multiple(a, canonical_unit(a, theta), theta, coords)


@inner
def comes_first(coords: Array, other: Array, theta: complex) -> bool:
    """Order two vectors of one cost as ``tie_order`` does: the shorter first, and then by falling coordinates."""
    difference = 0.0
    for user in range(coords.shape[0]):
        difference += np.rint(abs2(coords[user, 0] + coords[user, -1] * theta))
        difference -= np.rint(abs2(other[user, 0] + other[user, -1] * theta))
    if difference:
        return difference < 0.0
    for user in range(coords.shape[0]):
        for axis in range(coords.shape[1]):
            if coords[user, axis] != other[user, axis]:
                return bool(coords[user, axis] > other[user, axis])
    return False
