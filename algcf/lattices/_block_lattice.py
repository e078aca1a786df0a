"""The exact search of one channel in blocks, up to the roots of unity of its order."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rings import Ring
from rings.algebra import plane_of
from rings.exact import Scalar, UndecidedError
from rings.orders import BlockView

from ..channels import ExactBlocks
from ..core import Effort, canonical, canonical_rows, from_array, to_array
from ._of_blocks import BlockCost, exact_block_steps
from ._rounded_form import RoundedForm

#: The integer coordinates of the first entry of a vector, then those of the second, and so on.
Flat: TypeAlias = tuple[int, ...]


def canonical_multiples(view: BlockView, coords: NDArray[Any]) -> NDArray[Any]:
    """Return each vector of an (N, L, rank) array times the root of unity that makes its first nonzero entry greatest.

    Entries compare by their traces, and then by their coordinates.
    Over a ``Ring`` it is the multiple that ``search`` returns.
    """
    largest = max(int(coords.max()), -int(coords.min()))
    if isinstance(view.ring, Ring):
        plane = plane_of(view.ring)
        if largest < 2**30:
            return canonical_rows(plane, coords.astype(np.int64))
        return to_array(plane, [canonical(plane, from_array(vector)) for vector in coords])
    # Read as digits to this base, the trace and coordinates of an entry make one number that keeps their order.
    base, digits = 2 * largest * int(np.abs(view.merits).sum(axis=1).max()) + 1, view.rank + 1
    weights = view.merits @ np.array([base**power for power in reversed(range(digits))], dtype=object)
    kind = np.int64 if base**digits < 2**63 else object
    leads = coords[np.arange(len(coords)), (coords.reshape(len(coords), -1) != 0).argmax(axis=1) // view.rank]
    chosen = (leads.astype(kind) @ weights.T.astype(kind)).argmax(axis=1)
    kind = np.int64 if base < 2**63 else object
    return np.asarray(coords.astype(kind, copy=False) @ view.turns.astype(kind)[chosen])


def _tie_order(vector: list[int]) -> tuple[int, list[int]]:
    """Order the vectors ±v as the kernels do over Z: short ones first, and then by falling coordinates."""
    return sum(c * c for c in vector), min(vector, [-c for c in vector])


@dataclass
class Optima:
    """One vector of each class of least cost, in the order of ties, and the rivals that could not be told from them."""

    best: list[Flat]
    undecided: list[Flat]
    cost: Scalar


class BlockLattice:
    def __init__(self, channel: ExactBlocks, effort: Effort, digits: int = 0) -> None:
        self.view, self.effort = channel.view, effort
        effort.require(exact_block_steps(channel.gains.shape, channel.gains.shape[2] * channel.view.rank))
        self.cost = BlockCost(channel, digits)
        self.form, self.arithmetic = self.cost.form, self.cost.form.arithmetic

    @cached_property
    def rounded(self) -> RoundedForm:
        return RoundedForm(self.form, self.effort)

    def _classes(self, window: Fraction) -> list[Flat]:
        """Return, in the order of ties, the canonical vectors that may be within a relative window of the least."""
        vectors = sorted(self.rounded.shortest(self.effort, None, window), key=_tie_order)
        coords = np.array(vectors, dtype=object).reshape(len(vectors), -1, self.view.rank)
        multiples = canonical_multiples(self.view, coords).reshape(len(vectors), -1)
        return list(dict.fromkeys(map(tuple, multiples.tolist())))

    def nearly_shortest(self, window: float) -> tuple[float, list[tuple[Flat, float]]]:
        """Return the least cost, and in the order of ties each class within a relative window of it, with its gap."""
        classes, bits = self._classes(Fraction(window)), self.rounded.bits + 64
        norms = [self.arithmetic.bounds(self.form.norm(vector), bits)[0] for vector in classes]
        gaps = [(norm - min(norms)) / min(norms) for norm in norms]
        rivals = [(vector, gap) for vector, gap in zip(classes, gaps, strict=True) if gap <= window]
        return float(min(norms) / Fraction(2) ** bits), rivals

    def _compare(self, first: Flat, second: Flat, settle_ties: bool) -> int | None:
        try:
            return self.arithmetic.sign(self.form.norm(first) - self.form.norm(second))
        except UndecidedError:
            return self.cost.compare(first, second) if settle_ties else None

    def shortest(self, settle_ties: bool) -> Optima:
        """Rank the shortest vectors. Without ``settle_ties``, those that intervals cannot separate stay undecided."""
        first, *waiting = self._classes(Fraction(0))
        best: list[Flat] = [first]
        undecided: list[Flat] = []
        while waiting:
            rival = waiting.pop(0)
            order = self._compare(rival, best[0], settle_ties)
            if order is None:
                undecided.append(rival)
            elif order == 0:
                best.append(rival)
            elif order < 0:
                best, undecided, waiting = [rival], [], undecided + waiting
        return Optima(best, undecided, self.form.norm(best[0]))
