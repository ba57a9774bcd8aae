"""The cohort's page."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from actiweek._messages import some
from actiweek.cohort import Results
from actiweek.cohort._flow import FAILED, INCLUDED, NO_WEIGHT
from actiweek.cohort._manifest import UNMATCHED_WORDS
from actiweek.report import _wording
from actiweek.report._charts.cohort_charts import DISTRIBUTIONS, MOST_GROUPS, Group, cohort_charts, groups
from actiweek.report._charts.day_parts import is_worn_at_night
from actiweek.report._charts.definition_chart import definition_shares
from actiweek.report._methods_paragraph import methods_paragraph
from actiweek.report._pages.templating import render
from actiweek.report._review.order import CHECK, FINE, NO_VERDICT, RecordingRow
from actiweek.report._sleep_words import FIGURES, Words, interval_words, possible_part
from actiweek.report._stored_run import VENDOR, design_of, flow_of, is_weighted

_MOST_LISTED, _FIRST_TO_REVIEW = 50, 5
_STYLES = {FAILED.label: "failed", CHECK: "check", NO_VERDICT: "", FINE: "fine"}
_HEADLINES = (
    ("steps", "Steps a day", _wording.whole),
    ("mvpa_min", "Active a day", _wording.duration),
    ("sedentary_min", "Sedentary a day", _wording.duration),
    ("in_bed_min", "In bed a day", _wording.duration),
)


class MeanTile(NamedTuple):
    name: str
    value: str
    interval: str
    n: int
    is_cut: bool


def cohort_page(results: Results, recordings: Sequence[RecordingRow]) -> str:
    """A whole HTML page. `recordings` are in the order of review."""
    everybody, *others = groups(results)
    flow = flow_of(results)
    included = flow.ids(INCLUDED)
    return render(
        "cohort.html",
        scripts=("marks_client", "people"),
        included=len(included),
        left_out=[(outcome.label, count, some(flow.ids(outcome), 8)) for outcome, count in flow.left_out()],
        valid_days=flow.valid_days,
        min_days=results.info["settings"]["days"]["min_days"],
        uncertain=results.participants.filter(pl.col("id").is_in(included), "who_borderline").height,
        period=_period(results),
        everybody=everybody,
        means=[_tile(everybody, *headline) for headline in _HEADLINES],
        sleep=[_tile(everybody, *figure[:3]) for figure in FIGURES if everybody[figure[0]].n],
        has_groups=bool(others),
        hidden_groups=max(len(others) - MOST_GROUPS, 0),
        is_weighted=is_weighted(results),
        without_weight=len(flow.ids(NO_WEIGHT)),
        design=design_of(results),
        ways=_ways_of_measuring(results, included),
        has_nights=is_worn_at_night(everybody["wear_min"].value),
        charts=cohort_charts(results),
        definition_shares=definition_shares(results),
        distributions=DISTRIBUTIONS,
        recordings=recordings,
        first_to_review=[row for row in recordings if row.page and row.is_worth_a_look][:_FIRST_TO_REVIEW],
        styles=_STYLES,
        to_check=sum(recording.state == CHECK for recording in recordings),
        methods=methods_paragraph(results),
        run_warnings=results.info.get("warnings", []),
        skipped=results.info["skipped"],
        unmatched=[
            (words, ids)
            for kind, words in UNMATCHED_WORDS.items()
            if (ids := results.info["unmatched"].get(kind))
        ],
        most_listed=_MOST_LISTED,
    )


def _tile(everybody: Group, measure: str, name: str, words: Words) -> MeanTile:
    n, mean, low, high = everybody[measure]
    is_cut = low is not None and high is not None and possible_part(measure, words, low, high) != (low, high)
    return MeanTile(name, words(mean), interval_words(measure, words, low, high), n, is_cut)


def _ways_of_measuring(results: Results, included: list[str]) -> list[str]:
    """How those in the estimates were measured. Pooling several hides that they differ."""
    read = results.quality.filter(pl.col("status") != "failed", pl.col("id").is_in(included))
    ways = Counter(
        "from activPAL Events" if model == VENDOR else f"from raw data at the {location}"
        for model, location in read.select("model", "location").iter_rows()
    )
    return [f"{count:,} {way}" for way, count in ways.most_common()]


def _period(results: Results) -> str | None:
    if results._days_in_brief.is_empty():
        return None
    return _wording.period(*results._days_in_brief.select(first=pl.min("date"), last=pl.max("date")).row(0))
