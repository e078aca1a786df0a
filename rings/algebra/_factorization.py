"""The result of factoring an element or an ideal."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Generic, Protocol, Self, TypeVar

from ..exact import public
from ._element import RingElement


class _Multiplicative(Protocol):
    def __mul__(self, other: Self, /) -> Self: ...
    def __pow__(self, exponent: int, /) -> Self: ...


_Factor = TypeVar("_Factor", bound=_Multiplicative)


@public
@dataclass(frozen=True)
class Factorization(Generic[_Factor]):
    """A unit times powers of canonical primes. Iterating gives the (prime, exponent) pairs by rising norm.

    The factors of an ideal are prime ideals, and its unit is the ideal (1).

    Examples:
        >>> f = algcf.EisensteinIntegers()(12).factor()
        >>> list(f), f.unit, f.value()
        ([(2 + ω, 2), (2, 2)], -ω, 12)
    """

    unit: _Factor
    factors: tuple[tuple[_Factor, int], ...]

    def value(self) -> _Factor:
        """Multiply the factors out."""
        product = self.unit
        for prime, exponent in self:
            product = product * prime**exponent
        return product

    def __iter__(self) -> Iterator[tuple[_Factor, int]]:
        return iter(self.factors)

    def __len__(self) -> int:
        return len(self.factors)

    def __getitem__(self, index: int) -> tuple[_Factor, int]:
        return self.factors[index]

    def __repr__(self) -> str:
        shows_unit = not self.factors or (isinstance(self.unit, RingElement) and self.unit != self.unit.parent().one())
        terms = [(self.unit, 1), *self.factors] if shows_unit else self.factors
        return " * ".join(_power_text(base, exponent) for base, exponent in terms)


def _power_text(base: object, exponent: int) -> str:
    text = repr(base)
    if isinstance(base, RingElement) and (" " in text or ("√" in text and exponent > 1)):
        text = f"({text})"
    return text if exponent == 1 else f"{text}^{exponent}"
