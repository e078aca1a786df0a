"""What a search method is, and what it hands back."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rings import Ring, RingElement
from rings.algebra import pair_of, plane_of
from rings.exact import Precision

from ..channels import Channel, Channels, CostForm
from ..core import PYTHON_STEP, Effort, Progress, Ranking, Vector, canonical, least, run_kernel, to_array, with_row


@dataclass
class Found:
    """One vector per channel, on the reduced basis, with what is known about it."""

    pairs: NDArray[Any]
    costs: NDArray[Any]
    progress: Progress
    candidates: NDArray[np.int64] | None = None
    undecided: dict[int, list[Vector]] = field(default_factory=dict)
    #: The rows that doubles could not settle.
    rescued: set[int] = field(default_factory=set)

    @staticmethod
    def empty(channels: Channels, ring: Ring, cost_type: type = float) -> Found:
        """Return room for the results, with every row pending."""
        count = len(channels)
        pairs = np.zeros((count, channels.users, ring.rank()), np.int64)
        return Found(pairs, np.zeros(count, cost_type), Progress.pending(count))

    @property
    def status(self) -> NDArray[np.int8]:
        return self.progress.status

    def has(self, status: int) -> bool:
        """Tell whether any row has a status. For a single row this is ten times as quick as NumPy's ``any``."""
        return status in self.status.tobytes()

    def counts(self) -> NDArray[np.int64]:
        """Return the candidate counts, and start them if there are none."""
        if self.candidates is None:
            self.candidates = np.zeros(len(self.costs), np.int64)
        return self.candidates

    def put(self, row: int, ring: Ring, vector: Vector, tried: int | None = None) -> None:
        """Record a vector, and widen the array if int64 cannot hold it."""
        plane = plane_of(ring)
        self.pairs = with_row(self.pairs, row, to_array(plane, canonical(plane, vector)))
        if tried is not None:
            self.counts()[row] = tried

    def run(
        self,
        kernel: Callable[..., None],
        channels: Channels,
        ring: Ring,
        effort: Effort,
        steps: float,
        *arguments: object,
        per_channel: Iterable[NDArray[Any]] = (),
    ) -> Found:
        """Run a search kernel on the pending rows, or raise if one of them exhausts the budget."""
        rows = (channels.gains, *per_channel, self.pairs, self.costs)
        shared = (channels.root_snr, plane_of(ring).theta, *arguments)
        run_kernel(kernel, rows, shared, self.progress, steps, effort, channels.where)
        return self


def require_recursion(channels: Channels, effort: Effort) -> None:
    """Refuse so many antennas that the k × k matrix of a candidate-listing kernel would be the main work."""
    effort.require(channels.antennas**2 * max(channels.users, 100))


def best_of(candidates: Iterable[Vector], channel: Channel, ring: Ring, precision: Precision) -> Ranking:
    """Rank a stream of candidates by their cost at a precision."""
    form = CostForm.at(channel, precision, plane_of(ring))
    return least(candidates, form, form.arithmetic, partial(canonical, plane_of(ring)))


def cheapest(
    candidates: Iterable[Sequence[RingElement]], channel: Channel, ring: Ring, precision: Precision
) -> Ranking:
    """Rank a stream of vectors of ring elements. The zero vector is passed over."""
    return best_of((tuple(map(pair_of, a)) for a in candidates), channel, ring, precision)


def python_step(channel: Channel, ring: Ring, precision: Precision) -> float:
    """Return the steps that generic code takes for one entry of a candidate; see ``benchmarks/steps.py``."""
    if precision is None:
        return PYTHON_STEP
    if precision == "exact":
        return PYTHON_STEP * (13 if channel.arithmetic_over(ring, precision).inexact else 3.5)
    return PYTHON_STEP * (4 + math.pow(precision / 300, 1.6))


def candidate_steps(channel: Channel, ring: Ring, precision: Precision) -> float:
    """Return the steps that generic code takes to make one candidate and compute its cost."""
    return python_step(channel, ring, precision) * channel.users * min(channel.antennas, channel.users) / 2


def _unreachable(*arguments: object, **options: object) -> Ranking:
    raise AssertionError("This method's kernel never reports a channel as unsafe.")


@dataclass(frozen=True)
class Method:
    """A search method.

    Attributes:
        name: The name that ``method=`` takes.
        optimal: Whether it guarantees the least cost.
        compiled: ``(channels, ring, effort, **options) -> Found``, in doubles.
        generic: ``(channel, ring, precision, effort, **options) -> Ranking``, if it takes a precision.
        rescue: The same, for the channels that ``compiled`` reports as unsafe.
        options: For each option, a function of (value or None, ring) that validates it; None takes any.
        counts: Whether it reports how many candidates it tried.
        one_antenna: Whether it needs k = 1.
    """

    name: str
    optimal: bool
    compiled: Callable[..., Found]
    generic: Callable[..., Ranking] | None = None
    rescue: Callable[..., Ranking] = _unreachable
    options: Mapping[str, Callable[[Any, Ring], Any]] | None = field(default_factory=dict)
    counts: bool = False
    one_antenna: bool = False

    def prepare(self, channels: Channels, ring: Ring, precision: Precision, given: dict[str, Any]) -> dict[str, Any]:
        """Check that the method applies, and return its validated options."""
        if self.one_antenna and channels.antennas > 1:
            other = "algorithm2" if self.name == "algorithm1" else "auto"
            raise ValueError(
                f"method={self.name!r} is for one antenna, but H has {channels.antennas}; use method={other!r}."
            )
        if precision is not None and self.generic is None:
            raise ValueError(f"method={self.name!r} works in doubles alone; leave precision={precision!r} out.")
        if self.options is None:
            return given
        for name in given.keys() - self.options.keys():
            known = f"its options are {', '.join(self.options)}" if self.options else "it has none"
            raise TypeError(f"method={self.name!r} has no option {name!r}; {known}.")
        return {name: check(given.get(name), ring) for name, check in self.options.items()}
