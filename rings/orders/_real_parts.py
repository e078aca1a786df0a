"""The parts of an embedding's images as polynomials in one real algebraic number t, which a certificate can state.

For a real embedding t is the generator's image. For a complex one with the image z, t is 2·Re z + 2c·Im z. Its
conjugates are among the numbers t(a, b) = (a + b) − ci(a − b), over all pairs of roots. If those are distinct, then
2·Re z = G(t)/F′(t), where F is the product of all T − t(a, b), and G is the sum of all (a + b)·F/(T − t(a, b)).
"""

from __future__ import annotations

import cmath
import itertools
import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ..exact import LimitError
from ._field import Field, Place, coefficients_of, floor_of, rational_polynomial
from ._table import Flint

#: At degree 56 the images already take more than half of the characters that a certificate may have.
MAX_REAL_DEGREE = 64


class RealParts(NamedTuple):
    """All coefficients start at the constant."""

    #: The monic polynomial of t, and an interval in which t is its only root.
    polynomial: tuple[int, ...]
    between: tuple[Fraction, Fraction]
    #: By basis element, part and power of t.
    images: list[list[tuple[Fraction, ...]]]


def _isolating_interval(polynomial: Flint, t: Flint, bits: int) -> tuple[Fraction, Fraction]:
    """Return short binary fractions around t, much closer to it than any other root is."""
    from flint import ctx

    with ctx.workprec(bits):
        gaps = sorted(float(abs(root - t)) for root, _ in polynomial.complex_roots())
    # With the other roots four widths away, Descartes's rule of signs shows that the interval holds one root.
    places = max(0, math.ceil(math.log2(16 / gaps[1]))) if len(gaps) > 1 else 0
    centre = floor_of(t.real, places)
    return Fraction(centre - 1, 2**places), Fraction(centre + 2, 2**places)


def _integer_polynomial(balls: Flint) -> Flint:
    from flint import fmpz_poly

    coefficients = [ball.unique_fmpz() for ball in balls.coeffs()]
    return None if any(c is None for c in coefficients) else fmpz_poly(coefficients)


def _pair_polynomials(roots: list[Flint], c: int) -> tuple[Flint, Flint]:
    """Return F and G, or None for one whose integer coefficients the working precision does not settle."""
    from flint import acb, acb_poly

    F, G = acb_poly([1]), acb_poly([])
    for a, b in itertools.product(roots, repeat=2):
        factor = acb_poly([acb(0, c) * (a - b) - (a + b), 1])
        F, G = F * factor, G * factor + F * (a + b)
    return _integer_polynomial(F), _integer_polynomial(G)


@lru_cache(maxsize=64)
def _complex_root(field: Field, index: int) -> tuple[Flint, tuple[Fraction, Fraction], Flint, Flint]:
    """Return the polynomial of t, its interval, and the real and imaginary part of a root as polynomials in t."""
    from flint import acb, ctx, fmpq_poly

    bits, c = 256, 1
    while True:
        with ctx.workprec(bits):
            roots = field.roots_to(bits)
            F, G = _pair_polynomials(roots, c)
            t = acb(2 * roots[index].real + 2 * c * roots[index].imag)
            factors = [] if F is None or G is None else F.factor()[1]
            vanishing = [(factor, times) for factor, times in factors if factor(t).contains(0)]
        if len(vanishing) != 1:
            bits *= 2
        elif vanishing[0][1] > 1:
            c += 1
        else:
            break
    polynomial = vanishing[0][0]
    if polynomial.degree() > MAX_REAL_DEGREE:
        raise LimitError(
            f"The real and imaginary parts of this field's roots have degree {polynomial.degree()}, and a certificate "
            f"has the limit of {MAX_REAL_DEGREE}. precision='exact' still proves an optimum, though without a file."
        )
    modulus = fmpq_poly(polynomial)
    inverse = (fmpq_poly(F.derivative()) % modulus).xgcd(modulus)[1]
    real = fmpq_poly(G) * inverse % modulus / 2
    imag = (fmpq_poly([0, 1]) / 2 - real) / c % modulus
    return polynomial, _isolating_interval(polynomial, t, bits), real, imag


def real_parts(place: Place) -> RealParts:
    from flint import fmpz_poly

    field = place.field
    assert field is not None
    if place.width == 1:
        between = _isolating_interval(fmpz_poly(list(field.polynomial)), field.roots_to(256)[place.index], 256)
        return RealParts(field.polynomial, between, [[row] for row in field.basis])
    basis, index = [rational_polynomial(row) for row in field.basis], place.index
    if field.cyclotomic:
        # Every root is a power of the first. So all blocks share one t, in which their ties are identities.
        power = round(cmath.phase(field.roots[index]) * field.cyclotomic / math.tau) % field.cyclotomic
        monomial = rational_polynomial((0,) * power + (1,))
        basis, index = [element(monomial) % rational_polynomial(field.polynomial) for element in basis], 0
    polynomial, between, real, imag = _complex_root(field, index)
    coefficients = tuple(int(c) for c in polynomial.coeffs())
    modulus, images = rational_polynomial(coefficients), []
    for element in basis:
        x = y = rational_polynomial(())
        for coefficient in reversed(element.coeffs()):
            x, y = (x * real - y * imag + coefficient) % modulus, (x * imag + y * real) % modulus
        images.append([coefficients_of(part, polynomial.degree()) for part in (x, y)])
    return RealParts(coefficients, between, images)
