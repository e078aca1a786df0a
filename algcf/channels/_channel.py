"""Validated channels: a stack in doubles for the kernels, and one channel exactly for generic code."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rings import Ring
from rings.algebra import plane_of
from rings.exact import (
    DOUBLE,
    INTERVAL_BITS,
    Arithmetic,
    Exact,
    ExactComplex,
    Intervals,
    LimitError,
    Matrix,
    Multiprecision,
    Number,
    Precision,
    Surd,
    digit_bits,
    exact_number,
    in_field,
    rigorous,
)
from rings.geometry import Plane

from ..kernels import HARMLESS, HOPELESS, error_scale

MAX_ENERGY = 1e300


@dataclass(frozen=True)
class Snr:
    """The SNR as a float, and as it was given."""

    linear: float
    given: Any
    in_db: bool

    def exact(self) -> Number:
        value = ExactComplex(self.given) if type(self.given) is int else exact_number(self.given)
        if not self.in_db:
            return value
        if isinstance(value, ExactComplex) and (fifths := value.real / 5) == math.floor(fifths):
            # Five decibels are a factor of √10.
            return ExactComplex(Surd.sqrt(10) ** math.floor(fifths))
        import sympy

        return sympy.Pow(10, sympy.sympify(value) / 10, evaluate=False)


@dataclass(frozen=True)
class Channels:
    """N channels of one shape, in an array that is ours alone."""

    gains: NDArray[np.complex128]
    snr: Snr
    #: The exact entries, where ``gains`` had to round them.
    unrounded: NDArray[np.object_] | None = None
    is_batch: bool = True
    #: The number by which errors name the first row.
    first_row: int = 0

    @property
    def antennas(self) -> int:
        return int(self.gains.shape[1])

    @property
    def users(self) -> int:
        return int(self.gains.shape[2])

    @property
    def root_snr(self) -> float:
        return math.sqrt(self.snr.linear)

    @cached_property
    def energies(self) -> NDArray[np.float64]:
        """``1 + P‖H‖²`` for each channel: Φ² for one antenna, and a bound on it for more."""
        with np.errstate(all="ignore"):
            scaled = self.gains.reshape(len(self), -1).view(np.float64) * self.root_snr
            energies: NDArray[np.float64] = 1 + np.einsum("ij,ij->i", scaled, scaled)
        if not energies.max() <= MAX_ENERGY:
            raise LimitError(f"P‖H‖²{self.where(int(energies.argmax()))} is past the limit of 1e300.")
        return energies

    @cached_property
    def largest_norms(self) -> NDArray[np.float64]:
        """Φ² of (9) and (14) for each channel: no vector of a larger squared norm has a positive rate."""
        energies = self.energies
        return _largest_norms(self.gains * self.root_snr, energies)

    def where(self, row: int) -> str:
        """Name a row for an error message."""
        return f" in row {self.first_row + row}" if self.is_batch else ""

    def __len__(self) -> int:
        return len(self.gains)

    def select(self, rows: Any) -> Channels:
        """Return the rows of a slice or an index array as a stack of their own."""
        unrounded = None if self.unrounded is None else self.unrounded[rows]
        return Channels(self.gains[rows], self.snr, unrounded, is_batch=False)

    def errors(self, plane: Plane) -> NDArray[np.float64]:
        """Bound, for each channel, the relative error of a cost that a kernel computes."""
        return error_scale(self.antennas, self.users, plane.theta) * np.sqrt(self.energies)

    def exact(self, row: int = 0) -> Channel:
        """Return one row in exact numbers."""
        entries = self.gains[row] if self.unrounded is None else self.unrounded[row]
        return Channel(entries, self.snr.exact(), float(self.energies[row]))

    def as_rounded(self, row: int) -> Channel:
        """Return one row as the kernels see it: its doubles, taken as exact."""
        return Channel(self.gains[row], ExactComplex(Fraction(self.snr.linear)), float(self.energies[row]))

    @property
    def largest_error(self) -> float:
        """The largest error bound that more careful arithmetic can undo. Rounding on the way in is beyond repair."""
        return HOPELESS if self.unrounded is None else HARMLESS


@dataclass(frozen=True)
class Channel:
    """One channel and its SNR, exactly. ``energy`` and ``largest_norm`` are floats, for estimates alone."""

    #: Doubles, which stand for their exact values, or exact numbers.
    gains: NDArray[Any]
    snr: Number
    energy: float

    @property
    def antennas(self) -> int:
        return int(self.gains.shape[0])

    @property
    def users(self) -> int:
        return int(self.gains.shape[1])

    @cached_property
    def rows(self) -> list[list[Number]]:
        return [[exact_number(z) for z in row] for row in self.gains.tolist()]

    @cached_property
    def doubles(self) -> NDArray[np.complex128]:
        return self.gains.astype(np.complex128)

    @cached_property
    def largest_norm(self) -> float:
        return float(_largest_norms(self.doubles[None] * math.sqrt(complex(self.snr).real), np.array([self.energy]))[0])

    def integer_parts(self) -> tuple[list[list[int]], list[list[int]], int] | None:
        """Return the integer matrices A and B and the c for which H = (A + iB)/c, or None if H is irrational."""
        if self.gains.dtype != object:
            ratios = [x.as_integer_ratio() for x in self.gains.view(np.float64).ravel().tolist()]
        elif all(in_field(z, 1) for z in self.gains.flat):
            ratios = [part.parts()[0].as_integer_ratio() for z in self.gains.flat for part in (z.real, z.imag)]
        else:
            return None
        common, width = math.lcm(*{denominator for _, denominator in ratios}), 2 * self.users
        scaled = [numerator * (common // denominator) for numerator, denominator in ratios]
        lines = [scaled[start : start + width] for start in range(0, len(scaled), width)]
        return [line[::2] for line in lines], [line[1::2] for line in lines], common

    def entries(self) -> list[Number]:
        return [z for row in self.rows for z in row]

    def matrix(self, arithmetic: Arithmetic) -> Matrix:
        return [[arithmetic.convert(z) for z in row] for row in self.rows]

    @property
    def _guard_bits(self) -> int:
        """The bits that forming the cost can lose."""
        # Each step of the elimination can widen an interval by the square of the condition number, twice over.
        steps, bits_of_energy = min(self.antennas, self.users) + 2, math.ceil(math.log2(self.energy) + 1)
        return 64 + 4 * steps * bits_of_energy

    def rigorous(self, values: Sequence[Number], radicand: int, digits: int = 0) -> Exact | Intervals:
        """Return exact arithmetic for ``values``, or intervals fine enough for this channel."""
        return rigorous(values, radicand, INTERVAL_BITS + self._guard_bits + digit_bits(digits))

    def arithmetic(self, precision: Precision, values: Sequence[Number], radicand: int) -> Arithmetic:
        """Return the arithmetic that ``precision`` asks for, for work on ``values``."""
        if precision is None:
            return DOUBLE
        if precision == "exact":
            return self.rigorous(values, radicand)
        return Multiprecision(precision, self._guard_bits)

    def arithmetic_over(self, ring: Ring, precision: Precision) -> Arithmetic:
        """Return the arithmetic for work on H and a ring's points, in which the SNR plays no part."""
        return self.arithmetic(precision, self.entries(), plane_of(ring).radicand)


def _largest_norms(scaled: NDArray[np.complex128], energies: NDArray[np.float64]) -> NDArray[np.float64]:
    if min(scaled.shape[1:]) == 1:
        return energies
    return np.asarray(1 + np.linalg.svd(scaled, compute_uv=False)[:, 0] ** 2)
