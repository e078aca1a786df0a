"""Check the kernel's identities again at one size, with explicit matrices and without the kernel's algebra.

An identity holds whatever its letters stand for. So each letter gets large pseudo-random Gaussian integers as its
entries, and both sides are multiplied out exactly. A false identity is very unlikely to survive that.
"""

from __future__ import annotations

import random
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._kernel import Fact, gap
from ._terms import Literal, Term, require

ENTRY_BITS = 32


class Entries(NamedTuple):
    """The real and imaginary parts of a matrix, in Python's exact numbers."""

    real: NDArray[np.object_]
    imag: NDArray[np.object_]


class Sample:
    """One value for every letter, at a given number of antennas and users."""

    def __init__(self, antennas: int, users: int) -> None:
        self._sizes = {"1": 1, "k": antennas, "L": users}
        self._random = random.Random(0)
        self._values: dict[Term, Entries] = {}

    def value(self, term: Term) -> Entries:
        if term not in self._values:
            self._values[term] = self._compute(term)
        return self._values[term]

    def _draw(self, rows: int, columns: int) -> NDArray[np.object_]:
        entries = [self._random.getrandbits(ENTRY_BITS) for _ in range(rows * columns)]
        return np.array(entries, dtype=object).reshape(rows, columns)

    def _compute(self, term: Term) -> Entries:
        rows, columns = (self._sizes[size] for size in term.sort.shape)
        zero = np.zeros((rows, columns), dtype=object)
        if isinstance(term.head, Literal):
            number = term.head.value
            return Entries(np.eye(rows, columns, dtype=object) * (number if number % 1 else int(number)), zero)
        if not isinstance(term.head, str):
            return Entries(
                self._draw(rows, columns), self._draw(rows, columns) if term.sort.kind == "complex" else zero
            )
        left, right = self.value(term.args[0]), self.value(term.args[-1])
        if term.head == "adjoint":
            return Entries(left.real.T, -left.imag.T)
        if term.head == "+":
            return Entries(left.real + right.real, left.imag + right.imag)
        if term.head == "-":
            return Entries(left.real - right.real, left.imag - right.imag)
        times = np.multiply if any(arg.sort.is_scalar for arg in term.args) else np.matmul
        real = times(left.real, right.real) - times(left.imag, right.imag)
        return Entries(real, times(left.real, right.imag) + times(left.imag, right.real))


def check_entries(facts: Iterable[Fact], antennas: int, users: int) -> str:
    """Check that the gaps add up in each fact that ``combine`` made."""
    sample, sizes = Sample(antennas, users), f"k = {antennas} and L = {users}"
    identities = [fact for fact in facts if fact.rule == "combine"]
    require(bool(identities), "There is no identity to cross-check.")
    for fact in identities:
        remainder = gap(fact.claim)
        for premise in fact.premises:
            remainder -= gap(premise.claim)
        require(not any(part.any() for part in sample.value(remainder)), f"An identity fails for {sizes}.")
    return f"All {len(identities)} identities hold entry by entry for sample matrices with {sizes}."
