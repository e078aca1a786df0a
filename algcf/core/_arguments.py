"""Whatever users pass as a number or an array is validated and converted here."""

from __future__ import annotations

import math
import os
import sys
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rings.exact import ExactComplex, LimitError, Number, exact_number, fits_doubles, is_real, public, shown


@public
class AssumptionWarning(UserWarning):
    """A file or an array was read in the usual way, but another reading exists. The message says how to choose."""


def real_number(value: Any, name: str) -> float:
    """Return the argument ``name`` as a finite float."""
    if type(value) in (float, int) and -1e308 < value < 1e308:
        return float(value)
    z = _number(value, lambda: name)
    if not is_real(z):
        raise ValueError(f"{name} must be real, but it is {shown(value)}.")
    return _to_double(z, lambda: name).real


def positive_number(value: object, name: str) -> float:
    """Return the argument ``name`` as a positive float."""
    if (number := real_number(value, name)) <= 0:
        raise ValueError(f"{name} must be positive, but it is {shown(value)}.")
    return number


def _number(value: object, place: Callable[[], str]) -> Number:
    try:
        return exact_number(value)
    except (ValueError, TypeError) as error:
        raise type(error)(f"{place()} needs a finite number: {error}") from None


def _to_double(z: Number, place: Callable[[], str]) -> complex:
    try:
        value = complex(z)
    except OverflowError:
        value = complex(math.inf)
    if math.isinf(value.real) or math.isinf(value.imag):
        raise LimitError(f"{place()} is past the limit of 1e308 on the size of a number; rescale it.")
    return value


def as_array(given: object, name: str) -> NDArray[Any]:
    """Return ``given`` as a rectangular array: numeric if doubles hold it without loss, else of objects."""
    if isinstance(given, np.ma.MaskedArray) and np.ma.is_masked(given):
        place = np.argwhere(np.ma.getmaskarray(given))[0].tolist()
        raise ValueError(f"{name}{place} is masked; fill it in, or drop it.")
    if hasattr(given, "tolist") and not hasattr(given, "dtype"):
        given = given.tolist()
    try:
        array = np.asarray(given)
    except ValueError:
        raise ValueError(f"{name} is ragged: {_first_misfit(given, name)}; give every row one length.") from None
    return array if fits_doubles(array, given) else np.array(given, dtype=object)


def _first_misfit(rows: Any, name: str) -> str:
    shapes = []
    for index, row in enumerate(rows):
        try:
            shapes.append(np.shape(row))
        except ValueError:
            return _first_misfit(row, f"{name}[{index}]")
        if shapes[-1] != shapes[0]:
            return f"row {index} of {name} has shape {shapes[-1]}, and row 0 has {shapes[0]}"
    return "its entries nest unevenly"


def as_numbers(array: NDArray[Any], name: str) -> NDArray[np.object_]:
    """Return the exact number in each entry of an array."""
    numbers = np.empty(array.shape, object)
    for index in np.ndindex(array.shape):
        numbers[index] = _number(array[index], Place(name, index))
    return numbers


class Place:
    """Names an entry, when there is an error to report."""

    def __init__(self, name: str, index: Any) -> None:
        self.name, self.index = name, [int(i) for i in index]

    def __call__(self) -> str:
        entry = f"{self.name}{self.index}"
        return f"{entry}, in row {self.index[0]} of the batch," if self.name == "Hs" else entry


def as_doubles(array: NDArray[Any], name: str) -> tuple[NDArray[np.complex128], NDArray[np.object_] | None]:
    """Return a finite complex copy of an array, and its exact entries too if the copy rounds them."""
    if array.dtype != object:
        doubles = np.array(array, np.complex128, order="C")
        if not np.isfinite(doubles.reshape(-1).view(np.float64)).all():
            index = np.argwhere(~np.isfinite(doubles))[0]
            raise ValueError(f"{Place(name, index)()} is {array[tuple(index)]}; every entry must be finite.")
        return doubles, None
    numbers = as_numbers(array, name)
    doubles = np.empty(array.shape, np.complex128)
    for position in np.ndindex(array.shape):
        doubles[position] = _to_double(numbers[position], Place(name, position))
    lossless = all(isinstance(z, ExactComplex) and z == complex(z) for z in numbers.flat)
    return doubles, None if lossless else numbers


def warn_caller(message: str) -> None:
    """Give an ``AssumptionWarning`` that points at the first line outside this package."""
    package, frame, level = os.path.dirname(os.path.dirname(__file__)) + os.sep, sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AssumptionWarning, stacklevel=level)
