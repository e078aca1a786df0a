"""The quotient of a lattice by a sublattice.

Let the rows of C be the coefficients of the sublattice's generators, and let D = U·C·V be the Smith form. The vector
with the coefficients x is in the sublattice exactly when each entry of x·V is a multiple of that entry of D.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property

from rings import Integers, QuotientRing, Residue, Ring, RingElement, RingMatrix, matrix
from rings.exact import public, shown


def as_coefficients(given: object, ring: Ring, rank: int) -> RingMatrix[RingElement]:
    """Validate the coefficients of a sublattice's generators."""
    if isinstance(given, RingMatrix) and given.base_ring() not in (ring, ring.fraction_field()):
        raise TypeError(f"The lattice is over {ring}, and the coefficients are over {given.base_ring()}.")
    coefficients = matrix(ring, given)
    if coefficients.ncols() != rank:
        raise ValueError(
            f"A vector of this lattice has {rank} coefficients, but these rows have {coefficients.ncols()}."
        )
    return coefficients


def _require_full_rank(C: RingMatrix[RingElement]) -> None:
    if (rank := C.rank()) < C.ncols():
        raise ValueError(f"The sublattice has rank {rank} of {C.ncols()}, so it has infinitely many cosets.")


def _over_integers(C: RingMatrix[RingElement]) -> RingMatrix[RingElement]:
    """Return the coefficients of the same sublattice, where both lattices are taken over Z."""
    basis = C[0, 0].parent().basis()
    return matrix(Integers(), [[c for x in row for c in (unit * x).coords] for row in C for unit in basis])


def index_of(C: RingMatrix[RingElement]) -> int:
    """Return the index of the sublattice with the coefficients C."""
    _require_full_rank(C)
    return math.prod(map(int, _over_integers(C).hermite_form().diagonal()))


@public
class LatticeQuotient:
    """The finite module Λ/Λ′, from ``lattice.quotient(sublattice)``.

    Over a principal ring it is R/(d₁) × … × R/(dₖ), where each dⱼ divides the next. Calling it on a lattice vector,
    or on its coefficients, gives the message of that vector's coset: one residue in each factor. That map is linear
    over the ring. Over any other ring, ``order`` and ``abelian_invariants`` still work.

    Examples:
        >>> lattice = algcf.HermitianLattice.from_basis([[1, 1], [0, "1+i"]], "gaussian")
        >>> Q = lattice.quotient(algcf.HermitianLattice.from_basis([[2, 0], [0, 2]], "gaussian"))
        >>> Q, Q.order(), Q.abelian_invariants()
        (Z[i]/(1 + i) x Z[i]/(2), 8, (2, 2, 2))
        >>> Q(Q.lift([1, "i"]))
        (1, i)
    """

    def __init__(self, coefficients: RingMatrix[RingElement]) -> None:
        _require_full_rank(coefficients)
        self._coefficients, self._over = coefficients, coefficients[0, 0].parent()

    @cached_property
    def _decomposition(self) -> tuple[tuple[RingElement, ...], RingMatrix[RingElement]]:
        """The elementary divisors that are not units, which come last, and the whole of V."""
        if not self._over.is_principal_ideal_domain():
            raise ValueError(
                f"{self._over} has ideals that are not principal, so the quotient need not be a product of rings "
                "R/(d). abelian_invariants() gives its structure as a group."
            )
        D, _, V = self._coefficients.smith_form()
        return tuple(d for d in D.diagonal() if not d.is_unit()), V

    @cached_property
    def _generators(self) -> RingMatrix[RingElement]:
        divisors, V = self._decomposition
        return V.inverse_of_unit()[len(V) - len(divisors) :]

    def order(self) -> int:
        """Return the number of cosets, which is the index."""
        return index_of(self._coefficients)

    cardinality = order

    def invariants(self) -> tuple[RingElement, ...]:
        """Return d₁, …, dₖ: the elementary divisors that are not units."""
        return self._decomposition[0]

    def abelian_invariants(self) -> tuple[int, ...]:
        """Return the orders of the cyclic factors of the additive group, each of which divides the next."""
        return tuple(int(d) for d in _over_integers(self._coefficients).elementary_divisors() if d != 1)

    def components(self) -> tuple[QuotientRing, ...]:
        """Return the rings R/(dⱼ)."""
        return tuple(map(self._over.quotient, self.invariants()))

    def gens(self) -> tuple[tuple[RingElement, ...], ...]:
        """Return for each factor the coefficients of a lattice vector that generates it."""
        return tuple(self._generators)

    def __call__(self, vector: object) -> tuple[Residue, ...]:
        divisors, V = self._decomposition
        coefficients = as_coefficients([getattr(vector, "elements", vector)], self._over, len(V))
        image = (coefficients @ V)[0][len(V) - len(divisors) :]
        return tuple(component(x) for component, x in zip(self.components(), image, strict=True))

    def lift(self, message: Sequence[object]) -> tuple[RingElement, ...]:
        """Return the coefficients of a lattice vector with a given message."""
        components = self.components()
        if len(message) != len(components):
            raise ValueError(f"A message of {shown(self)} has {len(components)} entries, not {len(message)}.")
        lifts = [component.lift(x) for component, x in zip(components, message, strict=True)]
        return (matrix(self._over, [lifts]) @ self._generators)[0]

    def __repr__(self) -> str:
        if self._over.is_principal_ideal_domain():
            return " x ".join(f"{self._over}/({d})" for d in self.invariants()) or "0"
        return " x ".join(f"Z/({n})" for n in self.abelian_invariants()) or "0"
