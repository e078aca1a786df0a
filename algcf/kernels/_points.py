"""Ring points inside kernels."""

from __future__ import annotations

from typing import Any

import numpy as np
from numba import types
from numba.extending import overload

from ._jit import Array, inner


@inner
def abs2(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@inner
def sector_ring(theta: complex) -> bool:
    """Tell whether θ is a unit, so that x > 0, y ≥ 0 is one sector of the units."""
    return 0.5 < theta.imag <= 1.0


def nearest(z: Any, theta: complex) -> Any:
    """Return a ring point nearest to a complex ``z``, or an integer nearest to a real one."""
    rounding: Any = _nearest_complex if isinstance(z, complex) else _nearest_real
    return rounding(z, theta)


def _nearest_real(z, theta):  # type: ignore[no-untyped-def]
    return np.rint(z)


def _nearest_complex(z, theta):  # type: ignore[no-untyped-def]
    if theta.imag == 0.0:
        return complex(np.rint(z.real), 0.0)
    rows = z.imag * (1.0 / theta.imag)
    if theta.real == 0.0:
        return complex(np.rint(z.real), np.rint(rows) * theta.imag)
    # A hexagonal lattice is the union of two rectangular ones: its even rows and its odd rows.
    even = complex(np.rint(z.real), 2.0 * np.rint(0.5 * rows) * theta.imag)
    odd = complex(np.floor(z.real) + 0.5, (2.0 * np.floor(0.5 * rows) + 1.0) * theta.imag)
    return even if abs2(z - even) <= abs2(z - odd) else odd


overload(nearest, jit_options={"fastmath": {"contract"}, "error_model": "numpy"})(
    lambda z, theta: _nearest_complex if isinstance(z, types.Complex) else _nearest_real
)


@inner
def store(a: Array, theta: complex, coords: Array) -> bool:
    """Write the canonical unit multiple of ``a`` as integers on (1, θ).

    Returns False if rounding errors have carried an entry away from the ring.
    """
    lead = 0j
    for user in range(a.shape[0] - 1, -1, -1):
        if abs2(a[user]) > 0.25:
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
    drift = 0.0
    for user in range(a.shape[0]):
        z = a[user] * unit
        y = np.rint(z.imag * per_row)
        x = np.rint(z.real - y * theta.real)
        drift += abs2(z - complex(x + y * theta.real, y * theta.imag))
        coords[user, coords.shape[1] - 1] = y
        coords[user, 0] = x
    return drift < 1e-4
