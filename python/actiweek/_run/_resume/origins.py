"""What a stored result was made from. It is kept with the result, which may outlive its recording."""

import hashlib
import json
import sys
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any, Self

from actiweek._run._resume.fingerprints import Fingerprint, content_digest
from actiweek.io._study.participant_table import Participant

Cell = str | int | float | bool | None

TRAITS = ("age", "sex", "height_cm", "weight_kg", "location", "timezone")
"""The carried columns that bear on a person's results."""

_NOT_ANALYSED = ("id", "file", "survey_weight", "_several")
# These bear on nobody's own results, or only through what is stated of each person.
_NOT_OF_THE_METHOD = ("survey_replicates", "columns", "missing_codes", "diary_date")


@dataclass(frozen=True)
class Method:
    """What is the same for everybody who is analysed in one run. Empty text is unknown."""

    version: str = ""
    code: str = ""
    """A digest of the installed files."""
    settings_json: str = ""

    @classmethod
    def of(cls, version: str, code: str, settings: Mapping[str, Any]) -> Self:
        own = {name: value for name, value in settings.items() if name not in _NOT_OF_THE_METHOD}
        return cls(version, code, json.dumps(own))

    def differences(self, now: Self) -> list[str]:
        """How a result of this method differs from one made `now`, in words that follow "it was made"."""
        if self == now and self.settings_json:
            return []
        found = []
        if self.version != now.version:
            found.append(f"by actiweek {self.version or 'of an unknown version'}, not {now.version}")
        elif self.code != now.code:
            found.append(f"by another version or build of actiweek {self.version}")
        if not self.settings_json:
            return [*found, "with unknown settings"]
        then, present = (dict(_flat(json.loads(method.settings_json))) for method in (self, now))
        changed = [
            f"{name} was {json.dumps(then.get(name))}, now {json.dumps(present.get(name))}"
            for name in then | present
            # A setting that one version lacks is no choice of the user's.
            if then.get(name) != present.get(name) and (self.code == now.code or name in then)
        ]
        return [*found, f"with other settings ({'; '.join(changed)})"] if changed else found


@dataclass(frozen=True, slots=True)
class Origin:
    id: str
    file: str
    fingerprint: Fingerprint | None
    content: str | None
    """A digest of every byte of the recording. Results of format 1 have none."""
    method: Method
    stated: dict[str, str | None]
    """What the study's tables said of this person, as far as the results depend on it."""
    has_row: bool
    """Whether the person was in the participant table."""
    carried: dict[str, Cell]
    """The person's latest known cells of the participant table."""
    parts: dict[str, str] = field(default_factory=dict)
    """If several files were joined, each with its fingerprint's mark."""
    exports: list[str] = field(default_factory=list)
    """The marks of the files that were found to be its exports."""

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        fingerprint = stored["fingerprint"] and Fingerprint(*stored["fingerprint"])
        # A cohort's results share these texts, which would otherwise be most of the memory of a large run.
        method = Method(**{name: sys.intern(text) for name, text in stored["method"].items()})
        named = {
            field: {sys.intern(name): value for name, value in stored[field].items()}
            for field in ("stated", "carried")
        }
        return cls(**{**stored, **named, "fingerprint": fingerprint, "method": method})

    def is_of(self, paths: tuple[Path, ...], fingerprint: Fingerprint) -> bool:
        """Whether these files are the recording, under whatever name. They are read whole only in doubt."""
        if self.fingerprint is None or self.fingerprint.sampled != fingerprint.sampled:
            return False
        return self.content is None or self.content == content_digest(paths, fingerprint)

    def has_recording_of(self, other: Self) -> bool:
        if not (self.fingerprint and other.fingerprint):
            return self is other
        is_unknown = None in (self.content, other.content)
        return self.fingerprint.sampled == other.fingerprint.sampled and (
            is_unknown or self.content == other.content
        )


def stated_of(person: Participant, **tables: object) -> dict[str, str | None]:
    """A digest of each thing that is stated of a person, such as their age or diary; None if it is not."""
    values = {one.name: getattr(person, one.name) for one in fields(person)} | tables
    return {name: stated_digest(value) for name, value in values.items() if name not in _NOT_ANALYSED}


def stated_digest(value: object) -> str | None:
    return None if value is None else digest(value)[:12]


def digest(*values: object) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()[:32]


def _flat(settings: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for name, value in settings.items():
        if isinstance(value, dict):
            yield from ((f"{name}.{inner}", setting) for inner, setting in value.items())
        else:
            yield name, value
