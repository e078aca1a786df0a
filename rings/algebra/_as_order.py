"""The part of the ``Order`` interface that a ``Ring`` does not have under its own names."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from ._element import RingElement
    from ._ring import Ring


class AsOrder:
    """A base of ``Ring``, and of nothing else."""

    def multiplication_table(self) -> list[list[list[int]]]:
        """Return the coordinates of the product of each two basis elements."""
        basis = cast("Ring", self).basis()
        return [[list((x * y).coords) for y in basis] for x in basis]

    def embeddings(self) -> NDArray[np.complex128]:
        """Return the basis as complex numbers, in one row."""
        return np.array([[complex(x) for x in cast("Ring", self).basis()]])

    def basis_names(self) -> list[str]:
        """Return the basis elements as they are printed."""
        return list(map(repr, cast("Ring", self).basis()))

    def degree(self) -> int:
        """Return the rank over Z, under the name that number fields use."""
        return cast("Ring", self).rank()

    def is_commutative(self) -> bool:
        """Return True."""
        return True

    def signature(self) -> tuple[int, int]:
        """Return the number of real embeddings, and the number of conjugate pairs of complex ones."""
        return (1, 0) if self.degree() == 1 else (0, 1)

    def roots_of_unity(self) -> list[RingElement]:
        """Return the units, since all of them have finite order."""
        return cast("Ring", self).units()
