"""Label laboratory recordings, and evaluate classifiers and MET estimates on them.

To evaluate a classifier, begin with `read_study`, then call `cross_validate` or `predict`, and `score`.

- Labels: `read_study` reads a whole folder into `Labelled` recordings. `read_logbook`, `read_events`, `label`
  and `with_activity` do it a step at a time.
- Clocks: `find_jump`, `estimate_shift` and `read_shifts` lead to a `ClockShift`, which puts two sensors on
  one clock.
- Other instruments: `read_calorimetry`, `read_heart_rate` and `read_epochs` read their exports.
- Measured energy: `met_per_second` and `steady_state` turn gas exchange into METs. `correlate` and `fit_met`
  relate them to movement, or to heart rate through `with_heart_rate_above_rest`.
- Evaluation by person: `split_people`, `cross_validate`, `predict`, `compare_sensors`, `against_activpal` and
  `score`.
- Agreement: `bland_altman`, `icc`, `percentage_error` and `mann_whitney`.
"""

import lazy_loader

# The public names are listed in `__init__.pyi`, and each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
