"""Dynamic, standing and sedentary time from a thigh sensor, after Bijnens et al. (2019).

Bijnens, Aarts, Stevens, Ummels and Meijer (2019). Optimization and validation of an adjustable activity
classification algorithm for assessment of physical behavior in elderly. Sensors 19(24), 5344.

At 25 Hz, after a moving average of 0.12 s, a window is dynamic when its signal magnitude area (the sum of the
absolute values of the three axes, high-passed at 1 Hz) is above a threshold. Otherwise it is standing when
gravity along the thigh (low-passed at 1.25 Hz) is above another, and else sedentary.

Notes
-----
Where the paper leaves something open, or this code departs from it:

- The area is given in "counts per second", yet Formula 1 sums over the whole window. The formula is followed,
  in g. It fits the paper's results: a longer window finds more movement at the same threshold.
- The filters run forward and backward; the paper does not say. Data are calibrated.
- The paper's device has x along the thigh. Others do not, so by default the axis is the one that carries
  gravity in movement. Its sign is ignored, so a sensor may be upside down.
- The paper weighs the errors of the three classes by eye. `fit` takes the mean over the classes of the median
  over people of the absolute percentage error, leaving out a class that a person had for under 10 s.
"""

from collections.abc import Sequence
from os import PathLike
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import NDArray

from actiweek._checks import check_choice, check_number
from actiweek._errors import ArgumentError
from actiweek._vocabulary import STANDING_LABELS
from actiweek.methods._labels import AT_REST, CYCLING, ON_FOOT, label_map
from actiweek.models._classifier import Classification, Hints
from actiweek.models._file import ModelFile, write_model
from actiweek.models._labelled import Labelled
from actiweek.models._recording_estimator import RecordingEstimator
from actiweek.models._windows.segmentation import Floats, Framing, Indices, Windows
from actiweek.signal import butterworth
from actiweek.signal._grid import ResampledSignal, resample_recording

__all__ = ["PRESETS", "Bijnens"]

PRESETS: dict[str, dict[str, Any]] = {
    "elderly": {"window_s": 2, "activity_threshold": 7},
    "annegarn": {"window_s": 1, "activity_threshold": 5},
}
"""The paper's optimum for healthy older adults, and the settings of Annegarn et al. (2011) for patients."""

_RATE_HZ = 25
_AXES = ("x", "y", "z")
_CLASS_OF = label_map(
    False, dynamic=("dynamic", *ON_FOOT, *CYCLING), standing=STANDING_LABELS, sedentary=AT_REST
)
_WINDOWS_S, _THRESHOLDS = range(1, 11), range(3, 13)
_SHORTEST_CLASS_S = 10
_STRIDING_AREA, _LEAST_STRIDING_S = 10, 20


