"""The error model, applied to one channel inside a kernel."""

from __future__ import annotations

import math

from ._error_model import HARMLESS, error_scale
from ._jit import Array, inner
from ._points import abs2
from ._status import ROUGH, SOLVED, TIED, UNSAFE

scale_of_errors = inner(error_scale)


@inner
def error_bound(H: Array, root_snr: float, theta: complex) -> float:
    """Bound the relative error of any cost computed from this channel in doubles."""
    antennas, users = H.shape
    energy = 1.0
    for antenna in range(antennas):
        for user in range(users):
            energy += abs2(complex(H[antenna, user].real * root_snr, H[antenna, user].imag * root_snr))
    return scale_of_errors(antennas, users, theta) * math.sqrt(energy)


@inner
def verdict(best: float, runner_up: float, error: float) -> int:
    """Judge a search that saw every vector whose computed cost is within ``1 + 2·error`` of the best."""
    if not best < math.inf:
        return UNSAFE
    if error <= HARMLESS:
        return SOLVED
    return ROUGH if runner_up > best * (1.0 + 2.0 * error) else TIED
