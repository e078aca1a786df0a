"""Exact matrices over a ring, its fraction field or a quotient, and the functions that make them."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Iterable
from typing import Any, Literal, Self, cast, overload

from ..exact import public, shown, whole_number
from . import _linear_systems as systems
from ._divisibility import defect
from ._element import RingElement
from ._fraction_field import FractionField, FractionFieldElement
from ._ideal import Ideal
from ._matrix_base import E, MatrixBase, is_vector
from ._matrix_entries import Base, as_base, as_table, base_of, entries_in, is_field, require_size, ring_of
from ._modules import few_generators, ideals_of_minors
from ._normal_forms import ZERO, hermite, identity, smith
from ._quotient import QuotientRing, Residue
from ._ring import Ring


@public
class RingMatrix(MatrixBase[E]):
    """An immutable, exact matrix over a ring, its fraction field or a quotient. ``matrix`` makes one.

    ``A * B`` and ``A @ B`` are both the matrix product. A list, a tuple or a flat array is a vector, and a vector
    that is returned is a tuple. ``A[i, j]`` is an entry and ``A[i]`` a row; slices and lists of indices give a matrix.
    ``np.array``, ``A.numpy()`` and ``sympy.sympify`` convert it, and a notebook shows it in LaTeX.

    Examples:
        >>> A = algcf.matrix("gaussian", [[1, "i"], [0, 2]])
        >>> A.det(), A.is_invertible(), (1, 1) * A
        (2, False, (1, 2 + i))
        >>> A.inverse()
        [1  -i/2]
        [0   1/2]
    """

    __slots__ = ()

    def change_ring(self, ring: Base | str) -> RingMatrix[Any]:
        """Return the same matrix over another ring, a fraction field or a quotient, where each entry must lie."""
        return self._in(as_base(ring))

    def mod(self, modulus: Ideal | RingElement | int | str) -> RingMatrix[Residue]:
        """Return the matrix over the quotient by a nonzero element or ideal."""
        return self.change_ring(ring_of(self._base).quotient(modulus))

    def lift(self) -> RingMatrix[RingElement]:
        """Return a matrix over the ring that reduces to this one, with entries of least norm."""
        return cast("RingMatrix[RingElement]", systems.lifted(self)._in(ring_of(self._base)))

    def det(self) -> E:
        """Return the determinant."""
        return systems.determinant(self)

    determinant = det

    def rank(self) -> int:
        """Return the rank over the fraction field, or over the residue field."""
        return systems.rank(self)

    def is_invertible(self) -> bool:
        """Tell whether there is an inverse over the matrix's own base, that is, whether the determinant is a unit."""
        return self.is_square() and self.det().is_unit()

    def is_singular(self) -> bool:
        """Tell whether the determinant is zero."""
        return not self.det()

    def inverse(self) -> RingMatrix[Any]:
        """Return A⁻¹. As in Sage, the inverse of a matrix over a ring is over the fraction field.

        Raises ``ZeroDivisionError``, with the reason, if there is none.
        """
        return systems.inverse(self)

    __invert__ = inverse

    def inverse_of_unit(self) -> Self:
        """Return A⁻¹ over the matrix's own base, or say why it does not lie there."""
        if not (det := self.det()).is_unit():
            raise ZeroDivisionError(
                f"The determinant {shown(det)} is not a unit in {self._base}, so there is no inverse over it."
            )
        return systems.inverse(self)._in(self._base)

    def __pow__(self, exponent: int) -> RingMatrix[Any]:
        self._require_square("powers")
        factor = self if whole_number(exponent, "The exponent") >= 0 else self.inverse()
        result = factor._identity(len(self))
        for bit in f"{abs(int(exponent)):b}":
            result = result @ result @ factor if bit == "1" else result @ result
        return result

    def __truediv__(self, scalar: Any) -> RingMatrix[Any]:
        return cast("RingMatrix[Any]", super().__truediv__(scalar))

    @overload
    def solve_left(self, b: MatrixBase[Any], *, extend: bool = True) -> RingMatrix[Any]: ...
    @overload
    def solve_left(self, b: object, *, extend: bool = True) -> Any: ...
    def solve_left(self, b: object, *, extend: bool = True) -> RingMatrix[Any] | tuple[E, ...]:
        """Return one x with x·A = b, or raise ``ValueError`` if there is none.

        Args:
            b: A vector, or a matrix with one right side in each row.
            extend: Whether the solution for a matrix over a ring may lie in the fraction field.

        Examples:
            >>> A = algcf.matrix("integers", [[2], [3]])
            >>> A.solve_left([1]), A.solve_left([1], extend=False)
            ((1/2, 0), (2, -1))
        """
        A, B = self._together(b)
        if A._width != B._width:
            raise ValueError(f"x·A has {A._width} entries for a {A._size()} matrix, but b has {B._width}.")
        X = systems.solve_left(A if extend else self, B if extend else B._in(self._base), extend)
        return X[0] if is_vector(b) else X

    def solve_right(self, b: object, *, extend: bool = True) -> Any:
        """Return one x with A·x = b, for a vector b or a matrix of columns, as ``solve_left`` does."""
        B = self._together(b, as_column=True)[1]
        if len(self) != len(B):
            raise ValueError(f"A·x has {len(self)} entries for a {self._size()} matrix, but b has {len(B)}.")
        X = self.transpose().solve_left(B.transpose(), extend=extend)
        return X[0] if is_vector(b) else X.transpose()

    def kernel(self) -> Self:
        """Return a matrix whose rows generate all x over the base with x·A = 0. As in Sage, this is the left kernel.

        Over a field or a principal ring, the rows are a basis in echelon form. Elsewhere a basis need not exist.

        Examples:
            >>> algcf.matrix("gaussian", [[2], ["1+i"]]).kernel()
            [1  -1 + i]
        """
        return systems.kernel(self)

    left_kernel = kernel

    def right_kernel(self) -> Self:
        """Return a matrix whose rows generate all x with A·x = 0."""
        return self.transpose().kernel()

    def pivots(self) -> tuple[int, ...]:
        """Return the indices of the columns that are independent of those before them."""
        systems.require_domain(self._base, "a pivot")
        return tuple(systems.echelon(systems.over_field(self), "The echelon form").columns)

    def _principal_ring(self, form: str) -> Ring:
        systems.require_domain(self._base, f"a {form} form")
        if not (ring := ring_of(self._base)).is_principal_ideal_domain():
            raise ValueError(
                f"{defect(ring)}, so a matrix over it may have no {form} form: each pivot must generate an ideal "
                "that the entries determine, and that ideal need not be principal. determinantal_ideals() gives "
                "the invariants that exist in every ring."
            )
        return ring

    @overload
    def hermite_form(self, *, transformation: Literal[False] = False, include_zero_rows: bool = True) -> Self: ...
    @overload
    def hermite_form(self, *, transformation: Literal[True], include_zero_rows: bool = True) -> tuple[Self, Self]: ...
    def hermite_form(self, *, transformation: bool = False, include_zero_rows: bool = True) -> Self | tuple[Self, Self]:
        """Return the echelon form H = U·A with an invertible U, over a principal ring or a field.

        Each pivot is a canonical associate. An entry above it has the least norm modulo the pivot; over Z, it lies
        between 0 and the pivot. So two matrices have the same form exactly when their rows span the same module.

        Args:
            transformation: Whether to return ``(H, U)``.
            include_zero_rows: Whether to keep the zero rows of H, and the rows of U that give them.

        Examples:
            >>> algcf.matrix("integers", [[2, 0], [0, 2], [1, 2]]).hermite_form(include_zero_rows=False)
            [1  0]
            [0  2]
        """
        height, width = self.shape
        if is_field(self._base):
            done = systems.echelon(self, "The echelon form", self._identity(height) if transformation else None)
            both = done.rows + done.rest
            H, U = self._like((row[:width] for row in both), width), self._like((row[width:] for row in both), height)
        else:
            plane = self._principal_ring("Hermite")._plane
            systems.require_hermite(self, "The Hermite form", transformation)
            carried = identity(height) if transformation else [[] for _ in range(height)]
            form, change = hermite(plane, systems.pairs_of(self), carried) if height else ([], [])
            H, U = systems.from_pairs(self, form, width), systems.from_pairs(self, change, height)
        kept = height if include_zero_rows else sum(map(any, H))
        return (H[:kept], U[:kept]) if transformation else H[:kept]

    echelon_form = hermite_form

    @overload
    def smith_form(self, *, transformation: Literal[True] = True) -> tuple[Self, Self, Self]: ...
    @overload
    def smith_form(self, *, transformation: Literal[False]) -> Self: ...
    def smith_form(self, *, transformation: bool = True) -> Self | tuple[Self, Self, Self]:
        """Return ``(D, U, V)`` with D = U·A·V, over a principal ring or a field.

        U and V are invertible. D is diagonal, and each entry is a canonical associate that divides the next.

        Args:
            transformation: False returns D alone, which is quicker.

        Examples:
            >>> A = algcf.matrix("gaussian", [[4, "2+2i"], ["1+3i", "6+2i"]])
            >>> D, U, V = A.smith_form()
            >>> D.diagonal(), D == U * A * V
            ([1 + i, 14 + 14i], True)
        """
        height, width = self.shape
        if is_field(self._base):
            H, U = self.hermite_form(transformation=True)
            D, V = (part.transpose() for part in H.transpose().hermite_form(transformation=True))
            return (D, U, V) if transformation else D
        plane = self._principal_ring("Smith")._plane
        for side in (self, self.transpose()):
            systems.require_hermite(side, "The Smith form", transformation)
        if height and width:
            diagonal, left, right = smith(plane, systems.pairs_of(self), transformation)
        else:
            diagonal, left, right = [], identity(height), identity(width)
        rows = [[diagonal[i] if i == j else ZERO for j in range(width)] for i in range(height)]
        D = systems.from_pairs(self, rows, width)
        if not transformation:
            return D
        return D, systems.from_pairs(self, left, height), systems.from_pairs(self, right, width)

    def elementary_divisors(self) -> list[E]:
        """Return the diagonal of the Smith form."""
        return self.smith_form(transformation=False).diagonal()

    def determinantal_ideals(self) -> list[Ideal]:
        """Return the ideal of the k × k minors, for k = 1, 2, … Invertible row and column operations keep them.

        They exist in every ring. Where there is a Smith form, the k-th is generated by the product of its first k
        diagonal entries. So if one of them is not principal, the matrix has no Smith form.

        Examples:
            >>> algcf.matrix("Z[sqrt(-5)]", [[2, "1+sqrt(-5)"], [0, 2]]).determinantal_ideals()
            [(2, 1 + √-5), (4)]
        """
        if not isinstance(ring := self._base, Ring):
            raise ValueError(f"Determinantal ideals are for a matrix over a ring, and this one is over {ring}.")
        A = self.lift()
        if ring.is_principal_ideal_domain():
            return [ring.ideal(x) for x in itertools.accumulate(A.elementary_divisors(), operator.mul)]
        systems.require_elimination(A, "A minor")
        return ideals_of_minors(ring, A.rows(), self._width)


