"""The exact elements of an order."""

from __future__ import annotations

import numbers
import operator
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NoReturn

from ..exact import public, whole_number
from ._table import Coords

if TYPE_CHECKING:
    from ._order import Order


@public
@dataclass(frozen=True, eq=False, repr=False)
class OrderElement:
    """An element of an ``Order``. Call the order to make one.

    It computes exactly with ints and with elements of the same order. ``x / y`` is x·y⁻¹, which must lie in the order.

    Attributes:
        coords: The integer coordinates on the order's basis.

    Examples:
        >>> phi = algcf.RealQuadraticIntegers(5).gen()
        >>> phi**5, phi**-1, phi.norm(), phi.trace()
        (3 + 5φ, -1 + φ, -1, 1)
    """

    _order: Order
    coords: Coords

    def parent(self) -> Order:
        """Return the order."""
        return self._order

    def norm(self) -> int:
        """Return the product of all conjugates. For a quaternion it is the reduced norm w² + x² + y² + z²."""
        return self._order._table.norm(self.coords)

    def trace(self) -> int:
        """Return the sum of all conjugates. For a quaternion it is the reduced trace 2w."""
        return self._order._table.trace(self.coords)

    def conjugate(self) -> OrderElement:
        """Return the other root of this element's polynomial, in a quadratic or a quaternion order."""
        if self._order.rank() != 2 and not self._order._table.is_quaternion:
            raise ValueError(f"An element of {self._order} has no single conjugate; O.embed(x.coords) gives them all.")
        return self.trace() - self

    def minpoly(self, variable: str = "x") -> Any:
        """Return the minimal polynomial, as a ``sympy.Poly``."""
        import sympy

        coefficients = [int(c) for c in self._order._table.matrix(self.coords).minpoly().coeffs()]
        return sympy.Poly(coefficients[::-1], sympy.Symbol(variable))

    def is_unit(self) -> bool:
        """Tell whether the inverse lies in the order."""
        return abs(self.norm()) == 1

    def left_divmod(self, divisor: OrderElement | int) -> tuple[OrderElement, OrderElement]:
        """Return ``(q, r)`` with ``self == divisor * q + r``, where q is nearest to divisor⁻¹·self.

        In the Hurwitz order r has at most half of the divisor's norm. In the Lipschitz order it may have all of it.

        Examples:
            >>> H = algcf.HurwitzIntegers()
            >>> H("k").left_divmod(H("i")), H("k").right_divmod(H("i")), H("7 + 3k").left_divmod(3)
            ((j, 0), (-j, 0), (2 + k, 1))
        """
        y = self._required(divisor)
        q = self._order._rounded(self._order._table.quotient(self.coords, y.coords, on_left=True))
        return q, self - y * q

    def right_divmod(self, divisor: OrderElement | int) -> tuple[OrderElement, OrderElement]:
        """Return ``(q, r)`` with ``self == q * divisor + r``, where q is nearest to self·divisor⁻¹."""
        y = self._required(divisor)
        q = self._order._rounded(self._order._table.quotient(self.coords, y.coords, on_left=False))
        return q, self - q * y

    @property
    def _pair(self) -> NoReturn:
        """The functions for the rings of the complex plane ask for this or for ``_sympy_``."""
        raise self._order._not_planar()

    def _sympy_(self) -> NoReturn:
        from sympy import SympifyError

        raise SympifyError(str(self._order._not_planar()))

    def _operand(self, other: object) -> OrderElement | None:
        if isinstance(other, OrderElement) and other._order is not self._order:
            raise TypeError(f"{self} lies in {self._order} and {other} in {other._order}, so they do not combine.")
        return self._order(other) if isinstance(other, OrderElement | numbers.Integral) else None

    def _required(self, other: object) -> OrderElement:
        return self._order(other) if (y := self._operand(other)) is None else y

    def __add__(self, other: OrderElement | int) -> OrderElement:
        if (y := self._operand(other)) is None:
            return NotImplemented
        return OrderElement(self._order, tuple(map(operator.add, self.coords, y.coords)))

    def __mul__(self, other: OrderElement | int) -> OrderElement:
        if (y := self._operand(other)) is None:
            return NotImplemented
        return OrderElement(self._order, self._order._table.multiply(self.coords, y.coords))

    # Only an int can stand on the left of these, and it commutes with everything.
    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> OrderElement:
        return OrderElement(self._order, tuple(-c for c in self.coords))

    def __pos__(self) -> OrderElement:
        return self

    def __sub__(self, other: OrderElement | int) -> OrderElement:
        return NotImplemented if (y := self._operand(other)) is None else self + -y

    def __rsub__(self, other: int) -> OrderElement:
        return (-self).__add__(other)

    def __truediv__(self, other: OrderElement | int) -> OrderElement:
        if (y := self._operand(other)) is None:
            return NotImplemented
        quotient: list[Fraction] = self._order._table.quotient(self.coords, y.coords, on_left=False)
        if any(c.denominator > 1 for c in quotient):
            raise ValueError(f"{y} does not divide {self} in {self._order}; right_divmod gives a remainder.")
        return OrderElement(self._order, tuple(map(int, quotient)))

    def __rtruediv__(self, other: int) -> OrderElement:
        return NotImplemented if (x := self._operand(other)) is None else x / self

    def __pow__(self, exponent: int) -> OrderElement:
        base = self if whole_number(exponent, "The exponent") >= 0 else 1 / self
        return OrderElement(self._order, self._order._table.power(base.coords, abs(int(exponent))))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, OrderElement):
            return other._order is self._order and other.coords == self.coords
        return self == self._order(other) if isinstance(other, numbers.Integral) else NotImplemented

    def __hash__(self) -> int:
        """An element that equals an int has that int's hash."""
        integer = self.trace() // self._order.one().trace()
        return hash(integer if self == integer else self.coords)

    def __bool__(self) -> bool:
        return any(self.coords)

    def __repr__(self) -> str:
        return self._order._written(self.coords)
