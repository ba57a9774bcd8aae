"""A temporal convolution network beside the shipped kind, on the thigh. It needs the `deep` extra.

    python -m tools.validation.new_studies.convolution DATA

It reads the samples of the same seven seconds in place of the features of movement. The rest is as shipped:
the axes, the features of context, the augmented rows, the passes and the smoothing. To save time the studies
are left out in two halves, so both kinds score less than with one study left out.
"""

import argparse
import os
import time
from collections.abc import Callable
from pathlib import Path
from unittest.mock import patch

import numpy as np
import polars as pl
from actiweek._vocabulary import GRID_HZ
from actiweek.models._activity import training
from actiweek.models._activity.fit_mlp import train_network
from actiweek.models._classifier import Mounting
from actiweek.models._features import AXES, FEATURE_NAMES, MOTION_NAMES
from actiweek.models._seconds import UsableSeconds

from tools.training.datasets import study_of
from tools.training.trainer import Trainer
from tools.validation.new_studies.answers import ODD, Comparison
from tools.validation.new_studies.figures import costly_errors_table
from tools.validation.splits import NOT_SCORED
from tools.validation.tables import scores_table

HALVES = (("dsads", "har70", "lendt", "motionsense"), ("harth", "selfback", "wisdm"))
"""Each has a pocket, lying, stairs, cycling and odd movement."""

_REACH_S, _BATCH_ROWS = 3, 256
_SAMPLES = (2 * _REACH_S + 1) * GRID_HZ
_LAYERS = ((16, 5, 2, 1), (24, 5, 2, 1), (32, 3, 2, 1), (32, 3, 1, 2))
"""Channels, taps, stride and dilation."""
_FEATURES, _CONTEXT = slice(len(FEATURE_NAMES)), slice(len(MOTION_NAMES), len(FEATURE_NAMES))
_features_only = UsableSeconds.describer


def with_samples(seconds: UsableSeconds, mounting: Mounting) -> Callable[[np.ndarray], np.ndarray]:
    """As `UsableSeconds.describer`, with the samples around each second after its features."""
    features = _features_only(seconds, mounting)
    xyz = seconds.signal.samples().reshape(-1, GRID_HZ, len(AXES))

    def describe(at: np.ndarray) -> np.ndarray:
        around = (at[:, None] + np.arange(-_REACH_S, _REACH_S + 1)).clip(0, len(xyz) - 1)
        around = np.where(seconds.usable[around], around, at[:, None])
        samples = np.nan_to_num(xyz[around].reshape(-1, len(AXES))) @ mounting.rotation.T
        return np.hstack([features(at), samples.reshape(len(at), _SAMPLES * len(AXES))])

    return describe


class OnFeatures:
    """The shipped kind of network."""

    def __init__(self, rows: np.ndarray, targets: np.ndarray, **recipe) -> None:
        self._network = train_network(rows[:, _FEATURES], targets, **recipe)
        self.products = sum(array.size for name, array in self._network.arrays.items() if "weights" in name)

    def predict(self, rows: np.ndarray) -> np.ndarray:
        return self._network.predict(np.ascontiguousarray(rows[:, _FEATURES]))


class OnSamples:
    """Convolutions, pooled over the middle and over the whole window, and then the shipped layers."""

    def __init__(
        self, rows: np.ndarray, targets: np.ndarray, *, hidden, passes, dropout, weights, seed
    ) -> None:
        os.environ.setdefault("KERAS_BACKEND", "jax")
        import keras
        from keras import layers, ops

        keras.utils.set_random_seed(seed)
        row = keras.Input(rows.shape[1:])
        wave = layers.Reshape((_SAMPLES, len(AXES)))(row[:, _FEATURES.stop :] * 2)
        self.products = 0
        for channels, taps, stride, dilation in _LAYERS:
            layer = layers.Conv1D(channels, taps, stride, "same", dilation_rate=dilation, activation="relu")
            wave = layer(wave)
            self.products += wave.shape[1] * int(np.prod(layer.kernel.shape))
        context = rows[::7, _CONTEXT].astype(np.float32)
        scaled = layers.Normalization(mean=context.mean(axis=0), variance=context.var(axis=0) + 4e-4)
        third = wave.shape[1] // 3
        pooled = [ops.mean(wave, axis=1), ops.max(wave, axis=1), ops.mean(wave[:, third:-third], axis=1)]
        units = layers.Concatenate()([*pooled, layers.Dropout(dropout)(scaled(row[:, _CONTEXT]))])
        for size, activation in (*((size, "relu") for size in hidden), (targets.shape[1], "softmax")):
            self.products += units.shape[1] * size
            units = layers.Dense(size, activation)(units)
        self._network = keras.Model(row, units)
        rate = keras.optimizers.schedules.CosineDecay(4e-3, passes * len(rows) // _BATCH_ROWS)
        self._network.compile(
            keras.optimizers.AdamW(rate, weight_decay=0.05),
            lambda marked, chances: -ops.log(ops.sum(marked * chances, axis=1) + 1e-7),
        )
        self._network.fit(rows, np.float32(targets), _BATCH_ROWS, passes, verbose=0, sample_weight=weights)

    def predict(self, rows: np.ndarray) -> np.ndarray:
        # Batches of one size are compiled once.
        padded = np.zeros(
            (len(rows) // _BATCH_ROWS + 1, _BATCH_ROWS, self._network.input_shape[1]), np.float32
        )
        padded.reshape(-1, padded.shape[2])[: len(rows), : rows.shape[1]] = rows
        return np.concatenate([self._network.predict_on_batch(batch) for batch in padded])[: len(rows)]


def answers(trainer: Trainer, kind: type) -> pl.DataFrame:
    frames, started = [], time.process_time()
    for half in HALVES:
        with patch.object(training, "train_network", kind):
            model = trainer.model("thigh", lambda item, half=half: study_of(item) not in half)
        unseen = (item for item in trainer.labelled["thigh"] if study_of(item) in half)
        frames += [
            Comparison(item, "thigh").of_model(model) for item in unseen if item.dataset not in NOT_SCORED
        ]
    products, spent_s = model._fitted.network.products, time.process_time() - started
    print(f"{kind.__name__}: {products} products a window; {spent_s:.0f} CPU-s so far", flush=True)
    return pl.concat(frames)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    trainer = Trainer(parser.parse_args().data)
    signs = np.append(training.mirror_signs(FEATURE_NAMES), training.mirror_signs(AXES * _SAMPLES))
    with (
        patch.object(UsableSeconds, "describer", with_samples),
        patch.object(training, "mirror_signs", return_value=signs),
        patch.object(training, "_with_priors", lambda network, _: network),
    ):
        columns = {"features": answers(trainer, OnFeatures), "convolution": answers(trainer, OnSamples)}
    scored = {name: frame.filter(pl.col("truth") != ODD) for name, frame in columns.items()}
    print(scores_table(scored), costly_errors_table(columns), sep="\n\n")