def spanning_rows(A: RingMatrix[FractionFieldElement]) -> RingMatrix[FractionFieldElement]:
    """Return few rows with the same span over the ring. In a maximal order they are a basis, if there is one."""
    whole, over = systems.without_denominators(A)
    systems.require_hermite(whole, "A basis", transform=False)
    rows = few_generators(ring_of(A.base_ring()), systems.pairs_of(whole))
    return systems.from_pairs(whole, rows, A.ncols()) / over


@overload
def matrix(ring: Ring | str, rows: object) -> RingMatrix[RingElement]: ...
@overload
def matrix(ring: FractionField, rows: object) -> RingMatrix[FractionFieldElement]: ...
@overload
def matrix(ring: QuotientRing, rows: object) -> RingMatrix[Residue]: ...
@overload
def matrix(ring: object, rows: object = None) -> RingMatrix[Any]: ...
@public
def matrix(ring: object, rows: object = None) -> RingMatrix[Any]:
    """Return the exact matrix with given rows.

    Args:
        ring: A ring or its name, a fraction field, or a quotient. Leave it out if the entries are its elements.
        rows: A list of rows, a NumPy array or a sympy matrix. Each entry must lie in ``ring``; none is rounded.

    Examples:
        >>> matrix("eisenstein", [[1, "w"], ["2-w", 0]])
        [    1  ω]
        [2 - ω  0]
    """
    if rows is None and isinstance(ring, Ring | FractionField | QuotientRing | str):
        raise TypeError(f"matrix needs rows as well as the ring {shown(ring)}.")
    given = ring if rows is None else rows
    if isinstance(given, RingMatrix):
        return given if rows is None else given.change_ring(as_base(ring))
    table = as_table(given)
    base = base_of(table.flat) if rows is None else as_base(ring)
    if base is None:
        raise TypeError("These entries do not say which ring they are in; name it, as in matrix(R, rows).")
    table = table.reshape(0, 0) if table.shape == (0,) else table
    return RingMatrix(base, entries_in(base, table), table.shape[-1])


