"""The benchmark reaches into private modules, so a short run keeps it from breaking unseen."""

import subprocess
import sys
from pathlib import Path

import actiweek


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


def test_the_cohort_has_sound_weeks_that_differ(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1])
    from benches.inputs import Inputs

    folder = Inputs(tmp_path, None, days=0.05).different_weeks(2)
    weeks = [actiweek.process(file) for file in sorted(folder.iterdir())]
    assert all(week.seconds["recorded"].all() for week in weeks)
    assert not weeks[0].seconds["enmo_mg"].equals(weeks[1].seconds["enmo_mg"])
