"""The manual's examples run, its links lead somewhere, and it names every setting."""

import re
import shutil
import tomllib
from pathlib import Path

import pytest
from actiweek._simulate import PEOPLE, write_study
from actiweek.week._settings import Settings, load_settings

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


def test_every_setting_is_explained():
    page = (ROOT / "docs" / "reference" / "settings.md").read_text(encoding="utf-8")
    for name, value in Settings().to_dict().items():
        is_section = isinstance(value, dict)
        section = page.split(f"## `[{name}]`" if is_section else "## Above")[1].split("\n## ")[0]
        assert [key for key in (value if is_section else [name]) if f"`{key}`" not in section] == []
