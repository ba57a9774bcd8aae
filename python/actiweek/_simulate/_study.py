"""Simulated recordings as the files that a study would have."""

from collections.abc import Sequence
from datetime import datetime
from itertools import cycle
from pathlib import Path

import polars as pl

from actiweek._atomic import atomic_path
from actiweek._simulate._people import PEOPLE, Person
from actiweek._simulate._recording import MONDAY, simulate
from actiweek.io import _writers

# Per suffix: the writer, and the lowest rate in common use on that device.
_DEVICES = {
    ".datx": (_writers.write_datx, 20),
    ".cwa": (_writers.write_cwa, 25),
    ".gt3x": (_writers.write_gt3x, 30),
    ".bin": (_writers.write_geneactiv, 30),
}
_STUDY_SUFFIXES = (".datx", ".cwa", ".gt3x")
_TRAITS = ("id", "age", "sex", "height_cm", "weight_kg")


def write_recording(
    path: Path,
    person: Person = PEOPLE[0],
    *,
    days: float = 7,
    rate_hz: int | None = None,
    start: datetime = MONDAY,
    seed: int = 0,
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Write a simulated recording in the format that the suffix names; return its truth and its diary."""
    write, usual_hz = _DEVICES[path.suffix.lower()]
    simulated = simulate(person, days=days, rate_hz=rate_hz or usual_hz, start=start, seed=seed)
    path.parent.mkdir(parents=True, exist_ok=True)
    write(path, simulated.xyz, rate_hz=simulated.rate_hz, start=start)
    return simulated.truth, simulated.diary


def study_files(people: Sequence[Person]) -> list[str]:
    """What `write_study` writes, within its folder: a recording per person, then the two tables."""
    recordings = [f"raw/{person.id}{suffix}" for person, suffix in zip(people, cycle(_STUDY_SUFFIXES))]
    return [*recordings, "participants.csv", "diary.csv"]


def write_study(
    folder: Path, people: Sequence[Person] = PEOPLE, *, days: float = 7, start: datetime = MONDAY
) -> dict[str, pl.DataFrame]:
    """Write `raw/` (P01.datx, P02.cwa, P03.gt3x, ...), `participants.csv` and `diary.csv`.

    Returns each person's truth.
    """
    *recordings, participants_file, diary_file = study_files(people)
    truths, diaries = {}, []
    for person, name in zip(people, recordings, strict=True):
        truths[person.id], diary = write_recording(folder / name, person, days=days, start=start)
        diaries.append(diary.select(pl.lit(person.id).alias("id"), pl.all()))
    traits = pl.DataFrame([{name: getattr(person, name) for name in _TRAITS} for person in people])
    for name, table in ((participants_file, traits), (diary_file, pl.concat(diaries))):
        with atomic_path(folder / name) as partial:
            table.write_csv(partial, datetime_format="%Y-%m-%d %H:%M")
    return truths
