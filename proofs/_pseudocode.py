"""The paper's algorithms as printed, faults included, in exact arithmetic. For the errata alone."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import TypeAlias

from rings import Ring, RingElement
from rings.exact import ExactComplex, Surd, parse_number

from . import _checker

Vector: TypeAlias = tuple[RingElement, ...]
#: Given the nearest elements, a rule returns those that may be chosen.
Sides: TypeAlias = Callable[[list[RingElement]], list[RingElement]]


def half_up(nearest: list[RingElement]) -> list[RingElement]:
    return [max(nearest, key=lambda x: x.coords)]


def largest_norm(nearest: list[RingElement]) -> list[RingElement]:
    """Keep every element of the largest norm: what the printed rule leaves open is decided in its favour."""
    return [x for x in nearest if x.norm() == max(y.norm() for y in nearest)]


def every_side(nearest: list[RingElement]) -> list[RingElement]:
    return nearest


def cost_matrix(H: list[list[ExactComplex]], snr: Surd) -> list[list[ExactComplex]]:
    """Return (I + P·HᴴH)⁻¹, by Gauss-Jordan. The matrix is positive definite, so no pivot is zero."""
    size = len(H[0])
    rows = []
    for i in range(size):
        unit = [ExactComplex(int(i == j)) for j in range(size)]
        left = [unit[j] + snr * sum(row[i].conjugate() * row[j] for row in H) for j in range(size)]
        rows.append(left + unit)
    for i in range(size):
        pivot = rows[i] = [z / rows[i][i].real for z in rows[i]]
        for j, row in enumerate(rows):
            if j != i:
                rows[j] = [z - row[i] * w for z, w in zip(row, pivot, strict=True)]
    return [row[size:] for row in rows]


def _for_checker(z: ExactComplex) -> _checker.Vector:
    return [_checker.surd(*z.real.parts()), _checker.surd(*z.imag.parts())]


class Instance:
    """A channel over Z[i] or Z[ω], with ⌈Φ⌉ bounded through ‖H‖, which is exact for one antenna."""

    def __init__(self, ring: Ring, rows: Sequence[str], snr: int) -> None:
        self.ring, self.snr = ring, Surd(snr)
        self.H = [[parse_number(entry) for entry in row.split(",")] for row in rows]
        self.M = cost_matrix(self.H, self.snr)
        self.users = len(self.M)
        self.energy = 1 + self.snr * sum(z.norm() for row in self.H for z in row)

    def cost(self, vector: Iterable[RingElement | int | str]) -> Surd:
        a = [ExactComplex(self.ring(x)) for x in vector]
        pairs = itertools.product(range(self.users), repeat=2)
        return Surd(sum((a[i] * self.M[i][j] * a[j].conjugate()).real for i, j in pairs))

    def is_optimal(self, vector: Iterable[RingElement | int | str]) -> bool:
        """Decide by the certificate checker's enumeration."""
        embedding = [_for_checker(ExactComplex(e)) for e in self.ring.basis()]
        H = [[_for_checker(z) for z in row] for row in self.H]
        costs = _checker.Costs([embedding], [H], _checker.Work(math.inf))
        a = [c for x in vector for c in self.ring(x).coords]
        hint = [[int(i == j) for j in range(len(a))] for i in range(len(a))]
        snr = _checker.surd(*self.snr.parts())
        try:
            _checker.check_piece(costs, a, snr, snr, hint)
        except _checker.CertificateError:
            return False
        return True

    def unit_vectors(self) -> list[Vector]:
        return [tuple(self.ring(int(i == j)) for j in range(self.users)) for i in range(self.users)]

    def psi(self) -> list[ExactComplex]:
        """Return Ψ within the bound (20) or (24)."""
        ceiling = math.isqrt(math.ceil(self.energy) - 1) + 1
        return self.ring.midpoints(ceiling + (Fraction(1, 2) if len(self.ring.units()) == 4 else Fraction(3, 4)))

    def phase1(
        self, sides: Sides, keep: Callable[[ExactComplex, ExactComplex], bool] = lambda phi, alpha: True
    ) -> Iterator[Vector]:
        """Yield Algorithm 1's vectors, at those discontinuities α = φ / h_l that ``keep`` admits."""
        (h,) = self.H
        for gain, phi in itertools.product(filter(None, h), self.psi()):
            if keep(phi, alpha := phi / gain):
                yield from itertools.product(*(sides(self.ring.nearest(alpha * entry)) for entry in h))

    def square_phase1(self, sides: Sides) -> set[RingElement]:
        """Return what each entry of Algorithm 2's vectors can be when H is invertible, so that a = [c]."""
        return {x for phi in self.psi() for x in sides(self.ring.nearest(phi))}

    def least(self, vectors: Iterable[Vector]) -> Surd:
        """Return the least cost among these vectors and the unit vectors."""
        return min(self.cost(vector) for vector in {*vectors, *self.unit_vectors()} if any(vector))
