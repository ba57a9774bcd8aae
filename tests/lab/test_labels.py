from datetime import UTC, datetime, timedelta

import numpy as np
import polars as pl
import pytest
from actiweek import ArgumentError, ReadError, Recording, lab

START = datetime(2024, 3, 5, 9)


def at(seconds):
    return START + timedelta(seconds=seconds)


def spans(*rows):
    return pl.DataFrame(
        [(name, at(a), at(b)) for name, a, b in rows], ["activity", "start", "end"], orient="row"
    )


def events(*rows, start=START):
    frame = pl.DataFrame(rows, {"code": float, "duration_s": float}, orient="row")
    before_ms = (pl.col("duration_s").cum_sum() - pl.col("duration_s")) * 1000
    return frame.with_columns(start=pl.lit(start) + pl.duration(milliseconds=before_ms.round()))


def recording(start=START):
    return Recording.from_arrays(np.ones((200, 3)), rate_hz=20, start=start)


def spelt(labelled):
    return "".join(word[:1] or "." for word in labelled.labels).rstrip(".")


def test_a_second_has_a_label_only_if_one_activity_covers_it():
    logbook = spans(("a", 0, 3.5), ("b", 3.5, 8), ("c", 7, 10), ("c", 9, 11), ("a", 12, 13))
    labelled = lab.label(recording(), logbook, person="P1")
    assert labelled.start_s == START.replace(tzinfo=UTC).timestamp()
    assert spelt(labelled) == "aaa.bbb.ccc.a"
    assert spelt(lab.label(recording(), spans(("a", 0, 5), ("b", 5, 6)), person="P1", margin_s=1)) == ".aaa"


def test_strides_join_into_a_bout():
    labelled = lab.label(
        recording(), events((0, 2), (2, 0.7), (2, 1.1), (2, 1.3), (4, 2), (1, 2)), person="P1"
    )
    assert spelt(labelled) == "sswww...s"


def test_only_this_persons_rows_are_used():
    logbook = spans(("a", 0, 2), ("b", 0, 3)).with_columns(id=pl.Series(["112", "7"]))
    assert spelt(lab.label(recording(), logbook, person="0112")) == "aa"
    with pytest.raises(ArgumentError, match="no labels for 8"):
        lab.label(recording(), logbook, person="8")


def test_a_utc_recording_needs_the_logbooks_zone():
    utc = recording(at(-3600).replace(tzinfo=UTC))
    labelled = lab.label(utc, spans(("a", 0, 2)), person="P1", timezone="Europe/Amsterdam")
    assert labelled.start_s == at(-3600).replace(tzinfo=UTC).timestamp()


def test_labels_that_miss_the_recording_are_refused():
    with pytest.raises(ArgumentError, match="no label falls within"):
        lab.label(recording(), spans(("a", 3600, 3700)), person="P1")


def test_heart_rate_is_laid_on_the_seconds():
    measured = pl.DataFrame({"time": [at(0), at(3)], "heart_rate_bpm": [60, 90]})
    labelled = lab.label(recording(), spans(("a", 0, 10)), person="P1", measured=measured)
    np.testing.assert_equal(labelled.heart_rate_bpm[[0, 1, 2, 8, 9]], [60, 60, 90, 90, np.nan])
    assert labelled.met is None
    with pytest.raises(ArgumentError, match="timezone"):
        zoned = measured.with_columns(pl.col("time").dt.replace_time_zone("UTC"))
        lab.label(recording(), spans(("a", 0, 10)), person="P1", measured=zoned)


def test_a_logbook_lists_its_unusable_rows_and_refuses_an_open_date_order(caplog):
    typed = pl.DataFrame(
        {"Activiteit": ["Fietsen licht", "springen"], "start": "5-3-2024 9:00", "stop": ["9:05", None]}
    )
    assert lab.read_logbook(typed, date_order="dmy").rows() == [(2, "fietsen licht", at(0), at(300))]
    assert "row 3 is left out: it has no end" in caplog.text
    with pytest.raises(ReadError, match=r"row 2 .*date_order"):
        lab.read_logbook(typed)


def test_activities_by_person_after_their_own_warm_up():
    logbook = spans(("a", 0, 4), ("b", 4, 8), ("b", 0, 2)).with_columns(id=pl.Series(["1", "1", "2"]))
    frame = pl.DataFrame({"id": [1, 2, 1, 1, 3, 1, 1], "time": map(at, [7, 1, 0, 4, 1, 5, 8])})
    activities = lab.with_activity(frame, logbook, warm_up_s={"b": 1})["activity"]
    assert activities.to_list() == ["b", "b", "a", None, None, "b", None]
    with pytest.raises(ArgumentError, match="several people"):
        lab.with_activity(frame.drop("id"), logbook)


def week(*bouts, start=START, zone=None):
    activity = pl.Series("activity", [name for name, seconds in bouts for _ in range(seconds)], pl.String)
    first = pl.lit(start).dt.replace_time_zone(zone)
    return activity.to_frame().with_columns(time=first + pl.duration(seconds=pl.int_range(pl.len())))


def test_minutes_against_activpal():
    ours = week(
        ("lying", 60), ("standing", 20), ("stairs", 20), ("running", 20), ("sitting", 120), (None, 60)
    )
    minutes = lab.against_activpal(ours, events((0, 60), (2, 40), (1, 80), (4, 60), (0, 60)))
    assert minutes.rows() == [
        (at(0), "sitting", "sitting"),
        (at(60), "stepping", "stepping"),
        (at(120), "standing", "sitting"),
    ]


def test_diary_periods_are_left_out_with_their_margin():
    diary = spans(("sleeping", 1800, 2400), ("work", 0, 3600))
    minutes = lab.against_activpal(week(("sitting", 3600)), events((0, 3600)), diary=diary)
    assert minutes["time"].dt.minute().to_list() == [*range(15), *range(55, 60)]


def test_activpals_clock_runs_on_through_a_clock_change():
    night = datetime(2024, 3, 31, 0, 30)
    ours = week(("sitting", 3600), ("standing", 600), start=night, zone="Europe/London")
    scores = lab.score(lab.against_activpal(ours, events((0, 3600), (1, 600), start=night)))
    assert (scores.n, scores.accuracy) == (70, 1)
