"""Use published methods, and load classifiers by name or from a file.

Begin with `load_model` for a classifier that is ready for use, or with `new_method` for one to train on your
own labels. `METHOD_NAMES` lists the names that `new_method` takes.

Each paper has a module, whose notes say where the code departs from it:

- `van_hoek`: intensity and activity from the thigh, by a rule, a forest and two networks.
- `bijnens`: dynamic, standing and sedentary time from the thigh, by two thresholds.
- `thuas`: activity from the thigh, then a MET per activity, then the guideline.
- `nakandala`: sitting, standing and stepping from the hip, and Choi's non-wear.
- `tjurin`: lying, sitting and three intensities from the hip.
"""

import lazy_loader

# The public names are listed in `__init__.pyi`, and each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
