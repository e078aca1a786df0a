"""Our objects as PARI's, and seeded random input."""

from functools import cache

from cypari import pari

import algcf

PRINCIPAL = [algcf.ring_of_discriminant(D) for D in (1, -3, -4, -7, -8, -11, -19, -43, -67, -163)]
#: Z, then Euclidean, non-Euclidean, non-principal and non-maximal orders.
EVERY_KIND = [algcf.ring_of_discriminant(D) for D in (1, -4, -3, -19, -20, -23, -12, -63)]


def polynomial(R):
    trace, norm = R.structure_constants()
    return pari(f"y^2 - ({trace})*y + {norm}" if R.rank() == 2 else "y")


@cache
def field_of(R):
    return polynomial(R).bnfinit(1)


def number(x):
    terms = " + ".join(f"({c})*y^{power}" for power, c in enumerate(x.coords))
    parent = x.parent()
    return pari(terms).Mod(polynomial(parent if isinstance(parent, algcf.Ring) else parent.ring()))


def table(A):
    return pari.matrix(*A.shape, [number(x) for row in A for x in row])


def ideal(I):
    field, total = field_of(I.ring()), pari(0)
    for x in I.basis():
        total = field.idealadd(total, number(x))
    return total


def over_z(A):
    """Return the matrix whose columns span, over Z, what the rows of A span over the ring."""
    columns = [[c for x in row for c in (x * unit).coords] for row in A for unit in A.base_ring().basis()]
    width = A.ncols() * A.base_ring().rank()
    return pari.matrix(len(columns), width, [c for column in columns for c in column]).mattranspose()


def span(A):
    return over_z(A).mathnf()


def random_matrix(R, height, width, rng, bound=9):
    return algcf.matrix(R, [[R.random_element(bound, rng=rng) for _ in range(width)] for _ in range(height)])


def assorted_matrices(R, rng):
    """Yield square, tall and wide matrices; some lack full rank, and some have large elementary divisors."""
    for height, inner, width in [(1, 1, 1), (3, 3, 3), (4, 4, 4), (4, 2, 4), (5, 3, 3), (2, 2, 5), (4, 1, 3)]:
        scales = algcf.diagonal_matrix(R, [R.random_element(3, rng=rng) or 2 for _ in range(inner)])
        yield random_matrix(R, height, inner, rng, 2) * scales * random_matrix(R, inner, width, rng, 2)
    yield algcf.diagonal_matrix(R, [6, 0, 4 * R.gen(), -9])
    yield algcf.matrix(R, [[0, 0, 2], [3, 0, 1], [0, R.gen(), 0]])
    yield algcf.matrix(R, [[0, 2], [3, 1]])
    yield algcf.zero_matrix(R, 2, 3)
