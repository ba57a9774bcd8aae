"""`actiweek.process`: checks its arguments, and hands them to the pipeline."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from os import PathLike, fspath
from pathlib import Path
from typing import Any, Literal
from zoneinfo import ZoneInfo

import polars as pl

from actiweek._errors import ArgumentError, ReadError
from actiweek._log import log
from actiweek._messages import some
from actiweek._vocabulary import Location
from actiweek.io import Recording
from actiweek.io._spreadsheet.dialect import Dialect
from actiweek.io._study.corrections import PersonCorrections, read_corrections
from actiweek.io._study.diaries.person_diary import PersonDiary, read_diary
from actiweek.io._study.ids import match_ids, recording_id
from actiweek.io._study.participant_table import Participant, read_participants
from actiweek.models._classifier import Classifier
from actiweek.week._join.opening import PersonFile
from actiweek.week._pipeline import process_person
from actiweek.week._settings import Config, Settings, load_settings
from actiweek.week._wearer import Wearer
from actiweek.week._week import Week

Source = Recording | str | PathLike[str]


def process(
    recording: Source | Sequence[Source],
    *,
    trunk: Source | Sequence[Source] | None = None,
    location: Location | None = None,
    model: Classifier | str | PathLike[str] | None = None,
    timezone: str | ZoneInfo | None = None,
    clock_zone: str | ZoneInfo | None = None,
    id: str | None = None,
    age: float | None = None,
    sex: Literal["F", "M"] | None = None,
    height_cm: float | None = None,
    weight_kg: float | None = None,
    start: datetime | str | None = None,
    end: datetime | str | None = None,
    diary: pl.DataFrame | str | PathLike[str] | None = None,
    config: Config | None = None,
    corrections: pl.DataFrame | str | PathLike[str] | None = None,
    heart_rate_file: str | PathLike[str] | None = None,
) -> Week:
    """Work out what one person did in each second, how hard, and whether they met the guideline.

    It writes nothing. For a study's files, a result folder and a report, use `actiweek.run`.

    Parameters
    ----------
    recording : Recording, str or path, or a list of them
        Raw acceleration, or the path of an activPAL Events export. Several are one person's, and are joined
        in time.
    trunk : Recording, str or path, or a list of them, default=None
        A second sensor, on the lower back or the chest, which tells lying from sitting. Its mounting and its
        clock are found from the two signals. Where it cannot be used, the thigh goes on alone.
    location : {"thigh", "hip", "wrist"}, default=None
        Where the sensor was worn. None takes it from `config`, and otherwise the thigh. The wrist gives
        intensity and sleep, but no activities.
    model : str, path or classifier, default=None
        A name or file that `actiweek.methods.load_model` takes, or a trained classifier. None takes it from
        `config`, and otherwise the shipped model for the location.
    timezone : str or ZoneInfo, default=None
        The wearer's time zone, such as ``"Europe/London"``. Without one, times are those of the device's
        clock.
    clock_zone : str or ZoneInfo, default=None
        The zone that the device's clock was set to, if not the wearer's: a name, an offset such as
        ``"+01:00"``, or ``"header"`` for the file's own offset. It needs `timezone`.
    id : str, default=None
        The person's id. None takes the first file's name without its extensions, or "recording" for samples
        in memory.
    age : float, default=None
        The age in years, which chooses the guideline. Someone of unknown age counts as an adult.
    sex : {"F", "M"}, default=None
        The person's sex, for a model that asks for it.
    height_cm : float, default=None
        The height in cm, for a model that asks for it.
    weight_kg : float, default=None
        The weight in kg, for a model that asks for it and for the setting ``energy.use_weight``.
    start, end : datetime or str, default=None
        Leave out what was recorded before `start` or after `end`, such as days in the post.
    diary : str, path or polars.DataFrame, default=None
        A table of `id`, `activity`, `start` and `end`, or a sleep log. This person's rows are used.
    config : str, path or dict, default=None
        Further settings, as a TOML file or a dict of the same shape. The other arguments take precedence.
    corrections : str, path or polars.DataFrame, default=None
        A table of `id`, `start`, `end`, `set` and perhaps `note`. This person's rows override what was
        detected.
    heart_rate_file : str or path, default=None
        A file that `actiweek.lab.read_heart_rate` reads, for a model that takes heart rate.

    Returns
    -------
    Week
        The person's seconds, hours, days, nights and summary, as Polars frames.

    Raises
    ------
    ArgumentError
        If an argument or a setting cannot work.
    ReadError
        If the recording or a table cannot be read for sure.

    References
    ----------
    Bull et al. (2020). World Health Organization 2020 guidelines on physical activity and sedentary
    behaviour. British Journal of Sports Medicine 54, 1451-1462.

    Examples
    --------
    For a file from the thigh, ``actiweek.process("P01.cwa")`` is enough. This example makes up its samples.

    >>> import numpy as np
    >>> import actiweek
    >>> x_g = 1 + 0.5 * np.sin(np.arange(15_000) / 2)  # ten made-up minutes of shaking, at 25 Hz
    >>> xyz = np.outer(x_g, [1, 0, 0])
    >>> recording = actiweek.Recording.from_arrays(xyz, rate_hz=25, start="2024-03-04 09:00")
    >>> week = actiweek.process(recording, id="P01", location="wrist", age=40)
    >>> week.days.select("date", "wear_min", "mvpa_min", "valid")
    shape: (1, 4)
    ┌────────────┬──────────┬──────────┬───────┐
    │ date       ┆ wear_min ┆ mvpa_min ┆ valid │
    │ ---        ┆ ---      ┆ ---      ┆ ---   │
    │ date       ┆ f64      ┆ f64      ┆ bool  │
    ╞════════════╪══════════╪══════════╪═══════╡
    │ 2024-03-04 ┆ 10.0     ┆ 10.0     ┆ false │
    └────────────┴──────────┴──────────┴───────┘

    Ten minutes are too few for a verdict on the guideline:

    >>> week.summary.select("meets_who", "no_verdict_reason").row(0)
    (None, 'too few valid days: 0 of the 4 needed')
    """
    files, trunk_files = _files(recording, "process"), [] if trunk is None else _files(trunk, "trunk")
    if not isinstance(model, Classifier | str | PathLike | None):
        raise ArgumentError(
            f"model is a {type(model).__name__}; wrap a scikit-learn estimator in models.WindowClassifier"
        )
    given, named = (model, None) if isinstance(model, Classifier) else (None, model)
    zone, clock = (z.key if isinstance(z, ZoneInfo) else z for z in (timezone, clock_zone))
    settings = load_settings(config, location=location, model=named, timezone=zone, clock_zone=clock)
    path = files[0].path
    id = str(id) if id is not None else recording_id(path) if path else "recording"
    if not id.strip():
        raise ArgumentError("id is empty; give a name, or leave it out")
    traits = {
        "age": age,
        "sex": sex,
        "height_cm": height_cm,
        "weight_kg": weight_kg,
        "start": start,
        "end": end,
    }
    person = _participant(id, traits, settings)
    person = replace(person, heart_rate_file=None if heart_rate_file is None else fspath(heart_rate_file))
    own_diary, own_corrections = _own_diary(diary, id, settings), _own_corrections(corrections, id, settings)
    return process_person(
        Wearer.open(
            files,
            person,
            settings,
            model=given,
            diary=own_diary,
            corrections=own_corrections,
            trunk=trunk_files,
        )
    )


def _files(given: Source | Sequence[Source], taker: str) -> list[PersonFile]:
    sources: list[Any] = list(given) if isinstance(given, list | tuple) else [given]
    if not sources or not all(isinstance(source, Recording | str | PathLike) for source in sources):
        raise ArgumentError(
            f"{taker} takes a path or a Recording, or a list of them, not {type(given).__name__}; "
            "see Recording.from_arrays and Recording.from_polars"
        )
    return [PersonFile(source if isinstance(source, Recording) else Path(source)) for source in sources]


def _participant(id: str, traits: Mapping[str, object], settings: Settings) -> Participant:
    """Arguments get the same reading and checks as a row of the participant table."""
    stated = {name: [str(value)] for name, value in traits.items() if value is not None}
    if not stated:
        return Participant(id)
    try:
        people, _ = read_participants(
            pl.DataFrame({"id": [id], **stated}),
            date_order=settings.date_order,
            dialect=Dialect(missing_codes=settings.missing_codes),
        )
    except ReadError as error:
        raise ArgumentError("; ".join(re.findall(r", column (.*)", str(error))) or str(error)) from None
    return replace(people.popitem()[1], id=id)


def _own_diary(
    diary: pl.DataFrame | str | PathLike[str] | None, id: str, settings: Settings
) -> PersonDiary | None:
    if diary is None:
        return None
    diaries = read_diary(
        diary,
        date_order=settings.date_order,
        dialect=settings.dialect("diary"),
        diary_date=settings.diary_date,
    )
    for typed in match_ids(diaries, [id]):
        return diaries[typed]
    remedy = f"give id= as one of {some(list(diaries), 10)}" if diaries else "it is empty"
    raise ArgumentError(f"the diary has no rows for {id!r}; {remedy}")


def _own_corrections(
    corrections: pl.DataFrame | str | PathLike[str] | None, id: str, settings: Settings
) -> PersonCorrections | None:
    """Most people have no rows in a study's corrections, so that is no error."""
    if corrections is None:
        return None
    people = read_corrections(
        corrections, date_order=settings.date_order, dialect=settings.dialect("corrections")
    )
    for typed in match_ids(people, [id]):
        return people[typed]
    if people:
        log.warning("the corrections have no rows for %r, only for %s", id, some(list(people), 10))
    return None
