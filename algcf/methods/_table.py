"""The table of methods."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

from rings.exact import shown

from . import _auto, _clll, _exhaustive, _midpoints, _qes, _strong_reduction, _sweep, _vertex
from ._base import Method
from ._callable import from_callable

MethodLike: TypeAlias = "str | Callable[..., Any]"

METHODS = {
    method.name: method
    for method in (
        _auto.AUTO,
        _midpoints.ALGORITHM1,
        _midpoints.ALGORITHM2,
        _vertex.VERTEX,
        _exhaustive.EXHAUSTIVE,
        _sweep.SAHRAEI_GASTPAR,
        _clll.CLLL,
        _strong_reduction.HKZ,
        _strong_reduction.MINKOWSKI,
        _qes.QES,
    )
}


def method_named(method: MethodLike) -> Method:
    """Look up a name, or wrap a user's function."""
    if callable(method):
        return from_callable(method)
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(f"Unknown method {shown(method)}; use a function or one of {', '.join(METHODS)}.")
    return METHODS[method]
