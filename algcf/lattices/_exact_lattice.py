"""Exact short vectors of a Hermitian lattice, whose Gram matrix is in a number field or in intervals.

The real Gram matrix G is rounded *down* to an integer matrix F, with F ⪯ 2^p·G ⪯ F + slack·I. Enumerating
F therefore loses no vector of G, and the few that it yields are compared in G's own arithmetic.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from rings import ResidueField
from rings.exact import (
    Exact,
    Intervals,
    LimitError,
    Matrix,
    Number,
    Precision,
    Scalar,
    Surd,
    UndecidedError,
    rigorous,
    total,
)
from rings.geometry import Embedding, Plane

from ..channels import Channel, CostForm
from ..core import PYTHON_STEP, Effort, Ranking, Vector, canonical, from_flat, least, tie_order
from ._integer_form import Enumeration, IntegerForm, NotDefinite
from ._span import Span

MAX_BITS = 2**17
MAX_VECTORS = 10**6


def real_gram(gram: Matrix, embedding: Embedding) -> Matrix:
    """Return the Gram matrix of the real basis b₁, θb₁, b₂, θb₂, …"""
    basis = embedding.basis()
    turns = [[x * y.conjugate() for y in basis] for x in basis]
    return [[(entry * turn).real for entry in row for turn in line] for row in gram for line in turns]


def require_size(plane: Plane, dimension: int, effort: Effort) -> None:
    """Refuse a lattice that is too large to reduce in Python's integers."""
    effort.require(2.0 * (plane.rank * dimension) ** 5)


def too_many_vectors() -> LimitError:
    return LimitError(f"More than {MAX_VECTORS:,} pairs ±v lie within this bound; lower it.")


