"""A triangular integer matrix R that bounds a form from below, and the enumeration of x·R in Python's integers.

No step rounds upwards, so no vector is lost, at any size and any conditioning.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator

from ._real_form import IntegerMatrix


def lower_factor(gram: IntegerMatrix) -> tuple[IntegerMatrix, int] | None:
    """Return a lower triangular R and a gap with R·Rᵀ ⪯ gram ⪯ R·Rᵀ + gap·I; or None if gram is too near singular.

    This is Cholesky's method, rounded down. What each entry loses is less than twice the root of the largest entry.
    So it is enough to lower the diagonal by n such losses first: the difference is then diagonally dominant.
    """
    size = len(gram)
    shift = 2 * size * (math.isqrt(max(max(row[i] for i, row in enumerate(gram)), 0)) + 1)
    factor: IntegerMatrix = []
    for i, row in enumerate(gram):
        line: list[int] = []
        for j, earlier in enumerate(factor):
            line.append((row[j] - sum(map(operator.mul, line, earlier))) // earlier[j])
        rest = row[i] - shift - sum(map(operator.mul, line, line))
        if rest <= 0:
            return None
        factor.append([*line, math.isqrt(rest)])
    return factor, 2 * shift


class Enumeration:
    """The integer x, up to sign, with ‖x·R‖² at most ``bound`` and a nonzero entry from ``floor`` on.

    The caller may lower ``bound`` on the way. ``admits`` sees each x whose entries from ``floor`` on are chosen,
    with zeros below, and can pass over all that share those entries.
    """

    def __init__(
        self,
        factor: IntegerMatrix,
        bound: int,
        floor: int,
        admits: Callable[[list[int]], bool] | None,
        max_nodes: float,
    ) -> None:
        self.bound, self.floor, self.admits = bound, floor, admits
        self.nodes, self.max_nodes = 0, max_nodes
        self._spacings = [row[-1] for row in factor]
        self._columns = [[row[level] for row in factor[level + 1 :]] for level in range(len(factor))]

    @property
    def is_cut_short(self) -> bool:
        return self.nodes > self.max_nodes

    def __iter__(self) -> Iterator[tuple[list[int], int]]:
        """Yield each x with its norm. Invariant: a level tries its values by rising distance from its centre."""
        spacings, columns, size = self._spacings, self._columns, len(self._spacings)
        x, steps, shifts, above = [0] * size, [0] * size, [0] * size, [0] * size
        level = top = self.floor
        x[level] = 1
        while self.nodes <= self.max_nodes:
            offset = x[level] * spacings[level] + shifts[level]
            norm = above[level] + offset * offset
            if norm > self.bound:
                level += 1
                if level == size:
                    return
                top = max(top, level)
            elif level == self.floor and self.admits and not self.admits([0] * level + x[level:]):
                self.nodes += size
            elif level:
                self.nodes += 1
                level -= 1
                shifts[level] = shift = sum(map(operator.mul, x[level + 1 : top + 1], columns[level]))
                x[level], remainder = divmod(spacings[level] // 2 - shift, spacings[level])
                steps[level], above[level] = 1 if 2 * remainder >= spacings[level] else -1, norm
                continue
            else:
                self.nodes += size
                yield x.copy(), norm
            # A step of 0 marks the leading entry, which only rises. The others zigzag.
            step = steps[level]
            x[level] += step or 1
            steps[level] = -step - 1 if step > 0 else -step + 1 if step else 0
