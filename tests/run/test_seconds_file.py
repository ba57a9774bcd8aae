"""The file of seconds, whose pages are our own."""

import io
from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl
import pyarrow.parquet as pq
import pytest
from actiweek._intervals import Span
from actiweek._run._seconds_file import SecondsFile
from actiweek.week._observation.observed import MEASURES
from actiweek.week._results.second_columns import SecondColumns
from actiweek.week._summary.stretches import LabelColumn
from actiweek.week._timeline import Timeline
from polars.testing import assert_frame_equal


def written(blocks, id="P"):
    file = SecondsFile(id)
    for block in blocks:
        file.append(block)
    return file.finish(None)


def expected_frame(blocks, id):
    return pl.concat(block.to_frame() for block in blocks).select(pl.lit(id).alias("id"), pl.all())


def block(start_s, rows, rng, zone=None, longest=40, words=("sitting", None, "ü")):
    def stretches(values):
        choices = rng.integers(len(values), size=rows).repeat(rng.integers(1, longest + 1, size=rows))
        return np.array(values)[choices[:rows]]

    measures = {name: stretches([0.0, -1.5, np.inf, np.nan]) for name in MEASURES}
    measures["enmo_mg"] = np.where(rng.random(rows) < 0.9, rng.normal(size=rows), np.nan)
    measures["mad_mg"] = np.full(rows, np.nan)
    return SecondColumns(
        Timeline(start_s, zone and ZoneInfo(zone)),
        Span(5, 5 + rows),
        recorded=stretches([True, False]),
        in_bed=stretches([True, False]),
        labels={
            "activity": LabelColumn.of_codes("activity", words, stretches(range(len(words)))),
            "intensity": LabelColumn.of_codes("intensity", [None], np.zeros(rows, np.uint8)),
        },
        measures={name: values.astype(np.float32) for name, values in measures.items()},
    )


@pytest.mark.parametrize("zone", [None, "Europe/Amsterdam"])
def test_polars_and_arrow_read_back_every_block(zone):
    rng = np.random.default_rng(0)
    blocks = [block(1_729_900_000 + n * 10**6, rows, rng, zone) for n, rows in enumerate([300_000, 1, 77])]
    content, expected = written(blocks, "007"), expected_frame(blocks, "007")
    assert_frame_equal(pl.read_parquet(content), expected)
    assert_frame_equal(pl.from_arrow(pq.read_table(io.BytesIO(content))), expected)
    late = pl.col("time") > expected["time"][300_000]
    assert pl.scan_parquet(content).filter(late).collect().height == 77


def test_a_weeks_times_take_next_to_no_room():
    file = pq.ParquetFile(io.BytesIO(written([block(0, 7 * 86400, np.random.default_rng(0))]))).metadata
    times = [file.row_group(group).column(1) for group in range(file.num_row_groups)]
    assert {column.path_in_schema for column in times} == {"time"}
    assert sum(column.total_compressed_size for column in times) < 50_000


@pytest.mark.parametrize("seed", range(30))
def test_any_values_and_nulls_come_back(seed):
    rng = np.random.default_rng(seed)
    words = ["", "sitting", "a label that is rather long", None, *map(str, range(seed * 10))]
    sizes, longest = rng.choice([1, 2, 9, 129, 130, 3000], size=2), rng.choice([1, 3, 40, 3000])
    blocks = [block(-60 + 4000 * n, rows, rng, None, longest, words) for n, rows in enumerate(sizes.tolist())]
    content, expected = written(blocks, "a long id, with ü"), expected_frame(blocks, "a long id, with ü")
    assert_frame_equal(pl.read_parquet(content), expected, check_exact=True)
    assert_frame_equal(pl.from_arrow(pq.read_table(io.BytesIO(content))), expected, check_exact=True)
    # Readers skip row groups by their statistics.
    tests = pl.col("in_bed"), ~pl.col("recorded"), pl.col("activity") == "sitting", pl.col("met").is_null()
    for test in tests:
        assert_frame_equal(pl.scan_parquet(content).filter(test).collect(), expected.filter(test))


@pytest.mark.parametrize("seed", range(10))
def test_any_rows_of_a_label_column_keep_their_labels(seed):
    rng = np.random.default_rng(seed)
    column = block(0, 50, rng, longest=6).labels["activity"]
    first, end = sorted(rng.choice(51, 2, replace=False).tolist())
    assert column.within(Span(first, end)).to_series().equals(column.to_series()[first:end])


def test_a_column_of_another_length_is_refused():
    seconds = block(0, 9, np.random.default_rng(0))
    with pytest.raises(ValueError, match="differ in length"):
        written([replace(seconds, in_bed=seconds.in_bed[:8])])
