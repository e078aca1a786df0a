"""The paper's algorithms as printed, faults included, in exact arithmetic. For the errata alone."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import TypeAlias

from rings import Ring, RingElement
from rings.exact import ExactComplex, Surd, parse_number

from ._checker import cheaper_vectors, cost_matrix, gram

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


class Instance:
    """A channel over Z[i] or Z[ω], with ⌈Φ⌉ bounded through ‖H‖, which is exact for one antenna."""

    def __init__(self, ring: Ring, rows: Sequence[str], snr: int) -> None:
        self.ring, self.snr = ring, Surd(snr)
        self.H = [[parse_number(entry) for entry in row.split(",")] for row in rows]
        self.M = cost_matrix(self.H, self.snr)
        self.users = len(self.M)
        self.energy = 1 + self.snr * sum(z.norm() for row in self.H for z in row)

    def cost(self, vector: Iterable[RingElement | int | str]) -> Surd:
        return Surd(gram([[ExactComplex(self.ring(x)) for x in vector]], self.M)[0][0])

    def is_optimal(self, vector: Iterable[RingElement | int | str]) -> bool:
        """Decide by the certificate checker's enumeration."""
        basis = [[ExactComplex(x * e) for x in unit] for unit in self.unit_vectors() for e in self.ring.basis()]
        return next(cheaper_vectors(gram(basis, self.M), self.cost(vector), math.inf), None) is None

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
