"""The command begins to decode a lone file before the run proper."""

import os

import actiweek
import numpy as np
import pytest
from actiweek._run._prefetch import prefetch
from actiweek._vocabulary import BLOCK_S
from actiweek.signal._grid import PrefetchedRecording, resample_excerpt
from support.devices import FORMATS, wobble
from support.runs import contents, copy, finish, start


def test_the_results_are_those_of_a_plain_run(study):
    assert finish(start("run", "raw/P02.cwa", "--out", "early", "--no-report"))[0] == 0
    actiweek.run("raw/P02.cwa", out="plain", report=False)
    assert contents("early") == contents("plain")


def test_a_folder_with_one_file_is_recorded_as_it_was_named(study):
    copy("raw/P02.cwa", "one/P02.cwa")
    assert finish(start("run", "one", "--out", "early", "--no-report"))[0] == 0
    assert actiweek.Results("early").info == actiweek.run("one", out="plain", report=False).info


def test_it_serves_once(tmp_path):
    file = prefetch(FORMATS["ax3"].write(tmp_path, wobble(3000)))
    recording = PrefetchedRecording(file.source, file.path, file.resampling)
    first, _ = resample_excerpt([recording], None, BLOCK_S)
    assert recording.take_resampling() is None
    np.testing.assert_array_equal(resample_excerpt([recording], None, BLOCK_S)[0].means_g, first.means_g)


@pytest.mark.parametrize("changed", [False, True])
def test_the_run_uses_it_unless_the_file_has_changed(study, monkeypatch, changed):
    taken, take = [], PrefetchedRecording.take_resampling
    monkeypatch.setattr(PrefetchedRecording, "take_resampling", lambda self: taken.append(self) or take(self))
    file = prefetch(study / "raw/P02.cwa")
    if changed:
        os.utime(file, (1e9, 1e9))
    assert actiweek.run(file, out="early", report=False).participants.height == 1
    assert bool(taken) != changed


def test_a_file_that_cannot_be_read_is_left_to_the_run(study):
    study.joinpath("empty.cwa").touch()
    code, messages = finish(start("run", "empty.cwa", "--out", "new", "--no-report"))
    assert code == 1
    assert "empty.cwa: the file is empty" in messages
