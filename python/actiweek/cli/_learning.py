"""The arguments that `train` and `evaluate` share."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from actiweek._errors import ArgumentError
from actiweek._messages import some
from actiweek.cli._parameters import PATH

if TYPE_CHECKING:
    from actiweek.models._classifier import Classifier
    from actiweek.models._labelled import Labelled

METHOD_HELP = (
    "thigh or hip (actiweek's own), or a published one: van-hoek-forest, van-hoek-cnn, van-hoek-lstm, "
    "nakandala-logistic, nakandala-forest, nakandala-cnn, nakandala-wide-cnn, bijnens, tjurin or thuas."
)

_STUDY_PARAMETERS = (
    click.argument("data", type=PATH),
    click.option(
        "--set",
        "settings",
        multiple=True,
        metavar="OPTION=VALUE",
        help="An option of the method, such as epochs=3. It may be repeated.",
    ),
    click.option(
        "--label",
        "renames",
        multiple=True,
        metavar="OLD=NEW",
        help="Rename a label, or with OLD= leave it out. It may be repeated.",
    ),
    click.option(
        "--margin-s",
        type=click.FloatRange(min=0),
        default=0,
        metavar="S",
        help="The seconds left out at each end of an activity, for labels that are slightly off.",
    ),
    click.option("--timezone", metavar="ZONE", help="The logbook's time zone, for sensors that keep UTC."),
    click.option(
        "--date-order",
        metavar="dmy|mdy",
        help="Whether a date such as 03/04/2024 has the day or the month first.",
    ),
)


def study_parameters(command: Callable[..., None]) -> Callable[..., None]:
    """Add the `settings` of `untrained`, and the arguments of `read_data`."""
    for add in reversed(_STUDY_PARAMETERS):
        command = add(command)
    return command


def untrained(method: str, settings: Sequence[str]) -> Classifier:
    from actiweek.methods._registry import new_method

    options = {name.replace("-", "_"): _value(text) for name, text in _pairs("--set", settings).items()}
    if method == "bijnens" and (tuned := options.keys() & {"window_s", "activity_threshold"}):
        raise ArgumentError(
            f"training finds {min(tuned)} itself; to fix it, write a model file in Python, as in "
            'actiweek.methods.bijnens.Bijnens(window_s=3, activity_threshold=8).save("ours.model")'
        )
    return new_method(method, **options)


def read_data(
    data: Path, renames: Sequence[str], margin_s: float, timezone: str | None, date_order: str | None
) -> list[Labelled]:
    from actiweek.io._spreadsheet.dates import check_date_order
    from actiweek.lab._study_folder import read_study

    labels, order = _pairs("--label", renames), check_date_order(date_order)
    labelled = read_study(data, labels=labels, margin_s=margin_s, timezone=timezone, date_order=order)
    hours = sum(int((item.labels != "").sum()) for item in labelled) / 3600
    # The ids show when one person's files were taken for several people.
    ids = sorted({item.person for item in labelled})
    people = f"{len(ids)} ({some(ids, 4)})"
    click.echo(f"Recordings: {len(labelled)}. People: {people}. Labelled hours: {hours:.1f}.", err=True)
    return labelled


def _pairs(flag: str, texts: Sequence[str]) -> dict[str, str]:
    pairs = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not (equals and name.strip()):
            raise ArgumentError(f"{flag} {text!r} needs a name, an equals sign and a value")
        pairs[name.strip()] = value.strip()
    return pairs


def _value(text: str) -> Any:
    try:
        return json.loads(text.lower() if text in ("True", "False") else text)
    except ValueError:
        return text
