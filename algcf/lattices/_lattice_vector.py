"""What a ``HermitianLattice`` returns: vectors and reduced bases."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rings import Ring, RingElement, RingMatrix, matrix
from rings.algebra import pair_of, plane_of
from rings.exact import public

from ..core import to_array, to_coords


@public
@dataclass(frozen=True)
class LatticeVector:
    """A lattice vector. NumPy reads it as its ``point``.

    Attributes:
        elements: Its coefficients on the lattice's basis.
        norm: Its squared length: a float, or an exact number in an exact lattice.
        point: The combination of the basis rows; for a lattice given by a Gram matrix, the coefficients.

    Examples:
        >>> algcf.HermitianLattice([[2, 1], [1, 3]], "integers").shortest_vectors()
        [LatticeVector(elements=(1, 0), norm=2), LatticeVector(elements=(-1, 0), norm=2)]
    """

    elements: tuple[RingElement, ...]
    norm: Any
    point: NDArray[np.complex128] = field(repr=False, compare=False)

    @property
    def coords(self) -> NDArray[Any]:
        """The coefficients as integer coordinates, (L, rank)."""
        ring = self.elements[0].parent()
        return to_coords(ring, to_array(plane_of(ring), [pair_of(x) for x in self.elements]))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.point, dtype=dtype)


@public
@dataclass(frozen=True)
class Reduction:
    """A reduced basis.

    Attributes:
        vectors: The new basis.
        over: The ring over which they are a basis. Over Z there are rank·L of them.

    Examples:
        >>> algcf.HermitianLattice.from_basis([[1, 0], [1000, 1]], "integers").lll().transform
        array([[1, 0],
               [-1000, 1]], dtype=object)
    """

    vectors: tuple[LatticeVector, ...]
    over: Ring

    @property
    def transform(self) -> NDArray[np.object_]:
        """The ring elements that take the old basis to the new one, a row for each new vector."""
        return np.array([vector.elements for vector in self.vectors], dtype=object)

    @property
    def matrix(self) -> RingMatrix[RingElement]:
        """The transform as an exact matrix, over the lattice's ring."""
        return matrix(self.vectors[0].elements[0].parent(), self.transform)

    @property
    def basis(self) -> NDArray[np.complex128]:
        """The new vectors' points, as rows."""
        return np.array([vector.point for vector in self.vectors])

    @property
    def norms(self) -> list[Any]:
        """The new vectors' squared lengths."""
        return [vector.norm for vector in self.vectors]
