"""The arithmetic interface behind ``precision``: double, mpmath, exact, and intervals.

Generic code computes with an ``Arithmetic``'s numbers as the ``Scalar`` protocol allows. Every decision goes
through ``sign``. Inside an arithmetic, the numbers are those of its own library, which has no type annotations.
"""

from __future__ import annotations

import cmath
import math
import operator
from abc import ABC, abstractmethod
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any, Literal, TypeAlias

from ._arguments import whole_number
from ._complex import ExactComplex
from ._conversion import Number, exact_number, mpf_fraction, real_and_imaginary
from ._errors import LimitError, UndecidedError
from ._formatting import shown
from ._scalar import Scalar
from ._surd import Surd

_Own: TypeAlias = Any
Precision: TypeAlias = "int | Literal['exact'] | None"

MAX_DIGITS = 10_000
#: Enough to separate any two costs that a user would call different, and still quick.
INTERVAL_BITS = 1024
#: In doubles, quantities that agree to this many digits count as tied. That leaves three digits for rounding errors.
DOUBLE_TIE_DIGITS = 13
DOUBLE_TIE = 10.0**-DOUBLE_TIE_DIGITS


class Arithmetic(ABC):
    """A kind of real and complex number, with its rule for deciding signs."""

    inexact = True

    @abstractmethod
    def real(self, x: Surd | Fraction | int) -> Scalar:
        """Convert an exact real number."""

    @abstractmethod
    def join(self, real: Scalar, imag: Scalar) -> Scalar:
        """Return ``real + i·imag``."""

    @abstractmethod
    def floor(self, x: Scalar) -> int:
        """Return the floor of ``x``. An inexact arithmetic may err next to an integer."""

    @abstractmethod
    def sign(self, x: Scalar, scale: Scalar | int = 1) -> int:
        """Return the sign of ``x``, which was computed from numbers of about the size ``scale``."""

    @abstractmethod
    def export(self, x: Scalar) -> Any:
        """Return a real ``x`` as the number that users get: a float, an mpf or a sympy number."""

    def convert(self, z: Number) -> Scalar:
        """Convert an exact complex number."""
        return self.join(self.real(z.real), self.real(z.imag))

    def export_complex(self, z: Scalar) -> Any:
        """Return a complex ``z`` as an mpc, unless the arithmetic has a better form."""
        import mpmath

        return mpmath.mp.make_mpc((self.export(z.real)._mpf_, self.export(z.imag)._mpf_))

    def approximate(self, z: Scalar) -> complex:
        """Round to a Python complex."""
        return complex(z)


class Double(Arithmetic):
    """Python's floats. Quantities that agree to ``digits`` count as tied."""

    def __init__(self, digits: int = DOUBLE_TIE_DIGITS) -> None:
        self.tie = 10.0**-digits

    def real(self, x: Surd | Fraction | int) -> _Own:
        return float(x)

    def join(self, real: _Own, imag: _Own) -> _Own:
        return complex(real, imag)

    def floor(self, x: _Own) -> int:
        return operator.index(math.floor(x))

    def sign(self, x: _Own, scale: _Own = 1) -> int:
        return 0 if abs(x) <= self.tie * scale else 1 if x > 0 else -1

    def export(self, x: _Own) -> Any:
        return float(x)

    def convert(self, z: Number) -> _Own:
        return complex(z)


class Exact(Arithmetic):
    """The field Q(i, √d)."""

    inexact = False

    def real(self, x: Surd | Fraction | int) -> _Own:
        return Surd(x)

    def join(self, real: _Own, imag: _Own) -> _Own:
        return ExactComplex(real, imag)

    def floor(self, x: _Own) -> int:
        return operator.index(math.floor(x))

    def sign(self, x: _Own, scale: _Own = 1) -> int:
        return Surd(x).sign()

    def export(self, x: _Own) -> Any:
        return Surd(x)._sympy_()

    def export_complex(self, z: _Own) -> Any:
        return z._sympy_()

    def bounds(self, x: _Own, bits: int) -> tuple[int, int]:
        """Return integers that enclose ``x·2^bits``."""
        scaled = x * Fraction(2) ** bits
        return math.floor(scaled), math.ceil(scaled)


