"""Files that Excel, R or a virus scanner holds open, which Windows then lets nobody replace."""

from pathlib import Path

import actiweek
import pytest
from actiweek import _file_system
from actiweek._run import _execution
from actiweek.cli import main
from support.runs import contents, redone_since, written_at

FEWER = ["run", "raw/P01.datx", "raw/P02.cwa", "--out", "results", "--no-report"]


def everybody():
    return actiweek.run("raw", out="results", report=False, jobs=1)


def test_an_open_table_stops_a_run_before_it_changes_anything(study, unbroken, hold, capsys):
    with hold("results/days.csv"):
        assert main(FEWER) == 1
        assert "days.csv: is open in another program, such as Excel" in capsys.readouterr().err
        assert contents("results") == unbroken
        assert len(actiweek.Results("results").participants) == 3
        assert main(["report", "results", "--jobs", "1"]) == 0


def test_a_table_opened_during_a_run_leaves_all_tables_and_the_analyses(study, unbroken, hold, monkeypatch):
    main(FEWER)
    tables = {path: path.read_bytes() for path in Path("results").glob("*.csv")}
    files = []
    with monkeypatch.context() as patch:
        patch.setattr(_execution, "_settle", lambda *_: files.append(hold("results/days.csv")))
        with pytest.raises(actiweek.WriteError, match=r"days\.csv: is open .* same command again"):
            everybody()
    assert {path: path.read_bytes() for path in Path("results").glob("*.csv")} == tables
    files[0].close()
    before = written_at("results")
    everybody()
    assert (redone_since(before, "results"), contents("results")) == ([], unbroken)


@pytest.mark.parametrize("file", ["seconds/P03.parquet", ".actiweek/people/P03.json.gz"])
def test_a_result_that_cannot_be_set_aside_is_neither_pruned_nor_lost(study, unbroken, hold, capsys, file):
    before = written_at("results")
    with hold(f"results/{file}"):
        assert main([*FEWER, "--prune"]) == 1
    assert "close any program that has it open" in capsys.readouterr().err
    everybody()
    assert (redone_since(before, "results"), contents("results")) == ([], unbroken)


def test_a_prune_that_is_refused_ends_next_time(study, hold, capsys):
    main(FEWER)
    with hold(next(Path("results/set-aside").glob("*.seconds"))):
        assert main([*FEWER, "--prune"]) == 1
    assert "cannot be removed" in capsys.readouterr().err
    assert actiweek.Results("results").participants["id"].to_list() == ["P01", "P02"]
    assert main([*FEWER, "--prune"]) == 0
    assert not list(Path("results/set-aside").iterdir())


def test_an_export_replaces_all_its_files_or_none(study, hold):
    paths = actiweek.Results("results").export("parquet")
    exported = {path: path.read_bytes() for path in paths}
    main(FEWER)
    with hold(paths[0]), pytest.raises(actiweek.WriteError, match="is open in another program"):
        actiweek.Results("results").export("parquet")
    assert {path: path.read_bytes() for path in paths[0].parent.iterdir()} == exported


def test_a_file_that_is_held_for_a_moment_is_waited_for(study, hold, monkeypatch):
    files = [hold("results/days.csv"), hold("results/seconds/P03.parquet")]
    monkeypatch.setattr(_file_system.time, "sleep", lambda _: files and files.pop(0).close())
    assert main(FEWER) == 0
    assert not files
