"""The table `cohort.csv`: means, shares and medians with their errors, overall and by group."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from actiweek._errors import ArgumentError
from actiweek._log import log
from actiweek._tables.cohort import COHORT, cohort_table, figure_name
from actiweek.cohort._population.design import DesignRecord, SampleDesign
from actiweek.cohort._population.groups import EVERYBODY, check_group_names, groups_of
from actiweek.cohort._population.measures import measures_of
from actiweek.cohort._population.summaries import Respondents
from actiweek.io._spreadsheet.table import TableSource
from actiweek.io._study.population import Margins, read_population
from actiweek.io._study.replicate_kinds import Replicates, checked_replicates


def estimate_population(
    participants: pl.DataFrame,
    *,
    by: str | Sequence[str] = (),
    population: TableSource | None = None,
    replicates: Replicates = None,
) -> pl.DataFrame:
    """Estimate the shares that meet each guideline, and each measure's mean and median.

    The columns `survey_weight`, `survey_stratum`, `survey_cluster` and ``survey_replicate_<k>`` give the
    sample's design, if they are there. Estimates and standard errors are those of R's package survey.

    Parameters
    ----------
    participants : polars.DataFrame
        The table `participants.csv`, as from `Results.participants`. People without enough valid days, or
        without any measure, are non-respondents: they count in the design only. If there are weights, those
        without one are left out.
    by : str or list of str, default=()
        The columns to group by. There are rows for everybody, for each column and, given several, for their
        combinations. A column that does not split a row reads "all" there.
    population : str, path or polars.DataFrame, default=None
        A table of `variable`, `level` and `population`: the totals that the respondents' weights are adjusted
        (raked) to.
    replicates : str, float or list of float, default=None
        How the replicate weights were made: "jkn", "jk1", "jk2", "brr", "bootstrap", "sdr", or "fay 0.3" with
        Fay's factor. Or their scale in the variance, or each one's. None reads it from the weights, where
        they show it.

    Returns
    -------
    polars.DataFrame
        The table `cohort.csv`: a row per group and measure, with its estimates, standard errors and 95 %
        intervals.

    Raises
    ------
    ArgumentError
        If the respondents cannot be raked to `population`.

    References
    ----------
    Lumley (2004). Analysis of complex survey samples. Journal of Statistical Software 9.

    Deming and Stephan (1940). On a least squares adjustment of a sampled frequency table when the expected
    marginal totals are known. Annals of Mathematical Statistics 11, 427-444.

    Examples
    --------
    >>> import polars as pl
    >>> from actiweek import cohort
    >>> people = pl.DataFrame({"sex": ["F", "F", "M", "M"], "steps": [9000, 7000, 6000, 4000]})
    >>> estimates = cohort.estimate_population(people, by="sex")
    >>> estimates.select("sex", "measure", "n", "estimate", pl.col("se").round())
    shape: (3, 5)
    ┌─────┬─────────┬─────┬──────────┬────────┐
    │ sex ┆ measure ┆ n   ┆ estimate ┆ se     │
    │ --- ┆ ---     ┆ --- ┆ ---      ┆ ---    │
    │ str ┆ str     ┆ i64 ┆ f64      ┆ f64    │
    ╞═════╪═════════╪═════╪══════════╪════════╡
    │ all ┆ steps   ┆ 4   ┆ 6500.0   ┆ 1041.0 │
    │ F   ┆ steps   ┆ 2   ┆ 8000.0   ┆ 1000.0 │
    │ M   ┆ steps   ┆ 2   ┆ 5000.0   ┆ 1000.0 │
    └─────┴─────────┴─────┴──────────┴────────┘
    """
    columns = list(dict.fromkeys([by] if isinstance(by, str) else by))
    if absent := [name for name in columns if name not in participants.columns]:
        raise ArgumentError(f"there is no column {absent[0]!r} to group by; add it to the participant table")
    table, design = estimate_by(
        participants,
        [participants[name] for name in columns],
        margins=None if population is None else read_population(population),
        replicates=checked_replicates("replicates", replicates),
    )
    for warning in design.warnings:
        log.warning("%s", warning)
    if design.failure:
        raise ArgumentError(design.failure)
    return table


def estimate_by(
    participants: pl.DataFrame,
    by: Sequence[pl.Series],
    *,
    absent: pl.DataFrame | None = None,
    margins: Margins | None = None,
    replicates: Replicates = None,
) -> tuple[pl.DataFrame, DesignRecord]:
    """`estimate_population` for a run, and the design that was used.

    The groups are given as values, so that one may have the name of a result. `absent` has the participant
    table's rows of people without results. If raking fails, the rows have `n` but no estimates.
    """
    columns = [column.name for column in by]
    check_group_names(columns)
    for name in (name for name in columns if name in COHORT.names):
        log.warning(
            "%s is your group in cohort.csv, so our own column is %s", name, figure_name(name, columns)
        )
    measures = measures_of(participants, by)
    values = {name: participants[name].cast(pl.Float64).to_numpy() for name in measures}
    enough = participants.get_column("enough_days", default=pl.Series([True] * participants.height))
    has_measure = np.any([np.isfinite(own) for own in values.values()], axis=0)
    responded = enough.cast(pl.Boolean).fill_null(False).to_numpy() & has_measure
    sample = participants if absent is None else _with_design_of(absent, participants)
    design = SampleDesign(
        sample, np.pad(responded, (0, sample.height - len(responded))), margins or {}, replicates
    )

    rows = []
    for split, names, members in groups_of(participants.height, by):
        counted = members[design.weights[members] > 0]
        group = {column: names.get(column, EVERYBODY) for column in columns}
        group["grouped_by"] = " and ".join(split) or EVERYBODY
        whole = Respondents(counted, design.weights, design.variance)
        for measure, summary in measures.items():
            known = counted[np.isfinite(values[measure][counted])]
            figures = {}
            if len(known) and not design.record.failure:
                own = (
                    whole
                    if len(known) == len(counted)
                    else Respondents(known, design.weights, design.variance)
                )
                figures = own.summary(values[measure][known], summary)
            figures = {figure_name(name, columns): value for name, value in figures.items()}
            rows.append({**group, "measure": measure, "n": len(known), **figures})
    table = cohort_table(columns)
    cells = [
        pl.Series(name, [row.get(name) for row in rows], dtype) for name, dtype in table.schema().items()
    ]
    return table.conform(pl.DataFrame(cells)), design.record


def _with_design_of(absent: pl.DataFrame, participants: pl.DataFrame) -> pl.DataFrame:
    design = [column for column in absent if column.name == "id" or column.name.startswith("survey_")]
    return pl.concat([participants, pl.DataFrame(design)], how="diagonal_relaxed")
