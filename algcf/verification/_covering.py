"""Covering a range of SNRs with pieces that the checker accepts, or finding an SNR at which the vector loses.

The exact search runs only at SNRs in the field of the channel. Any other SNR, such as 12 dB, is first enclosed
between two decimals. The search proposes each piece and its hint, and the checker alone says whether it holds.
"""

from __future__ import annotations

import json
import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from typing import Any, NamedTuple, TypeAlias, cast

import numpy as np

from proofs import _checker as checker
from rings import Order, Ring, ring_of_discriminant
from rings.algebra import plane_of
from rings.exact import ExactComplex, Intervals, LimitError, Number, Surd, UndecidedError, in_field, rigorous
from rings.orders import RealParts, real_parts

from ..channels import Channel, ExactBlocks
from ..core import Effort, from_flat, to_elements
from ..core import Vector as Pairs
from ..lattices import BlockLattice, ExactLattice, exact_lattice

#: The integer coordinates of each entry.
Vector: TypeAlias = tuple[tuple[int, ...], ...]
#: Each is a ``RingElement``, or each is an ``OrderElement``.
Elements: TypeAlias = tuple[Any, ...]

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
    cost: checker.Number
    hint: list[Vector]


def for_checker(x: Surd) -> checker.Number:
    return checker.surd(*x.parts())


def is_below(x: checker.Number, y: checker.Number) -> bool:
    return checker.sign(x - y) < 0


class Covering(ABC):
    """The search for a proof, for one channel over one ring. A subclass supplies the exact search."""

    #: The numbers of the file, by block. The roots are there only if the images need more than a square root.
    embedding: list[list[checker.Vector]]
    H: list[list[list[checker.Vector]]]
    roots: Sequence[dict[str, object]] = ()

    def __init__(self, ring: Ring | Order, users: int, effort: Effort) -> None:
        self.ring, self.users, self.effort = ring, users, effort
        self.work = checker.Work(effort.max_work)
        # A piece needs the optima at its two ends, and the next piece shares one of them.
        self.optimum = cache(self.find_optimum)

    @abstractmethod
    def holds_exactly(self, numbers: Sequence[Number]) -> bool:
        """Tell whether a certificate can state these numbers beside the channel."""

    @abstractmethod
    def coordinates(self, vector: Vector) -> list[tuple[int, ...]]:
        """Write a vector on the basis whose images ``embedding`` holds."""

    @abstractmethod
    def elements(self, vector: Vector) -> Elements: ...

    @abstractmethod
    def cost(self, vector: Vector, snr: Surd) -> checker.Number: ...

    @abstractmethod
    def find_optimum(self, snr: Surd) -> Optimum: ...

    @cached_property
    def checker_costs(self) -> checker.Costs:
        return checker.Costs(self.embedding, self.H, self.work)

    def flat(self, vector: Vector) -> list[int]:
        return [c for entry in self.coordinates(vector) for c in entry]

    def holds(self, vector: Vector, piece: Piece) -> bool:
        """Ask the checker whether the vector is optimal on the whole piece."""
        a, *hint = map(self.flat, [vector, *piece.hint])
        try:
            checker.check_piece(self.checker_costs, a, for_checker(piece.low), for_checker(piece.high), hint)
        except checker.CertificateError:
            return False
        return True

    def at_exact(self, vector: Vector, snr: Surd) -> Verdict:
        """Judge the vector at an SNR in the field of the channel."""
        best = self.optimum(snr)
        return Verdict(
            [Piece(snr, snr, best.hint)], best.vector if is_below(best.cost, self.cost(vector, snr)) else None
        )

    def around(self, vector: Vector, snr: Number) -> Verdict:
        """Judge the vector at any other SNR, by a piece around it on which one verdict holds throughout."""
        for digits in ENCLOSURE_DIGITS:
            low, high = self._enclosure(snr, digits)
            best = self.optimum(high)
            piece, least = Piece(low, high, best.hint), self.cost(vector, high)
            if not is_below(best.cost, least) and self.holds(vector, piece):
                return Verdict([piece])
            if is_below(self.cost(best.vector, low), least) and self.holds(best.vector, piece):
                return Verdict([piece], best.vector)
        below, above = (self.elements(self.optimum(end).vector) for end in (low, high))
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
        widest_ratio = 1 + Fraction(4, self.ring.rank() * self.users)
        pieces: list[Piece] = []
        ends, characters = [highest], 0
        while ends:
            high = ends[-1]
            if (verdict := self.at_exact(vector, high)).better is not None:
                return verdict
            best = self.optimum(high)
            piece = Piece(low, high, best.hint)
            if not is_below(best.cost * widest_ratio, self.cost(vector, low)) and self.holds(vector, piece):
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


