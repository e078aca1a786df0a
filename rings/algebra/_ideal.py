"""Ideals, as sublattices of their ring in Hermite normal form."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

from ..exact import public, whole_number
from ._element import RingElement

if TYPE_CHECKING:
    from ._ring import Ring

#: A lattice vector, followed by whatever elements should undergo the same row operations.
Row: TypeAlias = tuple[RingElement, ...]


def _subtract(row: Row, multiple: int, other: Row) -> Row:
    return tuple(x - y * multiple for x, y in zip(row, other, strict=True))


def echelon(ring: Ring, generators: Sequence[Row]) -> list[Row]:
    """Return the Z-basis (a, b + cθ) of the ideal of the rows' first entries, with 0 ≤ b < a and c > 0."""
    rows = [tuple(x * unit for x in row) for row in generators for unit in ring.basis()]
    basis: list[Row] = []
    for axis in (1, 0):
        live = [row for row in rows if row[0]._pair[axis]]
        rows = [row for row in rows if not row[0]._pair[axis]]
        while len(live) > 1:
            first, second = live.pop(), live.pop()
            while second[0]._pair[axis]:
                first, second = (second, _subtract(first, first[0]._pair[axis] // second[0]._pair[axis], second))
            live.append(first)
            rows.append(second)
        basis[:0] = [row if row[0]._pair[axis] > 0 else tuple(-x for x in row) for row in live]
    if len(basis) == 2:
        basis[1] = _subtract(basis[1], basis[1][0]._pair[0] // basis[0][0]._pair[0], basis[0])
    return basis


def gauss_reduce(basis: Sequence[Row]) -> list[Row]:
    """Reduce a Z-basis by Gauss's algorithm, so that its first row is a shortest vector."""
    if len(basis) < 2:
        return list(basis)
    short, long = sorted(basis, key=lambda row: row[0].norm())
    while True:
        size = short[0].norm()
        long = _subtract(long, ((long[0] * short[0].conjugate()).trace() + size) // (2 * size), short)
        if long[0].norm() >= size:
            return [short, long]
        short, long = long, short


@public
class Ideal:
    """An ideal of a ring, from ``R.ideal(...)``. Ideals add, multiply, compare and test membership.

    Examples:
        >>> R = algcf.QuadraticIntegers(-5)
        >>> P = R.ideal(2, R(1, 1))
        >>> P.norm(), P.is_principal(), P * P == R.ideal(2), R(3, 1) in P
        (2, False, True, True)
    """

    def __init__(self, ring: Ring, generators: Sequence[RingElement]) -> None:
        self._ring = ring
        self._basis = tuple(row[0] for row in echelon(ring, [(x,) for x in generators]))

    @cached_property
    def _reduced(self) -> list[RingElement]:
        return [row[0] for row in gauss_reduce([(x,) for x in self._basis])]

    def ring(self) -> Ring:
        """Return the ring."""
        return self._ring

    def basis(self) -> tuple[RingElement, ...]:
        """Return a basis over Z, the least positive integer first. The zero ideal has an empty one."""
        return self._basis

    def norm(self) -> int:
        """Return the index in the ring, or 0 for the zero ideal."""
        return math.prod(x._pair[axis] for axis, x in enumerate(self._basis)) if self._basis else 0

    def is_principal(self) -> bool:
        """Tell whether one element generates the ideal. If any does, a shortest one does."""
        return len(self._basis) < 2 or self._reduced[0].norm() == self.norm()

    def gens_reduced(self) -> tuple[RingElement, ...]:
        """Return the canonical generator of a principal ideal, and two generators of any other."""
        if not self._basis:
            return (self._ring.zero(),)
        return (self._reduced[0].canonical_associate(),) if self.is_principal() else self._basis

    def is_prime(self) -> bool:
        """Tell whether the quotient by the ideal is a finite field."""
        from sympy import isprime

        least = int(self._basis[0]) if self._basis else 0
        return bool(isprime(least)) and self in self._ring.primes_above(least)

    def conjugate(self) -> Ideal:
        """Return the complex conjugate ideal."""
        return Ideal(self._ring, [x.conjugate() for x in self._basis])

    def _remainder(self, x: RingElement) -> RingElement:
        """Return the representative of ``x`` in the box that the basis spans."""
        for axis, vector in reversed(list(enumerate(self._basis))):
            x -= vector * (x._pair[axis] // vector._pair[axis])
        return x

    def reduce(self, x: RingElement | int) -> RingElement:
        """Return a representative of least norm of ``x`` modulo the ideal, the same for the whole class."""
        x = self._remainder(self._ring._own(x))
        if len(self._basis) < 2:
            return min([x, *(x - vector for vector in self._basis)], key=RingElement.norm)
        u, v = self._reduced
        area = _cross(u, v)
        x -= u * (_cross(x, v) // area) + v * (_cross(u, x) // area)
        return min((x, x - u, x - v, x - u - v), key=RingElement.norm)

    def __contains__(self, x: object) -> bool:
        return x in self._ring and not self._remainder(self._ring._own(x))

    def _operand(self, other: Ideal | RingElement | int) -> Ideal:
        if not isinstance(other, Ideal):
            return Ideal(self._ring, [self._ring.one()._operand(other)])
        if other._ring is not self._ring:
            raise TypeError(f"{self} is an ideal of {self._ring}, and {other} is one of {other._ring}.")
        return other

    def __add__(self, other: Ideal | RingElement | int) -> Ideal:
        return Ideal(self._ring, self._basis + self._operand(other)._basis)

    def __mul__(self, other: Ideal | RingElement | int) -> Ideal:
        return Ideal(self._ring, [x * y for y in self._operand(other)._basis for x in self._basis])

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, exponent: int) -> Ideal:
        result = self._ring.ideal(1)
        for bit in f"{whole_number(exponent, 'The exponent of an ideal', least=0):b}":
            result = result * result * self if bit == "1" else result * result
        return result

    def __le__(self, other: Ideal) -> bool:
        return self + other == other

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ideal) and other._ring is self._ring and other._basis == self._basis

    def __hash__(self) -> int:
        return hash(self._basis)

    def __repr__(self) -> str:
        return f"({', '.join(map(repr, self.gens_reduced()))})"


def _cross(u: RingElement, v: RingElement) -> int:
    return u._pair[0] * v._pair[1] - u._pair[1] * v._pair[0]
