"""Finite computations that tie the derivation to one of the library's rings, and to the paper's sets Ψ."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import sympy
from sympy import Rational, S, sqrt

from rings import Ring, ring_of_discriminant

from ._terms import require


class Grid(NamedTuple):
    """The points whose real and imaginary parts each run through an arithmetic progression."""

    real: sympy.Expr
    real_period: sympy.Expr
    imag: sympy.Expr
    imag_period: sympy.Expr


PSI_19 = (Grid(S.Zero, S.One, S.Half, S.One), Grid(S.Half, S.One, S.Zero, S.One), Grid(S.Half, S.One, S.Half, S.One))
PSI_25 = (
    Grid(Rational(1, 4), S.Half, sqrt(3) / 4, sqrt(3) / 2),
    Grid(S.Zero, S.One, sqrt(3) / 2, sqrt(3)),
    Grid(S.Half, S.One, S.Zero, sqrt(3)),
)


def check_generator(ring: Ring) -> str:
    basis = [sympy.sympify(element) for element in ring.basis()]
    if ring.rank() == 1:
        require(basis == [1], "The basis of Z is not (1).")
        return "The ring has the basis (1), so it meets the definitions with τ = i."
    trace, norm = (int(constant) for constant in ring.structure_constants())
    one, tau = basis
    mirror = sympy.conjugate(tau)
    fits = one == 1 and sympy.expand(tau + mirror) == trace and sympy.expand(tau * mirror) == norm
    require(fits and trace**2 < 4 * norm, "The ring's basis does not meet the definitions.")
    return f"The ring has a basis (1, τ) that meets the definitions with t = {trace} and ν = {norm}."


def check_units(ring: Ring) -> str:
    expected = {ring(1), ring(-1)}
    if ring.rank() == 2:
        # The norm is 1 when (2x + ty)² + Δy² = 4, and Δ = 4ν − t² is at least 3.
        trace, norm = (int(constant) for constant in ring.structure_constants())
        for y, shifted in itertools.product((-1, 1), (-1, 0, 1)):
            if shifted**2 + 4 * norm - trace**2 == 4:
                expected.add(ring((shifted - trace * y) // 2, y))
    listed = ring.units()
    require(
        set(listed) == expected and len(listed) == len(expected), "The ring's units are not its elements of norm 1."
    )
    return f"The ring's {len(listed)} units are exactly its elements of norm 1."


def _check_psi(discriminant: int, height: sympy.Expr, grids: Sequence[Grid]) -> None:
    """Both sets repeat with the periods 1 and i·height, so it is enough to compare them in one rectangle."""
    ring = ring_of_discriminant(discriminant)
    repeats = [count for grid in grids for count in (1 / grid.real_period, height / grid.imag_period)]
    require(
        sympy.I * height in ring and all(count in (1, 2) for count in repeats), "Ψ has other periods than the ring."
    )
    tau, steps = sympy.sympify(ring.gen()), list(itertools.product(range(4), repeat=2))
    halves = [((x + y * tau) / 2).as_real_imag() for x, y in steps if x % 2 or y % 2]
    printed = [(grid.real + x * grid.real_period, grid.imag + y * grid.imag_period) for grid in grids for x, y in steps]
    ours, theirs = ({(real % 1, (imag / height) % 1) for real, imag in points} for points in (halves, printed))
    require(ours == theirs, "Ψ is not the set of the points of ½R outside R.")


def check_midpoints(ring: Ring, psi_19: Sequence[Grid] = PSI_19, psi_25: Sequence[Grid] = PSI_25) -> str:
    _check_psi(-4, S.One, psi_19)
    _check_psi(-3, sqrt(3), psi_25)
    for coordinates in itertools.product(range(2), repeat=ring.rank()):
        if any(coordinates):
            require(len(ring.nearest(sympy.sympify(ring(*coordinates)) / 2)) >= 2, "A midpoint is not a tie.")
    return "The sets Ψ of (19) and (25) are the points of ½R outside R, and this ring finds a tie at such points."
