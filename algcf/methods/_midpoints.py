"""``algorithm1`` and ``algorithm2`` as methods: their limits, and when the kernel may stand in for ``_liu_ling.py``."""

from __future__ import annotations

import math

import numpy as np

from rings import Ring
from rings.algebra import TieRule, check_ties, overrides, plane_of
from rings.exact import DOUBLE_TIE, Precision, shown
from rings.geometry import TIE_RULES, Plane

from .. import kernels
from ..channels import Channel, Channels
from ..core import Effort, Ranking
from ._base import Found, Method, python_step, require_recursion
from ._liu_ling import algorithm, with_margin


def _steps(plane: Plane, users: int, rank: int, bound: float, symmetry: bool) -> float:
    """Estimate the work: the candidates, times the users and the rank."""
    midpoints = plane.disc_size(bound) * (1 - 0.5**plane.rank)
    log = rank * math.log(midpoints) + math.log(math.comb(users, rank) * users * max(rank, 1))
    return math.inf if log > 700 else math.exp(log) / (len(plane.units) if symmetry else 1)


def require_affordable(
    channel: Channel, ring: Ring, precision: Precision, effort: Effort, symmetry: bool = False
) -> None:
    """Refuse hopeless work from the doubles alone, since even the exact rank and ⌈Φ⌉ can take long."""
    rank = int(np.linalg.matrix_rank(channel.doubles, rtol=1e-14))
    entries = _steps(plane_of(ring), channel.users, rank, 4 * channel.largest_norm, symmetry)
    effort.require(python_step(channel, ring, precision) * entries)


def _generic(
    channel: Channel, ring: Ring, precision: Precision, effort: Effort, ties: TieRule, symmetry: bool
) -> Ranking:
    require_affordable(channel, ring, precision, effort, symmetry)
    return algorithm(channel, ring, precision, effort, ties, symmetry)


def _compiled(channels: Channels, ring: Ring, effort: Effort, ties: TieRule, symmetry: bool) -> Found:
    found, plane = Found.empty(channels, ring), plane_of(ring)
    if callable(ties) or overrides(ring, "midpoints", "nearest") or (symmetry and overrides(ring, "units")):
        return found  # A kernel cannot call Python, so every row stays pending for the definition.
    require_recursion(channels, effort)
    ceilings, inverse = np.unique(np.ceil(np.sqrt(channels.largest_norms) * (1 - DOUBLE_TIE)), return_inverse=True)
    # The kernel walks through the points 2φ, whose norms are integers.
    radii = [with_margin(int(ceiling), ring) for ceiling in ceilings]
    bounds = np.array([float(math.floor(4 * radius * radius)) for radius in radii])[inverse]
    full = min(channels.antennas, channels.users)
    ranks = np.linalg.matrix_rank(channels.gains, rtol=1e-14) if full > 1 else np.ones(len(bounds), int)
    estimates = np.zeros(len(bounds))
    for rank in np.unique(ranks):
        row = np.where(ranks == rank, bounds, -1).argmax()
        estimates[row] = _steps(plane, channels.users, int(rank), bounds[row], symmetry)
    steps = effort.require_each(estimates, channels.where)
    extra = (bounds, found.counts())
    return found.run(
        kernels.midpoint_search, channels, ring, effort, steps, TIE_RULES.index(ties), symmetry, per_channel=extra
    )


def check_symmetry(value: object, ring: Ring) -> bool:
    if value is not None and not isinstance(value, bool | np.bool_):
        raise TypeError(f"symmetry is True or False, not {shown(value)}.")
    return bool(value)


_OPTIONS = {"ties": lambda value, ring: check_ties(ring, value), "symmetry": check_symmetry}

ALGORITHM1 = Method("algorithm1", False, _compiled, _generic, options=_OPTIONS, counts=True, one_antenna=True)
ALGORITHM2 = Method("algorithm2", False, _compiled, _generic, options=_OPTIONS, counts=True)
