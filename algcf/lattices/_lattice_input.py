"""Where the lattice of a Gram matrix or of a basis comes from: their validation, exact or in doubles."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rings import Ring
from rings.algebra import plane_of
from rings.exact import Exact, ExactComplex, Intervals, Matrix, UndecidedError, abs2, dot, is_real, rigorous, shown
from rings.geometry import Plane

from ..core import PYTHON_STEP, Effort, as_array, as_numbers
from ..kernels import LLL_BASIS
from ._exact_lattice import ExactLattice
from ._forms import Forms, forms_of_rows
from ._ring_lll import orthogonalise

DEFAULT_TOLERANCE = 1e-9
#: The rounding error of a norm, per vector and per unit of the matrix's condition number.
_ROUNDING = 2.0**-50
#: Doubles hold norms whose squares are still far inside their range.
_RANGE = 1e100
#: Float input whose Gram-Schmidt ratio is below this is dependent, as far as its digits can tell.
_NOISE = Fraction(1, 2**48)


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
    advice = " HermitianLattice.from_generators takes dependent rows of exact numbers." if from_basis else ""
    try:
        lengths = orthogonalise(gram, arithmetic)[1]
    except UndecidedError:
        raise UndecidedError(f"Intervals cannot show that the Gram matrix is positive definite.{advice}") from None
    except ValueError as error:
        raise ValueError(f"{error}{advice}") from None
    whole = all(
        isinstance(z, ExactComplex) and z == ExactComplex(math.floor(z.real), math.floor(z.imag)) for z in numbers.flat
    )
    noise = arithmetic.real(_NOISE**2 if from_basis else _NOISE)
    for i, length in enumerate(lengths if floats and not whole else []):
        if length < gram[i][i].real * noise:
            raise ValueError(
                f"The Gram matrix is singular to within rounding: basis vector {i} depends on those before it. "
                f"If these digits are exact, pass them as Fractions or strings.{advice}"
            )


@dataclass(frozen=True)
class Given:
    """A Gram matrix or a basis, as the user gave it."""

    array: NDArray[Any]
    ring: Ring
    is_basis: bool

    @staticmethod
    def read(matrix: object, ring: Ring, is_basis: bool) -> Given:
        name = "basis" if is_basis else "Gram matrix"
        array = as_array(matrix, name)
        if array.ndim != 2 or array.size == 0:
            raise ValueError(f"The {name} must be a matrix with at least one entry, but it has shape {array.shape}.")
        return Given(array.copy(), ring, is_basis)

    @property
    def has_floats(self) -> bool:
        return self.array.dtype.kind in "fc" or any(
            isinstance(x, float | complex | np.inexact) for x in self.array.flat
        )

    @cached_property
    def numbers(self) -> NDArray[np.object_]:
        return as_numbers(self.array, "basis" if self.is_basis else "Gram matrix")

    def exact(self, tolerance: float | None, effort: Effort) -> ExactLattice:
        """Validate the matrix in exact arithmetic, and return its lattice."""
        plane, size = plane_of(self.ring), len(self.array)
        effort.require(PYTHON_STEP * size**2 * (size + self.array.shape[1]))
        arithmetic = rigorous(self.numbers.flat, plane.radicand)
        if self.is_basis:
            rows = [[arithmetic.convert(z) for z in row] for row in self.numbers]
            gram = [[dot(first, second) for second in rows] for first in rows]
            if plane.rank == 1:
                gram = [[arithmetic.join(z.real, arithmetic.real(0)) for z in row] for row in gram]
        else:
            gram = hermitian(self.numbers, self.ring, arithmetic, tolerance)
        require_definite(gram, arithmetic, self.numbers, self.has_floats, self.is_basis)
        return ExactLattice.of_gram(gram, plane, arithmetic, effort)

    def in_doubles(self, tolerance: float) -> MatrixInDoubles | None:
        """Return the matrix in doubles, if it is plainly valid and they give its norms well within the tolerance."""
        if self.array.dtype == object or not np.isfinite(self.array).all():
            return None
        matrix, plane = self.array.astype(np.complex128), plane_of(self.ring)
        if self.is_basis:
            return MatrixInDoubles(matrix, None, plane) if well_conditioned(matrix[None], tolerance)[0] else None
        if matrix.shape[0] != matrix.shape[1] or (plane.rank == 1 and matrix.imag.any()):
            return None
        with np.errstate(all="ignore"):
            gram = (matrix + matrix.conj().T) / 2
            if not well_conditioned(gram[None], tolerance)[0] or np.linalg.eigvalsh(gram)[0] <= 0:
                return None
            if np.abs(matrix - gram).max() > tolerance / 4 * gram.diagonal().real.min():
                return None
        return MatrixInDoubles(np.linalg.cholesky(gram).astype(np.complex128), gram, plane)


def well_conditioned(matrices: NDArray[np.complex128], tolerance: float) -> NDArray[np.bool_]:
    """Mark the matrices with independent rows, whose rounding changes no norm by a quarter of the tolerance."""
    _, rows, columns = matrices.shape
    with np.errstate(all="ignore"):
        singular = np.linalg.svd(matrices, compute_uv=False)
        in_range = (singular[:, 0] < _RANGE) & (singular[:, -1] > 1 / _RANGE)
        accurate = _ROUNDING * rows * singular[:, 0] < min(tolerance, DEFAULT_TOLERANCE) / 4 * singular[:, -1]
    return np.asarray(in_range & accurate & (rows <= columns))


@dataclass(frozen=True)
class MatrixInDoubles:
    """Rows in orthonormal coordinates, and their Gram matrix if that is what was given."""

    rows: NDArray[np.complex128]
    gram: NDArray[np.complex128] | None
    plane: Plane

    def forms(self, over_ring: bool, effort: Effort, delta: float | None = None) -> Forms | None:
        forms = forms_of_rows(self.rows[None], self.plane, over_ring)
        forms.reduced(LLL_BASIS, effort, delta=delta or 0.99)
        return forms if forms.start_again() else None

    def norms(self, points: NDArray[np.complex128], computed: NDArray[np.float64]) -> NDArray[np.float64]:
        """Take the norms from the matrix as it was given, so that whole numbers stay whole."""
        left = points @ (self.rows if self.gram is None else self.gram)
        return np.asarray((left * (left if self.gram is None else points).conj()).real.sum(axis=1))
