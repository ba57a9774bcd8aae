"""Results do not depend on whether the file system ignores letter case, as on Windows, macOS and Wine."""

import os
from pathlib import Path

import actiweek
import polars as pl
import pytest
from actiweek._file_system import as_listed
from actiweek.io._study.participant_table import read_participants
from support.runs import another_recording, redone_since, written_at


@pytest.fixture
def ignores_case(study):
    if not Path("RAW").exists():
        pytest.skip("needs a file system that ignores letter case")


def run(*ids):
    people = pl.DataFrame({"id": ids, "file": ["P01.datx", "P02.cwa", "P03.gt3x"]})
    return actiweek.run("raw", out="results", participants=people, report=False, jobs=1)


@pytest.mark.parametrize("setting", ["timezone", "clock_zone"])
def test_a_zone_in_the_wrong_case_is_refused(study, setting):
    with pytest.raises(actiweek.ArgumentError, match=r"did you mean Europe/London\?"):
        actiweek.run("raw", out="results", **{"timezone": "UTC", setting: "europe/london"})


def test_a_path_gets_the_case_of_its_file(study, monkeypatch):
    if not Path("RAW").exists():
        assert as_listed([Path("RAW/p01.DATX")]) == [Path("RAW/p01.DATX")]
        monkeypatch.setattr(os.path, "lexists", lambda _: True)
    paths = as_listed([Path("RAW/p01.DATX"), Path("raw/../Raw/P09.cwa")])
    assert [path.as_posix() for path in paths] == ["raw/P01.datx", "raw/../raw/P09.cwa"]


def test_an_id_does_not_depend_on_how_its_path_was_typed(ignores_case):
    results = actiweek.run("RAW/p01.DATX", out="results", report=False)
    assert results.quality["id", "file"].rows() == [("P01", "raw/P01.datx")]


def test_files_whose_ids_differ_only_in_case_stay_two_people(study):
    another_recording("two/one/ab.cwa", hour=1)
    another_recording("two/other/AB.cwa", hour=2)
    seconds = actiweek.run("two", out="new", report=False, jobs=1).seconds
    hours = seconds.group_by("id").agg(pl.min("time").dt.hour()).sort("id").collect()
    assert hours.rows() == [("AB", 2), ("ab", 1)]


def test_rows_whose_ids_differ_only_in_case_are_one_person_with_a_warning(caplog):
    people, _ = read_participants(pl.DataFrame({"id": ["ab", "AB"], "file": ["1.cwa", "2.cwa"]}))
    assert list(people) == ["ab"]
    assert "are taken for one person" in caplog.text


def test_an_id_that_changes_its_case_costs_no_result(study):
    run("P01", "P02", "P03")
    first = written_at("results")
    run("p01", "P02", "P03")
    second = written_at("results")
    assert sorted(second) == ["P02", "P03", "p01"]
    run("p01", "P02", "P03")
    assert written_at("results") == second
    run("P01", "P02", "P03")
    assert redone_since(first, "results") == []
    assert sorted(path.suffix for path in Path("results/set-aside").iterdir()) == [".rows", ".seconds"]
