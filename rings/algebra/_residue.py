"""The finite fields R/P."""

from __future__ import annotations

import numbers
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

from ..exact import public, shown, whole_number
from ._element import RingElement
from ._ideal import Ideal

if TYPE_CHECKING:
    from ._ring import Ring

_Operand: TypeAlias = "Residue | RingElement | int"


@public
class ResidueField:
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
        self._ideal = prime

    def ideal(self) -> Ideal:
        """Return the prime ideal."""
        return self._ideal

    def ring(self) -> Ring:
        """Return the ring."""
        return self._ideal.ring()

    def order(self) -> int:
        """Return the number of elements."""
        return self._ideal.norm()

    def characteristic(self) -> int:
        """Return p."""
        return int(self._ideal.basis()[0])

    def degree(self) -> int:
        """Return 1 for F_p and 2 for F_p²."""
        return 1 if self.order() == self.characteristic() else 2

    def __call__(self, x: object) -> Residue:
        if isinstance(x, Residue):
            if x.parent() != self:
                raise TypeError(f"{x} is in {x.parent()}, not in {self}.")
            return x
        return Residue(self, self._ideal._remainder(self.ring()._own(x)))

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
        return isinstance(other, ResidueField) and other._ideal == self._ideal

    def __hash__(self) -> int:
        return hash(self._ideal)

    def __repr__(self) -> str:
        return f"F_{self.order()} = {self.ring()}/{self._ideal}"


@public
@dataclass(frozen=True, eq=False, repr=False)
class Residue:
    """An element of a ``ResidueField``, with ``+ - * / **``.

    Examples:
        >>> F = algcf.GaussianIntegers().residue_field(3)
        >>> 1 / F("1+i"), F("1+i") ** 8
        (2 + i, 1)
    """

    _field: ResidueField
    _value: RingElement

    def parent(self) -> ResidueField:
        """Return the field."""
        return self._field

    def lift(self) -> RingElement:
        """Return a ring element of least norm in this class."""
        return self._field.lift(self)

    def to_integer(self) -> int:
        """Label the class of x + yτ as x + p·y, with x and y from 0 to p − 1, and y = 0 in F_p."""
        p = self._field.characteristic()
        return sum(c % p * p**power for power, c in enumerate(self._value.coords))

    def __add__(self, other: _Operand) -> Residue:
        return self._field(self._value + self._field(other)._value)

    def __mul__(self, other: _Operand) -> Residue:
        return self._field(self._value * self._field(other)._value)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Residue:
        return self._field(-self._value)

    def __sub__(self, other: _Operand) -> Residue:
        return self + -self._field(other)

    def __rsub__(self, other: _Operand) -> Residue:
        return -self + other

    def __pow__(self, exponent: int) -> Residue:
        exponent = whole_number(exponent, "The exponent")
        if exponent < 0:
            if not self:
                raise ZeroDivisionError(f"0 has no inverse in {self._field}.")
            exponent %= self._field.order() - 1
        return self._field(pow(self._value, exponent, self._field.characteristic()))

    def __truediv__(self, other: _Operand) -> Residue:
        return self * self._field(other) ** -1

    def __rtruediv__(self, other: _Operand) -> Residue:
        return self**-1 * other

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

    def __repr__(self) -> str:
        y, x = divmod(self.to_integer(), self._field.characteristic())
        return repr(self._field.ring()(x, y))
