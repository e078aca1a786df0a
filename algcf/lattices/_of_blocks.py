"""Where the forms of channels in blocks come from: in doubles for the kernels, and exactly for the exact engine.

Block j is a real matrix X, and the rows of Y are the images of the unit vectors over Z. The form is the mean, over the
blocks, of Y·(I + P·XᵀX)⁻¹·Yᵀ.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from rings.exact import (
    INTERVAL_BITS,
    ExactComplex,
    Intervals,
    Number,
    Scalar,
    Surd,
    digit_bits,
    in_field,
    rigorous,
)
from rings.geometry import Plane

from .. import kernels
from ..channels import BlockChannels, ExactBlocks, real_matrices
from ..core import Effort, Progress, run_kernel
from ..kernels import PENDING, SOLVED
from ._forms import Forms, slabs
from ._real_form import IntervalForm, RealForm, SurdForm
from ._rounded_form import integers_of, reduction_steps

#: A matrix or a ball of FLINT, which has no type annotations.
_Flint: TypeAlias = Any
#: A tie is proved with at most this many bits, which takes a few seconds.
_MOST_TIE_BITS = 2**18


def _where(channels: BlockChannels, slab: NDArray[np.intp], row: int) -> str:
    return channels.where(int(slab[row]))


def shortest_in_doubles(
    channels: BlockChannels, rows: NDArray[np.intp], effort: Effort
) -> Iterator[tuple[NDArray[np.intp], NDArray[np.int64], NDArray[np.float64]]]:
    """Yield the rows that the kernels solve, a slab at a time, with a shortest vector of each and its cost."""
    _, blocks, antennas, users, parts = channels.gains.shape
    size, columns, view = channels.size, users * parts, channels.view
    effort.require(steps := 50 + size**3 / 4 + blocks * columns * (columns * antennas * parts + size**2) / 8)
    squares = np.zeros((2, 0, size, size), np.complex128)
    for slab in slabs(size, rows):
        count, where = len(slab), partial(_where, channels, slab)
        if squares.shape[1] < count:  # The first slab is the largest, and the others reuse its memory.
            squares = np.zeros((2, count, size, size), np.complex128)
        mu, basis, d = squares[0, :count], squares[1, :count], np.ones((count, size))
        forms = Forms(mu, d, basis, Plane(1), True, Progress.pending(count), where)
        vectors, costs, status = np.zeros((count, size), np.int64), np.zeros(count), forms.progress.status
        arrays = (channels.gains[slab], mu, d, basis, vectors, costs)
        arguments = (view.halves, math.sqrt(channels.snr.linear), view.roots_of_unity // 2)
        run_kernel(kernels.forms_of_blocks, arrays, arguments, forms.progress, steps, effort, where)
        if (pending := status == PENDING).any():
            found, norms = forms.shortest(effort)
            vectors[pending], costs[pending] = found[pending, :, 0], norms[pending]
        solved = slice(None) if (status == SOLVED).all() else status == SOLVED
        yield slab[solved], vectors[solved], costs[solved]


def exact_block_steps(shape: Sequence[int], size: int) -> float:
    """Estimate what the exact engine takes for one channel (blocks, k, L, parts), if its enumeration is small."""
    blocks, antennas, users, parts = shape
    columns = users * parts
    entries = blocks * (antennas * parts + size) * columns + 10 * size**2
    return reduction_steps(size) + 500 * entries + blocks * 30 * columns**2 * (columns + size + antennas * parts)


def _for_each_user(images: Sequence[Sequence[object]], users: int, zero: object) -> list[list[Any]]:
    blank = [zero] * len(images[0])
    return [[*blank * user, *image, *blank * (users - 1 - user)] for user in range(users) for image in images]


def _lifted(rows: Sequence[Sequence[Surd]], radicand: int) -> _Flint:
    """Return A + B·√d as the rational matrix [[A, B], [dB, A]], which adds and multiplies in the same way."""
    from flint import fmpq, fmpq_mat

    parts = [[x.parts() for x in row] for row in rows]
    A = [[fmpq(p.numerator, p.denominator) for p, _, _ in row] for row in parts]
    if radicand == 1:
        return fmpq_mat(A)
    B = [[fmpq(q.numerator, q.denominator) for _, q, _ in row] for row in parts]
    upper = [a + b for a, b in zip(A, B, strict=True)]
    return fmpq_mat(upper + [[x * radicand for x in b] + a for a, b in zip(A, B, strict=True)])


def _plus_identity(matrix: _Flint) -> _Flint:
    for i in range(matrix.nrows()):
        matrix[i, i] += 1
    return matrix


def _from_ball(ball: _Flint, intervals: Intervals) -> Scalar:
    context = intervals.context
    centre, radius = (context.ldexp(int(m), int(e)) for m, e in (ball.mid().man_exp(), ball.rad().man_exp()))
    return cast(Scalar, centre + radius * context.mpf([-1, 1]))


def _to_ball(z: Number, intervals: Intervals) -> _Flint:
    from flint import arb, fmpq

    if in_field(z, 1):
        return arb(fmpq(*z.real.parts()[0].as_integer_ratio()))
    low, high = (arb(fmpq(*end.as_integer_ratio())) for end in intervals.ends(intervals.convert(z).real))
    return low.union(high)


class BlockCost:
    """One channel's cost, without rounding: in Q(√d) if that holds all its numbers, and else in intervals."""

    def __init__(self, channel: ExactBlocks, digits: int = 0) -> None:
        self.channel, self.view, self.users = channel, channel.view, channel.gains.shape[2]
        # Solving loses the bits of the condition number, and reducing the basis loses them again.
        lost = 4 * (math.log2(channel.energy) + self.view.rank * math.log2(self.view.largest_image))
        self.bits = INTERVAL_BITS + 64 + math.ceil(lost) + digit_bits(digits)

    @cached_property
    def form(self) -> RealForm:
        from flint import ctx

        numbers = [self.channel.snr, *self.channel.gains.flat]
        if all(place.surds for place in self.view.places):
            numbers += [ExactComplex(x) for place in self.view.places for image in place.surds or () for x in image]
            if not rigorous(numbers, 1).inexact:
                return self._surd_form(max(z.real.parts()[2] for z in numbers))
        intervals = Intervals(self.bits)
        with ctx.workprec(self.bits):
            rows = self._ball_gram(self.bits).tolist()
        return IntervalForm([[_from_ball(x, intervals) for x in row[: i + 1]] for i, row in enumerate(rows)], intervals)

    def _surd_systems(self, radicand: int) -> Iterator[_Flint]:
        """Yield I + P·XᵀX for each block."""
        gains = np.frompyfunc(lambda z: z.real, 1, 1)(self.channel.gains)
        for X in real_matrices(gains):
            scaled = (X * self.channel.snr.real).T.tolist()
            yield _plus_identity(_lifted(scaled, radicand) * _lifted(X.tolist(), radicand))

    def _surd_form(self, radicand: int) -> SurdForm:
        terms = []
        for place, system in zip(self.view.places, self._surd_systems(radicand), strict=True):
            Y = _for_each_user(place.surds or (), self.users, Surd(0))
            terms.append(_lifted(Y, radicand) * system.solve(_lifted(list(zip(*Y, strict=True)), radicand)))
        numerators, denominator = sum(terms[1:], terms[0]).numer_denom()
        size = self.users * self.view.rank
        rows = integers_of(numerators)[:size]
        irrational = [row[size:] for row in rows] if radicand > 1 else None
        return SurdForm([row[:size] for row in rows], irrational, int(denominator) * len(terms), radicand)

    def _ball_blocks(self, bits: int) -> Iterator[tuple[_Flint, _Flint, _Flint]]:
        """Yield P·X, Y and (I + P·XᵀX)⁻¹·Yᵀ for each block, as balls at FLINT's working precision."""
        from flint import arb, arb_mat

        intervals, unit = Intervals(bits), arb(2) ** -bits
        snr = _to_ball(self.channel.snr, intervals)
        gains = np.frompyfunc(lambda z: _to_ball(z, intervals), 1, 1)(self.channel.gains)
        for place, rows in zip(self.view.places, real_matrices(gains), strict=True):
            images = [[arb(x, 2) * unit for x in image] for image in place.fixed(bits)]
            X, Y = arb_mat(rows.tolist()), arb_mat(_for_each_user(images, self.users, 0))
            yield X * snr, Y, _plus_identity(X.transpose() * X * snr).solve(Y.transpose(), algorithm="precond")

    def _ball_gram(self, bits: int) -> _Flint:
        terms = [Y * solved for _, Y, solved in self._ball_blocks(bits)]
        return sum(terms[1:], terms[0]) / len(terms)

    def equalizers(self, vector: Sequence[int]) -> list[list[float]]:
        """Return the real parts of each block's best b, which is P·y·(I + P·XᵀX)⁻¹·Xᵀ."""
        from flint import arb_mat, ctx

        with ctx.workprec(self.bits):
            column = arb_mat([[c] for c in vector])
            found = [scaled * (solved * column) for scaled, _, solved in self._ball_blocks(self.bits)]
            return [[0.0 if x.contains(0) else float(x) for x in b.entries()] for b in found]

    def _weights(self, vector: Sequence[int], inverse: _Flint) -> _Flint:
        """Return the rational weight, in one block's cost, of the product of each two parts of the basis's images."""
        from flint import fmpq_mat

        by_element = np.array(vector, dtype=object).reshape(self.users, -1).T
        Z = fmpq_mat(np.kron(by_element, np.eye(self.view.width, dtype=object)).tolist())
        return Z * inverse * Z.transpose()

    def compare(self, first: Sequence[int], second: Sequence[int]) -> int | None:
        """Return the sign of the difference of two costs that intervals left open, or None if it stays undecided.

        For a rational channel, an integer D makes D times the difference an algebraic integer. If that is not 0, its
        at most N conjugates multiply to at least 1 in size. With each below B, the difference is then above B⁻ᴺ.
        """
        from flint import arb, arb_mat, ctx

        if not all(in_field(z, 1) for z in (self.channel.snr, *self.channel.gains.flat)):
            return None
        inverses = [system.inv() for system in self._surd_systems(1)]
        if all(self._weights(first, inverse) == self._weights(second, inverse) for inverse in inverses):
            return 0
        # Twice a part of an image is an algebraic integer, and no entry of an inverse is above 1.
        denominators = [int(inverse.numer_denom()[1]) for inverse in inverses]
        denominator = 4 * len(denominators) * math.lcm(*denominators)
        length = sum(map(abs, [*first, *second])) * self.view.width * math.ceil(Fraction(self.view.largest_image))
        gap_bits = self.view.closure_degree * (denominator * length**2).bit_length()
        if gap_bits > _MOST_TIE_BITS:
            return None
        with ctx.workprec(bits := gap_bits + self.bits):
            gram, (x, y) = self._ball_gram(bits), (arb_mat([list(vector)]) for vector in (first, second))
            difference = (x * gram * x.transpose() - y * gram * y.transpose())[0, 0]
            if abs(difference) < arb(2) ** -gap_bits:
                return 0
            return 1 if difference > 0 else -1 if difference < 0 else None
