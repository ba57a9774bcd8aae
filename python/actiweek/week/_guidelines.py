"""The aerobic part of the WHO (2020) and Dutch (Gezondheidsraad 2017) guidelines, by age group."""

ADULT_MIN_PER_WEEK = 150
CHILD_MIN_PER_DAY = 60
ADULT_FROM_AGE = 18
OLDER_FROM_AGE = 65
WHO_FROM_AGE, DUTCH_FROM_AGE = 5, 4

# The Dutch minutes must be "spread over several days"; the text sets no figure for that.
SEVERAL_DAYS = 2
ACTIVE_DAY_MIN = 10


def is_under(age: float | None, years: int) -> bool:
    """A person of unknown age is taken for an adult."""
    return age is not None and age < years


def age_group(age: float | None) -> str:
    if is_under(age, ADULT_FROM_AGE):
        return "preschool" if is_under(age, WHO_FROM_AGE) else "child"
    return "older adult" if age is not None and age >= OLDER_FROM_AGE else "adult"


def vigorous_bonus(age: float | None) -> int:
    """How many more times than once the WHO guideline counts a vigorous minute."""
    return 0 if is_under(age, ADULT_FROM_AGE) else 1


def weekly_target_min(age: float | None) -> int:
    return 7 * CHILD_MIN_PER_DAY if is_under(age, ADULT_FROM_AGE) else ADULT_MIN_PER_WEEK


def meets_who(who_min_per_week: float, age: float | None) -> bool | None:
    return None if is_under(age, WHO_FROM_AGE) else who_min_per_week >= weekly_target_min(age)


def meets_dutch(
    mvpa_min_per_week: float, active_days_per_week: float, least_day_min: float, age: float | None
) -> bool | None:
    """Vigorous minutes count once, and children need their hour on every day."""
    if is_under(age, ADULT_FROM_AGE):
        return None if is_under(age, DUTCH_FROM_AGE) else least_day_min >= CHILD_MIN_PER_DAY
    return mvpa_min_per_week >= ADULT_MIN_PER_WEEK and active_days_per_week >= SEVERAL_DAYS
