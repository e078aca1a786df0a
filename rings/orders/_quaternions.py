"""The ready quaternion orders."""

from __future__ import annotations

from fractions import Fraction
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from ..exact import Surd, public
from ._embeddings import quaternion_product
from ._order import Order
from ._table import Coords, Flint, fractions_of, rational_matrix
from ._text import combination_text


class RationalQuaternionOrder(Order):
    """An order of Hamilton's quaternions with the basis 1, i, j and one more element."""

    _last: ClassVar[tuple[Fraction, ...]]

    def _parts(self) -> list[list[Fraction]]:
        return [*([Fraction(i == j) for j in range(4)] for i in range(3)), list(self._last)]

    def multiplication_table(self) -> list[list[list[int]]]:
        images, to_basis = [list(map(Surd, image)) for image in self._parts()], rational_matrix(self._parts()).inv()
        rows = [[[part.parts()[0] for part in quaternion_product(x, y)] for y in images] for x in images]
        return [[list(map(int, coords)) for coords in fractions_of(rational_matrix(row) * to_basis)] for row in rows]

    def embeddings(self) -> NDArray[np.float64]:
        return np.array([self._parts()], dtype=float)

    def basis_names(self) -> list[str]:
        return list(map(self._written, self._table.basis))

    def _written(self, coords: Coords) -> str:
        parts = fractions_of(rational_matrix([coords]) * rational_matrix(self._parts()))[0]
        if parts[0].denominator == 1:
            return combination_text(parts, "1ijk")
        return f"({combination_text([2 * x for x in parts], '1ijk')})/2"

    def _symbols(self) -> dict[str, Flint]:
        _, *units = fractions_of(rational_matrix(self._parts()).inv())
        return {name: self._matrix(coords) for name, coords in zip("ijk", units, strict=True)}


@public
class HurwitzIntegers(RationalQuaternionOrder):
    """The quaternions whose four parts are all integers, or all halves of odd integers.

    The basis is 1, i, j, (1 + i + j + k)/2. The order is maximal and Euclidean, and its points are the lattice D₄.

    Examples:
        >>> H = HurwitzIntegers()
        >>> H("i") * H("j"), H(0, 0, 0, 1), len(H.units())
        (k, (1 + i + j + k)/2, 24)
    """

    _last = (Fraction(1, 2),) * 4

    def __repr__(self) -> str:
        return "hurwitz"


@public
class LipschitzIntegers(RationalQuaternionOrder):
    """The quaternions whose four parts are integers, on the basis 1, i, j, k.

    Examples:
        >>> L = LipschitzIntegers()
        >>> L(1, 2, 0, -1).norm(), len(L.units())
        (6, 8)
    """

    _last = (Fraction(0), Fraction(0), Fraction(0), Fraction(1))

    def __repr__(self) -> str:
        return "lipschitz"
