"""Ways to do the same call for many items: in this process, or on worker processes.

The pool is our own because one worker's death breaks the whole of a library's pool. When the second of 20
calls killed its worker, `concurrent.futures` and loky each failed all 20, and this pool failed only that one.
"""

import os
import pickle
import threading
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, Protocol, TypeVar

from actiweek._checks import check_number
from actiweek._parallel.forks import fork
from actiweek._parallel.threads import all_cores, thread_limits
from actiweek._parallel.worker import Crash, Worker, guarded, serve

Item = TypeVar("Item")
Result = TypeVar("Result")

# On Windows a wait without a time limit is deaf to Ctrl-C.
_WAIT_S = 0.2
_MOST_JOBS = 100_000


class Pool(Protocol):
    def map(
        self, function: Callable[[Item], Result], items: Iterable[Item], count: int, *, brief: bool = False
    ) -> Iterator[tuple[Item, Result | Crash]]:
        """Yield each of the `count` items with its result, as they finish. An Error ends it all.

        Calls that are `brief` gain nothing from threads, so whichever workers there are will do.
        """

    def close(self) -> None: ...


class InProcessPool:
    """Does the calls in this process, which saves a single recording the start of a second interpreter."""

    def map(
        self, function: Callable[[Item], Result], items: Iterable[Item], count: int, *, brief: bool = False
    ) -> Iterator[tuple[Item, Result | Crash]]:
        for item in items:
            yield item, raise_if_error(guarded(partial(function, item)))

    def close(self) -> None:
        pass


class ProcessPool:
    """Uses `jobs` threads in all: a process for each, or fewer processes with more threads for few items."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._workers: list[Worker] = []

    def threads_for(self, count: int) -> int:
        return self._jobs // min(self._jobs, count)

    def fork_for(self, count: int) -> None:
        """Begin with copies of this process, if that is safe. It must be held to `threads_for(count)`."""
        self._workers += [Worker(self.threads_for(count), one) for one in fork(min(self._jobs, count), serve)]

    def map(
        self, function: Callable[[Item], Result], items: Iterable[Item], count: int, *, brief: bool = False
    ) -> Iterator[tuple[Item, Result | Crash]]:
        if count == 0:
            return
        processes = min(self._jobs, count)
        threads = self.threads_for(count)
        if brief:
            threads = self._workers[0].threads if self._workers else 1
            processes = min(processes, self._jobs // threads)
        if self._workers and self._workers[0].threads != threads:
            self.close()
        self._workers += [Worker(threads) for _ in range(processes - len(self._workers))]

        waiting, taking = iter(items), threading.Lock()
        finished: SimpleQueue[tuple[Any, Any]] = SimpleQueue()

        def feed(worker: Worker) -> None:
            try:
                while True:
                    with taking:
                        item = next(waiting)
                    finished.put((item, pickle.loads(worker.call(pickle.dumps(partial(function, item))))))
            except StopIteration:
                pass
            except BaseException as error:
                finished.put((None, error))

        for worker in self._workers[:processes]:
            threading.Thread(target=feed, args=(worker,), daemon=True).start()
        while count:
            try:
                item, outcome = finished.get(timeout=_WAIT_S)
            except Empty:
                continue
            count -= 1
            yield item, raise_if_error(outcome)

    def close(self) -> None:
        for worker in self._workers:  # So that the system clears them away side by side.
            worker.kill()
        for worker in self._workers:
            worker.stop()
        self._workers = []


def check_jobs(jobs: int | None) -> None:
    if jobs is not None:
        check_number("jobs", jobs, 1, _MOST_JOBS, whole=True)


def local_pool(jobs: int | None, *, alone: bool) -> Pool:
    """Choose the pool for `jobs` cores. `alone` means one item only, whose crash could stop no other."""
    if jobs is None:
        return InProcessPool() if alone else ProcessPool(all_cores())
    return (
        InProcessPool() if alone and thread_limits(jobs).items() <= os.environ.items() else ProcessPool(jobs)
    )


def raise_if_error(outcome: Any) -> Any:
    """Raise the Error that a call ended in; return a result or a Crash as it is."""
    if isinstance(outcome, BaseException):
        raise outcome
    return outcome
