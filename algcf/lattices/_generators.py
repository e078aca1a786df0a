"""Exact linear algebra on a lattice's rows: a basis from generators, the dual, and the coefficients of a sublattice.

The rows may hold numbers outside the ring's fraction field, such as √2, so they are no ``RingMatrix``. Only their
coefficients on one another are. Rows in one field Q(i, √d) are eliminated there, and any others are left to sympy.
"""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rings import Ring, RingElement, RingMatrix, identity_matrix, matrix
from rings.algebra import spanning_rows
from rings.exact import ExactComplex, Number, diagonal, eliminate, exact_number, first_nonzero, rigorous, shown

from ..core import PYTHON_STEP, Effort, as_numbers
from ._exact_lattice import ExactLattice
from ._lattice_input import DEFAULT_TOLERANCE, Given, well_conditioned
from ._searches import Searches

Numbers: TypeAlias = NDArray[np.object_]


def _in_one_field(*tables: Numbers) -> bool:
    return not rigorous([z for table in tables for z in table.flat], 1).inexact


def _symbolic(table: Numbers) -> Any:
    import sympy

    return sympy.Matrix(*table.shape, [sympy.sympify(z) for z in table.flat])


def _simplified(symbolic: Any) -> Numbers:
    import sympy

    entries = [exact_number(sympy.simplify(sympy.expand(z))) for z in symbolic]
    return np.array(entries, dtype=object).reshape(symbolic.shape)


def _product(left: Numbers, right: Numbers) -> Numbers:
    return left @ right if _in_one_field(left, right) else _simplified(_symbolic(left) * _symbolic(right))


def _echelon(table: Numbers) -> tuple[Numbers, list[int]]:
    """Return the nonzero rows of the reduced echelon form, and the columns of their pivots."""
    if _in_one_field(table):
        done = eliminate(table.tolist(), range(table.shape[1]), first_nonzero)
        return np.array(done.rows, dtype=object), done.columns
    form, columns = _symbolic(table).rref(simplify=True)
    return _simplified(form[: len(columns), :]), list(columns)


def _real_and_imaginary(z: Number) -> tuple[Number, Number]:
    real, imag = (z.real, z.imag) if isinstance(z, ExactComplex) else z.as_real_imag()
    return exact_number(real), exact_number(imag)


def _coordinates(rows: Numbers, ring: Ring) -> Numbers:
    """Return the rows as the ring sees them. Over Z, a complex entry is two real ones."""
    if ring.rank() == 2:
        return rows
    return np.array([[part for z in row for part in _real_and_imaginary(z)] for row in rows], dtype=object)


def _require_work(rows: NDArray[Any], effort: Effort) -> None:
    # The entries grow with each pivot, which gives the second factor of the smaller side.
    effort.require(PYTHON_STEP * rows.size * min(rows.shape) ** 2)


def _as_meant(value: object, number: Number, ring: Ring) -> Number | None:
    """Return the number that an entry stands for, or None for a float that has been rounded."""
    if not isinstance(value, float | complex | np.inexact):
        return number
    if value in ring:
        return exact_number(ring(value))
    parts = complex(value).real, complex(value).imag
    return number if all(Fraction(repr(part)) == Fraction(part) for part in parts) else None


