"""Exact real numbers (a + b√d)/c."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias, cast

from ._errors import LimitError
from ._formatting import digits, formatted, linear_text, shown
from ._naming import public
from ._parse import Grammar

MAX_RADICAND = 10**12

SurdLike: TypeAlias = "Surd | Fraction | int"


@cache
def split_square(n: int) -> tuple[int, int]:
    """Return ``(f, d)`` with ``n = f²·d`` and ``d`` squarefree, for a positive ``n``."""
    if n > MAX_RADICAND:
        raise LimitError(f"{shown(n)} is past the limit of 10^12 on discriminants and radicands.")
    root, free, rest, p = 1, 1, n, 2
    while p**3 <= rest:
        while rest % (p * p) == 0:
            root, rest = root * p, rest // (p * p)
        if rest % p == 0:
            free, rest = free * p, rest // p
        p += 1
    # What is left has at most two prime factors, so it is a square or squarefree.
    last = math.isqrt(rest)
    return (root * last, free) if last * last == rest else (root, free * rest)


@public
class Surd:
    """A real number of Q(√d), with exact arithmetic and exact order.

    It is made from an int, a Fraction or a string. It computes with ints, Fractions and ring elements, and
    ``float`` and ``sympy.sympify`` convert it.

    Examples:
        >>> x = Surd.sqrt(12) / 4
        >>> x, x * x, x > Fraction(6, 7)
        (√3/2, 3/4, True)
        >>> Surd("0.5 + sqrt(3/4)") - x
        1/2
    """

    __slots__ = ("_a", "_b", "_c", "_d")
    _a: int
    _b: int
    _c: int
    _d: int

    def __new__(cls, value: SurdLike | str = 0) -> Surd:
        surd = _GRAMMAR.read(value) if isinstance(value, str) else _coerce(value)
        if surd is None:
            raise TypeError(f"A Surd is made from an int, a Fraction or a string, not from {shown(value)}.")
        return surd

    @staticmethod
    def sqrt(n: int) -> Surd:
        """Return the square root of a non-negative integer."""
        if n < 0:
            raise ValueError(f"{shown(n)} is negative, so it has no real square root.")
        root, free = split_square(n) if n else (0, 1)
        return _make(root, 0, 1, 1) if free == 1 else _make(0, root, 1, free)

    def parts(self) -> tuple[Fraction, Fraction, int]:
        """Return ``(p, q, d)`` with this number equal to ``p + q√d``; ``d`` is 1 for a rational."""
        return Fraction(self._a, self._c), Fraction(self._b, self._c), self._d

    def sign(self) -> int:
        """Return −1, 0 or 1."""
        a, b = self._a, self._b
        if a and b and (a > 0) != (b > 0):
            larger = a if a * a > b * b * self._d else b
            return 1 if larger > 0 else -1
        return (a + b > 0) - (a + b < 0)

    def _radicand(self, other: Surd) -> int:
        if self._d == other._d or other._d == 1:
            return self._d
        if self._d == 1:
            return other._d
        raise ValueError(f"√{self._d} and √{other._d} do not lie in one quadratic field; use sympy numbers.")

    def __add__(self, other: SurdLike) -> Surd:
        if (y := _coerce(other)) is None:
            return _with_element(operator.add, self, other)
        a, b = self._a * y._c + y._a * self._c, self._b * y._c + y._b * self._c
        return _make(a, b, self._c * y._c, self._radicand(y))

    def __mul__(self, other: SurdLike) -> Surd:
        if (y := _coerce(other)) is None:
            return _with_element(operator.mul, self, other)
        d = self._radicand(y)
        return _make(self._a * y._a + d * self._b * y._b, self._a * y._b + self._b * y._a, self._c * y._c, d)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Surd:
        return _raw(-self._a, -self._b, self._c, self._d)

    def __abs__(self) -> Surd:
        return -self if self.sign() < 0 else self

    def __sub__(self, other: SurdLike) -> Surd:
        return self + -other

    def __rsub__(self, other: SurdLike) -> Surd:
        return (-self).__add__(other)

    def _inverse(self) -> Surd:
        if not self:
            raise ZeroDivisionError("division by zero")
        a, b, c, d = self._a, self._b, self._c, self._d
        return _make(a * c, -b * c, a * a - b * b * d, d) if b else _make(c, 0, a, 1)

    def __truediv__(self, other: SurdLike) -> Surd:
        if (y := _coerce(other)) is None:
            return _with_element(operator.truediv, self, other)
        return self * y._inverse()

    def __rtruediv__(self, other: SurdLike) -> Surd:
        return self._inverse().__mul__(other)

    def __pow__(self, exponent: int) -> Surd:
        base = self if exponent >= 0 else self._inverse()
        return math.prod([base] * abs(exponent), start=Surd(1))

    def __eq__(self, other: object) -> bool:
        y = _coerce(Fraction(other) if isinstance(other, float) and math.isfinite(other) else other)
        if y is None:
            return NotImplemented
        return (self._a, self._b, self._c, self._d) == (y._a, y._b, y._c, y._d)

    def __hash__(self) -> int:
        return hash(self.parts() if self._b else Fraction(self._a, self._c))

    def __lt__(self, other: SurdLike) -> bool:
        return (self - other).sign() < 0

    def __le__(self, other: SurdLike) -> bool:
        return (self - other).sign() <= 0

    def __gt__(self, other: SurdLike) -> bool:
        return (self - other).sign() > 0

    def __ge__(self, other: SurdLike) -> bool:
        return (self - other).sign() >= 0

    def __bool__(self) -> bool:
        return bool(self._a or self._b)

    def _scaled_numerator(self, bits: int) -> int:
        """Return the floor of ``(a + b√d)·2^bits``."""
        root = math.isqrt(self._b * self._b * self._d << 2 * bits)
        return (self._a << bits) + (root if self._b >= 0 else -root - 1)

    def __floor__(self) -> int:
        return self._scaled_numerator(0) // self._c

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def _approximation(self, bits: int) -> Fraction:
        """Return a rational within a relative ``2^-bits``, however nearly a and b√d cancel."""
        if self._b:
            bits += (abs(self._a) + abs(self._b) * self._d).bit_length()
        return Fraction(self._scaled_numerator(bits), self._c << bits)

    def __float__(self) -> float:
        return float(self._approximation(64)) if self._b else self._a / self._c

    def _sympy_(self) -> Any:
        import sympy

        rational, multiple = sympy.Rational(self._a, self._c), sympy.Rational(self._b, self._c)
        if not self._b:
            return rational
        # These are sympy's own normal forms, which it would take ten times as long to find.
        root = sympy.sqrt(self._d)
        term = root if multiple == 1 else sympy.Mul(multiple, root, evaluate=False)
        return sympy.Add(rational, term, evaluate=False) if self._a else term

    def __reduce__(self) -> tuple[Any, ...]:
        return _raw, (self._a, self._b, self._c, self._d)

    def __format__(self, spec: str) -> str:
        return formatted(self, spec, float)

    def __repr__(self) -> str:
        top = linear_text(self._a, self._b, f"√{self._d}")
        if self._c == 1:
            return top
        return f"({top})/{digits(self._c)}" if self._a and self._b else f"{top}/{digits(self._c)}"


def _raw(a: int, b: int, c: int, d: int) -> Surd:
    surd = object.__new__(Surd)
    surd._a, surd._b, surd._c, surd._d = a, b, c, d
    return surd


def _make(a: int, b: int, c: int, d: int) -> Surd:
    """Put ``(a + b√d)/c`` in lowest terms, with ``c > 0``, and ``d = 1`` when it is rational."""
    if c != 1:
        common = math.gcd(c, a, b) if c > 0 else -math.gcd(c, a, b)
        a, b, c = a // common, b // common, c // common
    return _raw(a, b, c, d if b else 1)


def surd_of(a: int, b: int, c: int, d: int) -> Surd:
    """Return ``(a + b√d)/c``, for a squarefree ``d``."""
    return _make(a + b, 0, c, 1) if d == 1 else _make(a, b, c, d)


def _coerce(value: object) -> Surd | None:
    if type(value) is Surd:
        return value
    if isinstance(value, int | Fraction):
        return _raw(int(value.numerator), 0, int(value.denominator), 1)
    return None


def _with_element(operation: Callable[[Surd, object], Surd], surd: Surd, other: object) -> Surd:
    """Compute with a ring element as with the complex number that it is, and leave any other type to itself."""
    return operation(surd, other._exact_()) if hasattr(other, "_exact_") else cast(Surd, NotImplemented)


def rational_root(value: Surd) -> Surd:
    """Return the square root of a rational number that is not negative."""
    if value._b:
        raise ValueError("sqrt takes a rational number")
    top, bottom = value._a, value._c
    if top > 0 and math.isqrt(top) ** 2 == top:
        return math.isqrt(top) / Surd.sqrt(bottom)
    return Surd.sqrt(top * bottom) / bottom


_GRAMMAR: Grammar[Surd] = Grammar(Surd, rational_root, {}, "1 + sqrt(2)")
