"""Ideals, as sublattices of their ring in Hermite normal form."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias, overload

from ..exact import factor_integer, public, shown, whole_number
from ..geometry import Pair, express, gauss_reduce, hermite_basis, least_remainder, multiples, remainder
from ._element import RingElement
from ._factorization import Factorization

if TYPE_CHECKING:
    from ._fraction_field import FractionFieldElement
    from ._fractional_ideal import FractionalIdeal
    from ._ring import Ring

_Fractional: TypeAlias = "FractionalIdeal | FractionFieldElement | Fraction"


@public
class Ideal:
    """An ideal of a ring, from ``R.ideal(...)``. Ideals add, multiply, compare and test membership.

    ``I <= J`` means that I lies in J. A quotient, an inverse or a negative power is a ``FractionalIdeal``.

    Examples:
        >>> R = algcf.QuadraticIntegers(-5)
        >>> P = R.ideal(2, R(1, 1))
        >>> P.norm(), P.is_principal(), P * P == R.ideal(2), R(3, 1) in P
        (2, False, True, True)
    """

    def __init__(self, ring: Ring, generators: Sequence[RingElement]) -> None:
        self._ring = ring
        points = (point for x in generators for point in multiples(ring._plane, x._pair))
        self._basis = tuple(ring._element(pair) for pair in hermite_basis(points))

    @cached_property
    def _hermite(self) -> list[Pair]:
        return [x._pair for x in self._basis]

    @cached_property
    def _reduced(self) -> list[RingElement]:
        return [self._ring._element(pair) for pair in gauss_reduce(self._ring._plane, self._hermite)]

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

    def is_invertible(self) -> bool:
        """Tell whether a fractional ideal J has I·J = R. In a maximal order, every nonzero ideal has one."""
        product = self * self.conjugate()
        return bool(self._basis) and product == self._ring.ideal(product._basis[0])

    def inverse(self) -> FractionalIdeal:
        """Return the fractional ideal J with I·J = R, or say why there is none."""
        return self._ring.fractional_ideal(self).inverse()

    def intersection(self, other: Ideal | RingElement | int) -> Ideal:
        """Return the ideal of the elements that lie in both."""
        other = self._operand(other)
        if not self._basis or not other._basis or self._ring.rank() == 1:
            return self._ring.ideal(math.lcm(self.norm(), other.norm()))
        # The dual of an intersection is the sum of the duals, and a plane lattice's dual is itself, turned and scaled.
        total = self * other.norm() + other * self.norm()
        return Ideal(self._ring, [x * (self.norm() * other.norm()) / total.norm() for x in total._basis])

    def is_coprime(self, other: Ideal | RingElement | int) -> bool:
        """Tell whether the two ideals add up to the whole ring."""
        return (self + self._operand(other)).norm() == 1

    def divides(self, other: Ideal | RingElement | int) -> bool:
        """Tell whether this ideal contains ``other``. For an invertible ideal, that is to be a factor of it."""
        return not any(map(self._remainder, self._operand(other)._basis))

    def valuation(self, prime: Ideal | RingElement | int) -> int:
        """Return the largest k for which the ideal lies in the k-th power of a prime ideal."""
        prime = self._ring._as_ideal(prime)
        if not prime.is_prime():
            raise ValueError(f"A valuation is taken at a prime ideal, and {shown(prime)} is not prime.")
        if not self._basis:
            raise ValueError("The zero ideal lies in every power of a prime, so its valuation is infinite.")
        squares = [prime]
        while squares[-1].divides(self):
            squares.append(squares[-1] * squares[-1])
        power, exponent = self._ring.ideal(1), 0
        for bit in reversed(range(len(squares) - 1)):
            if (higher := power * squares[bit]).divides(self):
                power, exponent = higher, exponent + 2**bit
        return exponent

    def _primes(self) -> list[Ideal]:
        """Return the prime ideals that contain this nonzero ideal, by rising norm."""
        # The ideal is an integer times a primitive ideal. Apart, the two are smaller numbers to factor.
        least = self._hermite[0][0]
        content = self.norm() // least
        rational = sorted({*factor_integer(content), *factor_integer(least // content)})
        return sorted((P for p in rational for P in self._ring.primes_above(p) if P.divides(self)), key=Ideal.norm)

    def factor(self) -> Factorization[Ideal]:
        """Factor into prime ideals. That can fail only at a prime that divides the ring's conductor.

        Examples:
            >>> algcf.QuadraticIntegers(-5).ideal(6).factor()
            (2, 1 + √-5)^2 * (3, 1 + √-5) * (3, 2 + √-5)
        """
        ring = self._ring
        if not self._basis:
            raise ValueError("The zero ideal lies in every prime ideal, so it has no factorization.")
        factors = [(prime, self.valuation(prime)) for prime in self._primes()]
        for prime, exponent in factors:
            p = int(prime._basis[0])
            # Were the power all of the ideal's part at p, the index between the two would be prime to p.
            if ring.conductor() % p == 0 and self.norm() // (prime**exponent).norm() % p == 0:
                raise ValueError(
                    f"{shown(self)} is no product of prime ideals in {ring}: {p} divides the conductor "
                    f"{ring.conductor()}, so the prime {prime} is not invertible, and the part of the ideal at "
                    "that prime is no power of it. Ideals that are coprime to the conductor always factor."
                )
        return Factorization(ring.ideal(1), tuple(factors))

    def _share(self, target: RingElement, other: Ideal) -> RingElement | None:
        """Return an x in this ideal with target − x in ``other``, or None if there is none."""
        found = express(target._pair, self._hermite + other._hermite)
        if found is None:
            return None
        return sum((x * c for x, c in zip(self._basis, found, strict=False)), self._ring.zero())

    def _remainder(self, x: RingElement) -> RingElement:
        """Return the representative of ``x`` in the box that the basis spans."""
        return x._at(*remainder(self._hermite, x._pair))

    def reduce(self, x: RingElement | int) -> RingElement:
        """Return a representative of least norm of ``x`` modulo the ideal, the same for the whole class."""
        reduced = [vector._pair for vector in self._reduced]
        return self._ring._element(least_remainder(self._ring._plane, reduced, self._ring._own(x)._pair))

    def __contains__(self, x: object) -> bool:
        return x in self._ring and not self._remainder(self._ring._own(x))

    def _operand(self, other: object) -> Ideal:
        if _is_fractional(other):
            return self._ring._as_ideal(other)
        if not isinstance(other, Ideal):
            return Ideal(self._ring, [self._ring.one()._operand(other)])
        if other._ring is not self._ring:
            raise TypeError(f"{self} is an ideal of {self._ring}, and {other} is one of {other._ring}.")
        return other

    @overload
    def __add__(self, other: Ideal | RingElement | int) -> Ideal: ...
    @overload
    def __add__(self, other: _Fractional) -> FractionalIdeal: ...
    def __add__(self, other: Ideal | RingElement | int | _Fractional) -> Ideal | FractionalIdeal:
        if _is_fractional(other):
            return self._ring.fractional_ideal(self) + other
        return Ideal(self._ring, self._basis + self._operand(other)._basis)

    @overload
    def __mul__(self, other: Ideal | RingElement | int) -> Ideal: ...
    @overload
    def __mul__(self, other: _Fractional) -> FractionalIdeal: ...
    def __mul__(self, other: Ideal | RingElement | int | _Fractional) -> Ideal | FractionalIdeal:
        if _is_fractional(other):
            return self._ring.fractional_ideal(self) * other
        return Ideal(self._ring, [x * y for y in self._operand(other)._basis for x in self._basis])

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Ideal | RingElement | int | _Fractional) -> FractionalIdeal:
        return self._ring.fractional_ideal(self) / other

    def __rtruediv__(self, other: FractionFieldElement | RingElement | int) -> FractionalIdeal:
        return self.inverse() * other

    def __invert__(self) -> FractionalIdeal:
        return self.inverse()

    def __pow__(self, exponent: int) -> Ideal:
        if whole_number(exponent, "The exponent of an ideal") < 0:
            # As with int, the declared type is that of the usual, positive power.
            return self.inverse() ** -exponent  # type: ignore[return-value]
        result = self._ring.ideal(1)
        for bit in f"{int(exponent):b}":
            result = result * result * self if bit == "1" else result * result
        return result

    def __le__(self, other: Ideal) -> bool:
        return self + other == other

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Ideal):
            return NotImplemented
        return other._ring is self._ring and other._basis == self._basis

    def __hash__(self) -> int:
        return hash(self._basis)

    def __repr__(self) -> str:
        return f"({', '.join(map(repr, self.gens_reduced()))})"


def _is_fractional(value: object) -> bool:
    """Tell whether ``value`` is a fractional ideal or an element of the fraction field."""
    return isinstance(value, Fraction) or hasattr(value, "_over")
