"""Check today's code against the first release. It needs git's history, and the environment of the tests.

python -m tools.release_check                the release's own tests, then the files that it writes
python -m tools.release_check tests/cohort   some of its tests, with any of pytest's arguments
python -m tools.release_check stored         only the files that it writes

Those files need the release itself, which is built once, in a few minutes, into target/release-check.
ACTIWEEK_RELEASE may name a folder that already holds its built package.
"""

import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from tools.release_check.differences import apply_edits
from tools.release_check.private_names import with_private_imports_redirected

RELEASE = "6e0c9c160cfa7f988259294d931614ebca90cd39"
ROOT = Path(__file__).resolve().parents[2]
# They test the release's own benchmarks and scripts, and nothing that is installed.
_NOT_OF_THE_PACKAGE = ("test_benches.py", "energy/test_trials.py")


def main(arguments: list[str]) -> int:
    if arguments in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder)
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, stdout=subprocess.PIPE, check=True)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(source, filter="data")
        if arguments[:1] == ["stored"]:
            return _open_its_files(source, arguments[1:])
        code = _run_its_tests(source, arguments)
        return code if arguments else max(code, _open_its_files(source, []))


def _run_its_tests(source: Path, arguments: list[str]) -> int:
    for name in _NOT_OF_THE_PACKAGE:
        (source / "tests" / name).unlink()
    apply_edits(source / "tests")
    for file in (source / "tests").rglob("*.py"):
        file.write_text(with_private_imports_redirected(file.read_text(encoding="utf-8")), encoding="utf-8")
    shutil.move(source / "tools", source / "its-tools")  # Or it would hide this package.
    path = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), str(ROOT)]))
    plugin = ["-p", "tools.release_check.differences"]
    return _pytest([*plugin, *arguments], source, PYTHONPATH=path)


def _open_its_files(source: Path, arguments: list[str]) -> int:
    built = Path(os.environ.get("ACTIWEEK_RELEASE", ROOT / "target/release-check")).resolve()
    if not (built / "actiweek").is_dir():
        uv = [sys.executable, "-m", "uv", "pip", "install", "--system-certs"]
        subprocess.run([*uv, "--no-deps", "--target", built, source], check=True)
    return _pytest(["tools/release_check/stored_files.py", *arguments], ROOT, ACTIWEEK_RELEASE=str(built))


def _pytest(arguments: list[str], cwd: Path, **variables: str) -> int:
    command = [sys.executable, "-m", "pytest", *arguments]
    return subprocess.run(command, cwd=cwd, env=os.environ | variables).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
