"""A plane's points as the numbers of one arithmetic."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from ..exact import Arithmetic, Precision, Scalar, check_precision, magnitude, read_at
from ._plane import Pair, Plane


class Embedding:
    """The map from integer pairs to the numbers of an arithmetic, and the nearest points on the way back."""

    def __init__(self, plane: Plane, arithmetic: Arithmetic) -> None:
        self.plane, self.arithmetic = plane, arithmetic
        self.shear = arithmetic.real(Fraction(plane.trace, 2))
        self.height = arithmetic.real(plane.height)

    def point(self, x: int, y: int) -> Scalar:
        return self.arithmetic.join(self.shear * y + x, self.height * y)

    def basis(self) -> list[Scalar]:
        return [self.point(1, 0), self.point(0, 1)][: self.plane.rank]

    def distances(self, z: Scalar) -> dict[Pair, Scalar]:
        """Return the squared distances to the points beside ``z`` in the rows above and below it."""
        floor = self.arithmetic.floor
        below = floor(z.imag / self.height) if self.plane.rank == 2 else 0
        distances = {}
        for y in (below, below + 1)[: self.plane.rank]:
            across, up = z.real - self.shear * y, z.imag - self.height * y
            left = floor(across)
            rise = up * up if self.plane.rank == 2 else 0
            for x in (left, left + 1):
                step = across - x
                distances[x, y] = step * step + rise
        return distances

    def nearest(self, z: Scalar) -> list[Pair]:
        """Return every point nearest to ``z``."""
        distances, sign = self.distances(z), self.arithmetic.sign
        # Overlapping intervals compare as None here; ``sign`` then checks whichever came first.
        best = min(distances, key=distances.__getitem__)
        scale = (1 + magnitude(z)) * (1 + self.height)
        return [p for p, d in distances.items() if p == best or sign(d - distances[best], scale) == 0]


_embedding = lru_cache(maxsize=64)(Embedding)


def nearest_pairs(plane: Plane, value: object, precision: Precision) -> list[Pair]:
    """Return every point nearest to one number of any kind, exactly unless digits are asked for."""
    arithmetic, z = read_at(value, check_precision(precision), plane.radicand)
    return _embedding(plane, arithmetic).nearest(z)
