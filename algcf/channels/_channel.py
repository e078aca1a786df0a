"""Validated channels: a stack in doubles for the kernels, and one channel exactly for generic code."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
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
    rigorous,
)
from rings.geometry import Plane

from ..kernels import relative_error

MAX_ENERGY = 1e300


@dataclass(frozen=True)
class Snr:
    """The SNR as a float, and as it was given."""

    linear: float
    given: Any
    in_db: bool

    def exact(self) -> Number:
        value = exact_number(self.given)
        if not self.in_db:
            return value
        fifths = value.real / 5 if isinstance(value, ExactComplex) else None
        if fifths is not None and fifths == math.floor(fifths):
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
        if min(self.antennas, self.users) == 1:
            return energies
        return np.asarray(1 + np.linalg.svd(self.gains * self.root_snr, compute_uv=False)[:, 0] ** 2)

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
        return np.asarray(relative_error(self.antennas, self.users, self.energies, plane.theta))

    def exact(self, row: int = 0) -> Channel:
        """Return one row in exact numbers."""
        entries = self.gains[row] if self.unrounded is None else self.unrounded[row]
        rows = [[exact_number(z) for z in line] if self.unrounded is None else list(line) for line in entries]
        return Channel(rows, self.snr.exact(), float(self.energies[row]), float(self.largest_norms[row]))


@dataclass(frozen=True)
class Channel:
    """One channel and its SNR, exactly. ``energy`` and ``largest_norm`` are floats, for estimates alone."""

    rows: list[list[Number]]
    snr: Number
    energy: float
    largest_norm: float

    @property
    def antennas(self) -> int:
        return len(self.rows)

    @property
    def users(self) -> int:
        return len(self.rows[0])

    def entries(self) -> list[Number]:
        return [z for row in self.rows for z in row]

    def matrix(self, arithmetic: Arithmetic) -> Matrix:
        return [[arithmetic.convert(z) for z in row] for row in self.rows]

    @property
    def _guard_bits(self) -> int:
        """The bits that forming the cost can lose."""
        return 64 + 4 * (min(self.antennas, self.users) + 2) * math.ceil(math.log2(self.energy) + 1)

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
