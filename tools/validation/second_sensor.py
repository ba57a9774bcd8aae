"""Scores thigh and trunk together: python -m tools.validation.second_sensor DATA [MODEL ...]

Prints the figures of docs/methods/second-sensor.md in about two minutes. Each person is scored by the first
of the thigh MODELs that has not learnt from them, such as those that score_models keeps in WORK/by-person.
Without any, the shipped model scores people it has seen, which flatters it.
"""

import argparse
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import product
from pathlib import Path
from unittest.mock import patch

import actiweek
import numpy as np
import polars as pl
from actiweek import Recording
from actiweek.methods import load_model
from actiweek.models._classifier import Classifier
from actiweek.models._labelled import Labelled, activity_of, shifted
from actiweek.models._mlp import Mlp
from actiweek.signal._grid import resample_recording
from actiweek.week._join.opening import PersonFile
from actiweek.week._settings import load_settings
from actiweek.week._timeline import Timeline
from actiweek.week._trunk import gait
from actiweek.week._trunk.posture import LYING, LyingThresholds, settle_lying
from actiweek.week._trunk.sensor import TrunkSensor
from actiweek.week._trunk.together import ThighFindings, with_trunk
from scipy.spatial.transform import Rotation

from tools.training.trunk_gait import gait_examples, labelled_pairs, train_gait_network
from tools.validation.tables import per_class_table, scores_table

FOLDS = 4
AHEAD_S, FAST_PPM = 25.4, 50
_START = datetime(2024, 5, 6, 9)


@dataclass(frozen=True)
class Pair:
    thigh: Labelled
    trunk: Labelled
    model: Classifier
    network: Mlp

    def scored(self, predicted: Sequence[str | None], first_s: int) -> pl.DataFrame:
        """The labelled seconds, given an answer for each second from `first_s` of the table."""
        truth = [activity_of(label) for label in self.thigh.labels.tolist()]
        answers = shifted(np.array(predicted, object), first_s - self.thigh.start_s, len(truth), None)
        frame = pl.DataFrame({"truth": truth, "predicted": pl.Series(answers.tolist(), dtype=pl.String)})
        names = {"part": self.thigh.dataset.partition("-")[0], "person": self.thigh.person}
        return frame.drop_nulls("truth").with_columns(**{k: pl.lit(v) for k, v in names.items()})


def worn(item: Labelled, *, ahead_s: float = 0, fast_ppm: float = 0, turned: bool = False) -> Recording:
    """The recording by another clock, or turned at random."""
    samples = item.recording.to_polars()
    time_s, xyz = (
        samples["time"].dt.epoch("us").to_numpy() / 1e6,
        samples.drop("time").to_numpy(writable=True),
    )
    if turned:
        xyz = Rotation.random(rng=np.random.default_rng(zlib.crc32(item.key.encode()))).apply(xyz)
    return Recording.from_arrays(xyz, time=time_s * (1 + fast_ppm * 1e-6) + ahead_s, start=_START)


def processed(pair: Pair, thigh: Recording, trunk: Recording | None) -> tuple[pl.DataFrame, dict]:
    with patch.object(gait, "shipped_network", return_value=pair.network):
        week = actiweek.process(thigh, trunk=trunk, model=pair.model)
    first_s = int((week.seconds["time"][0] - _START).total_seconds())
    answers = pair.scored(week.seconds["activity"].cast(pl.String).to_list(), first_s)
    return answers, week.quality.row(0, named=True)


