"""Build the Windows extension, and run the demo and the tests with it under Wine.

python tools/dev.py windows              the demo, then all tests
python tools/dev.py windows demo         the demo only
python tools/dev.py windows tests/run    pytest, with any arguments

ACTIWEEK_WINDOWS names a folder for about 4 GB of downloads and builds, by default target/windows.
"""

import os
import shutil
import sys
from pathlib import Path

from tools.windows import extension, packages, wine
from tools.windows.scratch import ROOT, Scratch, output_of


def main(arguments: list[str]) -> int:
    if arguments in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    packages.check_programs()
    scratch = Scratch(Path(os.environ.get("ACTIWEEK_WINDOWS", ROOT / "target/windows")).resolve())
    import fcntl  # Only now, as Windows has none.

    scratch.path.mkdir(parents=True, exist_ok=True)
    with (scratch.path / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # A second call waits, or it would replace the files in use.
        return _build_and_run(scratch, arguments)


def _build_and_run(scratch: Scratch, arguments: list[str]) -> int:
    versions = packages.install(scratch)
    dll = extension.build(scratch, versions)
    with wine.running(scratch, versions) as windows:
        project = _install_project(scratch, dll)
        if not arguments or arguments[0] == "demo":
            code = windows.python(["-m", "actiweek", "demo", *arguments[1:]], project)
            if code or arguments:
                return code
        return windows.python(["-m", "pytest", *arguments], project)


def _install_project(scratch: Scratch, dll: Path) -> Path:
    """Copy the checkout to drive C, and install it from there as an editable package."""
    project = scratch.prefix / "drive_c/actiweek"
    shutil.rmtree(project, ignore_errors=True)
    for file in output_of("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0"):
        if (ROOT / file).is_file():
            (project / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / file, project / file)
    shutil.copy2(dll, project / "python/actiweek/_native.pyd")
    (scratch.site_packages / "actiweek.pth").write_text("C:\\actiweek\\python\n")
    return project


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
