"""A validated sweep."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rings import Order, Ring
from rings.exact import shown

from ..channels import Snr
from ..methods import METHODS, MethodLike, method_named
from ._fingerprint import without_addresses

#: Receivers, which decode all L messages. Each reports a rate per user.
RECEIVERS = ("integer-forcing", "integer-forcing-sum", "mmse", "zero-forcing")


class Entry(NamedTuple):
    """A method or a receiver, under its label."""

    label: str
    method: MethodLike
    options: dict[str, Any]

    @property
    def is_receiver(self) -> bool:
        return isinstance(self.method, str) and self.method in RECEIVERS


class Chunk(NamedTuple):
    """Channels ``start`` to ``stop`` of one shape."""

    antennas: int
    users: int
    start: int
    stop: int


def listed(value: Any, name: str) -> list[Any]:
    """Return one value, or each of several, as a list."""
    single = isinstance(value, str) or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0
    values = [value] if single else list(value)
    if not values:
        raise ValueError(f"{name} is empty; give at least one value.")
    return values


def _is_pair(spec: object) -> bool:
    return isinstance(spec, tuple | list) and len(spec) == 2 and isinstance(spec[1], Mapping)


def as_entries(methods: Any) -> list[Entry]:
    """Validate names, functions and (method, options) pairs, in a list or in a dictionary of labels."""
    specs = [methods] if _is_pair(methods) else listed(methods, "methods")
    entries: list[Entry] = []
    for item in specs:
        label, spec = (str(item), methods[item]) if isinstance(methods, Mapping) else (None, item)
        method, options = spec if _is_pair(spec) else (spec, {})
        if not callable(method) and method not in (*METHODS, *RECEIVERS):
            raise ValueError(
                f"Unknown method {shown(method)}; use a function or one of {', '.join([*METHODS, *RECEIVERS])}."
            )
        name = method if isinstance(method, str) else method_named(method).name
        settings = ", ".join(f"{key}={getattr(value, '__name__', value)}" for key, value in options.items())
        entry = Entry(label or (f"{name}({without_addresses(settings)})" if options else name), method, dict(options))
        if entry.is_receiver and options:
            raise TypeError(f"{name} takes no options, but got {settings}.")
        if any(entry.label == other.label for other in entries):
            raise ValueError(f"Two methods are labelled {shown(entry.label)}; pass a dictionary of distinct labels.")
        entries.append(entry)
    return entries


@dataclass(frozen=True)
class Plan:
    """Everything that the numbers of a simulation depend on, and its limit on work."""

    snrs: list[Snr]
    shapes: list[tuple[int, int]]
    rings: list[Ring | Order]
    entries: list[Entry]
    samples: int
    seed: int
    k_factor: float
    outage_rate: float
    #: ``"rayleigh"``, ``"rician"``, or a digest of the user's channels.
    channels: str
    max_work: float | None
    #: The number of fading blocks, which is 1 for quaternions. It is None for channels of the usual kind.
    blocks: int | None = None

    @property
    def planar_rings(self) -> list[Ring]:
        return [ring for ring in self.rings if isinstance(ring, Ring)]

    def cells(self) -> Iterator[tuple[Ring | Order, Snr, Entry]]:
        """Yield what is measured on each chunk, in the order of its tallies."""
        return product(self.rings, self.snrs, self.entries)


def channel_digest(gains: NDArray[np.complex128]) -> str:
    return f"given#{hashlib.sha256(np.ascontiguousarray(gains, '<c16').data).hexdigest()[:16]}"
