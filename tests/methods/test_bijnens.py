import numpy as np
import pytest
from actiweek import ArgumentError, Recording
from actiweek.methods import load_model
from actiweek.methods.bijnens import Bijnens
from actiweek.models._labelled import Labelled
from scipy.signal import butter, sosfiltfilt
from support.labelled import classify, session


def thigh(*bouts):
    """Bouts of (degrees from upright, amplitude in g of a 2 Hz sway, seconds), at 25 Hz."""
    degrees, amplitudes, seconds = np.array(bouts, float).T
    angle, amplitude = (
        np.repeat(values, (25 * seconds).astype(int)) for values in (np.radians(degrees), amplitudes)
    )
    sway = amplitude * np.sin(2 * np.pi * 2 * np.arange(len(angle)) / 25)
    return np.column_stack([np.cos(angle), sway, np.sin(angle)])


def labels(model, xyz):
    return classify(model, Recording.from_arrays(xyz, rate_hz=25)).to_labels()


@pytest.mark.parametrize(("name", "window_s", "threshold"), [("bijnens", 2, 7), ("bijnens-annegarn", 1, 5)])
def test_the_presets_equal_the_papers_steps_written_out(name, window_s, threshold):
    random = np.random.default_rng(0)
    xyz = thigh(
        (0, 0.8, 30), *zip(random.uniform(0, 90, 50), random.uniform(0.1, 0.5, 50), [6] * 50, strict=True)
    )
    smooth = np.column_stack([np.convolve(axis, np.ones(3) / 3, "same") for axis in xyz.T])
    body = sosfiltfilt(butter(4, 1, "high", fs=25, output="sos"), smooth, axis=0)
    gravity = sosfiltfilt(butter(4, 1.25, fs=25, output="sos"), smooth[:, 0])
    areas, upright = (
        np.abs(body).reshape(-1, 75 * window_s).sum(axis=1),
        gravity.reshape(-1, 25 * window_s).mean(axis=1),
    )
    expected = np.select([areas > threshold, upright > 0.8], ["dynamic", "standing"], "sedentary").repeat(
        window_s
    )
    assert len(set(expected)) == 3
    np.testing.assert_array_equal(labels(load_model(name), xyz)[4:-4], expected[4:-4])


@pytest.mark.parametrize("turn", [np.eye(3), np.diag([-1, -1, 1]), np.roll(np.eye(3), 1, axis=1)])
def test_the_axis_along_the_thigh_is_found(turn):
    found = labels(Bijnens(), thigh((0, 0.9, 40), (36, 0, 20), (38, 0, 20)) @ turn)
    assert found[[20, 50, 70]].tolist() == ["dynamic", "standing", "sedentary"]


def test_without_walking_it_says_which_axis_it_takes():
    recording = Recording.from_arrays(thigh((0, 0, 60)), rate_hz=25)
    assert "x is taken" in classify(Bijnens(), recording).warnings[0]
    assert classify(Bijnens(axis="x"), recording).warnings == ()


def test_fit_finds_the_threshold_between_fidgeting_and_walking(tmp_path):
    # The areas are 8.4 and 9.5 a second, which the paper's first guess of 5 calls dynamic alike.
    xyz = thigh((0, 0.58, 120), (0, 0.655, 120), (90, 0, 120))
    truth = np.repeat(["standing", "walking", "sitting"], 120)
    model = Bijnens().fit([Labelled("P1", "made", Recording.from_arrays(xyz, rate_hz=25), truth, 0)])
    model.save(tmp_path / "model")
    loaded = load_model(tmp_path / "model")
    assert (loaded.window_s, loaded.activity_threshold) == (1, 9)
    assert labels(loaded, xyz)[[60, 180, 300]].tolist() == ["standing", "dynamic", "sedentary"]


def test_fit_needs_movement_and_rest():
    with pytest.raises(ArgumentError, match="both movement"):
        Bijnens().fit([session(0, activities=("sitting", "standing"))])
