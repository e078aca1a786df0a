"""Covering a range of SNRs with pieces that the checker accepts, or finding an SNR at which the vector loses.

The exact search runs only at SNRs in the field of the channel. Any other SNR, such as 12 dB, is first enclosed
between two decimals. The search proposes each piece and its hint, and the checker alone says whether it holds.
"""

from __future__ import annotations

import json
import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, cast

from proofs import _checker as checker
from rings import Ring, ring_of_discriminant
from rings.algebra import plane_of
from rings.exact import ExactComplex, Intervals, LimitError, Number, Surd, UndecidedError

from ..channels import Channel
from ..core import Effort, Vector, from_flat, to_elements
from ..lattices import ExactLattice, exact_lattice

#: The digits to which an SNR is enclosed, in turn. The first is past a double, and the last is within the 1,024 bits
#: of our intervals.
ENCLOSURE_DIGITS = (20, 75, 300)
#: A piece of this relative width still fails only if two costs agree in it to about 120 digits.
NARROWEST_PIECE = Fraction(1, 10**60)


class Piece(NamedTuple):
    low: Surd
    high: Surd
    #: A basis of all coefficient vectors that is reduced at ``high``.
    hint: list[Vector]


@dataclass(frozen=True)
class Verdict:
    """The pieces of a proof. If ``better`` is given there is one piece, and on it that vector is optimal instead."""

    pieces: list[Piece]
    better: Vector | None = None


class Optimum(NamedTuple):
    vector: Vector
    cost: Surd
    hint: list[Vector]


def for_checker(x: Surd) -> checker.Number:
    return checker.surd(*x.parts())


