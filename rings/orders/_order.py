"""The ``Order`` interface: a multiplication table to supply, and the rest inherited."""

from __future__ import annotations

import inspect
import math
import numbers
from abc import ABCMeta, abstractmethod
from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..algebra import Ring
from ..exact import ExactComplex, exact_number, public, shown, whole_number
from ._element import OrderElement
from ._embeddings import as_complex, field_places, in_doubles, quaternion_place
from ._field import Field, Place, field_of, find_generator
from ._maximality import is_maximal
from ._nearest import BITS, PointSet
from ._table import Coords, Flint, Table, fractions_of, rational_matrix
from ._text import combination_text, evaluate

_INSTANCES: dict[Hashable, Order] = {}


def _frozen(value: object) -> object:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value


class _NotPlanar(ValueError, AttributeError):
    """It is an AttributeError too, so that ``hasattr`` still answers."""


class OrderClass(ABCMeta):
    """Arguments that mean the same give the very same order, in this process and after unpickling."""

    def __call__(cls, *args: object, **kwargs: object) -> Any:
        order = super().__call__(*args, **kwargs)
        order._made_from = args, kwargs
        return _INSTANCES.setdefault((cls, order._identity()), order)


@public
class Order(metaclass=OrderClass):
    """A ring with a finite basis e₀, e₁, … over Z: an order of a number field, or of the quaternions.

    A subclass implements ``multiplication_table``. It may override ``embeddings`` and ``basis_names``. Every ``Ring``
    counts as an order too.

    Calling an order makes an element from its coordinates, from an integer, or from text.

    Examples:
        >>> class RootTwo(algcf.Order):
        ...     def multiplication_table(self):
        ...         return [[[1, 0], [0, 1]], [[0, 1], [2, 0]]]
        >>> O = RootTwo()
        >>> O(1, 1) ** 2, O("1 + e1").norm(), O.discriminant()
        (3 + 2e1, -1, 8)
    """

    _made_from: tuple[tuple[object, ...], dict[str, object]]

    @abstractmethod
    def multiplication_table(self) -> Sequence[Sequence[Sequence[int]]]:
        """Return the table T of shape (n, n, n), in which ``T[i][j]`` holds the coordinates of eᵢ·eⱼ."""

    def embeddings(self) -> ArrayLike:
        """Return the images of the basis, with one row per real embedding and one per conjugate pair.

        By default they are computed from the table. The real ones come first, by falling image of ``gen()``. The
        others put ``gen()`` above the real axis, by rising argument. An override chooses another order or other
        conjugates, and its numbers may be approximate. Block j of a search uses row j.

        A quaternion order must override this. It returns one row, in which each image is its exact parts (w, x, y, z).
        """
        rows = np.array([as_complex(self._field.place(index)) for index in range(sum(self._field.signature))])
        return rows if self._field.signature[1] else rows.real

    def basis_names(self) -> Sequence[str]:
        """Return the names under which the basis elements are printed and read."""
        return ["1" if e == self._table.one else f"e{i}" for i, e in enumerate(self._table.basis)]

    def _identity(self) -> Hashable:
        args, kwargs = self._made_from
        bound = inspect.signature(type(self).__init__).bind(self, *args, **kwargs)
        bound.apply_defaults()
        return _frozen(bound.args[1:]), _frozen(sorted(bound.kwargs.items()))

    def __reduce__(self) -> tuple[object, ...]:
        args, kwargs = self._made_from
        return partial(type(self), **kwargs), args

    def __repr__(self) -> str:
        return type(self).__name__

    @cached_property
    def _table(self) -> Table:
        return Table(self.multiplication_table())

    @cached_property
    def _field(self) -> Field:
        return field_of(self._table)

    @cached_property
    def _places(self) -> list[Place]:
        is_stated = type(self).embeddings is not Order.embeddings
        if not self.is_commutative():
            return [quaternion_place(self._table, self.embeddings() if is_stated else [])]
        if is_stated:
            return field_places(self._field, self.embeddings())
        return [self._field.place(index) for index in range(sum(self._field.signature))]

    @cached_property
    def _points(self) -> PointSet:
        return PointSet(self._places)

    def _not_planar(self) -> ValueError:
        function = "search_block_fading" if self.is_commutative() else "search_quaternion"
        return ValueError(
            f"The order {str(self)!r} is no Ring of the complex plane, which this function needs. "
            f"Use {function} for it, or a ring such as 'gaussian' or 'eisenstein' here."
        )

    @property
    def _plane(self) -> NoReturn:
        """The functions for the rings of the complex plane ask for this, and so they all give the way out."""
        raise self._not_planar()

    if not TYPE_CHECKING:  # Type checkers would take any attribute for granted.

        def __getattr__(self, name):
            """Give the same way out to a function that first asks for a hook of ``Ring``."""
            if name in ("tie_rule", "midpoints", "midpoint_margin", "structure_constants"):
                raise _NotPlanar(*self._not_planar().args)
            return object.__getattribute__(self, name)

    def _written(self, coords: Coords) -> str:
        return combination_text(coords, self.basis_names())

    def _symbols(self) -> dict[str, Flint]:
        """Return the matrix of x ↦ x·y for each named element y."""
        named = zip(self.basis_names(), self._table.basis, strict=True)
        return {name: self._matrix(e) for name, e in named if name != "1"}

    def _matrix(self, coords: Sequence[Fraction | int]) -> Flint:
        scale = math.lcm(*(c.denominator for c in coords))
        return (
            rational_matrix([self._table.multiply(e, [int(c * scale) for c in coords]) for e in self._table.basis])
            / scale
        )

    def _from_text(self, text: str) -> OrderElement:
        one = self._table.one
        matrix = evaluate(text, self._symbols(), self._matrix(one), f"an element of {self}")
        coords = fractions_of(rational_matrix([one]) * matrix)[0]
        if any(c.denominator > 1 for c in coords):
            raise ValueError(f"{shown(text)} is not an element of {self}: its coordinates are not integers.")
        return OrderElement(self, tuple(map(int, coords)))

    def __call__(self, x: object = 0, *others: object) -> OrderElement:
        if others or isinstance(x, list | tuple | np.ndarray):
            given = [x, *others] if others else np.array(x, dtype=object).ravel().tolist()
            if len(given) != self.rank():
                raise ValueError(f"An element of {self} has {self.rank()} coordinates, not {len(given)}.")
            return OrderElement(self, tuple(whole_number(c, "A coordinate") for c in given))
        if isinstance(x, OrderElement) and x.parent() is self:
            return x
        if isinstance(x, str):
            return self._from_text(x)
        if isinstance(x, numbers.Integral):
            return OrderElement(self, tuple(int(x) * c for c in self._table.one))
        raise TypeError(f"An element of {self} is made from coordinates, an integer or text, not from {shown(x)}.")

    def __contains__(self, value: object) -> bool:
        try:
            self(value)
        except (ValueError, TypeError):
            return False
        return True

    def rank(self) -> int:
        """Return the rank over Z."""
        return self._table.rank

    def degree(self) -> int:
        """Return the rank over Z, under the name that number fields use."""
        return self.rank()

    def is_commutative(self) -> bool:
        """Tell whether x·y = y·x for all elements."""
        return self._table.is_commutative

    def signature(self) -> tuple[int, int]:
        """Return the number of real embeddings, and the number of conjugate pairs of complex ones."""
        return self._field.signature

    def discriminant(self) -> int:
        """Return det(trace(eᵢ·eⱼ)). For quaternions it is the reduced discriminant, the root of that number's size."""
        return self._table.discriminant

    def is_maximal(self) -> bool:
        """Tell whether no larger order exists. Either answer is proved.

        Raises:
            UndecidedError: If the discriminant is too large to factor, or is that of an unusual quaternion order.
        """
        self._places  # noqa: B018  A table with zero divisors is refused here.
        return is_maximal(self._table)

    def zero(self) -> OrderElement:
        """Return 0."""
        return self(0)

    def one(self) -> OrderElement:
        """Return 1."""
        return self(1)

    def gen(self) -> OrderElement:
        """Return the generator of the number field: the first basis element that is one, or else a combination."""
        return self(find_generator(self._table))

    def basis(self) -> tuple[OrderElement, ...]:
        """Return e₀, e₁, …"""
        return tuple(map(self, self._table.basis))

    @cached_property
    def _roots_of_unity(self) -> list[Coords]:
        if any(place.width == 1 for place in self._places):
            return [self.one().coords, (-self.one()).coords]
        # The images of a nonzero element multiply to at least 1 in size. So their squares add up to at least their
        # number, and to exactly that number for a root of unity alone (Kronecker).
        found = [x for x in self._points.within(len(self._places)) if any(x)]
        return sorted(found, key=lambda x: (x != self._table.one, [-c for c in x]))

    def roots_of_unity(self) -> list[OrderElement]:
        """Return the elements of finite order, with 1 first. Multiplying by one of them, on the left, keeps a cost."""
        return list(map(self, self._roots_of_unity))

    def units(self) -> list[OrderElement]:
        """Return the units, if they are finitely many."""
        if len(self._places) > 1:
            raise ValueError(f"{self} has infinitely many units; roots_of_unity() lists those of finite order.")
        return self.roots_of_unity()

    def random_element(self, bound: int = 10, *, rng: np.random.Generator | int | None = None) -> OrderElement:
        """Draw coordinates uniformly from −bound to bound, with ``rng`` as the generator or the seed."""
        generator, span = np.random.default_rng(rng), 2 * whole_number(bound, "bound", least=0) + 1
        size = span.bit_length() // 8 + 16
        return self([int.from_bytes(generator.bytes(size)) % span - span // 2 for _ in range(self.rank())])

    @cached_property
    def _images(self) -> NDArray[Any]:
        """The basis as points, in doubles."""
        if not self.is_commutative():
            return in_doubles(self._places[0])
        columns = np.array([as_complex(place) for place in self._places]).T
        return columns if self.signature()[1] else columns.real

    def embed(self, coords: ArrayLike) -> NDArray[Any]:
        """Turn an array whose last axis holds coordinates into points, in doubles.

        A point is one number per row of ``embeddings()``, or the four parts of a quaternion.

        Examples:
            >>> algcf.RealQuadraticIntegers(2).embed([1, 1]).round(3)
            array([ 2.414, -0.414])
        """
        array = np.asarray(coords, dtype=float)
        if array.shape[-1:] != (self.rank(),):
            raise ValueError(f"Coordinates in {self} need a last axis of {self.rank()}, not shape {array.shape}.")
        return np.asarray(array @ self._images)

    def _real_row(self, point: object) -> list[Fraction]:
        """Validate a point, and return its real parts."""
        widths = [place.width for place in self._places] if self.is_commutative() else [1] * 4
        array = np.array(point, dtype=object)
        if array.shape != (len(widths),):
            raise ValueError(f"A point of {self} is {len(widths)} numbers, but this has the shape {array.shape}.")
        row = []
        for index, (z, width) in enumerate(zip(map(exact_number, array), widths, strict=True)):
            z = z if isinstance(z, ExactComplex) else exact_number(z.evalf(BITS))
            if width == 1 and z.imag:
                raise ValueError(f"Entry {index} of a point of {self} must be real, but it is {shown(array[index])}.")
            for x in (z.real, z.imag)[:width]:
                row.append(Fraction(math.floor(x * 2**BITS), 2**BITS) if x.parts()[1] else x.parts()[0])
        return row

    def _points_for(self, values: Sequence[Fraction]) -> PointSet:
        """Large coordinates multiply the errors of the images, so they need finer ones."""
        bits = max(int(abs(x)).bit_length() for x in values)
        return self._points if bits <= BITS // 4 else PointSet(self._places, BITS + bits)

    def _rounded(self, coords: Sequence[Fraction]) -> OrderElement:
        points = self._points_for(coords)
        return self(points.nearest(points.point_at(coords))[0])

    def nearest(self, point: object) -> list[OrderElement]:
        """Return every element x with the least ‖embed(x) − point‖, by falling coordinates.

        With rational images, such as those of the Hurwitz order, a rational point is decided exactly. With irrational
        ones, squared distances that differ by less than 2⁻¹²⁸ count as tied.

        Examples:
            >>> algcf.RealQuadraticIntegers(2).nearest([2.3, -0.5])
            [1 + √2]
        """
        row = self._real_row(point)
        return list(map(self, self._points_for(row).nearest(row)))

    def round(self, point: object) -> OrderElement:
        """Return the first of the ``nearest`` elements."""
        return self.nearest(point)[0]

    def quantize(self, points: object) -> NDArray[Any]:
        """Map each point on the last axis of an array to ``round`` of it, as an array of points of the same shape."""
        array = np.atleast_1d(np.array(points, dtype=object))
        coords = [self.round(point).coords for point in array.reshape(-1, array.shape[-1])]
        return self.embed(np.reshape(coords, (*array.shape[:-1], self.rank())))


Order.register(Ring)  # type: ignore[type-abstract]
