"""Work with the results of many people.

Begin with `Results`, which opens the folder that `actiweek.run` wrote and exports its tables.
`estimate_population` gives means, shares and medians with standard errors that follow the sample's design.
`score_squash` scores the SQUASH questionnaire, and `compare_squash` sets it beside the sensor in a
`SquashComparison`.
"""

import lazy_loader

# The public names are listed in `__init__.pyi`, and each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
