"""The built-in rings, and their names."""

from __future__ import annotations

import math
import re
from functools import cached_property, lru_cache

from ..exact import parse_number, public, shown, split_square, whole_number
from ..geometry import Plane
from ._ring import Ring

_NAMES = {"gaussian": -4, "eisenstein": -3, "integers": 1, "integer": 1, "real": 1, "z": 1, "zz": 1}
_NAMES |= {"gaussianintegers": -4, "eisensteinintegers": -3}
_SPELLINGS = "'gaussian', 'eisenstein', 'integers', 'Z[sqrt(-2)]', 'd=-7' or 'D=-28'"


class QuadraticOrder(Ring):
    """The order of discriminant D, with τ = √D/2 for even D and (−1 + √D)/2 for odd D."""

    def __init__(self, discriminant: int) -> None:
        self._discriminant = discriminant

    def structure_constants(self) -> tuple[int, int]:
        odd = self._discriminant % 2
        return -odd, (odd - self._discriminant) // 4

    def symbol(self) -> str:
        trace, norm = self.structure_constants()
        if norm == 1:
            return "ω" if trace else "i"
        return "τ" if trace else f"√-{norm}"

    def __repr__(self) -> str:
        return f"Z[(-1+√{self._discriminant})/2]" if self.symbol() == "τ" else super().__repr__()

    def __reduce__(self) -> tuple[object, ...]:
        return (ring_of_discriminant, (self._discriminant,)) if type(self) is QuadraticOrder else super().__reduce__()


class RationalIntegers(Ring):
    """Z: the degenerate case τ = 0."""

    def structure_constants(self) -> tuple[int, int]:
        return 0, 0

    @cached_property
    def _plane(self) -> Plane:
        return Plane(1)

    def __repr__(self) -> str:
        return "Z"

    def __reduce__(self) -> tuple[object, ...]:
        return (ring_of_discriminant, (1,)) if type(self) is RationalIntegers else super().__reduce__()


@public
def ring_of_discriminant(discriminant: int) -> Ring:
    """Return the order of a negative discriminant, maximal or not, or Z for 1.

    Examples:
        >>> ring_of_discriminant(-3) is EisensteinIntegers(), ring_of_discriminant(-28)
        (True, Z[√-7])
    """
    D = whole_number(discriminant, "The discriminant")
    if D == 1:
        return RationalIntegers()
    if D >= 0:
        raise ValueError(f"{shown(D)} is not negative, so it belongs to no imaginary quadratic order; Z has 1.")
    split_square(-D)
    if D % 4 > 1:
        raise ValueError(f"{D} is not a discriminant, which is 0 or 1 modulo 4; Z[√{D}] has discriminant {4 * D}.")
    return QuadraticOrder(D)


@public
def Integers() -> Ring:
    """Return Z, the ring for real channels.

    Examples:
        >>> Integers().units()
        [1, -1]
    """
    return ring_of_discriminant(1)


@public
def GaussianIntegers() -> Ring:
    """Return Z[i].

    Examples:
        >>> GaussianIntegers().gen() ** 2
        -1
    """
    return ring_of_discriminant(-4)


@public
def EisensteinIntegers() -> Ring:
    """Return Z[ω], with ω = (−1 + √−3)/2.

    Examples:
        >>> EisensteinIntegers().gen() ** 3
        1
    """
    return ring_of_discriminant(-3)


@public
def QuadraticIntegers(d: int, conductor: int = 1) -> Ring:
    """Return the order of a given conductor in Q(√d), for a negative squarefree ``d``.

    Examples:
        >>> QuadraticIntegers(-7), QuadraticIntegers(-3, conductor=2)
        (Z[(-1+√-7)/2], Z[√-3])
    """
    d, conductor = whole_number(d, "d"), whole_number(conductor, "The conductor", least=1)
    if d >= 0:
        raise ValueError(f"d = {shown(d)} is not negative, so Q(√d) is not an imaginary quadratic field.")
    root, free = split_square(-d)
    if root > 1:
        raise ValueError(
            f"d = {d} is not squarefree: its field is that of d = {-free}. "
            f"For a discriminant, use ring_of_discriminant, or the name 'D={d}'."
        )
    return ring_of_discriminant((d if d % 4 == 1 else 4 * d) * conductor**2)


def as_ring(ring: object) -> Ring:
    """Return the ``Ring`` that an argument stands for. The public ``as_ring`` knows the other orders too."""
    if isinstance(ring, Ring):
        return ring
    if not isinstance(ring, str):
        raise TypeError(f"The ring {shown(ring)} is neither a Ring nor a name such as {_SPELLINGS}.")
    return _named(ring)


@lru_cache(maxsize=256)
def _named(name: str) -> Ring:
    text = "".join(name.split()).replace("−", "-").replace("ℤ", "Z")
    if text.lower() in _NAMES:
        return ring_of_discriminant(_NAMES[text.lower()])
    if match := re.fullmatch(r"(d|D|disc|discriminant)=(-?[0-9]{1,40})", text):
        return (QuadraticIntegers if match[1] == "d" else ring_of_discriminant)(int(match[2]))
    if match := re.fullmatch(r"[Zz]{1,2}\[(.+)\]", text):
        generator = parse_number(match[1])
        trace, norm = 2 * generator.real, generator.norm()
        if not generator.imag or trace != math.floor(trace) or norm != math.floor(norm):
            raise ValueError(f"{shown(name)} is not a ring here: {shown(match[1])} is no imaginary quadratic integer.")
        return ring_of_discriminant(math.floor(trace * trace - 4 * norm))
    raise ValueError(f"Unknown ring {shown(name)}; use a name such as {_SPELLINGS}.")
