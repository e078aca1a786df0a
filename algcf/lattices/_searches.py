"""The short vectors and reduced bases of one lattice, exact or in floats, by whichever engine suits it.

A lattice in floats goes straight to the kernels if it is well conditioned. Any other is first reduced exactly, and
then doubles suffice for the reduced basis.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rings.exact import Precision, UndecidedError, exact_number, export_at
from rings.geometry import Plane

from ..core import PYTHON_STEP, Effort, Vector, from_array, from_flat, integer_pairs, stays_in_python, tie_order
from ..kernels import LLL_BASIS, TIE_WINDOW
from ._exact_lattice import ExactLattice
from ._forms import Forms, form_of_factor, is_wide, too_large_for_doubles
from ._ring_lll import combination, ring_lll
from ._rounded_form import reduction_steps

#: A float, or a number of the exact lattice's arithmetic.
Norm: TypeAlias = Any
Listed: TypeAlias = list[tuple[Vector, Norm]]


class InDoubles(Protocol):
    """A lattice's source, as far as doubles can hold it."""

    def forms(self, over_ring: bool, effort: Effort, delta: float | None = None) -> Forms | None:
        """Return its one form, LLL-reduced; or None if it is too ill-conditioned."""

    def norms(self, points: NDArray[np.complex128], computed: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return the norms of some coefficient vectors, for which a kernel has ``computed`` nearly the same."""


@dataclass
class Searches:
    """One lattice, with both of its engines."""

    plane: Plane
    rank: int
    effort: Effort
    #: Builds the exact lattice, which a well-conditioned float lattice may never need.
    make_exact: Callable[[], ExactLattice]
    #: The relative tolerance of ties, or None for an exact lattice.
    tolerance: float | None
    doubles: InDoubles | None = None

    @cached_property
    def exact(self) -> ExactLattice:
        return self.make_exact()

    def export(self, norm: Norm, precision: Precision = "exact") -> Any:
        """Return a norm as users get it."""
        if isinstance(norm, float):
            return norm
        return export_at(self.exact.arithmetic, norm, precision if self.tolerance is None else None)

    def ties(self, norm: Norm, larger: Norm) -> bool:
        if self.tolerance is not None:
            return bool(larger <= norm * (1 + self.tolerance))
        return larger is norm or self.exact.arithmetic.sign(larger - norm) == 0

    def _is_small(self, task: str, steps: float) -> bool:
        return stays_in_python(task, steps + PYTHON_STEP * self.rank**3)

    def _from_kernel(self, pairs: NDArray[np.int64], norms: NDArray[np.float64]) -> Listed:
        assert self.doubles is not None
        closer = self.doubles.norms(self.plane.embed(pairs), norms)
        return list(zip(map(from_array, pairs), closer.tolist(), strict=True))

    @cached_property
    def _forms(self) -> Forms | None:
        if self.doubles is None or self._is_small("lattice", reduction_steps(self.plane.rank * self.rank)):
            return None
        return self.doubles.forms(not is_wide(self.plane), self.effort)

    def minimum(self) -> Norm:
        if (forms := self._forms) is not None:
            shortest = forms.shortest(self.effort)
            if forms.start_again():
                return self._from_kernel(*shortest)[0][1]
            self._forms = None
        least = self.exact.shortest().cost
        return least if self.tolerance is None else self.export(least)

    def within(self, bound: Norm) -> Listed:
        """Return the classes of unit multiples whose norm is at most ``bound``, by rising norm."""
        if self.tolerance is None:
            found = self.exact.within(bound)
            return sorted(found, key=lambda item: getattr(item[1], "mid", item[1]))
        bound *= 1 + self.tolerance
        if (forms := self._forms) is not None:
            found = self._from_kernel(*forms.within(bound, self.effort))
        else:
            vectors = self.exact.candidates_within(self.exact.arithmetic.real(Fraction(bound)))
            found = [(vector, self.export(self.exact.norm(vector))) for vector in vectors]
        return _by_norm([item for item in found if item[1] <= bound], self.plane)

    def shortest(self) -> Listed:
        if self.tolerance is not None:
            return self.within(self.minimum())
        ranking = self.exact.shortest()
        if ranking.undecided:
            raise UndecidedError("Intervals cannot tell whether the shortest vectors tie; give a tolerance.")
        return [(vector, ranking.cost) for vector in ranking.best]

    def best(self, count: int) -> Listed:
        """Return the ``count`` shortest classes. Each larger bound holds about three times the volume."""
        bound, growth = self.minimum(), 1 + Fraction(2, self.rank * self.plane.rank)
        while True:
            bound = bound * growth.numerator / growth.denominator
            if len(found := self.within(bound)) >= count:
                return found[:count]

    def basis(self, kind: int, over_ring: bool, block: int = 0, delta: Fraction = Fraction(99, 100)) -> Listed:
        """Return a reduced basis of a kind. A norm of None is for the caller to compute."""
        in_python = kind == LLL_BASIS and self._is_small("lll", PYTHON_STEP * self.rank**4 / 2)
        if self.doubles is not None and not in_python:
            forms = self.doubles.forms(over_ring, self.effort, float(delta) if kind == LLL_BASIS else None)
            if forms is not None and kind == LLL_BASIS:
                return self._from_kernel(integer_pairs(self.plane, forms.basis[0]), forms.norms()[0])
            if forms is not None:
                pairs, norms = forms.reduced(kind, self.effort, block)
                if forms.start_again():
                    return self._from_kernel(pairs[0], norms[0])
        if not over_ring:
            rounded = self.exact.rounded
            transform = self._checked(rounded.in_doubles()[0], kind, block)
            return [(from_flat(self.plane, rounded.combine(x)), None) for x in transform[..., 0].tolist()]
        reduced = ring_lll(self.exact, delta)
        if kind == LLL_BASIS:
            return [(vector, None) for vector in reduced.basis]
        arithmetic = self.exact.arithmetic
        mu = [[arithmetic.approximate(z) for z in row] for row in reduced.mu]
        d = [exact_number(export_at(arithmetic, length, 20)).real.parts()[0] for length in reduced.d]
        transform = self._checked(form_of_factor(mu, d, self.plane)[0], kind, block)
        return [(combination(self.plane, from_array(row), reduced.basis), None) for row in transform]

    def _checked(self, forms: Forms, kind: int, block: int) -> NDArray[np.int64]:
        transform = forms.reduced(kind, self.effort, block)[0][0]
        if not forms.start_again():
            raise too_large_for_doubles()
        return np.asarray(transform)


def _by_norm(found: Listed, plane: Plane) -> Listed:
    """Sort by norm, and put the vectors whose norms differ by rounding alone in the order of ties."""
    groups: list[Listed] = []
    for item in sorted(found, key=lambda item: item[1]):
        if not groups or item[1] > groups[-1][-1][1] * (1 + TIE_WINDOW):
            groups.append([])
        groups[-1].append(item)
    return [item for group in groups for item in sorted(group, key=lambda item: tie_order(plane, item[0]))]
