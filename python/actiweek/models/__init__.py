"""Classifiers, and the parts to build your own from. Each is imported on first use: scikit-learn is slow."""

from typing import TYPE_CHECKING

from actiweek._lazy import lazy_exports

if TYPE_CHECKING:
    from actiweek.models._activity import ActivityClassifier
    from actiweek.models._ellis import EllisFeatures
    from actiweek.models._keras import ConvolutionalNetwork, RecurrentNetwork
    from actiweek.models._transformers import (
        AddMagnitude,
        Flatten,
        PeakFrequencies,
        RemoveGravity,
        StandardizeChannels,
        WindowStatistics,
    )
    from actiweek.models._window import WindowClassifier

__all__ = [
    "ActivityClassifier",
    "AddMagnitude",
    "ConvolutionalNetwork",
    "EllisFeatures",
    "Flatten",
    "PeakFrequencies",
    "RecurrentNetwork",
    "RemoveGravity",
    "StandardizeChannels",
    "WindowClassifier",
    "WindowStatistics",
]

__getattr__ = lazy_exports(
    __name__,
    {
        "ActivityClassifier": "._activity",
        "AddMagnitude": "._transformers",
        "ConvolutionalNetwork": "._keras",
        "EllisFeatures": "._ellis",
        "Flatten": "._transformers",
        "PeakFrequencies": "._transformers",
        "RecurrentNetwork": "._keras",
        "RemoveGravity": "._transformers",
        "StandardizeChannels": "._transformers",
        "WindowClassifier": "._window",
        "WindowStatistics": "._transformers",
    },
)
