"""A recording's id, and matching the ids and file names that people type to recordings."""

import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from difflib import get_close_matches
from os import PathLike
from pathlib import Path, PurePath

ID_HEADINGS = (
    *("participant id", "subject id", "person id", "respondent id", "participant", "subject", "person"),
    *("respondent", "pid", "record id", "study id", "deelnemer", "proband"),
)

ARCHIVE_EXTENSIONS = ("7z", "bz2", "rar", "tar", "xz", "zip", "zst")
_KNOWN = "|".join(["bin|csv|cwa|datx?|gt3x|gz|hex|agdc?|parquet|tsv|txt|wav|xlsx?", *ARCHIVE_EXTENSIONS])
_EXTENSIONS = re.compile(rf"(?<=.)(\.({_KNOWN}))+$", re.I)
_ACTIVPAL_ENDING = re.compile(r"(?<=.)-[AV]P(\d{6,})(?:[ _-].*)?$", re.I)
_FIXED_NAME = re.compile(r"CWA-DATA([ _-]*(\(\d+\)|copy))*\.", re.I)
_MOVISENS_INDEX = "unisens.xml"
_MOVISENS_NAMES = (_MOVISENS_INDEX, "acc.bin", "acc.csv")
_VENDOR_NAMES = tuple(
    re.compile(pattern, re.I)
    for pattern in (
        r"(.+)-\1$",  # activPAL, when both the study's and the file's code are the id: 104-104
        r"(.+?) ?\(\d{4}-\d\d-\d\d\)",  # ActiLife: 101 (2024-05-13), and its exports
        r"(.+?)[ _-]?RAW$",
        r"(.+?)[ _-]+Events(?:Ex)?$",  # An activPAL export that was renamed
        r"(.+?)_[a-z ]*_\d{5,6}_\d{4}-\d\d-\d\d[ _]\d\d-\d\d-\d\d",  # GENEActiv: id, site, serial and time
        r"\d{4,7}_(?=\d{10}(?!\d))0*([1-9]\d*)",  # OmGui: the device and the session, which is 0 if unset
        r"(.+?)[ _-]+export_.+_acc-3ax",  # SENS, with an id put before it
        r"(?:.*[ _-])?export_(.+?)_acc-3ax",  # SENS: export_81-36.E1_acc-3ax-4g_..., with the sensor's id
    )
)
_NEAR_ENOUGH, _MOST_PAIRS_COMPARED = 0.8, 200_000


def recording_id(path: str | PathLike[str]) -> str:
    """The file's name without its extensions, and without activPAL's `-AP<serial> ...` ending.

    A file with the name that its device gives to all, such as `CWA-DATA.CWA`, has the name of its folder.
    """
    if has_fixed_name(path) and (folder := Path(os.path.abspath(path)).parent.name):  # noqa: PTH100 (links stay)
        return unicodedata.normalize("NFC", folder)
    name = unicodedata.normalize("NFC", PurePath(path).name)
    stem = _EXTENSIONS.sub("", name)
    if stem == name:
        stem = re.sub(r"(?<=.)\.[A-Za-z]{1,4}$", "", name)
    return _ACTIVPAL_ENDING.sub("", stem).strip() or stem


def has_fixed_name(path: str | PathLike[str]) -> bool:
    file = Path(path)
    if file.name.lower() in _MOVISENS_NAMES:
        return file.with_name(_MOVISENS_INDEX).is_file()
    return _FIXED_NAME.match(file.name) is not None


def vendor_ids(path: str | PathLike[str]) -> list[str]:
    """The id within a name as activPAL's, ActiGraph's, GENEActiv's, Axivity's or SENS's software gives it."""
    name = recording_id(path)
    return list(dict.fromkeys(match[1].strip() for form in _VENDOR_NAMES if (match := form.match(name))))


def activpal_serial(path: str | PathLike[str]) -> str | None:
    """The serial number that activPAL's software puts in the names of a recording and of its exports."""
    match = _ACTIVPAL_ENDING.search(_EXTENSIONS.sub("", PurePath(path).name))
    return match and match[1]


def clean_id(typed: str) -> str:
    """An id without what a spreadsheet adds to it: `144.00`, `'0112`, `="0112"`."""
    bare = re.sub(r"""^'(.+)$|^="(.+)"$""", r"\1\2", typed.strip())
    return re.sub(r"^(\d+)[.,]0+$", r"\1", bare)


def id_key(text: str) -> str:
    """Equal for spellings that are surely one id."""
    return clean_id(unicodedata.normalize("NFKC", text)).casefold()


