"""Algorithms 1 and 2 of Liu and Ling, written over the public ``Ring``. This file is their definition.

Algorithm 2 puts a subset τ of the users at midpoints c, solves b·H_τ = c, and quantizes bH. Algorithm 1 is its
case of one antenna, in which b is α = φ/hₗ. Two faults of the pseudocode are mended: Phase 2 keeps the *best* unit
vector, and a subset has as many users as H has rank. The same lines serve doubles, mpmath and exact arithmetic.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

from rings import Ring, RingElement
from rings.algebra import TieRule
from rings.exact import DOUBLE_TIE_DIGITS, ExactComplex, Precision, Surd, public, times

from ..channels import Channel, full_rank_subsets, phi_ceiling
from ..core import Effort, Ranking
from ._base import candidate_steps, cheapest

Elements: TypeAlias = tuple[RingElement, ...]


@public
@dataclass(frozen=True)
class Discontinuity:
    """A point of Ω: an equalizer b at which the quantized vector [bH] jumps.

    Attributes:
        b: The point, with one entry per antenna. With one antenna it is (α,).
        users: The users whose entries of bH lie at midpoints.
        midpoints: Those midpoints, as ``ExactComplex`` numbers.
        nearest: For every user, the ring elements nearest to its entry of bH.
    """

    b: tuple[Any, ...]
    users: tuple[int, ...]
    midpoints: tuple[ExactComplex, ...]
    nearest: tuple[Elements, ...]

    def vectors(self, ties: TieRule | None = None) -> Iterator[Elements]:
        """Yield [bH] under a tie rule, the ring's own by default. With ``"all"`` that is every side of each tie."""
        ring = self.nearest[0][0].parent()
        return itertools.product(*(ring.break_tie(elements, ties) for elements in self.nearest))


def algorithm(
    channel: Channel, ring: Ring, precision: Precision, effort: Effort, ties: TieRule, symmetry: bool
) -> Ranking:
    """Return the cheapest nonzero vector of the two phases."""
    points = omega(channel, ring, precision, symmetry)
    phase1 = (a for point in points for a in point.vectors(ties))
    users = range(channel.users)
    phase2 = (tuple(ring(int(user == chosen)) for user in users) for chosen in users)
    candidates = effort.metered(itertools.chain(phase1, phase2), candidate_steps(channel, ring, precision))
    return cheapest(candidates, channel, ring, precision)


def bound(channel: Channel, ring: Ring, precision: Precision) -> Surd:
    """Return the radius of Ψ: ⌈Φ⌉ plus the ring's margin, as in (20), (24) and (27)."""
    return with_margin(phi_ceiling(channel, precision), ring)


def with_margin(ceiling: int, ring: Ring) -> Surd:
    return Surd(ExactComplex(ring.midpoint_margin()).real + ceiling)


def omega(channel: Channel, ring: Ring, precision: Precision, symmetry: bool) -> Iterator[Discontinuity]:
    """Stream Ω of (21), (26) and (28)."""
    arithmetic = channel.arithmetic_over(ring, precision)
    digits = DOUBLE_TIE_DIGITS if precision is None else precision
    H = channel.matrix(arithmetic)

    psi = [ExactComplex(phi) for phi in ring.midpoints(bound(channel, ring, precision))]
    first_psi = one_sector(psi, ring.units()) if symmetry else psi
    converted = cache(arithmetic.convert)
    # In floating point (φ/h)·h is not φ, and may land on either side of the tie. So φ itself is quantized.
    nearest_to_midpoint = cache(lambda phi: tuple(ring.nearest(phi)))

    for users, inverse, inverse_times_H in full_rank_subsets(H, arithmetic):
        for midpoints in itertools.product(first_psi, *[psi] * (len(users) - 1)):
            c = [converted(phi) for phi in midpoints]
            b, bH = times(c, inverse), times(c, inverse_times_H)
            placed = dict(zip(users, midpoints, strict=True))
            nearest = tuple(
                nearest_to_midpoint(placed[user]) if user in placed else tuple(ring.nearest(z, precision=digits))
                for user, z in enumerate(bH)
            )
            yield Discontinuity(tuple(b), users, midpoints, nearest)


def one_sector(points: list[ExactComplex], units: list[RingElement]) -> list[ExactComplex]:
    """Keep the points whose argument is at least 0, and below that of the next unit after 1."""

    def upper(z: ExactComplex) -> bool:
        return (z.imag, z.real) > (0, 0)

    turns = [ExactComplex(unit) for unit in units if unit != 1 and ExactComplex(unit).imag >= 0]
    return [z for z in points if all(upper(z) and not upper(z * turn.conjugate()) for turn in turns)]
