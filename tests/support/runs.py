"""Running actiweek as users do, and making it meet real faults at chosen moments."""

import os
import shutil
import subprocess
import sys
import time
from datetime import datetime
from pathlib import Path

from actiweek._simulate import write_recording

COMMAND = [sys.executable, "-m", "actiweek"]
PATIENCE_S = 180

# Python imports this at start-up, in the command and in its workers alike.
_SITECUSTOMIZE = """
import os, sys, time
from pathlib import Path

HERE = Path(__file__).parent
FIRST_PID = os.getpid()

def is_worker():
    return "serve()" in sys.orig_argv[-1] or os.getpid() != FIRST_PID

def hook(event, arguments):
    if event == "open" and is_worker() and isinstance(arguments[0], (str, Path)):
        name = Path(arguments[0]).name
    elif event == "os.rename" and arguments[0] != arguments[1]:
        name = Path(arguments[1]).name
    else:
        return
    if (HERE / f"crash at {name}").exists():
        os.kill(os.getpid(), 9)
    if (HERE / f"hold at {name}").exists():
        (HERE / f"held {os.getpid()}").touch()
        while (HERE / f"hold at {name}").exists():
            time.sleep(0.02)

sys.addaudithook(hook)
"""


class Faults:
    """Crashes or holds a process when a worker opens a file of some name, or such a file is put in place."""

    def __init__(self, folder, monkeypatch):
        self._folder = folder
        folder.mkdir()
        (folder / "sitecustomize.py").write_text(_SITECUSTOMIZE, encoding="utf-8")
        monkeypatch.syspath_prepend(folder)
        monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)

    def crash_at(self, name):
        (self._folder / f"crash at {name}").touch()

    def hold_at(self, name):
        (self._folder / f"hold at {name}").touch()

    def held_pid(self):
        mark = wait_for(lambda: next(self._folder.glob("held *"), None))
        return int(mark.name.removeprefix("held "))

    def clear(self):
        for mark in self._folder.glob("* at *"):
            mark.unlink()


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return value


def start(*arguments, **options):
    return subprocess.Popen([*COMMAND, *arguments], stderr=subprocess.PIPE, encoding="utf-8", **options)


def finish(process):
    """The exit code and the messages."""
    messages = process.communicate(timeout=PATIENCE_S)[1]
    assert "Traceback" not in messages, messages
    return process.returncode, messages


def contents(folder):
    """The tables and the seconds, byte for byte."""
    folder = Path(folder)
    files = [*folder.glob("*.csv"), *folder.glob("seconds/*")]
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}


def everything(folder):
    """Each file and folder below it, with the time of its last change."""
    return {path: path.stat().st_mtime_ns for path in Path(folder).rglob("*")}


def copy(source, *targets):
    for target in map(Path, targets):
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(source, target)


def another_recording(path, *, hour=12):
    """Ten simulated minutes, which are a copy only of those that start at the same hour."""
    write_recording(Path(path), days=1 / 144, start=datetime(2024, 5, 7, hour))


def written_at(folder):
    return {file.stem: file.stat().st_mtime_ns for file in Path(folder).glob("seconds/*.parquet")}


def redone_since(before, folder):
    return sorted(id for id, when in written_at(folder).items() if before.get(id) != when)
