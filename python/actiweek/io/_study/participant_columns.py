"""The participant table's columns that change results: their spellings, units and plausible values."""

import re
from collections.abc import Mapping
from dataclasses import replace

import polars as pl

from actiweek._errors import ReadError
from actiweek._log import log
from actiweek._messages import some
from actiweek.io._spreadsheet.table import Columns, Table, name_key
from actiweek.io._study.ids import clean_id
from actiweek.io._study.zone_columns import read_zones

TRAIT_COLUMNS: Columns = {
    "age": ("age years", "age yr", "age y", "leeftijd", "alter", "alder", "edad"),
    "sex": ("gender", "geslacht", "geschlecht", "sexe", "sexo", "sesso", "kjønn", "køn", "kön", "sukupuoli"),
    "height_cm": ("height", "height m", "height in", "length cm", "lengte", "lengte cm", "größe", "stature"),
    "weight_kg": (
        "body weight",
        "body mass",
        "mass kg",
        "weight lb",
        "weight lbs",
        "gewicht kg",
        "weight",
        "gewicht",
    ),
    "location": ("wear location", "sensor location", "placement"),
    "timezone": ("tz",),
    "clock_zone": (),
    "survey_weight": ("sampling weight", "sample weight"),
}
DESIGN_COLUMNS: Columns = {"survey_stratum": ("survey strata",), "survey_cluster": ("survey psu",)}

_CM_PER = {
    "cm": 1,
    "m": 100,
    "meters": 100,
    "metres": 100,
    "mm": 0.1,
    "in": 2.54,
    "inch": 2.54,
    "inches": 2.54,
}
_KG_PER = dict.fromkeys(("lb", "lbs", "pounds"), 0.45359237) | {
    "kg": 1,
    "kilo": 1,
    "kgs": 1,
    "stone": 6.35029318,
    "st": 6.35029318,
}
_YEARS_PER = {
    **dict.fromkeys(("y", "yr", "yrs", "year", "years", "jaar", "jahre"), 1.0),
    **dict.fromkeys(("months", "month", "mo", "mos", "mths"), 1 / 12),
    "weeks": 7 / 365.25,
    "days": 1 / 365.25,
}
UNITS: Mapping[str, Mapping[str, float]] = {"age": _YEARS_PER, "height_cm": _CM_PER, "weight_kg": _KG_PER}
_PLAUSIBLE = {"age": (0, 120), "height_cm": (50, 250), "weight_kg": (5, 400), "survey_weight": (0, 1e12)}


def _by_word(words: Mapping[str, str]) -> dict[str, str]:
    return {name_key(word): meaning for meaning, spellings in words.items() for word in spellings.split()}


SEXES = _by_word(
    {
        "F": "f female woman women girl w v vrouw vrouwelijk weiblich frau femme féminin mujer femenino "
        "mulher feminino femmina donna k kvinne kvinna kvinde kobieta nainen",
        "M": "m male man men boy mannelijk männlich mann h homme masculin hombre masculino varón homem "
        "maschio uomo mand mężczyzna mies",
    }
)
_LOCATIONS = _by_word(
    {
        "thigh": "thigh upperleg dij bovenbeen oberschenkel cuisse",
        "hip": "hip waist back lowerback heup hüfte hanche",
        "wrist": "wrist pols handgelenk poignet",
    }
)


def read_traits(table: Table) -> dict[str, pl.Series]:
    """The traits that the table has, in standard units and words. A value that cannot be right is refused."""
    numbers = {
        "age": table.numbers("age", units=_YEARS_PER),
        "height_cm": _heights_cm(table),
        "survey_weight": table.numbers("survey_weight"),
    }
    if _weight_is_body_mass(table):
        numbers["weight_kg"] = table.numbers("weight_kg", units=_KG_PER)
    for column, values in numbers.items():
        low, high = _PLAUSIBLE[column]
        for index, value in enumerate(values):
            if value is not None and not low <= value <= high:
                table.reject(
                    index,
                    column,
                    f"is no {column} from {low} to {high:g}; correct it, leave it empty, or list it in the "
                    "setting missing_codes",
                )
    words = {"sex": _sexes(table), "location": _locations(table), **read_zones(table)}
    traits = {column: pl.Series(column, values, pl.Float64).round(10) for column, values in numbers.items()}
    traits |= {column: pl.Series(column, values, pl.String) for column, values in words.items()}
    return {column: traits[column] for column in table.cells if column in traits}


