"""What happens when ``Ring`` is subclassed: one object per ring, and no override that is silently ignored."""

from __future__ import annotations

import inspect
import warnings
from abc import ABCMeta
from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from functools import wraps
from typing import TYPE_CHECKING, Any

from ..exact import shown

if TYPE_CHECKING:
    from ._element import RingElement
    from ._ring import Ring

#: The methods that are made to be overridden. Every other method follows from ``structure_constants``.
HOOKS = (
    "structure_constants",
    "symbol",
    "tie_rule",
    "closest_points",
    "nearest",
    "midpoints",
    "midpoint_margin",
    "units",
)

_INSTANCES: dict[tuple[object, ...], object] = {}
#: True while a user's ``nearest`` runs. It may call ``round`` or ``quantize``, which must not call it back.
inside_nearest = ContextVar("inside_nearest", default=False)


class RingClass(ABCMeta):
    """Equal constructor arguments give the very same ring, in this process and after unpickling."""

    def __call__(cls, *args: object, **kwargs: object) -> Any:
        bound = inspect.signature(cls.__init__).bind(None, *args, **kwargs)  # type: ignore[misc]
        bound.apply_defaults()
        key = (cls, bound.args[1:], tuple(sorted(bound.kwargs.items())))
        if key not in _INSTANCES:
            ring = super().__call__(*args, **kwargs)
            ring._key = key
            _INSTANCES.setdefault(key, ring)
        return _INSTANCES[key]


def rebuild(cls: type[Ring], args: tuple[object, ...], kwargs: tuple[tuple[str, object], ...]) -> Ring:
    return cls(*args, **dict(kwargs))


def adopt_subclass(cls: type[Ring], inherited: Mapping[str, object]) -> None:
    """Warn of each override that the searches cannot follow, and check what the subclass's ``nearest`` returns."""
    for name in sorted(inherited.keys() & vars(cls).keys() - {*HOOKS}):
        if not name.startswith("_"):
            warnings.warn(
                f"{cls.__name__} overrides {name}, and the searches will not follow that. "
                f"The methods that are made to be overridden are {', '.join(HOOKS)}.",
                stacklevel=4,
            )
    if cls.nearest is not inherited["nearest"] and not hasattr(cls.nearest, "_checked"):
        cls.nearest = _checked(cls.nearest)  # type: ignore[method-assign]


def _checked(nearest: Callable[..., Iterable[object]]) -> Callable[..., list[RingElement]]:
    """Wrap a user's ``nearest``, which need not take a precision, so that it gives a list of elements."""
    parameters = inspect.signature(nearest).parameters.values()
    takes_precision = any(p.name == "precision" or p.kind is p.VAR_KEYWORD for p in parameters)

    @wraps(nearest)
    def checked(ring: Ring, *arguments: object, **options: object) -> list[RingElement]:
        if not takes_precision:
            options.pop("precision", None)
        token = inside_nearest.set(True)
        try:
            found = nearest(ring, *arguments, **options)
        finally:
            inside_nearest.reset(token)
        if not isinstance(found, Iterable) or not (elements := [ring(x) for x in found]):
            raise ValueError(f"{type(ring).__name__}.nearest must return a list of elements, not {shown(found)}.")
        return elements

    checked._checked = True  # type: ignore[attr-defined]
    return checked
