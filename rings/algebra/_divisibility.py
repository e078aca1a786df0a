"""Greatest common divisors, inverses and factoring, through ideals, so that no ring need be Euclidean."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..exact import public, shown
from ._element import RingElement
from ._ideal import echelon, gauss_reduce
from ._primes import MAX_CLASS_NUMBER_DISCRIMINANT

if TYPE_CHECKING:
    from ._ring import Ring


@public
@dataclass(frozen=True)
class Factorization:
    """A unit times powers of canonical primes. Iterating gives the (prime, exponent) pairs by rising norm.

    Examples:
        >>> f = algcf.EisensteinIntegers()(12).factor()
        >>> list(f), f.unit, f.value()
        ([(2 + ω, 2), (2, 2)], -ω, 12)
    """

    unit: RingElement
    factors: tuple[tuple[RingElement, int], ...]

    def value(self) -> RingElement:
        """Multiply the factors out."""
        return math.prod((prime**exponent for prime, exponent in self), start=self.unit)

    def __iter__(self) -> Iterator[tuple[RingElement, int]]:
        return iter(self.factors)

    def __len__(self) -> int:
        return len(self.factors)

    def __getitem__(self, index: int) -> tuple[RingElement, int]:
        return self.factors[index]

    def __repr__(self) -> str:
        terms = ([(self.unit, 1)] if self.unit != 1 or not self.factors else []) + list(self.factors)
        bases = (f"({x})" if " " in repr(x) or ("√" in repr(x) and e > 1) else repr(x) for x, e in terms)
        return " * ".join(base + (f"^{e}" if e > 1 else "") for base, (_, e) in zip(bases, terms, strict=True))


def _defect(ring: Ring) -> str:
    """Say why some ideal of the ring is not principal."""
    if not ring.is_maximal():
        return f"{ring} is not a maximal order (its conductor is {ring.conductor()})"
    countable = -ring.discriminant() <= MAX_CLASS_NUMBER_DISCRIMINANT // 1000
    return f"{ring} has class number {ring.class_number() if countable else 'above 1'}"


def xgcd(x: RingElement, y: RingElement) -> tuple[RingElement, RingElement, RingElement]:
    """Find a shortest element of the ideal (x, y), and keep track of how it is made from x and y."""
    ring = x.parent()
    zero, one = ring.zero(), ring.one()
    if not x and not y:
        return zero, zero, zero
    g, s, t = gauss_reduce(echelon(ring, [(x, one, zero), (y, zero, one)]))[0]
    if x._nearest_division(g)[1] or y._nearest_division(g)[1]:
        raise ValueError(
            f"{_defect(ring)} and ({shown(x)}, {shown(y)}) is not principal, so these elements have no gcd."
        )
    if y:
        quotient, s = s._nearest_division(y / g)
        t += quotient * (x / g)
    unit = g.canonical_associate() / g
    return unit * g, unit * s, unit * t


def inverse_mod(x: RingElement, modulus: RingElement) -> RingElement:
    """Implement ``RingElement.inverse_mod``."""
    ring = x.parent()
    common = ring.ideal(x, modulus)
    if common.norm() != 1:
        raise ValueError(f"{shown(x)} has no inverse modulo {shown(modulus)}: both lie in the ideal {common}.")
    return ring.ideal(modulus).reduce(xgcd(x, modulus)[1])


def factor(x: RingElement) -> Factorization:
    """Factor the norm over Z, then divide out the primes above each rational prime."""
    from sympy import primefactors

    ring = x.parent()
    if not x:
        raise ValueError("0 is a multiple of every prime, so it has no factorization.")
    # Heegner, Baker and Stark: no field below −163 has class number one.
    if not ring.is_maximal() or ring.discriminant() < -163 or ring.class_number() > 1:
        raise ValueError(f"{_defect(ring)}, so its elements do not factor uniquely; see R.primes_above(p).")
    content = math.gcd(*x.coords)
    factors = []
    for p in {*primefactors(content), *primefactors(x.norm() // content**2)}:
        for ideal in ring.primes_above(int(p)):
            prime, exponent = ideal.gens_reduced()[0], 0
            while x in ideal:
                x, exponent = x / prime, exponent + 1
            if exponent:
                factors.append((prime, exponent))
    return Factorization(x, tuple(sorted(factors, key=lambda item: (item[0].norm(), item[0].coords))))
