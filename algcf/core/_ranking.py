"""Picking the least of a stream of candidate vectors, in any arithmetic."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from rings.exact import DOUBLE, Arithmetic, Precision, Scalar, UndecidedError, export_at

from ._vectors import Vector, is_zero


@dataclass
class Ranking:
    """The vectors that tie for the least cost, and the rivals that intervals could not tell from them."""

    best: list[Vector] = field(default_factory=list)
    undecided: list[Vector] = field(default_factory=list)
    #: The least cost, in the arithmetic that ranked the vectors.
    cost: Any = None
    tried: int = 0
    arithmetic: Arithmetic = DOUBLE

    def exported_cost(self, precision: Precision) -> Any:
        """Return the least cost as the kind of number that ``precision`` promises."""
        return export_at(self.arithmetic, self.cost, precision)


def least(
    candidates: Iterable[Vector],
    cost: Callable[[Vector], Scalar],
    arithmetic: Arithmetic,
    normalise: Callable[[Vector], Vector] = lambda vector: vector,
) -> Ranking:
    """Rank a stream. The zero vector is passed over, and vectors that normalise alike count once."""
    ranking = Ranking(arithmetic=arithmetic)

    def offer(vector: Vector) -> None:
        value = cost(vector)
        try:
            order = arithmetic.sign(value - ranking.cost, value) if ranking.best else -1
        except UndecidedError:
            ranking.undecided.append(vector)
            return
        if order == 0:
            ranking.best.append(vector)
        elif order < 0:
            rivals, ranking.best, ranking.undecided, ranking.cost = ranking.undecided, [vector], [], value
            for rival in rivals:
                offer(rival)

    for candidate in candidates:
        ranking.tried += 1
        if not is_zero(candidate):
            vector = normalise(candidate)
            if vector not in ranking.best and vector not in ranking.undecided:
                offer(vector)
    return ranking
