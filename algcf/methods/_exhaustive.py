"""``exhaustive``: every nonzero vector within the bound (9) or (14). Exact."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from rings import Ring
from rings.algebra import plane_of
from rings.exact import Precision
from rings.geometry import Plane

from .. import kernels
from ..channels import Channel, Channels
from ..core import PYTHON_STEP, Effort, Ranking, Vector, is_zero
from ._auto import exact_search
from ._base import Found, Method, best_of, require_recursion


def _norm_bounds(largest_norms: Any) -> Any:
    """Round Φ² to the integer norms that it admits, erring on the wide side."""
    return np.floor(largest_norms * (1 + 1e-12))


def _steps(plane: Plane, users: int, bounds: Any) -> Any:
    """Estimate the work from the volume of the ball, in the ring and in Z alone."""
    logs = [
        half * np.log(np.pi * bounds) - math.lgamma(half + 1) - users * math.log(area)
        for half, area in ((users * plane.rank / 2, plane.theta.imag or 1), (users / 2, 1))
    ]
    # In many dimensions a small ball holds far more points than its volume: count the vectors of ±1s too.
    support = np.minimum(bounds, users)
    logs.append(support * np.log(len(plane.units) * users / support))
    return users / 2 * np.exp(np.minimum(np.max(logs, axis=0), 695))


def _ball(plane: Plane, users: int, bound: int) -> Iterator[Vector]:
    for first in plane.disc(bound):
        for rest in _ball(plane, users - 1, bound - plane.norm(*first)) if users > 1 else [()]:
            yield first, *rest


def _generic(channel: Channel, ring: Ring, precision: Precision, effort: Effort) -> Ranking:
    bound = _norm_bounds(channel.largest_norm)
    effort.require(2 * PYTHON_STEP * float(_steps(plane_of(ring), channel.users, bound)))
    vectors = (v for v in _ball(plane_of(ring), channel.users, int(bound)) if not is_zero(v))
    return best_of(vectors, channel, ring, precision)


def _compiled(channels: Channels, ring: Ring, effort: Effort) -> Found:
    require_recursion(channels, effort)
    bounds = _norm_bounds(channels.largest_norms)
    steps = effort.require_each(_steps(plane_of(ring), channels.users, bounds), channels.where)
    found = Found.empty(channels, ring)
    return found.run(kernels.ball_search, channels, ring, effort, steps, per_channel=(bounds, found.counts()))


EXHAUSTIVE = Method("exhaustive", True, _compiled, _generic, rescue=exact_search, counts=True)
