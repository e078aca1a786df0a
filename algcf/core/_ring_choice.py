"""The ring of a call that names none."""

from __future__ import annotations

from collections.abc import Iterator
from typing import overload

import numpy as np

from rings import FractionFieldElement, Ideal, Residue, ResidueField, Ring, RingElement, as_ring


class _Unnamed(str):
    """A default that reads as the name of a ring, and can be told from that name when a caller gives it."""


DEFAULT_RING = _Unnamed("gaussian")


@overload
def ring_or_that_of(ring: Ring | str, *arguments: object) -> Ring: ...
@overload
def ring_or_that_of(ring: Ring | str | None, *arguments: object) -> Ring | None: ...
def ring_or_that_of(ring: Ring | str | None, *arguments: object) -> Ring | None:
    """Return the ring that was named, or else the one that the arguments carry, or else the default."""
    if ring is None or ring is DEFAULT_RING:
        found = list(dict.fromkeys(carried for argument in arguments for carried in _rings_in(argument)))
        # The elements of Z lie in every ring.
        larger = [carried for carried in found if carried.rank() > 1] or found
        if len({carried.discriminant() for carried in larger}) > 1:
            raise TypeError(f"The arguments mix {larger[0]} and {larger[1]}; name the ring with ring=.")
        if larger:
            return larger[0]
    return None if ring is None else as_ring(ring)


def _rings_in(value: object) -> Iterator[Ring]:
    value = getattr(value, "elements", value)
    if isinstance(value, RingElement):
        yield value.parent()
    elif isinstance(value, FractionFieldElement):
        yield value.numerator().parent()
    elif isinstance(value, ResidueField | Ideal):
        yield value.ring()
    elif isinstance(value, Residue):
        yield value.parent().ring()
    elif isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.dtype == object):
        for item in value.flat if isinstance(value, np.ndarray) else value:
            yield from _rings_in(item)
