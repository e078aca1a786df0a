"""LLL over a Euclidean ring, in exact arithmetic."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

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
    eliminate,
    exact_number,
    shown,
)
from rings.geometry import Pair

from ..core import Vector, real_number, unit_vectors
from ._exact_lattice import ExactLattice


def check_delta(delta: Any, ring: Ring) -> Fraction:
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


def ring_lll(lattice: ExactLattice, delta: Fraction) -> list[Vector]:
    """Return the reduced basis. A condition that intervals cannot tell from equality counts as met."""
    plane, embedding, arithmetic = lattice.plane, lattice.embedding, lattice.arithmetic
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
    return basis
