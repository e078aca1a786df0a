"""``sahraei-gastpar``: the sorted sweep over α for a real channel with one antenna. Exact."""

from __future__ import annotations

import math

import numpy as np

from rings import Ring
from rings.algebra import plane_of
from rings.exact import Precision

from .. import kernels
from ..channels import Channel, Channels
from ..core import Effort, Ranking
from ._auto import exact_search
from ._base import Found, Method
from ._vertex import cost_bound, generic_search


def _require_integers(ring: Ring) -> None:
    if ring.rank() != 1:
        raise ValueError(
            f"method='sahraei-gastpar' sweeps a real α, so it needs ring='integers', not {ring}; "
            "method='vertex' is its complex counterpart."
        )


def _generic(channel: Channel, ring: Ring, precision: Precision, effort: Effort) -> Ranking:
    """Visit the sweep's intervals, which are the cells of α ↦ [αh] on the real line."""
    _require_integers(ring)
    return generic_search(channel, ring, precision, effort)


def _compiled(channels: Channels, ring: Ring, effort: Effort) -> Found:
    _require_integers(ring)
    radii = np.sqrt(cost_bound(plane_of(ring), channels.users, channels.energies))
    crossings = np.abs(channels.gains[:, 0] * channels.root_snr).sum(axis=1) * radii + channels.users
    steps = effort.require_each(crossings * math.log2(2 * channels.users) / 2, channels.where)
    found = Found.empty(channels, ring)
    return found.run(kernels.sweep_search, channels, ring, effort, steps, per_channel=[found.counts()])


SAHRAEI_GASTPAR = Method(
    "sahraei-gastpar", True, _compiled, _generic, rescue=exact_search, counts=True, one_antenna=True
)
