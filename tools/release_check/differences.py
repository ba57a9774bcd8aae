"""Applies `differences.toml`. As a plugin of pytest, it demands that the tests listed there fail."""

import tomllib
from pathlib import Path

import pytest

_LISTED = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def apply_edits(tests: Path) -> None:
    for edit in _LISTED["edit"]:
        source = (tests / edit["file"]).read_text(encoding="utf-8")
        assert edit["old"] in source, edit
        (tests / edit["file"]).write_text(source.replace(edit["old"], edit["new"]), encoding="utf-8")


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    reasons = {
        f"tests/{test}": f"{kind}: {entry['reason']}"
        for kind in ("corrected", "added", "private")
        for entry in _LISTED[kind]
        for test in entry["tests"]
    }
    for item in items:
        if reason := reasons.get(item.nodeid) or reasons.get(item.nodeid.partition("[")[0]):
            item.add_marker(pytest.mark.xfail(reason=reason, strict=True))