def match_ids(typed: Iterable[str], known: Iterable[str]) -> dict[str, str]:
    """Pair typed ids with recordings' ids, one to one. An id without a sure match is left out.

    Equal ids pair first; then those that differ in letter case or a trailing `.00`; then whole numbers
    that differ in leading zeros, which spreadsheets drop; then file names typed in full.
    """
    pairs: dict[str, str] = {}
    typed, known = set(typed), set(known)
    for key in (str, id_key, _without_leading_zeros, lambda text: id_key(recording_id(text))):
        if len(pairs) == len(typed):
            break
        candidates = _grouped(known - set(pairs.values()), key)
        for value, spellings in _grouped(typed - pairs.keys(), key).items():
            if len(spellings) == len(candidates[value]) == 1:
                pairs[spellings[0]] = candidates[value][0]
    return dict(sorted(pairs.items()))


def match_files(typed: Iterable[str], paths: Sequence[Path]) -> dict[str, list[Path]]:
    """The files that each typed name can mean. Folders, extensions and letter case are optional."""
    wanted = {text: _parts(text) for text in typed}
    depths = {len(parts) for parts in wanted.values()}
    by_ending = defaultdict(list)
    # A Movisens folder may be named by its file.
    inner = {parts[-1] for parts in wanted.values() if parts} & set(_MOVISENS_NAMES)
    folders_of_one = [path for path in paths if inner and (path / _MOVISENS_INDEX).is_file()]
    spelled = [(path, path) for path in paths]
    for path, spelt in spelled + [(path, path / name) for path in folders_of_one for name in inner]:
        *folders, name = _parts(str(spelt))
        for spelling in {name, name.removesuffix(".gz"), _EXTENSIONS.sub("", name)}:
            for depth in depths & set(range(1, len(folders) + 2)):
                by_ending[(*folders, spelling)[-depth:]].append(path)
    return {text: by_ending.get(parts, []) for text, parts in wanted.items()}


def match_folders(typed: Iterable[str], paths: Sequence[Path]) -> dict[str, dict[Path, list[Path]]]:
    """The folders that each typed name can mean, each with those of the absolute `paths` below it."""
    wanted = {text: parts for text in typed if (parts := _parts(text))}
    depths = {len(parts) for parts in wanted.values()}
    inside = defaultdict(list)
    for path in paths if wanted else ():
        for folder in path.parents:
            inside[folder].append(path)
    by_ending: defaultdict[tuple[str, ...], dict[Path, list[Path]]] = defaultdict(dict)
    for folder in sorted(inside):
        parts = _parts(str(folder))
        for ending in (parts[-depth:] for depth in depths if depth <= len(parts)):
            # A folder within one of the same name, as unpacking makes it, is no second folder.
            if by_ending[ending].keys().isdisjoint(folder.parents):
                by_ending[ending][folder] = inside[folder]
    return {text: by_ending.get(parts, {}) for text, parts in wanted.items()}


def nearest_ids(ids: Collection[str], typed: Collection[str]) -> dict[str, str]:
    """For each id, the typed one that was most likely meant, if any is near. It is only a suggestion."""
    by_letters = {"".join(_words(text)): text for text in sorted(typed, reverse=True)}
    nearest = {}
    for id in ids:
        words = _words(id)
        runs = (words[first:end] for end in range(len(words), 0, -1) for first in range(end))
        found = [letters for run in runs if (letters := "".join(run)) in by_letters]
        # In a short id, one other character makes another person.
        if not found and len(id) > 4 and len(ids) * len(typed) <= _MOST_PAIRS_COMPARED:
            found = get_close_matches("".join(words), by_letters, n=1, cutoff=_NEAR_ENOUGH)
        if found:
            nearest[id] = by_letters[max(found, key=len)]
    return nearest


def _words(text: str) -> list[str]:
    """Its runs of letters, and its numbers without leading zeros."""
    return [word.lstrip("0") or "0" for word in re.findall(r"\d+|[^\W\d_]+", id_key(text))]


def _parts(path: str) -> tuple[str, ...]:
    parts = re.split(r"[\\/]", unicodedata.normalize("NFC", path).casefold())
    return tuple(part for part in parts if part not in ("", ".", ".."))


def _without_leading_zeros(text: str) -> str:
    return re.sub(r"^0+(?=\d+$)", "", id_key(text))


def _grouped(ids: Iterable[str], key: Callable[[str], str]) -> defaultdict[str, list[str]]:
    groups = defaultdict(list)
    for text in ids:
        groups[key(text)].append(text)
    return groups
