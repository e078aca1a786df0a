"""The span of some rows over any ring, principal or not: few generators, kernels, solutions and ideals of minors."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

from ..exact import LimitError
from ..geometry import Pair
from ._element import RingElement
from ._fraction_field import FractionFieldElement
from ._ideal import Ideal
from ._normal_forms import ONE, ZERO, Row, combine, hermite_rows, identity, leading_rows, row_leading_with
from ._ring import Ring

#: An m × n matrix has C(m + n, m) minors. This many, as in a 10 × 10 matrix, take some seconds.
MAX_MINORS = 200_000


class _Summand(NamedTuple):
    """The module I·v, for an invertible ideal I and a vector v over the fraction field."""

    ideal: Ideal
    vector: list[FractionFieldElement]

    def rows(self) -> list[Row]:
        return [[(x * z).numerator()._pair for z in self.vector] for x in self.ideal.gens_reduced()]


def _mix(
    s: FractionFieldElement,
    v: Sequence[FractionFieldElement],
    t: FractionFieldElement,
    w: Sequence[FractionFieldElement],
) -> list[FractionFieldElement]:
    return [s * x + t * y for x, y in zip(v, w, strict=True)]


def _partition(ring: Ring, first: Ideal, second: Ideal) -> tuple[FractionFieldElement, FractionFieldElement]:
    """Return e in the first and f in the second of two coprime ideals, with e + f = 1."""
    e = first._share(ring.one(), second)
    assert e is not None
    return FractionFieldElement(e, 1), FractionFieldElement(1 - e, 1)


def _split_off(ring: Ring, ideal: Ideal, column: int, group: Sequence[Row]) -> _Summand:
    """Return a summand I·v of the module, where I is the ideal of the group's leading entries and v leads with 1."""
    v, w = ([FractionFieldElement(ring._element(pair), 1) for pair in row] for row in group)
    inverse = ideal.inverse()
    e, f = _partition(ring, (inverse * v[column])._integral(), (inverse * w[column])._integral())
    return _Summand(ideal, _mix(e / v[column], v, f / w[column], w))


def _merge(ring: Ring, first: _Summand, second: _Summand) -> tuple[_Summand, _Summand]:
    """Rewrite I·v ⊕ J·w as R·u ⊕ IJ·u′, by Steinitz's theorem."""
    alpha, (x, y) = first.ideal.basis()[0], second.ideal.basis()
    cofactor, inverse = (first.ideal.inverse() * alpha)._integral(), second.ideal.inverse()
    # J is locally principal, so some element of it generates it at every prime of the cofactor.
    candidates = (x * (total - k) + y * k for total in itertools.count(1) for k in range(total + 1))
    beta = next(z for z in candidates if cofactor.is_coprime((inverse * z)._integral()))
    e, f = _partition(ring, cofactor, (inverse * beta)._integral())
    free = _mix(FractionFieldElement(alpha, 1), first.vector, FractionFieldElement(beta, 1), second.vector)
    rest = _mix(-f / beta, first.vector, e / alpha, second.vector)
    return _Summand(ring.ideal(1), free), _Summand(first.ideal * second.ideal, rest)


def few_generators(ring: Ring, rows: Sequence[Row]) -> list[Row]:
    """Return generators of the rows' span. In a maximal order they are a basis if it has one, and one more if not."""
    if ring.is_principal_ideal_domain():
        return hermite_rows(ring._plane, rows)
    found: list[Row] = []
    pending: _Summand | None = None
    for column, group in leading_rows(ring._plane, rows).items():
        ideal = ring.ideal([ring._element(row[column]) for row in group])
        if not ideal.is_invertible():
            found += group
            continue
        summand = _split_off(ring, ideal, column, group)
        if pending is not None and not ideal.is_principal():
            free, summand = _merge(ring, pending, summand)
            found, pending = found + free.rows(), None
        if summand.ideal.is_principal():
            found += summand.rows()
        else:
            pending = summand
    return found + (pending.rows() if pending else [])


def _tracked(ring: Ring, rows: Sequence[Row], width: int, modulus: Ideal) -> dict[int, list[Row]]:
    """Return the Hermite basis over Z of the pairs (x·A + m, x), for the vectors m with entries in the modulus."""
    beside_identity = [row + unit for row, unit in zip(rows, identity(len(rows)), strict=True)]
    places = range(width + len(rows))
    vanishing = [[x._pair if i == j else ZERO for j in places] for i in range(width) for x in modulus.basis()]
    return leading_rows(ring._plane, beside_identity + vanishing)


def left_kernel(ring: Ring, rows: Sequence[Row], width: int, modulus: Ideal) -> list[Row]:
    """Return generators of the x with x·A ≡ 0."""
    groups = _tracked(ring, rows, width, modulus)
    return few_generators(ring, [row[width:] for column in groups if column >= width for row in groups[column]])


def left_solutions(ring: Ring, rows: Sequence[Row], targets: Sequence[Row], modulus: Ideal) -> list[Row] | None:
    """Return for each target b an x over the ring with x·A ≡ b, or None if some target has none."""
    plane, width = ring._plane, len(targets[0])
    groups, solutions = _tracked(ring, rows, width, modulus), []
    for target in targets:
        rest = [(-x, -y) for x, y in target] + [ZERO] * len(rows)
        for column in range(width):
            if rest[column] == ZERO:
                continue
            missing: Pair = (-rest[column][0], -rest[column][1])
            step = row_leading_with(plane, missing, column, groups.get(column, []))
            if step is None:
                return None
            rest = combine(plane, [ONE, ONE], [rest, step])
        solutions.append(rest[width:])
    return solutions


def ideals_of_minors(ring: Ring, rows: Sequence[Sequence[RingElement]], width: int) -> list[Ideal]:
    """Return the ideal of the k × k minors for k = 1, 2, …, each minor expanded along its last row."""
    if math.comb(len(rows) + width, width) > MAX_MINORS:
        raise LimitError(
            f"Over {ring}, determinantal ideals come from all the minors, and a {len(rows)} × {width} matrix has "
            f"more than the limit of {MAX_MINORS:,}."
        )
    minors: dict[tuple[tuple[int, ...], tuple[int, ...]], RingElement] = {((), ()): ring.one()}
    ideals = []
    for size in range(1, min(len(rows), width) + 1):
        smaller, minors = minors, {}
        for down in itertools.combinations(range(len(rows)), size):
            for across in itertools.combinations(range(width), size):
                minor = ring.zero()
                # Taking each term minus the sum so far gives the alternating signs.
                for place, j in enumerate(across):
                    minor = rows[down[-1]][j] * smaller[down[:-1], across[:place] + across[place + 1 :]] - minor
                minors[down, across] = minor
        ideals.append(Ideal(ring, list(minors.values())))
    return ideals
