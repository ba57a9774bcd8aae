import subprocess
import sys

import actiweek
import numpy as np
import pytest
from actiweek import ArgumentError
from actiweek.methods import METHOD_NAMES, load_model, new_method
from support.labelled import classify, session, share_right

ACTIVITIES = ("running", "sitting", "standing", "walking")
LABELS = {
    "van": ACTIVITIES,
    "thuas": ACTIVITIES,
    "nakandala": ("sitting", "standing", "stepping"),
    "bijnens": ("dynamic", "standing", "sedentary"),
    "tjurin": ("light_activity", "moderate_activity", "sitting", "vigorous_activity"),
}
# Enough steps to learn four plainly different simulated activities, and no more.
QUICK = {
    "van-hoek-cnn": {"epochs": 4, "learning_rate": 0.003},
    "van-hoek-lstm": {"epochs": 4, "learning_rate": 0.01, "units": (8, 8)},
    "nakandala-cnn": {"epochs": 10, "learning_rate": 0.01, "filters": (8, 8), "batch_size": 32},
    "nakandala-wide-cnn": {"epochs": 10, "learning_rate": 0.01, "filters": (8,), "batch_size": 32},
}


@pytest.fixture(scope="module")
def sessions():
    return [session(number) for number in range(3)]


@pytest.mark.parametrize("name", METHOD_NAMES[2:])
def test_every_method_trains_saves_and_runs(name, sessions, tmp_path):
    model = new_method(name, location="thigh")
    model.set_params(**{f"estimator__network__{key}": value for key, value in QUICK.get(name, {}).items()})
    model.fit_recordings(sessions).save(tmp_path / "model")
    loaded = load_model(tmp_path / "model")

    assert (loaded.name, loaded.labels, loaded.location) == (name, LABELS[name.split("-")[0]], "thigh")
    assert loaded.trained_on == ("simulated/P0", "simulated/P1", "simulated/P2")
    assert share_right(loaded, sessions[0]) > 0.7
    expected = classify(model, sessions[0].recording)
    seconds = actiweek.process(sessions[0].recording, model=loaded).seconds
    assert seconds["activity"].to_list() == expected.to_labels().tolist()
    np.testing.assert_allclose(seconds["confidence"], expected.confidence, atol=0.01)


def test_the_registry_is_light_to_import():
    code = (
        "import sys; from actiweek.methods import load_model; print({'sklearn', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: load_model("tjurin"), "actiweek train DATA --method tjurin"),
        (lambda: load_model("thihg"), "no model 'thihg'; give thigh, hip, bijnens"),
        (lambda: new_method("forest"), "choose from thigh, hip, van-hoek-forest"),
        (lambda: new_method("tjurin", epochs=3), "no option 'epochs'; it has learner"),
        (lambda: new_method("tjurin", own_labels="no"), "true or false"),
        (lambda: new_method("van-hoek-lstm", layers=3), "from 1 to 2"),
        (lambda: new_method("nakandala-cnn", epochs=0).fit_recordings([session(0)]), "epochs is 0"),
        (
            lambda: new_method("nakandala-cnn", learning_rate="x").fit_recordings([session(0)]),
            "learning_rate is 'x'",
        ),
        (lambda: new_method("nakandala-cnn", inputs="engineered"), "raw, gravity-removed"),
        (lambda: new_method("bijnens", location="hip"), "only at the thigh"),
    ],
)
def test_a_wrong_name_or_option_is_explained(call, message):
    with pytest.raises(ArgumentError, match=message):
        call()


def test_a_studys_own_labels_are_kept_or_mapped():
    labels = ("cycling_heavy", "jumping", "vacuuming", "transition")
    assert [*map(new_method("van-hoek-forest").class_of, labels)] == ["cycling", "jumping", "vacuuming", None]
    assert [*map(new_method("van-hoek-forest", own_labels=True).class_of, labels)] == [*labels[:3], None]
    assert [*map(new_method("bijnens").class_of, labels)] == ["dynamic", "dynamic", None, None]


def test_without_the_extra_one_line_says_how_to_install_it(sessions, monkeypatch):
    monkeypatch.setitem(sys.modules, "keras", None)
    with pytest.raises(actiweek.Error, match=r'^[^\n]*pip install "actiweek\[deep\]"$'):
        new_method("van-hoek-cnn").fit_recordings(sessions)
