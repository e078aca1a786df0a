"""LLL and enumeration for an integer Gram matrix, in Python's integers: no rounding error at any size."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction


class NotDefinite(ArithmeticError):
    """The matrix is not positive definite."""


class IntegerForm:
    """A basis of Zⁿ with its fraction-free Gram-Schmidt data (de Weger's form).

    ``minors[i]`` is the Gram determinant of the first i rows of ``basis``, and ``lam[i][j]`` is
    ``minors[j + 1]`` times the Gram-Schmidt coefficient μᵢⱼ. Both are integers, so each division is exact.
    """

    def __init__(self, gram: list[list[int]], order: list[int]) -> None:
        self.size = len(gram)
        self.basis = [[int(i == j) for j in range(self.size)] for i in order]
        self.minors = [1]
        self.lam: list[list[int]] = []
        for i, source in enumerate(order):
            row: list[int] = []
            self.lam.append(row)
            for j in range(i + 1):
                entry = gram[source][order[j]]
                for m in range(j):
                    entry = (self.minors[m + 1] * entry - row[m] * self.lam[j][m]) // self.minors[m]
                row.append(entry)
            if row[-1] <= 0:
                raise NotDefinite
            self.minors.append(row.pop())

    def _size_reduce(self, row: int, other: int) -> None:
        mine, minor = self.lam[row], self.minors[other + 1]
        if 2 * abs(mine[other]) > minor:
            multiple = (2 * mine[other] + minor) // (2 * minor)
            for j, entry in enumerate([*self.lam[other], minor]):
                mine[j] -= multiple * entry
            self.basis[row] = [x - multiple * y for x, y in zip(self.basis[row], self.basis[other], strict=True)]

    def _swap(self, row: int) -> None:
        low, lam, d = row - 1, self.lam, self.minors
        link = lam[row].pop()
        lam[low], lam[row] = lam[row], [*lam[low], link]
        self.basis[low], self.basis[row] = self.basis[row], self.basis[low]
        minor = (d[low] * d[row + 1] + link * link) // d[row]
        for later in lam[row + 1 :]:
            old = later[row]
            later[row] = (d[row + 1] * later[low] - link * old) // d[row]
            later[low] = (minor * old + link * later[row]) // d[row + 1]
        d[row] = minor

    def reduce(self) -> None:
        """LLL-reduce with δ = 0.95."""
        row, d = 1, self.minors
        while row < self.size:
            self._size_reduce(row, row - 1)
            if 20 * (d[row + 1] * d[row - 1] + self.lam[row][-1] ** 2) < 19 * d[row] ** 2:
                self._swap(row)
                row = max(row - 1, 1)
            else:
                for other in range(row - 2, -1, -1):
                    self._size_reduce(row, other)
                row += 1

    def combine(self, x: list[int]) -> list[int]:
        """Return the vector whose coefficients on the basis are ``x``."""
        terms = [(c, row) for c, row in zip(x, self.basis, strict=True) if c]
        return [sum(c * row[j] for c, row in terms) for j in range(self.size)]

    def lengths(self) -> list[Fraction]:
        """Return the squared Gram-Schmidt lengths."""
        return [Fraction(self.minors[i + 1], self.minors[i]) for i in range(self.size)]


class Enumeration:
    """The vectors outside a sublattice whose norm is at most ``bound``, up to sign.

    The caller may lower ``bound`` on the way. Each level's share of the norm is rounded down to an
    integer, so no vector is ever lost, and a reported norm is short by less than the dimension.
    """

    def __init__(self, form: IntegerForm, bound: float, outside: Callable[[list[int]], bool], max_nodes: float) -> None:
        self.form, self.bound, self.outside, self.nodes_left = form, bound, outside, max_nodes
        # The rows before this one lie in the sublattice, so their coefficients have no say in membership.
        self._floor = next(i for i, row in enumerate(form.basis) if outside(row))
        self._x = [0] * form.size
        self._scales = [form.minors[j] * form.minors[j + 1] for j in range(form.size)]

    def __iter__(self) -> Iterator[tuple[list[int], int]]:
        """Yield each vector with its norm."""
        for top in range(self._floor, self.form.size):
            yield from self._level(top, top, 0)

    def _level(self, level: int, top: int, above: int) -> Iterator[tuple[list[int], int]]:
        x, minor = self._x, self.form.minors[level + 1]
        shift = sum(x[i] * self.form.lam[i][level] for i in range(level + 1, top + 1) if x[i])
        value = 1 if level == top else (minor - 2 * shift) // (2 * minor)
        step = 1 if value * minor + shift <= 0 else -1
        while (norm := above + (value * minor + shift) ** 2 // self._scales[level]) <= self.bound:
            self.nodes_left -= 1
            if self.nodes_left < 0:
                return
            x[level] = value
            vector = self.form.combine(x) if level in (0, self._floor) else []
            if level != self._floor or self.outside(vector):
                yield from self._level(level - 1, top, norm) if level else [(vector, norm)]
            value += 1 if level == top else step
            step = -step - (1 if step > 0 else -1)
