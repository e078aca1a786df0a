"""Validating integer arguments."""

from __future__ import annotations

import numbers

from ._formatting import shown


def whole_number(value: object, name: str, least: int | None = None) -> int:
    """Return ``value`` as an ``int``, or say why the argument ``name`` cannot take it."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be an integer, not {shown(value)}.")
    if least is not None and int(value) < least:
        raise ValueError(f"{name} must be at least {least}, not {shown(value)}.")
    return int(value)
