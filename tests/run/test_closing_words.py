"""What a run says at its end: who counts, what was set aside, and which settings had no use."""

from pathlib import Path
from types import SimpleNamespace

import actiweek
import polars as pl
import pytest
from actiweek._run._unused_settings import unused_settings
from actiweek.cli import main
from actiweek.week._settings import load_settings

RUN = ["--out", "results", "--no-report", "--jobs", "1"]
CUT_POINTS = {"energy": {"cut_points_mg": [40, 100, 400]}}
KINDS = {"thigh": ("thigh", "model"), "wrist": (None, "enmo"), "events": ("vendor", "activpal")}


def test_the_summary_counts_who_is_left_out_and_names_a_setting_without_use(study, capsys, caplog):
    settings = "[days]\nmin_days = 1\nmin_wear_h = 1\n[energy]\ncut_points_mg = [40, 100, 400]"
    Path("study.toml").write_text(settings, encoding="utf-8")
    Path("people.csv").write_text("id,survey_weight\nP01,1\nP02,2\nP03,\n", encoding="utf-8")
    Path("raw/broken.cwa").touch()
    main(["run", "raw", *RUN, "--config", "study.toml", "--participants", "people.csv"])
    said = capsys.readouterr().err
    assert "In the estimates: 2 of 4, with 2 valid days\nLeft out: failed (1), no weight (1)\n" in said
    results = actiweek.Results("results")
    assert results.cohort.filter(measure="meets_who")["n"].item() == 2
    unused = "energy.cut_points_mg was used for no recording"
    assert caplog.text.count(unused) == sum(unused in line for line in results.info["warnings"]) == 1


def test_what_is_set_aside_is_named_and_explained(study, capsys):
    Path("raw/P01.datx").rename("raw/Anna.datx")
    main(["run", "raw/Anna.datx", "raw/P02.cwa", *RUN])
    said = capsys.readouterr().err
    assert "in the tables under a new id: P01 (now Anna)\n" in said
    assert "not in this run's tables: P03 (raw/P03.gt3x). They are not deleted" in said
    assert "2 set aside" in said


@pytest.mark.parametrize(
    ("config", "kinds", "words"),
    [
        ({}, ["thigh", "wrist", "events"], None),
        (CUT_POINTS, ["wrist"], None),
        (CUT_POINTS, [], None),
        (CUT_POINTS, ["wrist", "thigh", "events"], "cut_points_mg was used for only 1 of the 3 recordings"),
        ({"energy": {"use_weight": True}}, ["thigh", "wrist"], None),
        ({"energy": {"use_weight": True}}, ["wrist", "events"], "use_weight was used for no recording"),
        ({"energy": {"mets": {"cycling": 6}}}, ["wrist", "events"], "mets was used for no recording"),
        ({"energy": {"method": "van_hoek"}}, ["events"], "method was used for no recording"),
        ({"wear": {"min_still_min": 60}}, ["events"], "min_still_min was used for no recording"),
        ({"wear": {"min_still_min": 60}}, ["wrist"], None),
    ],
)
def test_settings_without_use(config, kinds, words):
    rows = [("failed", None, None), *(("ok", *KINDS[kind]) for kind in kinds)]
    quality = pl.DataFrame(rows, dict.fromkeys(("status", "model", "met_method"), pl.String), orient="row")
    warnings = list(unused_settings(load_settings(config), SimpleNamespace(quality=quality)))
    assert [words in warning for warning in warnings] == ([True] if words else [])
