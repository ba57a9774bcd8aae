"""Tests of a result folder and of model files that the release itself writes, just before."""

import os
import shutil
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import actiweek
import polars as pl
import pytest
from actiweek._simulate import PEOPLE, write_recording, write_study
from actiweek.cli import main
from polars.testing import assert_frame_equal

TABLES = ("participants", "days", "hours", "nights", "domains", "diary", "cohort", "quality")
RUN = ("--out", "results", "--participants", "people.csv", "--diary", "diary.csv", "--by", "sex")
RUN += ("--timezone", "Europe/London", "--jobs", "1")
METHODS = ("thigh", "bijnens", "van-hoek-forest", "nakandala-logistic", "tjurin", "thuas")

# Run by the release, in the study's folder. It leaves what it reads from its own files in expected/.
_AS_THE_RELEASE = f"""
import actiweek, numpy as np
from actiweek._simulate import PEOPLE, simulate_bouts
from actiweek.cli import main
from actiweek.methods import new_method
from actiweek.models._labelled import Labelled

assert actiweek.__version__ == "0.1.0"
assert main(["run", "raw", *{RUN}]) == 1
results = actiweek.Results("results")
for table in {TABLES}:
    getattr(results, table).write_parquet(f"expected/{{table}}.parquet")
results.seconds.sink_parquet("expected/seconds.parquet")

def session(number):
    activities = ["sitting", "walking", "standing", "running", "stairs_up", "cycling"]
    xyz = simulate_bouts([(name, 60) for name in activities], person=PEOPLE[number], seed=number).xyz
    recording = actiweek.Recording.from_arrays(xyz, rate_hz=20)
    return Labelled(f"P{{number}}", "simulated", recording, np.repeat(activities, 60), 0)

session(3).recording.to_polars().write_parquet("expected/recording.parquet")
for name in {METHODS}:
    new_method(name, location="thigh").fit_recordings([session(n) for n in range(3)]).save(f"{{name}}.model")
    week = actiweek.process("expected/recording.parquet", model=f"{{name}}.model")
    week.seconds.write_parquet(f"expected/{{name}}.parquet")
"""


@pytest.fixture(scope="session")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    write_study(folder, PEOPLE[:3], days=4.5)
    (folder / "raw/empty.cwa").touch()
    (folder / "expected").mkdir()
    people = pl.read_csv(folder / "participants.csv")
    people.with_columns(sleep_min=420, who_chance=pl.lit("good"), steps=3).write_csv(folder / "people.csv")
    environment = os.environ | {"PYTHONPATH": os.environ["ACTIWEEK_RELEASE"]}
    subprocess.run([sys.executable, "-c", _AS_THE_RELEASE], cwd=folder, env=environment, check=True)
    return folder


@pytest.fixture
def study(written, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(written, tmp_path / "study"))


def expected(name):
    return pl.read_parquet(f"expected/{name}.parquet")


def assert_holds(results, tables):
    """Every row and column that the release had, with the same values."""
    for table in tables:
        then, now = expected(table), getattr(results, table).lazy()
        now = now.filter(pl.col("id").is_in(then["id"].unique().implode())) if "id" in then.columns else now
        assert_frame_equal(now.select(then.columns).collect(), then)


def test_it_opens(study):
    results = actiweek.Results("results")
    assert_holds(results, (*TABLES, "seconds"))
    assert_frame_equal(results.week("P02").days[expected("days").columns], expected("days").filter(id="P02"))
    assert results.bouts.collect()["id"].n_unique() == 3


def test_its_report_is_drawn_again(study):
    shutil.rmtree("results/report")
    assert main(["report", "results", "--jobs", "1"]) == 0
    assert len(list(Path("results/report/people").iterdir())) == 3
    assert "Asleep a night" not in Path("results/report/index.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("to", ["r", "stata", "spss", "xlsx", "parquet"])
def test_it_is_exported(study, to):
    paths = actiweek.Results("results").export(to)
    assert len(paths) == (1 if to == "xlsx" else len(TABLES) + 1)
    for table in TABLES if to == "parquet" else ():
        exported = pl.read_parquet(f"results/export/{table}.parquet")
        assert_frame_equal(exported[expected(table).columns], expected(table), check_dtypes=False)


def test_the_same_command_goes_on_and_sets_the_old_results_aside(study):
    assert main(["run", "raw", *RUN]) == 1
    people = actiweek.Results("results").participants
    own = ["id", "age", "sleep_min", "who_chance", "steps_given"]
    assert_frame_equal(people[own], expected("participants")[own])
    assert people["sleep_min_result"].null_count() == 0
    assert len(list(Path("results/set-aside").glob("*.seconds"))) == 3


@pytest.mark.parametrize("has_checkpoints", [True, False])
def test_people_are_added_without_its_recordings(study, has_checkpoints):
    shutil.rmtree("raw")
    if not has_checkpoints:
        shutil.rmtree("results/.actiweek")
    write_recording(Path("more/P09.cwa"), days=0.1, start=datetime(2024, 6, 3, 9))
    assert main(["run", "more", "--add", *RUN]) == 0
    results = actiweek.Results("results")
    assert results.participants["id"].to_list() == ["P01", "P02", "P03", "P09"]
    assert_holds(results, {*TABLES, "seconds"} - {"cohort", "quality"})


@pytest.mark.parametrize("name", METHODS)
def test_its_model_gives_the_same_activities(written, monkeypatch, name):
    monkeypatch.chdir(written)
    now = actiweek.process("expected/recording.parquet", model=f"{name}.model").seconds
    then = expected(name)
    assert then["activity"].n_unique() >= 3
    assert now["activity"].cast(pl.String).eq_missing(then["activity"].cast(pl.String)).mean() >= 0.99
