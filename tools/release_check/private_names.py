"""Lets the release's tests import private names that have moved or gone.

Many of them test what users see, but make their input or look at the output through a private helper.
Public names get no such help.
"""

import ast
from functools import cache
from importlib import import_module
from pathlib import Path

import actiweek
import pytest

_RENAMED = {
    "_framing": "models._windows.segmentation:",
    "_gait_reference": "_reference.gait:",
    "_names": "cohort._paths:",
    "describe": "io._recording:describe",
    "even_signal": "signal._grid:resample_recording",
}


def with_private_imports_redirected(source: str) -> str:
    tree = _Redirect().visit(ast.parse(source))
    return f"from {__name__} import find as _find\n{ast.unparse(tree)}\n"


def find(module: str, name: str) -> object:
    """What the release had there, wherever it is now. Using something that is gone skips the test."""
    if name in _RENAMED:
        module, _, name = f"actiweek.{_RENAMED[name]}".partition(":")
        return getattr(import_module(module), name) if name else import_module(module)
    try:
        return getattr(__import__(module, fromlist=[name]), name)
    except (ImportError, AttributeError):
        homes = _definitions().get(name, [])
        return getattr(import_module(homes[0]), name) if len(homes) == 1 else _Gone(f"{module}.{name}")


class _Redirect(ast.NodeTransformer):
    def visit_ImportFrom(self, node: ast.ImportFrom) -> list[ast.stmt]:
        statements: list[ast.stmt] = []
        for alias in node.names:
            path = f"{node.module}.{alias.name}"
            if path.startswith("actiweek.") and "._" in path and not path.endswith("__"):
                line = f"{alias.asname or alias.name} = _find({node.module!r}, {alias.name!r})"
                statements += ast.parse(line).body
            else:
                statements.append(ast.ImportFrom(node.module, [alias], node.level))
        return statements


class _Gone:
    def __init__(self, name: str) -> None:
        self._name = name

    def __call__(self, *_: object, **__: object) -> None:
        pytest.skip(f"uses {self._name}, a private name that is gone", allow_module_level=True)

    def __getattr__(self, attribute: str) -> None:
        if attribute.startswith("__") or "pytest" in attribute:  # What pytest asks of all that it collects.
            raise AttributeError(attribute)
        self()


@cache
def _definitions() -> dict[str, list[str]]:
    """The modules that define each name."""
    package, homes = Path(actiweek.__file__).parent, {}
    for file in sorted(package.rglob("*.py")):
        module = ".".join(file.relative_to(package.parent).with_suffix("").parts)
        for node in ast.parse(file.read_text(encoding="utf-8")).body:
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                homes.setdefault(node.name, []).append(module)
            elif isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name):
                homes.setdefault(node.targets[0].id, []).append(module)
    return homes
