"""Validating a Gram matrix or a basis."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rings import Ring
from rings.exact import Exact, ExactComplex, Intervals, Matrix, UndecidedError, abs2, is_real, shown

from ..core import as_array, as_numbers
from ._ring_lll import orthogonalise

#: Float input whose Gram-Schmidt ratio is below this is dependent, as far as its digits can tell.
_NOISE = Fraction(1, 2**48)


def read_matrix(given: Any, name: str) -> tuple[NDArray[np.object_], bool]:
    """Return a matrix's exact entries, and whether any of them was a float."""
    array = as_array(given, name)
    if array.ndim != 2 or array.size == 0:
        raise ValueError(f"The {name} must be a matrix with at least one entry, but it has shape {array.shape}.")
    floats = array.dtype.kind in "fc" or any(isinstance(x, float | complex | np.inexact) for x in array.flat)
    return as_numbers(array, name), floats


def hermitian(numbers: NDArray[Any], ring: Ring, arithmetic: Exact | Intervals, tolerance: float | None) -> Matrix:
    """Check that a matrix is Hermitian, to the tolerance if it holds floats, and return its Hermitian part."""
    size = len(numbers)
    if numbers.shape != (size, size):
        raise ValueError(f"A Gram matrix is square, but this has shape {numbers.shape}; from_basis takes rows.")
    gram = [[arithmetic.convert(z) for z in row] for row in numbers]
    for i, j in np.ndindex(size, size):
        allowed = abs(gram[i][i].real * gram[j][j].real) * arithmetic.real(Fraction(tolerance or 0) ** 2)
        # Overlapping intervals compare as None: only a proved difference is refused.
        if abs2(gram[i][j] - gram[j][i].conjugate()) > allowed:
            raise ValueError(
                f"The Gram matrix is not Hermitian: entry [{i}, {j}] is {_brief(numbers[i, j])}, "
                f"and the conjugate of entry [{j}, {i}] is {_brief(numbers[j, i].conjugate())}."
            )
        if ring.rank() == 1 and not is_real(numbers[i, j]):
            raise ValueError(f"Entry [{i}, {j}] is {_brief(numbers[i, j])}, but a Gram matrix over Z is real.")
    return [[(gram[i][j] + gram[j][i].conjugate()) / 2 for j in range(size)] for i in range(size)]


def _brief(z: Any) -> str:
    return shown(z) if len(repr(z)) < 25 else f"{complex(z):.10g}"


def require_definite(
    gram: Matrix, arithmetic: Exact | Intervals, numbers: NDArray[Any], floats: bool, from_basis: bool
) -> None:
    """Refuse a matrix that is not positive definite, or that is so only by the grace of rounding errors."""
    try:
        lengths = orthogonalise(gram, arithmetic)[1]
    except UndecidedError:
        raise UndecidedError("Intervals cannot show that the Gram matrix is positive definite.") from None
    whole = all(
        isinstance(z, ExactComplex) and z == ExactComplex(math.floor(z.real), math.floor(z.imag)) for z in numbers.flat
    )
    noise = arithmetic.real(_NOISE**2 if from_basis else _NOISE)
    for i, length in enumerate(lengths if floats and not whole else []):
        if length < gram[i][i].real * noise:
            raise ValueError(
                f"The Gram matrix is singular to within rounding: basis vector {i} depends on those before it. "
                "If these digits are exact, pass them as Fractions or strings."
            )
