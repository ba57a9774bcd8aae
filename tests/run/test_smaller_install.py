"""The manual's install without SciPy, scikit-learn and Matplotlib."""

import os
import re
import tomllib
from pathlib import Path

from support.runs import contents, finish, start

ROOT = Path(__file__).parents[2]
LEFT_OUT = {"matplotlib": "matplotlib", "scikit-learn": "sklearn", "scipy": "scipy"}


def test_the_manual_names_all_other_dependencies():
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    names = sorted({re.split("[<>=;]", one)[0] for one in needed} - LEFT_OUT.keys())
    assert f"pip install {' '.join(names)}\n" in (ROOT / "docs/install.md").read_text(encoding="utf-8")


def test_it_gives_the_tables_and_the_report_and_names_what_else_needs(study, unbroken, monkeypatch):
    Path("without").mkdir()
    hiding = f"import sys; sys.modules.update(dict.fromkeys({list(LEFT_OUT.values())}))"
    Path("without/sitecustomize.py").write_text(hiding, encoding="utf-8")
    monkeypatch.setenv("PYTHONPATH", "without", prepend=os.pathsep)
    assert finish(start("run", "raw", "--out", "new", "--jobs", "1"))[0] == 0
    assert contents("new") == unbroken
    assert len(list(Path("new/report").rglob("*.html"))) == 5
    code, message = finish(start("train", "raw", "--method", "tjurin", "--out", "own.model"))
    assert code == 1
    assert re.search("this needs (sklearn|scipy).*, which is not installed", message)
