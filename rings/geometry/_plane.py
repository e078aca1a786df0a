"""A ring as a lattice of points in the plane, on its reduced basis (1, θ).

The points depend on the discriminant alone, so all geometry is done here. A ring's own basis (1, τ)
differs from the reduced one by an integer: τ = θ + shift.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..exact import ExactComplex, Surd, split_square

#: The integers (x, y) of the point x + yθ.
Pair: TypeAlias = tuple[int, int]


@dataclass(frozen=True)
class Plane:
    """The points of the order of a discriminant, or of Z when the discriminant is 1."""

    discriminant: int

    @cached_property
    def rank(self) -> int:
        return 1 if self.discriminant == 1 else 2

    @cached_property
    def trace(self) -> int:
        """The trace of θ: 0 for a rectangular cell, 1 for a hexagonal one."""
        return self.discriminant % 2 if self.rank == 2 else 0

    @cached_property
    def theta_norm(self) -> int:
        return (self.trace - self.discriminant) // 4 if self.rank == 2 else 0

    @cached_property
    def radicand(self) -> int:
        """The squarefree d for which exact work lives in Q(i, √d)."""
        return split_square(abs(self.discriminant))[1]

    @cached_property
    def height(self) -> Surd:
        """The imaginary part of θ."""
        return Surd.sqrt(-self.discriminant) / 2 if self.rank == 2 else Surd(0)

    @cached_property
    def theta(self) -> complex:
        return complex(self.trace / 2, float(self.height))

    def point(self, x: int, y: int) -> ExactComplex:
        return ExactComplex(Fraction(2 * x + self.trace * y, 2), self.height * y)

    def embed(self, coords: NDArray[Any], shift: int = 0) -> NDArray[np.complex128]:
        """Return in doubles the points whose coordinates on (1, θ + shift) lie along the last axis."""
        points = np.zeros(coords.shape[:-1], np.complex128)
        points.real = coords[..., 0]
        if self.rank == 2:
            points += coords[..., 1].astype(float) * (self.theta + shift)
        return points

    def norm(self, x: int, y: int) -> int:
        return x * x + self.trace * x * y + self.theta_norm * y * y

    def multiply(self, first: Pair, second: Pair) -> Pair:
        (a, b), (c, d) = first, second
        return a * c - self.theta_norm * b * d, a * d + b * c + self.trace * b * d

    @cached_property
    def units(self) -> tuple[Pair, ...]:
        """The roots of unity, by rising argument from 1."""
        root = (0, 1) if self.theta_norm == 1 else (-1, 0)
        powers = [(1, 0)]
        while (power := self.multiply(powers[-1], root)) != (1, 0):
            powers.append(power)
        return tuple(powers)

    def in_sector(self, x: int, y: int) -> bool:
        """Tell whether the argument of a point lies in [0, 2π / number of units). Arrays work too."""
        right = (x > 0) & (y >= 0)
        return right if self.theta_norm == 1 else right | (y > 0)

    def canonical_unit(self, pair: Pair) -> Pair:
        """Return the unit that turns a point into the sector; 1 for the origin."""
        x, y = pair
        if self.theta_norm != 1:
            return (-1, 0) if y < 0 or (y == 0 and x < 0) else (1, 0)
        for unit in self.units:
            if x > 0 and y >= 0:
                return unit
            # The next unit is θ times this one.
            x, y = -y, x + self.trace * y
        return 1, 0

    @cached_property
    def relevant(self) -> tuple[Pair, ...]:
        """The points whose bisectors bound the Voronoi cell, by rising argument from 1."""
        upper = [(1, 0), (0, 1), (-1, 1)][: self.rank + self.trace]
        return (*upper, *((-x, -y) for x, y in upper))

    @cached_property
    def vertices(self) -> tuple[ExactComplex, ...]:
        """The cell's corners: corner j ends the facet of relevant vector j, counterclockwise."""
        normals = [self.point(*pair) for pair in self.relevant]
        if self.rank == 1:
            return tuple(normal / 2 for normal in normals)
        return tuple(_circumcentre(u, v) for u, v in zip(normals, normals[1:] + normals[:1], strict=True))

    @cached_property
    def covering_norm(self) -> Fraction:
        """The square of the covering radius."""
        squared: Fraction = self.vertices[0].norm().parts()[0]
        return squared

    @cached_property
    def reach(self) -> tuple[Fraction, Fraction]:
        """The largest x and the largest y among the points x + yθ of the cell of 0."""
        xs, ys = [], []
        for corner in self.vertices:
            y = corner.imag / self.height if self.rank == 2 else Surd(0)
            xs.append((corner.real - y * Fraction(self.trace, 2)).parts()[0])
            ys.append(y.parts()[0])
        return max(xs), max(ys)

    def rows(self, bound: int) -> Iterator[tuple[int, range]]:
        """Yield each y with the range of x for which x + yθ has norm at most ``bound``."""
        size = -self.discriminant
        top = math.isqrt(4 * bound // size) if self.rank == 2 else 0
        for y in range(-top, top + 1):
            reach = math.isqrt(4 * bound - size * y * y)
            yield y, range(-((reach + self.trace * y) // 2), (reach - self.trace * y) // 2 + 1)

    def disc(self, bound: int) -> Iterator[Pair]:
        """Yield the points of norm at most ``bound``."""
        return ((x, y) for y, xs in self.rows(bound) for x in xs)

    def disc_size(self, bound: float) -> float:
        """Estimate how many points have norm at most ``bound``."""
        line = 2 * math.sqrt(bound) + 1
        return line if self.rank == 1 else max(line, math.pi * bound / self.theta.imag)

    def doubled_midpoints(self, bound: int) -> Iterator[Pair]:
        """Yield 2φ for each φ of ½R that is not in R and has ``|2φ|² ≤ bound``."""
        return ((x, y) for x, y in self.disc(bound) if (x | y) & 1)


def _circumcentre(u: ExactComplex, v: ExactComplex) -> ExactComplex:
    """Return the point as far from ``u`` and from ``v`` as from 0."""
    turned: ExactComplex = v * u.norm() - u * v.norm()
    return turned / ExactComplex(0, 2 * (u.conjugate() * v).imag)
