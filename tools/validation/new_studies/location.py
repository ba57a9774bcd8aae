"""How often the location check warns, in studies and people that it has not seen."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from actiweek._vocabulary import LOCATIONS
from actiweek.lab import split_people
from actiweek.models._activity.augmentation import LabelledSeconds
from actiweek.models._activity.location_check import doubt_about, location_shares
from actiweek.models._labelled import Labelled
from actiweek.models._mlp import Mlp

from tools.training.datasets import ON_THE_WRIST, study_of
from tools.training.trainer import Trainer
from tools.validation.splits import FOLDS, NOT_SCORED, location_check_without, studies
from tools.validation.tables import markdown


def location_table(trainer: Trainer, work: Path) -> str:
    """The files that get a warning, for each location that may be stated."""
    counts = Counter()
    true = {item.key: location for location, items in trainer.labelled.items() for item in items}
    for network, unseen in _splits(trainer, work / "location"):
        for item in (item for item in unseen if item.dataset not in NOT_SCORED):
            shares = location_shares(LabelledSeconds.of(item).seconds, network)
            row = true[item.key], item.dataset + ", on the wrist" * (item.key in ON_THE_WRIST)
            counts[row, "files"] += 1
            counts[row, "too little gait"] += shares is None
            for stated in LOCATIONS:
                counts[row, f"warned, stated as {stated}"] += bool(doubt_about(stated, shares))
    columns = list(dict.fromkeys(column for _, column in counts))
    rows = sorted({row for row, _ in counts})
    return markdown(["", *columns], ([row[1], *(str(counts[row, name]) for name in columns)] for row in rows))


def _splits(trainer: Trainer, folder: Path) -> Iterator[tuple[Mlp, list[Labelled]]]:
    """There is only one whole study of the wrist, so there people are left out, with their thighs."""
    wrists, others = trainer.labelled["wrist"], trainer.labelled["thigh"] + trainer.labelled["hip"]
    for name, unseen in studies(others):
        left_out = {item.key for item in unseen} | {f"{name}-belt/{item.person}" for item in unseen}
        yield location_check_without(left_out, trainer, folder / f"{name}.model"), unseen
    for fold, (_, unseen) in enumerate(split_people(wrists, folds=FOLDS), start=1):
        people = {(study_of(item), item.person) for item in unseen}
        left_out = {item.key for item in wrists + others if (study_of(item), item.person) in people}
        yield location_check_without(left_out, trainer, folder / f"wrist-{fold}.model"), unseen
