"""The optional libraries, imported when first needed."""

import os
from typing import Any

from actiweek._errors import missing_extra


def import_keras() -> Any:
    os.environ.setdefault("KERAS_BACKEND", "jax")
    try:
        import keras
    except ImportError:
        raise missing_extra("neural networks need Keras and JAX", "deep") from None
    return keras


def import_xgboost() -> Any:
    try:
        import xgboost
    except ImportError:
        raise missing_extra("this MET regressor needs XGBoost", "boost") from None
    return xgboost
