"""Take one person's recording to seconds, days and a summary, whole or a stage at a time.

Begin with `process`, which does all of it and gives a `Week`.

To start from a frame of your own with a row per second, call `with_intensity`, then `to_hours` or `to_days`,
then `to_participants`. `EnergyRules` and `DayRules` hold the choices that these stages make. `to_composition`
and `with_log_ratios` prepare days or people for a compositional analysis.
"""

from actiweek.week._behaviour.composition import to_composition, with_log_ratios
from actiweek.week._process import process
from actiweek.week._rules import DayRules, EnergyRules
from actiweek.week._summary.days import to_days, to_hours
from actiweek.week._summary.intensity import with_intensity
from actiweek.week._summary.participants import to_participants
from actiweek.week._week import Week

__all__ = [
    "DayRules",
    "EnergyRules",
    "Week",
    "process",
    "to_composition",
    "to_days",
    "to_hours",
    "to_participants",
    "with_intensity",
    "with_log_ratios",
]
