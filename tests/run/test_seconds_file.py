"""The file of seconds, whose pages are our own."""

import io
from datetime import datetime, timedelta

import numpy as np
import polars as pl
import pyarrow.parquet as pq
import pytest
from actiweek._run._seconds_file import SecondsFile
from polars.testing import assert_frame_equal


def written(blocks, id="P"):
    file = SecondsFile(id)
    for rows in blocks:
        file.append(rows)
    return file.finish(None)


def block(start, rows, zone, rng):
    time = pl.Series("time", np.arange(rows) * 10**6 + round(start.timestamp()) * 10**6).cast(
        pl.Datetime("us", zone)
    )
    met = pl.Series("met", rng.choice([1.3, 4.25, np.nan], rows), pl.Float32, nan_to_null=True)
    return pl.DataFrame(
        [time, pl.Series("activity", ["sitting", None, "ü"]).gather(rng.integers(3, size=rows)), met]
    )


@pytest.mark.parametrize("zone", [None, "Europe/Amsterdam"])
def test_polars_and_arrow_read_back_every_block(zone):
    rng, start = np.random.default_rng(0), datetime(2024, 10, 26)
    blocks = [
        block(start + timedelta(days=10 * n), rows, zone, rng) for n, rows in enumerate([300_000, 1, 77])
    ]
    content = written(blocks, "007")
    expected = pl.concat(blocks).select(pl.lit("007").alias("id"), pl.all())
    assert_frame_equal(pl.read_parquet(content), expected)
    assert_frame_equal(pl.from_arrow(pq.read_table(io.BytesIO(content))), expected)
    late = pl.col("time") > blocks[1]["time"][0]
    assert pl.scan_parquet(content).filter(late).collect().height == 77


def test_a_weeks_times_take_next_to_no_room():
    week = block(datetime(2024, 5, 6), 7 * 86400, None, np.random.default_rng(0)).select("time")
    assert len(written([week])) < 50_000


def stretches(values, rows, longest, dtype, rng):
    choices = rng.integers(len(values), size=rows).repeat(rng.integers(1, longest + 1, size=rows))[:rows]
    return pl.Series(values, dtype=dtype).gather(choices)


@pytest.mark.parametrize("seed", range(30))
def test_any_values_and_nulls_come_back_from_any_slice(seed):
    rng = np.random.default_rng(seed)
    rows, longest = rng.choice([2, 9, 129, 130, 3000]), rng.choice([1, 3, 40, 3000])
    labels = ["", "sitting", "twelve bytes", "a label that is not inline", None, *map(str, range(seed * 10))]
    frame = block(datetime(1969, 12, 31, 23, 59), rows, None, rng).select(
        "time",
        flag=stretches([True, False, None], rows, longest, pl.Boolean, rng),
        known=stretches([True, False], rows, longest, pl.Boolean, rng),
        text=stretches(labels, rows, longest, pl.String, rng),
        number=stretches([0.0, -1.5, np.inf, None], rows, longest, pl.Float32, rng),
        noise=pl.when(pl.Series(rng.random(rows) < 0.9)).then(
            pl.Series(rng.normal(size=rows), dtype=pl.Float32)
        ),
        **{str(dtype): pl.lit(None, dtype) for dtype in (pl.Boolean, pl.String, pl.Float32)},
    )
    cut = rng.integers(1, rows)
    content = written([frame[:cut], frame.clear(), frame[cut:]], "a long id, with ü")
    expected = frame.select(pl.lit("a long id, with ü").alias("id"), pl.all())
    assert_frame_equal(pl.read_parquet(content), expected, check_exact=True)
    assert_frame_equal(pl.from_arrow(pq.read_table(io.BytesIO(content))), expected, check_exact=True)
    # Readers skip row groups by their statistics.
    for test in (pl.col("flag"), ~pl.col("known"), pl.col("text") == "sitting", pl.col("number").is_null()):
        assert_frame_equal(pl.scan_parquet(content).filter(test).collect(), expected.filter(test))


def test_times_that_skip_a_second_are_refused():
    frame = block(datetime(2024, 5, 6), 9, None, np.random.default_rng(0))
    with pytest.raises(ValueError, match="evenly"):
        written([frame[[0, 1, 3]]])
