"""Elements of a ring."""

from __future__ import annotations

import math
import numbers
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from ..exact import ExactComplex, exact_number, linear_text, public, shown, to_mpf
from ..geometry import Pair, apply_tie_rule

if TYPE_CHECKING:
    from ._divisibility import Factorization
    from ._ring import Ring

_LATEX = {"ω": r"\omega", "τ": r"\tau", "ρ": r"\rho", "θ": r"\theta"}


@public
class RingElement:
    """An immutable element ``x + yτ`` of a ring, of any size. Call the ring to make one.

    It computes with elements of its own ring and with integers. With a ``Surd`` or an ``ExactComplex`` it gives an
    ``ExactComplex``. ``/`` is exact division, and ``abs`` is the modulus. ``complex``, ``sympy.sympify`` and
    ``mpmath.mpmathify`` convert it.

    Examples:
        >>> R = algcf.EisensteinIntegers()
        >>> x = R(2, 3)
        >>> x, x.norm(), x * x.conjugate() == 7, x**2 / x
        (2 + 3ω, 7, True, 2 + 3ω)
    """

    __slots__ = ("_pair", "_ring")
    _pair: Pair
    _ring: Ring

    def __init__(self, ring: Ring, pair: Pair) -> None:
        object.__setattr__(self, "_ring", ring)
        object.__setattr__(self, "_pair", pair)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("Ring elements are immutable.")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("Ring elements are immutable.")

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

    def norm(self) -> int:
        """Return the squared modulus."""
        return self._ring._plane.norm(*self._pair)

    def trace(self) -> int:
        """Return the sum of the element's conjugates: twice the real part, or the element itself in Z."""
        x, y = self._pair
        return self._ring._plane.rank * x + self._ring._plane.trace * y

    def conjugate(self) -> RingElement:
        """Return the complex conjugate."""
        x, y = self._pair
        return RingElement(self._ring, (x + self._ring._plane.trace * y, -y))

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
        return [RingElement(self._ring, unit) * self for unit in self._ring._plane.units]

    def canonical_associate(self) -> RingElement:
        """Return the unit multiple whose argument lies in [0, 2π / number of units).

        Examples:
            >>> algcf.GaussianIntegers()(1, -2).canonical_associate()
            2 + i
        """
        return self * RingElement(self._ring, self._ring._plane.canonical_unit(self._pair))

    def divides(self, other: RingElement | int) -> bool:
        """Tell whether ``other`` is a multiple of this element."""
        return self._ring(other) in self._ring.ideal(self)

    def inverse_mod(self, modulus: RingElement | int) -> RingElement:
        """Return the inverse of least norm modulo ``modulus``.

        Examples:
            >>> algcf.GaussianIntegers()(1, 1).inverse_mod(7)
            -3 + 3i
        """
        return self._ring._inverse_mod(self, self._ring(modulus))

    def is_prime(self) -> bool:
        """Tell whether the element generates a nonzero prime ideal."""
        return self._ring.ideal(self).is_prime()

    def factor(self) -> Factorization:
        """Factor into a unit and canonical primes, in a ring with unique factorization.

        Examples:
            >>> algcf.GaussianIntegers()(10).factor()
            -1 * (1 + i)^2 * (1 + 2i) * (2 + i)
        """
        return self._ring._factor(self)

    def _operand(self, other: object) -> RingElement:
        if isinstance(other, RingElement):
            if other._ring is not self._ring:
                raise TypeError(
                    f"{shown(self)} is in {self._ring} and {shown(other)} is in {other._ring}; "
                    "convert one by calling the other's ring."
                )
            return other
        if isinstance(other, numbers.Integral):
            return RingElement(self._ring, (int(other), 0))
        raise TypeError(
            f"An element of {self._ring} computes with integers and its own kind, not with {shown(other)}; "
            "convert with R(...) or complex(...)."
        )

    def __add__(self, other: RingElement | int) -> RingElement:
        if _is_foreign(other):
            return NotImplemented
        (a, b), (c, d) = self._pair, self._operand(other)._pair
        return RingElement(self._ring, (a + c, b + d))

    def __mul__(self, other: RingElement | int) -> RingElement:
        if _is_foreign(other):
            return NotImplemented
        return RingElement(self._ring, self._ring._plane.multiply(self._pair, self._operand(other)._pair))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> RingElement:
        return RingElement(self._ring, (-self._pair[0], -self._pair[1]))

    def __pos__(self) -> RingElement:
        return self

    def __sub__(self, other: RingElement | int) -> RingElement:
        return NotImplemented if _is_foreign(other) else self + -self._operand(other)

    def __rsub__(self, other: int) -> RingElement:
        return (-self).__add__(other)

    def __pow__(self, exponent: int, modulus: RingElement | int | None = None) -> RingElement:
        if not isinstance(exponent, numbers.Integral):
            raise TypeError(f"The exponent must be an integer, not {shown(exponent)}.")
        base, result = self, self._ring.one()
        if exponent < 0:
            base = 1 / self if modulus is None else self.inverse_mod(modulus)
        for bit in f"{abs(int(exponent)):b}":
            result = result * result * base if bit == "1" else result * result
            if modulus is not None:
                result = result._nearest_division(self._operand(modulus))[1]
        return result

    def _nearest_division(self, divisor: RingElement) -> tuple[RingElement, RingElement]:
        """Divide with the remainder of least norm, which depends on the residue class alone."""
        if not divisor:
            raise ZeroDivisionError(f"Cannot divide {shown(self)} by zero.")
        nearest = self._ring._plane.nearest_to_ratio(*(self * divisor.conjugate())._pair, divisor.norm())
        quotient = RingElement(self._ring, apply_tie_rule(self._ring._plane, nearest, "half_up")[0])
        return quotient, self - quotient * divisor

    def __divmod__(self, other: RingElement | int) -> tuple[RingElement, RingElement]:
        if _is_foreign(other):
            return NotImplemented
        divisor = self._operand(other)
        quotient, remainder = self._nearest_division(divisor)
        if remainder.norm() >= divisor.norm():
            raise ValueError(
                f"{self._ring} is not Euclidean: no remainder of {shown(self)} by {shown(divisor)} has a "
                "smaller norm than the divisor. R.ideal(y).reduce(x) gives the least one."
            )
        return quotient, remainder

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
        if _is_foreign(other):
            return NotImplemented
        quotient, remainder = self._nearest_division(self._operand(other))
        if remainder:
            raise ValueError(f"{shown(other)} does not divide {shown(self)} in {self._ring}.")
        return quotient

    def __rtruediv__(self, other: int) -> RingElement:
        return NotImplemented if _is_foreign(other) else self._operand(other) / self

    def __eq__(self, other: object) -> bool:
        if isinstance(other, RingElement):
            return self._pair == other._pair if other._ring is self._ring else self._exact_() == other._exact_()
        if isinstance(other, numbers.Integral):
            return self._pair == (int(other), 0)
        return self._exact_().__eq__(other)

    def __hash__(self) -> int:
        return hash(self._exact_() if self._pair[1] else self._pair[0])

    def __bool__(self) -> bool:
        return self._pair != (0, 0)

    def __abs__(self) -> float:
        # The norm may be too large for a float though its root is not. Take the root with 64 binary places.
        return float(Fraction(math.isqrt(self.norm() << 128), 1 << 64))

    def __int__(self) -> int:
        if self._pair[1]:
            raise ValueError(f"{shown(self)} is not a rational integer.")
        return self._pair[0]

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

    def __repr__(self) -> str:
        return self._text(self._ring.symbol())

    def _repr_latex_(self) -> str:
        symbol = self._ring.symbol()
        latex = rf"\sqrt{{{symbol[1:]}}}" if symbol[0] == "√" else _LATEX.get(symbol, symbol)
        return f"${self._text(latex)}$"


def _is_foreign(other: object) -> bool:
    """Tell whether ``other`` should handle an operation itself. A float or a Fraction cannot, and gets our advice."""
    return not isinstance(other, RingElement | numbers.Number)


def is_rounded_form(given: Any, element: RingElement) -> bool:
    """Tell whether ``given`` is ``element`` written in floating point, where √|D| cannot be exact."""
    if isinstance(given, complex | np.complexfloating):
        bits = min(int(np.finfo(type(given)).nmant), 52)
    elif hasattr(given, "_mpc_") and hasattr(given, "context"):
        bits = given.context.prec - 1
    else:
        return False
    exact = element._exact_()
    error = (exact_number(given) - exact).norm()
    # Four units in the last place, and never so much that the nearest element is in doubt.
    close = error * 4**bits <= 16 * exact.norm() and error < Fraction(1, 64)
    return bool(exact.imag.parts()[1] and close)
