"""Ids that look like one person's repeated recordings, such as `P01_day1` and `P01_day2`."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

from actiweek._log import log
from actiweek._messages import some
from actiweek.io._study.ids import id_key
from actiweek.models._labelled import Labelled

_NUMBERED = "day|dag|night|week|wk|visit|session|sess?|trial|run|wave|round|repeat"
_PHASES = r"baseline|follow[ _-]?up\d*|retest|pre|post"
# A whole word, wherever it stands. What follows it stays, since that may be the person.
_REPEAT = re.compile(rf"[ _.-]*(?<![a-z])(?:(?:{_NUMBERED})[ _.-]*\d+|{_PHASES})(?![a-z\d])", re.I)
_MAYBE = re.compile(r"(.*?\d)(?:[ _.(-].*|[a-z]\d?)", re.I)
_REMEDY = "give the tables a column person, or list each file with its person's id in participants.csv"


def person_in(name: str) -> str:
    """The name without a part that surely numbers a repeat: `P01` of `P01_day2` and of `visit2-P01`."""
    return _REPEAT.sub("", name).strip(" _.-") or name


def with_repeats_joined(labelled: Sequence[Labelled], stated: Collection[str]) -> list[Labelled]:
    """Take ids that surely are repeats for one person, unless the participant table has `stated` them."""
    groups = _alike({item.person for item in labelled if item.person not in stated}, person_in)
    if groups:
        log.warning(
            "%s look like repeats, and are taken for one person; if they are not, %s",
            _first_pair(groups),
            _REMEDY,
        )
    people = {name: person_in(names[0]) for names in groups for name in names}
    return [replace(item, person=people.get(item.person, item.person)) for item in labelled]


def warn_of_repeats(labelled: Iterable[Labelled]) -> None:
    """Log the ids that count as several people, but may be one."""

    def stem(name: str) -> str:
        found = _MAYBE.fullmatch(person_in(name))
        return found[1] if found else person_in(name)

    if groups := _alike({item.person for item in labelled}, stem):
        log.warning(
            "%s count as different people; if they are repeats of one person, scores are too high: %s",
            _first_pair(groups),
            _REMEDY,
        )


def _alike(names: Iterable[str], stem: Callable[[str], str]) -> list[list[str]]:
    groups = defaultdict(list)
    for name in sorted(names):
        groups[id_key(stem(name))].append(name)
    return [group for group in groups.values() if len({id_key(name) for name in group}) > 1]


def _first_pair(groups: Sequence[Sequence[str]]) -> str:
    return some(
        [name for group in groups for name in group], 2, between=" and ", rest=" (and others like them)"
    )
