"""The points of an order that are near a target, in rational arithmetic."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ._field import Place
from ._table import Coords, fractions_of, rational_matrix

#: Irrational images are held to this many binary places, beyond those that the size of a target uses up.
BITS = 256
#: With irrational images, squared distances that differ by less than this count as equal.
TIE = Fraction(1, 2**128)


def _combine(x: Sequence[int], rows: Sequence[Sequence[int]]) -> Coords:
    return tuple(sum(c * entry for c, entry in zip(x, column, strict=True)) for column in zip(*rows, strict=True))


class PointSet:
    """An order as a lattice: each element is the row of its real parts under all embeddings."""

    def __init__(self, places: Sequence[Place], bits: int = BITS) -> None:
        images = [place.fractions(bits) for place in places]
        rows = [[x for image in element for x in image] for element in zip(*images, strict=True)]
        is_exact = all(p.surds and not any(x.parts()[1] for image in p.surds for x in image) for p in places)
        self.tie = Fraction(0) if is_exact else TIE
        self.rows = rational_matrix(rows)
        transform = self.rows.numer_denom()[0].lll(transform=True)[1]
        self.transform = [list(map(int, row)) for row in transform.tolist()]
        reduced = rational_matrix(self.transform) * self.rows
        self.to_reduced = reduced.inv()
        gram = fractions_of(reduced * reduced.transpose())
        self.mu: list[list[Fraction]] = []
        self.d: list[Fraction] = []
        for i, entries in enumerate(gram):
            scaled: list[Fraction] = []
            for j in range(i):
                scaled.append(entries[j] - sum(x * y for x, y in zip(scaled, self.mu[j], strict=True)))
            self.mu.append([x / length for x, length in zip(scaled, self.d, strict=True)])
            self.d.append(entries[i] - sum(x * y for x, y in zip(scaled, self.mu[i], strict=True)))

    def _walk(
        self, centres: list[Fraction], room: list[Fraction], above: Fraction
    ) -> Iterator[tuple[Coords, Fraction]]:
        """Yield each choice of the remaining levels within ``room[0]``, which the caller may lower on the way."""
        if not centres:
            yield (), above
            return
        *lower, centre = centres
        level, start = len(lower), math.floor(centre + Fraction(1, 2))
        value, step = start, 1 if centre >= start else -1
        # The values come by rising distance from the centre, so the first to fail ends this level.
        while not room or above + self.d[level] * (value - centre) ** 2 <= room[0]:
            offset = value - centre
            moved = [c - value * slope for c, slope in zip(lower, self.mu[level], strict=True)]
            for rest, distance in self._walk(moved, room, above + self.d[level] * offset**2):
                yield (*rest, value), distance
            value, step = value + step, -step - (1 if step > 0 else -1)

    def within(self, squared_radius: int) -> list[Coords]:
        found = self._walk([Fraction(0)] * len(self.d), [squared_radius + self.tie], Fraction(0))
        return [_combine(x, self.transform) for x, _ in found]

    def nearest(self, point: Sequence[Fraction]) -> list[Coords]:
        """Return every element nearest to a row of real parts, by falling coordinates."""
        coords = fractions_of(rational_matrix([point]) * self.to_reduced)[0]
        centres = [c + sum(coords[i] * self.mu[i][j] for i in range(j + 1, len(coords))) for j, c in enumerate(coords)]
        room: list[Fraction] = []
        found = []
        for x, distance in self._walk(centres, room, Fraction(0)):
            room[:] = [min([distance + self.tie, *room])]
            found.append((x, distance))
        return sorted((_combine(x, self.transform) for x, distance in found if distance <= room[0]), reverse=True)

    def point_at(self, coords: Sequence[Fraction]) -> list[Fraction]:
        return fractions_of(rational_matrix([coords]) * self.rows)[0]
