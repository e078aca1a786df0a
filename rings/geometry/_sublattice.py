"""Sublattices of a plane, in plain integers: Hermite bases, Gauss reduction, and membership with a witness.

An ideal is such a sublattice, so greatest common divisors need no Euclidean algorithm of the ring's own.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import gcd

from ._plane import Pair, Plane


def bezout(a: int, b: int) -> tuple[int, int, int]:
    """Return ``(g, s, t)`` with ``g = gcd(a, b) = s·a + t·b``."""
    if not b:
        return abs(a), -1 if a < 0 else 1, 0
    g = gcd(a, b)
    s = pow(a // g, -1, abs(b) // g)
    return g, s, (g - s * a) // b


def multiples(plane: Plane, pair: Pair) -> list[Pair]:
    """Return a point and θ times it, which span its multiples over Z. In Z there is no θ."""
    x, y = pair
    return [pair, (-plane.theta_norm * y, x + plane.trace * y)] if plane.rank == 2 else [pair]


def hermite_basis(points: Iterable[Pair]) -> list[Pair]:
    """Return the basis (a, b + cθ) of the span over Z, with 0 ≤ b < a and c > 0, less any vector that is zero."""
    a = b = c = 0
    for x, y in points:
        if c and not y % c:
            a = gcd(a, x - y // c * b)
        elif y:
            g, s, t = bezout(c, y)
            a, b, c = gcd(a, (b * y - x * c) // g), s * b + t * x, g
        else:
            a = gcd(a, x)
        if a:
            b %= a
    return [pair for pair in ((a, 0), (b, c)) if pair != (0, 0)]


def remainder(basis: Sequence[Pair], point: Pair) -> Pair:
    """Return the representative of a point in the box of an ideal's Hermite basis."""
    x, y = point
    if len(basis) == 2:
        steps, y = divmod(y, basis[1][1])
        x -= steps * basis[1][0]
    return (x % basis[0][0], y) if basis else point


def gauss_reduce(plane: Plane, basis: Sequence[Pair]) -> list[Pair]:
    """Reduce a basis by Gauss's algorithm, so that its first vector is a shortest one."""
    if len(basis) < 2:
        return list(basis)
    trace, norm = plane.trace, plane.theta_norm
    (a, b), (c, d) = basis
    short, long = a * (a + trace * b) + norm * b * b, c * (c + trace * d) + norm * d * d
    if long < short:
        a, b, c, d, short, long = c, d, a, b, long, short
    twice_product = 2 * (a * c + norm * b * d) + trace * (a * d + b * c)
    while True:
        steps = (twice_product + short) // (2 * short)
        c, d = c - steps * a, d - steps * b
        long += steps * (steps * short - twice_product)
        twice_product -= 2 * steps * short
        if long >= short:
            return [(a, b), (c, d)]
        a, b, c, d, short, long = c, d, a, b, long, short


def cross(u: Pair, v: Pair) -> int:
    """Return the signed area that two points span, in cells."""
    return u[0] * v[1] - u[1] * v[0]


def least_remainder(plane: Plane, reduced: Sequence[Pair], point: Pair) -> Pair:
    """Return a point of least norm in a coset, given a Gauss-reduced basis. It depends on the coset alone."""
    if len(reduced) < 2:
        x, y = remainder(reduced, point)
        corners = [(x, y), *((x - a, y) for a, _ in reduced)]
    else:
        u, v = reduced
        along_u, along_v = cross(point, v) // cross(u, v), cross(u, point) // cross(u, v)
        x, y = point[0] - along_u * u[0] - along_v * v[0], point[1] - along_u * u[1] - along_v * v[1]
        corners = [(x - a, y - b) for a, b in ((0, 0), u, v, (u[0] + v[0], u[1] + v[1]))]
    return min(corners, key=lambda pair: plane.norm(*pair))


def express(target: Pair, points: Sequence[Pair]) -> list[int] | None:
    """Return integers that combine ``points`` to ``target``, or None if there are none."""
    count = len(points)
    # Each row is a point, followed by the combination that makes it.
    rows = [[*point, *(int(i == j) for j in range(count))] for i, point in enumerate(points)]
    rest = [*target, *[0] * count]
    for axis in (1, 0):
        pivot = [0] * (count + 2)
        for row in rows:
            if row[axis]:
                g, s, t = bezout(pivot[axis], row[axis])
                u, v = row[axis] // g, pivot[axis] // g
                both = list(zip(pivot, row, strict=True))
                pivot, row[:] = [s * p + t * r for p, r in both], [u * p - v * r for p, r in both]
        steps = rest[axis] // pivot[axis] if pivot[axis] else 0
        rest = [r - steps * p for r, p in zip(rest, pivot, strict=True)]
    return None if rest[0] or rest[1] else [-c for c in rest[2:]]


def xgcd_pairs(plane: Plane, x: Pair, y: Pair) -> tuple[Pair, Pair, Pair] | None:
    """Return a generator g of the ideal (x, y) ≠ 0 with s and t such that g = s·x + t·y; None if it has none."""
    points = multiples(plane, x) + multiples(plane, y)
    generator = generator_of(plane, hermite_basis(points))
    if generator is None:
        return None
    found = express(generator, points)
    assert found is not None
    if plane.rank == 1:
        return generator, (found[0], 0), (found[1], 0)
    return generator, (found[0], found[1]), (found[2], found[3])


def generator_of(plane: Plane, basis: Sequence[Pair]) -> Pair | None:
    """Return a generator of a nonzero ideal, or None. If any element generates it, a shortest one does."""
    shortest = gauss_reduce(plane, basis)[0]
    return shortest if len(basis) == 1 or plane.norm(*shortest) == abs(cross(*basis)) else None


def exact_quotient(plane: Plane, x: Pair, divisor: Pair) -> Pair:
    """Divide by a point that is known to divide."""
    a, b = plane.multiply(x, (divisor[0] + plane.trace * divisor[1], -divisor[1]))
    norm = plane.norm(*divisor)
    return a // norm, b // norm
