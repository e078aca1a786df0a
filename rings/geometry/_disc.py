"""The size of a disc whose points are to be listed."""

from __future__ import annotations

from fractions import Fraction

from ..exact import ExactComplex, LimitError, exact_number, is_real, rigorous, shown
from ._plane import Plane

MAX_POINTS = 5_000_000


def norm_bound(plane: Plane, ring_name: str, radius: object, scale: int) -> int:
    """Return the floor of ``scale·radius²``, exactly, if a disc of that norm can be listed."""
    r = exact_number(radius)
    if not is_real(r) or (r.real if isinstance(r, ExactComplex) else r) < 0:
        raise ValueError(f"The radius must be real and not negative, but it is {shown(radius)}.")
    squared = exact_number(r * r * scale)
    arithmetic = rigorous([squared], 1)
    value = arithmetic.convert(squared).real
    # An interval's floor may err beside an integer, so round first and then decide the side.
    closest = arithmetic.floor(value + arithmetic.real(Fraction(1, 2)))
    bound = closest if arithmetic.sign(value - closest) >= 0 else closest - 1
    if plane.disc_size(min(bound, 10**30)) > MAX_POINTS:
        raise LimitError(f"A disc of radius {shown(radius)} holds more than {MAX_POINTS:,} points of {ring_name}.")
    return bound
