"""The module under which a public name reports itself."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

_Named = TypeVar("_Named", bound=Callable[..., object])


def public(definition: _Named) -> _Named:
    """Name a class or function after its package, so that tracebacks, ``help`` and pickles show no private module."""
    definition.__module__ = definition.__module__.partition(".")[0]
    return definition
