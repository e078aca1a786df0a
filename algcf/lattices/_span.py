"""Exact linear independence of coefficient vectors, over the ring's fraction field or a residue field."""

from __future__ import annotations

from collections.abc import Iterable

from rings import ResidueField
from rings.algebra import pair_of
from rings.geometry import Plane

from ..core import Vector


class Span:
    """A subspace, held as a real one: with each vector it holds θ times that vector.

    Over a residue field R/P of characteristic p, it is a subspace modulo p that starts out as all of Pᴸ.
    """

    def __init__(
        self, plane: Plane, users: int, field: ResidueField | None = None, vectors: Iterable[Vector] = ()
    ) -> None:
        self._plane, self._modulus = plane, None if field is None else field.characteristic()
        self._echelon: list[tuple[int, list[int]]] = []
        for x in () if field is None else field.ideal().basis():
            for user in range(users):
                self._extend(tuple(pair_of(x) if other == user else (0, 0) for other in range(users)))
        #: The dimension over the field.
        self.rank = 0
        for vector in vectors:
            self.add(vector)

    def _reduced(self, vector: Vector) -> list[int]:
        p, previous = self._modulus, 1
        row = [c % p if p else c for pair in vector for c in pair]
        for column, line in self._echelon:
            crossed = (x * line[column] - y * row[column] for x, y in zip(row, line, strict=True))
            # Over Z this is Bareiss's elimination, in which every division is exact.
            row, previous = [x % p if p else x // previous for x in crossed], line[column]
        return row

    def _extend(self, vector: Vector) -> bool:
        row = self._reduced(vector)
        self._echelon += [(column, row) for column, x in enumerate(row) if x][:1]
        return any(row)

    def add(self, vector: Vector) -> bool:
        """Add a vector, and tell whether it was outside."""
        if not self._extend(vector):
            return False
        if self._plane.rank == 2:
            self._extend(tuple(self._plane.multiply((0, 1), pair) for pair in vector))
        self.rank += 1
        return True

    def __contains__(self, vector: Vector) -> bool:
        return not any(self._reduced(vector))