class Bijnens(RecordingEstimator):
    """The adjustable classifier of dynamic, standing and sedentary time, for a thigh sensor.

    It works as it is, with the paper's settings for healthy older adults, or after `fit`. It is a
    scikit-learn estimator whose `X` is a list of labelled recordings.

    Parameters
    ----------
    window_s : int, default=2
        The length of a window, in whole seconds.
    activity_threshold : float, default=7
        The signal magnitude area above which a window is dynamic. That is the sum, over its samples at 25 Hz,
        of the three axes' absolute values in g, after a high-pass filter.
    orientation_g : float, default=0.8
        The gravity along the thigh, in g, above which a static window is standing.
    axis : {"auto", "x", "y", "z"}, default="auto"
        The device's axis along the thigh. "auto" takes the one that carries gravity in movement.

    Attributes
    ----------
    name, location : str
        What results call the model, and where the sensor must be worn.
    labels : tuple of str
        The classes: "dynamic", "standing" and "sedentary".
    window_s_, activity_threshold_ : int
        What `fit` found. They take the place of the parameters.

    References
    ----------
    Bijnens, Aarts, Stevens, Ummels and Meijer (2019). Optimization and validation of an adjustable activity
    classification algorithm for assessment of physical behavior in elderly. Sensors 19, 5344.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek import Recording, lab
    >>> xyz = np.repeat([[0.0, 0, 1], [1, 0, 0]], 1200, axis=0)  # made up: a minute level, a minute upright
    >>> xyz[1200:, 0] += 0.8 * np.sin(np.arange(1200) / 2)
    >>> recording, labels = Recording.from_arrays(xyz, rate_hz=20), np.repeat(["sitting", "walking"], 60)
    >>> people = [lab.Labelled(id, "example", recording, labels, start_s=0) for id in ("A", "B", "C")]

    >>> from actiweek.methods.bijnens import Bijnens
    >>> model = Bijnens()
    >>> model.predict([recording])[0][[30, 90]].tolist()
    ['sedentary', 'dynamic']
    >>> model.class_of("walking")
    'dynamic'
    >>> model.fit(people[:2]).score(people[2:]) > 0.9
    True
    >>> model.save("example.model")
    """

    _KIND: ClassVar[str] = "bijnens"
    name = "bijnens"
    labels = ("dynamic", "standing", "sedentary")
    location = "thigh"

    def __init__(
        self,
        *,
        window_s: int = 2,
        activity_threshold: float = 7,
        orientation_g: float = 0.8,
        axis: Literal["auto", "x", "y", "z"] = "auto",
    ) -> None:
        self.window_s = window_s
        self.activity_threshold = activity_threshold
        self.orientation_g = orientation_g
        self.axis = axis

    def class_of(self, label: str) -> str | None:
        """Give this classifier's word for a study's label.

        Parameters
        ----------
        label : str
            A label in the study's data.

        Returns
        -------
        str or None
            The class, or None if such seconds are neither learnt nor scored.
        """
        return _CLASS_OF.get(label)

    def _classify(
        self, signal: ResampledSignal, *, worn: NDArray[np.bool_], hints: Hints | None = None
    ) -> Classification:
        """Label the seconds that are recorded and `worn`. The rule gives no confidence."""
        settings = self._settings()
        seconds = _AreasAndGravity(signal, worn, self.axis)
        codes = seconds.codes(settings["window_s"], settings["activity_threshold"], self.orientation_g)
        unknown = np.full(len(codes), np.nan, np.float32)
        return Classification(self.labels, codes, unknown, warnings=seconds.warnings)

    def fit_recordings(self, labelled: Sequence[Labelled]) -> Self:
        """Choose the window and the threshold on labelled recordings, as the paper does.

        Windows of 1 to 10 s are tried at a threshold of 5, then thresholds of 3 to 12 at the best window.

        Parameters
        ----------
        labelled : list of actiweek.lab.Labelled
            Recordings with a label per second, as from `actiweek.lab.read_study` or `actiweek.lab.label`.
            They need both movement and sitting or standing.

        Returns
        -------
        object
            The classifier itself, trained.
        """
        self._settings()
        people = [self._with_truth(one) for one in labelled]
        true_s = np.array([np.bincount(truth[truth >= 0], minlength=3) for _, truth in people]).reshape(-1, 3)
        counted = true_s >= _SHORTEST_CLASS_S
        if not counted[:, 0].any() or not counted[:, 1:].any():
            raise ArgumentError(
                "bijnens needs labels of both movement (such as walking) and sitting or standing"
            )

        def error(window_s: int, threshold: float) -> float:
            answers = (
                seconds.codes(window_s, threshold, self.orientation_g)[truth >= 0]
                for seconds, truth in people
            )
            found_s = np.array([np.bincount(codes[codes >= 0], minlength=3) for codes in answers])
            errors = np.abs(true_s - found_s) / np.maximum(true_s, 1)
            return float(
                np.mean([np.median(errors[has, code]) for code, has in enumerate(counted.T) if has.any()])
            )

        self.window_s_ = min(_WINDOWS_S, key=lambda window_s: error(window_s, 5))
        self.activity_threshold_ = min(_THRESHOLDS, key=lambda threshold: error(self.window_s_, threshold))
        self.trained_on = tuple(dict.fromkeys(one.key for one in labelled))
        return self

    def save(self, path: str | PathLike[str]) -> None:
        """Write a model file with the settings in use.

        Parameters
        ----------
        path : str or path
            The file to write. `actiweek.methods.load_model` and ``actiweek run --model`` take it.
        """
        about = {"name": self.name, "labels": self.labels, "location": self.location}
        description = about | {"settings": self._settings(), "training": {"people": self.trained_on}}
        write_model(path, ModelFile(self._KIND, description, {}))

    @classmethod
    def _from_file(cls, file: ModelFile) -> Self:
        model = cls(**file.description["settings"])
        model._settings()
        model.trained_on = tuple(map(str, file.description["training"]["people"]))
        return model

    def _check_settings(self) -> None:
        self._settings()

    def _settings(self) -> dict[str, Any]:
        settings = {name: getattr(self, f"{name}_", value) for name, value in self.get_params().items()}
        check_number("window_s", settings["window_s"], 1, 600, whole=True)
        check_number("activity_threshold", settings["activity_threshold"], 0, 10_000)
        check_number("orientation_g", self.orientation_g, 0, 1)
        check_choice("axis", self.axis, ("auto", *_AXES))
        return {name: np.asarray(value).item() for name, value in settings.items()}

    def _with_truth(self, one: Labelled) -> tuple["_AreasAndGravity", Indices]:
        signal = resample_recording(one.recording, rate_hz=_RATE_HZ)
        classes = self._classes_of(one._labels_on(signal))
        truth = np.select([signal.recorded & (classes == label) for label in self.labels], range(3), -1)
        return _AreasAndGravity(signal, signal.recorded, self.axis), truth


