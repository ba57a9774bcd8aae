"""A process that does calls for its parent, so that a crash costs no more than the call in hand.

It is a fresh interpreter, or a fork of the command, that talks over its standard streams. So it never imports
the user's script, and learns of its parent's death, however sudden, from the end of its input.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from queue import SimpleQueue
from typing import Any, BinaryIO

from actiweek._allocator import keep_freed_memory
from actiweek._errors import Error
from actiweek._parallel.forks import Fork
from actiweek._parallel.threads import thread_limits

_ATTEMPTS = 2
_OBJECTS_BETWEEN_COLLECTIONS = 5000
_STDERR_TAIL_BYTES = 300


@dataclass(frozen=True)
class Crash:
    """Stands for the result of a call that killed its worker, or raised what actiweek never means to."""

    cause: str

    def __str__(self) -> str:
        return self.cause


def guarded(call: Callable[[], Any]) -> Any:
    """Do the call and return its result, the Error it raised, or a Crash for any other exception."""
    try:
        return call()
    except Error as error:
        return error
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in Rust is no Exception.
        return crash_of(error)


def crash_of(error: BaseException) -> Crash:
    if isinstance(error, MemoryError):
        return Crash("there was not enough memory; close other programs, or lower --jobs")
    if isinstance(error, ModuleNotFoundError) and not (error.name or "actiweek").startswith("actiweek"):
        return Crash(
            f"this needs {error.name}, which is not installed; install actiweek with all it depends on"
        )
    package = Path(__file__).parents[1]
    frames = traceback.extract_tb(error.__traceback__)
    ours = [frame for frame in frames if Path(frame.filename).is_relative_to(package)]
    place = "".join(f" at {Path(frame.filename).name}:{frame.lineno}" for frame in ours[-1:])
    cause = " ".join(f"{type(error).__name__}: {error}".split())
    return Crash(f"actiweek did not foresee this, so please report it ({cause}{place})")


class Worker:
    """Starts a process for its first call, unless it is given a `fork`, and another after each death."""

    def __init__(self, threads: int, fork: Fork | None = None) -> None:
        self.threads = threads
        self._process: subprocess.Popen[bytes] | Fork | None = fork
        if fork:
            self._log = fork.log
        self._stopped = False
        self._guard = threading.Lock()

    def call(self, pickled_call: bytes) -> bytes:
        """The pickled outcome of `guarded`. A death may have had another cause, so it gets a second try."""
        for _ in range(_ATTEMPTS):
            process = self._start()
            assert process.stdin and process.stdout
            try:
                pickle.dump(pickled_call, process.stdin)
                process.stdin.flush()
                reply: bytes = pickle.load(process.stdout)
                return reply
            except (EOFError, OSError, ValueError, pickle.UnpicklingError):
                death = self._end()
        return pickle.dumps(
            Crash(f"its worker process died twice ({death}); if memory ran out, lower --jobs and run again")
        )

    def kill(self) -> None:
        """End the process for good, even in the middle of a call."""
        with self._guard:
            self._stopped = True
            if self._process:
                self._process.kill()

    def stop(self) -> None:
        """As `kill`, and wait until it has gone."""
        self.kill()
        self._end()

    def _start(self) -> subprocess.Popen[bytes] | Fork:
        with self._guard:
            if self._stopped:
                raise Error("the run was stopped")
            if self._process is None:
                search_path = os.pathsep.join(entry or os.curdir for entry in map(str, sys.path))
                try:
                    self._log = tempfile.TemporaryFile()  # noqa: SIM115
                    self._process = subprocess.Popen(
                        [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
                        stdin=subprocess.PIPE,
                        stdout=subprocess.PIPE,
                        stderr=self._log,
                        env=os.environ | thread_limits(self.threads) | {"PYTHONPATH": search_path},
                        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                    )
                except OSError as error:
                    raise Error(f"a worker process cannot be started: {error}") from None
            return self._process

    def _end(self) -> str:
        """Kill the process if it still runs; return its exit status and its last line on standard error."""
        with self._guard:
            process, self._process = self._process, None
            if process is None:
                return "stopped"
            process.kill()
            code = process.wait()
            for pipe in filter(None, (process.stdin, process.stdout)):
                with suppress(OSError):
                    pipe.close()
            with self._log as log:
                log.seek(max(0, log.seek(0, os.SEEK_END) - _STDERR_TAIL_BYTES))
                last_line = log.read().decode(errors="replace").strip().splitlines()[-1:]
        return ": ".join([f"signal {-code}" if code < 0 else f"exit code {code}", *last_line])


def serve() -> None:
    """The worker's side: answer calls until the parent is gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    keep_freed_memory()
    # Libraries may print, and on Windows loading one hangs while a thread waits on standard input.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    calls: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, calls), daemon=True).start()

    def answer() -> None:
        pickle.dump(pickle.dumps(guarded(lambda: pickle.loads(calls.get())())), replies)
        replies.flush()

    # The first call imports the libraries, whose objects need never be searched for garbage again.
    gc.disable()
    answer()
    gc.collect()
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    gc.enable()
    while True:
        answer()


def _listen(requests: BinaryIO, calls: SimpleQueue[bytes]) -> None:
    try:
        while True:
            calls.put(pickle.load(requests))
    finally:
        os._exit(0)
