"""Nested lattice codes by Construction A: equations (1) to (5) of the paper."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rings.exact import public, shown

from ..core import as_array, as_doubles, positive_number
from ._linear_code import Labels, LinearCode, as_labels, as_residues, multiply

Signal = NDArray[np.complex128]

_TABLE_ENTRIES = 2**21


@public
class NestedLatticeCode:
    """The fine lattice γ(C + πRⁿ) modulo the coarse lattice γπRⁿ, for a linear code C over R/(π).

    γ is such that a dithered codeword has the mean ``power`` in each symbol.

    Attributes:
        code: The linear code.
        ring: R.
        prime: π.
        power: The mean power a symbol.
        scale: γ.
        rate: The message bits a symbol.

    Examples:
        >>> F = algcf.EisensteinIntegers().residue_field(2)
        >>> lattice = NestedLatticeCode(algcf.LinearCode.hexacode(F), power=100)
        >>> dithers = lattice.dither((2,), rng=0)
        >>> x = lattice.encode([[1, 2, 3], [1, 0, 1]], dithers)
        >>> lattice.decode(x[0] + x[1], [1, 1], dithers)
        array([0, 2, 2])
    """

    def __init__(self, code: LinearCode, power: float = 1.0) -> None:
        if not isinstance(code, LinearCode):
            raise TypeError(f"Construction A takes a LinearCode, not {shown(code)}.")
        ideal = code.field.ideal()
        if not ideal.is_principal():
            raise ValueError(f"{ideal} is not principal in {ideal.ring()}, so there is no π for the coarse lattice.")
        self.code, self.ring, self.prime = code, ideal.ring(), ideal.gens_reduced()[0]
        self.power = positive_number(power, "power")
        cell, rank = self.ring.voronoi_cell(), self.ring.rank()
        mean_square = rank * float(cell.normalized_second_moment) * float(cell.area) ** (2 / rank)
        self.scale = math.sqrt(self.power / (mean_square * self.prime.norm()))
        self.rate = code.dimension / code.length * math.log2(code.field.order())
        self._period = self.scale * complex(self.prime)
        self._symbols = self.scale * np.array([complex(x.lift()) for x in code.field])

    def _signal(self, given: ArrayLike, name: str) -> Signal:
        signal = as_doubles(as_array(given, name), name)[0]
        if signal.shape[-1:] != (self.code.length,):
            raise ValueError(f"{name} has shape {signal.shape}, but its last axis must be {self.code.length}.")
        return signal

    def _fold(self, signal: Signal) -> Signal:
        return signal - self._period * self.ring.closest_points(signal.ravel() / self._period).reshape(signal.shape)

    def modulo(self, signal: ArrayLike) -> Signal:
        """Reduce (…, n) modulo the coarse lattice, into its Voronoi cell."""
        return self._fold(self._signal(signal, "signal"))

    def dither(self, shape: tuple[int, ...] = (), *, rng: np.random.Generator | int | None = None) -> Signal:
        """Draw dithers (*shape, n), uniform on the coarse lattice's Voronoi cell."""
        coords = np.random.default_rng(rng).random((*shape, self.code.length, self.ring.rank()))
        return self._fold(self._period * self.ring.embed(coords))

    def encode(self, messages: ArrayLike, dithers: ArrayLike | None = None) -> Signal:
        """Map symbols (…, k) to the transmitted (…, n): the lattice point plus the dither, modulo Λ."""
        points = self._symbols[self.code.encode(messages)]
        return self._fold(points if dithers is None else points + self._signal(dithers, "dithers"))

    def _nearest(self, signal: Signal) -> NDArray[np.intp]:
        """Return the index of the codeword whose coset of the coarse lattice is nearest to each block."""
        codewords = self.code._book[1]
        blocks = signal.reshape(-1, self.code.length)
        best = np.empty(len(blocks), np.intp)
        size = max(1, _TABLE_ENTRIES // max(len(codewords), self.code.length * len(self._symbols)))
        for start in range(0, len(blocks), size):
            distances = np.abs(self._fold(blocks[start : start + size, :, None] - self._symbols)) ** 2
            totals: Any = sum(distances[:, place, column] for place, column in enumerate(codewords.T))
            best[start : start + size] = totals.argmin(axis=1)
        return best.reshape(signal.shape[:-1])

    def nearest_point(self, signal: ArrayLike) -> Signal:
        """Return the point of the fine lattice nearest to each block (…, n)."""
        blocks = self._signal(signal, "signal")
        return blocks - self._fold(blocks - self._symbols[self.code._book[1][self._nearest(blocks)]])

    def decode(self, scaled: ArrayLike, a: object = None, dithers: ArrayLike | None = None) -> Labels:
        """Decode the messages' combination (…, k) from αy or by, as in (5).

        With ``dithers`` (L, …, n), the equation ``a`` says how much of each to take away first.
        """
        signal = self._signal(scaled, "scaled")
        if dithers is not None:
            stack = self._signal(dithers, "dithers")
            equation = as_array(getattr(a, "elements", a), "a")
            if equation.shape != stack.shape[:1]:
                raise ValueError(f"a has shape {equation.shape}, but there are dithers for {len(stack)} users.")
            signal = signal - np.tensordot([complex(self.ring(x)) for x in equation], stack, 1)
        return self.code._book[0][self._nearest(signal)]

    def solve(self, A: object, combinations: ArrayLike) -> Labels:
        """Return the messages (L, …, k), given L equations and their decoded combinations (L, …, k)."""
        field = self.code.field
        matrix = as_residues(field, A, "A")
        labels, size = as_labels(field, combinations, self.code.dimension, "combinations"), matrix.ncols()
        if not len(matrix) == size == len(labels) or labels.ndim < 2:
            raise ValueError(f"A is {len(matrix)} × {size} and the combinations are {labels.shape}; both need L rows.")
        if (rank := matrix.rank()) < size:
            raise ValueError(
                f"A has rank {rank} of {size} over {field}, so the messages cannot be solved for; "
                "select_equations(..., field=...) chooses equations that can."
            )
        inverse_columns = matrix.inverse().columns()
        return np.moveaxis(multiply(field, np.moveaxis(labels, 0, -1), inverse_columns), -1, 0)
