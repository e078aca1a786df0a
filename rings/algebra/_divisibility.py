"""Greatest common divisors, inverses and factoring, through ideals, so that no ring need be Euclidean."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from ..exact import factor_integer, shown
from ..geometry import generator_of, hermite_basis, multiples, xgcd_pairs
from ._class_group import MAX_CLASS_NUMBER_DISCRIMINANT
from ._element import RingElement
from ._factorization import Factorization
from ._ideal import Ideal
from ._quotient import Residue

if TYPE_CHECKING:
    from ._ring import Ring


def defect(ring: Ring) -> str:
    """Say why some ideal of the ring is not principal."""
    if not ring.is_maximal():
        return f"{ring} is not a maximal order (its conductor is {ring.conductor()})"
    countable = -ring.discriminant() <= MAX_CLASS_NUMBER_DISCRIMINANT // 1000
    return f"{ring} has class number {ring.class_number() if countable else 'above 1'}"


def _no_gcd(x: RingElement, y: RingElement) -> ValueError:
    return ValueError(
        f"{defect(x.parent())} and ({shown(x)}, {shown(y)}) is not principal, so these elements have no gcd."
    )


def gcd(x: RingElement, y: RingElement) -> RingElement:
    """Find a shortest element of the ideal (x, y)."""
    if not x or not y:
        return (x or y).canonical_associate()
    plane, mixed = x._law.ring._plane, x * y.conjugate()
    # These are the 2 × 2 minors of x, θx, y and θy, so their gcd is the norm of the ideal.
    norm = math.gcd(x.norm(), y.norm(), mixed._x, mixed._y)
    if norm == 1:
        return x._at(1, 0)
    # The ideal holds its norm, so the coordinates can be made small at once.
    first, second = (x._x % norm, x._y % norm), (y._x % norm, y._y % norm)
    basis = hermite_basis([*multiples(plane, (norm, 0)), *multiples(plane, first), *multiples(plane, second)])
    if (generator := generator_of(plane, basis)) is None:
        raise _no_gcd(x, y)
    return x._at(*generator).canonical_associate()


def xgcd(x: RingElement, y: RingElement) -> tuple[RingElement, RingElement, RingElement]:
    """Write the gcd as s·x + t·y, with s of least norm."""
    if not x and not y:
        return x, x, x
    g = gcd(x, y)
    if not y:
        return g, g / x, y
    first, second = (x, y) if g == 1 else (x / g, y / g)
    if math.gcd(first.norm(), second.norm()) == 1:
        s = first.conjugate() * pow(first.norm(), -1, second.norm())
    else:
        found = xgcd_pairs(x._law.ring._plane, first._pair, second._pair)
        assert found is not None
        s = x._at(*found[1]) / x._at(*found[0])
    s = s._nearest_division(second)[1]
    return g, s, (g - s * x) / y


def lcm(x: RingElement, y: RingElement) -> RingElement:
    """Implement ``Ring.lcm``."""
    ring = x.parent()
    common = ring.ideal(x).intersection(y)
    if not common.is_principal():
        raise ValueError(
            f"{defect(ring)} and the common multiples of {shown(x)} and {shown(y)} form the ideal {shown(common)}, "
            "which is not principal, so these elements have no lcm."
        )
    return common.gens_reduced()[0]


def inverse_mod(x: RingElement, modulus: RingElement) -> RingElement:
    """Implement ``RingElement.inverse_mod``."""
    ring = x.parent()
    common = ring.ideal(x, modulus)
    if common.norm() != 1:
        raise ValueError(f"{shown(x)} has no inverse modulo {shown(modulus)}: both lie in the ideal {common}.")
    return ring.ideal(modulus).reduce(xgcd(x, modulus)[1])


def crt(ring: Ring, residues: Sequence[object], moduli: Sequence[Ideal]) -> RingElement:
    """Meet one congruence after another, each time by a step that keeps all the earlier ones."""
    if len(residues) != len(moduli):
        raise ValueError(f"Each residue needs one modulus, but there are {len(residues)} and {len(moduli)}.")
    x, settled = ring.zero(), ring.ideal(1)
    for index, (residue, modulus) in enumerate(zip(residues, moduli, strict=True)):
        wanted = ring.quotient(modulus).lift(residue) if isinstance(residue, Residue) else ring._own(residue)
        step = settled._share(wanted - x, modulus)
        if step is None:
            raise ValueError(
                f"The congruences have no solution: number {index} and those before it disagree modulo their "
                f"common divisor {shown(settled + modulus)}."
            )
        settled = settled.intersection(modulus)
        x = settled.reduce(x + step)
    return x


def factor(x: RingElement) -> Factorization[RingElement]:
    """Factor x as an integer times an element that no integer divides. Of that, the norm tells the primes."""
    ring = x.parent()
    if not x:
        raise ValueError("0 is a multiple of every prime, so it has no factorization.")
    if not ring.is_principal_ideal_domain():
        raise ValueError(f"{defect(ring)}, so its elements do not factor uniquely; see R.ideal(x).factor().")
    content = math.gcd(*x._pair)
    primitive = x / content
    exponents: dict[RingElement, int] = {}
    for p, exponent in factor_integer(primitive.norm()).items():
        # Two conjugate primes would multiply to p, so only one of them divides the primitive part.
        exponents[gcd(primitive, x._at(p, 0))] = exponent
    for p, exponent in factor_integer(content).items():
        for prime in _primes_over(ring, p):
            ramification = 2 if ring.discriminant() % p == 0 else 1
            exponents[prime] = exponents.get(prime, 0) + ramification * exponent
    factors = sorted(exponents.items(), key=lambda item: (item[0].norm(), item[0].coords))
    return Factorization(x / math.prod((prime**e for prime, e in factors), start=ring.one()), tuple(factors))


@lru_cache(maxsize=1024)
def _primes_over(ring: Ring, p: int) -> tuple[RingElement, ...]:
    return tuple(ideal.gens_reduced()[0] for ideal in ring.primes_above(p))