class Covering:
    """The search for a proof, for one channel over one ring."""

    def __init__(self, channel: Channel, ring: Ring, effort: Effort) -> None:
        self.channel, self.ring, self.effort = channel, ring, effort
        self.plane = plane_of(ring)
        self.standard_ring = ring_of_discriminant(ring.discriminant())
        self.embedding = [self._parts(ExactComplex(e)) for e in self.standard_ring.basis()]
        self.H = [[self._parts(z) for z in row] for row in channel.rows]
        self._work = checker.Work(effort.max_work)
        self._checker_costs: checker.Costs | None = None
        # A piece needs the lattices at its two ends, and the next piece shares one of them.
        self._lattice = lru_cache(maxsize=4)(self._lattice_at)
        self._optima: dict[Surd, Optimum] = {}

    def _parts(self, z: ExactComplex) -> checker.Vector:
        return [for_checker(z.real), for_checker(z.imag)][: self.ring.rank()]

    def _lattice_at(self, snr: Surd) -> ExactLattice:
        return exact_lattice(replace(self.channel, snr=ExactComplex(snr)), self.plane, self.effort)

    def coordinates(self, vector: Vector) -> list[tuple[int, ...]]:
        """Write a vector on the standard basis of its discriminant, whichever basis the ring has."""
        return [x.coords for x in to_elements(self.standard_ring, vector)]

    def cost(self, vector: Vector, snr: Surd) -> Surd:
        return cast(Surd, self._lattice(snr).norm(vector))

    def optimum(self, snr: Surd) -> Optimum:
        if snr not in self._optima:
            lattice = self._lattice(snr)
            ranking = lattice.shortest()
            hint = [from_flat(self.plane, row) for row in lattice.rounded.basis]
            self._optima[snr] = Optimum(ranking.best[0], cast(Surd, ranking.cost), hint)
        return self._optima[snr]

    def holds(self, vector: Vector, piece: Piece) -> bool:
        """Ask the checker whether the vector is optimal on the whole piece."""
        if self._checker_costs is None:
            self._checker_costs = checker.Costs([self.embedding], [self.H], self._work)
        a, *hint = ([c for entry in self.coordinates(row) for c in entry] for row in [vector, *piece.hint])
        try:
            checker.check_piece(self._checker_costs, a, for_checker(piece.low), for_checker(piece.high), hint)
        except checker.CertificateError:
            return False
        return True

    def at_exact(self, vector: Vector, snr: Surd) -> Verdict:
        """Judge the vector at an SNR in the field of the channel."""
        best = self.optimum(snr)
        return Verdict([Piece(snr, snr, best.hint)], None if self.cost(vector, snr) == best.cost else best.vector)

    def around(self, vector: Vector, snr: Number) -> Verdict:
        """Judge the vector at any other SNR, by a piece around it on which one verdict holds throughout."""
        for digits in ENCLOSURE_DIGITS:
            low, high = self._enclosure(snr, digits)
            best = self.optimum(high)
            piece, least = Piece(low, high, best.hint), self.cost(vector, high)
            if least == best.cost and self.holds(vector, piece):
                return Verdict([piece])
            if self.cost(best.vector, low) < least and self.holds(best.vector, piece):
                return Verdict([piece], best.vector)
        below, above = (to_elements(self.ring, self.optimum(end).vector) for end in (low, high))
        near_below, near_above = (checker.written(for_checker(x)) for x in self._enclosure(snr, ENCLOSURE_DIGITS[0]))
        raise UndecidedError(
            f"Two vectors tie at the SNR {float(high):.12g}, exactly or to {digits} digits, so no interval around it "
            f"has one optimum: {below} is optimal just below it, and {above} just above. Certify at a rational SNR "
            f"on one side, such as snr='{near_below}' or snr='{near_above}'."
        )

    def _enclosure(self, snr: Number, digits: int) -> tuple[Surd, Surd]:
        """Return two decimals of about this many digits, with the SNR between them."""
        intervals = Intervals()
        low, high = intervals.ends(intervals.convert(snr).real)
        if (high - low) * 10**digits > low:
            raise UndecidedError(f"Intervals cannot find {digits} digits of the SNR; write it in a simpler form.")
        place = Fraction(10) ** (math.floor(math.log10(low)) - digits)
        return Surd(math.floor(low / place) * place), Surd(math.ceil(high / place) * place)

    def between(self, vector: Vector, low: Surd, highest: Surd) -> Verdict:
        """Judge the vector on a range, from the bottom upwards. A piece that does not hold is cut in two."""
        # The vectors that the checker must compare grow as the ratio of the costs to the power dimension/2.
        widest_ratio = 1 + Fraction(4, self.ring.rank() * self.channel.users)
        pieces: list[Piece] = []
        ends, characters = [highest], 0
        while ends:
            high = ends[-1]
            if (verdict := self.at_exact(vector, high)).better is not None:
                return verdict
            best = self.optimum(high)
            piece = Piece(low, high, best.hint)
            if self.cost(vector, low) <= best.cost * widest_ratio and self.holds(vector, piece):
                pieces.append(piece)
                low = ends.pop()
                characters += len(json.dumps(self.written(piece)))
            elif high - low > low * NARROWEST_PIECE:
                ends.append(_cut(low, high))
            else:
                raise UndecidedError(
                    f"Another vector ties with a near the SNR {float(low):.12g}, exactly or to about 120 digits, "
                    "though it was not found to cost less. Certify the ranges below and above that SNR separately."
                )
            if characters > checker.MAX_CHARACTERS:
                raise LimitError(
                    f"The proof passes the limit of {checker.MAX_CHARACTERS:,} characters at the SNR "
                    f"{float(low):.6g}; certify smaller ranges."
                )
        return Verdict(pieces)

    def written(self, piece: Piece) -> dict[str, object]:
        return {"snr": written_span(piece.low, piece.high), "basis": list(map(self.coordinates, piece.hint))}


def span(low: str, high: str) -> str | list[str]:
    return low if low == high else [low, high]


def written_span(low: Surd, high: Surd) -> str | list[str]:
    return span(checker.written(for_checker(low)), checker.written(for_checker(high)))


def _cut(low: Surd, high: Surd) -> Surd:
    """Return a simple number well inside a piece. That keeps files short, and soon meets a tie at a rational SNR."""
    if high > 8 * low:
        return Surd(Fraction(2) ** round((math.log2(low) + math.log2(high)) / 2))
    quarter = (high - low) / 4
    return _simplest(low + quarter, high - quarter)


def _simplest(low: Surd, high: Surd) -> Surd:
    """Return the fraction of least denominator in [low, high], by continued fractions."""
    if math.ceil(low) <= high:
        return Surd(math.ceil(low))
    whole = math.floor(low)
    return whole + 1 / _simplest(1 / (high - whole), 1 / (low - whole))
