"""``clll``: a vector of the LLL-reduced basis over the ring. Not exact."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from rings import Ring
from rings.algebra import plane_of
from rings.exact import Precision, shown

from .. import kernels
from ..channels import Channel, Channels
from ..core import Effort, Ranking
from ..lattices import ExactLattice, check_delta, ring_lll
from ._auto import reduction_steps
from ._base import Found, Method, best_of


def _generic(
    channel: Channel, ring: Ring, precision: Precision, effort: Effort, delta: Fraction, vector: str
) -> Ranking:
    basis = ring_lll(ExactLattice.of_channel(channel, plane_of(ring), effort), delta)
    return best_of(basis if vector == "best" else basis[:1], channel, ring, precision)


def _compiled(channels: Channels, ring: Ring, effort: Effort, delta: Fraction, vector: str) -> Found:
    steps = reduction_steps(channels)
    effort.require(steps)
    return Found.empty(channels, ring).run(
        kernels.lll_search, channels, ring, effort, steps, float(delta), vector == "best"
    )


def _check_vector(value: Any, ring: Ring) -> str:
    if value not in (None, "first", "best"):
        raise ValueError(f"vector is 'first' or 'best', not {shown(value)}.")
    return str(value or "first")


CLLL = Method("clll", False, _compiled, _generic, _generic, {"delta": check_delta, "vector": _check_vector})
