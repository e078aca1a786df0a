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
        from flint import fmpz_mat, fmpz_mod_ctx, fmpz_mod_mat

        self._plane = plane
        modulus = None if field is None else fmpz_mod_ctx(field.characteristic())
        self._matrix = fmpz_mat if modulus is None else lambda rows: fmpz_mod_mat(rows, modulus)
        #: Independent real rows that span the subspace.
        self.rows: list[list[int]] = []
        for x in () if field is None else field.ideal().basis():
            for user in range(users):
                self._extend(tuple(pair_of(x) if other == user else (0, 0) for other in range(users)))
        #: The dimension over the field.
        self.rank = 0
        for vector in vectors:
            self.add(vector)

    def _extend(self, vector: Vector) -> bool:
        if vector in self:
            return False
        self.rows.append([c for pair in vector for c in pair])
        return True

    def add(self, vector: Vector) -> bool:
        """Add a vector, and tell whether it was outside."""
        if not self._extend(vector):
            return False
        if self._plane.rank == 2:
            self._extend(tuple(self._plane.multiply((0, 1), pair) for pair in vector))
        self.rank += 1
        return True

    def __contains__(self, vector: Vector) -> bool:
        return bool(self._matrix([*self.rows, [c for pair in vector for c in pair]]).rank() == len(self.rows))