class RoundedForm:
    """A real Gram matrix, rounded down finely enough and LLL-reduced."""

    def __init__(self, gram: Matrix, arithmetic: Exact | Intervals) -> None:
        self.gram, self.arithmetic, size = gram, arithmetic, len(gram)
        exponent, bits = self._exponent(), 128
        while bits <= MAX_BITS:
            self.bits = bits - exponent
            bounds = [[arithmetic.bounds(x, self.bits) for x in row[: i + 1]] for i, row in enumerate(gram)]
            width = size * max(high - low for row in bounds for low, high in row)
            lower = [[bounds[max(i, j)][min(i, j)][0] - width * (i == j) for j in range(size)] for i in range(size)]
            self.slack = 2 * width
            order = sorted(range(size), key=lambda i: lower[i][i])
            try:
                self.form = IntegerForm(lower, order)
                self.form.reduce()
                if max(map(self._excess, self.form.basis)) << 64 < min(self.form.lengths()):
                    return
            except NotDefinite:
                pass
            if width >> (bits // 2):
                raise UndecidedError("Intervals are too wide for this lattice, which is all but singular.")
            bits *= 2
        raise LimitError(f"This lattice is so ill-conditioned that it needs more than {MAX_BITS:,} bits.")

    def _exponent(self) -> int:
        """Return about log₂ of the trace."""
        trace, bits = sum(row[i] for i, row in enumerate(self.gram)), 64
        while (top := self.arithmetic.bounds(trace, bits)[1]) <= 1 and bits < 2**24:
            bits *= 4
        return top.bit_length() - bits

    def _excess(self, vector: list[int]) -> int:
        """Bound how far a scaled norm can lie above what the enumeration reports."""
        return self.slack * sum(x * x for x in vector) + len(vector)

    def norm(self, vector: list[int]) -> Scalar:
        support = [i for i, x in enumerate(vector) if x] or [0]
        pairs = ((i, j) for i in support for j in support if j <= i)
        return total(self.gram[i][j] * (vector[i] * vector[j] * (1 + (j < i))) for i, j in pairs)

    def _enumerate(self, search: Enumeration, effort: Effort) -> Iterator[tuple[list[int], int]]:
        yield from search
        if search.nodes_left < 0:
            raise effort.refusal(None)

    def shortest(self, effort: Effort, outside: Callable[[list[int]], bool] = any) -> list[list[int]]:
        """Return every shortest vector outside a sublattice, up to sign, and perhaps a few near rivals."""
        search = Enumeration(self.form, math.inf, outside, effort.max_work / PYTHON_STEP)
        kept = []
        for vector, norm in self._enumerate(search, effort):
            search.bound = min(search.bound, norm + self._excess(vector))
            kept.append((vector, norm))
        return [vector for vector, norm in kept if norm <= search.bound]

    def within(self, effort: Effort, bound: Scalar) -> list[list[int]]:
        """Return every nonzero vector of norm at most ``bound``, up to sign, and perhaps a few just past it."""
        search = Enumeration(self.form, self.arithmetic.bounds(bound, self.bits)[1], any, effort.max_work / PYTHON_STEP)
        found = [vector for vector, _ in itertools.islice(self._enumerate(search, effort), MAX_VECTORS + 1)]
        if len(found) > MAX_VECTORS:
            raise too_many_vectors()
        return found

    def in_doubles(self) -> tuple[NDArray[np.float64], NDArray[np.float64], Fraction]:
        """Return ``(mu, d)`` for the kernels, each entry good to an ulp, and the norm that d = 1 stands for."""
        form, lengths = self.form, self.form.lengths()
        if max(lengths) > min(lengths) * 2**1000:
            raise LimitError("This lattice's minima lie more than 2^1000 apart, past the range of doubles.")
        mu = np.zeros((form.size, form.size))
        for i, row in enumerate(form.lam):
            mu[i, :i] = [entry / minor for entry, minor in zip(row, form.minors[1:], strict=False)]
        return mu, np.array([float(d / lengths[0]) for d in lengths]), lengths[0] / Fraction(2) ** self.bits


class ExactLattice:
    """A Hermitian Gram matrix over a ring, with its exact searches."""

    def __init__(self, gram: Matrix, plane: Plane, arithmetic: Exact | Intervals, effort: Effort) -> None:
        self.gram, self.plane, self.arithmetic, self.effort = gram, plane, arithmetic, effort
        self.embedding = Embedding(plane, arithmetic)

    @staticmethod
    def of_channel(channel: Channel, plane: Plane, effort: Effort, precision: Precision = None) -> ExactLattice:
        """Return the lattice whose squared norms are the channel's costs."""
        require_size(plane, channel.users, effort)
        # Forming the cost is an elimination, whose numbers grow with each step.
        rank = min(channel.antennas, channel.users)
        effort.require(5 * PYTHON_STEP * channel.antennas * channel.users * rank * (1 + rank / 4) ** 2)
        digits = precision if isinstance(precision, int) else 0
        arithmetic = channel.rigorous([*channel.entries(), channel.snr], plane.radicand, digits)
        return ExactLattice(CostForm(channel, arithmetic, plane).gram(), plane, arithmetic, effort)

    def widened(self, values: list[Number]) -> ExactLattice:
        """Return this lattice in an arithmetic that also holds ``values``, among them its own entries."""
        arithmetic = rigorous(values, self.plane.radicand)
        if self.arithmetic.inexact or not arithmetic.inexact:
            return self
        gram = [[arithmetic.convert(z) for z in row] for row in self.gram]
        return ExactLattice(gram, self.plane, arithmetic, self.effort)

    def adopt(self, z: Scalar) -> Scalar:
        """Bring over a number from the lattice that this one widens."""
        return self.arithmetic.convert(z) if isinstance(z.real, Surd) else z

    @cached_property
    def rounded(self) -> RoundedForm:
        return RoundedForm(real_gram(self.gram, self.embedding), self.arithmetic)

    def norm(self, vector: Vector) -> Scalar:
        return self.rounded.norm([c for pair in vector for c in pair[: self.plane.rank]])

    def _classes(self, vectors: list[list[int]]) -> list[Vector]:
        """Return one of each class of unit multiples, in an order that does not depend on the enumeration's."""
        classes = {canonical(self.plane, from_flat(self.plane, vector)) for vector in vectors}
        return sorted(classes, key=partial(tie_order, self.plane))

    def shortest(self, span: Span | None = None) -> Ranking:
        """Return every shortest vector up to units, among those outside ``span`` if that is given."""
        outside = any if span is None else lambda x: from_flat(self.plane, x) not in span
        return least(self._classes(self.rounded.shortest(self.effort, outside)), self.norm, self.arithmetic)

    def within(self, bound: Scalar) -> list[tuple[Vector, Scalar]]:
        """Return, up to units, each vector of norm at most ``bound``, with its norm."""
        found = ((vector, self.norm(vector)) for vector in self._classes(self.rounded.within(self.effort, bound)))
        return [(vector, norm) for vector, norm in found if self.arithmetic.sign(norm - bound) <= 0]

    def minima(self, field: ResidueField | None = None) -> list[Ranking]:
        """Return the successive minima: each the shortest independent, over the ring or a residue field."""
        span, rankings = Span(self.plane, len(self.gram), field), []
        for _ in self.gram:
            rankings.append(self.shortest(span))
            span.add(rankings[-1].best[0])
        return rankings

    def closest(self, overlaps: list[Scalar], norm: Scalar) -> Vector:
        """Return a vector closest to a target, given its squared norm and its products ⟨bᵢ, target⟩.

        The target joins the basis in a dimension of its own, so tall that no short vector takes it twice.
        Distances that intervals cannot tell apart count as equal.
        """
        gram = real_gram(self.gram, self.embedding)
        column = [-(overlap * unit).real for overlap in overlaps for unit in self.embedding.basis()]
        last = [*column, norm + 2 * sum(row[i] for i, row in enumerate(gram))]
        rounded = RoundedForm([*([*row, x] for row, x in zip(gram, column, strict=True)), last], self.arithmetic)
        found = sorted(rounded.shortest(self.effort, lambda vector: vector[-1] != 0))
        norms = [rounded.norm(vector) for vector in found]
        return from_flat(self.plane, found[min(range(len(found)), key=norms.__getitem__)][:-1])
