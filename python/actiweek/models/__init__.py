"""Train classifiers, and build your own from scikit-learn parts.

Begin with `ActivityClassifier` to train the recipe of the shipped models on your own labels, which
`actiweek.lab.read_study` reads. For a model of your own, give a scikit-learn pipeline to `WindowClassifier`.
Its steps take windows of the shape (windows, samples, channels):

- `AddMagnitude`, `RemoveGravity` and `StandardizeChannels` give windows again.
- `WindowStatistics`, `PeakFrequencies`, `EllisFeatures` and `Flatten` give a row of features per window.
- `ConvolutionalNetwork` and `RecurrentNetwork` classify the windows themselves.
"""

import lazy_loader

# The public names are listed in `__init__.pyi`, and each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
