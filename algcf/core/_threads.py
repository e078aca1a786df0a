"""Running a kernel within a limit: in threads, and open to Ctrl-C."""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..kernels import EXHAUSTED, PENDING
from ._limits import Effort

#: Work up to this many steps takes about as long as a thread pool needs to start and stop, so it runs inline.
_INLINE_STEPS = 10**6
#: Inline work cannot hear Ctrl-C, so it is cut short after about this many steps and goes on in threads.
_INLINE_BUDGET = 5 * 10**6
#: A chunk is small enough to share the work evenly, and large enough to hide the cost of a call.
_CHUNK_ROWS = 16384
_CHUNKS_PER_THREAD = 8


class Progress(NamedTuple):
    """A kernel's report on each row: its status, and the steps that it would need if it gave up before starting."""

    status: NDArray[np.int8]
    estimates: NDArray[np.float64]

    @staticmethod
    def pending(count: int) -> Progress:
        return Progress(np.zeros(count, np.int8), np.zeros(count, np.float64))


def run_kernel(
    kernel: Callable[..., None],
    rows: Sequence[NDArray[Any]],
    arguments: Sequence[object],
    progress: Progress,
    steps: float,
    effort: Effort,
    where: Callable[[int], str] = lambda row: "",
    changed: Sequence[NDArray[Any]] = (),
) -> None:
    """Call ``kernel(*rows, *arguments, status, estimates, budget)`` on slices, or raise if a row runs out of budget.

    ``steps`` is a row's expected work, and ``where`` names a row. Light work runs here. All else runs in worker
    threads while this one waits, so that Ctrl-C is heard at once and can cut the budget that the kernels poll.
    ``changed`` lists the inputs that the kernel overwrites, which are restored if it has to start again.
    """
    status, estimates = progress
    count = len(status)

    def call(part: slice, budget: NDArray[np.int64]) -> None:
        kernel(*(array[part] for array in rows), *arguments, status[part], estimates[part], budget)

    if not getattr(kernel, "overloads", True):
        _in_background(partial(call, slice(0), effort.budget()))
    if count * steps <= _INLINE_STEPS:
        originals = [(array, array.copy()) for array in (*changed, status)] if changed else []
        kernel(*rows, *arguments, status, estimates, effort.budget(_INLINE_BUDGET // count))
        if EXHAUSTED not in status.tobytes():
            return
        status[status == EXHAUSTED] = PENDING
        estimates[:] = 0
        for array, original in originals:
            array[...] = original
    budget, exhausted = effort.budget(), []
    threads = effort.threads or available_cores()
    size = min(_CHUNK_ROWS, math.ceil(count / (_CHUNKS_PER_THREAD * threads)))

    def work(start: int) -> None:
        if budget[0] >= 0:
            call(slice(start, start + size), budget)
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
    if exhausted:
        raise effort.refusal(float(estimates[exhausted[0]]) or None, where(exhausted[0]))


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