class _AreasAndGravity:
    """Each second's signal magnitude area and gravity along the thigh, from which any window is a sum."""

    def __init__(self, signal: ResampledSignal, worn: NDArray[np.bool_], axis: str) -> None:
        windows = Windows(signal, worn, Framing(_RATE_HZ, 1, 1, _body_and_gravity))
        means = np.concatenate([np.empty((0, 4)), *(batch.mean(axis=1) for batch in windows.batches())])
        self._length, self._seconds, self._stretches = signal.seconds, windows.first_s, windows.stretches
        self._areas, gravity_g = means[:, 0] * _RATE_HZ, means[:, 1:]
        self.warnings: tuple[str, ...] = ()
        if axis == "auto":
            upright_s = (np.abs(gravity_g[self._areas > _STRIDING_AREA]) > 0.8).sum(axis=0)
            axis = _AXES[upright_s.argmax()]
            if upright_s.max() < _LEAST_STRIDING_S:
                axis, self.warnings = (
                    "x",
                    ("too little walking to find the axis along the thigh; x is taken",),
                )
        self._along_g = gravity_g[:, _AXES.index(axis)]

    def codes(self, window_s: int, threshold: float, orientation_g: float) -> NDArray[np.int16]:
        places = np.arange(len(self._seconds)) - np.searchsorted(self._stretches, self._stretches)
        windows = np.cumsum(places % window_s == 0) - 1
        # A stretch's last window may be short; means give it the scale of a whole one.
        sizes = np.bincount(windows)
        is_dynamic = np.bincount(windows, self._areas) / sizes * window_s > threshold
        is_upright = np.abs(np.bincount(windows, self._along_g) / sizes) > orientation_g
        codes = np.full(self._length, -1, np.int16)
        codes[self._seconds] = np.select([is_dynamic, is_upright], [0, 1], 2)[windows]
        return codes


def _body_and_gravity(xyz: Floats) -> Floats:
    held = np.pad(xyz.astype(np.float64), ((1, 1), (0, 0)), mode="edge")
    smooth = ((held[:-2] + held[1:-1] + held[2:]) / 3).astype(xyz.dtype)
    body = butterworth(smooth, _RATE_HZ, low_hz=1, zero_phase=True)
    gravity = butterworth(smooth, _RATE_HZ, high_hz=1.25, zero_phase=True)
    return np.column_stack([np.abs(body).sum(axis=1), gravity])
