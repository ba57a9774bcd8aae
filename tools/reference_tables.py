"""Rewrite the manual's tables of columns, settings and flags from the code: python -m tools.reference_tables

A page's prose is written by hand. Each table stands between `<!-- KIND: NAME -->` and `<!-- end -->`.
"""

import inspect
import json
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields, is_dataclass
from importlib import import_module
from itertools import groupby
from pathlib import Path
from typing import Any

import click
from actiweek._tables.catalogue import CSV_TABLES
from actiweek._tables.days import DAYS, PART_COLUMNS, ROW_COLUMNS, WEAR_COLUMNS
from actiweek._tables.intervals.bouts import BOUTS
from actiweek._tables.propass import PROPASS, PROPASS_BOUT_COLUMNS
from actiweek._tables.schema import ResultColumn
from actiweek._tables.seconds import SECONDS
from actiweek.cli._app import COMMANDS
from actiweek.week._settings import Settings
from numpydoc.docscrape import NumpyDocString

REFERENCE = Path(__file__).resolve().parents[1] / "docs" / "reference"

_BLOCK = re.compile(r"(<!-- \w+: (\S+) -->)\n.*?<!-- end -->", re.DOTALL)


def updated(name: str, page: str) -> str:
    """The text of the page of that name, with each table made anew."""
    blocks = PAGES[name]()
    if odd := set(blocks) ^ {block for _, block in _BLOCK.findall(page)}:
        raise ValueError(f"{name} and the code differ in the tables {', '.join(sorted(odd))}")
    return _BLOCK.sub(lambda block: f"{block[1]}\n\n{blocks[block[2]]}\n\n<!-- end -->", page)


def _outputs() -> dict[str, str]:
    """The day columns are listed only once, and their means not at all."""
    shared = {"day-row": ROW_COLUMNS, "day-parts": PART_COLUMNS, "day-wear": WEAR_COLUMNS}
    day_columns = {column.name for columns in shared.values() for column in columns}
    left_out = dict.fromkeys(("days", "hours", "domains"), day_columns)
    left_out["participants"] = set(DAYS.names) - {"id"}
    own = {
        table.name: [column for column in table.columns if column.name not in left_out.get(table.name, ())]
        for table in (SECONDS, *CSV_TABLES.values())
        if table != PROPASS
    }
    return {name: _columns(columns) for name, columns in (shared | own).items()}


def _behaviour() -> dict[str, str]:
    """Of ProPASS's many variables of bouts, those of one behaviour and one length stand for all."""
    example = re.compile(r"SitLie_(\D.*|10min.*)")
    alike = {column for column in PROPASS_BOUT_COLUMNS if not example.fullmatch(column.name)}
    return {
        "bouts": _columns(BOUTS.columns),
        "propass": _columns(column for column in PROPASS.columns if column not in alike),
    }


def _columns(columns: Iterable[ResultColumn]) -> str:
    rows = []
    for _, run in groupby(columns, _pattern):
        first, *others = run
        meaning = first.meaning + (" The others are defined alike." if others else "")
        link = f" [Method](../methods/{first.see})" if first.see else ""
        names = ", ".join(f"`{column.name}`" for column in (first, *others))
        rows.append((names, first.kind, first.unit, meaning + link))
    return _table(("Column", "Type", "Unit", "Meaning"), rows)


def _pattern(column: ResultColumn) -> tuple[object, ...]:
    """Neighbours share a row if their meanings differ only in a name or in a number of minutes."""
    return column.kind, column.unit, column.see, re.sub(r"`\w+`|\d+ minutes", "", column.meaning)


def _settings() -> dict[str, str]:
    defaults = Settings()
    sections = {name: rules for name, rules in vars(defaults).items() if is_dataclass(rules)}
    tables = {name: _section(rules) for name, rules in sections.items()}
    return {"general": _section(defaults, left_out={*sections, "columns"})} | tables


def _section(defaults: Any, left_out: Iterable[str] = ()) -> str:
    """A row per entry of the class's docstring, which must describe every field."""
    rows, described = [], set(left_out)
    for entry in NumpyDocString(inspect.getdoc(defaults))["Parameters"]:
        names = entry.name.split(", ")
        described.update(names)
        lines = (re.sub(r'^- ("\w+")', r"`\1`", line.strip()) for line in entry.desc if line)
        meaning = re.sub(r"\bNone (means|takes)\b", "The default is", " ".join(lines).replace("``", "`"))
        choices = re.match(r"\{.*\}[^,]*", entry.type)
        if choices and not any(line.startswith("- ") for line in entry.desc):
            meaning += " Values: " + re.sub(r'("[^"]*")', r"`\1`", re.sub("[{}]", "", choices[0])) + "."
        values = filter(None, (_toml(getattr(defaults, name)) for name in names))
        rows.append((", ".join(f"`{name}`" for name in names), ", ".join(values), meaning))
    if odd := described ^ {field.name for field in fields(defaults)}:
        raise ValueError(f"the docstring and the fields of {type(defaults).__name__} differ in {sorted(odd)}")
    return _table(("Setting", "Default", "Meaning"), rows)


def _toml(value: object) -> str:
    return "" if value in (None, (), {}) else f"`{json.dumps(value)}`"


def _commands() -> dict[str, str]:
    commands = (getattr(import_module(f"actiweek.cli._{name}"), name) for name in COMMANDS)
    return {"all": "\n\n".join(map(_command, commands))}


def _command(command: click.Command) -> str:
    context = click.Context(command, info_name=f"actiweek {command.name}")
    usage = " ".join([context.command_path, *command.collect_usage_pieces(context)])
    texts = (inspect.cleandoc(text) for text in (command.help, command.epilog) if text)
    # Click marks a paragraph that is an example with \b.
    prose = [" ".join(part.split()) for text in texts for part in text.split("\n\n") if "\b" not in part]
    options = (
        option.get_help_record(context) for option in command.params if isinstance(option, click.Option)
    )
    rows = [(f"`{flag}`", " ".join(meaning.split())) for flag, meaning in filter(None, options)]
    return "\n\n".join(
        [f"## {command.name}", f"```text\n{usage}\n```", *prose, _table(("Flag", "Meaning"), rows)]
    )


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in (headings, *rows)]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


PAGES: dict[str, Callable[[], dict[str, str]]] = {
    "outputs.md": _outputs,
    "behaviour.md": _behaviour,
    "settings.md": _settings,
    "command-line.md": _commands,
}

if __name__ == "__main__":
    for name in PAGES:
        path = REFERENCE / name
        path.write_text(updated(name, path.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
