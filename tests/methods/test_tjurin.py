import numpy as np
import pytest
from actiweek import Recording
from actiweek.methods import load_model, tjurin
from actiweek.models._labelled import Labelled
from support.labelled import classify, session


def test_the_filters_keep_gait_and_take_gravity_from_the_length_only():
    times_s = np.arange(6000) / 100
    x = 1 + 0.2 * np.sin(2 * np.pi * 2 * times_s + 0.3) + 0.3 * np.sin(2 * np.pi * 31 * times_s)
    recording = Recording.from_arrays(np.outer(x, [1, 0, 0]), rate_hz=100)
    model = tjurin.classifier()
    windows, _, _ = model.windows([Labelled("P1", "made", recording, np.full(60, "walking"), 0)])
    assert windows.shape == (23, 50, 4)
    np.testing.assert_allclose(windows[11].mean(axis=0), [1, 0, 0, 0], atol=0.002)
    np.testing.assert_allclose(windows[11].std(axis=0), np.array([0.2, 0, 0, 0.2]) / np.sqrt(2), atol=0.002)
    assert model.estimator["features"].transform(windows).shape == (23, 21)


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        ("0000001111100", "0000000000000"),
        ("0001111112000000", "0001111111000000"),
        ("000000|11|2020", "000000|11|2222"),
        ("01222222", "00222222"),
    ],
)
def test_a_new_class_needs_six_windows(found, expected):
    def codes(text):
        return np.array([*text.replace("|", "")], np.int16)

    stretches = np.concatenate([[place] * len(part) for place, part in enumerate(found.split("|"))])
    np.testing.assert_array_equal(tjurin.classifier()._smoothed(codes(found), stretches), codes(expected))


def test_forward_selection_keeps_the_features_that_tell():
    features = np.random.default_rng(0).normal(size=(300, 6))
    classes = (features[:, 1] > 0) + 2 * (features[:, 4] > 0)
    selection = tjurin.classifier().estimator["selection"].fit(features, classes, groups=np.arange(300) % 5)
    assert selection.get_support(indices=True).tolist() == [1, 4]


@pytest.mark.parametrize("learner", ["boosted-trees", "knn", "svm", "lda"])
def test_the_four_other_learners_train_and_save(learner, tmp_path):
    one = session(0, activities=("sitting", "running"), seconds=90)
    tjurin.classifier(learner=learner, smoothing_windows=11).fit_recordings([one]).save(tmp_path / "model")
    loaded = load_model(tmp_path / "model")
    assert loaded.smoothing_windows == 11
    assert classify(loaded, one.recording).to_labels()[[45, 135]].tolist() == ["sitting", "vigorous_activity"]
