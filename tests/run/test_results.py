import json
import os
from datetime import datetime
from pathlib import Path

import actiweek
import polars as pl
import pytest
from actiweek._run._gather import _aligned
from polars.testing import assert_frame_equal

FRAMES = ("seconds", "hours", "days", "nights", "summary")


def assert_same_week(stored, fresh):
    for name in FRAMES:
        expected = getattr(fresh, name)
        assert_frame_equal(getattr(stored, name)[expected.columns], expected, check_dtypes=False)


def test_stored_results_equal_those_of_process(study):
    assert_same_week(actiweek.Results("results").week("P02"), actiweek.process("raw/P02.cwa"))


def test_all_seconds_are_one_lazy_frame(study):
    seconds = actiweek.Results("results").seconds
    assert isinstance(seconds, pl.LazyFrame)
    per_person = seconds.group_by("id").agg(pl.len(), pl.col("time").min()).sort("id").collect()
    assert per_person.rows() == [(id, 8640, datetime(2024, 5, 6, 7)) for id in ("P01", "P02", "P03")]


def test_people_in_different_zones_and_with_different_columns(study):
    people = pl.DataFrame(
        {"id": ["P01", "P02"], "timezone": ["Europe/London", "Asia/Tokyo"], "location": ["wrist", "thigh"]}
    )
    results = actiweek.run("raw", out="results", participants=people, report=False)
    assert "2024-05-06 07:00:00+09:00" in Path("results/hours.csv").read_text(encoding="utf-8")
    assert "2024-05-06 07:00:00+09:00" in Path("results/quality.csv").read_text(encoding="utf-8")
    seven = datetime(2024, 5, 6, 7)
    assert results.quality["start"].to_list() == [seven] * 3
    assert results.hours.filter(start=seven)["id"].to_list() == ["P01", "P02", "P03"]
    assert results.seconds.filter(time=seven).collect()["id"].sort().to_list() == ["P01", "P02", "P03"]
    assert results.days["sitting_min"].is_null().to_list() == [True, False, False]
    assert_same_week(results.week("P02"), actiweek.process("raw/P02.cwa", timezone="Asia/Tokyo"))


def test_rows_with_other_columns_are_put_under_the_right_headings():
    assert _aligned(b'"a,b",1,""\n', ["id", "y", "z"], ["id", "x", "z", "y"]) == b'"a,b",,"",1\n'


def test_a_newer_format_is_neither_read_nor_overwritten(study):
    manifest = json.loads(Path("results/run.json").read_bytes()) | {"format_version": 99, "version": "9.0"}
    Path("results/run.json").write_text(json.dumps(manifest), encoding="utf-8")
    with pytest.raises(actiweek.ReadError, match=r"format 99.*upgrade actiweek to 9\.0"):
        actiweek.Results("results")
    with pytest.raises(actiweek.ReadError, match="upgrade actiweek"):
        actiweek.run("raw", out="results")


def test_damage_gets_a_message_with_the_remedy(study, caplog):
    results = actiweek.Results("results")
    Path("results/days.csv").unlink()
    Path("results/hours.csv").write_text("id,start\nP01,6/5/2024 07:00\n", encoding="utf-8")
    with pytest.raises(actiweek.ReadError, match=r"days\.csv: is missing; run the same command"):
        _ = results.days
    with pytest.raises(actiweek.ReadError, match=r"hours\.csv: is damaged"):
        _ = results.hours
    assert "hours.csv has changed" in caplog.text
    with pytest.raises(actiweek.ArgumentError, match="no results for the id 'P9'"):
        results.week("P9")
    os.truncate("results/run.json", 99)
    with pytest.raises(actiweek.ReadError, match=r"run\.json: is damaged"):
        actiweek.Results("results")
    with pytest.raises(actiweek.ReadError, match="holds no results"):
        actiweek.Results("raw")


def test_by_means_the_studys_own_column_whatever_its_name(study, caplog):
    people = pl.DataFrame(
        {"id": ["P01", "P02", "P03"], "age_group": ["18-39", "40+", "40+"], "steps": ["few", "Few", "few"]}
    )
    results = actiweek.run("raw", out="results", participants=people, by=people.columns[1:], report=False)
    assert results.participants["age_group", "steps_given"].rows() == people.drop("id").rows()
    steps = results.cohort.filter(measure="steps")
    assert steps.filter(grouped_by="age_group")["age_group"].to_list() == ["18-39", "40+"]
    assert steps.filter(grouped_by="steps")["steps"].to_list() == ["Few", "few"]
    assert "'Few' and 'few' are separate groups" in caplog.text


def test_a_studys_own_group_may_have_the_name_of_a_later_figure(study):
    people = pl.DataFrame({"id": ["P01", "P02", "P03"], "df": ["a", "a", "b"]})
    results = actiweek.run("raw", out="results", participants=people, by="df", report=False)
    assert results.cohort.filter(measure="steps")["df"].to_list() == ["all", "a", "b"]
    types = dict(results.codebook.filter(table="cohort")["column", "type"].rows())
    assert list(types) == results.cohort.columns
    assert (types["df"], types["df_result"]) == ("text", "integer")


def test_a_computed_group_needs_no_result(tmp_path):
    (tmp_path / "P1.cwa").touch()
    results = actiweek.run(tmp_path / "P1.cwa", out=tmp_path / "results", by="guideline_age_group")
    assert results.quality["status"].to_list() == ["failed"]
