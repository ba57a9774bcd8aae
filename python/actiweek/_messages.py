"""Wording that errors, warnings and the report share."""

from collections.abc import Sequence


def some(
    names: Sequence[str], most: int = 5, *, between: str = ", ", last: str = "", rest: str = " and {} more"
) -> str:
    """The first `most` names, then `rest` with the number of the others.

    In a list that is whole, `last` stands before the last name, if given.
    """
    if len(names) > most:
        return between.join(names[:most]) + rest.format(len(names) - most)
    return between.join(names[:-1]) + last + names[-1] if last and len(names) > 1 else between.join(names)
