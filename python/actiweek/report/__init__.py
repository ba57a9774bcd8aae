"""Take parts of the HTML report into a paper or a notebook.

Begin with `figures`, which draws the report's plots of a person or a run as Matplotlib figures.
`methods_paragraph` says how a run's results were made. `COLOURS` maps each activity, intensity and other part
of a day to its colour in the report.
"""

import lazy_loader

# The public names are listed in `__init__.pyi`, and each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
