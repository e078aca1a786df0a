"""What generic code may do with the numbers of any arithmetic, and sums of them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Protocol, TypeAlias, cast


class Scalar(Protocol):
    """A real or complex number. It computes with its own kind and with ints; only real ones can be ordered."""

    @property
    def real(self) -> Scalar: ...
    @property
    def imag(self) -> Scalar: ...
    def conjugate(self) -> Scalar: ...
    def __add__(self, other: Scalar | int, /) -> Scalar: ...
    def __radd__(self, other: int, /) -> Scalar: ...
    def __sub__(self, other: Scalar | int, /) -> Scalar: ...
    def __rsub__(self, other: int, /) -> Scalar: ...
    def __mul__(self, other: Scalar | int, /) -> Scalar: ...
    def __rmul__(self, other: int, /) -> Scalar: ...
    def __truediv__(self, other: Scalar | int, /) -> Scalar: ...
    def __rtruediv__(self, other: int, /) -> Scalar: ...
    def __neg__(self) -> Scalar: ...
    def __abs__(self) -> Scalar: ...
    def __lt__(self, other: Scalar, /) -> bool: ...
    def __ge__(self, other: Scalar, /) -> bool: ...
    def __float__(self) -> float: ...
    def __complex__(self) -> complex: ...


Matrix: TypeAlias = list[list[Scalar]]


def total(terms: Iterable[Scalar]) -> Scalar:
    return cast(Scalar, sum(terms))


def abs2(z: Scalar) -> Scalar:
    """Return ``|z|²``."""
    return z.real * z.real + z.imag * z.imag


def magnitude(z: Scalar) -> Scalar:
    """Return ``|Re z| + |Im z|``, which is about ``|z|`` and needs no square root."""
    return abs(z.real) + abs(z.imag)


def dot(first: Sequence[Scalar], second: Sequence[Scalar]) -> Scalar:
    """Return ``first·secondᴴ``."""
    return total(x * y.conjugate() for x, y in zip(first, second, strict=True))


def times(vector: Sequence[Scalar], matrix: Sequence[Sequence[Scalar]]) -> list[Scalar]:
    """Return the row vector ``vector·matrix``."""
    return [total(x * y for x, y in zip(vector, column, strict=True)) for column in zip(*matrix, strict=True)]


def transposed(matrix: Sequence[Sequence[Scalar]]) -> Matrix:
    return [list(column) for column in zip(*matrix, strict=True)]
