"""Set up `.venv` from the lock file, then run the demo, the checks or the benchmarks.

python tools/dev.py demo     install actiweek and run its demo
python tools/dev.py test     every check and test, Rust's included
python tools/dev.py bench    the benchmarks, beside the peers
python tools/dev.py lock     pin the dependencies again after a change to pyproject.toml
"""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
LOCK = "requirements.lock"

CHECKS = [
    "cargo fmt --all --check",
    "cargo clippy --locked --workspace --all-targets -- -D warnings",
    "cargo test --locked -p actiweek-core",
    "ruff format --check",
    "ruff check",
    "mypy",
    "lint-imports",
    "pytest -n auto",
]


def call(command: str, *arguments: str) -> None:
    print("$", command, *arguments, file=sys.stderr, flush=True)
    program, *words = command.split()
    path = f"{SCRIPTS}{os.pathsep}{os.environ['PATH']}"
    found = shutil.which(program, path=path)
    if found is None:
        sys.exit(f"{program} was not found; actiweek builds with Python 3.11+ and Rust (see rustup.rs)")
    environment = {"UV_NATIVE_TLS": "true", **os.environ, "PATH": path, "VIRTUAL_ENV": str(VENV)}
    if code := subprocess.run([found, *words, *arguments], cwd=ROOT, env=environment).returncode:
        sys.exit(code)


def install(options: str = "") -> None:
    if shutil.which("uv", path=SCRIPTS) is None:
        venv.create(VENV, with_pip=True)
        call("python -m pip install --quiet uv")
    locked = f"--constraints {LOCK} --compile-bytecode"
    call(f"uv pip install {locked} --reinstall-package actiweek --editable . {options}")
    call("python -m compileall -q python")


def main() -> None:
    match sys.argv[1:]:
        case ["demo", *arguments]:
            install()
            call("actiweek demo", *arguments)
        case ["test"]:
            install("--requirements pyproject.toml --all-extras --group dev")
            for check in CHECKS:
                call(check)
        case ["bench", *arguments]:
            install("--group peers")
            call("python -m benches", *arguments)
        case ["lock"]:
            install()
            groups = "--all-extras --group dev --group peers"
            call(f"uv pip compile pyproject.toml {groups} --universal --no-header --no-annotate -q -o {LOCK}")
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
