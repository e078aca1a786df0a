"""Rings and elements as the solvers see them: a plane, and integer pairs on its reduced basis (1, θ).

The optimum depends on a ring's points alone, so the exact searches need nothing else of a ring.
"""

from __future__ import annotations

from ..geometry import Pair, Plane
from ._element import RingElement
from ._ring import Ring


def plane_of(ring: Ring) -> Plane:
    return ring._plane


def pair_of(element: RingElement) -> Pair:
    return element._pair


def element_at(ring: Ring, pair: Pair) -> RingElement:
    return ring._element(pair)


def basis_shift(ring: Ring) -> int:
    """Return the integer τ − θ, by which the ring's own basis differs from the reduced one."""
    return ring._shift
