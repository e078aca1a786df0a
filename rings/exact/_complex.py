"""Complex numbers whose two parts are exact."""

from __future__ import annotations

import cmath
import math
import numbers
import sys
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from ._arguments import whole_number
from ._formatting import formatted, shown
from ._naming import public
from ._parse import Grammar
from ._surd import Surd, rational_root


@public
class ExactComplex:
    """A number of Q(i, √d), with parts ``real`` and ``imag``.

    It is made from two real parts, or from one string, ring element or Python number. A float stands for its
    exact binary value. It computes with ints, Fractions, surds and ring elements, and ``complex`` and
    ``sympy.sympify`` convert it.

    Examples:
        >>> z = ExactComplex("-1/2 + sqrt(-3)/2")
        >>> z, z**3, z.norm()
        (-1/2 + (√3/2)i, 1, 1)
        >>> z / algcf.EisensteinIntegers().gen() + Fraction(1, 3)
        4/3
    """

    __slots__ = ("_imag", "_real")

    def __init__(self, real: object = 0, imag: object = 0) -> None:
        if not (_is_real(real) and _is_real(imag)):
            real, imag = _parts(real, imag)
        # Interval arithmetic keeps mpmath intervals in the same two slots.
        self._real: Any = Surd(real) if isinstance(real, int | Fraction) else real
        self._imag: Any = Surd(imag) if isinstance(imag, int | Fraction) else imag

    @property
    def real(self) -> Any:
        """The real part, a ``Surd``."""
        return self._real

    @property
    def imag(self) -> Any:
        """The imaginary part, a ``Surd``."""
        return self._imag

    def conjugate(self) -> ExactComplex:
        """Return the complex conjugate."""
        return ExactComplex(self._real, -self._imag)

    def norm(self) -> Any:
        """Return the squared modulus, a ``Surd``."""
        return self._real * self._real + self._imag * self._imag

    def __add__(self, other: object) -> ExactComplex:
        if isinstance(other := _widened(other), ExactComplex):
            return ExactComplex(self._real + other._real, self._imag + other._imag)
        return ExactComplex(self._real + other, self._imag) if _is_real(other) else NotImplemented

    def __mul__(self, other: object) -> ExactComplex:
        a, b = self._real, self._imag
        if isinstance(other := _widened(other), ExactComplex):
            return ExactComplex(a * other._real - b * other._imag, a * other._imag + b * other._real)
        return ExactComplex(a * other, b * other) if _is_real(other) else NotImplemented

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> ExactComplex:
        return ExactComplex(-self._real, -self._imag)

    def __sub__(self, other: Any) -> ExactComplex:
        return self.__add__(-other)

    def __rsub__(self, other: object) -> ExactComplex:
        return (-self).__add__(other)

    def __truediv__(self, other: object) -> ExactComplex:
        if isinstance(other := _widened(other), ExactComplex):
            return (self * other.conjugate()).__truediv__(other.norm())
        return ExactComplex(self._real / other, self._imag / other) if _is_real(other) else NotImplemented

    def __rtruediv__(self, other: object) -> ExactComplex:
        product = self.conjugate().__mul__(other)
        return product if product is NotImplemented else product / self.norm()

    def __pow__(self, exponent: int) -> ExactComplex:
        base = self if whole_number(exponent, "The exponent") >= 0 else 1 / self
        return math.prod([base] * abs(exponent), start=ExactComplex(1))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Surd):
            return bool(self._real == other and not self._imag)
        if isinstance(other, ExactComplex | int | Fraction | float | complex):
            return bool(self._real == other.real and self._imag == other.imag)
        return NotImplemented

    def __hash__(self) -> int:
        real, imag = self._real, self._imag
        if type(imag) is Surd and imag._b and not imag._a and not real._b and max(real._c, imag._c) <= 2:
            # No built-in number equals this, but a ring element may, and it has these two integers at hand.
            return hash((2 * real._a // real._c, 4 * imag._b * abs(imag._b) * imag._d // imag._c**2))
        # Python hashes a complex number by this rule, wrapped to 64 bits, so equal numbers hash alike.
        mixed = hash(self._real) + sys.hash_info.imag * hash(self._imag)
        mixed = (mixed + 2**63) % 2**64 - 2**63
        return -2 if mixed == -1 else mixed

    def __bool__(self) -> bool:
        return bool(self._real or self._imag)

    def __abs__(self) -> float:
        return abs(complex(self))

    def __complex__(self) -> complex:
        return complex(float(self._real), float(self._imag))

    def _sympy_(self) -> Any:
        import sympy

        return self._real._sympy_() + sympy.I * self._imag._sympy_()

    def __format__(self, spec: str) -> str:
        return formatted(self, spec, complex)

    def __repr__(self) -> str:
        if not self._imag:
            return repr(self._real)
        negative = bool(self._imag < 0)
        size = repr(abs(self._imag))
        term = "i" if size == "1" else f"{size}i" if size.isdigit() else f"({size})i"
        if not self._real:
            return f"-{term}" if negative else term
        return f"{self._real!r} {'-' if negative else '+'} {term}"


def _is_real(value: object) -> bool:
    return type(value) is Surd or isinstance(value, int | Fraction) or hasattr(value, "_mpi_")


def _widened(value: object) -> Any:
    """Turn a ring element into the complex number that it is, and leave all else alone."""
    return value._exact_() if type(value) is not Surd and hasattr(value, "_exact_") else value


def _parts(real: object, imag: object) -> tuple[Surd, Surd]:
    """Return the two parts of ``real + i·imag``, for constructor arguments that are not yet exact reals."""

    def whole(value: object) -> ExactComplex:
        if isinstance(value := _widened(value), ExactComplex):
            return value
        if isinstance(value, str):
            return parse_number(value)
        if isinstance(value, float | complex) and cmath.isfinite(value):
            return ExactComplex(Fraction(value.real), Fraction(value.imag))
        if isinstance(value, Surd):
            return ExactComplex(value)
        if isinstance(value, numbers.Rational):
            return ExactComplex(Fraction(int(value.numerator), int(value.denominator)))
        raise TypeError(f"An ExactComplex is made from finite numbers, strings or ring elements, not {shown(value)}.")

    z = whole(real) + whole(imag) * _I
    return z.real, z.imag


def _square_root(value: ExactComplex) -> ExactComplex:
    if value.imag:
        raise ValueError("sqrt takes a rational number")
    root = rational_root(abs(value.real))
    return ExactComplex(root) if value.real >= 0 else ExactComplex(0, root)


_I = ExactComplex(0, 1)
_OMEGA = ExactComplex(Fraction(-1, 2), Surd.sqrt(3) / 2)
_CONSTANTS = dict.fromkeys("ijIJ", _I) | dict.fromkeys(["w", "ω", "omega"], _OMEGA)


def parse_number(text: str, symbols: Mapping[str, ExactComplex] | None = None) -> ExactComplex:
    """Read sums, products and quotients of decimals, ``i``, ``w``, ``sqrt(n)`` and ``symbols``.

    Examples:
        >>> parse_number("0.1"), parse_number("(1 − 2j)/4"), parse_number("2+3w"), parse_number("√-5")
        (1/10, 1/4 - (1/2)i, 1/2 + (3√3/2)i, (√5)i)
    """
    return Grammar(ExactComplex, _square_root, {**_CONSTANTS, **(symbols or {})}, "0.3-2i").read(text)
