"""The short vectors of a real form G, found in integers so that none is lost.

G is rounded *down* to an integer matrix F ⪯ 2^p·G. FLINT's LLL proposes a basis U, and a triangular R with
R·Rᵀ ⪯ U·F·Uᵀ is formed exactly. Enumerating R yields every short vector of G, and at most a few near rivals, which
the caller compares in G's own arithmetic. Nothing that doubles compute is trusted without an exact check or a bound.
"""

from __future__ import annotations

import itertools
import math
import operator
import sys
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, cast

import numpy as np

from rings.exact import LimitError, Scalar, UndecidedError
from rings.geometry import Plane

from ..core import ALLOWANCE, Effort, integer_pairs
from ._forms import MAX_VECTORS, Forms, form_of_factor, too_many_vectors
from ._integer_factor import Enumeration, lower_factor
from ._real_form import IntegerMatrix, RealForm

MAX_BITS = 2**17
#: R starts with half of these bits, which leaves ``_SPARE_BITS`` on most lattices.
_FIRST_BITS = 176
#: Rounding takes at most this many bits below the least Gram-Schmidt length. That is beyond what doubles hold.
_SPARE_BITS = 56
#: LLL gets this many bits of the smallest spacing, beyond those that the basis's skew can cancel.
_LLL_BITS = 30
#: Up to this size, converting a matrix for FLINT takes longer than multiplying it in Python.
_FEW_ROWS = 8
#: The steps that one node of the enumeration takes in Python.
_NODE_STEPS = 150
#: Once Numba is loaded, Python gives an enumeration to the kernels after this many steps.
_SHORT_PATIENCE = 2e6


def reduction_steps(size: int, skew_bits: int = 0) -> float:
    """Estimate the work of rounding and reducing a form, whose spacings lie so many bits apart."""
    return 2e4 + 300.0 * size**2 + (4.0 + skew_bits) * size**3


