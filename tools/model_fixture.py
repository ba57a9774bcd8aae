"""Write the small model files that every later actiweek must run: `python tools/model_fixture.py`.

Run it once for each format version, before that version is released, and never after. Between them the files
hold every kind of model and of step, and `answers.parquet` what each said about `recording.parquet`.
"""

import shutil
from pathlib import Path

import actiweek
import numpy as np
import polars as pl
from actiweek._simulate import PEOPLE, simulate_bouts
from actiweek.methods import new_method
from actiweek.models import WindowClassifier, WindowStatistics
from actiweek.models._classifier import Classifier
from actiweek.models._file import FORMAT_VERSION
from actiweek.models._labelled import Labelled
from sklearn.decomposition import PCA
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

FIXTURE = Path(__file__).resolve().parents[1] / "tests" / "fixtures" / f"models-v{FORMAT_VERSION}"
MET = {"sitting": 1.3, "walking": 3.5, "standing": 1.6, "running": 9.0}
RATE_HZ = 20


def session(number: int, seconds: int) -> Labelled:
    bouts = [(activity, seconds) for activity in MET]
    xyz = simulate_bouts(bouts, person=PEOPLE[number % len(PEOPLE)], rate_hz=RATE_HZ, seed=number).xyz
    recording = actiweek.Recording.from_arrays(xyz.round(2), rate_hz=RATE_HZ)
    met = np.repeat(np.float32(list(MET.values())), seconds) * (1 + number / 20)
    return Labelled(f"P{number}", "simulated", recording, np.repeat(list(MET), seconds), 0, met=met)


def small(name: str, step: str, settings: dict[str, object], **options: object) -> Classifier:
    model = new_method(name, location="thigh", **options)
    return model.set_params(**{f"estimator__{step}__{key}": value for key, value in settings.items()})


def untrained() -> list[Classifier]:
    quick = {"learning_rate": 0.01, "batch_size": 16, "epochs": 10}
    neighbours = make_pipeline(WindowStatistics(), PCA(3), KNeighborsClassifier())
    return [
        new_method("thigh", copies=1),
        new_method("bijnens"),
        small("van-hoek-forest", "forest", {"n_estimators": 10}),
        small("van-hoek-lstm", "network", {"units": (8,), **quick}),
        new_method("nakandala-logistic", location="thigh"),
        small("nakandala-wide-cnn", "network", {"filters": (4, 4), "dense_units": (8,), **quick}),
        new_method("tjurin", location="thigh", learner="svm"),
        small("thuas", "randomforestclassifier", {"n_estimators": 10}),
        WindowClassifier(neighbours, step_s=10, name="neighbours"),
    ]


def main() -> None:
    shutil.rmtree(FIXTURE, ignore_errors=True)
    training, recording = [session(number, 120) for number in range(3)], session(3, 30).recording
    answers = []
    for model in untrained():
        name = model.name.replace(" ", "-")
        model.fit_recordings(training).save(FIXTURE / f"{name}.model")
        seconds = actiweek.process(recording, model=model).seconds
        answers.append(
            seconds.select(pl.col("activity").cast(pl.String), "confidence", "met", model=pl.lit(name))
        )
    recording.to_polars().drop("time").write_parquet(FIXTURE / "recording.parquet")
    pl.concat(answers).write_parquet(FIXTURE / "answers.parquet")


if __name__ == "__main__":
    main()
