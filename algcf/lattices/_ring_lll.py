"""LLL over a Euclidean ring, in exact arithmetic."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from rings import Ring
from rings.algebra import plane_of
from rings.exact import (
    Exact,
    ExactComplex,
    Intervals,
    Matrix,
    Scalar,
    UndecidedError,
    abs2,
    dot,
    eliminate,
    exact_number,
    shown,
    times,
    total,
)
from rings.geometry import Pair, Plane

from ..core import PYTHON_STEP, Vector, real_number, unit_vectors
from ._exact_lattice import ExactLattice
from ._span import Span


def check_delta(delta: object, ring: Ring) -> Fraction:
    """Validate Lovász's constant. The default is 3/4, or halfway from ρ² to 1 where 3/4 is too small."""
    wide = plane_of(ring).covering_norm
    if wide >= 1:
        raise ValueError(
            f"LLL is not defined over {ring}: its squared covering radius is {wide}, not below 1, so size "
            "reduction cannot make the Lovász condition bite. HKZ reduction and method='auto' serve every ring."
        )
    if delta is None:
        return Fraction(3, 4) if wide < Fraction(3, 4) else (1 + wide) / 2
    value = Fraction(real_number(delta, "delta"))
    if isinstance(z := exact_number(delta), ExactComplex) and not z.real.parts()[1]:
        value = z.real.parts()[0]
    if not wide < value < 1:
        raise ValueError(f"Over {ring}, delta must lie strictly between {wide} and 1, but it is {shown(delta)}.")
    return value


def orthogonalise(gram: Matrix, arithmetic: Exact | Intervals) -> tuple[Matrix, list[Scalar]]:
    """Return μ and the squared lengths of Gram-Schmidt, or say why ``gram`` is not positive definite."""

    def positive_diagonal(i: int, entries: dict[int, Scalar]) -> int:
        if (sign := arithmetic.sign(entries[i].real)) <= 0:
            raise ValueError(
                f"The Gram matrix is not positive definite: its leading minor of size {i + 1} is "
                + ("negative." if sign else f"zero, so basis vector {i} depends on those before it.")
            )
        return i

    done = eliminate(gram, range(len(gram)), positive_diagonal, above=False)
    mu = [[row[i].conjugate() for row in done.rows[:i]] for i in range(len(gram))]
    return mu, [pivot.real for pivot in done.pivots]


class Reduced(NamedTuple):
    """A basis over the ring, with its Gram-Schmidt coefficients and squared lengths."""

    basis: list[Vector]
    mu: Matrix
    d: list[Scalar]


def ring_lll(lattice: ExactLattice, delta: Fraction) -> Reduced:
    """Return the reduced basis. A condition that intervals cannot tell from equality counts as met."""
    plane, embedding, arithmetic = lattice.plane, lattice.embedding, lattice.arithmetic
    lattice.effort.require(PYTHON_STEP * lattice.rank**4 / 2)
    mu, d = orthogonalise(lattice.gram, arithmetic)
    basis = list(unit_vectors(len(d)))

    def size_reduce(row: int, other: int) -> None:
        distances = embedding.distances(mu[row][other])
        multiple: Pair = min(distances, key=distances.__getitem__)
        if multiple != (0, 0) and not distances[multiple] >= abs2(mu[row][other]):
            for j, entry in enumerate([*mu[other], embedding.point(1, 0)]):
                mu[row][j] -= embedding.point(*multiple) * entry
            moves = (plane.multiply(multiple, pair) for pair in basis[other])
            basis[row] = tuple((x - u, y - v) for (x, y), (u, v) in zip(basis[row], moves, strict=True))

    row = 1
    while row < len(d):
        low = row - 1
        size_reduce(row, low)
        length = d[row] + abs2(mu[row][low]) * d[low]
        try:
            shorter = arithmetic.sign(length - d[low] * arithmetic.real(delta)) < 0
        except UndecidedError:
            shorter = False
        if not shorter:
            for other in range(low - 1, -1, -1):
                size_reduce(row, other)
            row += 1
            continue
        old, ratio = mu[row].pop(), d[low] / length
        new = old.conjugate() * ratio
        mu[low], mu[row] = mu[row], [*mu[low], new]
        basis[low], basis[row], d[low], d[row] = basis[row], basis[low], length, d[row] * ratio
        for later in mu[row + 1 :]:
            upper = later[low] - old * later[row]
            later[low], later[row] = later[row] + new * upper, upper
        row = max(low, 1)
    return Reduced(basis, mu, d)


def combination(plane: Plane, coefficients: Vector, basis: Sequence[Vector]) -> Vector:
    """Return the sum of the vectors of ``basis``, each times its coefficient."""
    terms = [[plane.multiply(c, pair) for pair in row] for c, row in zip(coefficients, basis, strict=True)]
    return tuple((sum(x for x, _ in column), sum(y for _, y in column)) for column in zip(*terms, strict=True))


def korkine_zolotarev(lattice: ExactLattice) -> list[Vector]:
    """Return a Korkine-Zolotarev basis over a principal ring, which need not be Euclidean.

    Each next vector has the shortest projection away from those before it. The projected form is singular, so a trace
    of the whole form is added, which is too faint to change a norm in its first 15 digits.
    """
    plane, arithmetic, gram = lattice.plane, lattice.arithmetic, lattice.gram
    lengths = orthogonalise(gram, arithmetic)[1]
    faint = min(lengths) / (
        total(row[i].real for i, row in enumerate(gram)) * math.ceil(2**64 * (1 + plane.covering_norm))
    )
    projected, span, basis = gram, Span(plane, lattice.rank), []
    for _ in gram:
        rows = zip(projected, gram, strict=True)
        mixed = [[x + y * faint for x, y in zip(*pair, strict=True)] for pair in rows]
        basis.append(ExactLattice.of_gram(mixed, plane, arithmetic, lattice.effort).shortest(span).best[0])
        span.add(basis[-1])
        vector = [lattice.embedding.point(*pair) for pair in basis[-1]]
        image = times(vector, projected)
        norm = dot(image, vector).real
        projected = [
            [entry - x.conjugate() * y / norm for entry, y in zip(row, image, strict=True)]
            for row, x in zip(projected, image, strict=True)
        ]
    points = [[lattice.embedding.point(*pair) for pair in vector] for vector in basis]
    new_gram = [[dot(image, point) for point in points] for image in (times(point, gram) for point in points)]
    # A Lovász constant of 0 asks for size reduction alone.
    reduced = ring_lll(ExactLattice.of_gram(new_gram, plane, arithmetic, lattice.effort), Fraction(0))
    return [combination(plane, row, basis) for row in reduced.basis]
