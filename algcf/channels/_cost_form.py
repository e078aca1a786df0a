"""A channel's cost as a function of the coefficient vector, in any arithmetic."""

from __future__ import annotations

from collections.abc import Sequence

from rings.exact import (
    Arithmetic,
    Matrix,
    Number,
    Precision,
    Scalar,
    abs2,
    diagonal,
    dot,
    eliminate,
    times,
    total,
    transposed,
)
from rings.geometry import Embedding, Pair, Plane

from ._channel import Channel


class CostForm:
    """``cost(a) = ‖b‖²/P + ‖bH − a‖²`` at the best b, in any arithmetic."""

    def __init__(self, channel: Channel, arithmetic: Arithmetic, plane: Plane) -> None:
        self.arithmetic, self.plane = arithmetic, plane
        self.embedding = Embedding(plane, arithmetic)
        self.snr = arithmetic.convert(channel.snr).real
        self.H = channel.matrix(arithmetic)
        # The filter is Hᴴ(I/P + HHᴴ)⁻¹, which equals (I/P + HᴴH)⁻¹Hᴴ. The smaller matrix is inverted.
        if channel.antennas <= channel.users:
            self.filter = transposed(self._solve(self.H))
        else:
            self.filter = self._solve(transposed(self.H))

    @staticmethod
    def at(channel: Channel, precision: Precision, plane: Plane, extra: Sequence[Number] = ()) -> CostForm:
        """Return the cost function at a precision, for vectors over ``plane`` or of the numbers ``extra``."""
        values = [*channel.entries(), channel.snr, *extra]
        return CostForm(channel, channel.arithmetic(precision, values, plane.radicand), plane)

    def _solve(self, rows: Sequence[Sequence[Scalar]]) -> Matrix:
        """Return the conjugate of ``(I/P + XXᴴ)⁻¹X``, for the matrix X with these rows."""
        size = len(rows)
        system = [[dot(first, second) for second in rows] + list(first) for first in rows]
        for i in range(size):
            system[i][i] += 1 / self.snr
        return [[z.conjugate() for z in row[size:]] for row in eliminate(system, range(size), diagonal).rows]

    def equalizer(self, a: Sequence[Scalar]) -> list[Scalar]:
        """Return the b of (13)."""
        return times(a, self.filter)

    def scaled(self, b: Sequence[Scalar]) -> list[Scalar]:
        """Return bH."""
        return times(b, self.H)

    def cost(self, a: Sequence[Scalar]) -> Scalar:
        b = self.equalizer(a)
        mismatch = [z - x for z, x in zip(self.scaled(b), a, strict=True)]
        return total(map(abs2, b)) / self.snr + total(map(abs2, mismatch))

    def embed(self, vector: Sequence[Pair]) -> list[Scalar]:
        return [self.embedding.point(*pair) for pair in vector]

    def __call__(self, vector: Sequence[Pair]) -> Scalar:
        """Return the cost of a vector over the ring."""
        return self.cost(self.embed(vector))

    def gram(self) -> Matrix:
        """Return (I + P·HᴴH)⁻¹."""
        rows = [self.scaled(b) for b in self.filter]
        return [[int(i == j) - z for j, z in enumerate(row)] for i, row in enumerate(rows)]
