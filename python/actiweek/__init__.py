"""Raw week-long accelerometer files in; activities, METs and guideline adherence out.

Begin with `run`, which analyses a study's files and writes tables and a report::

    import actiweek

    results = actiweek.run("raw/", out="results/")
    results.participants  # a row per person, as a Polars frame

If you have no files yet, the command ``actiweek demo`` simulates a small study and analyses it.

The top level holds what most studies need:

- `run` analyses many people, and `Results` opens the result folder again.
- `process` analyses one person in memory, and gives a `Week`.
- `read` opens a raw file as a `Recording`, and `scan` queries it without loading it.
- `epochs` gives ENMO, MAD or ActiGraph counts per epoch.
- `Error` is the base of `ArgumentError`, `ReadError` and `WriteError`.

The sub-packages hold the rest:

- `actiweek.io` reads recordings and tables of samples.
- `actiweek.week` has the stages from seconds to days and people, and 24-hour compositions.
- `actiweek.cohort` makes population estimates and scores the SQUASH questionnaire.
- `actiweek.report` draws the report's plots and writes a methods paragraph.
- `actiweek.signal` filters, resamples and summarises any evenly sampled signal.
- `actiweek.lab` labels laboratory recordings, and evaluates classifiers and MET estimates.
- `actiweek.methods` has published classifiers, and loads models by name or from a file.
- `actiweek.models` has the parts to build a classifier of your own.
"""

import lazy_loader

# The public names are listed in `__init__.pyi`, and each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
