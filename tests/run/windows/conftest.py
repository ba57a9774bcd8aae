import os

import pytest
from actiweek import _file_system


@pytest.fixture
def as_on_windows(monkeypatch):
    monkeypatch.setattr(_file_system, "IS_WINDOWS", True)
    monkeypatch.setattr(_file_system, "_PAUSES_S", (0, 0))


@pytest.fixture
def hold(as_on_windows, monkeypatch):
    """Open a file as Excel does, so that it cannot be renamed or deleted. Elsewhere that is imitated."""
    held = []

    def refusing(change):
        def changed(*paths, **options):
            for file in held:
                if not file.closed and os.path.abspath(file.name) in map(os.path.abspath, paths):  # noqa: PTH100
                    raise PermissionError(13, "The process cannot access the file", str(paths[0]))
            return change(*paths, **options)

        return changed

    if os.name != "nt":
        for name in ("rename", "replace", "unlink"):
            monkeypatch.setattr(os, name, refusing(getattr(os, name)))

    def hold(path):
        held.append(open(path, "rb"))  # noqa: PTH123, SIM115
        return held[-1]

    yield hold
    for file in held:
        file.close()
