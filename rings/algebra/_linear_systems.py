"""Determinants, ranks, inverses, solutions and kernels of matrices, over each kind of base.

Over a field they come from Gaussian elimination. A ring borrows its fraction field, and a quotient that is no field
borrows its ring. What depends on the ring itself, and not only on its field, comes from Hermite forms over Z.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, TypeVar, cast

from ..exact import Elimination, eliminate, first_nonzero, shown
from ._element import RingElement
from ._fraction_field import FractionField, FractionFieldElement, cleared
from ._ideal import Ideal
from ._matrix_base import E, MatrixBase
from ._matrix_entries import Base, entry_digits, entry_in, is_field, require_steps, ring_of
from ._modules import left_kernel, left_solutions
from ._normal_forms import Row, integer_rows
from ._quotient import QuotientRing, Residue, ResidueField

M = TypeVar("M", bound=MatrixBase[Any])


def _minor_digits(A: MatrixBase[E]) -> float:
    """Return how long entries grow in an elimination: outside a finite field, to Hadamard's bound on a minor."""
    digits, depth = entry_digits(A._base, A._lines), max(min(A.shape), 1)
    return digits if isinstance(A._base, ResidueField) else depth * (digits + math.log10(depth) / 2)


def require_elimination(A: MatrixBase[E], task: str, extra_columns: int = 0) -> None:
    """Refuse a matrix that is too large to eliminate."""
    operations = len(A) * (A._width + extra_columns) * min(A.shape)
    require_steps(f"{task} of this {A._size()} matrix", operations, _minor_digits(A))