def read_design(table: Table) -> dict[str, pl.Series]:
    """The sample's strata and clusters as text, and its replicate weights, each named as we name it."""
    design = {
        column: pl.Series(column, [name and clean_id(name) for name in table.texts(column)], pl.String)
        for column in DESIGN_COLUMNS
        if column in table
    }
    for column in table.cells:
        if found := re.fullmatch("surveyreplicate([0-9]+)", name_key(column)):
            name = f"survey_replicate_{found[1]}"
            if any(other.name == name for other in design.values()):
                raise ReadError(f"{table.source}: has two columns named {name!r}; remove or rename one")
            design[column] = pl.Series(name, table.numbers(column), pl.Float64)
    return design


def _heights_cm(table: Table) -> list[float | None]:
    def in_inches(cell: str) -> str:
        found = re.fullmatch(r"""([3-7]) ?(?:'|\u2019|ft) ?(\d\d?)? ?(?:"|\u201d|''|in)?""", cell)
        return f"{12 * int(found[1]) + int(found[2] or 0)} in" if found else cell

    if "height_cm" in table:
        cells = [re.sub(r"^([12])m(\d\d)$", r"\1\2 cm", in_inches(cell)) for cell in table.cells["height_cm"]]
        table = replace(table, cells={**table.cells, "height_cm": cells})
    heights = table.numbers("height_cm", units=_CM_PER)
    return [100 * height if height and height < 3 else height for height in heights]


def _weight_is_body_mass(table: Table) -> bool:
    """Whether the weight column is body mass: a bare `weight` may also be a sampling weight."""
    heading = name_key(table.headings.get("weight_kg", "mass"))
    if "weight_kg" in table.stated or re.search("body|mass|korper|kg|lb", heading):
        return True
    has_unit = table.unit("weight_kg", _KG_PER) or any("kg" in cell for cell in table.cells["weight_kg"])
    if has_unit or "height_cm" in table or "survey_weight" in table:
        return True
    log.warning(
        "%s: column %r is only carried along; name it weight_kg or survey_weight to have it used, "
        "in the table or under [columns] in the settings",
        table.source,
        table.headings["weight_kg"],
    )
    return False


def _sexes(table: Table) -> list[str | None]:
    """F or M where the word says so; any other answer stays as typed."""
    typed = table.texts("sex")
    keys = {name_key(word) for word in typed if word}
    meanings = SEXES | {"m": "F"} if "h" in keys and "f" not in keys else SEXES  # Hombre and mujer.
    sexes = [word and meanings.get(name_key(word), word) for word in typed]
    if others := sorted({sex for sex in sexes if sex and sex not in ("F", "M")}):
        log.warning(
            "%s: sex %s is carried along, but counts as unknown in estimates; F and M are understood",
            table.source,
            some(list(map(repr, others)), 10),
        )
    return sexes


def is_sex(cell: str) -> bool:
    """Whether a cell could be an answer for sex, in words or as a code."""
    return name_key(cell) in SEXES or cell in ("0", "1", "2")


def is_location(cell: str) -> bool:
    return _location_key(cell) in _LOCATIONS


def _location_key(typed: str) -> str:
    return re.sub("left|right|(non)?dominant|front|links|rechts", "", name_key(typed))


def _locations(table: Table) -> list[str | None]:
    locations = []
    for index, typed in enumerate(table.texts("location")):
        key = _location_key(typed or "")
        if typed and key not in _LOCATIONS:
            table.reject(
                index, "location", "is not thigh, hip or wrist; rename the column if it means a place"
            )
        locations.append(_LOCATIONS.get(key))
    return locations
