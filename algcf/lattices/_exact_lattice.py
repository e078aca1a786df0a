"""A Hermitian lattice over a ring, with its exact searches. It is a real form on the basis e₁, θe₁, e₂, θe₂, …"""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property, partial
from typing import cast

from rings import ResidueField
from rings.exact import Exact, ExactComplex, Intervals, Matrix, Number, Scalar, Surd, rigorous, total
from rings.geometry import Embedding, Plane

from ..core import Effort, Ranking, Vector, canonical, from_flat, least, tie_order
from ._real_form import RealForm, SurdForm, real_form
from ._rounded_form import RoundedForm
from ._span import Span


def real_gram(gram: Matrix, embedding: Embedding) -> Matrix:
    """Return the Gram matrix of the real basis b₁, θb₁, b₂, θb₂, …"""
    basis = embedding.basis()
    turns = [[x * y.conjugate() for y in basis] for x in basis]
    return [[(entry * turn).real for entry in row for turn in line] for row in gram for line in turns]


class ExactLattice:
    """A Hermitian Gram matrix over a ring, with its exact searches."""

    def __init__(self, form: RealForm, plane: Plane, effort: Effort) -> None:
        self.form, self.plane, self.arithmetic, self.effort = form, plane, form.arithmetic, effort
        self.rank = form.size // plane.rank

    @staticmethod
    def of_gram(gram: Matrix, plane: Plane, arithmetic: Exact | Intervals, effort: Effort) -> ExactLattice:
        lattice = ExactLattice(real_form(real_gram(gram, Embedding(plane, arithmetic)), arithmetic), plane, effort)
        lattice.gram = gram
        return lattice

    @cached_property
    def embedding(self) -> Embedding:
        return Embedding(self.plane, self.arithmetic)

    @cached_property
    def gram(self) -> Matrix:
        """The Hermitian Gram matrix."""
        step, embedding = self.plane.rank, self.embedding

        def entry(i: int, j: int) -> Scalar:
            real = self.form.entry(step * i, step * j)
            if step == 1:
                return cast(Scalar, self.arithmetic.join(real, self.arithmetic.real(0)))
            turned = self.form.entry(2 * i, 2 * j + 1)
            return cast(Scalar, self.arithmetic.join(real, (turned - real * embedding.shear) / embedding.height))

        return [[entry(i, j) for j in range(self.rank)] for i in range(self.rank)]

    def widened(self, values: list[Number]) -> ExactLattice:
        """Return this lattice in an arithmetic that also holds ``values``."""
        if not isinstance(self.form, SurdForm):
            return self
        arithmetic = rigorous([ExactComplex(Surd.sqrt(self.form.radicand)), *values], self.plane.radicand)
        if not arithmetic.inexact:
            return self
        gram = [[arithmetic.convert(z) for z in row] for row in self.gram]
        return ExactLattice.of_gram(gram, self.plane, arithmetic, self.effort)

    @cached_property
    def rounded(self) -> RoundedForm:
        return RoundedForm(self.form, self.effort)

    def norm(self, vector: Vector) -> Scalar:
        return self.form.norm([c for pair in vector for c in pair[: self.plane.rank]])

    def _classes(self, vectors: list[list[int]]) -> list[Vector]:
        """Return one of each class of unit multiples, in an order that does not depend on the enumeration's."""
        classes = {canonical(self.plane, from_flat(self.plane, vector)) for vector in vectors}
        return sorted(classes, key=partial(tie_order, self.plane)) if len(classes) > 1 else list(classes)

    def _candidates(self, span: Span | None, window: Fraction) -> list[Vector]:
        outside = None if span is None or not span.rows else lambda x: from_flat(self.plane, x) not in span
        return self._classes(self.rounded.shortest(self.effort, outside, window))

    def shortest(self, span: Span | None = None) -> Ranking:
        """Return every shortest vector up to units, among those outside ``span`` if that is given."""
        return least(self._candidates(span, Fraction(0)), self.norm, self.arithmetic)

    def nearly_shortest(self, window: float, span: Span | None = None) -> tuple[float, list[tuple[Vector, float]]]:
        """Return the least norm, and in the order of ties each vector within a relative window of it, with its gap."""
        vectors = self._candidates(span, Fraction(window))
        norms = [self.norm(vector) for vector in vectors]
        minimum = min(norms)
        gaps = [0.0 if norm is minimum else float(norm / minimum - 1) for norm in norms]
        return float(minimum), [(vector, gap) for vector, gap in zip(vectors, gaps, strict=True) if gap <= window]

    def candidates_within(self, bound: Scalar) -> list[Vector]:
        """Return, up to units and in the order of ties, the vectors up to ``bound`` and perhaps a few just past it."""
        return self._classes(self.rounded.within(self.effort, bound))

    def within(self, bound: Scalar) -> list[tuple[Vector, Scalar]]:
        """Return, up to units, each vector of norm at most ``bound``, with its norm."""
        found = ((vector, self.norm(vector)) for vector in self.candidates_within(bound))
        return [(vector, norm) for vector, norm in found if self.arithmetic.sign(norm - bound) <= 0]

    def minima(self, field: ResidueField | None = None) -> list[Ranking]:
        """Return the successive minima: each the shortest independent, over the ring or a residue field."""
        self.rounded.nodes_spent = 0
        span, rankings = Span(self.plane, self.rank, field), []
        for _ in range(self.rank):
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
        last = [*column, norm + 2 * total(row[i] for i, row in enumerate(gram))]
        bordered = [[*row, x] for row, x in zip(gram, column, strict=True)]
        form = real_form([*bordered, last], self.arithmetic)
        found = RoundedForm(form, self.effort).shortest(self.effort, lambda vector: vector[-1] != 0)
        with_target = sorted(vector if vector[-1] > 0 else [-x for x in vector] for vector in found)
        return from_flat(self.plane, min(with_target, key=form.norm)[:-1])
