"""What is downloaded: Python and Rust from conda-forge, and the lock file's Windows wheels."""

import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

from tools.windows.scratch import ROOT, Scratch, output_of

TARGET = "x86_64-pc-windows-msvc"
_DEBIAN = ("wine", "wine64", "gcc-mingw-w64-x86-64-win32")
_PYTHON = "3.11"
_TOOLCHAIN = ("rust=1.95.0", f"rust-std-{TARGET}=1.95.0", "uv")
# The cluster's tests would hang: under Wine, Dask waits for ever for its clock to tick.
_EXTRAS = ("boost", "deep", "export")
_NOT_FOR_TESTS = {"furo", "import-linter", "maturin", "mypy", "myst-parser", "ruff"}


def check_programs() -> None:
    """Say what to install, since only root could."""
    if sys.platform != "linux" or not shutil.which("dpkg"):
        sys.exit("This command is for Debian or Ubuntu. On Windows itself, run: python tools/dev.py test")
    if subprocess.run(["dpkg", "--status", *_DEBIAN], capture_output=True).returncode:
        sys.exit(f"First run, as root: apt-get install --no-install-recommends {' '.join(_DEBIAN)}")
    if not shutil.which("micromamba"):
        sys.exit("micromamba was not found; it installs Python and Rust for Windows from conda-forge")


def install(scratch: Scratch) -> str:
    """Returns a key that changes with the versions of Python and Rust."""
    python = scratch.step("python", _install_python, _PYTHON)
    toolchain = scratch.step("toolchain", _install_toolchain, _TOOLCHAIN)
    scratch.step("wheels", _install_wheels, python, _requirements(), (ROOT / "requirements.lock").read_text())
    return python + toolchain


def _install_python(scratch: Scratch) -> None:
    _from_conda_forge(scratch.python, "--platform=win-64", f"python={_PYTHON}")


def _install_toolchain(scratch: Scratch) -> None:
    _from_conda_forge(scratch.toolchain, *_TOOLCHAIN)


def _from_conda_forge(folder: Path, *arguments: str) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    channel = ("--override-channels", "--channel=conda-forge")
    output_of("micromamba", "create", "--yes", "--quiet", "--prefix", folder, *channel, *arguments)


def _requirements() -> list[str]:
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())
    extras, groups = settings["project"]["optional-dependencies"], settings["dependency-groups"]
    return [
        *settings["project"]["dependencies"],
        *(requirement for extra in _EXTRAS for requirement in extras[extra]),
        *(name for name in (*groups["dev"], *groups["docs"]) if name not in _NOT_FOR_TESTS),
    ]


def _install_wheels(scratch: Scratch) -> None:
    output_of(
        *(scratch.toolchain / "bin/uv", "pip", "install", "--quiet", "--system-certs", "--exact"),
        *("--python", sys.executable, "--python-version", _PYTHON, "--python-platform", TARGET),
        *("--only-binary=:all:", "--constraints=requirements.lock", "--target", scratch.site_packages),
        *_requirements(),
    )
