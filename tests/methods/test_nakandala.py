import numpy as np
import polars as pl
import pytest
from actiweek import Recording
from actiweek.methods import nakandala
from actiweek.models._labelled import Labelled


@pytest.mark.parametrize("setting", ["Choi Default", "Choi Custom1", "Choi Custom2"])
def test_choi_gives_actilifes_periods(data, setting):
    periods = pl.read_csv(data / "energy/counts_day_choi.csv").filter(nonwear_algorithm=setting)
    frame, quiet, spike = periods.select("min_period_len", "min_window_len", "spike_tolerance").row(0)
    counts = pl.read_csv(data / "energy/counts_day.csv")["axis1"]
    found = nakandala.choi_non_wear(counts, frame_min=frame, spike_min=spike, quiet_min=quiet)
    np.testing.assert_array_equal(found, ~np.repeat(periods["wear"].to_numpy(), periods["length"]))


@pytest.mark.parametrize(
    ("values", "lengths", "minutes"),
    [
        ([0], [90], 90),
        ([0], [89], 0),
        ([0, 5, 0], [30, 2, 60], 92),
        ([0, 5, 0], [29, 2, 89], 0),
        ([0, 5, 0], [60, 3, 60], 0),
        ([0, np.nan, 0], [60, 1, 60], 0),
    ],
)
def test_choi_at_its_limits(values, lengths, minutes):
    assert nakandala.choi_non_wear(np.repeat(values, lengths)).sum() == minutes


def test_training_leaves_out_non_wear_changes_and_unlikely_labels():
    plan = [("walking", 0.3, 31), ("standing", 0.01, 29), ("standing", 0, 30), ("sitting", 0, 30)]
    plan += [("cycling", 0.3, 57), ("other", 0, 3), ("sitting", 0.002, 95 * 60)]
    labels, noise_g, seconds = zip(*plan, strict=True)
    noise = np.random.default_rng(0).normal(size=(30 * sum(seconds), 3))
    xyz = [0, 1, 0] + noise * np.repeat(noise_g, 30 * np.array(seconds))[:, None]
    one = Labelled("P1", "made", Recording.from_arrays(xyz, rate_hz=30), np.repeat(labels, seconds), 0)
    windows, classes, _ = nakandala.forest().windows([one])
    assert windows.shape[1:] == (90, 3)
    assert classes.tolist() == ["stepping"] * 10 + ["standing"] * 9 + ["sitting"] * 10 + ["stepping"] * 19


@pytest.mark.parametrize(("inputs", "columns"), [("raw", 270), ("gravity-removed", 270), ("engineered", 41)])
def test_the_three_inputs_are_scaled_to_one(inputs, columns):
    windows = np.random.default_rng(0).normal(size=(20, 90, 3))
    rows = nakandala.logistic(inputs=inputs).estimator["inputs"].fit_transform(windows)
    assert rows.shape == (20, columns)
    assert (rows.min(), rows.max()) == pytest.approx((-1, 1), abs=1e-4)


def test_the_cnn_has_the_layers_of_the_authors_code():
    network = nakandala.cnn().estimator["network"]
    network.classes_, network.input_shape_ = np.arange(3), (90, 3)
    weights = [layer.count_params() for layer in network._build().layers if layer.count_params()]
    assert weights == [512, 10_304, 41_088, 164_096, 655_872, 4_611]


def test_each_grid_names_a_setting_of_its_model():
    for name, grid in nakandala.GRIDS.items():
        assert grid.keys() <= getattr(nakandala, name)().get_params().keys()
