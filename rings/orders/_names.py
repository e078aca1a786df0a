"""The names and spellings of all rings and orders."""

from __future__ import annotations

import math
import re
from functools import lru_cache
from typing import Any, overload

from ..algebra import Ring
from ..algebra import as_ring as planar_ring
from ..exact import parse_number, public, shown, split_square
from ._number_fields import CyclotomicIntegers, NumberFieldOrder, RealQuadraticIntegers
from ._order import Order
from ._quaternions import HurwitzIntegers, LipschitzIntegers

_PLAIN = str.maketrans("₀₁₂₃₄₅₆₇₈₉−ℤ", "0123456789-Z")
_QUATERNIONS = {"hurwitz": HurwitzIntegers, "lipschitz": LipschitzIntegers}
_GOLDEN = ("golden", "z[phi]", "z[φ]")


@overload
def as_ring(ring: Ring) -> Ring: ...
@overload
def as_ring(ring: Order) -> Order: ...
@overload
def as_ring(ring: str) -> Any: ...
@public
def as_ring(ring: Ring | Order | str) -> Ring | Order:
    """Return the ring or order that an argument stands for: itself, a name, a spelling, ``"d=…"`` or ``"D=…"``.

    Z and the imaginary quadratic orders come as a ``Ring``, and all others as an ``Order``.

    Examples:
        >>> [as_ring(name) for name in ("eisenstein", "Z[sqrt(-2)]", "Z[2i]", "d=-5", "D=-8")]
        [Z[ω], Z[√-2], Z[√-4], Z[√-5], Z[√-2]]
        >>> [as_ring(name) for name in ("Z[zeta_8]", "Z[zeta_3]", "Z[sqrt(2)]", "golden", "Z[x]/(x^3-2)", "hurwitz")]
        [Z[ζ₈], Z[ω], Z[√2], Z[(1+√5)/2], Z[x]/(x^3 - 2), hurwitz]
    """
    return as_order(ring)


def as_order(ring: object) -> Ring | Order:
    """Do the work of ``as_ring``, for callers that take both kinds."""
    if isinstance(ring, Ring | Order):
        return ring
    return _named(ring) if isinstance(ring, str) else planar_ring(ring)


def _of_discriminant(D: int) -> Order:
    root, free = split_square(D)
    if D % 4 > 1 or free == 1:
        raise ValueError(f"{D} is not a discriminant, which is 0 or 1 modulo 4 and not a square.")
    return RealQuadraticIntegers(free, root if free % 4 == 1 else root // 2)


@lru_cache(maxsize=256)
def _named(name: str) -> Ring | Order:
    text = "".join(name.split()).translate(_PLAIN)
    if (word := text.lower().removesuffix("integers")) in _QUATERNIONS:
        return _QUATERNIONS[word]()
    if word in _GOLDEN:
        return RealQuadraticIntegers(5)
    if match := re.fullmatch(r"z{1,2}\[(?:zeta|ζ)_?[({]?([0-9]{1,40})[)}]?\]", word):
        return CyclotomicIntegers(int(match[1]))
    if match := re.fullmatch(r"[Zz]{1,2}\[\w+\]/\((.+?)\)(?:on\((.+)\))?", text):
        return NumberFieldOrder(match[1], match[2].split(";") if match[2] else None)
    if (match := re.fullmatch(r"(d|D|disc|discriminant)=([0-9]{1,40})", text)) and int(match[2]) > 1:
        return RealQuadraticIntegers(int(match[2])) if match[1] == "d" else _of_discriminant(int(match[2]))
    if match := re.fullmatch(r"[Zz]{1,2}\[(.+)\]", text):
        try:
            generator = parse_number(match[1])
        except ValueError as error:
            raise ValueError(
                f"Unknown ring {shown(name)}; write any number field as 'Z[x]/(x^3 - 2)'. {error}"
            ) from None
        p, q, d = generator.real.parts()
        if q and not generator.imag:
            trace, norm = 2 * p, p * p - q * q * d
            if trace.denominator > 1 or norm.denominator > 1:
                raise ValueError(f"{shown(name)} is not an order: {shown(match[1])} is no algebraic integer.")
            return _of_discriminant(math.floor(trace * trace - 4 * norm))
    try:
        return planar_ring(name)
    except ValueError as error:
        if not str(error).startswith("Unknown ring"):
            raise
        raise ValueError(f"{error} Orders have names such as 'golden', 'Z[zeta_8]' or 'hurwitz'.") from None
