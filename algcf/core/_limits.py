"""How much work a call may do."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from rings.exact import LimitError, whole_number

from ..kernels import UNLIMITED
from ._arguments import positive_number

#: Steps per channel. A step takes about 15 nanoseconds on every path, so this is a few minutes.
DEFAULT_MAX_WORK = 1e10
#: What one step of the generic Python code counts as.
PYTHON_STEP = 2000

_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Effort:
    """The limit on one channel's work, the number of threads, and the name under which to report a limit."""

    task: str
    max_work: float = DEFAULT_MAX_WORK
    threads: int | None = 1
    #: What could do a job that this task cannot, if anything.
    instead: str = ""
    #: The row of a batch that is being worked on, as errors name it.
    place: str = ""

    @staticmethod
    def checked(task: str, max_work: object, threads: object = 1, instead: str = "") -> Effort:
        """Validate the arguments ``max_work`` and ``threads``."""
        if max_work is None:
            limit = DEFAULT_MAX_WORK
        else:
            unlimited = isinstance(max_work, float) and max_work == math.inf
            limit = math.inf if unlimited else positive_number(max_work, "max_work")
        count = None if threads is None else whole_number(threads, "threads", least=1)
        return Effort(task, limit, count, instead)

    def at(self, place: str) -> Effort:
        """Return this effort for one row, which its errors then name."""
        return replace(self, place=place)

    def refusal(self, estimate: float | None, where: str = "") -> LimitError:
        """Return the error for work past the limit; ``estimate`` is None when a budget ran out."""
        if estimate is None:
            need = "ran out of its budget"
        else:
            need = f"needs about {estimate:.1e} steps" if estimate < 1e300 else "needs more than 1e300 steps"
        advice = f"use {self.instead}, or raise max_work" if self.instead else "raise max_work"
        return LimitError(
            f"{self.task} {need}{where or self.place}, and the limit is {self.max_work:.1e} steps; {advice}."
        )

    def require(self, estimate: float) -> None:
        """Refuse work whose estimate is past the limit."""
        if estimate > self.max_work:
            raise self.refusal(estimate)

    def require_each(self, estimates: NDArray[np.float64], where: Callable[[int], str]) -> float:
        """Refuse a stack if any channel's estimate is past the limit, and return the largest."""
        row = int(estimates.argmax())
        if estimates[row] > self.max_work:
            raise self.refusal(float(estimates[row]), where(row))
        return float(estimates[row])

    def metered(self, items: Iterable[_Item], steps_each: float) -> Iterator[_Item]:
        """Pass on a stream whose length is not known ahead, until the budget is spent."""
        for count, item in enumerate(items):
            if count * steps_each > self.max_work:
                raise self.refusal(None)
            yield item

    def budget(self, most: float = UNLIMITED) -> NDArray[np.int64]:
        return np.array([int(min(self.max_work, most))])
