"""Rewrite the manual's tables of columns from their declarations: `python -m tools.outputs_page`.

The page's prose is written by hand. Each table stands between `<!-- columns: NAME -->` and `<!-- end -->`.
"""

import re
from collections.abc import Sequence
from pathlib import Path

from actiweek._tables.catalogue import CSV_TABLES
from actiweek._tables.days import DAYS, PART_COLUMNS, ROW_COLUMNS, WEAR_COLUMNS
from actiweek._tables.intervals.bouts import BOUTS
from actiweek._tables.propass import PROPASS, PROPASS_BOUT_COLUMNS
from actiweek._tables.schema import ResultColumn
from actiweek._tables.seconds import SECONDS

PAGE = Path(__file__).resolve().parents[1] / "docs" / "reference" / "outputs.md"
BEHAVIOUR_PAGE = PAGE.parents[1] / "methods" / "behaviour.md"

_BLOCK = re.compile(r"<!-- columns: (\S+) -->\n.*?<!-- end -->", re.DOTALL)


def updated(page: str, path: Path = PAGE) -> str:
    """The page's text with each table made anew."""
    blocks = _blocks() if path == PAGE else _behaviour_blocks()
    if odd := set(blocks) ^ set(_BLOCK.findall(page)):
        raise ValueError(f"{path.name} and the declarations differ in the tables {', '.join(sorted(odd))}")
    return _BLOCK.sub(
        lambda block: f"<!-- columns: {block[1]} -->\n\n{_markdown(blocks[block[1]])}\n\n<!-- end -->", page
    )


def _blocks() -> dict[str, Sequence[ResultColumn]]:
    """The columns of each of the page's tables. The day columns are listed only once, and not their means."""
    shared = {"day-row": ROW_COLUMNS, "day-parts": PART_COLUMNS, "day-wear": WEAR_COLUMNS}
    day_columns = {column.name for columns in shared.values() for column in columns}
    left_out = dict.fromkeys(("days", "hours", "domains"), day_columns)
    left_out["participants"] = set(DAYS.names) - {"id"}
    return shared | {
        table.name: [column for column in table.columns if column.name not in left_out.get(table.name, ())]
        for table in (SECONDS, *CSV_TABLES.values())
        if table != PROPASS
    }


def _behaviour_blocks() -> dict[str, Sequence[ResultColumn]]:
    """Of ProPASS's many variables of bouts, those of one behaviour and one length stand for all."""
    example = re.compile(r"SitLie_(\D.*|10min.*)")
    alike = {column for column in PROPASS_BOUT_COLUMNS if not example.fullmatch(column.name)}
    return {"bouts": BOUTS.columns, "propass": [column for column in PROPASS.columns if column not in alike]}


def _markdown(columns: Sequence[ResultColumn]) -> str:
    lines = ["| Column | Type | Unit | Meaning |", "|---|---|---|---|"]
    for column in columns:
        link = f" See [the method](../methods/{column.see})." if column.see else ""
        lines.append(f"| `{column.name}` | {column.kind} | {column.unit} | {column.meaning}{link} |")
    return "\n".join(lines)


if __name__ == "__main__":
    for path in (PAGE, BEHAVIOUR_PAGE):
        path.write_text(updated(path.read_text(encoding="utf-8"), path), encoding="utf-8", newline="\n")