class RoundedForm:
    """A real form, rounded down finely enough and LLL-reduced."""

    def __init__(self, form: RealForm, effort: Effort) -> None:
        self.form, size = form, form.size
        #: The nodes that searches outside a sublattice have used. A series of minima shares one limit.
        self.nodes_spent = 0.0
        effort.require(reduction_steps(size))
        exponent, bits = form.exponent(), _FIRST_BITS
        while bits <= MAX_BITS:
            self.bits = bits - exponent
            floors, width = form.floors(self.bits)
            # Lowering the diagonal by a row's whole error makes the difference diagonally dominant.
            for i, row in enumerate(floors):
                row[i] -= size * width
            self._floors, self._slack = floors, 2 * size * width
            first = lower_factor(floors)
            # LLL is quicker on fewer bits, and those are nearly always enough.
            for shortened in (True, False):
                if first and self._adopt(_lll_transform(first[0], shortened, effort)) and _is_reduced(self._factor):
                    return
            if width >> (bits // 2):
                raise UndecidedError("Intervals are too wide for this lattice, which is all but singular.")
            bits *= 2
        raise LimitError(f"This lattice is so ill-conditioned that it needs more than {MAX_BITS:,} bits.")

    def _adopt(self, basis: IntegerMatrix) -> bool:
        """Move to a proposed basis, if it is one and the rounding is fine enough for it."""
        from flint import fmpz_mat

        floors, U = self._floors, fmpz_mat(basis)
        F = [row + [later[i] for later in floors[i + 1 :]] for i, row in enumerate(floors)]
        if len(basis) <= _FEW_ROWS:
            images = [[sum(map(operator.mul, row, column)) for column in F] for row in basis]
            gram = [[sum(map(operator.mul, image, row)) for row in basis[: i + 1]] for i, image in enumerate(images)]
        else:
            gram = integers_of(U * fmpz_mat(F) * U.transpose())
        found = lower_factor(gram)
        if found is None or abs(U.det()) != 1:
            return False
        factor, gap = found
        excess = gap + self._slack * max(sum(map(operator.mul, row, row)) for row in basis)
        if excess << _SPARE_BITS > min(row[-1] for row in factor) ** 2:
            return False
        self.basis, self._factor, self._gap = basis, factor, gap
        return True

    def combine(self, x: Sequence[int]) -> list[int]:
        """Return the vector whose coefficients on the reduced basis are ``x``."""
        vector = [0] * len(x)
        for c, row in zip(x, self.basis, strict=True):
            if c:
                vector = [total + c * entry for total, entry in zip(vector, row, strict=True)]
        return vector

    def _ceiling(self, x: Sequence[int], norm: int, window: Fraction) -> int:
        """Given ‖x·R‖², bound 2^p times the vector's true norm from above, and widen that by a relative window."""
        vector = self.combine(x)
        ceiling = norm + self._gap * sum(map(operator.mul, x, x)) + self._slack * sum(map(operator.mul, vector, vector))
        return ceiling + ceiling * window.numerator // window.denominator

    def _lower_norm(self, x: Sequence[int]) -> int:
        columns = itertools.zip_longest(*self._factor, fillvalue=0)
        return sum(sum(map(operator.mul, x, column)) ** 2 for column in columns)

    def in_doubles(self) -> tuple[Forms, Fraction]:
        """Return the form on the reduced basis for the kernels, and the norm that its 1 stands for."""
        spacings = [row[-1] for row in self._factor]
        mu = [[entry / spacing for entry, spacing in zip(row, spacings, strict=False)] for row in self._factor]
        forms, scale = form_of_factor(mu, [Fraction(spacing**2) for spacing in spacings], Plane(1))
        return forms, scale / Fraction(2) ** self.bits

    def shortest(
        self, effort: Effort, outside: Callable[[list[int]], bool] | None = None, window: Fraction = Fraction(0)
    ) -> list[list[int]]:
        """Return, up to sign, the vectors outside a sublattice within a relative ``window`` of the shortest."""

        rows = [i for i, row in enumerate(self.basis) if outside is None or outside(row)]
        least, best = min((sum(map(operator.mul, self._factor[i], self._factor[i])), i) for i in rows)
        bound = self._ceiling([int(i == best) for i in range(len(self.basis))], least, window)
        admits = None if outside is None else lambda x: outside(self.combine(x))
        search = Enumeration(self._factor, bound, rows[0], admits, self._nodes_in_python(effort, outside is None))
        kept = []
        for x, norm in search:
            if norm < least:
                least, search.bound = norm, min(search.bound, self._ceiling(x, norm, window))
            kept.append((x, norm))
        self.nodes_spent = 0 if outside is None else self.nodes_spent + search.nodes
        if not search.is_cut_short:
            return [self.combine(x) for x, norm in kept if norm <= search.bound]
        if outside is not None or effort.max_work <= ALLOWANCE:
            raise effort.refusal(None)
        # The kernel proposes a stronger basis and a short vector. The vector only has to be a good bound.
        forms, _ = self.in_doubles()
        x = forms.shortest(effort)[0][0, :, 0].tolist()
        bound = min(search.bound, self._ceiling(x, self._lower_norm(x), window)) if any(x) else search.bound
        self._adopt([self.combine(row) for row in integer_pairs(forms.plane, forms.basis[0])[:, :, 0].tolist()])
        return self._listed(bound, effort, self._by_kernel(bound, effort))

    def _nodes_in_python(self, effort: Effort, kernel_can_help: bool) -> float:
        """Return how far to enumerate in Python: to the limit, or until a kernel is worth loading."""
        if kernel_can_help and effort.max_work > ALLOWANCE:
            return (_SHORT_PATIENCE if "numba" in sys.modules else ALLOWANCE) / _NODE_STEPS
        return effort.max_work / _NODE_STEPS - (0 if kernel_can_help else self.nodes_spent)

    def within(self, effort: Effort, bound: Scalar) -> list[list[int]]:
        """Return every nonzero vector of norm at most ``bound``, up to sign, and perhaps a few just past it."""
        ceiling = self.form.arithmetic.bounds(bound, self.bits)[1]
        search = Enumeration(self._factor, ceiling, 0, None, self._nodes_in_python(effort, True))
        found = [x for x, _ in search]
        if search.is_cut_short:
            return self._listed(
                ceiling, effort, self._by_kernel(ceiling, effort) if effort.max_work > ALLOWANCE else None
            )
        return self._listed(ceiling, effort, found)

    def _listed(self, bound: int, effort: Effort, found: IntegerMatrix | None) -> list[list[int]]:
        """Return the vectors with these coefficients, or for None those that Python finds up to ``bound``."""
        if found is None:
            search = Enumeration(self._factor, bound, 0, None, effort.max_work / _NODE_STEPS)
            found = [x for x, _ in itertools.islice(search, MAX_VECTORS + 1)]
            if search.is_cut_short:
                raise effort.refusal(None)
        if len(found) > MAX_VECTORS:
            raise too_many_vectors()
        return [self.combine(x) for x in found]

    def _by_kernel(self, bound: int, effort: Effort) -> IntegerMatrix | None:
        """List the x up to ``bound`` in doubles, under a proved bound on their rounding; None if that is too loose.

        A vector within the bound has |xⱼ| ≤ √(bound/dⱼ) + Σ|μᵢⱼ||xᵢ|. Its centre at level j is a sum of at most n
        rounded products, so that is off by at most (n + 2)·2⁻⁵³·Σ|μᵢⱼ||xᵢ|, and its length by the norm of those errors.
        """
        forms, scale = self.in_doubles()
        slopes, d = np.abs(forms.mu[0]), forms.d[0]
        size, radius = len(d), math.sqrt(bound / (scale * Fraction(2) ** self.bits))
        reach, pull = np.zeros(size), np.zeros(size)
        for j in reversed(range(size)):
            pull[j] = reach @ slopes[:, j]
            reach[j] = radius / math.sqrt(d[j]) + pull[j]
        # Twice the unit of rounding also covers the squares, their sum, and the errors of this very bound.
        unit = (size + 8) * 2.0**-52
        allowed = radius * (1 + unit) + unit * math.sqrt(d @ pull**2)
        if not (allowed < 1.001 * radius and reach.max() < 2**52):
            return None
        return cast(IntegerMatrix, forms.within(allowed**2, effort)[0][:, :, 0].tolist())


def integers_of(matrix: Any) -> IntegerMatrix:
    """Return the entries of a FLINT matrix as Python's integers."""
    return [list(map(int, row)) for row in matrix.tolist()]


def _lll_transform(factor: IntegerMatrix, shortened: bool, effort: Effort) -> IntegerMatrix:
    from flint import fmpz_mat

    size = len(factor)
    smallest = min(row[-1] for row in factor).bit_length()
    largest = max(map(int.bit_length, itertools.chain(*factor)))
    effort.require(reduction_steps(size, largest - smallest))
    dropped = max(smallest - _LLL_BITS - (largest - smallest), 0) if shortened else 0
    rows = [[entry >> dropped for entry in row] + [0] * (size - len(row)) for row in factor]
    return integers_of(fmpz_mat(rows).lll(transform=True)[1])


def _is_reduced(factor: IntegerMatrix) -> bool:
    """Tell whether a factor meets LLL's conditions loosely, which is what makes its enumeration short and stable."""
    spacings = [row[-1] for row in factor]
    falls_gently = all(2 * later >= earlier for earlier, later in itertools.pairwise(spacings))
    return falls_gently and all(all(map(operator.le, map(abs, row), spacings)) for row in factor)