def require_hermite(A: MatrixBase[E], task: str, transform: bool) -> None:
    """Refuse a matrix that is too large for a Hermite form. With a transform, every row has a pivot."""
    require_elimination(A, task, len(A) ** 2 // max(min(A.shape), 1) if transform else 0)


def lifted(A: M) -> M:
    """Return a matrix over a quotient as one over the ring, with entries of least norm; leave any other alone."""
    if not isinstance(base := A._base, QuotientRing):
        return A
    return A._like((map(base.lift, row) for row in A), A._width, base.ring())


def over_field(A: M) -> M:
    return A if is_field(A._base) else lifted(A)._in(ring_of(A._base).fraction_field())


def pairs_of(A: MatrixBase[E]) -> list[Row]:
    """Return the entries of a matrix over a ring, or representatives of those over a quotient, as integer pairs."""
    return [[(x._value if isinstance(x, Residue) else cast(RingElement, x))._pair for x in row] for row in A]


def from_pairs(A: M, rows: Sequence[Row], width: int) -> M:
    ring = ring_of(A._base)
    return A._like(([entry_in(A._base, ring._element(pair)) for pair in row] for row in rows), width)


def without_denominators(A: M) -> tuple[M, int]:
    """Return n·A over the ring, and n, for a matrix over the fraction field."""
    numerators, over = cleared([x for row in A for x in row])
    rows = (numerators[i * A._width : (i + 1) * A._width] for i in range(len(A)))
    return A._like(rows, A._width, ring_of(A._base)), over


def _modulus(base: Base) -> Ideal:
    return base.ideal() if isinstance(base, QuotientRing) else ring_of(base).ideal(0)


def require_domain(base: Base, what: str) -> None:
    if isinstance(base, QuotientRing) and not base.is_field():
        raise ValueError(
            f"{base} is no field and lies in none, so {what} is not defined over it. Use change_ring with a "
            "residue field, or lift() the matrix to the ring."
        )


def echelon(A: MatrixBase[E], task: str, beside: MatrixBase[E] | None = None) -> Elimination[E]:
    """Bring a matrix over a field to reduced echelon form, and do the same row operations on another."""
    require_elimination(A, task, 0 if beside is None else beside._width)
    return eliminate(A if beside is None else A.augment(beside), range(A._width), first_nonzero)


def determinant(A: MatrixBase[E]) -> E:
    A._require_square("a determinant")
    require_elimination(A, "The determinant")
    exchanges = 0

    def counting_exchanges(column: int, entries: dict[int, E]) -> int | None:
        nonlocal exchanges
        chosen = first_nonzero(column, entries)
        exchanges += 0 if chosen is None else list(entries).index(chosen)
        return chosen

    B = over_field(A)
    pivots = eliminate(B, range(len(A)), counting_exchanges, above=False).pivots
    product = B._number((-1) ** exchanges if len(pivots) == len(A) else 0)
    for pivot in pivots:
        product = product * pivot
    return A._number(product)


def rank(A: MatrixBase[E]) -> int:
    """Take the rank over Q or F_p with FLINT, where each row comes with θ times itself."""
    from flint import fmpz_mat, fmpz_mod_ctx, fmpz_mod_mat

    base, plane = A._base, ring_of(A._base)._plane
    require_domain(base, "the rank")
    if not all(A.shape):
        return 0
    # FLINT takes at most a hundredth of the time of a step in Python.
    require_steps(f"The rank of this {A._size()} matrix", math.prod(A.shape) * min(A.shape) // 100, _minor_digits(A))
    if isinstance(base, FractionField):
        rows = [[x._pair for x in cleared(cast(list[FractionFieldElement], list(row)))[0]] for row in A]
    else:
        rows = pairs_of(A)
    if not isinstance(base, ResidueField):
        return int(fmpz_mat(integer_rows(plane, rows)).rank()) // plane.rank
    integers = integer_rows(plane, rows) if base.degree() == 2 else [[x for x, _ in row] for row in rows]
    return int(fmpz_mod_mat(integers, fmpz_mod_ctx(base.characteristic())).rank()) // base.degree()


def inverse(A: M) -> M:
    """Return the inverse: over the fraction field for a matrix over a ring, and over its own base for any other."""
    A._require_square("an inverse")
    base, size = A._base, len(A)
    if isinstance(base, QuotientRing) and not base.is_field():
        det = determinant(A)
        if not det.is_unit():
            raise ZeroDivisionError(f"The determinant {shown(det)} is not a unit in {base}, so there is no inverse.")
        if base.order() == 1:
            return A
        # The adjugate has its entries in the ring, so it can be reduced.
        above = lifted(A)
        return inverse(above)._scaled(determinant(above))._in(base)._scaled(1 / det)
    B = over_field(A)
    rows = echelon(B, "The inverse", B._identity(size)).rows
    if len(rows) < size:
        raise ZeroDivisionError(
            f"The matrix is singular: its rank over {B._base} is {len(rows)} of {size}, so its determinant is 0."
        )
    return B._like((row[size:] for row in rows), size)


def solve_left(A: M, B: M, extend: bool) -> M:
    """Return an X with X·A = B, for two matrices over one base and with equally many columns."""
    base, ring = A._base, ring_of(A._base)
    if is_field(base) or (extend and base is ring):
        A, B = over_field(A), over_field(B)
        done = echelon(A.transpose(), "A solution", B.transpose())
        if any(map(any, done.rest)):
            raise ValueError(f"The system has no solution over {A._base}: the right side is outside the matrix's span.")
        found = dict(zip(done.columns, done.rows, strict=True))
        zeros = [A._number(0)] * len(B)
        return A._like((found[i][len(A) :] if i in found else zeros for i in range(len(A))), len(B)).transpose()
    require_hermite(A, "A solution", transform=True)
    rows = left_solutions(ring, pairs_of(A), pairs_of(B), _modulus(base)) if len(B) else []
    if rows is None:
        raise ValueError(
            f"The system has no solution over {base}: the right side is outside the matrix's span over it."
        )
    return from_pairs(A, rows, len(A))


def kernel(A: M) -> M:
    """Return rows that generate the x with x·A = 0."""
    size = len(A)
    if is_field(A._base):
        rest = echelon(A, "The kernel", A._identity(size)).rest
        basis = A._like((row[A._width :] for row in rest), size)
        return A._like(echelon(basis, "The kernel").rows, size)
    require_hermite(A, "The kernel", transform=True)
    rows = from_pairs(A, left_kernel(ring_of(A._base), pairs_of(A), A._width, _modulus(A._base)), size)
    return A._like(filter(any, rows), size)
