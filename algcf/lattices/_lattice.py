"""Hermitian lattices over a ring."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rings import Integers, Ring, RingElement, RingMatrix, as_ring
from rings.algebra import plane_of
from rings.exact import (
    Precision,
    check_precision,
    dot,
    exact_number,
    is_real,
    public,
    shown,
    times,
    total,
    whole_number,
)

from ..channels import as_channels, as_snr
from ..core import (
    DEFAULT_RING,
    PYTHON_STEP,
    Effort,
    Vector,
    as_array,
    as_numbers,
    real_number,
    ring_or_that_of,
    to_array,
    to_elements,
)
from ..kernels import BKZ_BASIS, KZ_BASIS, LLL_BASIS, MINKOWSKI_BASIS
from ._generators import basis_of, coefficients_on, dual_rows, dual_searches, exact_matrix
from ._lattice_input import DEFAULT_TOLERANCE, Given
from ._lattice_vector import LatticeVector, Reduction
from ._of_channels import searches_of_channel
from ._quotient import LatticeQuotient, as_coefficients, index_of
from ._ring_lll import check_delta, korkine_zolotarev, orthogonalise
from ._searches import Listed, Norm, Searches


@public
class HermitianLattice:
    """The vectors x over a ring, with the norm ``x·gram·xᴴ``. A norm here is a squared length.

    Exact input (ints, Fractions, strings, ring elements, sympy numbers) is decided exactly, and gives sympy
    numbers. If any entry is a float, norms are floats, and those within a relative ``tolerance`` tie.
    The ring defaults to that of any ring elements among the entries, and else to Z[i].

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
        ring: Ring | str = DEFAULT_RING,
        *,
        tolerance: float | None = None,
        max_work: float | None = None,
    ) -> None:
        self._read(gram, ring, tolerance, max_work, is_basis=False)

    @classmethod
    def from_basis(
        cls,
        rows: object,
        ring: Ring | str = DEFAULT_RING,
        *,
        tolerance: float | None = None,
        max_work: float | None = None,
    ) -> HermitianLattice:
        """Return the lattice of the combinations, over the ring, of independent complex rows.

        ``from_generators`` takes rows that may be dependent.

        Examples:
            >>> HermitianLattice.from_basis([[1, 1], [0, "1+i"]], "gaussian").kissing_number()
            24
        """
        lattice = cls.__new__(cls)
        lattice._read(rows, ring, tolerance, max_work, is_basis=True)
        return lattice

    @classmethod
    def from_generators(
        cls,
        rows: object,
        ring: Ring | str = DEFAULT_RING,
        *,
        tolerance: float | None = None,
        max_work: float | None = None,
    ) -> HermitianLattice:
        """Return the lattice of the combinations, over the ring, of complex rows that may be dependent.

        Independent rows stay the basis. Dependence is decided exactly, so a float among dependent rows must be a
        ring element or an exact decimal such as 0.5.

        Examples:
            >>> HermitianLattice.from_generators([[2, 0], [0, 2], [1, 2]], "integers").minimum()
            1
        """
        given = Given.read(rows, ring_or_that_of(ring, rows), is_basis=True)
        basis = basis_of(given, Effort.checked("This lattice", max_work))
        if tolerance is None and given.has_floats:
            tolerance = DEFAULT_TOLERANCE
        return cls.from_basis(basis, given.ring, tolerance=tolerance, max_work=max_work)

    def _read(
        self, matrix: object, ring: Ring | str, tolerance: float | None, max_work: float | None, is_basis: bool
    ) -> None:
        self.ring, effort = ring_or_that_of(ring, matrix), Effort.checked("This lattice", max_work)
        given = Given.read(matrix, self.ring, is_basis)
        if tolerance is not None and not 1e-14 <= real_number(tolerance, "tolerance") < 1:
            raise ValueError(f"tolerance must lie in [1e-14, 1), but it is {shown(tolerance)}.")
        self.tolerance: float | None = float(tolerance) if tolerance else None
        if self.tolerance is None and given.has_floats:
            self.tolerance = DEFAULT_TOLERANCE
        doubles = given.in_doubles(self.tolerance) if self.tolerance else None
        make_exact = partial(given.exact, self.tolerance, effort)
        self._searches = Searches(plane_of(self.ring), len(given.array), effort, make_exact, self.tolerance, doubles)
        self._rows: Given | None = given if is_basis else None
        if doubles is None:
            self._searches.exact = make_exact()

    def _vector(self, vector: Vector, norm: Norm = None) -> LatticeVector:
        searches, plane = self._searches, plane_of(self.ring)
        if self._rows is None or searches.doubles is not None:
            point = plane.embed(to_array(plane, vector))
            point = point if self._rows is None else point @ self._rows.array
        else:
            # Large coefficients on a skew basis cancel, so the point is summed before it is rounded.
            arithmetic = searches.exact.arithmetic
            rows = [[arithmetic.convert(z) for z in row] for row in self._rows.numbers]
            x = [searches.exact.embedding.point(*pair) for pair in vector]
            point = np.array([arithmetic.approximate(z) for z in times(x, rows)])
        value = searches.export(searches.exact.norm(vector) if norm is None else norm)
        return LatticeVector(to_elements(self.ring, vector), value, point)

    def _reduction(self, basis: Listed, over_ring: bool) -> Reduction:
        return Reduction(tuple(self._vector(*item) for item in basis), self.ring if over_ring else Integers())

    def _listed(self, classes: Listed, up_to_units: bool) -> list[LatticeVector]:
        plane = plane_of(self.ring)
        units = plane.units[:1] if up_to_units else plane.units
        return [
            self._vector(tuple(plane.multiply(unit, pair) for pair in vector), norm)
            for vector, norm in classes
            for unit in units
        ]

    def _within(self, bound: object) -> Listed:
        if self.tolerance is not None:
            return self._searches.within(real_number(bound, "The bound"))
        if not is_real(number := exact_number(bound)):
            raise ValueError(f"The bound must be real, but it is {shown(bound)}.")
        exact = self._searches.exact
        wider = exact.widened([number])
        searches = replace(self._searches, make_exact=lambda: wider)
        found = searches.within(wider.arithmetic.convert(number).real)
        return found if wider is exact else [(vector, exact.norm(vector)) for vector, _ in found]

    def rank(self) -> int:
        """Return the number of basis vectors."""
        return self._searches.rank

    def gram_matrix(self) -> NDArray[np.complex128]:
        """Return the Gram matrix, in doubles."""
        exact = self._searches.exact
        return np.array([[exact.arithmetic.approximate(z) for z in row] for row in exact.gram])

    def determinant(self) -> Any:
        """Return the determinant of the Gram matrix."""
        exact = self._searches.exact
        exact.effort.require(PYTHON_STEP * exact.rank**4 / 4)
        return self._searches.export(math.prod(orthogonalise(exact.gram, exact.arithmetic)[1]))

    def basis_matrix(self) -> RingMatrix[Any]:
        """Return the basis as an exact matrix: over the ring if it lies there, and else over the fraction field."""
        return exact_matrix(self._rows_for("a basis matrix"))

    def _rows_for(self, purpose: str) -> Given:
        if self._rows is None:
            raise ValueError(f"A lattice given by a Gram matrix has no coordinates, which {purpose} needs.")
        return self._rows

    def dual(self) -> HermitianLattice:
        """Return the vectors y of the lattice's span with x·yᴴ in the ring for all its x. The Gram matrix is G⁻¹.

        Examples:
            >>> HermitianLattice([[2, "1+i"], ["1-i", 2]], "gaussian").dual().minimum()
            1
        """
        searches = self._searches
        if self._rows is not None:
            rows = dual_rows(self._rows, searches.effort)
            rows = rows if searches.doubles is None else rows.astype(np.complex128)
            return self.from_basis(rows, self.ring, tolerance=self.tolerance, max_work=searches.effort.max_work)
        dual = HermitianLattice.__new__(HermitianLattice)
        dual.ring, dual.tolerance, dual._rows, dual._searches = self.ring, self.tolerance, None, dual_searches(searches)
        return dual

    def _inclusion(self, sublattice: object) -> RingMatrix[RingElement]:
        """Return the coefficients of a sublattice's generators on this lattice's basis."""
        if not isinstance(sublattice, HermitianLattice):
            return as_coefficients(sublattice, self.ring, self.rank())
        if sublattice.ring is not self.ring:
            raise TypeError(f"One lattice is over {self.ring} and the other over {sublattice.ring}.")
        fine, coarse = (x._rows_for("a comparison with another lattice") for x in (self, sublattice))
        tolerance = max(self.tolerance or 0, sublattice.tolerance or 0)
        return coefficients_on(fine, coarse, tolerance, self._searches.effort)

    def index(self, sublattice: object) -> int:
        """Return the number of cosets of a sublattice of full rank, which is given as in ``quotient``."""
        return index_of(self._inclusion(sublattice))

    def index_in(self, other: HermitianLattice) -> int:
        """Return the number of this lattice's cosets in a lattice that contains it."""
        if not isinstance(other, HermitianLattice):
            raise TypeError(f"index_in takes a HermitianLattice, not {shown(other)}.")
        return other.index(self)

    def quotient(self, sublattice: object) -> LatticeQuotient:
        """Return the finite module Λ/Λ′, which is the message space of a nested lattice code.

        Args:
            sublattice: A lattice Λ′ of full rank in this one; or a matrix over the ring, whose rows are the
                coefficients of generators of Λ′ on this lattice's basis.
        """
        return LatticeQuotient(self._inclusion(sublattice))

    def coding_gain(self) -> float:
        """Return the nominal coding gain d²/V^(2/n), for the minimum d² and the volume V in n real dimensions.

        It is 1 for Zⁿ, and scaling does not change it.
        """
        searches, plane = self._searches, plane_of(self.ring)
        exact, least = searches.exact, self.minimum()
        exact.effort.require(PYTHON_STEP * exact.rank**4 / 4)
        # The determinant itself may be past the range of doubles.
        logs = [math.log(searches.export(x) / least) for x in orthogonalise(exact.gram, exact.arithmetic)[1]]
        cell_area = plane.theta.imag if plane.rank == 2 else 1
        return math.exp(-math.fsum(logs) / self.rank()) / cell_area

    def coding_gain_db(self) -> float:
        """Return the nominal coding gain in dB."""
        return 10 * math.log10(self.coding_gain())

    def minimum(self) -> Any:
        """Return the least norm of a nonzero vector."""
        return self._searches.export(self._searches.minimum())

    def kissing_number(self) -> int:
        """Return the number of shortest vectors, unit multiples included."""
        return len(self._searches.shortest()) * len(plane_of(self.ring).units)

    def shortest_vectors(self, *, up_to_units: bool = False) -> list[LatticeVector]:
        """Return the vectors of least norm."""
        return self._listed(self._searches.shortest(), up_to_units)

    def short_vectors(self, bound: object, *, up_to_units: bool = False) -> list[LatticeVector]:
        """Return the nonzero vectors of norm at most ``bound``, by rising norm."""
        return self._listed(self._within(bound), up_to_units)

    def best_vectors(self, count: int) -> list[LatticeVector]:
        """Return the ``count`` shortest vectors up to units, by rising norm."""
        return self._listed(self._searches.best(whole_number(count, "count", least=1)), up_to_units=True)

    def theta_series(self, bound: object) -> dict[Any, int]:
        """Return how many vectors have each norm up to ``bound``."""
        searches, last = self._searches, None
        counts = {searches.export(0.0 if self.tolerance else searches.exact.arithmetic.real(0)): 1}
        for _, norm in self._within(bound):
            if last is None or not searches.ties(last, norm):
                last, key = norm, searches.export(norm)
            counts[key] = counts.get(key, 0) + len(plane_of(self.ring).units)
        return counts

    def closest_vector(self, target: object) -> LatticeVector:
        """Return a lattice vector closest to ``target``, which is in the coordinates of ``point``.

        Examples:
            >>> skew = HermitianLattice.from_basis([[1, 0], [1000, 1]], "integers")
            >>> skew.closest_vector([0.4, 0.6]).point
            array([0.+0.j, 1.+0.j])
        """
        array, length = as_array(target, "target"), self._rows.array.shape[1] if self._rows else self.rank()
        if array.shape != (length,):
            raise ValueError(f"The target has shape {array.shape}, but this lattice's points have {length} entries.")
        numbers, entries = list(as_numbers(array, "target")), self._rows.numbers.flat if self._rows else ()
        lattice = self._searches.exact.widened([*entries, *numbers])
        point = [lattice.arithmetic.convert(z) for z in numbers]
        rows = (
            [[lattice.arithmetic.convert(z) for z in row] for row in self._rows.numbers] if self._rows else lattice.gram
        )
        overlaps = [dot(row, point) for row in rows]
        norm = dot(point, point) if self._rows else total(x * y for x, y in zip(point, overlaps, strict=True))
        return self._vector(lattice.closest(overlaps, norm.real))

    def successive_vectors(self) -> list[LatticeVector]:
        """Return vectors that reach the successive minima: each the shortest independent over the ring."""
        return [self._vector(ranking.best[0], ranking.cost) for ranking in self._searches.exact.minima()]

    def successive_minima(self) -> list[Any]:
        """Return the successive minima over the ring, as norms.

        Examples:
            >>> HermitianLattice([[1, 0], [0, 100]], "eisenstein").successive_minima()
            [1, 100]
        """
        return [vector.norm for vector in self.successive_vectors()]

    def lll(self, delta: object = None) -> Reduction:
        """LLL-reduce over a Euclidean ring, with ρ² < ``delta`` < 1, where ρ is the ring's covering radius.

        An exact lattice meets the conditions exactly, and a float lattice to about nine digits.
        """
        return self._reduction(self._searches.basis(LLL_BASIS, True, delta=check_delta(delta, self.ring)), True)

    def bkz(self, block_size: int = 10) -> Reduction:
        """Return a block Korkine-Zolotarev basis: over the ring if that is Euclidean, and over Z if not.

        Project away from the vectors before any place. Then no combination of the ``block_size`` vectors from that
        place on has a norm below 0.99 times that of the first of them.

        Examples:
            >>> HermitianLattice.from_basis([[5, 1j], [7, 2]], "gaussian").bkz(2).norms
            [9.0, 17.0]
        """
        block, over_ring = whole_number(block_size, "block_size", least=2), self.ring.is_euclidean()
        return self._reduction(self._searches.basis(BKZ_BASIS, over_ring, min(block, 2 * self.rank())), over_ring)

    def kz(self) -> Reduction:
        """Return a Korkine-Zolotarev basis over the ring, whose ideals must all be principal.

        Each vector has the shortest projection away from those before it, to a relative 1e-12, and is size-reduced.
        """
        if self.ring.is_euclidean():
            return self._reduction(self._searches.basis(KZ_BASIS, True), True)
        if not self.ring.is_principal_ideal_domain():
            raise ValueError(
                f"{self.ring} has ideals that are not principal, so a shortest vector need not extend to a basis "
                "over it. hkz() gives a Korkine-Zolotarev basis over Z."
            )
        return self._reduction([(vector, None) for vector in korkine_zolotarev(self._searches.exact)], True)

    def hkz(self) -> Reduction:
        """Return a Hermite-Korkine-Zolotarev basis over Z. Its conditions hold to a relative 1e-12."""
        return self._reduction(self._searches.basis(KZ_BASIS, False), False)

    def minkowski(self) -> Reduction:
        """Return a Minkowski basis over Z. Its conditions hold to a relative 1e-12."""
        return self._reduction(self._searches.basis(MINKOWSKI_BASIS, False), False)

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
    lattice.ring, effort = as_ring(ring), Effort.checked("This lattice", max_work)
    channels = as_channels(H, as_snr(snr, snr_db), lattice.ring, batch=False)
    lattice._searches = searches_of_channel(channels, lattice.ring, precision, effort)
    lattice.tolerance, lattice._rows = lattice._searches.tolerance, None
    return lattice
