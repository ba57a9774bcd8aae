"""The benchmark reaches into private modules, so a short run keeps it from breaking unseen."""

import subprocess
import sys
from pathlib import Path


def test_rows_that_need_no_peer_are_measured(tmp_path):
    groups = ["csv", "ten-weeks", "stages", "gathering", "features", "resample", "peaks", "mad"]
    command = [sys.executable, "-m", "benches", *groups, "--days=0.05", "--repeats=1", f"--cache={tmp_path}"]
    command += ["--people", "3"]
    done = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    for work in (
        "CSV week",
        "ten weeks",
        "Steps and MET",
        "feature stage",
        "Resampling",
        "FFT peaks",
        "MAD",
        "front page",
    ):
        assert work in done.stdout