@public
def zero_matrix(ring: Base | str, nrows: int, ncols: int | None = None) -> RingMatrix[Any]:
    """Return a matrix of zeros, which is square unless ``ncols`` is given.

    Examples:
        >>> zero_matrix("gaussian", 1, 3)
        [0  0  0]
    """
    base, height = as_base(ring), whole_number(nrows, "nrows", least=0)
    width = height if ncols is None else whole_number(ncols, "ncols", least=0)
    require_size(height, width)
    return RingMatrix(base, [(base.zero(),) * width] * height, width)


@public
def identity_matrix(ring: Base | str, n: int) -> RingMatrix[Any]:
    """Return the n × n identity.

    Examples:
        >>> identity_matrix("gaussian", 2)
        [1  0]
        [0  1]
    """
    return zero_matrix(ring, 0)._identity(whole_number(n, "n", least=0))


@public
def diagonal_matrix(ring: Base | str, entries: Iterable[object]) -> RingMatrix[Any]:
    """Return the square matrix with given entries on its diagonal.

    Examples:
        >>> diagonal_matrix("gaussian", [2, "i"])
        [2  0]
        [0  i]
    """
    (diagonal,) = matrix(as_base(ring), [list(entries)])
    zeros = zero_matrix(ring, len(diagonal))
    return zeros._like(((*row[:i], diagonal[i], *row[i + 1 :]) for i, row in enumerate(zeros)), len(diagonal))
