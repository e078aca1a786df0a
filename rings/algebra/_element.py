"""Elements of a ring.

Sums, products and quotients are the inner loop of all exact algebra. They therefore test for their own type first,
and fill in their result in place: one more Python call, even to an ``__init__``, would take as long as the arithmetic.
"""

from __future__ import annotations

import math
import numbers
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..exact import ExactComplex, Surd, formatted, linear_text, public, shown, to_mpf
from ..geometry import Pair, apply_tie_rule

if TYPE_CHECKING:
    from ._factorization import Factorization
    from ._ring import Ring

_LATEX = {"ω": r"\omega", "τ": r"\tau", "ρ": r"\rho", "θ": r"\theta"}
_EXACT_IN_DOUBLES = 2**53
#: ``int`` comes first because a test against the abstract class is slow.
_INTEGERS = (int, numbers.Integral)


class Law:
    """A ring with its rule θ² = trace·θ − norm, in slots, which are the quickest attributes to read."""

    __slots__ = ("norm", "ring", "size", "trace", "whole_height")

    def __init__(self, ring: Ring) -> None:
        self.ring, self.trace, self.norm = ring, ring._plane.trace, ring._plane.theta_norm
        #: |D|, and the imaginary part of θ if that is an integer, or else 0.
        self.size = abs(ring._plane.discriminant)
        self.whole_height = math.isqrt(self.norm) if ring._plane.radicand == 1 else 0

    def element(self, pair: Pair) -> RingElement:
        z = RingElement()
        z._law = self
        z._x, z._y = pair
        return z


