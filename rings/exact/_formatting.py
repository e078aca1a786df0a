"""Writing numbers, and quoting values in error messages."""

from __future__ import annotations

import numbers
import re
from collections.abc import Callable
from decimal import Decimal
from typing import TypeVar

_Number = TypeVar("_Number")

#: A format specification that gives only a fill, an alignment and a width.
_LAYOUT = re.compile(r"(.?[<>^])?([1-9][0-9]*)?")


def digits(n: int) -> str:
    """Write ``n`` in decimal, past the size at which ``str`` gives up."""
    return format(Decimal(n), "f")


def shown(value: object) -> str:
    """Quote ``value`` on one short line."""
    try:
        text = str(value) if isinstance(value, numbers.Number) else repr(value)
    except ValueError:
        return "a number of thousands of digits"
    text = " ".join(text.split())
    return text if len(text) <= 60 else f"{text[:45]}…{text[-10:]}"


def linear_text(x: int, y: int, symbol: str) -> str:
    """Write ``x + y·symbol`` as a mathematician would."""
    if not y:
        return digits(x)
    term = ("" if abs(y) == 1 else digits(abs(y))) + symbol
    if not x:
        return term if y > 0 else f"-{term}"
    return f"{digits(x)} {'+' if y > 0 else '-'} {term}"


def formatted(value: _Number, spec: str, in_doubles: Callable[[_Number], complex]) -> str:
    """Pad the exact text of a number; or, if ``spec`` asks for more than that, format the number in doubles."""
    if layout := _LAYOUT.fullmatch(spec):
        return format(repr(value), spec if layout[1] else f">{spec}")
    return format(in_doubles(value), spec)
