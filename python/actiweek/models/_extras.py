"""The optional libraries, imported when first needed."""

import os
from typing import Any

from actiweek._errors import MissingExtraError


def _missing(what: str, extra: str) -> MissingExtraError:
    return MissingExtraError(f'{what}, which a plain install leaves out: pip install "actiweek[{extra}]"')


def import_keras() -> Any:
    os.environ.setdefault("KERAS_BACKEND", "jax")
    try:
        import keras
    except ImportError:
        raise _missing("neural networks need Keras and JAX", "deep") from None
    return keras


def import_xgboost() -> Any:
    try:
        import xgboost
    except ImportError:
        raise _missing("this MET regressor needs XGBoost", "boost") from None
    return xgboost
