"""Running again redoes what is damaged or changed, and nothing else."""

import json
import os
import shutil
from contextlib import suppress
from pathlib import Path

import actiweek
import polars as pl
import pytest
from actiweek._run._resume.folder import open_folder
from support.runs import another_recording, contents, finish, redone_since, start, written_at


def redone(paths="raw", **options):
    before = written_at("results")
    actiweek.run(paths, out="results", **{"report": False, "progress": False, "jobs": 1} | options)
    return redone_since(before, "results")


def test_nothing_is_redone_when_nothing_changed(study, unbroken):
    assert redone() == []
    assert contents("results") == unbroken
    assert redone(study / "raw") == []


def test_results_depend_neither_on_jobs_nor_on_the_order_of_files(study, unbroken):
    actiweek.run(sorted(Path("raw").iterdir(), reverse=True), out="other", jobs=1, report=False)
    assert contents("other") == unbroken


def test_a_lone_file_on_all_cores_gives_the_same_seconds_and_rows(study, unbroken):
    actiweek.run("raw/P02.cwa", out="other", report=False)
    for name, content in contents("other").items():
        if name != "cohort.csv":
            assert set(content.splitlines()) <= set(unbroken[name].splitlines()), name


def test_the_command_gives_the_same_tables_with_any_number_of_workers_and_threads(study, unbroken):
    """Three files: one worker, two, and three with three threads each."""
    for jobs in ("1", "2", "9"):
        assert finish(start("run", "raw", "--out", jobs, "--no-report", "--jobs", jobs))[0] == 0
        assert contents(jobs) == unbroken, jobs


def test_only_an_added_file_is_processed(study):
    another_recording("raw/P04.cwa")
    assert redone() == ["P04"]
    assert actiweek.Results("results").participants["id"].to_list() == ["P01", "P02", "P03", "P04"]


def test_a_changed_input_is_redone_even_with_its_size_and_time_kept(study):
    path = Path("raw/P02.cwa")
    status, content = path.stat(), path.read_bytes()
    path.write_bytes(content[:-512] + bytes(512))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert redone() == ["P02"]


def test_a_changed_setting_redoes_everybody(study):
    assert redone(config={"bed": {"detect": False}}) == ["P01", "P02", "P03"]


def test_another_version_redoes_everybody(study, monkeypatch):
    monkeypatch.setattr("actiweek._run._planning.plan.__version__", "99.0")
    assert redone() == ["P01", "P02", "P03"]


def test_a_model_counts_by_its_content(study):
    from actiweek.methods._registry import MODEL_NAMES, load_model

    one, other = [name for name in MODEL_NAMES if name.startswith("bijnens")][:2]
    load_model(one).save("a.model")
    assert redone("raw/P01.datx", model="a.model", jobs=None) == ["P01"]
    assert redone("raw/P01.datx", model=shutil.copy("a.model", "b.model"), jobs=None) == []
    load_model(other).save("b.model")
    assert redone("raw/P01.datx", model="b.model", jobs=None) == ["P01"]


def test_a_participant_row_redoes_its_person_only_if_it_bears_on_their_results(study):
    people = pl.DataFrame({"id": ["P01", "P02"], "age": [70, None], "survey_weight": 2.0, "town": "Ede"})
    assert redone(participants=people.vstack(people[1].with_columns(id=pl.lit("P03"))), by="town") == ["P01"]
    assert actiweek.Results("results").participants["town"].to_list() == ["Ede"] * 3


def test_damaged_results_are_redone(study, unbroken):
    os.truncate("results/seconds/P01.parquet", 1000)
    os.truncate("results/.actiweek/people/P03.json.gz", 100)
    os.truncate("results/days.csv", 50)
    os.truncate("results/run.json", 50)
    Path("results/hours.csv").unlink()
    assert redone() == ["P01", "P03"]
    assert contents("results") == unbroken


def test_one_changed_byte_is_damage_but_a_new_file_time_is_not(study, unbroken):
    seconds = bytearray(unbroken["seconds/P02.parquet"])
    seconds[len(seconds) // 3] ^= 1
    Path("results/seconds/P02.parquet").write_bytes(seconds)
    Path("results/seconds/P01.parquet").touch()
    assert redone() == ["P02"]
    assert contents("results") == unbroken


def test_a_copy_without_the_hidden_folder_opens_and_can_be_run_again(study, unbroken):
    shutil.rmtree("results/.actiweek")
    assert len(actiweek.Results("results").days) == 3
    assert redone() == ["P01", "P02", "P03"]
    assert contents("results") == unbroken


def test_run_json_is_enough_to_repeat_the_run(study):
    actiweek.run(
        "raw/P01.datx", out="first", timezone="Asia/Tokyo", config={"calibrate": False}, report=False
    )
    manifest = json.loads(Path("first/run.json").read_bytes())
    actiweek.run(manifest["paths"], out="second", config=manifest["settings"], report=False)
    assert contents("second") == contents("first")
    assert Path("second/run.json").read_bytes() == Path("first/run.json").read_bytes()


def test_a_mistyped_path_leaves_the_results_alone(study, unbroken):
    for typo in ("rwa", "raw/P1.cwa"):
        with pytest.raises(actiweek.ArgumentError, match="no such file"):
            redone(typo)
    assert contents("results") == unbroken


def test_a_folder_that_has_gone_missing_does_not_take_its_results_along(study, unbroken):
    Path("wave.2").mkdir()
    Path("raw/P03.gt3x").rename("wave.2/P03.gt3x")
    assert redone(["raw", "wave.2"]) == []
    Path("wave.2").rename("elsewhere")
    with pytest.raises(actiweek.ArgumentError, match="no such file or folder"):
        redone(["raw", "wave.2"])
    assert "P03" in written_at("results")


def test_the_report_follows_the_inputs(study):
    def pages():
        return {page.stem: page.stat().st_mtime_ns for page in Path("results/report/people").iterdir()}

    assert redone(report=True) == []
    first = pages()
    assert sorted(first) == ["P01", "P02", "P03"]

    assert redone() == []
    assert pages() == first
    assert Path("results/report/index.html").exists()

    Path("raw/P03.gt3x").unlink()
    os.truncate("results/report/people/P02.html", 500)
    assert redone(report=True) == []
    assert [id for id, when in pages().items() if when == first[id]] == ["P01"]
    assert Path("results/report/people/P02.html").stat().st_size > 500
    for file in filter(Path.is_file, Path("results").rglob("*")):
        assert "P03" not in file.name
        assert file.suffix not in (".csv", ".json") or b"P03" not in file.read_bytes()
    assert "P03.html" not in Path("results/report/index.html").read_text(encoding="utf-8")

    Path("raw/P02.cwa").write_bytes(b"")
    assert redone() == []
    assert list(pages()) == list(written_at("results")) == ["P01"]
    assert not Path("results/report/index.html").exists()


def test_what_a_worker_writes_after_an_interruption_does_not_block_the_next_run(tmp_path):
    late = "seconds/P01.parquet"
    with suppress(KeyboardInterrupt), open_folder(tmp_path) as interrupted:
        interrupted.claim([late])
        raise KeyboardInterrupt
    interrupted.token.write(late, b"")
    with open_folder(tmp_path) as folder:
        folder.claim([late])
