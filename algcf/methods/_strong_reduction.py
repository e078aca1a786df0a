"""``hkz`` and ``minkowski``: the first vector of a fully reduced basis, which is a shortest one. Exact."""

from __future__ import annotations

from functools import partial

import numpy as np

from rings import Ring
from rings.algebra import plane_of

from ..channels import Channels
from ..core import Effort, canonical_rows
from ..kernels import KZ_BASIS, MINKOWSKI_BASIS
from ..lattices import channel_forms, slabs
from ._auto import exact_search
from ._base import Found, Method


def _compiled(kind: int, channels: Channels, ring: Ring, effort: Effort) -> Found:
    found, plane = Found.empty(channels, ring), plane_of(ring)
    effort.require((plane.rank * channels.users) ** 4 / 8)
    for rows in slabs(channels.users, np.arange(len(channels))):
        forms = channel_forms(channels, rows, plane, False, effort)
        pairs, costs = forms.reduced(kind, effort)
        found.pairs[rows], found.costs[rows] = canonical_rows(plane, pairs[:, 0]), costs[:, 0]
        found.status[rows] = forms.progress.status
    return found


HKZ = Method("hkz", True, partial(_compiled, KZ_BASIS), rescue=exact_search)
MINKOWSKI = Method("minkowski", True, partial(_compiled, MINKOWSKI_BASIS), rescue=exact_search)
