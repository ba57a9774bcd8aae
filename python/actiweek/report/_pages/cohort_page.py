"""The cohort's page."""

from collections import Counter
from collections.abc import Iterator, Sequence

import polars as pl

from actiweek.cohort import Results
from actiweek.cohort._manifest import UNMATCHED_WORDS
from actiweek.report import _wording
from actiweek.report._charts.cohort_charts import DISTRIBUTIONS, MOST_GROUPS, Group, cohort_charts, groups
from actiweek.report._charts.day_parts import is_worn_at_night
from actiweek.report._charts.definition_chart import definition_shares
from actiweek.report._methods_paragraph import methods_paragraph
from actiweek.report._pages.templating import render
from actiweek.report._review.order import STATES, RecordingRow
from actiweek.report._sleep_words import FIGURES, interval_words
from actiweek.report._stored_run import VENDOR, design_of, is_weighted, without_weight

_MOST_LISTED, _FIRST_TO_REVIEW = 50, 5


def cohort_page(results: Results, recordings: Sequence[RecordingRow]) -> str:
    """A whole HTML page. `recordings` are in the order of review."""
    everybody, *others = groups(results)
    return render(
        "cohort.html",
        scripts=("marks_client", "people"),
        people=results.participants.height,
        period=_period(results),
        everybody=everybody,
        means=list(_means(everybody)),
        sleep=list(_sleep(everybody)),
        has_groups=bool(others),
        hidden_groups=max(len(others) - MOST_GROUPS, 0),
        is_weighted=is_weighted(results),
        without_weight=without_weight(results),
        design=design_of(results),
        ways=_ways_of_measuring(results),
        has_nights=is_worn_at_night(everybody["wear_min"].value),
        charts=cohort_charts(results),
        definition_shares=definition_shares(results),
        distributions=DISTRIBUTIONS,
        recordings=recordings,
        first_to_review=[row for row in recordings if row.page and row.reasons][:_FIRST_TO_REVIEW],
        states=STATES,
        counts=[sum(recording.state == state for recording in recordings) for state in range(len(STATES))],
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


def _means(everybody: Group) -> Iterator[tuple[str, str, str]]:
    """Each headline measure's name, mean and interval as text. The interval is cut at zero."""
    for measure, name, words in (
        ("steps", "Steps a day", _wording.whole),
        ("mvpa_min", "Active a day", _wording.duration),
        ("sedentary_min", "Sedentary a day", _wording.duration),
        ("in_bed_min", "In bed a day", _wording.duration),
    ):
        _, mean, low, high = everybody[measure]
        yield name, words(mean), "" if low is None else f"{words(max(low, 0))} to {words(high)}"


def _sleep(everybody: Group) -> Iterator[tuple[str, str, str]]:
    """As `_means`, for the measures of sleep and rhythm that anybody has."""
    for measure, name, words, _ in FIGURES:
        n, mean, low, high = everybody[measure]
        if n:
            yield name, words(mean), interval_words(measure, words, low, high)


def _ways_of_measuring(results: Results) -> list[str]:
    """How those with enough valid days were measured. Pooling several hides that they differ."""
    if results.participants.is_empty():
        return []
    counted = results.participants.filter("enough_days")["id"].to_list()
    read = results.quality.filter(pl.col("status") != "failed", pl.col("id").is_in(counted))
    ways = Counter(
        "from activPAL Events" if model == VENDOR else f"from raw data at the {location}"
        for model, location in read.select("model", "location").iter_rows()
    )
    return [f"{count:,} {way}" for way, count in ways.most_common()]


def _period(results: Results) -> str | None:
    if results._days_in_brief.is_empty():
        return None
    return _wording.period(*results._days_in_brief.select(first=pl.min("date"), last=pl.max("date")).row(0))
