"""The folder that holds everything Windows needs, and remembers which steps are done."""

import hashlib
import shutil
import subprocess
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Scratch:
    path: Path

    @property
    def python(self) -> Path:
        """CPython for Windows, with Microsoft's C runtime."""
        return self.path / "python"

    @property
    def site_packages(self) -> Path:
        return self.python / "Lib/site-packages"

    @property
    def toolchain(self) -> Path:
        """Rust and uv, which run on Linux."""
        return self.path / "toolchain"

    @property
    def prefix(self) -> Path:
        """Wine's registry and drive C."""
        return self.path / "prefix"

    def step(self, name: str, work: Callable[["Scratch"], None], *inputs: object) -> str:
        """Do `work` unless it has been done with these inputs. Returns a key, as input for later steps."""
        key = hashlib.sha256(repr(inputs).encode()).hexdigest()
        done = self.path / "done" / name
        if not done.exists() or done.read_text() != key:
            print(f"Setting up: {name}", file=sys.stderr, flush=True)
            done.parent.mkdir(parents=True, exist_ok=True)
            done.unlink(missing_ok=True)
            work(self)
            done.write_text(key)
        return key


def emptied(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


def output_of(*command: str | Path, cwd: Path = ROOT, env: Mapping[str, str] | None = None) -> str:
    """Run a command whose errors go to the terminal, and stop if it fails."""
    done = subprocess.run(command, cwd=cwd, env=env, stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(f"{done.stdout}{Path(command[0]).name} failed with exit code {done.returncode}")
    return done.stdout


def debian_file(package: str, ending: str) -> Path:
    """Where a Debian package has put a file."""
    return Path(next(line for line in output_of("dpkg", "-L", package).split("\n") if line.endswith(ending)))
