"""Linear codes over a residue field. A symbol is the integer label of ``Residue.to_integer``."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rings import Residue, ResidueField, RingMatrix, matrix
from rings.exact import LimitError, public, shown, whole_number

from ..core import as_array
from ..lattices import HermitianLattice

MAX_FIELD = 4096
MAX_CODEWORDS = 2**20

Labels = NDArray[np.int64]


def as_labels(field: ResidueField, given: ArrayLike, length: int, name: str) -> Labels:
    """Validate symbols whose last axis has a given length."""
    labels = np.asarray(given)
    if labels.dtype.kind not in "iu" or labels.shape[-1:] != (length,):
        raise ValueError(
            f"{name} must be integers with a last axis of {length}, not {labels.dtype} of shape {labels.shape}."
        )
    if (bad := (labels < 0) | (labels >= field.order())).any():
        raise ValueError(
            f"{name} holds {labels[bad][0]}, but the symbols of {field} run from 0 to {field.order() - 1}."
        )
    return labels.astype(np.int64)


def multiply(field: ResidueField, labels: Labels, rows: Iterable[Sequence[Residue]]) -> Labels:
    """Return ``labels @ rows`` over the field, which is a linear map of the labels' base-p digits."""
    p = field.characteristic()
    places = p ** np.arange(field.degree())
    images = [[(field.from_integer(place) * x).to_integer() for x in row] for row in rows for place in places.tolist()]
    block = (np.array(images)[..., None] // places % p).reshape(len(images), -1)
    digits = (labels[..., None] // places % p).reshape(*labels.shape[:-1], -1)
    return np.asarray((digits @ block % p).reshape(*labels.shape[:-1], -1, len(places)) @ places)


def as_residues(field: ResidueField, given: object, name: str) -> RingMatrix[Residue]:
    """Reduce a matrix of ring elements into the field."""
    array = as_array(given, name)
    if array.ndim != 2 or array.size == 0:
        raise ValueError(f"{name} must be a matrix, but it has shape {array.shape}.")
    return matrix(field, array)


@public
class LinearCode:
    """The span, over a residue field, of a generator matrix whose entries are ring elements or residues.

    Attributes:
        field: The residue field.
        generator: The k rows of n residues.
        length: n.
        dimension: k.

    Examples:
        >>> F = algcf.GaussianIntegers().residue_field("2+i")
        >>> LinearCode(F, [[1, 0, 1], [0, 1, 2]]).encode([3, 4])
        array([3, 4, 1])
    """

    def __init__(self, field: ResidueField, generator: object) -> None:
        _require_field(field)
        rows = as_residues(field, generator, "The generator")
        self.field, self.generator = field, rows.tolist()
        self.dimension, self.length = rows.shape
        if (rank := rows.rank()) < self.dimension:
            raise ValueError(
                f"The generator's {self.dimension} rows have rank {rank} over {field}; drop the dependent ones."
            )

    @classmethod
    def repetition(cls, field: ResidueField, length: int) -> LinearCode:
        """Return the [n, 1, n] code. Length 1 means no coding."""
        return cls(field, [[1] * whole_number(length, "length", least=1)])

    @classmethod
    def single_parity(cls, field: ResidueField, length: int) -> LinearCode:
        """Return the [n, n − 1, 2] code, whose symbols sum to zero."""
        k = whole_number(length, "length", least=2) - 1
        return cls(field, [[*(int(i == j) for j in range(k)), -1] for i in range(k)])

    @classmethod
    def reed_solomon(cls, field: ResidueField, length: int, dimension: int) -> LinearCode:
        """Return an [n, k, n − k + 1] code, for n up to q + 1. Over F₃, [4, 2] is the tetracode."""
        n, k = whole_number(length, "length", least=1), whole_number(dimension, "dimension", least=1)
        q = _require_field(field).order()
        if not k <= n <= q + 1:
            raise ValueError(f"A Reed-Solomon code over {field} needs k ≤ n ≤ {q + 1}, not n = {n} and k = {k}.")
        points = [field.from_integer(label) for label in range(min(n, q))]
        return cls(field, [[*(x**i for x in points), field(int(i == k - 1))][:n] for i in range(k)])

    @classmethod
    def hexacode(cls, field: ResidueField) -> LinearCode:
        """Return the [6, 3, 4] code over F₄."""
        if _require_field(field).order() != 4:
            raise ValueError(f"The hexacode is over F_4, such as Z[ω]/(2), not over {field}.")
        w = field.from_integer(2)
        return cls(field, [[1, 0, 0, 1, w, w], [0, 1, 0, w, 1, w], [0, 0, 1, w, w, 1]])

    def generator_matrix(self) -> RingMatrix[Residue]:
        """Return the k × n generator matrix G."""
        return matrix(self.field, self.generator)

    def parity_check_matrix(self) -> RingMatrix[Residue]:
        """Return an (n − k) × n matrix H of full rank with G·Hᵀ = 0."""
        return self.generator_matrix().right_kernel()

    def construction_a(self) -> HermitianLattice:
        """Return the lattice C + Pⁿ of the vectors over the ring that reduce to a codeword modulo the prime P.

        Examples:
            >>> F = algcf.EisensteinIntegers().residue_field(2)
            >>> lattice = LinearCode.hexacode(F).construction_a()
            >>> lattice.minimum(), round(lattice.coding_gain_db(), 3)
            (4, 3.635)
        """
        ring, places = self.field.ring(), range(self.length)
        coarse = [[x * int(i == j) for j in places] for x in self.field.ideal().gens_reduced() for i in places]
        return HermitianLattice.from_generators(coarse + self.generator_matrix().lift().tolist(), ring)

    def encode(self, messages: ArrayLike) -> Labels:
        """Map symbols (…, k) to codewords (…, n)."""
        return multiply(self.field, as_labels(self.field, messages, self.dimension, "messages"), self.generator)

    @cached_property
    def _book(self) -> tuple[Labels, Labels]:
        """Every message, and its codeword."""
        q = self.field.order()
        if q**self.dimension > MAX_CODEWORDS:
            raise LimitError(
                f"This code has {q}^{self.dimension} codewords, and decoding tries up to 2^20; use a smaller one."
            )
        messages = np.arange(q**self.dimension)[:, None] // q ** np.arange(self.dimension) % q
        return messages, self.encode(messages)

    def minimum_distance(self) -> int:
        """Return the least Hamming weight of a nonzero codeword."""
        return int(np.count_nonzero(self._book[1][1:], axis=1).min())

    def __repr__(self) -> str:
        return f"LinearCode([{self.length}, {self.dimension}] over {self.field})"


def _require_field(field: object) -> ResidueField:
    if not isinstance(field, ResidueField):
        raise TypeError(f"A code is over a field from R.residue_field(prime), not over {shown(field)}.")
    if field.order() > MAX_FIELD:
        raise LimitError(f"Codes take fields of up to {MAX_FIELD} elements, and this has {shown(field.order())}.")
    return field
