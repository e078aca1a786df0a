"""The ``Ring`` interface: one method to implement, and the rest inherited."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..exact import (
    ExactComplex,
    Precision,
    Surd,
    check_precision,
    public,
    rational_root,
    shown,
    split_square,
    whole_number,
)
from ..geometry import (
    TIE_RULES,
    Pair,
    Plane,
    VoronoiCell,
    apply_tie_rule,
    nearest_pairs,
    norm_bound,
    quantize,
    round_in_doubles,
    voronoi_cell,
)
from . import _divisibility, _primes
from ._as_order import AsOrder
from ._class_group import ClassGroup, class_group, class_number
from ._conversion import element_of, element_with, entrywise, is_array
from ._element import Law, RingElement
from ._factorization import Factorization
from ._fraction_field import FractionField
from ._fractional_ideal import FractionalIdeal, fractional_ideal
from ._ideal import Ideal
from ._quotient import QuotientRing, ResidueField
from ._subclassing import RingClass, adopt_subclass, inside_nearest, rebuild

#: The name of a tie rule, or a function that picks one of the nearest elements.
TieRule: TypeAlias = "str | Callable[[Sequence[RingElement]], RingElement]"

_PAPER_MARGINS = {-4: Fraction(1, 2), -3: Fraction(3, 4)}


@public
class Ring(AsOrder, metaclass=RingClass):
    """Z, or an imaginary quadratic order with a basis (1, τ).

    A subclass implements ``structure_constants``. It may override ``symbol``, ``tie_rule``, ``closest_points``,
    ``nearest``, ``midpoints``, ``midpoint_margin`` and ``units``, and each of those says which searches use it.
    The constructor's arguments identify the ring, so they must be hashable.

    Calling a ring makes an element from coordinates, from text, or from any number that lies in it.
    An array or a list gives an array of elements.

    Examples:
        >>> R = algcf.GaussianIntegers()
        >>> R(2, 3), R("2+3i"), R(2 + 3j)
        (2 + 3i, 2 + 3i, 2 + 3i)
    """

    _key: tuple[Any, ...]

    def __init_subclass__(cls, **options: object) -> None:
        super().__init_subclass__(**options)
        adopt_subclass(cls, vars(Ring))

    @abstractmethod
    def structure_constants(self) -> tuple[int, int]:
        """Return the integers ``(t, n)`` with τ² = tτ − n. τ is the root above the real axis.

        Every search uses them.
        """

    def symbol(self) -> str:
        """Return the name under which τ is printed and read. It changes no search."""
        return "τ"

    def tie_rule(self) -> TieRule:
        """Return the default tie rule: a name, or a function that picks one of the nearest elements.

        The default is the paper's: half up in a rectangular cell, largest norm in a hexagonal one.
        ``round``, ``quantize``, Algorithms 1 and 2 and tie audits use it.
        """
        return "largest_norm" if self._plane.trace else "half_up"

    def closest_points(self, z: NDArray[np.complex128]) -> NDArray[np.complex128]:
        """Round a flat complex array in doubles, to a nearest point. Ties may go either way.

        The coded link uses it. So does ``quantize``, which checks each answer. It changes no search.
        """
        return round_in_doubles(self._plane, z)

    @cached_property
    def _plane(self) -> Plane:
        trace, norm = (whole_number(c, "A structure constant") for c in self.structure_constants())
        discriminant = trace * trace - 4 * norm
        if discriminant >= 0:
            raise ValueError(
                f"τ² = tτ − n with (t, n) = ({trace}, {norm}) has real roots; "
                "an imaginary quadratic order needs t² < 4n."
            )
        split_square(-discriminant)
        return Plane(discriminant)

    @cached_property
    def _shift(self) -> int:
        """The integer τ − θ, where (1, θ) is the reduced basis."""
        return (int(self.structure_constants()[0]) - self._plane.trace) // 2

    @cached_property
    def _law(self) -> Law:
        return Law(self)

    def _element(self, pair: Pair) -> RingElement:
        return self._law.element(pair)

    def __reduce__(self) -> tuple[Any, ...]:
        return rebuild, self._key

    def __repr__(self) -> str:
        return f"Z[{self.symbol()}]"

    @overload
    def __call__(  # type: ignore[overload-overlap]
        self, x: list[Any] | tuple[Any, ...] | NDArray[Any], y: object = None
    ) -> NDArray[np.object_]: ...
    @overload
    def __call__(self, x: object = 0, y: object = None) -> RingElement: ...
    def __call__(self, x: object = 0, y: object = None) -> RingElement | NDArray[np.object_]:
        if type(x) is int and type(y) is int and self._law.norm:
            return self._element((x + self._shift * y, y))
        if is_array(x) or is_array(y):
            return entrywise(self, x) if y is None else entrywise(self, x, y)
        return element_of(self, x) if y is None else element_with(self, x, y)

    def _scalar(self, value: object) -> RingElement:
        return element_of(self, value)

    def __contains__(self, value: object) -> bool:
        try:
            element_of(self, value)
        except (ValueError, TypeError):
            return False
        return True

    def rank(self) -> int:
        """Return the rank over Z: 2, or 1 for Z itself."""
        return self._plane.rank

    def discriminant(self) -> int:
        """Return the discriminant, which is 1 for Z."""
        return self._plane.discriminant

    def conductor(self) -> int:
        """Return the index in the maximal order.

        Examples:
            >>> algcf.ring_of_discriminant(-12).conductor()
            2
        """
        root, free = split_square(abs(self.discriminant()))
        return root if free % 4 == 3 or self.rank() == 1 else root // 2

    def is_maximal(self) -> bool:
        """Tell whether this is the whole ring of integers of its field."""
        return self.conductor() == 1

    def is_euclidean(self) -> bool:
        """Tell whether the norm is a Euclidean function, that is, whether the covering radius is below 1."""
        return self._plane.covering_norm < 1

    def class_number(self) -> int:
        """Return the number of classes of invertible ideals.

        Examples:
            >>> algcf.QuadraticIntegers(-5).class_number()
            2
        """
        return class_number(self.discriminant())

    def class_group(self) -> ClassGroup:
        """Return the group of invertible ideals modulo the principal ones."""
        return class_group(self)

    def is_principal_ideal_domain(self) -> bool:
        """Tell whether every ideal is principal, as in Z and the nine maximal orders of class number one."""
        # Heegner, Baker and Stark: this list is complete.
        return self.discriminant() in (1, -3, -4, -7, -8, -11, -19, -43, -67, -163)

    def zero(self) -> RingElement:
        """Return 0."""
        return self._element((0, 0))

    def one(self) -> RingElement:
        """Return 1."""
        return self._element((1, 0))

    def gen(self) -> RingElement:
        """Return τ, or 1 for Z."""
        return self.basis()[-1]

    def basis(self) -> tuple[RingElement, ...]:
        """Return (1, τ), or (1,) for Z."""
        return (self.one(), self._element((self._shift, 1)))[: self.rank()]

    def units(self) -> list[RingElement]:
        """Return the units, by rising argument.

        Algorithms 1 and 2 with ``symmetry=True``, and ``qes``, search one sector between neighbouring units.
        Canonical multiples and counts of vectors are facts of the ring, and do not follow an override.

        Examples:
            >>> algcf.GaussianIntegers().units()
            [1, i, -1, -i]
        """
        return [self._element(pair) for pair in self._plane.units]

    def random_element(self, bound: int = 10, *, rng: np.random.Generator | int | None = None) -> RingElement:
        """Draw coordinates uniformly from −bound to bound, with ``rng`` as the generator or the seed."""
        generator, span = np.random.default_rng(rng), 2 * whole_number(bound, "bound", least=0) + 1
        size = span.bit_length() // 8 + 16
        return self(*(int.from_bytes(generator.bytes(size)) % span - span // 2 for _ in self.basis()))

    def embed(self, coords: ArrayLike) -> NDArray[np.complex128]:
        """Turn an array whose last axis holds coordinates into complex numbers.

        Examples:
            >>> algcf.GaussianIntegers().embed([[1, 2], [0, -1]])
            array([1.+2.j, 0.-1.j])
        """
        array = np.asarray(coords)
        if array.shape[-1:] != (self.rank(),):
            raise ValueError(f"Coordinates in {self} need a last axis of {self.rank()}, not shape {array.shape}.")
        return self._plane.embed(array, self._shift)

    def gcd(self, x: RingElement | int, y: RingElement | int) -> RingElement:
        """Return the canonical generator of the ideal (x, y), or say that there is none.

        Examples:
            >>> R = algcf.GaussianIntegers()
            >>> R.gcd(5, R(-1, 2))
            2 + i
        """
        return _divisibility.gcd(self._own(x), self._own(y))

    def xgcd(self, x: RingElement | int, y: RingElement | int) -> tuple[RingElement, RingElement, RingElement]:
        """Return ``(g, s, t)`` with ``g = gcd(x, y) = s·x + t·y``."""
        return _divisibility.xgcd(self._own(x), self._own(y))

    def lcm(self, x: RingElement | int, y: RingElement | int) -> RingElement:
        """Return the canonical generator of the ideal (x) ∩ (y), or say that there is none."""
        return _divisibility.lcm(self._own(x), self._own(y))

    def crt(self, residues: Iterable[object], moduli: Iterable[object]) -> RingElement:
        """Return an x of least norm with x ≡ residues[j] modulo moduli[j], by the Chinese remainder theorem.

        The moduli are elements or ideals. They need not be coprime, if the residues agree where they overlap.

        Examples:
            >>> algcf.GaussianIntegers().crt([1, "i"], ["2+i", 3])
            3 + i
        """
        return _divisibility.crt(self, list(residues), [self._as_ideal(m) for m in moduli])

    def _own(self, value: object) -> RingElement:
        """Convert ``value``, but refuse an element of another ring."""
        if isinstance(value, RingElement):
            return value if value._law.ring is self else self.one()._operand(value)
        return element_of(self, value)

    def _as_ideal(self, value: object) -> Ideal:
        if isinstance(value, FractionalIdeal):
            value = value._integral()
        if isinstance(value, Ideal) and value.ring() is not self:
            raise TypeError(f"{value} is an ideal of {value.ring()}, not of {self}.")
        return value if isinstance(value, Ideal) else self.ideal(value)

    def ideal(self, *generators: Any) -> Ideal:
        """Return the ideal of the generators, given one by one or in a list."""
        if len(generators) == 1 and is_array(generators[0]):
            generators = tuple(generators[0])
        return Ideal(self, [self._own(x) for x in generators])

    def fractional_ideal(self, *generators: object) -> FractionalIdeal:
        """Return the fractional ideal of some elements of the fraction field, or that of an ideal."""
        return fractional_ideal(self, generators)

    def fraction_field(self) -> FractionField:
        """Return the field of the ratios x / y."""
        return FractionField(self)

    def quotient(self, modulus: Ideal | FractionalIdeal | RingElement | int | str) -> QuotientRing:
        """Return R/(m) for a nonzero element or ideal. For a prime, that is its ``ResidueField``."""
        ideal = self._as_ideal(modulus)
        return ResidueField(ideal) if ideal.is_prime() else QuotientRing(ideal)

    def primes_above(self, p: int) -> list[Ideal]:
        """Return the prime ideals that contain the rational prime ``p``.

        Examples:
            >>> algcf.QuadraticIntegers(-5).primes_above(3)
            [(3, 1 + √-5), (3, 2 + √-5)]
        """
        return _primes.primes_above(self, p)

    def splitting(self, p: int) -> str:
        """Tell whether the rational prime ``p`` is ``"split"``, ``"inert"`` or ``"ramified"``.

        A prime that divides the conductor has one prime ideal above it, and counts as ramified.
        """
        if len(self.primes_above(p)) == 2:
            return "split"
        return "ramified" if self.discriminant() % p == 0 else "inert"

    def residue_field(self, prime: Ideal | RingElement | int | str) -> ResidueField:
        """Return the quotient by a prime element or a prime ideal."""
        return ResidueField(self._as_ideal(prime))

    def elements_of_norm(self, n: int) -> list[RingElement]:
        """Return every element of norm ``n``, unit multiples included.

        Examples:
            >>> len(algcf.GaussianIntegers().elements_of_norm(25))
            12
        """
        return _primes.elements_of_norm(self, whole_number(n, "The norm", least=0))

    def voronoi_cell(self) -> VoronoiCell:
        """Return the exact Voronoi cell of 0."""
        return voronoi_cell(self._plane, self._element)

    def elements_in_disc(self, radius: object) -> list[RingElement]:
        """Return the elements of modulus at most ``radius``, by rising norm.

        Examples:
            >>> algcf.Integers().elements_in_disc(1.5)
            [0, -1, 1]
        """
        pairs = self._plane.disc(norm_bound(self._plane, repr(self), radius, 1))
        return sorted(map(self._element, pairs), key=RingElement.norm)

    def midpoints(self, radius: object) -> list[ExactComplex]:
        """Return the points of ½R outside R, up to modulus ``radius``: the set Ψ of (19) and (25).

        Algorithms 1 and 2, ``discontinuities``, tie audits and the plots use it.

        Examples:
            >>> algcf.GaussianIntegers().midpoints(0.5)
            [-(1/2)i, -1/2, 1/2, (1/2)i]
        """
        plane = self._plane
        return [
            plane.point(*pair) / 2 for pair in plane.doubled_midpoints(norm_bound(self._plane, repr(self), radius, 4))
        ]

    def midpoint_margin(self) -> Surd | Fraction:
        """Return how far past ⌈Φ⌉ the midpoints go in Algorithms 1 and 2, ``discontinuities`` and tie audits.

        That is 1/2 for Z[i] and 3/4 for Z[ω], as in (20) and (24), and the covering radius in other rings.
        """
        return _PAPER_MARGINS.get(self._plane.discriminant) or rational_root(Surd(self._plane.covering_norm))

    def nearest(self, z: object, *, precision: Precision = None) -> list[RingElement]:
        """Return every element nearest to ``z``, decided exactly unless ``precision`` is a number of digits.

        ``round``, ``quantize``, Algorithms 1 and 2, ``discontinuities``, tie audits and ``qes`` use it.

        Examples:
            >>> algcf.GaussianIntegers().nearest("1/2 + 0.1i")
            [1, 0]
        """
        pairs = apply_tie_rule(self._plane, nearest_pairs(self._plane, z, precision), "all")
        return [self._element(pair) for pair in pairs]

    def break_tie(self, nearest: Sequence[RingElement], ties: TieRule | None = None) -> list[RingElement]:
        """Return those of the ``nearest`` elements that a tie rule keeps: one, or every one for ``"all"``.

        Examples:
            >>> R = algcf.Integers()
            >>> R.break_tie(R.nearest(-1.5)), R.break_tie(R.nearest(-1.5), "largest_norm")
            ([-1], [-2])
        """
        rule = check_ties(self, ties)
        if len(nearest) == 1:
            return list(nearest)
        kept = apply_tie_rule(self._plane, [x._pair for x in nearest], "all" if callable(rule) else rule)
        elements = [self._element(pair) for pair in kept]
        if not callable(rule):
            return elements
        if (choice := rule(elements)) not in elements:
            raise ValueError(f"The tie rule chose {shown(choice)}, which is not among the nearest, {elements}.")
        return [elements[elements.index(choice)]]

    def _kept(self, z: object, rule: TieRule, precision: Precision) -> list[RingElement]:
        nearest = Ring.nearest if inside_nearest.get() else type(self).nearest
        return self.break_tie(nearest(self, z, precision=precision), rule)

    def round(self, z: object, ties: TieRule | None = None, *, precision: Precision = None) -> RingElement:
        """Return the one element nearest to ``z`` under a tie rule.

        Examples:
            >>> algcf.EisensteinIntegers().round(0.1 + 0.45j)
            0
        """
        rule = check_ties(self, ties)
        if rule == "all":
            raise ValueError("round returns one element; R.nearest(z) returns all the nearest.")
        return self._kept(z, rule, precision)[0]

    def quantize(
        self, z: object, ties: TieRule | None = None, *, precision: Precision = None
    ) -> NDArray[np.complex128]:
        """Map each entry of an array to its nearest element, as a complex array of the same shape.

        Every decision is exact, unless ``precision`` is a number of digits. ``ties`` is ``"half_up"``,
        ``"largest_norm"``, a function, or ``"all"``, which adds a last axis of the nearest elements, the
        last of them repeated to fill it.

        Examples:
            >>> algcf.GaussianIntegers().quantize([0.5 - 0.5j, -1.7 + 0.2j])
            array([ 1.+0.j, -2.+0.j])
        """
        rule, precision = check_ties(self, ties), check_precision(precision)
        one_by_one = isinstance(precision, int) or overrides(self, "nearest")
        guess = None if one_by_one else self.closest_points
        return quantize(self._plane, z, rule, guess, lambda x: list(map(complex, self._kept(x, rule, precision))))

    def _factor(self, x: RingElement) -> Factorization[RingElement]:
        return _divisibility.factor(x)

    def _inverse_mod(self, x: RingElement, modulus: RingElement) -> RingElement:
        return _divisibility.inverse_mod(x, modulus)


def overrides(ring: Ring, *names: str) -> bool:
    """Tell whether a ring has its own version of any of these methods, which a kernel could not call."""
    return any(getattr(getattr(ring, name), "__func__", None) is not vars(Ring)[name] for name in names)


def check_ties(ring: Ring, ties: TieRule | None) -> TieRule:
    """Validate a tie rule; ``None`` stands for the ring's own."""
    rule = ring.tie_rule() if ties is None else ties
    if callable(rule) or (isinstance(rule, str) and rule in TIE_RULES):
        return rule
    name = rule.lower().replace("-", "_").replace(" ", "_") if isinstance(rule, str) else None
    if name not in TIE_RULES:
        raise ValueError(f"Unknown tie rule {shown(rule)}; use {', '.join(TIE_RULES)} or a function.")
    return str(name)
