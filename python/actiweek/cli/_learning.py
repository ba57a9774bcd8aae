"""The arguments that `train` and `evaluate` share."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from actiweek._errors import ArgumentError

if TYPE_CHECKING:
    from actiweek.models._classifier import Classifier
    from actiweek.models._labelled import Labelled

METHOD_HELP = (
    "thigh or hip (actiweek's own features), van-hoek-forest, van-hoek-cnn, van-hoek-lstm, "
    "nakandala-logistic, nakandala-forest, nakandala-cnn, nakandala-wide-cnn, bijnens, tjurin or thuas."
)

Data = Annotated[
    Path,
    typer.Argument(
        metavar="DATA",
        help="A folder of tables of t, x, y, z and label, or of raw files with a logbook or activPAL Events.",
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="OPTION=VALUE", help="An option of the method, such as epochs=3. Repeatable."
    ),
]
Renames = Annotated[
    list[str] | None,
    typer.Option("--label", metavar="OLD=NEW", help="Rename a label; OLD= leaves it out. Repeatable."),
]
Margin = Annotated[
    float,
    typer.Option("--margin-s", metavar="S", min=0, help="Seconds not used at each end of an activity."),
]
Timezone = Annotated[
    str | None,
    typer.Option("--timezone", metavar="ZONE", help="The logbook's zone, for sensors that keep UTC."),
]
Order = Annotated[
    str | None, typer.Option("--date-order", metavar="dmy|mdy", help="How to read a date such as 03/04/2024.")
]


def untrained(method: str, settings: list[str] | None) -> Classifier:
    from actiweek.methods._registry import new_method

    options = {name.replace("-", "_"): _value(text) for name, text in _pairs("--set", settings).items()}
    if method == "bijnens" and (tuned := options.keys() & {"window_s", "activity_threshold"}):
        raise ArgumentError(
            f"training finds {min(tuned)} itself; to fix it, write a model file in Python, as in "
            'actiweek.methods.bijnens.Bijnens(window_s=3, activity_threshold=8).save("ours.model")'
        )
    return new_method(method, **options)


def read_data(
    data: Path, renames: list[str] | None, margin_s: float, timezone: str | None, date_order: str | None
) -> list[Labelled]:
    from actiweek.io._typed_times import check_date_order
    from actiweek.lab._study import read_study

    labels, order = _pairs("--label", renames), check_date_order(date_order)
    labelled = read_study(data, labels=labels, margin_s=margin_s, timezone=timezone, date_order=order)
    hours = sum(int((item.labels != "").sum()) for item in labelled) / 3600
    # The ids show when one person's files were taken for several people.
    ids = sorted({item.person for item in labelled})
    people = f"{len(ids)} ({', '.join(ids[:4])}{', ...' * (len(ids) > 4)})"
    typer.echo(f"Recordings: {len(labelled)}. People: {people}. Labelled hours: {hours:.1f}.", err=True)
    return labelled


def _pairs(flag: str, texts: list[str] | None) -> dict[str, str]:
    pairs = {}
    for text in texts or ():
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