def thresholds_by_person(pairs: Sequence[Pair]) -> tuple[pl.DataFrame, list[LyingThresholds]]:
    """Each person's answers by the two angles that do best on everybody else, and those angles."""
    rules = [
        replace(LYING, lying_deg=level, lying_rolled_deg=rolled)
        for level, rolled in product(range(55, 81, 2), range(45, 76, 10))
    ]
    settings, answers = load_settings(None), []
    for pair in pairs:
        signal = resample_recording(worn(pair.thigh))
        activity = pair.model._classify(signal, worn=signal.recorded)
        thigh = ThighFindings(signal, Timeline(signal.start_s, None), signal.recorded, activity)
        sensor = TrunkSensor.open([PersonFile(worn(pair.trunk))], settings)
        with patch.object(gait, "shipped_network", return_value=pair.network):
            activity, found = with_trunk(thigh, sensor, thigh.timeline.span(signal.seconds), settings)
        first_s = signal.start_s - int(_START.replace(tzinfo=UTC).timestamp())
        settled = (settle_lying(activity, signal.means_g, found.tilt_deg, rule) for rule in rules)
        answers.append(
            [pair.scored([x or None for x in one.to_labels().tolist()], first_s) for one in settled]
        )
    right = np.array([[(one["truth"] == one["predicted"]).sum() for one in own] for own in answers])
    best = (right.sum(axis=0) - right).argmax(axis=1)
    return pl.concat(own[at] for own, at in zip(answers, best, strict=True)), [rules[at] for at in best]


def report(pairs: Sequence[Pair]) -> None:
    clock = {"ahead_s": AHEAD_S, "fast_ppm": FAST_PPM}
    forms = {
        "thigh alone": lambda pair: (worn(pair.thigh), None),
        "together": lambda pair: (worn(pair.thigh), worn(pair.trunk)),
        "other clock": lambda pair: (worn(pair.thigh), worn(pair.trunk, **clock)),
        "and both turned": lambda pair: (
            worn(pair.thigh, turned=True),
            worn(pair.trunk, turned=True, **clock),
        ),
    }
    results = {name: [processed(pair, *form(pair)) for pair in pairs] for name, form in forms.items()}
    columns = {name: pl.concat(answers for answers, _ in own) for name, own in results.items()}
    columns["angles by person"], rules = thresholds_by_person(pairs)
    print(scores_table(columns), per_class_table(columns["together"]), sep="\n\n")
    print("Angles chosen:", sorted({(rule.lying_deg, rule.lying_rolled_deg) for rule in rules}))

    rows = pl.DataFrame([row for _, row in results["other clock"]], infer_schema_length=None)
    for name, true in (("trunk_offset_s", AHEAD_S), ("trunk_drift_ppm", FAST_PPM)):
        errors = (rows[name] - true).abs()
        print(f"{name}: {errors.count()} found, off by {errors.median():.2f}, at most {errors.max():.2f}")
    print(f"The thigh was alone for {rows['thigh_alone_min'].sum():.1f} of {rows['span_min'].sum():.0f} min")
    others = [[other for other in pairs if other.thigh.dataset == one.thigh.dataset] for one in pairs]
    strangers = [(one, own[own.index(one) - 1]) for one, own in zip(pairs, others, strict=True)]
    rows = [processed(one, worn(one.thigh), worn(other.trunk))[1] for one, other in strangers]
    refused = sum("another person" in (row["warnings"] or "") and not row["trunk_min"] for row in rows)
    print(f"Another person's trunk from the same study is refused for {refused} of {len(rows)}")


def read_pairs(data: Path, models: Sequence[Classifier], *, by_study: bool) -> list[Pair]:
    """Each with a gait network that was trained without their fold of people, or without their study."""
    labelled = list(labelled_pairs(data))
    examples = [gait_examples(*pair) for pair in labelled]
    folds = [thigh.dataset if by_study else at % FOLDS for at, (thigh, _) in enumerate(labelled)]
    networks = {
        fold: train_gait_network([one for one, own in zip(examples, folds, strict=True) if own != fold])
        for fold in set(folds)
    }
    pairs = []
    for (thigh, trunk), fold in zip(labelled, folds, strict=True):
        unseen = [model for model in models if thigh.key not in model.trained_on]
        if models and not unseen:
            raise SystemExit(f"each of the models has learnt from {thigh.key}")
        pairs.append(Pair(thigh, trunk, unseen[0] if models else load_model("thigh"), networks[fold]))
    return pairs


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("models", type=Path, nargs="*")
    parser.add_argument("--by-study", action="store_true", help="keep each study from its gait network")
    arguments = parser.parse_args()
    report(
        read_pairs(
            arguments.data, [load_model(path) for path in arguments.models], by_study=arguments.by_study
        )
    )
