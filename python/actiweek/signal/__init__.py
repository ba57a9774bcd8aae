"""Filter, resample and summarise evenly sampled signals, quickly.

For the usual measures of a recording per epoch, begin with `actiweek.epochs`. For a signal of your own,
`butterworth` filters and `resample` changes the rate. `rolling_median`, `rolling_mad` and `peak_frequencies`
summarise windows, whose length and step are in samples. `counts` gives ActiGraph's counts. The module
`reference` has a pure-NumPy version of each but `counts`.

Each function takes an array of shape (samples,) or (samples, channels), or a Polars expression, Series or
frame of numbers, and gives back the same kind. float32 and float64 are kept. Integers become float32 and a
null counts as NaN, except in an expression: that follows Polars, so integers become Float64 and a null gives
null.
"""

import lazy_loader

# The public names are listed in `__init__.pyi`, and each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
