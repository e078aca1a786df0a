"""What calling a ring does: numbers, text, coordinates and arrays become elements, and nothing is rounded."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ..exact import Number, exact_number, in_field, parse_number, shown
from ..geometry import nearest_pairs
from ._element import RingElement

if TYPE_CHECKING:
    from ._ring import Ring

ARRAYS = (list, tuple, np.ndarray)


def is_array(value: object) -> bool:
    return isinstance(value, ARRAYS) and getattr(value, "ndim", 1) > 0


def entrywise(convert: Callable[..., object], *given: object) -> NDArray[np.object_]:
    """Convert each entry of an array, or of several that broadcast, and name the place of one that fails."""
    if any(map(np.ma.is_masked, given)):
        raise ValueError("The array has masked entries; fill them in.")
    # An array keeps its own scalars, so that single precision is still known as such.
    arrays = np.broadcast_arrays(*(x if isinstance(x, np.ndarray) else np.array(x, dtype=object) for x in given))
    result = np.empty(arrays[0].shape, object)
    for place in np.ndindex(result.shape):
        entries = [array[place] for array in arrays]
        if any(map(is_array, entries)):
            raise ValueError(f"{shown(given[0])} is ragged; its rows must have one length.")
        try:
            result[place] = convert(*entries)
        except (ValueError, TypeError, ZeroDivisionError) as error:
            raise type(error)(f"Entry {list(place)}: {error}") from None
    return result


def number_of(ring: Ring, value: object) -> Number:
    """Return the exact number that ``value`` stands for, where text may name the ring's generator."""
    if isinstance(value, str) and ring.rank() == 2:
        return parse_number(value, dict.fromkeys(["t", "tau", "τ", ring.symbol()], ring.gen()._exact_()))
    return exact_number(value)


def element_of(ring: Ring, value: object) -> RingElement:
    """Return the element equal to ``value``, or the one of which it is the floating-point form."""
    if isinstance(value, RingElement) and value._law.ring is ring:
        return value
    if isinstance(value, (int, numbers.Integral)):
        return ring._element((int(value), 0))
    z = number_of(ring, value)
    if in_field(z, ring._plane.radicand):
        element = ring._element(nearest_pairs(ring._plane, z, None)[0])
        if element == z or is_rounded_form(value, element):
            return element
    raise ValueError(f"{shown(value)} is not an element of {ring}; R.round(z) gives the nearest one.")


def element_with(ring: Ring, x: object, y: object) -> RingElement:
    """Return the element x + yτ."""
    first, second = _coordinate(x), _coordinate(y)
    if second and ring.rank() == 1:
        raise ValueError(f"Z has rank one, so its second coordinate cannot be {shown(y)}.")
    return ring._element((first + ring._shift * second, second))


def _coordinate(value: object) -> int:
    if isinstance(value, (int, numbers.Integral)):
        return int(value)
    z = exact_number(value)
    if not in_field(z, 1) or z != math.floor(z.real):
        raise ValueError(f"The coordinate {shown(value)} is not an integer; R.round(z) rounds a point.")
    return int(z.real.parts()[0])


def is_rounded_form(given: object, element: RingElement) -> bool:
    """Tell whether ``given`` is ``element`` written in floating point, where √|D| cannot be exact."""
    if isinstance(given, complex | np.complexfloating):
        bits = min(int(np.finfo(type(given)).nmant), 52)
    elif hasattr(given, "_mpc_") and hasattr(given, "context"):
        bits = given.context.prec - 1
    else:
        return False
    exact = element._exact_()
    error = (exact_number(given) - exact).norm()
    # Four units in the last place, and never so much that the nearest element is in doubt.
    close = error * 4**bits <= 16 * exact.norm() and error < Fraction(1, 64)
    return bool(exact.imag.parts()[1] and close)