class PlanarCovering(Covering):
    """One block over a ``Ring``. A vector is its pairs on the reduced basis."""

    def __init__(self, channel: Channel, ring: Ring, effort: Effort) -> None:
        super().__init__(ring, channel.users, effort)
        self.channel, self.planar_ring, self.plane = channel, ring, plane_of(ring)
        self.standard_ring = ring_of_discriminant(ring.discriminant())
        self._lattice = lru_cache(maxsize=4)(self._lattice_at)
        if not self.holds_exactly([]):
            raise ValueError(
                f"A certificate is exact, but H and {ring} lie in no one field Q(i, √d). "
                "Give the gains as decimals or floats."
            )
        self.embedding = [[self._parts(ExactComplex(e)) for e in self.standard_ring.basis()]]
        self.H = [[[self._parts(z) for z in row] for row in channel.rows]]

    def _parts(self, z: ExactComplex) -> checker.Vector:
        return [for_checker(z.real), for_checker(z.imag)][: self.ring.rank()]

    def _lattice_at(self, snr: Surd) -> ExactLattice:
        return exact_lattice(replace(self.channel, snr=ExactComplex(snr)), self.plane, self.effort)

    def holds_exactly(self, numbers: Sequence[Number]) -> bool:
        return not rigorous([*self.channel.entries(), *numbers], self.plane.radicand).inexact

    def coordinates(self, vector: Vector) -> list[tuple[int, ...]]:
        """Write a vector on the standard basis of its discriminant, whichever basis the ring has."""
        return [x.coords for x in to_elements(self.standard_ring, cast(Pairs, vector))]

    def elements(self, vector: Vector) -> Elements:
        return to_elements(self.planar_ring, cast(Pairs, vector))

    def cost(self, vector: Vector, snr: Surd) -> checker.Number:
        return for_checker(cast(Surd, self._lattice(snr).norm(cast(Pairs, vector))))

    def find_optimum(self, snr: Surd) -> Optimum:
        lattice = self._lattice(snr)
        ranking = lattice.shortest()
        hint: list[Vector] = [from_flat(self.plane, row) for row in lattice.rounded.basis]
        return Optimum(ranking.best[0], for_checker(ranking.cost), hint)


class BlockCovering(Covering):
    """Block fading or quaternions. A vector is its coordinates on the basis of the channel's view."""

    def __init__(self, channel: ExactBlocks, effort: Effort) -> None:
        view, (blocks, antennas, users, width) = channel.view, channel.gains.shape
        super().__init__(view.ring, users, effort)
        real_size = max(view.rank * users, blocks * width * max(antennas, users))
        if max(blocks, antennas, users) > checker.MAX_SIDE or real_size > checker.MAX_DIMENSION:
            raise LimitError(
                f"A certificate has at most {checker.MAX_SIDE} blocks, antennas and users, and at most "
                f"{checker.MAX_DIMENSION} real dimensions of antennas and of users."
            )
        self.channel, self.view = channel, view
        self._surds = [place.surds for place in view.places if place.surds]
        if not self.holds_exactly([]):
            field = "one field Q(√d) with the order" if self._surds else f"Q(i), over {view.ring}"
            raise ValueError(f"A certificate is exact, so H must lie in {field}. Give the gains as decimals or floats.")
        self.H = np.frompyfunc(lambda z: for_checker(z.real), 1, 1)(channel.gains).tolist()
        self.embedding = [[list(map(for_checker, image)) for image in images] for images in self._surds]
        if not self._surds:
            self._state_roots([real_parts(place) for place in view.places])
        self._numerator = lru_cache(maxsize=16)(lambda vector: self.checker_costs.numerator(self.flat(vector)))

    def _state_roots(self, blocks: list[RealParts]) -> None:
        self.roots = [{"polynomial": list(b.polynomial), "between": list(map(str, b.between))} for b in blocks]
        for root, block in zip(checker.read_roots(self.roots, len(blocks), self.work), blocks, strict=True):
            terms = [[[((root, k), c) for k, c in enumerate(part)] for part in image] for image in block.images]
            self.embedding.append([list(map(checker.algebraic, image)) for image in terms])

    def holds_exactly(self, numbers: Sequence[Number]) -> bool:
        numbers = [*self.channel.gains.flat, *numbers]
        if not self._surds:
            return all(in_field(z, 1) for z in numbers)
        images = [ExactComplex(x) for images in self._surds for image in images for x in image]
        return not rigorous([*images, *numbers], 1).inexact

    def coordinates(self, vector: Vector) -> list[tuple[int, ...]]:
        return list(vector)

    def elements(self, vector: Vector) -> Elements:
        if isinstance(self.ring, Ring):
            return to_elements(self.ring, from_flat(plane_of(self.ring), self.flat(vector)))
        return tuple(map(self.ring, vector))

    def cost(self, vector: Vector, snr: Surd) -> checker.Number:
        return self.checker_costs.cost(self._numerator(vector), for_checker(snr))

    def _grouped(self, flat: Sequence[int]) -> Vector:
        return tuple(tuple(flat[start : start + self.view.rank]) for start in range(0, len(flat), self.view.rank))

    def find_optimum(self, snr: Surd) -> Optimum:
        lattice = BlockLattice(self.channel._replace(snr=ExactComplex(snr)), self.effort)
        optima = lattice.shortest(settle_ties=False)
        best, *rivals = map(self._grouped, optima.best + optima.undecided)
        for rival in rivals:
            best = rival if is_below(self.cost(rival, snr), self.cost(best, snr)) else best
        return Optimum(best, self.cost(best, snr), list(map(self._grouped, lattice.rounded.basis)))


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