class Intervals(Arithmetic):
    """mpmath's intervals, in a context of their own. A sign is proved, or ``UndecidedError`` is raised."""

    def __init__(self, bits: int = INTERVAL_BITS) -> None:
        from mpmath.ctx_iv import MPIntervalContext

        self.context = MPIntervalContext()
        self.context.prec = self.bits = bits

    def real(self, x: Surd | Fraction | int) -> _Own:
        if hasattr(x, "_mpi_"):
            return self.context.convert(x)
        x, iv = Surd(x), self.context
        return (iv.mpf(x._a) + iv.mpf(x._b) * iv.sqrt(x._d)) / x._c

    def join(self, real: _Own, imag: _Own) -> _Own:
        return ExactComplex(real, imag)

    def ends(self, x: _Own) -> tuple[Fraction, Fraction]:
        """Return the two ends of an interval."""
        try:
            low, high = map(mpf_fraction, self.context.convert(x)._mpi_)
        except ValueError:
            raise UndecidedError(f"Intervals of {self.bits} bits cannot tell a divisor from zero.") from None
        return low, high

    def floor(self, x: _Own) -> int:
        low, high = self.ends(x)
        if high - low > Fraction(1, 8):
            raise UndecidedError(f"Intervals of {self.bits} bits are too wide to round a number this large.")
        return math.floor(low)

    def sign(self, x: _Own, scale: _Own = 1) -> int:
        low, high = self.ends(x)
        if low <= 0 <= high and low != high:
            raise UndecidedError(
                f"Intervals of {self.bits} bits cannot decide a comparison, which may be an exact tie; "
                "give a number of digits as the precision to count it as one."
            )
        return (low > 0) - (high < 0)

    def export(self, x: _Own) -> Any:
        return to_mpf(sum(self.ends(x), Fraction()) / 2, self.bits)

    def bounds(self, x: _Own, bits: int) -> tuple[int, int]:
        """Return integers that enclose ``x·2^bits``."""
        low, high = self.ends(x)
        return math.floor(low * Fraction(2) ** bits), math.ceil(high * Fraction(2) ** bits)

    def convert(self, z: Number) -> _Own:
        if isinstance(z, ExactComplex):
            return super().convert(z)
        return self.join(*map(self._enclose, real_and_imaginary(z)))

    def approximate(self, z: _Own) -> complex:
        return complex(self.export_complex(z))

    def _enclose(self, x: Any) -> _Own:
        """Enclose a real sympy constant, from the leaves of its expression up."""
        iv, name = self.context, type(x).__name__
        if x.is_Rational:
            return iv.mpf(int(x.p)) / int(x.q)
        constants = {"Pi": iv.pi, "Exp1": iv.e, "GoldenRatio": iv.phi, "EulerGamma": iv.euler}
        if name in constants:
            return +constants[name]
        arguments = [self._enclose(argument) for argument in x.args]
        if name in ("Add", "Mul"):
            return reduce(operator.add if name == "Add" else operator.mul, arguments)
        if name == "Pow" and x.exp.is_Integer:
            return arguments[0] ** int(x.exp)
        if name == "Pow" and self.sign(arguments[0]) > 0:
            return iv.exp(iv.log(arguments[0]) * arguments[1])
        if name in ("exp", "log", "sin", "cos", "tan", "atan2"):
            return getattr(iv, name)(*arguments)
        if name == "atan":
            return iv.atan2(arguments[0], 1)
        if name == "Abs":
            return abs(arguments[0])
        raise ValueError(f"Interval arithmetic has no rule for {shown(x)}; pass it as a decimal, by evalf.")


