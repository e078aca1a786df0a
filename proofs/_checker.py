"""The certificate checker. It uses the exact numbers of ``rings``, and nothing of any solver.

The claim is that no nonzero vector x over the ring has ``x M xᴴ`` below that of ``a``, where
M = (I + P·HᴴH)⁻¹. The checker forms M, recomputes the cost of ``a``, checks that the hinted basis spans all
vectors, writes the cost on that basis as a sum of squares, and tries every vector that the squares allow.
"""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from rings.exact import ExactComplex, LimitError, Surd, public, shown

from ._certificate_file import CertificateError, Claim, read_claim

Matrix: TypeAlias = list[list[Any]]

DEFAULT_MAX_WORK = 1e10


@public
def check_certificate(text: str | bytes, *, max_work: float | None = None) -> bool:
    """Return True if the certificate proves its vector optimal, or raise ``CertificateError`` with the reason.

    Raises ``LimitError`` if checking would take more than ``max_work`` steps, 1e10 by default.

    Examples:
        >>> text = algcf.certify([1, 2], [1, 2], snr=100).to_json()
        >>> check_certificate(text.replace('"5/501"', '"4/501"'))
        Traceback (most recent call last):
        proofs.CertificateError: The cost of a is 5/501, not 4/501.
    """
    claim = read_claim(text)
    parts = [claim.snr, *(part for row in claim.H for z in row for part in (z.real, z.imag))]
    if len({x.parts()[2] for x in [*parts, claim.cost, Surd.sqrt(abs(claim.discriminant))]} - {1}) > 1:
        raise CertificateError("The numbers and the ring do not lie in one field Q(i, √d).")
    if claim.snr <= 0:
        raise CertificateError(f"The SNR {shown(claim.snr)} is not positive.")
    if claim.discriminant == 1 and any(z.imag for row in claim.H for z in row):
        raise CertificateError("H is complex, but the ring is Z.")
    max_nodes = _affordable_nodes(claim, parts, DEFAULT_MAX_WORK if max_work is None else max_work)

    M = cost_matrix(claim.H, claim.snr)
    a = embed(claim.a, claim.discriminant)
    if not any(a):
        raise CertificateError("a is the zero vector.")
    if (cost := gram([a], M)[0][0]) != claim.cost:
        raise CertificateError(f"The cost of a is {shown(cost)}, not {shown(claim.cost)}.")

    # An integer matrix U spans all vectors exactly when det(U·Uᵀ) = 1.
    U = [[c for entry in row for c in entry] for row in claim.basis]
    if math.prod(squares([[Surd(_dot(u, v)) for v in U] for u in U])[1]) != 1:
        raise CertificateError("The hinted basis does not span all coefficient vectors.")

    basis = [embed(row, claim.discriminant) for row in claim.basis]
    for x in cheaper_vectors(gram(basis, M), cost, max_nodes):
        better = [_dot(x, column) for column in zip(*basis, strict=True)]
        raise CertificateError(f"a is not optimal: {shown(better)} costs less.")
    return True


def embed(coordinates: Sequence[Sequence[int]], D: int) -> list[ExactComplex]:
    """Return the numbers x + yτ, with τ = √D/2 for even D and (−1 + √D)/2 for odd D."""
    tau = ExactComplex(Fraction(-(D % 2), 2), Surd.sqrt(abs(D)) / 2)
    return [ExactComplex(entry[0]) + (tau * entry[1] if D != 1 else 0) for entry in coordinates]


def _dot(first: Sequence[Any], second: Sequence[Any]) -> Any:
    return sum(x * y for x, y in zip(first, second, strict=True))


def cost_matrix(H: Matrix, snr: Surd) -> Matrix:
    """Return (I + P·HᴴH)⁻¹, by Gauss-Jordan. The matrix is positive definite, so no pivot is zero."""
    size = len(H[0])
    rows: Matrix = [
        [sum(row[i].conjugate() * row[j] for row in H) * snr + int(i == j) for j in range(size)]
        + [ExactComplex(int(i == j)) for j in range(size)]
        for i in range(size)
    ]
    for i in range(size):
        pivot = rows[i] = [z / rows[i][i].real for z in rows[i]]
        for j, row in enumerate(rows):
            if j != i:
                rows[j] = [z - row[i] * w if w else z for z, w in zip(row, pivot, strict=True)]
    return [row[size:] for row in rows]


