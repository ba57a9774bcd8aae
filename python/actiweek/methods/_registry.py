"""Classifiers by name or file. A method is imported only when asked for: scikit-learn is slow to load."""

import inspect
from collections.abc import Callable
from functools import partial
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Any

from actiweek._checks import check_choice, check_switch
from actiweek._errors import ArgumentError, ReadError
from actiweek._vocabulary import LOCATIONS, Location
from actiweek.models._classifier import Classifier
from actiweek.models._file import interpreting, read_model

_SHIPPED = ("thigh", "hip")
_PRESETS = {"bijnens": "elderly", "bijnens-elderly": "elderly", "bijnens-annegarn": "annegarn"}
_PUBLISHED = {
    "van-hoek-forest": "methods.van_hoek:forest",
    "van-hoek-cnn": "methods.van_hoek:cnn",
    "van-hoek-lstm": "methods.van_hoek:lstm",
    "nakandala-logistic": "methods.nakandala:logistic",
    "nakandala-forest": "methods.nakandala:forest",
    "nakandala-cnn": "methods.nakandala:cnn",
    "nakandala-wide-cnn": "methods.nakandala:wide_cnn",
    "bijnens": "methods.bijnens:Bijnens",
    "tjurin": "methods.tjurin:classifier",
    "thuas": "methods.thuas:classifier",
}
# A model file's kind only picks from this table; it never names a module itself.
_KINDS = {
    "activity": "models._activity.classifier:ActivityClassifier",
    "window": "models._windows.window_classifier:WindowClassifier",
    "bijnens": "methods.bijnens:Bijnens",
    "tjurin": "methods.tjurin:_Tjurin",
    "thuas": "methods.thuas:Thuas",
}

METHOD_NAMES = (*_SHIPPED, *_PUBLISHED)
"""The names that `new_method` and ``--method`` take."""
MODEL_NAMES = (*_SHIPPED, *_PRESETS)


def load_model(name_or_path: str | PathLike[str]) -> Classifier:
    """Load a classifier that is ready for use.

    A model file holds numbers only, so loading one runs no code of its own.

    Parameters
    ----------
    name_or_path : str or path
        "thigh" or "hip" for a shipped model; "bijnens" (the same as "bijnens-elderly") or "bijnens-annegarn"
        for that rule's published settings; or the path of a model file.

    Returns
    -------
    classifier
        A model for `actiweek.process` and `actiweek.lab.predict`.

    Raises
    ------
    ArgumentError
        If there is no such name or file, or the method has to be trained first.
    ReadError
        If the file is damaged, or is no model file.

    Examples
    --------
    >>> from actiweek import methods
    >>> methods.load_model("thigh").labels
    ('lying', 'sitting', 'standing', 'walking', 'stairs', 'running', 'cycling')
    """
    if not isinstance(name_or_path, str | PathLike):
        raise not_a_classifier(name_or_path)
    if name_or_path in _SHIPPED:
        return _find("models._activity.classifier:shipped_model")(name_or_path)  # type: ignore[no-any-return]
    if isinstance(name_or_path, str) and name_or_path in _PRESETS:
        preset = new_method("bijnens", **_find("methods.bijnens:PRESETS")[_PRESETS[name_or_path]])
        preset.name = name_or_path
        return preset
    path = Path(name_or_path)
    if not path.exists():
        if str(path) in _PUBLISHED:
            raise ArgumentError(
                f"{path} has to learn from labelled data first: run `actiweek train DATA --method {path} "
                "--out FILE`, then give that file as the model"
            )
        raise ArgumentError(f"there is no model {str(path)!r}; give {', '.join(MODEL_NAMES)} or a model file")
    file = read_model(path)
    with interpreting(path):
        kind = _find(_KINDS[file.kind])
        try:
            model: Classifier = kind._from_file(file)
        except ArgumentError as error:
            raise ReadError(f"is damaged: {error}") from None
    return model


def new_method(name: str, /, *, location: Location | None = None, **options: Any) -> Classifier:
    """Make an untrained classifier by its name.

    Parameters
    ----------
    name : str
        One of `METHOD_NAMES`: a published method, or "thigh" or "hip" for the recipe of the shipped models.
    location : {"thigh", "hip", "wrist"}, default=None
        Where the sensor was worn in the training data. None means where the method's paper wore it. "thigh",
        "hip" and "bijnens" cannot be moved.
    **options
        Arguments of the method's own function or class, such as ``layers=2`` for "van-hoek-lstm".

    Returns
    -------
    classifier
        A model to train with `fit_recordings`, or to give to `actiweek.lab.cross_validate`.

    Examples
    --------
    >>> from actiweek import methods
    >>> methods.new_method("bijnens", window_s=4)
    Bijnens(window_s=4)
    """
    check_choice("the method", name, METHOD_NAMES)
    make: Callable[..., Classifier] = (
        partial(_find(_KINDS["activity"]), location=name) if name in _SHIPPED else _find(_PUBLISHED[name])
    )
    known = {key: one.default for key, one in inspect.signature(make).parameters.items() if key != "location"}
    for option, value in options.items():
        if option not in known:
            raise ArgumentError(f"{name} has no option {option!r}; it has {', '.join(known) or 'none'}")
        if isinstance(known[option], bool):
            check_switch(option, value)
    model = make(**options)
    model._check_settings()
    if location not in (None, model.location):
        check_choice("location", location, LOCATIONS)
        if name in (*_SHIPPED, *_PRESETS):
            raise ArgumentError(f"{name} works only at the {model.location}, not at the {location}")
        model.location = location
    return model


def not_a_classifier(given: object) -> ArgumentError:
    return ArgumentError(
        f"a {type(given).__name__} cannot classify recordings; wrap a scikit-learn estimator in "
        "models.WindowClassifier, and of a search over one take best_estimator_"
    )


def _find(home: str) -> Any:
    module, name = home.split(":")
    return getattr(import_module(f"actiweek.{module}"), name)
