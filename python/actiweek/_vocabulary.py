"""The words that every stage shares."""

from typing import Literal

Location = Literal["thigh", "hip", "wrist"]
LOCATIONS: tuple[Location, ...] = ("thigh", "hip", "wrist")

ACTIVITIES = ("lying", "sitting", "standing", "walking", "stairs", "running", "cycling")
SEDENTARY = ("lying", "sitting")
STEPPING = ("walking", "stairs", "running")
NON_WEAR = "non_wear"

INTENSITIES = ("sedentary", "light", "moderate", "vigorous")
