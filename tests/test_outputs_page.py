"""Holds `docs/reference/outputs.md` against what a run really writes."""

import re
from pathlib import Path

import actiweek
import polars as pl
import pytest
from actiweek._simulate import PEOPLE, write_study
from actiweek._tables.catalogue import CSV_TABLES
from actiweek._tables.seconds import SECONDS

PAGE = Path(__file__).parents[1] / "docs" / "reference" / "outputs.md"


def documented():
    """Per heading, the names in the first cell of each table row."""
    sections = re.split(r"^## (.*)$", PAGE.read_text(encoding="utf-8"), flags=re.MULTILINE)[1:]
    return {
        heading: re.findall(r"`(\w+)`", " ".join(re.findall(r"^\|([^|]*)\|", text, flags=re.MULTILINE)))
        for heading, text in zip(sections[::2], sections[1::2], strict=True)
    }


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    write_study(folder, PEOPLE[:1], days=1)
    tables = {name: folder / f"{name}.csv" for name in ("participants", "diary")}
    actiweek.run(folder / "raw", out=folder / "results", by="sex", report=False, **tables)
    return folder


def test_a_week_has_the_declared_columns_and_types_with_and_without_a_diary(study):
    [recording] = (study / "raw").iterdir()
    time = pl.Datetime("us", "Europe/Amsterdam")
    for diary in (study / "diary.csv", None):
        week = actiweek.process(recording, diary=diary, timezone=time.time_zone)
        assert week.seconds.schema == SECONDS.empty(time).drop("id").schema
        for table in CSV_TABLES.values():
            if table.in_week:
                assert getattr(week, table.in_week).schema == table.empty(time).schema


def test_the_page_defines_every_column_of_every_file_and_no_other(study):
    results = study / "results"
    written = {file.name: pl.read_csv(file).columns for file in results.glob("*.csv")}
    [seconds] = results.glob("seconds/*")
    written["seconds/&lt;id&gt;.parquet"] = list(pl.read_parquet_schema(seconds))

    page = documented()
    day_columns = page.pop("Day columns")
    for file in ("days.csv", "hours.csv", "domains.csv"):
        page[file] += day_columns
    page["participants.csv"] += pl.read_csv(study / "participants.csv").drop("id").columns
    not_numeric = ("id", "date", "weekend", "valid", "invalid_reason")
    page["participants.csv"] += [n for n in page["days.csv"] if n not in not_numeric]
    page["cohort.csv"].append("sex")
    assert {file: sorted(names) for file, names in page.items()} == {
        file: sorted(names) for file, names in written.items()
    }


def test_the_public_stages_give_the_runs_own_tables_from_its_seconds(study):
    results = actiweek.Results(study / "results")
    days = results.seconds.pipe(actiweek.week.with_intensity).pipe(actiweek.week.to_days).collect()
    assert days.columns == results.days.columns
    assert days.drop("id", "date").row(0) == pytest.approx(results.days.drop("id", "date").row(0))
