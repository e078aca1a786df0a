"""Hermitian lattices over a ring."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rings import Integers, Ring, as_ring
from rings.algebra import plane_of
from rings.exact import (
    Exact,
    Intervals,
    Matrix,
    Precision,
    UndecidedError,
    check_precision,
    dot,
    exact_number,
    is_real,
    public,
    rigorous,
    shown,
    total,
    whole_number,
)

from ..channels import as_channels, as_snr
from ..core import Effort, Vector, as_array, as_numbers, real_number, tie_order, to_array, to_elements
from ..kernels import HKZ_BASIS, MINKOWSKI_BASIS
from . import _float_lattice
from ._exact_lattice import ExactLattice, require_size
from ._lattice_input import hermitian, read_matrix, require_definite
from ._lattice_vector import LatticeVector, Reduction
from ._real_bases import reduce_lattice
from ._ring_lll import check_delta, orthogonalise, ring_lll

DEFAULT_TOLERANCE = 1e-9
#: A float from a kernel, or a number of the lattice's arithmetic.
_Norm: TypeAlias = Any


@public
class HermitianLattice:
    """The vectors x over a ring, with the norm ``x·gram·xᴴ``. A norm here is a squared length.

    Exact input (ints, Fractions, strings, ring elements, sympy numbers) is decided exactly, and gives sympy
    numbers. If any entry is a float, norms are floats, and those within a relative ``tolerance`` tie.

    Attributes:
        ring: The ring of coefficients.
        tolerance: The relative tolerance for ties, 1e-9 by default; None in an exact lattice.

    Examples:
        >>> D4 = HermitianLattice([[2, "1+i"], ["1-i", 2]], "gaussian")
        >>> D4.minimum(), D4.kissing_number(), D4.theta_series(6)
        (2, 24, {0: 1, 2: 24, 4: 24, 6: 96})
    """

    def __init__(
        self,
        gram: object,
        ring: Ring | str = "gaussian",
        *,
        tolerance: float | None = None,
        max_work: float | None = None,
    ) -> None:
        numbers, floats, arithmetic = self._read(gram, "Gram matrix", ring, tolerance, max_work)
        self._adopt(hermitian(numbers, self.ring, arithmetic, self.tolerance), arithmetic)
        require_definite(self._exact.gram, arithmetic, numbers, floats, from_basis=False)

    @classmethod
    def from_basis(
        cls,
        rows: object,
        ring: Ring | str = "gaussian",
        *,
        tolerance: float | None = None,
        max_work: float | None = None,
    ) -> HermitianLattice:
        """Return the lattice of the combinations, over the ring, of independent complex rows.

        Examples:
            >>> HermitianLattice.from_basis([[1, 1], [0, "1+i"]], "gaussian").kissing_number()
            24
        """
        lattice = cls.__new__(cls)
        numbers, floats, arithmetic = lattice._read(rows, "basis", ring, tolerance, max_work)
        basis = [[arithmetic.convert(z) for z in row] for row in numbers]
        gram = [[dot(first, second) for second in basis] for first in basis]
        if lattice.ring.rank() == 1:
            gram = [[arithmetic.join(z.real, arithmetic.real(0)) for z in row] for row in gram]
        lattice._adopt(gram, arithmetic, basis)
        require_definite(gram, arithmetic, numbers, floats, from_basis=True)
        return lattice

    def _read(
        self, matrix: object, name: str, ring: Ring | str, tolerance: float | None, max_work: float | None
    ) -> tuple[NDArray[Any], bool, Exact | Intervals]:
        self.ring, self._effort = as_ring(ring), Effort.checked("This lattice", max_work)
        numbers, floats = read_matrix(matrix, name)
        require_size(plane_of(self.ring), len(numbers), self._effort)
        if tolerance is not None and not 1e-14 <= real_number(tolerance, "tolerance") < 1:
            raise ValueError(f"tolerance must lie in [1e-14, 1), but it is {shown(tolerance)}.")
        self.tolerance: float | None = float(tolerance) if tolerance else DEFAULT_TOLERANCE if floats else None
        self._numbers = list(numbers.flat)
        return numbers, floats, rigorous(self._numbers, plane_of(self.ring).radicand)

    def _adopt(self, gram: Matrix, arithmetic: Exact | Intervals, basis: Matrix | None = None) -> None:
        self._exact, self._rows = ExactLattice(gram, plane_of(self.ring), arithmetic, self._effort), basis

    def _export(self, norm: _Norm) -> Any:
        if isinstance(norm, float):
            return norm
        arithmetic = self._exact.arithmetic
        if self.tolerance is None:
            return arithmetic.export(norm)
        return float(norm if isinstance(arithmetic, Exact) else arithmetic.export(norm))

    def _vector(self, vector: Vector, norm: _Norm = None) -> LatticeVector:
        plane, exact = plane_of(self.ring), self._exact
        if self._rows is None:
            point = plane.embed(to_array(plane, vector))
        else:
            # Large coefficients on a skew basis cancel, so the point is summed before it is rounded.
            x = [exact.embedding.point(*pair).conjugate() for pair in vector]
            point = np.array([exact.arithmetic.approximate(dot(column, x)) for column in zip(*self._rows, strict=True)])
        value = self._export(exact.norm(vector) if norm is None else norm)
        return LatticeVector(to_elements(self.ring, vector), value, point)

    def _listed(self, classes: Iterable[tuple[Vector, _Norm]], up_to_units: bool) -> list[LatticeVector]:
        plane = plane_of(self.ring)
        units = plane.units[:1] if up_to_units else plane.units
        return [
            self._vector(tuple(plane.multiply(unit, pair) for pair in vector), norm)
            for vector, norm in classes
            for unit in units
        ]

    def _within(self, bound: Any) -> list[tuple[Vector, _Norm]]:
        """Return the classes of norm at most ``bound``, by rising norm."""
        found: list[tuple[Vector, _Norm]]
        if self.tolerance is not None:
            found = _float_lattice.short_vectors(self._exact, real_number(bound, "The bound") * (1 + self.tolerance))
        elif not is_real(exact_number(bound)):
            raise ValueError(f"The bound must be real, but it is {shown(bound)}.")
        else:
            lattice = self._exact.widened([*self._numbers, exact_number(bound)])
            found = lattice.within(lattice.arithmetic.convert(exact_number(bound)).real)
            if lattice is not self._exact:
                found = [(vector, self._exact.norm(vector)) for vector, _ in found]
        found.sort(key=lambda item: tie_order(plane_of(self.ring), item[0]))
        return sorted(found, key=lambda item: getattr(item[1], "mid", item[1]))

    def _shortest(self) -> list[tuple[Vector, _Norm]]:
        if self.tolerance is not None:
            return self._within(self.minimum())
        ranking = self._exact.shortest()
        if ranking.undecided:
            raise UndecidedError("Intervals cannot tell whether the shortest vectors tie; give a tolerance.")
        return [(vector, ranking.cost) for vector in ranking.best]

    def rank(self) -> int:
        """Return the number of basis vectors."""
        return len(self._exact.gram)

    def gram_matrix(self) -> NDArray[np.complex128]:
        """Return the Gram matrix, in doubles."""
        return np.array([[self._exact.arithmetic.approximate(z) for z in row] for row in self._exact.gram])

    def determinant(self) -> Any:
        """Return the determinant of the Gram matrix."""
        return self._export(math.prod(orthogonalise(self._exact.gram, self._exact.arithmetic)[1]))

    def minimum(self) -> Any:
        """Return the least norm of a nonzero vector."""
        if self.tolerance is not None:
            return self._export(self._exact.norm(_float_lattice.short_vectors(self._exact, None)[0][0]))
        return self._export(self._exact.shortest().cost)

    def kissing_number(self) -> int:
        """Return the number of shortest vectors, unit multiples included."""
        return len(self._shortest()) * len(plane_of(self.ring).units)

    def shortest_vectors(self, *, up_to_units: bool = False) -> list[LatticeVector]:
        """Return the vectors of least norm."""
        return self._listed(self._shortest(), up_to_units)

    def short_vectors(self, bound: object, *, up_to_units: bool = False) -> list[LatticeVector]:
        """Return the nonzero vectors of norm at most ``bound``, by rising norm."""
        return self._listed(self._within(bound), up_to_units)

    def best_vectors(self, count: int) -> list[LatticeVector]:
        """Return the ``count`` shortest vectors up to units, by rising norm."""
        count = whole_number(count, "count", least=1)
        bound, growth = exact_number(self.minimum()), 1 + Fraction(2, self.rank() * self.ring.rank())
        while len(found := self._within(bound := bound * growth)) < count:
            pass
        return self._listed(found[:count], up_to_units=True)

    def theta_series(self, bound: object) -> dict[Any, int]:
        """Return how many vectors have each norm up to ``bound``."""
        counts, last = {self._export(self._exact.arithmetic.real(0)): 1}, None
        for _, norm in self._within(bound):
            if last is None or (
                norm > last * (1 + self.tolerance) if self.tolerance else self._exact.arithmetic.sign(norm - last)
            ):
                last, key = norm, self._export(norm)
            counts[key] = counts.get(key, 0) + len(plane_of(self.ring).units)
        return counts

    def closest_vector(self, target: object) -> LatticeVector:
        """Return a lattice vector closest to ``target``, which is in the coordinates of ``point``.

        Examples:
            >>> skew = HermitianLattice.from_basis([[1, 0], [1000, 1]], "integers")
            >>> skew.closest_vector([0.4, 0.6]).point
            array([0.+0.j, 1.+0.j])
        """
        array, length = as_array(target, "target"), len((self._rows or self._exact.gram)[0])
        if array.shape != (length,):
            raise ValueError(f"The target has shape {array.shape}, but this lattice's points have {length} entries.")
        numbers = list(as_numbers(array, "target"))
        lattice = self._exact.widened([*self._numbers, *numbers])
        point = [lattice.arithmetic.convert(z) for z in numbers]
        rows = lattice.gram if self._rows is None else [list(map(lattice.adopt, row)) for row in self._rows]
        overlaps = [dot(row, point) for row in rows]
        norm = dot(point, point) if self._rows else total(x * y for x, y in zip(point, overlaps, strict=True))
        return self._vector(lattice.closest(overlaps, norm.real))

    def successive_vectors(self) -> list[LatticeVector]:
        """Return vectors that reach the successive minima: each the shortest independent over the ring."""
        return [self._vector(ranking.best[0], ranking.cost) for ranking in self._exact.minima()]

    def successive_minima(self) -> list[Any]:
        """Return the successive minima over the ring, as norms.

        Examples:
            >>> HermitianLattice([[1, 0], [0, 100]], "eisenstein").successive_minima()
            [1, 100]
        """
        return [vector.norm for vector in self.successive_vectors()]

    def lll(self, delta: object = None) -> Reduction:
        """LLL-reduce over a Euclidean ring, in exact arithmetic, with ρ² < ``delta`` < 1."""
        basis = ring_lll(self._exact, check_delta(delta, self.ring))
        return Reduction(tuple(map(self._vector, basis)), self.ring)

    def hkz(self) -> Reduction:
        """Return a Hermite-Korkine-Zolotareff basis over Z. Its conditions hold to a relative 1e-12."""
        return Reduction(tuple(map(self._vector, reduce_lattice(self._exact, HKZ_BASIS))), Integers())

    def minkowski(self) -> Reduction:
        """Return a Minkowski basis over Z. Its conditions hold to a relative 1e-12."""
        return Reduction(tuple(map(self._vector, reduce_lattice(self._exact, MINKOWSKI_BASIS))), Integers())

    def __repr__(self) -> str:
        kind = "exact" if self.tolerance is None else f"tolerance {self.tolerance:g}"
        return f"HermitianLattice(rank {self.rank()} over {self.ring}, {kind})"


@public
def channel_lattice(
    H: object,
    *,
    snr: object = None,
    snr_db: object = None,
    ring: Ring | str = "gaussian",
    precision: Precision = None,
    max_work: float | None = None,
) -> HermitianLattice:
    """Return the lattice whose norms are a channel's costs: in floats, or exact with ``precision="exact"``.

    Examples:
        >>> lattice = channel_lattice([1, 2], snr=100, ring="integers", precision="exact")
        >>> [(v.elements, v.norm) for v in lattice.best_vectors(2)]
        [((1, 2), 5/501), ((2, 4), 20/501)]
    """
    if isinstance(check_precision(precision), int):
        raise ValueError(f"A lattice is in floats or exact; use precision='exact' in place of {precision}.")
    lattice = HermitianLattice.__new__(HermitianLattice)
    lattice.ring, lattice._effort = as_ring(ring), Effort.checked("This lattice", max_work)
    lattice.tolerance = None if precision else DEFAULT_TOLERANCE
    channel = as_channels(H, as_snr(snr, snr_db), lattice.ring, batch=False).exact()
    lattice._numbers = [*channel.entries(), channel.snr]
    lattice._exact, lattice._rows = (ExactLattice.of_channel(channel, plane_of(lattice.ring), lattice._effort), None)
    return lattice
