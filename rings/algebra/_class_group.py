"""The class group, through reduced binary quadratic forms.

The form (a, b, c) of discriminant D stands for the ideal with the basis a, (b + √D)/2. Each class of invertible
ideals holds exactly one whose form is primitive and reduced. Forms are adjoined as generators until they span the
group. Each brings one relation, and the Smith form of the relations gives the cyclic factors.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import TYPE_CHECKING, TypeAlias

from ..exact import LimitError, factor_integer, public, shown, whole_number
from ..geometry import Pair, Plane, hermite_basis
from ._normal_forms import smith
from ._primes import root_classes

if TYPE_CHECKING:
    from ._fractional_ideal import FractionalIdeal
    from ._ideal import Ideal
    from ._ring import Ring

MAX_CLASS_NUMBER_DISCRIMINANT = 10**10

#: The a and b of a form, whose c follows from the discriminant.
Form: TypeAlias = tuple[int, int]


def _reduced_forms(discriminant: int) -> Iterator[Form]:
    for a in range(1, math.isqrt(-discriminant // 3) + 1):
        for b in root_classes(discriminant, factor_integer(a)):
            c = (b * b - discriminant) // (4 * a)
            if (a < c or (a == c and b >= 0)) and math.gcd(a, b, c) == 1:
                yield a, b


@cache
def class_number(discriminant: int) -> int:
    """Count the reduced primitive forms (a, b, c) of a discriminant."""
    if -discriminant > MAX_CLASS_NUMBER_DISCRIMINANT:
        raise LimitError(f"Class numbers are computed down to D = -10^10, and {discriminant} is past that.")
    return 1 if discriminant == 1 else sum(1 for _ in _reduced_forms(discriminant))


def _form_of(plane: Plane, basis: list[Pair]) -> Form:
    """Return the reduced form of an ideal's class, given the ideal's Hermite basis."""
    if plane.rank == 1:
        return 1, 0
    (least, _), (offset, content) = basis
    a, b = least // content, 2 * offset // content + plane.trace
    while True:
        b = a - (a - b) % (2 * a)
        c = (b * b - plane.discriminant) // (4 * a)
        if a < c or (a == c and b >= 0):
            return a, b
        a, b = c, -b


def _basis_of(plane: Plane, form: Form) -> list[Pair]:
    return [(form[0], 0), ((form[1] - plane.trace) // 2, 1)][: plane.rank]


def _compose(plane: Plane, first: Form, second: Form) -> Form:
    products = (plane.multiply(x, y) for x in _basis_of(plane, first) for y in _basis_of(plane, second))
    return _form_of(plane, hermite_basis(products))


def _span(plane: Plane, order: int) -> tuple[dict[Form, tuple[int, ...]], list[list[int]]]:
    """Return each form's exponents on some generators, and the relations among those, as a triangular matrix."""
    words: dict[Form, tuple[int, ...]] = {(1, plane.trace): ()}
    relations: list[list[int]] = []
    candidates = _reduced_forms(plane.discriminant)
    while len(words) < order:
        generator = next(form for form in candidates if form not in words)
        powers = [generator]
        while powers[-1] not in words:
            powers.append(_compose(plane, powers[-1], generator))
        relations = [[*row, 0] for row in relations] + [[*(-e for e in words[powers[-1]]), len(powers)]]
        larger = {form: (*word, 0) for form, word in words.items()}
        for exponent, power in enumerate(powers[:-1], start=1):
            larger |= {_compose(plane, form, power): (*word, exponent) for form, word in words.items()}
        words = larger
    return words, relations


