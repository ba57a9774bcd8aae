from dataclasses import astuple

from actiweek.week._trunk.clock import DRIFT
from actiweek.week._trunk.gait import GAIT
from actiweek.week._trunk.matching import MATCH


def test_the_thresholds_are_those_that_were_validated():
    assert astuple(DRIFT) == (24, 0.4, 0.03, 25.0)
    assert astuple(GAIT) == (0.04, 30, 0.7, 0.3, 8.0, 0.6)
    assert astuple(MATCH) == (86400, 0.001, 2, 600, 15, 0.02, 15.0, 0.35, 0.2, 1.4, 0.55, 24)
