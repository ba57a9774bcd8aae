"""Set up `.venv` from the lock file, then run the demo, the checks or the benchmarks.

python tools/dev.py demo     install actiweek and run its demo
python tools/dev.py test     every check and test, Rust's included
python tools/dev.py docs     build the manual as a site, in docs/_build
python tools/dev.py bench    the benchmarks, beside the peers
python tools/dev.py oldest   the tests, with the oldest dependencies that pyproject.toml allows
python tools/dev.py windows  the demo and the tests as a Windows build, under Wine (see its --help)
python tools/dev.py dist     build the wheel and the sdist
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
EVERYTHING = "--requirements pyproject.toml --all-extras --group dev --group docs"
BUILD_DOCS = "sphinx-build --quiet --fail-on-warning --fresh-env docs docs/_build"

CHECKS = [
    "cargo fmt --all --check",
    "cargo clippy --locked --workspace --all-targets -- -D warnings",
    "cargo test --locked -p actiweek-core",
    "ruff format --check",
    "ruff check",
    "mypy",
    "lint-imports",
    BUILD_DOCS,
    "pytest -n auto",
]


def call(command: str, *arguments: str) -> None:
    print("$", command, *arguments, file=sys.stderr, flush=True)
    program, *words = command.split()
    path = f"{SCRIPTS}{os.pathsep}{os.environ['PATH']}"
    found = shutil.which(program, path=path)
    if found is None:
        sys.exit(f"{program} was not found; actiweek builds with Python 3.11+ and Rust (see rustup.rs)")
    environment = {"UV_SYSTEM_CERTS": "true", **os.environ, "PATH": path, "VIRTUAL_ENV": str(VENV)}
    if code := subprocess.run([found, *words, *arguments], cwd=ROOT, env=environment).returncode:
        sys.exit(code)


def create_environment() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("actiweek needs Python 3.11 or newer")
    if shutil.which("uv", path=SCRIPTS) is None:
        venv.create(VENV, with_pip=True)
        call("python -m pip install --quiet --disable-pip-version-check uv")


def install(options: str = "") -> None:
    call(f"uv pip install -c {LOCK} --compile-bytecode --reinstall-package actiweek --editable . {options}")
    call("python -m compileall -q python")


def main() -> None:
    if sys.argv[1:2] == ["windows"]:  # It has a Python of its own, and leaves `.venv` alone.
        sys.exit(subprocess.run([sys.executable, "-m", "tools.windows", *sys.argv[2:]], cwd=ROOT).returncode)
    if sys.argv[1:]:
        create_environment()
    match sys.argv[1:]:
        case ["demo", *arguments]:
            install()
            call("actiweek demo", *arguments)
        case ["test"]:
            install(EVERYTHING)
            for check in CHECKS:
                call(check)
        case ["docs"]:
            install("--all-extras --requirements pyproject.toml --group docs")
            call(BUILD_DOCS)
            print("Open", ROOT / "docs" / "_build" / "index.html")
        case ["bench", *arguments]:
            install("--group peers")
            call("python -m benches", *arguments)
        case ["oldest", *arguments]:
            install(EVERYTHING)
            call("uv pip install -r pyproject.toml --all-extras --upgrade --resolution lowest-direct")
            call("pytest -n auto", *arguments)
        case ["dist"]:
            call(f"uv pip install --constraints {LOCK} maturin")
            call("maturin build --release --locked --sdist --out dist")
        case ["lock"]:
            groups = "--all-extras --group dev --group docs --group peers"
            call(f"uv pip compile pyproject.toml {groups} --universal --no-header --no-annotate -q -o {LOCK}")
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
