import actiweek
import polars as pl
import pytest

FOLDER = "devices/activpal_events"
HEADER = 'Time,DataCount (samples),Interval (s),"ActivityCode (0=sedentary)",CumulativeStepCount,Activity Score (MET.h)'


def export_of(path, *events):
    """Events are (start_s, duration_s, code, strides so far)."""
    rows = [
        f"{45418 + at_s / 86400:.10f},{at_s * 10:.0f},{s},{code},{n},{1.3 * s / 3600}"
        for at_s, s, code, n in events
    ]
    path.write_text("\n".join([HEADER, *rows]), encoding="utf-8")
    return path


@pytest.mark.parametrize(
    "name", ["software7_week_Events.csv", "software7_3h_Events.csv", "lying_codes_Events.csv"]
)
def test_totals_equal_the_exports_own_sums(data, name):
    export = pl.read_csv(data / FOLDER / name, infer_schema_length=None)
    _, _, duration_s, code, strides, met_h = export.get_columns()[:6]
    week = actiweek.process(data / FOLDER / name)

    for activity, codes in {"sitting": [0], "standing": [1], "walking": [2], "lying": [3.1, 3.2]}.items():
        expected_s = duration_s.filter(code.cast(float).is_in([float(c) for c in codes])).sum()
        assert (week.seconds["activity"] == activity).sum() == pytest.approx(expected_s, abs=0.51)
    assert week.days["standing_min"].sum() == pytest.approx(duration_s.filter(code == 1).sum() / 60, abs=0.02)
    assert week.days["steps"].sum() == pytest.approx(2 * strides[-1], abs=1)
    assert week.days["met_h"].sum() == pytest.approx(met_h.sum(), abs=0.01)
    assert week.quality["model"].item() == "vendor"


def test_primary_lying_is_in_bed(data):
    week = actiweek.process(data / FOLDER / "extended_EventsEx.csv")
    assert week.nights["in_bed_min"].round().to_list() == [415, 440]
    assert set(week.nights["source"]) == {"vendor"}


def test_an_export_without_lying_codes_gets_its_nights_from_the_bouts(data):
    nights = actiweek.process(data / FOLDER / "software7_week_Events.csv").nights
    longest_sedentary_events_min = [552, 501, 433, 538, 532, 442, 463]
    assert nights["in_bed_min"].to_list() == pytest.approx(longest_sedentary_events_min, abs=5)


def test_gaps_non_wear_and_unknown_codes_are_kept_apart(tmp_path):
    events = [(0, 600, 0, 0), (600, 1.2, 2, 1), (700, 300, 4, 1), (1000, 200, 7, 1), (1200, 600, 1, 1)]
    week = actiweek.process(export_of(tmp_path / "P1_Events.csv", *events))
    day = week.days.row(0, named=True)
    assert (day["sitting_min"], day["non_wear_min"], day["standing_min"], day["steps"]) == (10, 5, 10, 2)
    assert day["unclassified_min"] == pytest.approx(200 / 60, abs=0.01)
    assert day["running_min"] is None
    assert "1.6 min between events are missing" in week.quality["messages"].item()
    assert "codes 7 are unknown" in week.quality["messages"].item()
