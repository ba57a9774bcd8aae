"""A Windows of its own in the scratch folder, and Python running in it."""

import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath

from tools.windows.extension import MINGW_GCC
from tools.windows.scratch import Scratch, debian_file, emptied, output_of

_RANDOM_BYTES = Path(__file__).with_name("random_bytes.c")
_VENV = PureWindowsPath("C:/venv")
_NEVER_LOADED = ("mscoree", "mshtml", "winedbg.exe")  # Each would open a window and wait.
_MICROSOFTS_OWN = ("msvcp140", "ucrtbase", "vcomp140", "vcruntime140", "vcruntime140_1")  # NumPy needs these.


class Wine:
    def __init__(self, scratch: Scratch) -> None:
        self._loader = debian_file("wine64", "wine/wine64")
        hosts_own = ("PYTHON", "VIRTUAL_ENV", "DISPLAY", "WAYLAND_DISPLAY")
        self._environment = {
            name: text for name, text in os.environ.items() if not name.startswith(hosts_own)
        }
        self._environment |= {
            "LC_ALL": "C.UTF-8",
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": f"{','.join(_NEVER_LOADED)}=;{','.join(_MICROSOFTS_OWN)}=n,b",
            "WINEPREFIX": str(scratch.prefix),
        }
        if data := os.environ.get("ACTIWEEK_DATA"):
            self._environment["ACTIWEEK_DATA"] = str(PureWindowsPath("Z:", Path(data).resolve()))

    def python(self, arguments: Sequence[str], cwd: Path) -> int:
        """Returns the exit code. It goes through a venv's launcher, which is a process of its own."""
        return self.run(str(_VENV / "Scripts/python.exe"), *arguments, cwd=cwd)

    def run(self, *command: str | Path, cwd: Path) -> int:
        # Python does not start if Wine hands it anything but pipes.
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        with subprocess.Popen([self._loader, *command], cwd=cwd, env=self._environment, **pipes) as process:
            process.stdin.close()
            while output := process.stdout.read1():
                sys.stdout.buffer.write(output)
                sys.stdout.flush()
        return process.returncode

    def service(self, *command: str) -> None:
        """Without pipes, which the programs that this starts would hold open."""
        closed = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        subprocess.run([self._loader.with_name(command[0]), *command[1:]], env=self._environment, **closed)


@contextmanager
def running(scratch: Scratch, versions: str) -> Iterator[Wine]:
    """Start Wine, and afterwards end every process of this prefix."""
    wine = Wine(scratch)
    try:
        scratch.step("wine", _install, versions, _RANDOM_BYTES.read_text())
        _start(wine)
        yield wine
    finally:
        wine.service("wineserver", "--kill")


def _start(wine: Wine) -> None:
    wine.service("wineserver", "--persistent")
    wine.service("wine64", "wineboot")


def _install(scratch: Scratch) -> None:
    emptied(scratch.prefix)
    wine = Wine(scratch)
    _start(wine)
    wine.service("wine64", "winecfg", "-v", "win10")
    dll = scratch.prefix / "drive_c/windows/system32/bcryptprimitives.dll"
    output_of(MINGW_GCC, "-shared", "-O2", _RANDOM_BYTES, "-ladvapi32", "-o", dll)
    venv = ("-m", "venv", "--without-pip", "--system-site-packages", str(_VENV))
    if wine.run(scratch.python / "python.exe", *venv, cwd=scratch.path):
        sys.exit("Python for Windows did not start under Wine")
