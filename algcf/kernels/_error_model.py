"""How far a cost computed in doubles can be from the true one."""

from __future__ import annotations

import math

from rings.exact import DOUBLE_TIE

#: Errors below this are harmless: two of them together stay inside the promise of 1e-9.
HARMLESS = 4e-10
#: Past this error the first-order model below is not trusted.
HOPELESS = 1e-4


#: Costs this close count as tied. A refined form gives its costs about a hundred times more closely.
TIE_WINDOW = DOUBLE_TIE
#: Up to this many users, every kernel of ``auto`` breaks ties by the same order as exact arithmetic does.
ORDERED_USERS = 32


def error_scale(antennas: int, users: int, theta: complex) -> float:
    """Return the relative error of a cost computed in doubles, per unit of the channel's condition number.

    Kernels work on the matrix [I; √P·H], so rounding it changes every cost by a relative ε times its condition
    number. That is at most Φ = √(1 + P‖H‖²). The factor allows for the number of operations, and for a tall cell.
    """
    stretch = theta.imag + 0.5 if theta.imag > 1.0 else 1.0
    return 2.0**-47 * (math.sqrt(users) + antennas) * stretch
