"""The finite rings R/I, and among them the fields R/P."""

from __future__ import annotations

import numbers
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

from ..exact import LimitError, public, shown, whole_number
from ..geometry import express, multiples
from ._element import RingElement
from ._fraction_field import FractionFieldElement
from ._ideal import Ideal

if TYPE_CHECKING:
    from ._ring import Ring

_Operand: TypeAlias = "Residue | RingElement | int"


#: Listing the units tests every element, and this many take some seconds.
MAX_LISTED = 10**6


@public
class QuotientRing:
    """The finite ring R/I, from ``R.quotient(m)``. Calling it maps down, and ``lift`` maps back up.

    It also takes a fraction whose denominator is a unit modulo I, and a residue modulo a multiple of I.

    Examples:
        >>> Q = algcf.GaussianIntegers().quotient(4)
        >>> Q, Q.order(), Q.unit_count(), 1 / Q("2+i")
        (Z[i]/(4), 16, 8, 2 + 3i)
    """

    def __init__(self, ideal: Ideal) -> None:
        if not ideal.norm():
            raise ValueError(f"The quotient by 0 is {ideal.ring()} itself; a finite quotient needs a nonzero modulus.")
        self._ideal = ideal

    def ideal(self) -> Ideal:
        """Return the ideal."""
        return self._ideal

    def ring(self) -> Ring:
        """Return the ring."""
        return self._ideal.ring()

    def order(self) -> int:
        """Return the number of elements."""
        return self._ideal.norm()

    def characteristic(self) -> int:
        """Return the least positive integer in the ideal, which is p in a field."""
        return int(self._ideal.basis()[0])

    cardinality = order

    def is_field(self) -> bool:
        """Tell whether every nonzero element is a unit, that is, whether the ideal is prime."""
        return isinstance(self, ResidueField)

    def zero(self) -> Residue:
        """Return 0."""
        return self(0)

    def one(self) -> Residue:
        """Return 1."""
        return self(1)

    def gen(self) -> Residue:
        """Return the class of the ring's generator τ."""
        return self(self.ring().gen())

    def unit_count(self) -> int:
        """Return the number of units, N(I)·∏(1 − 1/N(P)) over the primes P that contain I."""
        count = self.order()
        for prime in self._ideal._primes():
            count = count // prime.norm() * (prime.norm() - 1)
        return count

    def units(self) -> list[Residue]:
        """Return the elements that have an inverse, by rising label."""
        if self.order() > MAX_LISTED:
            raise LimitError(
                f"Units are listed in rings of up to {MAX_LISTED:,} elements, and this has {shown(self.order())}; "
                "unit_count() counts them."
            )
        primes = self._ideal._primes()
        return [x for x in self if all(prime._remainder(x._value) for prime in primes)]

    def __call__(self, x: object) -> Residue:
        if isinstance(x, Residue):
            if x._field is self or x._field == self:
                return x
            if x._field.ring() is not self.ring() or not self._ideal.divides(x._field._ideal):
                raise TypeError(f"{x} is in {x.parent()}, not in {self}.")
            x = x._value
        elif isinstance(x, FractionFieldElement | Fraction):
            x = self._without_denominator(self.ring().fraction_field().one() * x)
        return Residue(self, self._ideal._remainder(self.ring()._own(x)))

    def _without_denominator(self, x: FractionFieldElement) -> RingElement:
        """Return d·x for a d ≡ 1 that makes it a ring element. The integer denominator of x need not be a unit."""
        ring, top = self.ring(), x.numerator()
        if x.denominator() == 1:
            return top
        clearing = ring.ideal([z / top for z in ring.ideal(top).intersection(x.denominator()).basis()])
        if (d := clearing._share(ring.one(), self._ideal)) is None:
            raise ZeroDivisionError(f"{shown(x)} has no value in {self}: its denominator is not a unit there.")
        return d * top / x.denominator()

    def lift(self, x: object) -> RingElement:
        """Return a ring element of least norm in the class ``x``."""
        return self._ideal.reduce(self(x)._value)

    def from_integer(self, label: int) -> Residue:
        """Return the residue that ``Residue.to_integer`` labels ``label``."""
        if not 0 <= whole_number(label, "A label") < self.order():
            raise ValueError(f"The labels of {self} run from 0 to {self.order() - 1}, so {label} is none.")
        y, x = divmod(int(label), self.characteristic())
        return self(self.ring()(x, y))

    def __iter__(self) -> Iterator[Residue]:
        return map(self.from_integer, range(self.order()))

    def __len__(self) -> int:
        return self.order()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, QuotientRing) and other._ideal == self._ideal

    def __hash__(self) -> int:
        return hash(self._ideal)

    def __repr__(self) -> str:
        return f"{self.ring()}/{self._ideal}"


