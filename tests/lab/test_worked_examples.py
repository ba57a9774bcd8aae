"""The manual's laboratory pages run on a simulated study, and find what was put into it."""

import re
from datetime import timedelta
from pathlib import Path

import polars as pl
import pytest
from pytest import approx
from support.laboratory import HIP_CLOCK_AHEAD_S, JUMP_S, METS, START, write_laboratory


@pytest.fixture
def run_page(tmp_path, monkeypatch):
    write_laboratory(tmp_path)
    monkeypatch.chdir(tmp_path)

    def run(name):
        page, names = (Path(__file__).parents[2] / "docs/how-to" / name).read_text(encoding="utf-8"), {}
        for block in re.findall(r"^```py\n(.*?)^```", page, re.M | re.S):
            exec(compile(block, name, "exec"), names)
        return names

    return run


def test_the_laboratory_example(run_page):
    found = run_page("laboratory.md")
    assert abs(found["landing"] - START - timedelta(seconds=JUMP_S)) < timedelta(seconds=0.1)
    assert found["shift"].shift_s == approx(-HIP_CLOCK_AHEAD_S, abs=0.5)
    assert dict(found["steady"].group_by("activity").agg(pl.mean("met")).rows()) == approx(METS, rel=0.03)
    assert found["correlations"].filter(measure="heart_rate_bpm")["r"].min() > 0.95
    assert found["agreement"].upper - found["agreement"].lower < 1.5
    assert found["scores"].balanced_accuracy > 0.9
    assert found["minutes"].height == 96 - 40
    assert found["in_daily_life"].accuracy > 0.9
    assert Path("agreement.png").stat().st_size > 0


def test_the_own_model_example(run_page):
    found = run_page("own-models.md")
    assert found["scores"].n == 3 * 5 * 176
    assert set(found["week"].seconds["activity"].drop_nulls()) <= set(METS)
