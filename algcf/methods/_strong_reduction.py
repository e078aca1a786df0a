"""``hkz`` and ``minkowski``: the first vector of a fully reduced basis, which is a shortest one. Exact."""

from __future__ import annotations

from functools import partial

from rings import Ring
from rings.algebra import plane_of

from ..channels import Channels
from ..core import Effort
from ..kernels import HKZ_BASIS, MINKOWSKI_BASIS
from ..lattices import reduce_channels
from ._auto import exact_search
from ._base import Found, Method


def _compiled(kind: int, channels: Channels, ring: Ring, effort: Effort) -> Found:
    pairs, costs, progress = reduce_channels(channels, plane_of(ring), kind, 1, effort)
    return Found(pairs[:, 0], costs[:, 0], progress)


HKZ = Method("hkz", True, partial(_compiled, HKZ_BASIS), rescue=exact_search)
MINKOWSKI = Method("minkowski", True, partial(_compiled, MINKOWSKI_BASIS), rescue=exact_search)
