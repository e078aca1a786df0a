"""``auto``: the low-rank tree where it is small, reduction and enumeration elsewhere. Exact."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cache

from rings import Ring
from rings.algebra import plane_of
from rings.exact import Precision
from rings.geometry import Plane

from .. import kernels
from ..channels import Channel, Channels
from ..core import Effort, Ranking
from ..kernels import PENDING
from ..lattices import ExactLattice
from ._base import Found, Method


def largest_tree(antennas: int, users: int, plane: Plane) -> float:
    """Return the expected tree size below which the tree beats the lattice kernel; 0 if it never does.

    The constants follow the crossovers that ``benchmarks/choice.py`` measures. The tree visits one sector of
    the units, and the lattice kernel is about three times slower where it must reduce over Z as well.
    """
    wide = _is_wide(plane)
    if antennas > 1 and users < (2 if wide else 4) * antennas:
        return 0.0
    sectors = len(plane.units) if plane.rank == 2 else 4
    return float(sectors * (3 if wide else 1) * (30 * users**1.3 + 0.02 * users**3) / antennas)


@cache
def _is_wide(plane: Plane) -> bool:
    """Tell whether reduction over the ring is too weak by itself, because its cell is large."""
    return plane.covering_norm > Fraction(2, 3)


def by_tree(found: Found, channels: Channels, ring: Ring, effort: Effort, largest: float) -> Found:
    """Solve the pending rows whose tree is expected to have at most ``largest`` nodes."""
    antennas = channels.antennas
    steps = 20 * channels.users * antennas**2
    kernel, many = (kernels.tree_search_many, antennas) if antennas > 1 else (kernels.tree_search, None)
    return found.run(kernel, channels, ring, effort, steps, many, largest)


def reduction_steps(channels: Channels) -> int:
    """Estimate the work of factoring and LLL-reducing one channel."""
    return channels.users**2 * (channels.users + channels.antennas)


def by_lattice(found: Found, channels: Channels, ring: Ring, effort: Effort) -> Found:
    """Solve the pending rows by reduction and enumeration."""
    steps = reduction_steps(channels)
    effort.require(steps)
    delta = 0.9 if channels.users < 16 else 0.99
    kernel, real_delta = (
        (kernels.lattice_search_wide, 0.99) if _is_wide(plane_of(ring)) else (kernels.lattice_search, None)
    )
    return found.run(kernel, channels, ring, effort, steps, delta, real_delta)


def _compiled(channels: Channels, ring: Ring, effort: Effort) -> Found:
    found = Found.empty(channels, ring)
    # Where the lattice kernel would be refused, the tree is the only way, whatever its size.
    too_large = reduction_steps(channels) > effort.max_work
    largest = largest_tree(channels.antennas, channels.users, plane_of(ring))
    if largest:
        by_tree(found, channels, ring, effort, math.inf if too_large else largest)
    if PENDING in found.status.tobytes():
        by_lattice(found, channels, ring, effort)
    return found


def exact_search(channel: Channel, ring: Ring, precision: Precision, effort: Effort) -> Ranking:
    """Return every optimal vector, by integer reduction and enumeration."""
    return ExactLattice.of_channel(channel, plane_of(ring), effort, precision).shortest()


AUTO = Method("auto", optimal=True, compiled=_compiled, generic=exact_search, rescue=exact_search)
