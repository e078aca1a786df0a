"""Writing numbers, and quoting values in error messages."""

from __future__ import annotations

import numbers
from decimal import Decimal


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
