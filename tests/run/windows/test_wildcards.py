"""On Windows the shell leaves wildcards to the program, which fills them in only where it reads files."""

import os
import sys
from pathlib import Path

import actiweek
import click
import pytest
from actiweek.cli import main
from actiweek.cli._app import _command_line, _exit_code
from support.runs import copy


@pytest.fixture
def parsed(as_on_windows, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    for name in ("P1.cwa", "P2.cwa", "P[1].cwa", "people.csv", "wave [2]/deep/P3.cwa"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).touch()
    return lambda command, *words: _command_line().commands[command].make_context(command, [*words]).params


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("*.cwa", ["P1.cwa", "P2.cwa", "P[1].cwa"]),
        ("P?.cwa", ["P1.cwa", "P2.cwa"]),
        ("P[1].cwa", ["P[1].cwa"]),
        ("P[12].cwa", ["P1.cwa", "P2.cwa"]),
        ("wave [2]/**/*.cwa", ["wave [2]/deep/P3.cwa"]),
        ("*.gt3x", ["*.gt3x"]),
        ("$HOME", ["$HOME"]),
    ],
)
def test_the_recordings_of_a_run(parsed, typed, meant):
    assert parsed("run", typed, "--out", "o")["paths"] == list(map(Path, meant))


def test_one_file_may_be_meant_but_none_to_write_to(parsed, tmp_path):
    found = parsed("run", "~/P1.cwa", "--out", "~/wave*", "--participants", "~/*.csv", "--model", "~/own")
    assert found["paths"] == [tmp_path / "P1.cwa"]
    assert (found["out"], found["participants"]) == (tmp_path / "wave*", tmp_path / "people.csv")
    assert Path(found["model"]) == tmp_path / "own"
    assert parsed("convert", "P1*", "*.csv") == {"file": Path("P1.cwa"), "out": Path("*.csv"), "config": None}
    with pytest.raises(click.BadParameter, match=r"\*\.cwa matches 3 files"):
        parsed("info", "*.cwa")


def test_other_arguments_arrive_as_typed(parsed, monkeypatch):
    words, calls = ["*", "P[1]*", "~", "%HOME%", "$HOME"], []
    monkeypatch.setattr(actiweek, "run", lambda _, **options: calls.append(options))
    monkeypatch.setattr(click.core, "os", type("Windows", (), vars(os) | {"name": "nt"}))
    by = [word for value in words for word in ("--by", value)]
    monkeypatch.setattr(sys, "argv", ["actiweek", "run", "P1.cwa", "--out", "o", "--dry-run", *by])
    assert _exit_code(None) == 0
    assert list(calls[0]["by"]) == words


def test_a_pattern_without_a_match_fails_as_a_missing_file(as_on_windows, study, capsys):
    copy("raw/P02.cwa", "some/P02.cwa")
    assert main(["run", "some/*.cwa", "some/*.bin", "--out", "results", "--no-report"]) == 1
    assert "Failed: some/*.bin: no such file" in capsys.readouterr().err
    assert actiweek.Results("results").participants["id"].to_list() == ["P02"]
