"""The exceptions that all three packages raise."""

from __future__ import annotations

from ._naming import public


@public
class LimitError(RuntimeError):
    """The work or the input is past a stated limit. No partial answer is returned.

    Examples:
        >>> algcf.ring_of_discriminant(-4 * 10**20)
        Traceback (most recent call last):
        rings.LimitError: ...
    """


@public
class UndecidedError(ArithmeticError):
    """Interval arithmetic could not decide a comparison, most often because it is an exact tie.

    Examples:
        >>> import sympy
        >>> algcf.Integers().nearest(sympy.log(6) - sympy.log(2) - sympy.log(3) + sympy.S.Half)
        Traceback (most recent call last):
        rings.UndecidedError: ...
    """
