"""Users' text stays text: in CSV cells, and in file names."""

import csv
import io
import random
import re
import shutil
from pathlib import Path, PureWindowsPath

import actiweek
import polars as pl
from actiweek.cohort import _csv, _paths
from polars.testing import assert_frame_equal

AWKWARD_IDS = [
    *("../up", "..", "a/b", "a\\b", "C:\\x", "/root", "a%2Fb", "what?", "x.", "x ", "x", ".x", "a\nb"),
    *("CON", "nul", "com1.txt", "LPT9", "p01", "P01", "é", "e\u0301", "long" * 99, "long" * 99 + "er"),
]


def test_no_cell_becomes_a_formula_and_every_text_comes_back():
    rng = random.Random(1)
    texts = ["".join(rng.choices("=+-@';,\" \t\r\na1", k=rng.randrange(7))) for _ in range(5000)]
    frame = pl.DataFrame({"=heading": [*texts, None, "0112", "-5", "NA"], "^n.*$": -1.5})
    written = "".join(_csv.to_csv(frame))
    for delimiter in ",;\t":
        for row in csv.reader(io.StringIO(written, newline=""), delimiter=delimiter):
            for cell in row:
                assert not cell.startswith(("=", "+", "-", "@")) or re.match(r"[+-]?\d", cell), row
    for row in csv.reader(io.StringIO(written, newline="")):
        assert not re.match(r"\s*[=+\-@]", row[0]) or re.fullmatch(r"[+-]\d+(,\d+)?", row[0])
    back = _csv.typed(_csv.scan_text(written.encode()), _csv.kinds_of(frame)).collect()
    assert back.columns == frame.columns
    assert back.rows() == frame.rows()


def test_file_names_are_safe_and_distinct_on_windows():
    names = _paths.file_names([*AWKWARD_IDS, "0112", "Zoë [2] v1.2"])
    assert len({_paths.folded(name) for name in names.values()}) == len(names)
    for name in names.values():
        assert all(map(_paths.is_output, _paths.person_files(name)))
        assert PureWindowsPath(name).name == name == name.strip(". ")
        assert name.split(".")[0].upper() not in ("CON", "NUL", "COM1", "LPT9")
        assert len(name.encode()) <= 100
    assert [names["0112"], names["Zoë [2] v1.2"]] == ["0112", "Zoë [2] v1.2"]


def test_hostile_text_goes_through_a_whole_run_as_text(study):
    ids, script = ["../../up", "=1+1", "<script>x[*]"], "<script>alert(1)</script>"
    files = ["P01.datx", "P02.cwa", "P03.gt3x"]
    people = pl.DataFrame({"id": ids, "file": files, "@team": ["=A1", script, "'-x"], "steps": "many"})
    times = {"start": "2024-05-06 08:00", "end": "2024-05-06 09:00"}
    diary = pl.DataFrame({"id": ids, "activity": ["=cmd", script, "+x"], **times})
    shutil.rmtree("results")
    before = set(study.parent.rglob("*"))
    results = actiweek.run("raw", out="new", participants=people, diary=diary, by="@team", jobs=1)

    assert all(file.is_relative_to(study / "new") for file in set(study.parent.rglob("*")) - before)
    assert len(list(Path("new/seconds").iterdir())) == len(list(Path("new/report/people").iterdir())) == 3
    for table in Path("new").glob("*.csv"):
        for row in csv.reader(io.StringIO(table.read_text(encoding="utf-8"))):
            assert not any(re.match(r"[=+@]|-\D", cell) for cell in row), (table, row)
    for page in Path("new/report").rglob("*.html"):
        assert not re.search("<script>(alert|x)", page.read_text(encoding="utf-8"))

    given = people.drop("file").rename({"steps": "steps_given"}).sort("id")
    assert_frame_equal(results.participants[given.columns], given)
    assert results.seconds.select(pl.col("id").unique().sort()).collect()["id"].to_list() == sorted(ids)
    assert results.week("=1+1").diary["activity"].to_list() == [script]
    assert "=cmd" in results.domains["domain"]
    assert "=A1" in results.cohort["@team"]