@public
class RingElement:
    """An immutable element ``x + yτ`` of a ring, of any size. Call the ring to make one.

    It computes with elements of its own ring and with integers. With a ``Surd`` or an ``ExactComplex`` it gives an
    ``ExactComplex``. ``/`` is exact division, and ``abs`` is the modulus. ``complex``, ``sympy.sympify`` and
    ``mpmath.mpmathify`` convert it. A format such as ``.2f`` prints its value, and one such as ``>8`` pads its text.

    Examples:
        >>> R = algcf.EisensteinIntegers()
        >>> x = R(2, 3)
        >>> x, x.norm(), x * x.conjugate() == 7, x**2 / x
        (2 + 3ω, 7, True, 2 + 3ω)
    """

    # The element is _x + _y·θ, on the reduced basis.
    __slots__ = ("_law", "_x", "_y")
    _law: Law
    _x: int
    _y: int

    @property
    def _ring(self) -> Ring:
        return self._law.ring

    @property
    def _pair(self) -> Pair:
        return self._x, self._y

    def _at(self, x: int, y: int) -> RingElement:
        """Return the element x + yθ of the same ring."""
        z = RingElement()
        z._law, z._x, z._y = self._law, x, y
        return z

    def __reduce__(self) -> tuple[Any, ...]:
        return self._ring, self.coords

    def parent(self) -> Ring:
        """Return the ring."""
        return self._ring

    @property
    def coords(self) -> tuple[int, ...]:
        """The integer coordinates in the ring's basis."""
        x, y = self._pair
        return (x - self._ring._shift * y, y)[: self._ring._plane.rank]

    @property
    def real(self) -> int | Surd:
        """The exact real part: an ``int`` if it is whole, and a ``Surd`` if not."""
        return simplest(self._exact_().real)

    @property
    def imag(self) -> int | Surd:
        """The exact imaginary part: an ``int`` if it is whole, and a ``Surd`` if not."""
        return simplest(self._exact_().imag)

    def norm(self) -> int:
        """Return the squared modulus."""
        law, x, y = self._law, self._x, self._y
        return (x * (x + y) if law.trace else x * x) + law.norm * y * y

    def trace(self) -> int:
        """Return the sum of the element's conjugates: twice the real part, or the element itself in Z."""
        x, y = self._pair
        return self._ring._plane.rank * x + self._ring._plane.trace * y

    def conjugate(self) -> RingElement:
        """Return the complex conjugate."""
        z = RingElement()
        z._law = law = self._law
        z._x, z._y = self._x + self._y if law.trace else self._x, -self._y
        return z

    def minpoly(self, variable: str = "x") -> Any:
        """Return the minimal polynomial over Q, as a ``sympy.Poly``.

        Examples:
            >>> algcf.GaussianIntegers()(1, 2).minpoly().as_expr()
            x**2 - 2*x + 5
        """
        import sympy

        x, y = self._pair
        return sympy.Poly([1, -self.trace(), self.norm()] if y else [1, -x], sympy.Symbol(variable))

    def is_unit(self) -> bool:
        """Tell whether the element has an inverse in the ring."""
        return self.norm() == 1

    def associates(self) -> list[RingElement]:
        """Return the element's multiples by the units."""
        return [self._at(*unit) * self for unit in self._ring._plane.units]

    def canonical_associate(self) -> RingElement:
        """Return the unit multiple whose argument lies in [0, 2π / number of units).

        Examples:
            >>> algcf.GaussianIntegers()(1, -2).canonical_associate()
            2 + i
        """
        return self * self._at(*self._law.ring._plane.canonical_unit((self._x, self._y)))

    def divides(self, other: RingElement | int) -> bool:
        """Tell whether ``other`` is a multiple of this element."""
        multiple = self._law.ring._scalar(other)
        return not (multiple._nearest_division(self)[1] if self else multiple)

    def inverse_mod(self, modulus: RingElement | int) -> RingElement:
        """Return the inverse of least norm modulo ``modulus``.

        Examples:
            >>> algcf.GaussianIntegers()(1, 1).inverse_mod(7)
            -3 + 3i
        """
        return self._ring._inverse_mod(self, self._ring._scalar(modulus))

    def is_prime(self) -> bool:
        """Tell whether the element generates a nonzero prime ideal."""
        return self._ring.ideal(self).is_prime()

    def factor(self) -> Factorization[RingElement]:
        """Factor into a unit and canonical primes, in a ring with unique factorization.

        Examples:
            >>> algcf.GaussianIntegers()(10).factor()
            -1 * (1 + i)^2 * (1 + 2i) * (2 + i)
        """
        return self._ring._factor(self)

    def _operand(self, other: object) -> RingElement:
        if isinstance(other, RingElement):
            if other._law.ring is not self._law.ring:
                raise TypeError(
                    f"{shown(self)} is in {self._ring} and {shown(other)} is in {other._ring}; "
                    "convert one by calling the other's ring."
                )
            return other
        if isinstance(other, _INTEGERS):
            return self._at(int(other), 0)
        raise TypeError(
            f"An element of {self._ring} computes with integers and its own kind, not with {shown(other)}; "
            "convert with R(...) or complex(...)."
        )

    def __add__(self, other: RingElement | int) -> RingElement:
        if type(other) is not RingElement or other._law is not self._law:
            if _is_foreign(other):
                return NotImplemented
            other = self._operand(other)
        z = RingElement()
        z._law, z._x, z._y = self._law, self._x + other._x, self._y + other._y
        return z

    def __sub__(self, other: RingElement | int) -> RingElement:
        if type(other) is not RingElement or other._law is not self._law:
            if _is_foreign(other):
                return NotImplemented
            other = self._operand(other)
        z = RingElement()
        z._law, z._x, z._y = self._law, self._x - other._x, self._y - other._y
        return z

    def __mul__(self, other: RingElement | int) -> RingElement:
        if type(other) is not RingElement or other._law is not self._law:
            if type(other) is int:
                return self._at(self._x * other, self._y * other)
            if _is_foreign(other):
                return NotImplemented
            other = self._operand(other)
        a, b = self._x, self._y
        c, d = other._x, other._y
        z = RingElement()
        z._law = law = self._law
        z._x = a * c - law.norm * b * d
        z._y = a * d + b * (c + d if law.trace else c)
        return z

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> RingElement:
        z = RingElement()
        z._law, z._x, z._y = self._law, -self._x, -self._y
        return z

    def __pos__(self) -> RingElement:
        return self

    def __rsub__(self, other: int) -> RingElement:
        return (-self).__add__(other)

    def __pow__(self, exponent: int, modulus: RingElement | int | None = None) -> RingElement:
        if not isinstance(exponent, _INTEGERS):
            raise TypeError(f"The exponent must be an integer, not {shown(exponent)}.")
        base = self
        if exponent < 0:
            base = 1 / self if modulus is None else self.inverse_mod(modulus)
        divisor = None if modulus is None else self._operand(modulus)
        result = base if exponent else self._at(1, 0)
        for bit in bin(abs(exponent))[3:]:
            if divisor is not None:
                result = result._nearest_division(divisor)[1]
            result = result * result * base if bit == "1" else result * result
        return result if divisor is None else result._nearest_division(divisor)[1]

    def _nearest_division(self, divisor: RingElement) -> tuple[RingElement, RingElement]:
        """Divide with the remainder of least norm, which depends on the residue class alone."""
        law, a, b = self._law, self._x, self._y
        c, d = divisor._x, divisor._y
        # The divisor's conjugate is e − dθ, and the ratio is (x + yθ) / size.
        e, nd = c + d if law.trace else c, law.norm * d
        size, x, y = c * e + nd * d, a * e + nd * b, b * c - a * d
        if not size:
            raise ZeroDivisionError(f"Cannot divide {shown(self)} by zero.")
        if law.trace:
            p, q = _nearest_in_hexagons(law, x, y, size)
        else:
            p, q = (2 * x + size) // (2 * size), (2 * y + size) // (2 * size)
        return self._at(p, q), self._at(a - p * c + q * nd, b - p * d - q * e)

    def __divmod__(self, other: RingElement | int) -> tuple[RingElement, RingElement]:
        if type(other) is not RingElement or other._law is not self._law:
            if _is_foreign(other):
                return NotImplemented
            other = self._operand(other)
        result = self._nearest_division(other)
        # Where θ has norm 1 or 2 the ring is Euclidean, and the remainder is sure to be small.
        if self._law.norm > 2 and result[1].norm() >= other.norm():
            raise ValueError(
                f"{self._ring} is not Euclidean: no remainder of {shown(self)} by {shown(other)} has a "
                "smaller norm than the divisor. R.ideal(y).reduce(x) gives the least one."
            )
        return result

    def __rdivmod__(self, other: int) -> tuple[RingElement, RingElement]:
        return divmod(self._operand(other), self)

    def __floordiv__(self, other: RingElement | int) -> RingElement:
        return divmod(self, other)[0]

    def __rfloordiv__(self, other: int) -> RingElement:
        return self._operand(other) // self

    def __mod__(self, other: RingElement | int) -> RingElement:
        return divmod(self, other)[1]

    def __rmod__(self, other: int) -> RingElement:
        return self._operand(other) % self

    def __truediv__(self, other: RingElement | int) -> RingElement:
        if type(other) is not RingElement or other._law is not self._law:
            if _is_foreign(other):
                return NotImplemented
            other = self._operand(other)
        law, a, b = self._law, self._x, self._y
        c, d = other._x, other._y
        # As in _nearest_division, the ratio is (x + yθ) / size.
        e, nd = c + d if law.trace else c, law.norm * d
        size, x, y = c * e + nd * d, a * e + nd * b, b * c - a * d
        if not size:
            raise ZeroDivisionError(f"Cannot divide {shown(self)} by zero.")
        if x % size or y % size:
            raise ValueError(
                f"{shown(other)} does not divide {shown(self)} in {self._ring}. R.fraction_field() holds the ratio."
            )
        z = RingElement()
        z._law, z._x, z._y = law, x // size, y // size
        return z

    def __rtruediv__(self, other: int) -> RingElement:
        return NotImplemented if _is_foreign(other) else self._operand(other) / self

    def __eq__(self, other: object) -> bool:
        if type(other) is RingElement:
            if other._law is self._law:
                return self._x == other._x and self._y == other._y
            return self._exact_() == other._exact_()
        if isinstance(other, _INTEGERS):
            return self._x == int(other) and not self._y
        return self._exact_().__eq__(other)

    def __hash__(self) -> int:
        x, y, law = self._x, self._y, self._law
        if not y:
            return hash(x)
        # These are short cuts to the hash of the equal ExactComplex.
        if not law.whole_height:
            return hash((x + x + y if law.trace else x + x, y * abs(y) * law.size))
        imag = y * law.whole_height
        if abs(x) + abs(imag) < _EXACT_IN_DOUBLES:
            return hash(x + imag * 1j)
        return hash(self._exact_())

    def __bool__(self) -> bool:
        return self._x != 0 or self._y != 0

    def __abs__(self) -> float:
        # The norm may be too large for a float though its root is not. Take the root with 64 binary places.
        return float(Fraction(math.isqrt(self.norm() << 128), 1 << 64))

    def __int__(self) -> int:
        if self._pair[1]:
            raise ValueError(f"{shown(self)} is not a rational integer.")
        return self._pair[0]

    def __float__(self) -> float:
        if self._y:
            raise TypeError(f"{shown(self)} is not real; complex(x) converts it.")
        return float(self._x)

    def __complex__(self) -> complex:
        return complex(self._exact_())

    def _exact_(self) -> ExactComplex:
        return self._ring._plane.point(*self._pair)

    def _sympy_(self) -> Any:
        return self._exact_()._sympy_()

    def _mpmath_(self, bits: int, rounding: str) -> Any:
        import mpmath

        z = self._exact_()
        real, imag = (to_mpf(part._approximation(bits + 32), bits)._mpf_ for part in (z.real, z.imag))
        return mpmath.mp.make_mpc((real, imag))

    def _text(self, symbol: str) -> str:
        return linear_text(self.coords[0], self._pair[1], symbol)

    def __format__(self, spec: str) -> str:
        is_rational = self._ring.rank() == 1
        if not spec:
            return repr(self)
        if spec.endswith(tuple("bdoxX")) or (is_rational and "." not in spec):
            return format(int(self), spec)
        return formatted(self, spec, float if is_rational else complex)

    def __repr__(self) -> str:
        return self._text(self._ring.symbol())

    def _repr_latex_(self) -> str:
        symbol = self._ring.symbol()
        latex = rf"\sqrt{{{symbol[1:]}}}" if symbol[0] == "√" else _LATEX.get(symbol, symbol)
        return f"${self._text(latex)}$"


def _is_foreign(other: object) -> bool:
    """Tell whether ``other`` should handle an operation itself. A float or a Fraction cannot, and gets our advice."""
    return not isinstance(other, (int, RingElement, numbers.Number))


def _nearest_in_hexagons(law: Law, x: int, y: int, size: int) -> Pair:
    """Return the point nearest to (x + yθ) / size, for θ of trace 1. It is in the row below or in the row above."""
    row, rise = divmod(y, size)
    fall = rise - size
    low, high = (2 * x + rise + size) // (2 * size), (2 * x + fall + size) // (2 * size)
    to_low, to_high = x - low * size, x - high * size
    below = to_low * (to_low + rise) + law.norm * rise * rise
    above = to_high * (to_high + fall) + law.norm * fall * fall
    if below == above:
        return apply_tie_rule(law.ring._plane, [(low, row), (high, row + 1)], "half_up")[0]
    return (low, row) if below < above else (high, row + 1)


def simplest(part: Surd) -> int | Surd:
    """Return a whole number as an ``int``, and any other as it is."""
    whole = math.floor(part)
    return whole if part == whole else part
