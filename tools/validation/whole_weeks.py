"""Prints the table of docs/methods/whole-weeks.md: python -m tools.validation.whole_weeks DATA [--week FILE]

FILE is a raw week from the front of the thigh that starts at midnight. Without one, a week is simulated.
"""

import argparse
from pathlib import Path

import actiweek
import numpy as np
from actiweek._intervals import DAY_S, HOUR_S
from actiweek._simulate import PEOPLE, simulate
from actiweek.signal._grid import resample_recording

from tools.validation import off_body
from tools.validation.rest_enmo import rest_enmo_row
from tools.validation.valid_days import valid_day_rows

WORN_AT = {
    "harth-thigh": "thigh",
    "har70-thigh": "thigh",
    "harth-back": "hip",
    "har70-back": "hip",
    "selfback-wrist": "wrist",
}


def row(measure: str, figure: str) -> None:
    print(f"| {measure} | {figure} |", flush=True)


def tables_and_wear(data: Path, lendt: list[off_body.Marked]) -> None:
    forms = {
        "as recorded, at 12.5 Hz": [off_body.found_in(one) for one in lendt],
        "in activPAL's 8 bits": [off_body.found_in(off_body.as_on_activpal(one)) for one in lendt],
        "taken for a hip": [off_body.found_in(one, "hip") for one in lendt],
        "taken for a wrist": [off_body.found_in(one, "wrist") for one in lendt],
    }
    for form, found in forms.items():
        table_min = sum(one.table_min for one in found)
        share = sum(one.table_found_min for one in found) / table_min
        row(f"Time on a table that is found, {form}", f"{share:.1%} of {table_min:,.0f} min")
    found = next(iter(forms.values()))
    row(
        "Those recordings that get a night from the table",
        f"{sum(one.has_night_on_table for one in found)} of {len(found)}",
    )
    for name, location in WORN_AT.items():
        found += [
            off_body.found_in(off_body.marked(path), location)
            for path in (data / "labelled" / name).glob("*.parquet")
        ]
    worn_min = sum(one.worn_min for one in found)
    row(
        "Labelled wear taken for non-wear",
        f"{sum(one.worn_lost_min for one in found) / worn_min:.2%} of {worn_min:,.0f} min",
    )


def nights_and_splices(data: Path, lendt: list[off_body.Marked], week: Path | None) -> None:
    nights = off_body.real_nights(data)
    for name, xyz in nights.items():
        plain, held = (
            off_body.non_wear_share(form, "hip") for form in (xyz, off_body.constant_between_turns(xyz))
        )
        row(
            f"Real days and nights at the {name} taken for non-wear",
            f"{plain:.2%}; {held:.2%} if constant between turns",
        )
    thigh_g = resample_recording(actiweek.read(week)).samples() if week else simulate(PEOPLE[0], days=7).xyz
    table_g = off_body.table_samples(lendt)
    found, changes = np.transpose(list(off_body.spliced(thigh_g, table_g, DAY_S + 13 * HOUR_S)))
    row(
        "Four hours of that table, in an afternoon of a week on the front of the thigh",
        f"{found.min():.1%} found at worst, of {len(found)}; time in bed within {np.abs(changes).max():.1%}",
    )
    found = [share for share, _ in off_body.spliced(nights["hip"], table_g, HOUR_S, "hip")]
    row("The same, in the real day at the hip", f"{min(found):.1%} found at worst")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--week", type=Path)
    arguments = parser.parse_args()
    lendt = [
        off_body.marked(path) for path in sorted((arguments.data / "labelled/lendt-thigh").glob("*.parquet"))
    ]
    print("| Measure | Result |\n|---|---|")
    tables_and_wear(arguments.data, lendt)
    nights_and_splices(arguments.data, lendt, arguments.week)
    for measure, figure, *_ in (*valid_day_rows(arguments.data), rest_enmo_row(arguments.data)):
        row(measure[0].upper() + measure[1:], figure)


if __name__ == "__main__":
    main()
