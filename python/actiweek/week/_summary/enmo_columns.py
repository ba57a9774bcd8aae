"""The day columns from the distribution of ENMO over 5 s epochs: the intensity gradient and MX."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from actiweek._tables.days import MX_MINUTES
from actiweek.week._summary.frames import MILLION
from actiweek.week._summary.local_days import QUARTER_S
from actiweek.week._summary.second_rows import SecondRows
from actiweek.week._summary.stretches import changes, row_counts

_EPOCH_S = 5
_BIN_MG = 25
_TOP_BIN_FROM_MG, _TOP_BIN_MIDDLE_MG = 4000, 6000
_MIN_BINS = 3

_COLUMNS = ("intensity_gradient", "intensity_intercept", *(f"m{minutes}_mg" for minutes in MX_MINUTES))


def enmo_columns(rows: SecondRows, calendar: pl.DataFrame) -> pl.DataFrame:
    """A row per person and day that has whole epochs on the body. `calendar` dates each quarter hour."""
    firsts = rows.epoch_firsts(_EPOCH_S)
    millionths, counts = rows.sums("enmo_mg", firsts)
    whole = counts == _EPOCH_S
    firsts, epochs_mg = firsts[whole], millionths[whole] / (_EPOCH_S * MILLION)

    quarters = rows.unix_s(firsts) // QUARTER_S
    people = [rows.labels[key].at(firsts) for key in rows.keys]
    openings = np.flatnonzero(np.logical_or.reduce([changes(quarters), *map(changes, people)]))
    dated = pl.DataFrame([*(ids[openings] for ids in people), pl.Series("quarter", quarters[openings])]).join(
        calendar, on=[*rows.keys, "quarter"], how="left", maintain_order="left"
    )
    days = dated.with_row_index().group_by(*rows.keys, "date").agg("index")
    ends = openings + row_counts(openings, len(firsts))
    values = []
    for own in days["index"].to_list():
        sorted_mg = np.sort(np.concatenate([epochs_mg[openings[place] : ends[place]] for place in own]))
        values.append((*_intensity_gradient(sorted_mg), *_most_active_minutes(sorted_mg)))
    return days.drop("index").hstack(pl.DataFrame(values, dict.fromkeys(_COLUMNS, pl.Float64), orient="row"))


def _most_active_minutes(sorted_mg: NDArray[np.float64]) -> list[float | None]:
    """MX (Rowlands 2019): the ENMO that the day's most active X minutes reach, consecutive or not."""
    counts = (minutes * 60 // _EPOCH_S for minutes in MX_MINUTES)
    return [float(sorted_mg[-count]) if count <= len(sorted_mg) else None for count in counts]


def _intensity_gradient(sorted_mg: NDArray[np.float64]) -> tuple[float | None, float | None]:
    """Rowlands 2018: the line of ln(minutes) on ln(mg) over the 25 mg bins that hold any time."""
    lower_mg = np.arange(0, _TOP_BIN_FROM_MG + 1, _BIN_MG)
    middles_mg = np.append(lower_mg[:-1] + _BIN_MG / 2, _TOP_BIN_MIDDLE_MG)
    epochs = row_counts(np.searchsorted(sorted_mg.clip(0), lower_mg), len(sorted_mg))
    if np.count_nonzero(epochs) < _MIN_BINS:
        return None, None
    x, y = np.log(middles_mg[epochs > 0]), np.log(epochs[epochs > 0] * (_EPOCH_S / 60))
    centred = x - x.mean()
    slope = float((centred * y).sum() / (centred**2).sum())
    return slope, float(y.mean() - slope * x.mean())
