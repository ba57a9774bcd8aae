"""Workers that are copies of the command's own process, so that they need not import the libraries again.

A copy has none of its original's other threads, and would wait for ever on a pool that had been started. So
copies are made only on Linux, straight after the imports, and only if no thread is at work.
"""

import gc
import os
import signal
import sys
import tempfile
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

# Importing Polars starts these. Its allocator knows of forks, and the other deletes files that we never make.
_HARMLESS_THREADS = ("jemalloc_bg_thd", "polars-ooc-clea")


@dataclass
class Fork:
    """Has what `Worker` needs of a `subprocess.Popen`, and the file that is its standard error."""

    pid: int
    stdin: IO[bytes]
    stdout: IO[bytes]
    log: IO[bytes]

    def kill(self) -> None:
        with suppress(ProcessLookupError):
            os.kill(self.pid, 9)

    def wait(self) -> int:
        with suppress(ChildProcessError):  # Whoever started us may have told the system to keep no status.
            return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        return 0


def can_fork() -> bool:
    if sys.platform == "linux":
        with suppress(OSError):
            others = [task for task in Path("/proc/self/task").iterdir() if int(task.name) != os.getpid()]
            # With a standard stream closed, a pipe could get its number.
            has_streams = all(map(os.fstat, range(3)))
            return has_streams and all(
                (one / "comm").read_text().strip() in _HARMLESS_THREADS for one in others
            )
    return False


def fork(count: int, serve: Callable[[], None]) -> list[Fork]:
    """Up to `count` copies, which run `serve` on their own standard streams; none if that is unsafe."""
    forks: list[Fork] = []
    if can_fork():
        gc.freeze()  # Or each copy's first search for garbage would touch, and so copy, every page.
        with suppress(OSError):  # Starting the others the usual way will say what is wrong.
            for _ in range(count):
                forks.append(_fork(serve, forks))
    return forks


def _fork(serve: Callable[[], None], earlier: list[Fork]) -> Fork:
    assert sys.platform == "linux"
    log = tempfile.TemporaryFile()  # noqa: SIM115
    (their_input, requests), (replies, their_output) = os.pipe(), os.pipe()
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # It is of the threads above.
        pid = os.fork()
    if pid == 0:
        try:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            for stream, descriptor in enumerate((their_input, their_output, log.fileno())):
                os.dup2(descriptor, stream)
            # A worker learns of its parent's death only if nobody else holds its pipes open.
            siblings = [file.fileno() for one in earlier for file in (one.stdin, one.stdout, one.log)]
            for descriptor in (their_input, requests, replies, their_output, *siblings):
                os.close(descriptor)
            serve()
        finally:
            os._exit(1)
    os.close(their_input)
    os.close(their_output)
    return Fork(pid, os.fdopen(requests, "wb"), os.fdopen(replies, "rb"), log)
