"""Where chunks run: here, one after another with threaded kernels, or on a Dask cluster."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any, TypeAlias

from numpy.typing import NDArray

from rings.exact import shown

from ..core import optional
from ._plan import Chunk, Plan
from ._tally import Tally, measure

_Results: TypeAlias = Iterator[tuple[Chunk, list[Tally]]]


def _slice(given: NDArray[Any] | None, chunk: Chunk) -> NDArray[Any] | None:
    return None if given is None else given[chunk.start : chunk.stop]


def run_here(plan: Plan, chunks: Iterator[Chunk], given: NDArray[Any] | None, threads: int) -> _Results:
    for chunk in chunks:
        yield chunk, measure(plan, chunk, _slice(given, chunk), threads)


def run_on_cluster(
    plan: Plan, chunks: Iterator[Chunk], given: NDArray[Any] | None, threads: int, client: Any
) -> _Results:
    """Keep a few chunks a worker in flight, so that memory stays flat. Dask reruns those of a lost worker."""
    distributed = optional("distributed", "cluster", "Running on a cluster")
    with ExitStack() as stack:
        if isinstance(client, str):
            client = stack.enter_context(distributed.Client(client, set_as_default=False))
        elif not isinstance(client, distributed.Client):
            raise TypeError(f"client is a dask.distributed Client or a scheduler's address, not {shown(client)}.")
        running: dict[Any, Chunk] = {}
        stack.callback(lambda: client.cancel(list(running)))
        while True:
            room = 3 * max(sum(client.nthreads().values()), 1) - len(running)
            for chunk in itertools.islice(chunks, max(room, 0)):
                task = _Task(plan, chunk, _slice(given, chunk), threads)
                running[client.submit(task, pure=False)] = chunk
            if not running:
                return
            for future in distributed.wait(list(running), return_when="FIRST_COMPLETED").done:
                yield running.pop(future), future.result()


class _Task:
    """One chunk's work, closed up so that Dask does not look for its own keys and tasks inside the plan."""

    def __init__(self, *arguments: Any) -> None:
        self.arguments = arguments

    def __call__(self) -> list[Tally]:
        return measure(*self.arguments)
