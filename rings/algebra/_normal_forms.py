"""Hermite and Smith forms over a principal ring, Euclidean or not, on the integer pairs of a plane.

The module that some rows span over the ring is a lattice over Z, which holds θ times each row too. FLINT finds its
Hermite form over Z without letting the entries grow. There, the two rows that start in one column show a basis of the
ideal of all the entries that can lead in that column. The combination of the two that gives a generator of the
ideal is a row of the Hermite form over the ring. No division with remainder is needed.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from ..geometry import (
    Pair,
    Plane,
    exact_quotient,
    express,
    gauss_reduce,
    generator_of,
    hermite_basis,
    least_remainder,
    xgcd_pairs,
)

Row: TypeAlias = list[Pair]
ZERO, ONE = (0, 0), (1, 0)


def identity(size: int) -> list[Row]:
    return [[ONE if i == j else ZERO for j in range(size)] for i in range(size)]


def transposed(rows: Sequence[Row]) -> list[Row]:
    return [list(column) for column in zip(*rows, strict=True)]


def combine(plane: Plane, weights: Iterable[Pair], rows: Sequence[Row]) -> Row:
    """Return the sum of the rows, each times its weight."""
    total = [ZERO] * len(rows[0])
    for weight, row in zip(weights, rows, strict=True):
        if weight != ZERO:
            terms = [plane.multiply(weight, pair) for pair in row]
            total = [(a + c, b + d) for (a, b), (c, d) in zip(total, terms, strict=True)]
    return total


def integer_rows(plane: Plane, rows: Iterable[Row]) -> list[list[int]]:
    """Return each row, and θ times it, in integers. An entry x + yθ is written as y, x."""
    if plane.rank == 1:
        return [[x for x, _ in row] for row in rows]
    turns = ([plane.multiply(turn, pair) for pair in row] for row in rows for turn in (ONE, (0, 1)))
    return [[c for x, y in row for c in (y, x)] for row in turns]


def leading_rows(plane: Plane, rows: Sequence[Row]) -> dict[int, list[Row]]:
    """Return the Hermite basis over Z of the rows' span over the ring, grouped by the column where a row starts."""
    from flint import fmpz_mat

    groups: dict[int, list[Row]] = {}
    for line in fmpz_mat(integer_rows(plane, rows)).hnf().tolist() if rows and rows[0] else ():
        flat = list(map(int, line))
        row = [(x, 0) for x in flat] if plane.rank == 1 else list(zip(flat[1::2], flat[::2], strict=True))
        if any(flat):
            groups.setdefault(next(j for j, pair in enumerate(row) if pair != ZERO), []).append(row)
    return groups


def row_leading_with(plane: Plane, entry: Pair, column: int, group: Sequence[Row]) -> Row | None:
    """Return the integer combination of a group's rows that has ``entry`` in their first column, if there is one."""
    weights = express(entry, [row[column] for row in group])
    return None if weights is None else combine(plane, [(weight, 0) for weight in weights], group)


def hermite_rows(plane: Plane, rows: Sequence[Row]) -> list[Row]:
    """Return the nonzero rows of the Hermite form: canonical pivots, and the entries above them reduced."""
    groups = leading_rows(plane, rows)
    if plane.rank == 1:
        return [row for (row,) in groups.values()]
    done: list[Row] = []
    for column, group in groups.items():
        ideal = hermite_basis(row[column] for row in group)
        generator = generator_of(plane, ideal)
        assert generator is not None
        pivot = plane.multiply(plane.canonical_unit(generator), generator)
        line, reduced = row_leading_with(plane, pivot, column, group), gauss_reduce(plane, ideal)
        assert line is not None
        for row in done:
            (x, y), (least_x, least_y) = row[column], least_remainder(plane, reduced, row[column])
            steps = exact_quotient(plane, (least_x - x, least_y - y), pivot)
            if steps != ZERO:
                row[:] = combine(plane, [ONE, steps], [row, line])
        done.append(line)
    return done


def hermite(plane: Plane, rows: Sequence[Row], carried: Sequence[Row]) -> tuple[list[Row], list[Row]]:
    """Return the Hermite form H = U·A, and U times the ``carried`` rows. Those are independent, or all empty."""
    width = len(rows[0])
    both = hermite_rows(plane, [row + extra for row, extra in zip(rows, carried, strict=True)])
    both += [[ZERO] * width for _ in range(len(rows) - len(both))]
    return [row[:width] for row in both], [row[width:] for row in both]


def smith(plane: Plane, rows: Sequence[Row], transforms: bool = True) -> tuple[list[Pair], list[Row], list[Row]]:
    """Return the diagonal of D = U·A·V for a matrix with at least one entry; and U and V, if they are wanted.

    Hermite forms of the rows and of the columns take turns, as in the algorithm of Kannan and Bachem. Each turn
    either clears the row and column of the first unfinished pivot, or replaces that pivot by a proper divisor.
    """
    matrix, sizes = list(rows), (len(rows), len(rows[0]))
    # U, and the transpose of V, so that both change by row operations.
    sides: list[list[Row]] = [identity(size) if transforms else [[] for _ in range(size)] for size in sizes]
    side = 0
    while True:
        matrix, sides[side] = hermite(plane, matrix, sides[side])
        if all(pair == ZERO for i, row in enumerate(matrix) for j, pair in enumerate(row) if i != j):
            break
        matrix, side = transposed(matrix), 1 - side
    diagonal = [matrix[i][i] for i in range(min(sizes))]
    _make_chain(plane, diagonal, *sides)
    return diagonal, sides[0], transposed(sides[1])


def _make_chain(plane: Plane, diagonal: list[Pair], left: list[Row], right: list[Row]) -> None:
    """Replace pairs of diagonal entries by their gcd and lcm, until each is canonical and divides the next."""
    rank = sum(pair != ZERO for pair in diagonal)
    for i in range(rank):
        for j in range(i + 1, rank):
            a, b = diagonal[i], diagonal[j]
            if plane.multiply(exact_quotient(plane, b, a), a) == b:
                continue
            found = xgcd_pairs(plane, a, b)
            assert found is not None
            g, s, t = found
            a_part, minus_b_part = exact_quotient(plane, a, g), exact_quotient(plane, (-b[0], -b[1]), g)
            rows, columns = [left[i], left[j]], [right[i], right[j]]
            left[i], left[j] = combine(plane, [s, t], rows), combine(plane, [minus_b_part, a_part], rows)
            right[i] = combine(plane, [ONE, ONE], columns)
            right[j] = combine(plane, [plane.multiply(t, minus_b_part), plane.multiply(s, a_part)], columns)
            diagonal[i], diagonal[j] = g, plane.multiply(a_part, b)
        unit = plane.canonical_unit(diagonal[i])
        diagonal[i], left[i] = plane.multiply(unit, diagonal[i]), combine(plane, [unit], [left[i]])
