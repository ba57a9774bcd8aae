"""Paths that are too long for Windows, and network drives, both imitated."""

import errno
import os
from pathlib import Path

import actiweek
import pytest
from actiweek import _file_system
from actiweek.cli import main
from support.runs import contents, copy, redone_since, written_at


@pytest.fixture
def room(as_on_windows, study, monkeypatch):
    """Sets how many characters Windows allows beyond the study's folder."""
    monkeypatch.setattr(_file_system, "_has_long_paths", lambda: False)
    return lambda length: monkeypatch.setattr(_file_system, "_LONGEST_PATH", len(str(study)) + length)


def test_a_result_folder_that_lies_too_deep_is_refused_untouched(room, unbroken, capsys, monkeypatch):
    room(55)
    assert main(["run", "raw/P01.datx", "--out", "results", "--no-report"]) == 2
    assert "longer than the 259 characters that Windows allows" in capsys.readouterr().err
    assert contents("results") == unbroken
    assert len(actiweek.Results("results").participants) == 3
    monkeypatch.setattr(_file_system, "_has_long_paths", lambda: True)
    assert main(["run", "raw/P01.datx", "--out", "results", "--no-report"]) == 0


def test_what_lies_too_deep_to_be_read_fails_with_the_reason(room, monkeypatch):
    room(80)
    copy("raw/P02.cwa", f"raw/{'a' * 80}.cwa", f"raw/{'b' * 80}/P09.cwa")
    real_stat = os.stat

    def stat(path, **options):
        if isinstance(path, str | Path) and Path(path).name[:40] in ("a" * 40, "b" * 40):
            raise FileNotFoundError(errno.ENOENT, "The system cannot find the path specified", str(path))
        return real_stat(path, **options)

    monkeypatch.setattr(os, "stat", stat)
    quality = actiweek.run("raw", out="results", report=False).quality
    assert quality.filter(status="failed")["messages"].str.contains("259 characters").to_list() == [True] * 2


def test_a_drive_without_locks_or_links_and_with_coarse_times(study, unbroken, monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.ENOTSUP, "The request is not supported")

    for name in ("filelock.lock_descriptor" if os.name == "nt" else "fcntl.flock", "os.link", "os.symlink"):
        monkeypatch.setattr(name, refuse)
    for file in filter(Path.is_file, study.rglob("*")):
        os.utime(file, (1_700_000_000, 1_700_000_000))
    before = written_at("results")
    for paths in ("raw/P01.datx", "raw"):
        actiweek.run(paths, out="results", report=False)
    assert (redone_since(before, "results"), contents("results")) == ([], unbroken)
