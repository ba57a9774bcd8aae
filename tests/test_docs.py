"""The manual's examples run, its links lead somewhere, and its tables are those of the code."""

import re
import shutil
import tomllib
from pathlib import Path

import pytest
from actiweek import Results, __version__
from actiweek._simulate import PEOPLE, write_study
from actiweek.cli import main
from actiweek.week._settings import Settings, load_settings

from tools import reference_tables

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def pages_with(language):
    return pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, language)], ids=lambda p: p.name)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    write_study(folder, PEOPLE[:3], days=4)
    return folder


@pages_with("python")
def test_examples_run(page, study, tmp_path, monkeypatch):
    shutil.copytree(study, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for block in blocks(page, "python"):
        exec(compile(block, page.name, "exec"), namespace)


@pages_with("toml")
def test_example_settings_load(page):
    for block in blocks(page, "toml"):
        assert load_settings(tomllib.loads(block)) != Settings()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]


@pytest.mark.parametrize("name", reference_tables.PAGES)
def test_the_tables_that_come_from_the_code_are_current(name):
    page = (reference_tables.REFERENCE / name).read_text(encoding="utf-8")
    assert page == reference_tables.updated(name, page), "run python -m tools.reference_tables"
    outdated = page.replace(" |\n\n<!-- end -->", " Outdated. |\n\n<!-- end -->")
    assert outdated != page == reference_tables.updated(name, outdated)


def commands(page):
    """The arguments of each call of actiweek that the page shows."""
    lines = (line.split() for block in blocks(page, "sh") for line in block.splitlines())
    return [words[1:] for words in lines if words[:1] == ["actiweek"]]


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda page: page.name)
def test_commands_have_real_flags_and_suit_any_shell(page, capsys):
    for arguments in commands(page):
        assert main([arguments[0], "--help"]) == 0
        flags = re.findall(r"--[\w-]+", capsys.readouterr().out)
        assert [word for word in arguments if word.startswith("--") and word not in flags] == []
        assert not set("".join(arguments)) & set("\\'*$~#")


def test_the_first_study_ends_in_a_corrected_export(study, tmp_path, monkeypatch):
    page = ROOT / "docs" / "first-study.md"
    shutil.copytree(study / "raw", tmp_path / "raw")
    monkeypatch.chdir(tmp_path)
    typed = [block for block in blocks(page, "text") if block.startswith("id,")]
    for name, table in zip(("participants.csv", "actiweek-corrections.csv"), typed, strict=True):
        Path(name).write_text(table, encoding="utf-8")

    for arguments in commands(page):
        assert main(arguments) == 0, arguments

    assert Results("results").corrections["changed_min"].item() > 0
    assert Path("results/report/index.html").exists()
    assert Path("results/export/participants.rds").exists()


def test_the_citation_names_this_version():
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