@public
class ClassGroup:
    """The invertible ideals of a ring modulo the principal ones, from ``R.class_group()``.

    Calling it gives the class of an ideal, and iterating gives every class.

    Examples:
        >>> G = algcf.QuadraticIntegers(-21).class_group()
        >>> G, G.invariants(), G(G.ring().primes_above(5)[0]).order()
        (Class group of Z[√-21]: C2 x C2, (2, 2), 2)
    """

    def __init__(self, ring: Ring) -> None:
        self._ring = ring
        words, relations = _span(ring._plane, class_number(ring.discriminant()))
        diagonal, _, change = (
            smith(Plane(1), [[(e, 0) for e in row] for row in relations]) if relations else ([], [], [])
        )
        kept = [j for j in reversed(range(len(diagonal))) if diagonal[j][0] > 1]
        self._invariants = tuple(diagonal[j][0] for j in kept)
        self._exponents = {
            form: tuple(sum(e * row[j][0] for e, row in zip(word, change, strict=True)) % diagonal[j][0] for j in kept)
            for form, word in words.items()
        }
        self._forms = {exponents: form for form, exponents in self._exponents.items()}

    def __reduce__(self) -> tuple[type[ClassGroup], tuple[Ring]]:
        return ClassGroup, (self._ring,)

    def ring(self) -> Ring:
        """Return the ring."""
        return self._ring

    def order(self) -> int:
        """Return the class number."""
        return len(self._forms)

    def invariants(self) -> tuple[int, ...]:
        """Return the orders of the cyclic factors, each a multiple of the next. The trivial group has none."""
        return self._invariants

    def is_cyclic(self) -> bool:
        """Tell whether one class generates the group."""
        return len(self._invariants) <= 1

    def one(self) -> IdealClass:
        """Return the class of the principal ideals."""
        return IdealClass(self, (0,) * len(self._invariants))

    def gens(self) -> tuple[IdealClass, ...]:
        """Return a generator of each cyclic factor."""
        places = range(len(self._invariants))
        return tuple(IdealClass(self, tuple(int(i == j) for j in places)) for i in places)

    def __call__(self, ideal: Ideal | FractionalIdeal | object) -> IdealClass:
        integral = self._ring.fractional_ideal(ideal)._ideal
        if not integral.is_invertible():
            raise ValueError(f"{shown(ideal)} is not invertible in {self._ring}, so it lies in no ideal class.")
        return IdealClass(self, self._exponents[_form_of(self._ring._plane, integral._hermite)])

    def __iter__(self) -> Iterator[IdealClass]:
        return (IdealClass(self, exponents) for exponents in itertools.product(*map(range, self._invariants)))

    def __len__(self) -> int:
        return self.order()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ClassGroup) and other._ring is self._ring

    def __hash__(self) -> int:
        return hash((ClassGroup, self._ring))

    def __repr__(self) -> str:
        return f"Class group of {self._ring}: {' x '.join(f'C{n}' for n in self._invariants) or 'trivial'}"


#: A group holds a table of all its classes, so only a few are kept.
class_group = lru_cache(maxsize=8)(ClassGroup)


@public
@dataclass(frozen=True, repr=False)
class IdealClass:
    """An element of a ``ClassGroup``, with ``* / **``. It prints as its ideal of least norm, in square brackets.

    Examples:
        >>> (c,) = algcf.QuadraticIntegers(-5).class_group().gens()
        >>> c, c.order(), (c * c).is_principal()
        ([(2, 1 + √-5)], 2, True)
    """

    _group: ClassGroup
    _powers: tuple[int, ...]

    def parent(self) -> ClassGroup:
        """Return the group."""
        return self._group

    def exponents(self) -> tuple[int, ...]:
        """Return the class's exponents on the group's ``gens()``."""
        return self._powers

    def ideal(self) -> Ideal:
        """Return an ideal of least norm in the class."""
        ring = self._group.ring()
        return ring.ideal([ring._element(pair) for pair in _basis_of(ring._plane, self._group._forms[self._powers])])

    def order(self) -> int:
        """Return the least positive power that is principal."""
        return math.lcm(*(n // math.gcd(e, n) for e, n in zip(self._powers, self._group.invariants(), strict=True)))

    def is_principal(self) -> bool:
        """Tell whether this is the class of the principal ideals."""
        return not any(self._powers)

    def inverse(self) -> IdealClass:
        """Return the class of the conjugate ideals."""
        return self**-1

    __invert__ = inverse

    def _with(self, powers: Iterator[int]) -> IdealClass:
        return IdealClass(self._group, tuple(e % n for e, n in zip(powers, self._group.invariants(), strict=True)))

    def __mul__(self, other: IdealClass) -> IdealClass:
        if not isinstance(other, IdealClass):
            return NotImplemented
        if other._group != self._group:
            raise TypeError(f"{self} is a class of {self._group.ring()}, and {other} is one of {other._group.ring()}.")
        return self._with(e + f for e, f in zip(self._powers, other._powers, strict=True))

    def __truediv__(self, other: IdealClass) -> IdealClass:
        return self * other.inverse() if isinstance(other, IdealClass) else NotImplemented

    def __pow__(self, exponent: int) -> IdealClass:
        times = whole_number(exponent, "The exponent")
        return self._with(e * times for e in self._powers)

    def __repr__(self) -> str:
        return f"[{self.ideal()}]"
