"""What square roots of the discriminant give: prime ideals, elements of a norm, and the class number."""

from __future__ import annotations

import math
from functools import cache
from typing import TYPE_CHECKING

from ..exact import LimitError, shown, whole_number

if TYPE_CHECKING:
    from ._element import RingElement
    from ._ideal import Ideal
    from ._ring import Ring

MAX_CLASS_NUMBER_DISCRIMINANT = 10**10


def _root_classes(discriminant: int, a: int) -> list[int]:
    """Return each b in (−a, a] with b² ≡ D modulo 4a: one for each primitive ideal of norm a."""
    from sympy.ntheory import sqrt_mod_iter

    return sorted({a - (a - int(b)) % (2 * a) for b in sqrt_mod_iter(discriminant % (4 * a), 4 * a)})


def _primitive_ideals(ring: Ring, norm: int) -> list[Ideal]:
    """Return the ideals of a given norm that no rational integer above 1 divides."""
    offsets = ((b - ring._plane.trace) // 2 % norm for b in _root_classes(ring.discriminant(), norm))
    return [ring.ideal(norm, ring._element((x, 1))) for x in sorted(offsets)]


def primes_above(ring: Ring, p: int) -> list[Ideal]:
    """Implement ``Ring.primes_above``."""
    from sympy import isprime

    p = whole_number(p, "p")
    if not isprime(p):
        raise ValueError(f"{shown(p)} is not a rational prime.")
    return (_primitive_ideals(ring, p) if ring.rank() == 2 else []) or [ring.ideal(p)]


def elements_of_norm(ring: Ring, n: int) -> list[RingElement]:
    """Implement ``Ring.elements_of_norm``: each is an integer times a generator of a primitive ideal."""
    from sympy import divisors, factorint

    if n == 0:
        return [ring.zero()]
    if ring.rank() == 1:
        return ring(math.isqrt(n)).associates() if math.isqrt(n) ** 2 == n else []
    root = math.prod(p ** (exponent // 2) for p, exponent in factorint(n).items())
    return [
        x
        for content in map(int, divisors(root))
        for ideal in _primitive_ideals(ring, n // content**2)
        if ideal.is_principal()
        for x in (ideal.gens_reduced()[0] * content).associates()
    ]


@cache
def class_number(discriminant: int) -> int:
    """Count the reduced primitive forms (a, b, c) of a discriminant."""
    if -discriminant > MAX_CLASS_NUMBER_DISCRIMINANT:
        raise LimitError(f"Class numbers are computed down to D = -10^10, and {discriminant} is past that.")
    if discriminant == 1:
        return 1
    count = 0
    for a in range(1, math.isqrt(-discriminant // 3) + 1):
        for b in _root_classes(discriminant, a):
            c = (b * b - discriminant) // (4 * a)
            count += (a < c or (a == c and b >= 0)) and math.gcd(a, b, c) == 1
    return count