def gram(vectors: Matrix, M: Matrix) -> Matrix:
    """Return the real inner products Re(u M vᴴ), for v up to u."""
    images = [[_dot(u, column) for column in zip(*M, strict=True)] for u in vectors]
    mirrors = [[z.conjugate() for z in v] for v in vectors]
    return [[_dot(image, mirror).real for mirror in mirrors[: i + 1]] for i, image in enumerate(images)]


def squares(G: Matrix) -> tuple[Matrix, list[Surd]]:
    """Return μ and d with ``x G xᵀ = Σⱼ dⱼ (xⱼ + Σ_{i>j} xᵢ μᵢⱼ)²``. A singular G ends d with a zero."""
    mu: Matrix = []
    d: list[Surd] = []
    for i, row in enumerate(G):
        scaled: list[Surd] = []
        for j in range(i):
            scaled.append(row[j] - _dot(scaled, mu[j]))
        mu.append([x / length for x, length in zip(scaled, d, strict=True)])
        d.append(row[i] - _dot(scaled, mu[i]))
        if not d[i]:
            break
    return mu, d


def cheaper_vectors(G: Matrix, bound: Surd, max_nodes: float) -> Iterator[list[int]]:
    """Yield every nonzero integer x with ``x G xᵀ < bound``, up to sign.

    For speed the walk uses μ and d/bound in units of 1/``one``, rounded down. That can only understate a square,
    so it meets every such x, and each one that it meets is then put to the exact test.
    """
    mu, d = squares(G)
    # The last m coordinates alone range over a cube, whose volume is about the least that must be visited.
    sides = (math.floor(bound / (length * len(d))) for length in reversed(d))
    if max_nodes < math.inf and max(itertools.accumulate(sides, operator.mul)) > int(max_nodes) ** 2:
        raise LimitError(f"The check needs more than its limit of {max_nodes:,.0f} nodes; raise max_work.")
    one = 2**64 * math.ceil(bound / min(d))
    slopes = [[math.floor(row[j] * one) for row in mu[j + 1 :]] for j in range(len(d))]
    weights = [math.floor(length / bound * one) for length in d]
    nodes = 0

    def extend(tail: list[int], room: int) -> Iterator[list[int]]:
        """Choose xⱼ, given the later coordinates in ``tail`` and what their squares leave of the bound."""
        nonlocal nodes
        j = len(d) - len(tail) - 1
        nodes += 1 if j >= 0 else 10 * len(d) ** 2
        if nodes > max_nodes:
            raise LimitError(f"The check passed its limit of {max_nodes:,.0f} nodes; raise max_work.")
        if j < 0:
            value = sum(G[i][m] * (tail[i] * tail[m] * (1 + (m < i))) for i in range(len(d)) for m in range(i + 1))
            yield from [tail] if any(tail) and value < bound else []
            return
        centre, doubt = -_dot(tail, slopes[j]), sum(map(abs, tail))
        # Walk up from the centre, and down too unless this would be the last nonzero coordinate.
        start = -(-centre // one)
        for x, step in [(start, 1), (start - 1, -1)][: 1 + any(tail)]:
            while (left := room - weights[j] * max(abs(x * one - centre) - doubt, 0) ** 2) > 0:
                yield from extend([x, *tail], left)
                x += step

    return extend([], one**3)


def _affordable_nodes(claim: Claim, parts: list[Surd], max_work: float) -> float:
    """Estimate the work from the sizes of the numbers, before any is done, and return the nodes left."""
    rationals = [x for part in parts for x in part.parts()[:2]]
    denominators = {x.denominator for x in rationals}
    bits = sum(q.bit_length() for q in denominators if q & (q - 1)) + max(denominators).bit_length()
    bits += max(x.numerator.bit_length() for x in rationals) + claim.discriminant.bit_length()
    hint = max(c.bit_length() for row in [claim.a, *claim.basis] for entry in row for c in entry)
    size = len(claim.basis)
    operation = 5000 * (1 + (2 * bits * min(len(claim.H), len(claim.a)) + 2 * size * hint) / 2000) ** 2
    setup = operation * (size**3 + len(claim.H) * size**2)
    if setup > max_work:
        raise LimitError(
            f"This certificate needs about {setup:.1e} steps, past the limit of {max_work:.1e}; raise max_work."
        )
    return (max_work - setup) / 2000
