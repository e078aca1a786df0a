"""How far a cost computed in doubles can be from the true one."""

from __future__ import annotations

from typing import Any

import numpy as np

#: Errors below this are harmless: two of them together stay inside the promise of 1e-9.
HARMLESS = 4e-10
#: Past this error the first-order model below is not trusted.
HOPELESS = 1e-4


def relative_error(antennas: int, users: int, energy: Any, theta: complex) -> Any:
    """Bound the relative error of a cost computed in doubles, where ``energy`` is ``1 + P‖H‖²``.

    Kernels work on the matrix [I; √P·H], whose singular values lie between 1 and √energy, so rounding it
    changes every cost by a relative ε·√energy. The factor allows for the number of operations.
    """
    stretch = theta.imag + 0.5 if theta.imag > 1.0 else 1.0
    return 2.0**-47 * (np.sqrt(1.0 * users) + antennas) * stretch * np.sqrt(energy)