class Multiprecision(Arithmetic):
    """mpmath's floats, in a context of their own. Quantities that agree to ``digits`` count as tied."""

    def __init__(self, digits: int, guard_bits: int = 64) -> None:
        import mpmath

        self.bits = digit_bits(digits)
        self.context = mpmath.MPContext()
        self.context.prec = self.bits + guard_bits
        self.tie = self.context.mpf(10) ** -digits

    def real(self, x: Surd | Fraction | int) -> _Own:
        near = Surd(x)._approximation(self.context.prec)
        return self.context.mpf(near.numerator) / near.denominator

    def join(self, real: _Own, imag: _Own) -> _Own:
        return self.context.mpc(real, imag)

    def floor(self, x: _Own) -> int:
        return int(self.context.floor(x))

    def sign(self, x: _Own, scale: _Own = 1) -> int:
        return 0 if abs(x) <= self.tie * scale else 1 if x > 0 else -1

    def export(self, x: _Own) -> Any:
        return to_mpf(mpf_fraction(x._mpf_), self.bits)

    def convert(self, z: Number) -> _Own:
        if isinstance(z, ExactComplex):
            return super().convert(z)
        if hasattr(z, "_mpc_"):
            return self.context.convert(z)
        return self.join(*(self.context.convert(x) for x in z.evalf(self.context.dps + 5).as_real_imag()))


DOUBLE, EXACT = Double(), Exact()


def digit_bits(digits: int) -> int:
    """Return the bits that hold ``digits`` decimal digits, with a few to spare."""
    return math.ceil(digits * math.log2(10)) + 4


def to_mpf(x: Fraction, bits: int) -> Any:
    """Round to an ordinary ``mpmath.mpf`` of ``bits`` bits, whatever the caller's ``mp.dps`` is."""
    import mpmath

    return mpmath.mp.make_mpf(mpmath.libmp.from_rational(x.numerator, x.denominator, bits, "n"))


def check_precision(precision: object) -> Precision:
    """Validate the ``precision`` argument."""
    if precision is None:
        return None
    if isinstance(precision, str):
        if precision == "exact":
            return "exact"
        raise ValueError(f"precision is None, a number of digits or 'exact', not {shown(precision)}.")
    digits = whole_number(precision, "precision", least=1)
    if digits > MAX_DIGITS:
        raise LimitError(f"precision={shown(digits)} is past the limit of {MAX_DIGITS:,} digits; use 'exact'.")
    return digits


def rigorous(values: Iterable[Number], radicand: int, bits: int = INTERVAL_BITS) -> Exact | Intervals:
    """Return exact arithmetic if ``values`` and √radicand lie in one field Q(i, √d), and intervals if not."""
    radicands = {radicand}
    for z in values:
        if not isinstance(z, ExactComplex):
            return Intervals(bits)
        radicands |= {z.real._d, z.imag._d}
    return EXACT if len(radicands - {1}) <= 1 else Intervals(bits)


_kept = lru_cache(maxsize=32)(lambda kind, size: kind(size))


def read_at(value: object, precision: Precision, radicand: int) -> tuple[Arithmetic, Scalar]:
    """Return the quickest arithmetic that decides about one number exactly, or to a number of digits, and that number.

    A number that already belongs to such an arithmetic stays in it.
    """
    arithmetic: Arithmetic
    if not isinstance(precision, int):
        value = exact_number(value)
        if isinstance(value, ExactComplex) and hasattr(value.real, "_mpi_"):
            arithmetic = _kept(Intervals, value.real.ctx.prec)
        else:
            arithmetic = rigorous([value], radicand)
    elif type(value) is complex and precision <= DOUBLE_TIE_DIGITS and cmath.isfinite(value):
        arithmetic = _kept(Double, precision)
    else:
        arithmetic = _kept(Multiprecision, precision)
        if not (hasattr(value, "_mpc_") and arithmetic.context.isfinite(value)):
            value = exact_number(value)
    return arithmetic, arithmetic.convert(value)


def export_at(arithmetic: Arithmetic, x: Scalar, precision: Precision) -> Any:
    """Export a real number of an arithmetic that is at least as fine as ``precision``."""
    if precision == "exact":
        return arithmetic.export(x)
    if isinstance(x, Surd):
        value = x._approximation(digit_bits(precision or 20) + 8)
    else:
        value = exact_number(arithmetic.export(x)).real.parts()[0]
    return float(value) if precision is None else to_mpf(value, digit_bits(precision))
