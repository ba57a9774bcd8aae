"""A study's own column keeps a name that was free in version 0.1, such as `sleep_min`."""

import json
import shutil
from datetime import datetime
from pathlib import Path

import actiweek
import polars as pl
import pytest
from actiweek._simulate import write_recording
from actiweek._tables.participants import MAKING_WAY, PARTICIPANTS
from actiweek.cli import main
from polars.testing import assert_frame_equal

VERSION_1 = Path(__file__).parents[1] / "fixtures" / "results-v1"
OWN = pl.DataFrame({"id": ["P01"], "sleep_min": [77], "bedtime_h": ["late"]})
RESULTS = {"sleep_min_result": "sleep_min", "bedtime_h_result": "bedtime_h"}


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """One recording's results, without the study's columns and with them."""
    folder = tmp_path_factory.mktemp("own")
    write_recording(folder / "P01.datx", days=2, start=datetime(2024, 5, 6))
    config = {"days": {"min_days": 1}}
    return [
        actiweek.run(folder / "P01.datx", out=folder / name, participants=people, config=config)
        for name, people in (("plain", OWN[["id"]]), ("own", OWN))
    ]


def test_every_result_that_version_1_lacked_makes_way():
    then = json.loads((VERSION_1 / "run.json").read_bytes())["tables"]["participants"]["columns"]
    assert set(PARTICIPANTS.names) - set(then) == MAKING_WAY


def test_both_are_in_the_tables_each_under_its_own_name(runs):
    plain, own = runs
    assert_frame_equal(own.participants[OWN.columns], OWN)
    assert_frame_equal(own.participants.drop(RESULTS.values()).rename(RESULTS), plain.participants)
    assert any("sleep_min_result" in warning for warning in own.info["warnings"])
    estimates = dict(own.cohort["measure", "estimate"].rows())
    assert estimates["sleep_min"] == 77
    for stored, name in RESULTS.items():
        assert estimates[stored] == plain.cohort.filter(measure=name)["estimate"].item() > 0
    units = dict(own.codebook.filter(table="participants")["column", "unit"].rows())
    assert (units["sleep_min"], units["sleep_min_result"]) == (None, "min")


def test_the_report_shows_what_was_measured(runs):
    def figures(results, page):
        return (results.folder / "report" / page).read_text(encoding="utf-8").split("Asleep a night")

    assert main(["report", str(runs[1].folder), "--jobs", "1"]) == 0
    for page in ("index.html", "people/P01.html"):
        plain, own = (figures(results, page) for results in runs)
        assert (own[0][-200:], own[1][:900]) == (plain[0][-200:], plain[1][:900])


def test_a_copy_without_checkpoints_keeps_both(runs, tmp_path):
    folder = shutil.copytree(runs[1].folder, tmp_path / "copy", ignore=shutil.ignore_patterns(".actiweek"))
    again = actiweek.run([], out=folder, add=True, report=False)
    assert_frame_equal(again.participants, runs[1].participants)


def test_in_a_folder_of_version_1_it_is_not_taken_for_a_result(tmp_path):
    folder = shutil.copytree(VERSION_1, tmp_path / "results")
    table = folder / "participants.csv"
    table.write_bytes(table.read_bytes().replace(b",age,", b",sleep_min,"))
    manifest = json.loads((folder / "run.json").read_bytes())
    stored = manifest["tables"]["participants"]
    stored["columns"] = {"sleep_min" if c == "age" else c: kind for c, kind in stored["columns"].items()}
    (folder / "run.json").write_text(json.dumps(manifest), encoding="utf-8")

    assert main(["report", str(folder), "--jobs", "1"]) == 0
    assert "Asleep a night" not in (folder / "report/people/0112.html").read_text(encoding="utf-8")
    before = actiweek.Results(folder).participants
    for people in (before, actiweek.run([], out=folder, add=True, report=False).participants):
        assert people["sleep_min", "sleep_min_result"].rows() == [(34, None), (70, None)]
