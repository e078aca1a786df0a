"""Running chunks on a Dask cluster. Nothing here asks for Dask's default client, since there may be none."""

from __future__ import annotations

import itertools
import queue
import warnings
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from rings.exact import shown

from .._version import __version__
from ..core import optional
from ._plan import Chunk, Plan
from ._tally import Tally, measure

if TYPE_CHECKING:
    from distributed import Client, Future

#: Chunks in flight for each thread of the cluster: enough to keep it busy, and few enough to keep memory flat.
_IN_FLIGHT = 3
#: Seconds between two looks at the scheduler while no chunk finishes.
_POLL_SECONDS = 1.0


def run_on_cluster(
    plan: Plan, chunks: Iterator[tuple[Chunk, NDArray[np.complex128] | None]], threads: int, client: object
) -> Generator[tuple[Chunk, list[Tally]], None, None]:
    """Yield each chunk as it finishes. Dask reruns those of a lost worker."""
    with _connection(client) as (connected, address):
        import cloudpickle  # type: ignore[import-untyped]

        task = _portable_task()
        running: dict[Future[list[Tally]], Chunk] = {}
        ended: queue.SimpleQueue[Future[list[Tally]]] = queue.SimpleQueue()
        if not _threads(connected, address):
            warnings.warn(f"The scheduler at {address} has no workers yet, so the run waits for one.", stacklevel=3)
        try:
            while True:
                room = _IN_FLIGHT * max(_threads(connected, address), 1) - len(running)
                for chunk, given in itertools.islice(chunks, max(room, 0)):
                    job = cloudpickle.dumps(partial(measure, plan, chunk, given, threads))
                    with _reaching(connected, address):
                        future = connected.submit(task, __version__, job, pure=False)
                    running[future] = chunk
                    future.add_done_callback(ended.put)
                if not running:
                    return
                for future in _successes_first(ended):
                    chunk = running.pop(future)
                    yield chunk, _outcome(future, chunk, connected, address)
        finally:
            # Releasing needs no answer from the scheduler, as cancelling would.
            for future in running:
                future.release()


def _portable_task() -> Callable[[str, bytes], list[Tally]]:
    """Return the function that workers run.

    A nested function travels by value, and this one reads no global. So a worker can run it, and say what is wrong,
    whichever algcf it has. The job stays packed until then, and the scheduler needs no algcf at all.
    """

    def algcf_chunk(version: str, job: bytes) -> list[Tally]:
        import pickle

        from distributed import get_worker

        try:
            from algcf import __version__ as installed  # type: ignore[attr-defined]

            if installed != version:
                raise ImportError(f"it has algcf {installed}, and this run has {version}")
            run = pickle.loads(job)
        except (ImportError, AttributeError) as error:
            raise ImportError(
                f"The worker at {get_worker().address} cannot run the simulation: {error}. "
                "Install the same code on every worker."
            ) from None
        return list(run())

    return algcf_chunk


@contextmanager
def _connection(client: object) -> Iterator[tuple[Client, str]]:
    """Yield a client and its scheduler's address. Only a client that is opened here is closed here."""
    distributed = optional("distributed", "cluster", "Running on a cluster")
    if isinstance(client, distributed.Client):
        if client.asynchronous or client.scheduler is None:
            raise ValueError("This Dask client is closed or asynchronous; pass an open, blocking one, or an address.")
        yield client, client.scheduler.address
        return
    if not isinstance(client, str):
        raise TypeError(f"client is a dask.distributed Client or a scheduler's address, not {shown(client)}.")
    try:
        opened = distributed.Client(client, set_as_default=False)
    except OSError as error:
        raise ConnectionError(f"No Dask scheduler answers at {client}; check the address, and that it runs.") from error
    except ValueError as error:
        raise ValueError(f"{shown(client)} is not an address such as tcp://host:8786 ({error}).") from None
    try:
        yield opened, client
    finally:
        with suppress(OSError):
            opened.close(timeout=_POLL_SECONDS)


def _lost(address: str) -> ConnectionError:
    return ConnectionError(f"The scheduler at {address} was lost. With a checkpoint, the same call resumes the run.")


@contextmanager
def _reaching(client: Client, address: str) -> Iterator[None]:
    """Report a lost scheduler in one way. Dask has many, depending on the moment."""
    if client.status != "running":
        raise _lost(address)
    try:
        yield
    except Exception as error:
        if isinstance(error, OSError | CancelledError) or client.status != "running":
            raise _lost(address) from error
        raise


def _patience() -> float:
    """Return the seconds for which Dask itself waits for a connection."""
    import dask.config
    import dask.utils

    return float(dask.utils.parse_timedelta(dask.config.get("distributed.comm.timeouts.connect")))


def _threads(client: Client, address: str) -> int:
    """Count the cluster's threads. This also notices a scheduler that has stopped answering."""
    with _reaching(client, address):
        return int(sum(client.nthreads(callback_timeout=_patience()).values()))


def _successes_first(ended: queue.SimpleQueue[Future[list[Tally]]]) -> list[Future[list[Tally]]]:
    """Wait briefly for chunks to end. Failures come last, so that the others are stored before the run stops."""
    futures = []
    with suppress(queue.Empty):
        futures.append(ended.get(timeout=_POLL_SECONDS))
        while True:
            futures.append(ended.get_nowait())
    return sorted(futures, key=lambda future: future.status != "finished")


def _outcome(future: Future[list[Tally]], chunk: Chunk, client: Client, address: str) -> list[Tally]:
    """Return a chunk's tallies, or raise its own error as it is."""
    from distributed import KilledWorker

    with _reaching(client, address):
        error = future.exception()
        if error is None:
            return future.result()
    if isinstance(error, CancelledError):
        raise _lost(address) from error
    if isinstance(error, KilledWorker):
        raise ChildProcessError(
            f"Every worker that ran channels {chunk.start} to {chunk.stop} at k = {chunk.antennas}, L = {chunk.users} "
            "died; see the workers' logs, and try smaller chunks if memory ran out."
        ) from error
    raise error.with_traceback(future.traceback())
