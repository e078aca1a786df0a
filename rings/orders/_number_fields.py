"""The ready orders of number fields."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cached_property

from ..algebra import Ring, ring_of_discriminant
from ..exact import LimitError, public, shown, split_square, whole_number
from ._element import OrderElement
from ._field import Field, coefficients_of, rational_polynomial
from ._order import Order
from ._table import MAX_DEGREE, Coords, Flint, check_degree, fractions_of, rational_matrix
from ._text import combination_text, polynomial_text, power_names, read_minimal_polynomial, read_polynomial

#: Up to this size, the powers of a root stay within the range of doubles at every degree.
MAX_COEFFICIENT = 10**18
#: A longer continued fraction gives a unit of more than about 4,000 digits, which Python refuses to print.
MAX_PERIOD = 7000

_PLANAR_CYCLOTOMICS = {1: 1, 2: 1, 3: -3, 4: -4, 6: -3}
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


@public
class NumberFieldOrder(Order):
    """The order Z[x]/(f) of a monic irreducible polynomial f, or another order of its field.

    Args:
        polynomial: f, as text, as a sympy polynomial, or as a list of integers with the constant first.
        basis: n polynomials in x with rational coefficients, in the same forms. The default is 1, x, …, xⁿ⁻¹.
            They must span a ring, which is verified. It need not be maximal; ``is_maximal`` decides that.

    Examples:
        >>> O = NumberFieldOrder("x^3 - 3x - 1")
        >>> O.gen() ** 3, O.discriminant(), O.signature(), O.is_maximal()
        (1 + 3x, 81, (3, 0), True)
        >>> NumberFieldOrder("x^2 - 5", basis=["1", "(1 + x)/2"]).discriminant()
        5
    """

    def __init__(self, polynomial: object, basis: Sequence[object] | None = None) -> None:
        self._polynomial, self._variable = read_minimal_polynomial(polynomial)
        if max(map(abs, self._polynomial)) > MAX_COEFFICIENT:
            raise LimitError(f"{shown(polynomial)} is past the limit of 10^18 on the size of a coefficient.")
        self._modulus, degree = rational_polynomial(self._polynomial), len(self._polynomial) - 1
        self._is_power_basis = basis is None
        if basis is None:
            basis = [[0] * power + [1] for power in range(degree)]
        if isinstance(basis, str) or not hasattr(basis, "__len__") or len(basis) != degree:
            raise ValueError(f"basis must be a list of {degree} polynomials, one per degree, not {shown(basis)}.")
        elements = [rational_polynomial(read_polynomial(x, self._variable)[0]) % self._modulus for x in basis]
        self._basis_rows = tuple(coefficients_of(x, degree) for x in elements)
        if rational_matrix(self._basis_rows).det() == 0:
            raise ValueError(f"The basis {shown(basis)} is not linearly independent.")
        self._to_basis = rational_matrix(self._basis_rows).inv()
        self._products = [[self._product(x, y) for y in elements] for x in elements]
        if any(c.denominator > 1 for c in self._coordinates(rational_polynomial([Fraction(1)]))):
            raise ValueError(f"The span of the basis {shown(basis)} does not hold 1, so it is no order.")

    def _coordinates(self, x: Flint) -> list[Fraction]:
        return fractions_of(
            rational_matrix([coefficients_of(x % self._modulus, len(self._basis_rows))]) * self._to_basis
        )[0]

    def _product(self, x: Flint, y: Flint) -> list[int]:
        coords = self._coordinates(x * y)
        if any(c.denominator > 1 for c in coords):
            first, second = (self._in_powers(coefficients_of(z, len(coords))) for z in (x, y))
            raise ValueError(
                f"The basis is not closed under multiplication: ({first})·({second}) has the coordinates "
                f"{', '.join(map(str, coords))}, which are not all integers."
            )
        return list(map(int, coords))

    def multiplication_table(self) -> list[list[list[int]]]:
        return [[list(product) for product in row] for row in self._products]

    def polynomial(self) -> tuple[int, ...]:
        """Return the coefficients of f, with the constant first."""
        return self._polynomial

    def basis_names(self) -> list[str]:
        return list(map(self._in_powers, self._basis_rows))

    @cached_property
    def _generator(self) -> list[Fraction]:
        return self._coordinates(rational_polynomial((0, 1)))

    def gen(self) -> OrderElement:
        """Return x."""
        if any(c.denominator > 1 for c in self._generator):
            raise ValueError(f"{self._variable} itself does not lie in {self}; basis() gives elements that do.")
        return self(list(map(int, self._generator)))

    def _identity(self) -> Hashable:
        return self._polynomial, self._basis_rows, self._variable

    @cached_property
    def _field(self) -> Field:
        return Field(self._polynomial, self._basis_rows, _cyclotomic_index(self._polynomial))

    def _in_powers(self, coefficients: Sequence[Fraction]) -> str:
        return combination_text(coefficients, power_names(self._variable, len(coefficients)))

    def _written(self, coords: Coords) -> str:
        return self._in_powers(fractions_of(rational_matrix([coords]) * rational_matrix(self._basis_rows))[0])

    def _symbols(self) -> dict[str, Flint]:
        return dict.fromkeys([self._variable, "x"], self._matrix(self._generator))

    def __repr__(self) -> str:
        text = f"Z[{self._variable}]/({polynomial_text(self._polynomial, self._variable)})"
        return text if self._is_power_basis else f"{text} on ({'; '.join(self.basis_names())})"


def _cyclotomic_index(polynomial: tuple[int, ...]) -> int:
    from flint import fmpz_poly

    return int(fmpz_poly(list(polynomial)).is_cyclotomic())


@public
class RealQuadraticIntegers(NumberFieldOrder):
    """The integers of Q(√d) for a squarefree d above 1, or their order of a given conductor.

    With the discriminant D, the basis is (1, √D/2) for even D, and (1, (1 + √D)/2) for odd D.

    Examples:
        >>> RealQuadraticIntegers(5), RealQuadraticIntegers(5, conductor=2), RealQuadraticIntegers(2)("1 + √2") ** 2
        (Z[(1+√5)/2], Z[√5], 3 + 2√2)
    """

    def __init__(self, d: int, conductor: int = 1) -> None:
        d, conductor = whole_number(d, "d"), whole_number(conductor, "The conductor", least=1)
        if d < 2:
            raise ValueError(f"d = {shown(d)} gives no real quadratic field; QuadraticIntegers takes a negative d.")
        root, free = split_square(d)
        if root > 1:
            advice = f"its field is that of d = {free}" if free > 1 else "it is a square"
            raise ValueError(f"d = {d} is not squarefree: {advice}.")
        self._D = D = (d if d % 4 == 1 else 4 * d) * conductor**2
        super().__init__([-(D // 4), -(D % 2), 1])
        self._variable = "φ" if D == 5 else "τ" if D % 2 else f"√{D // 4}"

    def fundamental_unit(self) -> OrderElement:
        """Return the least unit above 1. Every unit is ± a power of it.

        It comes from one period of the continued fraction of the generator.

        Examples:
            >>> RealQuadraticIntegers(5).fundamental_unit(), RealQuadraticIntegers(94).fundamental_unit()
            (φ, 2143295 + 221064√94)
        """
        D, root = self._D, math.isqrt(self._D)
        # The complete quotient is (top + √D)/bottom, and the last two convergents are p/q and p_before/q_before.
        top, bottom, p, p_before, q, q_before = D % 2, 2, 1, 0, 0, 1
        for _ in range(MAX_PERIOD):
            whole = (top + root) // bottom
            p, p_before, q, q_before = whole * p + p_before, p, whole * q + q_before, q
            top = whole * bottom - top
            bottom = (D - top * top) // bottom
            if bottom == 2:
                return self(p, -q).conjugate()
        raise LimitError(f"The fundamental unit of {self} is past the limit of {MAX_PERIOD:,} partial quotients.")

    def _symbols(self) -> dict[str, Flint]:
        radicand, root = (self._D, (-1, 2)) if self._D % 2 else (self._D // 4, (0, 1))
        roots = dict.fromkeys([f"√{radicand}", f"sqrt({radicand})"], self._matrix(root))
        return super()._symbols() | roots | ({"phi": self._matrix((0, 1))} if self._D == 5 else {})

    def __repr__(self) -> str:
        return f"Z[(1+√{self._D})/2]" if self._D % 2 else f"Z[√{self._D // 4}]"


class CyclotomicOrder(NumberFieldOrder):
    """Z[ζ] for a primitive n-th root of unity ζ."""

    def __init__(self, n: int) -> None:
        from flint import fmpz_poly

        super().__init__([int(c) for c in fmpz_poly.cyclotomic(n).coeffs()])
        self._n, self._variable = n, "ζ"

    @cached_property
    def _roots_of_unity(self) -> list[Coords]:
        generator = -self.gen() if self._n % 2 else self.gen()
        return [(generator**power).coords for power in range(math.lcm(2, self._n))]

    def _symbols(self) -> dict[str, Flint]:
        return dict.fromkeys(["ζ", "zeta", "z", "x"], self._matrix(self._generator))

    def __reduce__(self) -> tuple[object, ...]:
        return CyclotomicIntegers, (self._n,)

    def __repr__(self) -> str:
        return f"Z[ζ{str(self._n).translate(_SUBSCRIPTS)}]"


@public
def CyclotomicIntegers(n: int) -> NumberFieldOrder | Ring:
    """Return Z[ζ] for ζ = exp(2πi/n), on the basis 1, ζ, ζ², …

    For n = 1, 2, 3, 4 and 6 this is Z, Z[ω] or Z[i], which is returned as the usual ``Ring``.

    Examples:
        >>> O = CyclotomicIntegers(8)
        >>> O, O.gen() ** 4, len(O.roots_of_unity()), CyclotomicIntegers(3)
        (Z[ζ₈], -1, 8, Z[ω])
    """
    n = whole_number(n, "n", least=1)
    if n in _PLANAR_CYCLOTOMICS:
        return ring_of_discriminant(_PLANAR_CYCLOTOMICS[n])
    if n > 2 * MAX_DEGREE**2:  # The degree is at least √(n/2).
        raise LimitError(f"Z[ζ] for n = {shown(n)} is past the limit of {MAX_DEGREE} on an order's degree.")
    check_degree(sum(math.gcd(k, n) == 1 for k in range(n)), f"Z[ζ] for n = {n}")
    return CyclotomicOrder(n)
