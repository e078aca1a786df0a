"""The one conversion from the numbers that users hold to exact ones."""

from __future__ import annotations

import numbers
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._complex import ExactComplex, parse_number
from ._errors import LimitError
from ._formatting import shown
from ._parse import MAX_EXPONENT
from ._surd import MAX_RADICAND, Surd

#: An ``ExactComplex``, or a sympy constant that lies in no field Q(i, √d).
Number: TypeAlias = Any

#: The home of sympy's ZZ_I and QQ_I, whose elements are not expressions.
_SYMPY_GAUSSIANS = "sympy.polys.domains.gaussiandomains"


def exact_number(value: object) -> Number:
    """Return the number that ``value`` stands for: a float's binary value, a string's decimal one."""
    if isinstance(value, ExactComplex):
        return value
    if isinstance(value, Surd):
        return ExactComplex(value)
    if isinstance(value, str):
        return parse_number(value)
    if hasattr(value, "_exact_"):
        return value._exact_()
    if "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Expr):
        return _from_sympy(value)
    if (domains := sys.modules.get(_SYMPY_GAUSSIANS)) and isinstance(value, domains.GaussianElement):
        return ExactComplex(*(Fraction(int(part.numerator), int(part.denominator)) for part in (value.x, value.y)))
    if isinstance(value, np.ndarray) and value.ndim == 0:
        return exact_number(value[()])
    if isinstance(value, bool) or not isinstance(value, numbers.Complex | Decimal):
        raise TypeError(f"{shown(value)} is not a number.")
    try:
        return ExactComplex(_fraction(value.real), _fraction(value.imag))
    except (ValueError, OverflowError):
        raise ValueError(f"{shown(value)} is not a finite number.") from None


def _fraction(x: Any) -> Fraction:
    if isinstance(x, numbers.Rational):
        return Fraction(int(x.numerator), int(x.denominator))
    if hasattr(x, "_mpf_"):
        return mpf_fraction(x._mpf_)
    if isinstance(x, Decimal) and abs(x.adjusted()) > MAX_EXPONENT:
        raise LimitError(f"The exponent of {shown(x)} is past the limit of {MAX_EXPONENT:,}.")
    return Fraction(*x.as_integer_ratio())


def mpf_fraction(raw: tuple[int, int, int, int]) -> Fraction:
    """Return the value of mpmath's raw (sign, mantissa, exponent, size) form."""
    sign, mantissa, exponent, size = raw
    if not mantissa and exponent:
        raise ValueError("not finite")
    if abs(exponent + size) > 100 * MAX_EXPONENT:
        raise LimitError(f"A binary exponent of {shown(exponent + size)} is past the limit of 10^6.")
    return (-1 if sign else 1) * int(mantissa) * Fraction(2) ** int(exponent)


def _from_sympy(value: Any) -> Number:
    import sympy

    if not value.is_number or value.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo):
        raise ValueError(f"{shown(value)} is not a finite number.")
    value = value.xreplace({x: sympy.Rational(x) for x in value.atoms(sympy.Float)})
    real, imag = (_surd(sympy.expand(sympy.radsimp(part))) for part in value.as_real_imag())
    if real is None or imag is None or len({real.parts()[2], imag.parts()[2]} - {1}) > 1:
        return value
    return ExactComplex(real, imag)


def _surd(value: Any) -> Surd | None:
    """Recognise a real sympy number of the form p + q√d."""
    rational, rest = value.as_coeff_Add()
    scale, root = rest.as_coeff_Mul()
    if rest == 0:
        return Surd(_fraction(rational))
    if root.is_Pow and root.exp * 2 == 1 and root.base.is_Integer and 0 < root.base <= MAX_RADICAND:
        return Surd.sqrt(int(root.base)) * _fraction(scale) + _fraction(rational)
    return None


def in_field(z: Number, radicand: int) -> bool:
    """Tell whether ``z`` lies in Q(i, √radicand), for a squarefree ``radicand``."""
    return isinstance(z, ExactComplex) and {z.real._d, z.imag._d} <= {1, radicand}


def is_real(z: Number) -> bool:
    """Tell whether the imaginary part of ``z`` is known to be zero."""
    return not z.imag if isinstance(z, ExactComplex) else bool(real_and_imaginary(z)[1] == 0)


def real_and_imaginary(z: Any) -> tuple[Any, Any]:
    """Split a sympy constant. A real one is left as it is, since expanding 10^(p/q) can take for ever."""
    import sympy

    return (z, sympy.S.Zero) if z.is_real else z.as_real_imag()


def fits_doubles(array: NDArray[Any], given: object) -> bool:
    """Tell whether complex doubles hold, without loss, what NumPy read from ``given`` as ``array``."""
    kind = array.dtype.kind
    if kind not in "iufc" or array.dtype.itemsize > (16 if kind == "c" else 8):
        return False
    if kind in "fc" and isinstance(given, np.ndarray):
        return True
    # In a list beside floats, NumPy has already rounded any long integer.
    sizes = np.abs(array.real.astype(float))
    if not ((sizes >= 2**53) & (sizes < np.inf)).any():
        return True
    return all(isinstance(x, float | complex) for x in np.array(given, dtype=object).flat)
