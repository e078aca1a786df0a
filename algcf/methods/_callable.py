"""A user's own function ``f(H, snr, ring, **options) -> a`` as a method."""

from __future__ import annotations

import inspect
from collections.abc import Callable

import numpy as np

from rings import Ring
from rings.exact import ExactComplex, Precision

from ..channels import Channel, Channels
from ..core import Effort, Ranking, Vector, as_vector
from ..kernels import ROUGH
from ._base import Found, Method, best_of


def _takes_precision(function: Callable[..., object]) -> bool:
    try:
        return "precision" in inspect.signature(function).parameters
    except (TypeError, ValueError):  # A compiled function may have no signature.
        return False


def from_callable(function: Callable[..., object]) -> Method:
    """Wrap a function. Its vector is checked and its cost computed here, and it is never called optimal.

    With a precision, a function that has a ``precision`` parameter gets that, with H and the SNR in exact numbers.
    """
    name = getattr(getattr(function, "func", function), "__name__", type(function).__name__)

    def checked(a: object, users: int, ring: Ring, place: str) -> Vector:
        try:
            return as_vector(a, users, ring)
        except (ValueError, TypeError) as error:
            raise type(error)(f"The method {name} returned a bad vector{place}: {error}") from None

    def in_doubles(channels: Channels, ring: Ring, effort: Effort, /, **options: object) -> Found:
        found = Found.empty(channels, ring)
        for row, H in enumerate(channels.gains):
            a = function(H.copy(), channels.snr.linear, ring, **options)
            found.put(row, ring, checked(a, channels.users, ring, channels.where(row)))
        found.status[:] = ROUGH
        return found

    def precisely(channel: Channel, ring: Ring, precision: Precision, effort: Effort, /, **options: object) -> Ranking:
        if _takes_precision(function):
            snr = channel.snr.real if isinstance(channel.snr, ExactComplex) else channel.snr
            a = function(np.array(channel.rows, dtype=object), snr, ring, precision=precision, **options)
        else:
            a = function(channel.doubles.copy(), complex(channel.snr).real, ring, **options)
        return best_of([checked(a, channel.users, ring, effort.place)], channel, ring, precision)

    return Method(name, optimal=False, compiled=in_doubles, generic=precisely, options=None)
