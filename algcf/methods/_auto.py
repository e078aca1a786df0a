"""``auto``: each channel goes to the quickest of three exact kernels, or to Python if the job is small."""

from __future__ import annotations

import itertools
import math
from dataclasses import replace
from functools import cache

import numpy as np

from rings import Ring
from rings.algebra import plane_of
from rings.exact import LimitError, Precision
from rings.geometry import Plane

from .. import kernels
from ..channels import Channel, Channels, evaluate
from ..core import ALLOWANCE, Effort, Ranking, stays_in_python
from ..kernels import ORDERED_USERS, PENDING, ROUGH, SOLVED, TIE_WINDOW, TIED, UNSAFE
from ..lattices import channel_forms, exact_lattice, form_steps, is_wide, reduction_steps, slabs
from ._base import Found, Method

#: Up to this many users, the lanes' arrays stay in the processor's cache.
LANE_USERS = 32
#: Up to this many users, a form settles ties in a few milliseconds. With more, the tree lists the rivals itself.
_FORM_USERS = 100


@cache
def largest_tree(antennas: int, users: int, plane: Plane) -> float:
    """Return the expected tree size below which the tree beats reduction; 0 if it never does.

    The constants follow the crossovers that ``benchmarks/choice.py`` measures. The tree visits one sector of
    the units, and a form is about three times slower in a ring with a wide cell.
    """
    if users < (5 if antennas == 1 else 4 * antennas):
        return 0.0
    sectors = len(plane.units) if plane.rank == 2 else 4
    reduction = 0.6 * users**2.2 if users <= LANE_USERS else 0.15 * users**3 * (3 if is_wide(plane) else 1)
    return float(sectors * reduction / antennas)


def by_tree(
    found: Found, channels: Channels, ring: Ring, effort: Effort, largest: float, rival: int = -1, ceiling: float = 0.0
) -> Found:
    """Solve the pending rows whose tree is expected to have at most ``largest`` nodes."""
    antennas = channels.antennas
    kernel, many = (kernels.tree_search_many, antennas) if antennas > 1 else (kernels.tree_search, None)
    return found.run(kernel, channels, ring, effort, tree_steps(channels), many, largest, rival, ceiling)


def tree_steps(channels: Channels) -> int:
    return 10 * channels.users * channels.antennas**2


def by_lanes(found: Found, channels: Channels, ring: Ring, effort: Effort) -> Found:
    """Solve the pending rows that are small and well conditioned, several at once."""
    steps = channels.users**2 * (channels.users + channels.antennas) / 8
    effort.require(steps)
    # With more nodes than this, a form's stronger reduction pays for itself.
    most_nodes = 40.0 * channels.users**2 if is_wide(plane_of(ring)) else 12.0 * channels.users**3
    return found.run(kernels.lane_search, channels, ring, effort, steps, min(most_nodes, effort.max_work))


def by_forms(found: Found, channels: Channels, ring: Ring, effort: Effort) -> Found:
    """Solve the pending rows by refined reduction, BKZ and enumeration."""
    plane = plane_of(ring)
    for rows in slabs(channels.users, np.flatnonzero(found.status == PENDING)):
        forms = channel_forms(channels, rows, plane, not is_wide(plane), effort)
        found.pairs[rows], found.costs[rows] = forms.shortest(effort)
        found.status[rows] = forms.progress.status
    return found


def _settle_by_tree(found: Found, row: int, channels: Channels, ring: Ring, effort: Effort) -> None:
    """Ask the tree for each vector that it could not tell from its best, and compare them in compensated arithmetic."""
    one, plane = channels.select(slice(row, row + 1)), plane_of(ring)
    ceiling = float(found.costs[row] * (1 + 2 * one.errors(plane)[0] + TIE_WINDOW))
    least, effort = math.inf, effort.at(channels.where(row))
    for number in itertools.count():
        effort.require(number**2 * tree_steps(one))
        rival = by_tree(Found.empty(one, ring), one, ring, effort, math.inf, number, ceiling)
        if rival.status[0] == UNSAFE:
            break
        cost = evaluate(one, plane, rival.pairs, effort)[0][0]
        if cost < least * (1 - TIE_WINDOW):
            least, found.pairs[row], found.costs[row] = cost, rival.pairs[0], rival.costs[0]
    found.status[row] = ROUGH if least < math.inf else UNSAFE


def by_kernels(found: Found, channels: Channels, ring: Ring, effort: Effort) -> Found:
    """Solve the pending rows. Each kernel leaves to the next what it cannot do quickly and safely."""
    plane, users = plane_of(ring), channels.users
    if largest := largest_tree(channels.antennas, users, plane):
        # Where a form would be refused, the tree is the only way, whatever its size.
        only_way = form_steps(channels, users) > effort.max_work
        by_tree(found, channels, ring, effort, math.inf if only_way else largest)
    if users <= LANE_USERS and found.has(PENDING):
        by_lanes(found, channels, ring, effort)
    if found.has(TIED):
        for row in np.flatnonzero(found.status == TIED).tolist() if users > _FORM_USERS else ():
            _settle_by_tree(found, row, channels, ring, effort)
        found.status[found.status == TIED] = PENDING
    return by_forms(found, channels, ring, effort) if found.has(PENDING) else found


def by_python(found: Found, channels: Channels, ring: Ring, effort: Effort) -> Found:
    """Give the kernels' answers by the exact engine. A row is left pending if their rounding could choose another."""
    plane = plane_of(ring)
    brief = replace(effort, max_work=min(effort.max_work, ALLOWANCE / 5))
    for row, error in enumerate(channels.errors(plane).tolist()):
        if error >= channels.largest_error:
            # With fewer antennas than users the bound is Φ itself, so no kernel would accept this row.
            hopeless = channels.antennas < channels.users and error >= 2 * channels.largest_error
            found.status[row] = UNSAFE if hopeless else PENDING
            continue
        doubt = TIE_WINDOW / 2 + error**2
        try:
            cost, rivals = exact_lattice(channels.as_rounded(row), plane, brief).nearly_shortest(TIE_WINDOW + doubt)
        except LimitError:
            continue
        if len(rivals) == 1 or all(gap < TIE_WINDOW - doubt for _, gap in rivals):
            found.put(row, ring, rivals[0][0])
            found.costs[row], found.status[row] = cost, SOLVED
    return found


def _compiled(channels: Channels, ring: Ring, effort: Effort) -> Found:
    found = Found.empty(channels, ring)
    if stays_in_python("search", len(channels) * exact_steps(channels, ring)) and channels.users <= ORDERED_USERS:
        by_python(found, channels, ring, effort)
    return by_kernels(found, channels, ring, effort) if found.has(PENDING) else found


def exact_steps(channels: Channels, ring: Ring) -> float:
    """Estimate what the exact engine takes for one channel, if its enumeration is small."""
    rank = min(channels.antennas, channels.users)
    return reduction_steps(ring.rank() * channels.users) + 300 * channels.antennas * channels.users + 50 * rank**4


def exact_search(channel: Channel, ring: Ring, precision: Precision, effort: Effort) -> Ranking:
    """Return every optimal vector, by integer reduction and enumeration."""
    return exact_lattice(channel, plane_of(ring), effort, precision).shortest()


AUTO = Method("auto", optimal=True, compiled=_compiled, generic=exact_search, rescue=exact_search)
