"""The field of fractions of a ring: Q, or Q(√d). An element is a ring element over a positive integer."""

from __future__ import annotations

import math
import numbers
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from ..exact import ExactComplex, Surd, digits, formatted, in_field, public, shown, whole_number
from ._conversion import number_of
from ._element import RingElement, simplest

if TYPE_CHECKING:
    from ._fractional_ideal import FractionalIdeal
    from ._ring import Ring

_Operand: TypeAlias = "FractionFieldElement | RingElement | Fraction | int"


@public
class FractionField:
    """The field of the ratios x / y of a ring's elements, from ``R.fraction_field()``.

    Calling it makes an element from any number or text that lies in it, or from two rational coordinates.

    Examples:
        >>> K = algcf.GaussianIntegers().fraction_field()
        >>> K, K(1) / K("1+i"), K("1/2", 3)
        (Q(i), (1 - i)/2, (1 + 6i)/2)
    """

    def __init__(self, ring: Ring) -> None:
        self._ring = ring

    def ring(self) -> Ring:
        """Return the ring whose fractions these are."""
        return self._ring

    def degree(self) -> int:
        """Return the dimension over Q."""
        return self._ring.rank()

    def characteristic(self) -> int:
        """Return 0."""
        return 0

    def is_field(self) -> bool:
        """Return True."""
        return True

    def zero(self) -> FractionFieldElement:
        """Return 0."""
        return self(0)

    def one(self) -> FractionFieldElement:
        """Return 1."""
        return self(1)

    def gen(self) -> FractionFieldElement:
        """Return the ring's generator τ."""
        return self(self._ring.gen())

    def ideal(self, *generators: object) -> FractionalIdeal:
        """Return the fractional ideal of the generators."""
        return self._ring.fractional_ideal(*generators)

    def __call__(self, x: object = 0, y: object = None) -> FractionFieldElement:
        ring = self._ring
        if y is not None:
            rationals = self(x), self(y)
            if any(c._numerator._y for c in rationals) or (rationals[1] and ring.rank() == 1):
                raise ValueError(f"{shown(x)} and {shown(y)} are not rational coordinates in {self}.")
            return rationals[0] + rationals[1] * ring.gen()
        if isinstance(x, FractionFieldElement) and x._numerator._ring is ring:
            return x
        if x in ring:
            return FractionFieldElement(ring._scalar(x), 1)
        z, plane = number_of(ring, x), ring._plane
        if in_field(z, plane.radicand) and (plane.rank == 2 or not z.imag):
            up = z.imag / plane.height if z.imag else Surd(0)
            across = z.real - up * Fraction(plane.trace, 2)
            (p, irrational_p, _), (q, irrational_q, _) = across.parts(), up.parts()
            if not irrational_p and not irrational_q:
                over = math.lcm(p.denominator, q.denominator)
                return FractionFieldElement(ring._element((int(p * over), int(q * over))), over)
        raise ValueError(f"{shown(x)} is not an element of {self}.")

    def __contains__(self, value: object) -> bool:
        try:
            self(value)
        except (ValueError, TypeError):
            return False
        return True

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FractionField) and other._ring is self._ring

    def __hash__(self) -> int:
        return hash((FractionField, self._ring))

    def __repr__(self) -> str:
        if self._ring.rank() == 1:
            return "Q"
        symbol = self._ring.symbol()
        return f"Q(√{self._ring.discriminant()})" if symbol == "τ" else f"Q({symbol})"


