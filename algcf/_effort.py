"""How much work a call may do, and the running of kernels within it: in threads, and open to Ctrl-C."""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rings._errors import LimitError, whole_number

from ._channel import Channels
from ._input import positive_number
from .kernels._status import EXHAUSTED, PENDING, UNLIMITED

#: Steps a channel. A step is one pass of a compiled inner loop.
DEFAULT_MAX_WORK = 1e10
#: What one step of the generic Python code counts as.
PYTHON_STEP = 2000

_INLINE_STEPS = 10**6
_INLINE_BUDGET = 5 * 10**6
_CHUNK_ROWS = 16384


@dataclass(frozen=True)
class Effort:
    """The limit on one channel's work, the number of threads, and the name under which to report a limit."""

    task: str
    max_work: float = DEFAULT_MAX_WORK
    threads: int | None = 1
    #: What could do a job that this task cannot, if anything.
    instead: str = ""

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

    def at(self, channels: Channels, row: int) -> Effort:
        """Return this effort for one row, which its errors then name."""
        return replace(self, task=self.task + channels.where(row))

    def refusal(self, estimate: float | None, where: str = "") -> LimitError:
        """Return the error for work past the limit; ``estimate`` is None when a budget ran out."""
        if estimate is None:
            need = "ran out of its budget"
        else:
            need = f"needs {f'about {estimate:.1e}' if estimate < 1e300 else 'more than 1e300'} steps"
        return LimitError(
            f"{self.task} {need}{where}, and the limit is {self.max_work:.1e} steps; "
            f"{f'use {self.instead}, or ' if self.instead else ''}raise max_work."
        )

    def require(self, estimate: float) -> None:
        """Refuse work whose estimate is past the limit."""
        if estimate > self.max_work:
            raise self.refusal(estimate)

    def require_each(self, estimates: NDArray[np.float64], channels: Channels) -> float:
        """Refuse a stack if any channel's estimate is past the limit, and return the largest."""
        row = int(estimates.argmax())
        if estimates[row] > self.max_work:
            raise self.refusal(float(estimates[row]), channels.where(row))
        return float(estimates[row])

    def budget(self, most: float = UNLIMITED) -> NDArray[np.int64]:
        return np.array([int(min(self.max_work, most))])

    def run(
        self, kernel: Callable[..., None], rows: Sequence[NDArray[Any]], arguments: Sequence[Any], steps: float
    ) -> int | None:
        """Call ``kernel(*rows, *arguments, budget)`` on slices of ``rows``, the last of which is the status.

        ``steps`` is a channel's expected work. Returns a row that exhausted the budget, if any did.
        Light work runs here under a small budget. All else runs in worker threads while this one waits,
        so that Ctrl-C is heard at once and can cut the budget that the kernels poll.
        """
        status = rows[-1]
        count = len(status)
        if not getattr(kernel, "overloads", True):
            _in_background(partial(kernel, *(array[:0] for array in rows), *arguments, self.budget()))
        if count * steps <= _INLINE_STEPS:
            kernel(*rows, *arguments, self.budget(_INLINE_BUDGET // count))
            if EXHAUSTED not in status.tobytes():
                return None
            status[status == EXHAUSTED] = PENDING
        budget, exhausted = self.budget(), []
        threads = self.threads or available_cores()
        size = min(_CHUNK_ROWS, -(-count // (8 * threads)))

        def work(start: int) -> None:
            if budget[0] >= 0:
                kernel(*(array[start : start + size] for array in rows), *arguments, budget)
            stopped = status[start : start + size].tobytes().find(EXHAUSTED)
            if stopped >= 0 and budget[0] >= 0:
                exhausted.append(start + stopped)
                budget[0] = -1

        with ThreadPoolExecutor(threads, thread_name_prefix="algcf") as pool:
            try:
                futures = [pool.submit(work, start) for start in range(0, count, size)]
                _wait(futures)
            finally:
                budget[0] = -1
        for future in futures:
            future.result()
        return exhausted[0] if exhausted else None


def _wait(futures: list[Future[None]]) -> None:
    """Wait in short spells, since on some systems a signal cannot break into a long one."""
    while wait(futures, timeout=0.2).not_done:
        pass


def _in_background(compile_kernel: Callable[[], None]) -> None:
    """Compile in a thread that Ctrl-C leaves to finish: LLVM is slow to hear it, and is left broken if it does."""
    outcome: Future[None] = Future()

    def run() -> None:
        try:
            compile_kernel()
            outcome.set_result(None)
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, name="algcf-compiler", daemon=True).start()
    _wait([outcome])
    outcome.result()


def available_cores() -> int:
    """Count the cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
