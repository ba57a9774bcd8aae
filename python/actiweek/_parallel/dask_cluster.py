"""The same calls on a Dask cluster.

Each thread of a Dask worker hands its call to a process of its own with one thread. So a crashing file takes
no Dask worker with it, and cores are not oversubscribed however the workers were started.
"""

import logging
import pickle
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any

from actiweek._errors import ArgumentError, Error, MissingExtraError
from actiweek._native import __version__
from actiweek._parallel.local import Item, Result, raise_if_error
from actiweek._parallel.worker import Crash, Worker
from actiweek.cohort._manifest import RUN_AGAIN

# Enough to keep a large cluster busy and to make an adaptive one grow; few enough for any scheduler.
_SUBMITTED_AT_ONCE = 4000

# Per Dask worker: processes kept between tasks, so that each imports the libraries only once.
_idle_workers: list[Worker] = []


class DaskPool:
    def __init__(
        self, scheduler: str | None, client: Any, jobs: int | None, say: Callable[[str], None]
    ) -> None:
        try:
            import distributed
        except ImportError:
            raise MissingExtraError("a cluster needs Dask: pip install 'actiweek[cluster]'") from None
        if client is not None and not isinstance(client, distributed.Client):
            raise ArgumentError(f"client must be a distributed.Client, not {type(client).__name__}")
        self._at_once = jobs or _SUBMITTED_AT_ONCE
        self._owns_client = client is None
        try:
            self._client = client or distributed.Client(scheduler, set_as_default=False)
        except (OSError, ValueError) as error:
            raise ArgumentError(
                f"no Dask scheduler answers at {scheduler} ({error}); check the address, and that it runs"
            ) from None
        if not self._client.nthreads():
            say("Waiting for the cluster's first worker")

    def map(
        self, function: Callable[[Item], Result], items: Iterable[Item], count: int, *, brief: bool = False
    ) -> Iterator[tuple[Item, Result | Crash]]:
        from distributed import KilledWorker, as_completed

        waiting = iter(items)
        submitted: dict[Any, Item] = {}
        finishing = as_completed(loop=self._client.loop)
        try:
            for _ in range(count):
                for item in islice(waiting, self._at_once - len(submitted)):
                    call = pickle.dumps(partial(function, item))
                    future = self._client.submit(_analyse, call, __version__, pure=False)
                    submitted[future] = item
                    finishing.add(future)
                future = next(finishing)
                try:
                    outcome = pickle.loads(future.result())
                except KilledWorker:
                    outcome = Crash("the cluster lost every worker that tried it; run the command again")
                yield submitted.pop(future), raise_if_error(outcome)
                future.release()
        except Error:
            raise
        except (CancelledError, Exception) as error:
            cause = " ".join(f"{type(error).__name__}: {error}".split())
            raise Error(
                f"the cluster failed ({cause}); check that it runs and that its workers have actiweek, "
                f"then {RUN_AGAIN}"
            ) from None
        finally:
            for future in submitted:
                future.release()

    def close(self) -> None:
        if self._client.status == "running":
            with suppress(Exception):
                self._client.run(_stop_idle_workers, on_error="ignore")
        if self._owns_client:
            # Closing a client that has lost its scheduler logs a traceback, and our error says it all.
            log = logging.getLogger("distributed.client")
            was_disabled, log.disabled = log.disabled, True
            try:
                self._client.close()
            finally:
                log.disabled = was_disabled


def _analyse(pickled_call: bytes, version: str) -> bytes:
    """Do a pickled call on a Dask worker. Dask's dashboard shows the tasks under this function's name."""
    if version != __version__:
        raise ArgumentError(f"a worker has actiweek {__version__}; install {version} there too")
    try:
        worker = _idle_workers.pop()
    except IndexError:
        worker = Worker(threads=1)
    try:
        return worker.call(pickled_call)
    finally:
        _idle_workers.append(worker)


def _stop_idle_workers() -> None:
    with suppress(IndexError):
        while True:
            _idle_workers.pop().stop()