@public
class FractionFieldElement:
    """An immutable element of a ``FractionField``, in lowest terms, with ``+ - * / **``.

    It computes with its own kind, with elements of its ring, and with ints and Fractions. Calling the ring on it
    gives the ring element that it equals. ``complex`` and ``sympy.sympify`` convert it.

    Examples:
        >>> R = algcf.EisensteinIntegers()
        >>> x = R.fraction_field()(2) / R(2, 3)
        >>> x, x.norm(), x.denominator(), R(7 * x)
        ((-2 - 6ω)/7, Fraction(4, 7), 7, -2 - 6ω)
    """

    __slots__ = ("_numerator", "_over")

    def __init__(self, numerator: RingElement, over: int) -> None:
        common = math.gcd(over, numerator._x, numerator._y)
        if common > 1:
            numerator, over = numerator._at(numerator._x // common, numerator._y // common), over // common
        self._numerator: RingElement = numerator
        self._over: int = over

    def __reduce__(self) -> tuple[type[FractionFieldElement], tuple[RingElement, int]]:
        return FractionFieldElement, (self._numerator, self._over)

    def parent(self) -> FractionField:
        """Return the field."""
        return FractionField(self._numerator._ring)

    def numerator(self) -> RingElement:
        """Return the element times its denominator."""
        return self._numerator

    def denominator(self) -> int:
        """Return the least positive integer whose product with the element lies in the ring."""
        return self._over

    @property
    def coords(self) -> tuple[Fraction, ...]:
        """The rational coordinates in the ring's basis."""
        return tuple(Fraction(c, self._over) for c in self._numerator.coords)

    @property
    def real(self) -> int | Surd:
        """The exact real part: an ``int`` if it is whole, and a ``Surd`` if not."""
        return simplest(self._exact_().real)

    @property
    def imag(self) -> int | Surd:
        """The exact imaginary part: an ``int`` if it is whole, and a ``Surd`` if not."""
        return simplest(self._exact_().imag)

    def norm(self) -> Fraction:
        """Return the squared modulus."""
        return Fraction(self._numerator.norm(), self._over**2)

    def trace(self) -> Fraction:
        """Return the sum of the element's conjugates."""
        return Fraction(self._numerator.trace(), self._over)

    def conjugate(self) -> FractionFieldElement:
        """Return the complex conjugate."""
        return FractionFieldElement(self._numerator.conjugate(), self._over)

    def is_integral(self) -> bool:
        """Tell whether the element is an algebraic integer. ``x in R`` tells whether it lies in the ring."""
        return self.norm().denominator == self.trace().denominator == 1

    def is_unit(self) -> bool:
        """Tell whether the element has an inverse in the field, that is, whether it is not zero."""
        return bool(self)

    def inverse(self) -> FractionFieldElement:
        """Return 1 / x."""
        if not self:
            raise ZeroDivisionError(f"0 has no inverse in {self.parent()}.")
        return FractionFieldElement(self._numerator.conjugate() * self._over, self._numerator.norm())

    __invert__ = inverse

    def _operand(self, other: object) -> FractionFieldElement | None:
        """Return ``other`` in this field, or None if it should handle the operation itself."""
        if isinstance(other, FractionFieldElement):
            return other
        if isinstance(other, RingElement):
            return FractionFieldElement(other, 1)
        if isinstance(other, numbers.Rational):
            return FractionFieldElement(self._numerator._at(int(other.numerator), 0), int(other.denominator))
        if isinstance(other, numbers.Number):
            raise TypeError(
                f"An element of {self.parent()} computes with exact numbers, not with {shown(other)}; "
                "convert with K(...) or complex(...)."
            )
        return None

    def __add__(self, other: _Operand) -> FractionFieldElement:
        if (y := self._operand(other)) is None:
            return NotImplemented
        return FractionFieldElement(self._numerator * y._over + y._numerator * self._over, self._over * y._over)

    def __sub__(self, other: _Operand) -> FractionFieldElement:
        if (y := self._operand(other)) is None:
            return NotImplemented
        return FractionFieldElement(self._numerator * y._over - y._numerator * self._over, self._over * y._over)

    def __mul__(self, other: _Operand) -> FractionFieldElement:
        if (y := self._operand(other)) is None:
            return NotImplemented
        return FractionFieldElement(self._numerator * y._numerator, self._over * y._over)

    __radd__, __rmul__ = __add__, __mul__

    def __rsub__(self, other: _Operand) -> FractionFieldElement:
        return (-self).__add__(other)

    def __truediv__(self, other: _Operand) -> FractionFieldElement:
        return NotImplemented if (y := self._operand(other)) is None else self * y.inverse()

    def __rtruediv__(self, other: _Operand) -> FractionFieldElement:
        return NotImplemented if (y := self._operand(other)) is None else y * self.inverse()

    def __neg__(self) -> FractionFieldElement:
        return FractionFieldElement(-self._numerator, self._over)

    def __pos__(self) -> FractionFieldElement:
        return self

    def __pow__(self, exponent: int) -> FractionFieldElement:
        base = self if whole_number(exponent, "The exponent") >= 0 else self.inverse()
        size = abs(int(exponent))
        return FractionFieldElement(base._numerator**size, base._over**size)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, FractionFieldElement):
            return self._numerator * other._over == other._numerator * self._over
        if isinstance(other, RingElement | numbers.Integral):
            return self._numerator == (other if isinstance(other, RingElement) else int(other)) * self._over
        return self._exact_().__eq__(other)

    def __hash__(self) -> int:
        return hash(self._exact_())

    def __bool__(self) -> bool:
        return bool(self._numerator)

    def __abs__(self) -> float:
        return abs(self._exact_())

    def __float__(self) -> float:
        if self._numerator._y:
            raise TypeError(f"{shown(self)} is not real; complex(x) converts it.")
        return self._numerator._x / self._over

    def __complex__(self) -> complex:
        return complex(self._exact_())

    def _exact_(self) -> ExactComplex:
        return self._numerator._exact_() / self._over

    def _sympy_(self) -> Any:
        return self._exact_()._sympy_()

    def __format__(self, spec: str) -> str:
        return formatted(self, spec, float if self._numerator._ring.rank() == 1 else complex)

    def __repr__(self) -> str:
        text = repr(self._numerator)
        if self._over == 1:
            return text
        return f"({text})/{digits(self._over)}" if " " in text else f"{text}/{digits(self._over)}"

    def _repr_latex_(self) -> str:
        text = self._numerator._repr_latex_()
        return text if self._over == 1 else rf"$\frac{{{text.strip('$')}}}{{{digits(self._over)}}}$"


def cleared(fractions: list[FractionFieldElement]) -> tuple[list[RingElement], int]:
    """Return the numerators of some fractions over their least common denominator, and that denominator."""
    over = math.lcm(*(x._over for x in fractions))
    return [x._numerator * (over // x._over) for x in fractions], over