@public
class ResidueField(QuotientRing):
    """F_p or F_p², as a ring modulo a prime ideal. Calling it maps down, and ``lift`` maps back up.

    Examples:
        >>> R = algcf.GaussianIntegers()
        >>> F = R.residue_field(R(2, 1))
        >>> F, F(R(0, 1)), F(3).lift(), F(2) * F(3)
        (F_5 = Z[i]/(2 + i), 3, i, 1)
    """

    def __init__(self, prime: Ideal) -> None:
        if not prime.is_prime():
            raise ValueError(
                f"{shown(prime)}, of norm {shown(prime.norm())}, is not prime in {prime.ring()}, "
                "so its quotient is no finite field; R.primes_above(p) lists the primes."
            )
        super().__init__(prime)

    def degree(self) -> int:
        """Return 1 for F_p and 2 for F_p²."""
        return 1 if self.order() == self.characteristic() else 2

    def __repr__(self) -> str:
        return f"F_{self.order()} = {super().__repr__()}"


@public
@dataclass(frozen=True, eq=False, repr=False)
class Residue:
    """An element of a ``ResidueField`` or of another ``QuotientRing``, with ``+ - * / **``.

    Examples:
        >>> F = algcf.GaussianIntegers().residue_field(3)
        >>> 1 / F("1+i"), F("1+i") ** 8
        (2 + i, 1)
    """

    _field: QuotientRing
    _value: RingElement

    def parent(self) -> QuotientRing:
        """Return the field or the quotient ring."""
        return self._field

    def lift(self) -> RingElement:
        """Return a ring element of least norm in this class."""
        return self._field.lift(self)

    def to_integer(self) -> int:
        """Label the class of x + yτ as x + p·y, for the characteristic p and the least x ≥ 0 with the least y ≥ 0."""
        p = self._field.characteristic()
        return self._value.coords[0] % p + p * self._value._y

    def is_unit(self) -> bool:
        """Tell whether the residue has an inverse."""
        return self._field._ideal.is_coprime(self._value)

    def inverse(self) -> Residue:
        """Return 1 / x, or say why there is none."""
        quotient, ring = self._field, self._field.ring()
        found = express((1, 0), multiples(ring._plane, self._value._pair) + quotient._ideal._hermite)
        if found is None:
            reason = f": it and the modulus both lie in {shown(quotient._ideal + self._value)}" if self else ""
            raise ZeroDivisionError(f"{shown(self)} has no inverse in {quotient}{reason}.")
        return self._like(self._value._at(found[0], found[1] if ring.rank() == 2 else 0))

    __invert__ = inverse

    def _like(self, value: RingElement) -> Residue:
        return Residue(self._field, self._field._ideal._remainder(value))

    def _operand(self, other: object) -> RingElement:
        if isinstance(other, Residue) and other._field is not self._field and other._field != self._field:
            raise TypeError(f"{other} is in {other._field}, not in {self._field}.")
        return self._field(other)._value

    def __add__(self, other: _Operand) -> Residue:
        return NotImplemented if _is_matrix(other) else self._like(self._value + self._operand(other))

    def __mul__(self, other: _Operand) -> Residue:
        return NotImplemented if _is_matrix(other) else self._like(self._value * self._operand(other))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Residue:
        return self._like(-self._value)

    def __sub__(self, other: _Operand) -> Residue:
        return NotImplemented if _is_matrix(other) else self._like(self._value - self._operand(other))

    def __rsub__(self, other: _Operand) -> Residue:
        return -self + other

    def __pow__(self, exponent: int) -> Residue:
        base = self if whole_number(exponent, "The exponent") >= 0 else self.inverse()
        return self._like(pow(base._value, abs(int(exponent)), self._field.characteristic()))

    def __truediv__(self, other: _Operand) -> Residue:
        return self * self._like(self._operand(other)).inverse()

    def __rtruediv__(self, other: _Operand) -> Residue:
        return self.inverse() * other

    def __eq__(self, other: object) -> bool:
        if isinstance(other, numbers.Integral):
            other = self._field(other)
        return isinstance(other, Residue) and other._field == self._field and other._value == self._value

    def __hash__(self) -> int:
        return hash(self._value)

    def __bool__(self) -> bool:
        return bool(self._value)

    def __int__(self) -> int:
        return int(self._value)

    def _shown(self) -> RingElement:
        y, x = divmod(self.to_integer(), self._field.characteristic())
        return self._field.ring()(x, y)

    def __format__(self, spec: str) -> str:
        return format(self._shown(), spec)

    def __repr__(self) -> str:
        return repr(self._shown())

    def _repr_latex_(self) -> str:
        return self._shown()._repr_latex_()


def _is_matrix(operand: object) -> bool:
    """Tell whether an operand is a matrix, which handles an operation with a residue itself."""
    return hasattr(operand, "base_ring")
