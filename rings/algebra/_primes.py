"""What square roots of the discriminant give: prime ideals, and the elements of a norm."""

from __future__ import annotations

import itertools
import math
from functools import lru_cache
from typing import TYPE_CHECKING

from ..exact import LimitError, factor_integer, shown, whole_number

if TYPE_CHECKING:
    from ._element import RingElement
    from ._ideal import Ideal
    from ._ring import Ring

#: Each ideal of the norm takes a Gauss reduction, so this many take some seconds.
MAX_IDEALS = 2**18


@lru_cache(maxsize=2**14)
def _square_roots(discriminant: int, prime_power: int) -> tuple[int, ...]:
    from sympy.ntheory import sqrt_mod_iter

    return tuple(map(int, sqrt_mod_iter(discriminant % prime_power, prime_power)))


def root_classes(discriminant: int, factors: dict[int, int]) -> list[int]:
    """Return each b in (−a, a] with b² ≡ D modulo 4a, given a's factors: one for each primitive ideal of norm a."""
    roots, modulus = [0], 1
    for p, exponent in (factors | {2: factors.get(2, 0) + 2}).items():
        power = p**exponent
        inverse = pow(modulus, -1, power)
        local = _square_roots(discriminant, power) if exponent else (0,)
        roots = [b + modulus * ((r - b) * inverse % power) for b in roots for r in local]
        modulus *= power
    a = modulus // 4
    return sorted({a - (a - b) % (2 * a) for b in roots})


def _primitive_ideals(ring: Ring, factors: dict[int, int]) -> list[Ideal]:
    """Return the ideals of a factored norm that no rational integer above 1 divides."""
    norm = math.prod(p**exponent for p, exponent in factors.items())
    offsets = ((b - ring._plane.trace) // 2 % norm for b in root_classes(ring.discriminant(), factors))
    return [ring.ideal(norm, ring._element((x, 1))) for x in sorted(offsets)]


def primes_above(ring: Ring, p: int) -> list[Ideal]:
    """Implement ``Ring.primes_above``."""
    from sympy import isprime

    p = whole_number(p, "p")
    if not isprime(p):
        raise ValueError(f"{shown(p)} is not a rational prime.")
    return (_primitive_ideals(ring, {p: 1}) if ring.rank() == 2 else []) or [ring.ideal(p)]


def elements_of_norm(ring: Ring, n: int) -> list[RingElement]:
    """Implement ``Ring.elements_of_norm``: each is an integer times a generator of a primitive ideal."""
    if n == 0:
        return [ring.zero()]
    if ring.rank() == 1:
        return ring(math.isqrt(n)).associates() if math.isqrt(n) ** 2 == n else []
    factors = factor_integer(n)
    if math.prod(exponent + 1 for exponent in factors.values()) > MAX_IDEALS:
        raise LimitError(f"The norm {shown(n)} has more than {MAX_IDEALS:,} divisors, which is past the limit.")
    primitive_parts = {}
    for halves in itertools.product(*(range(exponent // 2 + 1) for exponent in factors.values())):
        taken = dict(zip(factors, halves, strict=True))
        content = math.prod(p**half for p, half in taken.items())
        primitive_parts[content] = {p: factors[p] - 2 * half for p, half in taken.items()}
    return [
        x
        for content in sorted(primitive_parts)
        for ideal in _primitive_ideals(ring, primitive_parts[content])
        if ideal.is_principal()
        for x in (ideal.gens_reduced()[0] * content).associates()
    ]
