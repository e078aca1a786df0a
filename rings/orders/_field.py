"""The number field of a commutative order: a generator's polynomial, and its roots to any precision."""

from __future__ import annotations

import cmath
import itertools
import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

from ..exact import Surd
from ._table import Coords, Flint, Table, fraction_of, fractions_of, rational_matrix
from ._text import polynomial_text

#: The roots are first found to this many bits, which gives each its double and its place in the order.
_FIRST_BITS = 128


def floor_of(ball: Flint, bits: int) -> int:
    """Return the floor of 2^bits times the centre of a real ball."""
    mantissa, exponent = map(int, ball.mid().man_exp())
    return mantissa << (exponent + bits) if exponent + bits >= 0 else mantissa >> -(exponent + bits)


@dataclass(frozen=True)
class Field:
    """Q(θ), with each basis element of the order as a polynomial in θ. Coefficients start at the constant."""

    polynomial: tuple[int, ...]
    basis: tuple[tuple[Fraction, ...], ...]
    #: The m for which θ is a primitive m-th root of unity, where that is known.
    cyclotomic: int = 0

    def __reduce__(self) -> tuple[object, ...]:
        """Leave out the cached balls, which FLINT cannot pickle."""
        return Field, (self.polynomial, self.basis, self.cyclotomic)

    @property
    def degree(self) -> int:
        return len(self.basis)

    @property
    def closure_degree(self) -> int:
        """A bound on the degree of the field that holds every root."""
        return self.degree if self.cyclotomic else math.factorial(self.degree)

    def _balls(self, bits: int) -> list[Flint]:
        from flint import ctx, fmpz_poly

        with ctx.workprec(bits):
            return [root for root, _ in fmpz_poly(list(self.polynomial)).complex_roots()]

    @cached_property
    def _isolated(self) -> list[Flint]:
        """Disjoint balls: the real roots, falling; those above the axis, by rising argument; and their conjugates."""
        balls = self._balls(_FIRST_BITS)
        real = sorted((z for z in balls if z.imag.is_zero()), key=lambda z: -floor_of(z.real, 8 * _FIRST_BITS))
        # Roots with one argument, to rounding, go by rising modulus.
        upper = [z for z in balls if z.imag > 0]
        upper.sort(key=lambda z: (round(cmath.phase(complex(z)), 12), abs(complex(z))))
        return [*real, *upper, *(z.conjugate(exact=True) for z in upper)]

    @cached_property
    def roots(self) -> list[complex]:
        return [complex(z) for z in self._isolated]

    @cached_property
    def signature(self) -> tuple[int, int]:
        real = sum(z.imag.is_zero() for z in self._isolated)
        return real, (self.degree - real) // 2

    def roots_to(self, bits: int) -> list[Flint]:
        """Return the roots as balls of this precision, in the order of ``roots``."""
        while True:
            finer = self._balls(bits)
            matches = [[z for z in finer if z.overlaps(ball)] for ball in self._isolated]
            if all(len(found) == 1 for found in matches):
                return [found[0] for found in matches]
            bits *= 2

    def place(self, index: int) -> Place:
        """Return the embedding that takes θ to one of ``roots``."""
        width = 1 if index < self.signature[0] else 2
        return Place(width, self._surds(index, width) if self.degree <= 2 else None, self, index)

    def _surds(self, index: int, width: int) -> tuple[tuple[Surd, ...], ...] | None:
        if self.degree == 1:
            return ((Surd(self.basis[0][0]),),)
        constant, linear, _ = self.polynomial
        discriminant = linear * linear - 4 * constant
        if abs(discriminant) > 10**12:  # A Surd cannot hold this root, so intervals serve instead.
            return None
        half_root, centre = Surd.sqrt(abs(discriminant)) / (-2 if index else 2), Surd(Fraction(-linear, 2))
        if width == 1:
            return tuple(((centre + half_root) * q + p,) for p, q in self.basis)
        return tuple((centre * q + p, half_root * q) for p, q in self.basis)


@lru_cache(maxsize=64)
def _fixed_images(field: Field, bits: int) -> list[list[tuple[int, int]]]:
    """Return 2^bits times the two parts of each basis element at each root, with an error below 2."""
    from flint import acb_poly, arb, ctx, fmpq

    precision = bits + 64
    while True:
        with ctx.workprec(precision):
            basis = [acb_poly([fmpq(c.numerator, c.denominator) for c in row]) for row in field.basis]
            images = [[element(root) for element in basis] for root in field.roots_to(precision)]
            if all(z.rad() < arb(2) ** -bits for row in images for z in row):
                return [[(floor_of(z.real, bits), floor_of(z.imag, bits)) for z in row] for row in images]
        precision *= 2


@dataclass(frozen=True)
class Place:
    """One embedding of an order. It gives each basis element 1, 2 or 4 real parts."""

    width: int
    #: The parts, exactly, if one square root is enough for them.
    surds: tuple[tuple[Surd, ...], ...] | None
    field: Field | None = None
    #: Which of the field's roots θ becomes.
    index: int = 0

    def fixed(self, bits: int) -> list[list[int]]:
        """Return 2^bits times the parts of each basis element, with an error below 2."""
        if self.surds is not None:
            return [[math.floor(x * 2**bits) for x in image] for image in self.surds]
        assert self.field is not None
        return [list(image[: self.width]) for image in _fixed_images(self.field, bits)[self.index]]

    def fractions(self, bits: int) -> list[list[Fraction]]:
        """Return the parts to this many binary places. Rational ones are exact."""
        if self.surds is not None and not any(x.parts()[1] for image in self.surds for x in image):
            return [[x.parts()[0] for x in image] for image in self.surds]
        return [[Fraction(x, 2**bits) for x in image] for image in self.fixed(bits)]


def find_generator(table: Table) -> Coords:
    """Return the first basis element that generates the field, or else a combination that does."""
    if not table.is_commutative:
        raise ValueError("This order is not commutative, so it lies in no number field.")
    # Two embeddings agree on Σ cⁱeᵢ for fewer than n values of c, so one of the first n³ values serves.
    sums = (tuple(c**i for i in range(table.rank)) for c in range(1, table.rank**3 + 1))
    for x in itertools.chain(table.basis, sums if table.discriminant else ()):
        if table.matrix(x).minpoly().degree() == table.rank:
            return x
    raise ValueError("This table has zero divisors, so it is no order of a number field.")


def field_of(table: Table) -> Field:
    generator = find_generator(table)
    polynomial = table.matrix(generator).minpoly()
    coefficients = tuple(int(c) for c in polynomial.coeffs())
    if polynomial.factor()[1][0][0].degree() < table.rank:
        text = polynomial_text(coefficients, "x")
        raise ValueError(f"This table has zero divisors: its generator's polynomial {text} is reducible.")
    powers = rational_matrix([table.power(generator, exponent) for exponent in range(table.rank)])
    return Field(coefficients, tuple(map(tuple, fractions_of(powers.inv()))))


def coefficients_of(polynomial: Flint, count: int) -> tuple[Fraction, ...]:
    return tuple(fraction_of(polynomial[power]) for power in range(count))


def rational_polynomial(coefficients: tuple[Fraction | int, ...] | list[Fraction]) -> Flint:
    from flint import fmpq, fmpq_poly

    return fmpq_poly([fmpq(c.numerator, c.denominator) for c in coefficients])
