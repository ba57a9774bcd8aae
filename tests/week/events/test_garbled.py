import gzip

import actiweek
import pytest
from actiweek.io._instruments.activpal_events import events_and_damage
from actiweek.week._events.garbled import garbling
from support.events import HOUR, write_export

WALK = (2, 60, 900)


def sign(tmp_path, bouts, **options):
    return garbling(events_and_damage(write_export(tmp_path / "P1.csv", bouts, **options), None)[0])


@pytest.mark.parametrize(
    ("rests", "is_garbled"),
    [
        ([(0, HOUR, 400)] * 4 + [(0, 10 * HOUR, 3)], True),
        ([(0, HOUR, 400)] * 4 + [(0, 13 * HOUR, 3)], False),
        ([(0, HOUR, 400)] * 3, False),
        ([(0, HOUR, 200)] * 8, False),
        ([(0, HOUR - 600, 900)] * 8, False),
    ],
)
def test_hours_of_shaking_at_rest_are_garbled(tmp_path, rests, is_garbled):
    assert bool(sign(tmp_path, [bout for rest in rests for bout in (rest, WALK)])) is is_garbled


@pytest.mark.parametrize(
    ("brief_sits", "short_walks", "sits", "is_garbled"),
    [(24, 42, 60, True), (18, 60, 60, False), (60, 36, 60, False), (40, 40, 40, False)],
)
def test_flickering_postures_are_garbled(tmp_path, brief_sits, short_walks, sits, is_garbled):
    pairs = [((0, 20 if n < brief_sits else 90), (2, 2 if n < short_walks else 3)) for n in range(sits)]
    bouts = [bout for pair in pairs for bout in pair]
    assert bool(sign(tmp_path, bouts, sums=False)) is is_garbled
    assert sign(tmp_path, bouts) is None


@pytest.mark.parametrize("name", ["garbled_a", "garbled_b"])
@pytest.mark.parametrize(("columns", "words"), [(9, "the signal changes as much"), (6, "postures flicker")])
def test_a_real_garbled_export_gives_no_figures(data, tmp_path, name, columns, words):
    header, *rows = gzip.decompress((data / f"weeks/{name}_Events.csv.gz").read_bytes()).decode().splitlines()
    lines = [header.rsplit(",", 9 - columns)[0], *(row.rsplit(",", 9 - columns)[0] for row in rows)]
    (tmp_path / "P1.csv").write_text("\n".join(lines), "utf-8")
    week = actiweek.process(tmp_path / "P1.csv", config={"days": {"min_days": 1, "min_steps": 0}})
    assert week.summary["valid_days", "meets_who"].row(0) == (0, None)
    assert (week.days["steps"].count(), week.nights.height) == (0, 0)
    assert week.periods["kind", "reason"].rows() == [("fault", "the export is garbled")]
    first = week.quality["warnings"].item().split(" | ")[0]
    assert "garbled" in first
    assert words in first


def test_a_real_sound_week_keeps_its_days(data):
    week = actiweek.process(data / "weeks/sound_Events.csv.gz")
    assert (week.summary["valid_days"].item(), week.days["non_wear_min"].sum()) == (7, 0)
