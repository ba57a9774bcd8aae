"""The population table: how many people of each sex, age group or region the sample stands for."""

import math
import re
import unicodedata
from dataclasses import replace

from actiweek._errors import ReadError
from actiweek.io._spreadsheet.table import Columns, Table, TableSource, name_key, read_table
from actiweek.io._study.ids import clean_id
from actiweek.io._study.participant_columns import SEXES, TRAIT_COLUMNS

Margins = dict[str, dict[str, float]]
"""Per variable, the population of each of its levels, both named as they were typed."""

_COLUMNS: Columns = {
    "variable": ("margin", "variabele"),
    "level": ("category", "categorie"),
    "population": ("population count", "population size", "count", "freq", "n", "total", "aantal"),
}
_TOTALS = ("total", "totaal", "all", "sum")
# Published counts are rounded.
ROUNDING_SHARE = 0.01


def read_population(source: TableSource) -> Margins:
    """The margins to rake to. A row without a variable has that of the row above, as merged cells do."""
    margins: Margins = {}
    spelling: dict[str, str] = {}
    rows: dict[tuple[str, str], int] = {}
    table = read_table(source, _COLUMNS, required=tuple(_COLUMNS), kind="population table")
    with table.naming_all_faults() as table:
        variable = ""
        for index, count in enumerate(_counts(table)):
            if typed := table.cells["variable"][index]:
                variable = spelling.setdefault(name_key(typed), typed)
            # As typed, since None is a level of education.
            level = table.cells["level"][index]
            first = rows.setdefault((variable, level_key(variable, level)), index)
            if not variable:
                table.reject(index, "variable", "is empty; name a column of the participant table")
            elif not level:
                table.reject(index, "level", f"is empty; give a value of {variable}")
            elif count is None or count < 0:
                table.reject(index, "population", "is no number of people; give 0 or more")
            elif first != index:
                table.reject(index, "level", f"is also in row {table.rows[first]}; give each level once")
            else:
                margins.setdefault(variable, {})[level] = count
    if not margins:
        raise ReadError(f"{table.source}: has no rows; give a variable, a level and its population in each")
    return {variable: _without_total(levels) for variable, levels in margins.items()}


def names_sex(variable: str) -> bool:
    return name_key(variable) in map(name_key, ("sex", *TRAIT_COLUMNS["sex"]))


def level_key(variable: str, level: str) -> str:
    """Equal for spellings of one level: `18 – 39` and `18-39`, `01` and `1.0`, `female` and `F`."""
    bare = "".join(clean_id(unicodedata.normalize("NFKC", level)).casefold().split())
    if names_sex(variable) and name_key(bare) in SEXES:
        return SEXES[name_key(bare)]
    return re.sub(r"^0+(?=\d+$)", "", re.sub("[\u2010-\u2015\u2212]", "-", bare))


def _counts(table: Table) -> list[float | None]:
    """Counts often have thousands marks. Where all have one, either reading gives the same shares."""
    cells = [cell.removesuffix("%").strip() for cell in table.cells["population"]]
    for mark in ",.":
        marked = [index for index, cell in enumerate(cells) if mark in cell]
        if not marked or not all(
            re.fullmatch(rf"0|[1-9]\d{{0,2}}([{mark}]\d{{3}})*", cell) for cell in cells
        ):
            continue
        is_sure = len(marked) == len(cells) or any(cell.count(mark) > 1 for cell in cells)
        if is_sure or (mark == "," and table.separator != ";"):
            cells = [cell.replace(mark, "") for cell in cells]
        elif table.separator:  # A workbook's own numbers come with a decimal point.
            cause = "could hold a decimal mark or a thousands mark; write the counts without marks"
            table.refuse(marked[0], "population", cause)
    return replace(table, cells={**table.cells, "population": cells}).numbers("population")


def _without_total(levels: dict[str, float]) -> dict[str, float]:
    half = sum(levels.values()) / 2
    return {
        level: count
        for level, count in levels.items()
        if not (name_key(level) in _TOTALS and math.isclose(count, half, rel_tol=ROUNDING_SHARE))
    }
