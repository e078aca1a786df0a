"""The cost, rate and equalizer of given coefficient vectors."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from rings import Ring
from rings.algebra import plane_of
from rings.exact import LimitError, Precision, Surd, check_precision, exact_number, public, shown
from rings.geometry import Plane

from .. import kernels
from ..core import (
    PYTHON_STEP,
    Effort,
    Progress,
    Vector,
    as_doubles,
    as_numbers,
    as_vector,
    coefficient_array,
    from_array,
    ring_or_that_of,
    run_kernel,
    stays_in_python,
    to_array,
    zero_vector_error,
)
from ..kernels import UNSAFE
from ._channel import Channels
from ._cost_form import CostForm
from ._input import as_channels, as_snr

#: Enough digits for a result that is then rounded to a double.
DOUBLE_DIGITS = 20
#: Up to this many antennas, the kernel that keeps a k × k matrix is quick whatever the number of users.
_FEW_ANTENNAS = 8


def as_floats(costs: object) -> NDArray[np.float64]:
    """Round costs of any kind. sympy's own ``float`` gives up when p and q√d cancel to a hundred digits."""
    array = np.asarray(costs)
    if array.dtype == object:
        return np.array([float(exact_number(cost).real) for cost in array.flat]).reshape(array.shape)
    return array


def rates_of(costs: object, ring: Ring | None) -> Any:
    """Return ``max(0, −log₂ cost)``, halved over Z."""
    scale = 1.0 if ring is None else ring.rank() / 2
    return np.maximum(-scale * np.log2(as_floats(costs)), 0.0) + 0.0


def _compensated(
    channels: Channels, a: NDArray[Any], height: Surd, effort: Effort
) -> tuple[NDArray[np.float64], NDArray[np.complex128], NDArray[np.int8]]:
    """Run the accurate kernel on the vectors ``Re a + i·height·Im a``."""
    count = len(channels)
    costs, b = np.empty(count), np.empty((count, channels.antennas), np.complex128)
    progress = Progress.pending(count)
    tall = channels.antennas > max(channels.users, _FEW_ANTENNAS)
    steps = channels.users * channels.antennas * min(channels.users, channels.antennas)
    if stays_in_python("cost", count * PYTHON_STEP * (100 + 2 * steps)):
        return costs, b, np.full(count, UNSAFE, np.int8)
    high = float(height)
    arguments = (channels.root_snr, high, float(height - Fraction(high)), channels.largest_error)
    kernel = kernels.accurate_cost_tall if tall else kernels.accurate_cost
    run_kernel(kernel, (channels.gains, a, costs, b), arguments, progress, steps, effort)
    return costs, b, progress.status


def evaluate(
    channels: Channels, plane: Plane, pairs: NDArray[Any], effort: Effort
) -> tuple[NDArray[np.float64], NDArray[np.complex128]]:
    """Return the cost and the b of one vector per channel, to a relative 1e-9 at any SNR."""
    fits = (np.abs(pairs) < 2**50).all(axis=(1, 2))
    small = pairs if fits.all() else np.where(fits[:, None, None], pairs, 0).astype(np.int64)
    a = small[..., 0] + (small[..., 1] * complex(plane.trace / 2, 1) if plane.rank == 2 else 0j)
    costs, b, status = _compensated(channels, a, plane.height, effort)
    for row in np.flatnonzero((status == UNSAFE) | ~fits):
        costs[row], b[row] = evaluate_precisely(channels, int(row), plane, from_array(pairs[row]))
    return costs, b


def evaluate_precisely(channels: Channels, row: int, plane: Plane, vector: Vector) -> tuple[float, list[complex]]:
    """Return one vector's cost and b as doubles, by way of mpmath."""
    form = CostForm.at(channels.exact(row), DOUBLE_DIGITS, plane)
    return _finite(form(vector)), [complex(z) for z in form.equalizer(form.embed(vector))]


def _finite(value: Any) -> float:
    if not 1e-307 < value < 1e308:
        raise LimitError(f"The cost, {shown(value)}, is outside the range of doubles; use precision='exact'.")
    return float(value)


def exported_cost(channels: Channels, row: int, plane: Plane, vector: Vector, precision: Precision) -> Any:
    """Return one vector's cost as the kind of number that ``precision`` promises."""
    form = CostForm.at(channels.exact(row), precision, plane)
    return form.arithmetic.export(form(vector))


@overload
def cost(
    H: object,
    a: object,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Ring | str | None = None,
    precision: None = None,
) -> float: ...
@overload
def cost(
    H: object,
    a: object,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Ring | str | None = None,
    precision: Precision,
) -> Any: ...
@public
def cost(
    H: object,
    a: object,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Ring | str | None = None,
    precision: Precision = None,
) -> Any:
    """Return ``a (I + P·HᴴH)⁻¹ aᴴ``, the effective noise of the equation ``a`` relative to the power.

    Args:
        H: The channel: L gains, or k rows of them.
        a: A nonzero vector of numbers, a solution, or with a ring an (L, rank) array of coordinates.
        snr: The linear SNR, P. Give this or ``snr_db``.
        snr_db: The SNR in decibels.
        ring: If given, ``a`` must lie in it, and floats stand for the elements that they round.
        precision: None for a float, a number of digits for an mpf, or ``"exact"`` for a sympy number.

    Examples:
        >>> cost([1, 1], [1, 1], snr=10, precision="exact")
        2/21
    """
    R, precision = ring_or_that_of(ring, a), check_precision(precision)
    channels = as_channels(H, as_snr(snr, snr_db), R, batch=False)
    effort = Effort("cost")
    if R is not None:
        vector = as_vector(a, channels.users, R)
        if precision is not None:
            return exported_cost(channels, 0, plane_of(R), vector, precision)
        return float(evaluate(channels, plane_of(R), to_array(plane_of(R), [vector]), effort)[0][0])
    array = coefficient_array(a, channels.users, None)
    doubles, unrounded = as_doubles(array, "a")
    if unrounded is None and not doubles.any():
        raise zero_vector_error(a)
    if precision is None and unrounded is None:
        costs, _, status = _compensated(channels, doubles[None], Surd(1), effort)
        if status[0] != UNSAFE:
            return float(costs[0])
    numbers = list(as_numbers(array, "a"))
    form = CostForm.at(channels.exact(), precision or DOUBLE_DIGITS, Plane(1), numbers)
    value = form.cost([form.arithmetic.convert(z) for z in numbers])
    return _finite(value) if precision is None else form.arithmetic.export(value)


@public
def rate(H: object, a: object, *, snr: object = None, snr_db: object = None, ring: Ring | str | None = None) -> float:
    """Return the computation rate ``max(0, −log₂ cost)`` of ``a``, equations (8) and (12) of the paper.

    It is in bits per complex channel use, and half of that over Z. The arguments are those of ``cost``.

    Examples:
        >>> round(rate([1, 7], [1, 7], snr_db=40, ring="integers"), 4)
        6.6439
    """
    R = ring_or_that_of(ring, a)
    return float(rates_of(cost(H, a, snr=snr, snr_db=snr_db, ring=R), R))
