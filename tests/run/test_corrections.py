"""`--corrections` over a cohort, and several files of one person."""

import shutil
from datetime import datetime

import actiweek
import polars as pl
from actiweek._simulate import PEOPLE, write_study
from actiweek.cli import main

HEADINGS = "id,start,end,set,note\n"
P01 = "P01,2024-05-06 08:00:00,2024-05-06 08:30:30,non_wear,=swim\n"
P02 = "p02,2024-05-06 08:00,2024-05-06 08:10,exclude,\n"


def analysed(study, rows, *flags):
    """Who was analysed again, going by their files of seconds."""
    before = {file: file.stat().st_mtime_ns for file in (study / "results/seconds").iterdir()}
    (study / "marks.csv").write_text(HEADINGS + rows, encoding="utf-8")
    assert (
        main(
            [
                "run",
                "raw",
                "--out",
                "results",
                "--no-report",
                "--jobs",
                "1",
                "--corrections",
                "marks.csv",
                *flags,
            ]
        )
        == 0
    )
    return sorted(file.stem for file, then in before.items() if file.stat().st_mtime_ns != then)


def test_only_the_people_whose_rows_changed_are_analysed_again(study, capsys):
    assert analysed(study, P01) == ["P01"]
    assert analysed(study, P02 + "P9,2024-05-06 08:00,08:10,awake,\n" + P01) == ["P02"]
    assert "Ids in the corrections that match no recording" in capsys.readouterr().err
    results = actiweek.Results("results")
    assert results.corrections["id", "set", "note", "changed_min"].rows() == [
        ("P01", "non_wear", "=swim", 30.5),
        ("P02", "exclude", None, 10),
    ]
    assert results.quality["corrected_min"].to_list() == [30.5, 10, 0]
    assert results.days["non_wear_min"].to_list() == [30.5, 0, 0]


def test_a_run_without_the_corrections_says_whose_it_undoes(study, caplog):
    analysed(study, P01)
    results = actiweek.run("raw", out="results", report=False, progress=False)
    assert results.quality["corrected_min"].sum() == 0
    assert "no --corrections, but the earlier results of P01 were made with it" in caplog.text


def test_adding_a_delivery_keeps_earlier_corrections(study, caplog):
    analysed(study, P01)
    results = actiweek.run("raw", out="results", add=True, report=False, progress=False)
    assert results.quality["corrected_min"].to_list() == [30.5, 0, 0]
    assert "no --corrections" not in caplog.text


def test_rows_of_one_id_are_joined_in_time(study, tmp_path):
    write_study(tmp_path / "later", PEOPLE[:2], days=0.1, start=datetime(2024, 6, 6, 7))
    shutil.copy(tmp_path / "later/raw/P02.cwa", "raw/spare.cwa")
    people = pl.DataFrame({"id": ["A", "A"], "file": ["spare.cwa", "P01.datx"]})
    results = actiweek.run(
        ["raw/P01.datx", "raw/spare.cwa"], out="joined", participants=people, progress=False
    )
    assert results.quality["id", "device"].rows() == [("A", "activPAL | Axivity")]
    assert results.days.height == 32
    assert results.days["wear_min"].sum() == 2 * 144
    assert results.seconds.collect().height == 2 * 144 * 60
    assert results.week("A")._minute_signal.codes.shape == (4, 31 * 1440 + 144)
