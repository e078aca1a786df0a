"""A multiplication table over Z, and what follows from it alone. An element is a tuple of coordinates."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from ..exact import LimitError, whole_number

#: At this degree two users are a lattice of dimension 32, and four are past what any exact search can do.
MAX_DEGREE = 16

Coords: TypeAlias = tuple[int, ...]
Rows: TypeAlias = list[list[Fraction]]
#: A matrix or a polynomial of FLINT, which has no type annotations.
Flint: TypeAlias = Any


def check_degree(degree: int, what: str) -> None:
    if degree > MAX_DEGREE:
        raise LimitError(f"{what} has degree {degree}, which is past the limit of {MAX_DEGREE} on an order's degree.")


def rational_matrix(rows: Sequence[Sequence[Fraction | int]]) -> Flint:
    from flint import fmpq, fmpq_mat

    return fmpq_mat([[fmpq(x.numerator, x.denominator) for x in row] for row in rows])


def fraction_of(x: Flint) -> Fraction:
    return Fraction(int(x.p), int(x.q))


def fractions_of(matrix: Flint) -> Rows:
    return [list(map(fraction_of, row)) for row in matrix.tolist()]


class Table:
    """A validated table: ``products[i][j]`` holds the coordinates of eᵢ·eⱼ."""

    def __init__(self, given: object) -> None:
        array = np.array(given, dtype=object)
        if array.ndim != 3 or len(set(array.shape)) > 1 or not array.size:
            raise ValueError(f"A multiplication table has the shape (n, n, n), and this has {array.shape}.")
        self.rank = len(array)
        check_degree(self.rank, "The multiplication table")
        entries = [whole_number(x, "Each entry of a multiplication table") for x in array.flat]
        array = np.array(entries, dtype=object).reshape(array.shape)
        self.products: list[list[Coords]] = [list(map(tuple, row)) for row in array.tolist()]
        self.basis = [tuple(int(i == j) for j in range(self.rank)) for i in range(self.rank)]
        self.is_commutative = bool((array == array.swapaxes(0, 1)).all())
        #: The norm, trace and discriminant of a quaternion order are the reduced ones.
        self.is_quaternion = self.rank == 4 and not self.is_commutative
        self._check_associative()
        self.one = self._find_one()

    def _check_associative(self) -> None:
        matrices = [self.matrix(e) for e in self.basis]
        for i, row in enumerate(self.products):
            for j, product in enumerate(row):
                if matrices[i] * matrices[j] != self.matrix(product):
                    raise ValueError(f"The table is not associative: (x·e{i})·e{j} is not always x·(e{i}·e{j}).")

    def _find_one(self) -> Coords:
        """Solve Σ uᵢ·eᵢ·eⱼ = eⱼ for u."""
        n = range(self.rank)
        system = [[*(self.products[i][j][k] for i in n), int(j == k)] for j in n for k in n]
        solved = fractions_of(rational_matrix(system).rref()[0])
        one = tuple(math.floor(solved[i][-1]) for i in n)
        if any(self.multiply(one, e) != e or self.multiply(e, one) != e for e in self.basis):
            raise ValueError("The table has no element 1, so the basis spans no order.")
        return one

    def multiply(self, x: Sequence[int], y: Sequence[int]) -> Coords:
        result = [0] * self.rank
        for left, row in zip(x, self.products, strict=True):
            for right, product in zip(y, row, strict=True) if left else ():
                if right:
                    weight = left * right
                    result = [total + weight * c for total, c in zip(result, product, strict=True)]
        return tuple(result)

    def power(self, x: Coords, exponent: int, modulus: int = 0) -> Coords:
        result = self.one
        for bit in bin(exponent)[2:]:
            result = self.multiply(result, result)
            result = self.multiply(result, x) if bit == "1" else result
            result = tuple(c % modulus for c in result) if modulus else result
        return result

    def matrix(self, y: Sequence[int]) -> Flint:
        """Return the matrix of x ↦ x·y on rows."""
        from flint import fmpz_mat

        return fmpz_mat([list(self.multiply(e, y)) for e in self.basis])

    @cached_property
    def _traces(self) -> list[int]:
        traces = [sum(row[j][i] for i, row in enumerate(self.products)) for j in range(self.rank)]
        return [trace // 2 for trace in traces] if self.is_quaternion else traces

    def trace(self, x: Sequence[int]) -> int:
        return sum(c * trace for c, trace in zip(x, self._traces, strict=True))

    def norm(self, x: Sequence[int]) -> int:
        if self.is_quaternion:
            return (self.trace(x) ** 2 - self.trace(self.multiply(x, x))) // 2
        return int(self.matrix(x).det())

    @cached_property
    def trace_form(self) -> list[list[int]]:
        return [list(map(self.trace, row)) for row in self.products]

    @cached_property
    def discriminant(self) -> int:
        determinant = int(rational_matrix(self.trace_form).det().p)
        return math.isqrt(abs(determinant)) if self.is_quaternion else determinant

    def quotient(self, x: Coords, divisor: Coords, on_left: bool) -> list[Fraction]:
        """Return the rational q with x = divisor·q if the divisor is on the left, and else with x = q·divisor."""
        rows = [self.multiply(divisor, e) if on_left else self.multiply(e, divisor) for e in self.basis]
        matrix = rational_matrix(rows)
        if matrix.det() == 0:
            raise ZeroDivisionError("division by zero")
        return fractions_of(rational_matrix([x]) * matrix.inv())[0]
