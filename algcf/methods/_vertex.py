"""``vertex``: every cell of α ↦ [αh], each cut out by its true vertices. Exact, for one antenna."""

from __future__ import annotations

import itertools
import math
from fractions import Fraction
from typing import Any

import numpy as np

from rings import Ring
from rings.algebra import plane_of
from rings.exact import Precision
from rings.geometry import Plane

from .. import kernels
from ..channels import Channel, Channels
from ..core import Effort, Ranking, unit_vectors
from ..kernels import CLIP_STEPS
from ._auto import exact_search
from ._base import Found, Method, best_of
from ._overlay import cell_count, overlay


def cost_bound(plane: Plane, users: int, energy: Any) -> Any:
    """Bound the least cost from above, by 1 and by Hermite's inequality with γₙ ≤ 1 + n/4."""
    return np.minimum(1.0, 1.001 * (1 + plane.rank * users / 4) * (plane.theta.imag or 1) * energy ** (-1 / users))


def search_radius(channel: Channel, plane: Plane) -> Fraction:
    """Return a short rational above the optimum's |α|, which is at most √(P·cost)."""
    radius = math.sqrt(complex(channel.snr).real) * math.sqrt(cost_bound(plane, channel.users, channel.energy))
    mantissa, exponent = math.frexp(radius)
    return Fraction(math.floor(mantissa * 32) + 2, 32) * Fraction(2) ** exponent


def generic_search(channel: Channel, ring: Ring, precision: Precision, effort: Effort) -> Ranking:
    """Try the vector of each cell in one sector of the units, and the unit vectors."""
    plane = plane_of(ring)
    radius = search_radius(channel, plane)
    box = (-radius if len(plane.units) == 2 and plane.rank == 2 else Fraction(0), radius, Fraction(0), radius)
    cells = (vector for vector, _ in overlay(channel, plane, precision, box, effort))
    return best_of(itertools.chain(cells, unit_vectors(channel.users)), channel, ring, precision)


def _compiled(channels: Channels, ring: Ring, effort: Effort) -> Found:
    plane = plane_of(ring)
    radii = np.sqrt(cost_bound(plane, channels.users, channels.energies))
    spans = np.abs(channels.gains[:, 0] * channels.root_snr).sum(axis=1) * radii
    steps = effort.require_each(CLIP_STEPS * channels.users * cell_count(plane, spans), channels.where)
    found = Found.empty(channels, ring)
    normals = np.array([x + y * plane.theta for x, y in plane.relevant])
    reach = np.array(plane.reach, dtype=float)
    return found.run(
        kernels.cell_search, channels, ring, effort, steps, normals, reach, per_channel=(radii, found.counts())
    )


VERTEX = Method("vertex", True, _compiled, generic_search, rescue=exact_search, counts=True, one_antenna=True)
