"""A matrix as a table: its entries, slices, arithmetic, conversions and printing."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, Generic, Self, SupportsIndex, TypeAlias, TypeVar, cast, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..exact import shown, whole_number
from ._conversion import is_array
from ._matrix_entries import (
    Base,
    Entry,
    as_table,
    base_of,
    common_base,
    entries_in,
    entry_digits,
    entry_in,
    require_size,
    require_steps,
    ring_of,
)
from ._quotient import QuotientRing

E = TypeVar("E", bound=Entry)
_Several: TypeAlias = slice | list[int]
_Vector: TypeAlias = list[Any] | tuple[Any, ...]


class MatrixBase(Generic[E]):
    """The part of ``RingMatrix`` that needs no elimination."""

    __slots__ = ("_base", "_lines", "_width")
    # NumPy then leaves ``array @ matrix`` to the matrix, which keeps it exact.
    __array_ufunc__ = None

    def __init__(self, base: Base, rows: Iterable[Iterable[Entry]], width: int) -> None:
        self._base, self._width = base, width
        self._lines = cast(tuple[tuple[E, ...], ...], tuple(map(tuple, rows)))

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self._base, self._lines, self._width)

    def _like(self, rows: Iterable[Iterable[Entry]], width: int, base: Base | None = None) -> Self:
        return type(self)(self._base if base is None else base, rows, width)

    def _in(self, base: Base) -> Self:
        if base == self._base:
            return self
        return self._like(entries_in(base, self.elements), self._width, base)

    def _number(self, value: object) -> E:
        return cast(E, entry_in(self._base, value))

    def _identity(self, size: int) -> Self:
        require_size(size, size)
        zero, one = self._number(0), self._number(1)
        return self._like(([one if i == j else zero for j in range(size)] for i in range(size)), size)

    def _size(self) -> str:
        return f"{len(self)} × {self._width}"

    def _require_square(self, what: str) -> None:
        if not self.is_square():
            raise ValueError(f"Only a square matrix has {what}, and this one is {self._size()}.")

    def base_ring(self) -> Base:
        """Return the ring, field or quotient that holds the entries."""
        return self._base

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return len(self._lines), self._width

    def nrows(self) -> int:
        """Return the number of rows."""
        return len(self._lines)

    def ncols(self) -> int:
        """Return the number of columns."""
        return self._width

    def rows(self) -> list[tuple[E, ...]]:
        """Return the rows."""
        return list(self._lines)

    def columns(self) -> list[tuple[E, ...]]:
        """Return the columns."""
        return [tuple(row[j] for row in self._lines) for j in range(self._width)]

    def diagonal(self) -> list[E]:
        """Return the entries A[j, j]."""
        return [self._lines[j][j] for j in range(min(self.shape))]

    def trace(self) -> E:
        """Return the sum of the diagonal."""
        self._require_square("a trace")
        return sum(self.diagonal(), self._number(0))

    def is_square(self) -> bool:
        """Tell whether there are as many rows as columns."""
        return len(self) == self._width

    def is_zero(self) -> bool:
        """Tell whether every entry is zero."""
        return not any(map(any, self._lines))

    def __bool__(self) -> bool:
        return not self.is_zero()

    def __len__(self) -> int:
        return len(self._lines)

    def __iter__(self) -> Iterator[tuple[E, ...]]:
        return iter(self._lines)

    @overload
    def __getitem__(self, key: int) -> tuple[E, ...]: ...
    @overload
    def __getitem__(self, key: tuple[int, int]) -> E: ...
    @overload
    def __getitem__(self, key: _Several | tuple[_Several, _Several | int] | tuple[int, _Several]) -> Self: ...
    def __getitem__(self, key: object) -> tuple[E, ...] | E | Self:
        if isinstance(key, tuple) and len(key) != 2:
            raise IndexError(f"A matrix has two axes, so it cannot take {len(key)} indices.")
        down, across = key if isinstance(key, tuple) else (key, slice(None))
        rows, columns = _places(down, len(self), "row"), _places(across, self._width, "column")
        if isinstance(key, numbers.Integral):
            return self._lines[rows[0]]
        if isinstance(down, numbers.Integral) and isinstance(across, numbers.Integral):
            return self._lines[rows[0]][columns[0]]
        return self._like(([self._lines[i][j] for j in columns] for i in rows), len(columns))

    def transpose(self) -> Self:
        """Return Aᵀ."""
        return self._like(self.columns(), len(self))

    def conjugate(self) -> Self:
        """Return the matrix of the complex conjugates."""
        base = self._base
        if not isinstance(base, QuotientRing):
            return self._map(operator.methodcaller("conjugate"))
        if base.ideal().conjugate() != base.ideal():
            raise ValueError(f"Conjugation is not defined in {base}, because it does not map the ideal to itself.")
        return self._map(lambda x: self._number(base.lift(x).conjugate()))

    def conjugate_transpose(self) -> Self:
        """Return Aᴴ."""
        return self.conjugate().transpose()

    T = property(transpose, doc="The transpose.")
    H = property(conjugate_transpose, doc="The conjugate transpose.")

    def stack(self, other: object) -> Self:
        """Return this matrix with the rows of another, or with one more row, below it."""
        top, bottom = self._together(other)
        if top._width != bottom._width:
            raise ValueError(f"Stacked matrices need equally many columns, but these are {_sizes(top, bottom)}.")
        return top._like(top._lines + bottom._lines, top._width)

    def augment(self, other: object) -> Self:
        """Return this matrix with the columns of another, or with one more column, on its right."""
        left, right = self._together(other, as_column=True)
        if len(left) != len(right):
            raise ValueError(f"Matrices side by side need equally many rows, but these are {_sizes(left, right)}.")
        return left._like(map(operator.add, left._lines, right._lines), left._width + right._width)

    def _map(self, function: Callable[[E], E]) -> Self:
        return self._like((map(function, row) for row in self._lines), self._width)

    def _together(self, other: object, as_column: bool = False) -> tuple[Self, Self]:
        """Return this matrix and another, or an array or a vector, over one base."""
        if isinstance(other, MatrixBase):
            base = common_base(self._base, other._base)
            return self._in(base), cast(Self, other._in(base))
        table = as_table(other)
        if is_vector(other):
            table = table[:, None] if as_column else table[None]
        carried = base_of(table.flat)
        base = self._base if carried is None else common_base(self._base, carried)
        if base is ring_of(base) and any(isinstance(x, Fraction) for x in table.flat):
            base = ring_of(base).fraction_field()
        return self._in(base), self._like(entries_in(base, table), table.shape[-1], base)

    def _entrywise(self, other: object, operation: Callable[[E, E], E]) -> Self:
        if _is_scalar(other):
            # As in Sage, a number stands for that multiple of the identity. So ``sum`` can start from 0.
            if other == 0:
                return self
            self._require_square("a sum with a number")
            other = self._identity(len(self))._scaled(other)
        left, right = self._together(other)
        if left.shape != right.shape:
            raise ValueError(f"A sum or a difference needs matrices of one shape, but these are {_sizes(left, right)}.")
        return left._like((map(operation, *rows) for rows in zip(left, right, strict=True)), left._width)

    def __add__(self, other: object) -> Self:
        return self._entrywise(other, operator.add)

    __radd__ = __add__

    def __sub__(self, other: object) -> Self:
        return self._entrywise(other, operator.sub)

    def __rsub__(self, other: object) -> Self:
        return -self + other

    def __neg__(self) -> Self:
        return self._map(lambda x: -x)

    def __pos__(self) -> Self:
        return self

    def _with_scalar(self, scalar: object) -> tuple[Self, E]:
        if isinstance(scalar, float | complex):
            raise TypeError(f"A matrix over {self._base} computes with exact numbers, not with {shown(scalar)}.")
        matrix, single = self._together([scalar])
        return matrix, single[0, 0]

    def _scaled(self, scalar: object) -> Self:
        matrix, factor = self._with_scalar(scalar)
        return matrix._map(lambda x: x * factor)

    def _product(self, other: Self) -> Self:
        if self._width != len(other):
            raise ValueError(
                f"A product needs as many columns on the left as rows on the right, "
                f"but these are {_sizes(self, other)}."
            )
        require_size(len(self), other._width)
        digits = max(entry_digits(self._base, self._lines), entry_digits(self._base, other._lines))
        require_steps("This product", len(self) * self._width * other._width, digits)
        zero, columns = self._number(0), other.columns()
        rows = ([sum(map(operator.mul, row, column), zero) for column in columns] for row in self)
        return self._like(rows, other._width)

    @overload
    def __matmul__(self, other: MatrixBase[Any]) -> Self: ...
    @overload
    def __matmul__(self, other: _Vector | NDArray[Any]) -> Any: ...
    def __matmul__(self, other: object) -> Self | tuple[E, ...]:
        left, right = self._together(other, as_column=True)
        product = left._product(right)
        return product.columns()[0] if is_vector(other) else product

    def __rmatmul__(self, other: _Vector | NDArray[Any]) -> Any:
        right, left = self._together(other)
        product = left._product(right)
        return product[0] if is_vector(other) else product

    @overload
    def __mul__(self, other: MatrixBase[Any] | Entry | Fraction | int) -> Self: ...
    @overload
    def __mul__(self, other: _Vector | NDArray[Any]) -> Any: ...
    def __mul__(self, other: Any) -> Any:
        return self._scaled(other) if _is_scalar(other) else self @ other

    def __rmul__(self, other: Any) -> Any:
        return self._scaled(other) if _is_scalar(other) else self.__rmatmul__(other)

    def __truediv__(self, scalar: Entry | Fraction | int) -> MatrixBase[Any]:
        if not _is_scalar(scalar):
            raise TypeError("A matrix is divided by a number only; for a matrix, use inverse() or solve_left.")
        ring = ring_of(self._base)
        in_ring = self._base is ring and not isinstance(base_of([scalar]), QuotientRing)
        matrix, divisor = (self._in(ring.fraction_field()) if in_ring else self)._with_scalar(scalar)
        return matrix._scaled(1 / divisor)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, MatrixBase):
            return NotImplemented
        return self._width == other._width and self._lines == other._lines

    def __hash__(self) -> int:
        return hash(self._lines)

    @property
    def elements(self) -> NDArray[np.object_]:
        """The exact entries, as a new NumPy array of objects. ``np.array(A)`` gives the same."""
        return np.array(self._lines, dtype=object).reshape(self.shape)

    def tolist(self) -> list[list[E]]:
        """Return the entries as a list of lists."""
        return [list(row) for row in self._lines]

    def numpy(self, dtype: DTypeLike = complex) -> NDArray[Any]:
        """Return the entries as a NumPy array, by default of complex doubles. An integer type needs integers."""
        kind = np.dtype(dtype).kind
        if kind == "O":
            return self.elements
        self._require_numbers()
        points = [[cast(Any, x)._exact_() for x in row] for row in self._lines]
        for z in (z for row in points for z in row) if kind != "c" else ():
            if z.imag or (kind != "f" and z.real.parts()[0].denominator > 1):
                raise ValueError(f"The entry {shown(z)} is no number of the type {np.dtype(dtype)}.")
        convert = complex if kind == "c" else lambda z: float(z.real) if kind == "f" else int(z.real.parts()[0])
        return np.array([list(map(convert, row)) for row in points], dtype=dtype).reshape(self.shape)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return self.numpy(object if dtype is None else dtype)

    def _require_numbers(self) -> None:
        if isinstance(self._base, QuotientRing):
            raise TypeError(f"The classes of {self._base} are not complex numbers; lift() picks an element from each.")

    def _sympy_(self) -> Any:
        import sympy

        self._require_numbers()
        return sympy.ImmutableMatrix(*self.shape, [sympy.sympify(x) for row in self._lines for x in row])

    def __repr__(self) -> str:
        if not all(self.shape):
            return f"[] ({self._size()})"
        texts = [[repr(x) for x in row] for row in self._lines]
        widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
        # An entry may hold single spaces, so two of them part the columns.
        return "\n".join(f"[{'  '.join(map(str.rjust, row, widths))}]" for row in texts)

    def _repr_latex_(self) -> str:
        body = r" \\ ".join(" & ".join(x._repr_latex_().strip("$") for x in row) for row in self._lines)
        return rf"$\begin{{pmatrix}} {body} \end{{pmatrix}}$"


def is_vector(value: object) -> bool:
    """Tell whether ``value`` is a flat list or array, in place of a list of rows."""
    if isinstance(value, np.ndarray):
        return value.ndim == 1
    return isinstance(value, list | tuple) and not any(map(is_array, value))


def _is_scalar(value: object) -> bool:
    return not is_array(value) and not getattr(value, "shape", ())


def _sizes(first: MatrixBase[E], second: MatrixBase[E]) -> str:
    return f"{first._size()} and {second._size()}"


def _places(key: object, count: int, axis: str) -> Sequence[int]:
    if isinstance(key, slice):
        return range(count)[key]
    listed = cast(Iterable[SupportsIndex], key) if is_array(key) or isinstance(key, range) else [key]
    places = [whole_number(place, f"A {axis} index") for place in listed]
    for place in places:
        if not -count <= place < count:
            raise IndexError(f"There is no {axis} {place} in a matrix with {count} {axis}s.")
    return places