def basis_of(given: Given, effort: Effort) -> NDArray[Any]:
    """Return a basis of the span of some rows over the ring: the rows themselves, if they are independent."""
    ring, numbers = given.ring, given.numbers
    if given.array.dtype != object and well_conditioned(given.array[None].astype(complex), DEFAULT_TOLERANCE)[0]:
        return given.array
    _require_work(numbers, effort)
    meant = [_as_meant(value, z, ring) for value, z in zip(given.array.flat, numbers.flat, strict=True)]
    rounded = [value for value, z in zip(given.array.flat, meant, strict=True) if z is None]
    numbers = numbers if rounded else np.array(meant, dtype=object).reshape(numbers.shape)
    # The columns of the echelon form are the coefficients of each row on the first independent ones.
    form, independent = _echelon(_coordinates(numbers, ring).T)
    if len(independent) == len(numbers):
        return given.array
    if not independent:
        raise ValueError("Every generator is zero, and a lattice needs a nonzero vector.")
    if rounded:
        raise ValueError(
            f"The rows are dependent, and the float {shown(rounded[0])} has been rounded. The least change to "
            "dependent rows changes their lattice completely, so pass them as strings, Fractions or ring elements."
        )
    field = ring.fraction_field()
    for (_, row), z in np.ndenumerate(form):
        if z not in field:
            raise ValueError(
                f"Row {row} is a combination of other rows with the coefficient {shown(z)}, which is not in {field}. "
                "So the rows generate points that lie arbitrarily close together, which is no lattice."
            )
    coefficients = spanning_rows(matrix(field, form.T))
    if len(coefficients) > len(independent):
        reason = (
            "their span is not free, because its Steinitz class is not principal"
            if ring.is_maximal()
            else "their span need not be free, because it involves an ideal that is not principal"
        )
        raise ValueError(
            f"These rows give no basis over {ring}: {reason}. For the same points as a lattice over Z, pass the "
            "rows and their multiples by R.gen(), with ring='integers'."
        )
    return _product(as_numbers(coefficients.elements, "basis"), numbers[independent])


def exact_matrix(given: Given) -> RingMatrix[Any]:
    """Return the rows over the ring if they lie there, and else over its fraction field."""
    in_ring = all(x in given.ring for x in given.array.flat)
    return matrix(given.ring if in_ring else given.ring.fraction_field(), given.array)


def _adjoint(rows: Numbers) -> Numbers:
    return np.array([[z.conjugate() for z in column] for column in rows.T], dtype=object)


def dual_rows(given: Given, effort: Effort) -> Numbers:
    """Return G⁻¹·B, for the basis B and its Gram matrix G."""
    _require_work(given.numbers, effort)
    rows = _coordinates(given.numbers, given.ring)
    form, _ = _echelon(np.hstack([_product(rows, _adjoint(rows)), given.numbers]))
    return form[:, len(rows) :]


def dual_searches(searches: Searches) -> Searches:
    """Return the searches of the lattice with the inverse Gram matrix."""
    exact, places = searches.exact, range(searches.rank)
    exact.effort.require(PYTHON_STEP * exact.rank**4)
    units = [[exact.arithmetic.convert(ExactComplex(int(i == j))) for j in places] for i in places]
    done = eliminate([row + unit for row, unit in zip(exact.gram, units, strict=True)], places, diagonal)
    dual = ExactLattice.of_gram([row[exact.rank :] for row in done.rows], exact.plane, exact.arithmetic, exact.effort)
    return replace(searches, make_exact=partial(_same, dual), doubles=None)


def _same(lattice: ExactLattice) -> ExactLattice:
    """Stand in for a lambda, which could not be pickled."""
    return lattice


def coefficients_on(fine: Given, coarse: Given, tolerance: float, effort: Effort) -> RingMatrix[RingElement]:
    """Return the C over the ring with C·fine = coarse: exactly, or in each row to a relative tolerance."""
    ring = fine.ring
    if fine.array.shape[1] != coarse.array.shape[1]:
        raise ValueError(
            f"The lattices lie in different spaces: their points have {fine.array.shape[1]} and "
            f"{coarse.array.shape[1]} entries."
        )
    dual = _coordinates(dual_rows(fine, effort), ring)
    projections = _product(_coordinates(coarse.numbers, ring), _adjoint(dual))
    nearest = matrix(ring, [[ring.round(z) for z in row] for row in projections])
    # One product gives C·fine − coarse, so that it is exact before it is measured.
    weights = nearest.augment(-identity_matrix(ring, len(nearest)))
    errors = _product(as_numbers(weights.elements, "basis"), np.vstack([fine.numbers, coarse.numbers]))
    for index, (error, row) in enumerate(zip(errors, coarse.numbers, strict=True)):
        if any(z != 0 for z in error) and not (tolerance and _length(error) <= tolerance * _length(row)):
            raise ValueError(
                f"This is not a sublattice: its basis vector {index} is no combination, over {ring}, of the basis "
                "of the lattice that should contain it."
            )
    return nearest


def _length(row: Numbers) -> float:
    return math.hypot(*(abs(complex(z)) for z in row))
