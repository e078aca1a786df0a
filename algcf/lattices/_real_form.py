"""The form that the exact engine minimises: a real symmetric matrix on Zⁿ, wherever it came from.

The engine asks two things of it: integers that enclose its entries, and the norm of a vector in its own arithmetic.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, TypeAlias, cast

from rings.exact import EXACT, Exact, Intervals, Matrix, Scalar, Surd, surd_of, total

IntegerMatrix: TypeAlias = list[list[int]]


class RealForm(Protocol):
    @property
    def size(self) -> int: ...

    @property
    def arithmetic(self) -> Exact | Intervals: ...

    def entry(self, i: int, j: int) -> Scalar: ...

    def exponent(self) -> int:
        """Return about log₂ of the largest entry."""

    def floors(self, bits: int) -> tuple[IntegerMatrix, int]:
        """Return a lower bound on each entry times 2^bits, up to the diagonal, and how far below it can be."""

    def norm(self, vector: Sequence[int]) -> Scalar: ...


def _exponent_by_floors(form: RealForm) -> int:
    bits = 64
    while True:
        floors, width = form.floors(bits)
        largest = max(row[-1] for row in floors)
        if largest > width or bits >= 2**24:
            return largest.bit_length() - bits
        bits *= 4


def _terms(vector: Sequence[int]) -> list[tuple[int, int, int]]:
    """Return each (i, j, c) with j ≤ i for which the norm holds c times entry (i, j)."""
    support = [i for i, x in enumerate(vector) if x] or [0]
    return [(i, j, vector[i] * vector[j] * (2 if j < i else 1)) for i in support for j in support if j <= i]


@dataclass(frozen=True)
class SurdForm:
    """The matrix ``(rational + irrational·√radicand) / denominator``. Only its lower triangle is read."""

    rational: IntegerMatrix
    irrational: IntegerMatrix | None
    denominator: int
    radicand: int
    arithmetic = EXACT

    @staticmethod
    def of(matrix: Matrix) -> SurdForm:
        parts = [[cast(Surd, x).parts() for x in row[: i + 1]] for i, row in enumerate(matrix)]
        common = math.lcm(*{x.denominator for row in parts for p, q, _ in row for x in (p, q)})
        radicand = max(d for row in parts for _, _, d in row)
        rational = [[int(p * common) for p, _, _ in row] for row in parts]
        irrational = [[int(q * common) for _, q, _ in row] for row in parts] if radicand > 1 else None
        return SurdForm(rational, irrational, common, radicand)

    @property
    def size(self) -> int:
        return len(self.rational)

    def _number(self, a: int, b: int) -> Scalar:
        return cast(Scalar, surd_of(a, b, self.denominator, self.radicand))

    def entry(self, i: int, j: int) -> Scalar:
        i, j = max(i, j), min(i, j)
        return self._number(self.rational[i][j], self.irrational[i][j] if self.irrational else 0)

    def exponent(self) -> int:
        if self.irrational and any(row[i] for i, row in enumerate(self.irrational)):
            return _exponent_by_floors(self)  # The two parts of an entry may cancel.
        return max(row[i] for i, row in enumerate(self.rational)).bit_length() - self.denominator.bit_length()

    def floors(self, bits: int) -> tuple[IntegerMatrix, int]:
        up, divisor = max(bits, 0), self.denominator << max(-bits, 0)
        floors = [[(a << up) // divisor for a in row[: i + 1]] for i, row in enumerate(self.rational)]
        if self.irrational is None:
            return floors, 1
        # With this many places of the root, its error moves no entry by 1. Each floor loses less than 1 more.
        longest = max(b.bit_length() for row in self.irrational for b in row)
        places = max(longest + up - divisor.bit_length() + 1, 0)
        root = math.isqrt(self.radicand << 2 * places)
        for line, row in zip(floors, self.irrational, strict=True):
            line[:] = [
                x - 1 + ((b * root << up) // divisor >> places) if b else x for x, b in zip(line, row, strict=False)
            ]
        return floors, 4

    def norm(self, vector: Sequence[int]) -> Scalar:
        terms = _terms(vector)
        b = sum(self.irrational[i][j] * c for i, j, c in terms) if self.irrational else 0
        return self._number(sum(self.rational[i][j] * c for i, j, c in terms), b)


@dataclass(frozen=True)
class IntervalForm:
    """A matrix of intervals."""

    matrix: Matrix
    arithmetic: Intervals

    @property
    def size(self) -> int:
        return len(self.matrix)

    def entry(self, i: int, j: int) -> Scalar:
        return self.matrix[i][j]

    def exponent(self) -> int:
        return _exponent_by_floors(self)

    def floors(self, bits: int) -> tuple[IntegerMatrix, int]:
        bounds = [[self.arithmetic.bounds(x, bits) for x in row[: i + 1]] for i, row in enumerate(self.matrix)]
        return [[low for low, _ in row] for row in bounds], max(high - low for row in bounds for low, high in row)

    def norm(self, vector: Sequence[int]) -> Scalar:
        return total(self.matrix[i][j] * c for i, j, c in _terms(vector))


def real_form(matrix: Matrix, arithmetic: Exact | Intervals) -> RealForm:
    return IntervalForm(matrix, arithmetic) if isinstance(arithmetic, Intervals) else SurdForm.of(matrix)
