"""From the participant table's `survey_` columns and the margins to weights and a way to their errors."""

from dataclasses import dataclass, field

import numpy as np
import polars as pl
from numpy.typing import NDArray

from actiweek._errors import ArgumentError
from actiweek._messages import some
from actiweek.cohort._population.faults import DesignError
from actiweek.cohort._population.groups import as_text
from actiweek.cohort._population.raking import Margin, indicators, matched_margins, raked
from actiweek.cohort._population.replicates import replicate_columns, scales_of
from actiweek.cohort._population.variance import (
    ClusterVariance,
    Floats,
    IndependentVariance,
    ReplicateVariance,
    Rows,
    Variance,
)
from actiweek.io._study.population import Margins
from actiweek.io._study.replicate_kinds import Replicates


@dataclass
class DesignRecord:
    """The design that was used, as `run.json` has it under `design`.

    `variance` is independent, linearised or replicates, and None if there are no errors. With a `failure`
    there are no estimates either.
    """

    sampled: int = 0
    respondents: int = 0
    weighted: bool = False
    raked_to: list[str] = field(default_factory=list)
    variance: str | None = None
    strata: int | None = None
    clusters: int | None = None
    single_cluster_strata: int = 0
    replicates: int | None = None
    replicate_method: str | None = None
    failure: str | None = None
    warnings: list[str] = field(default_factory=list)


class SampleDesign:
    """A sample with a row per person, of whom some `responded`. Everybody else gets the weight 0."""

    def __init__(
        self, people: pl.DataFrame, responded: NDArray[np.bool_], margins: Margins, stated: Replicates
    ) -> None:
        self._people = people
        self.record = DesignRecord(sampled=people.height)
        self._drawn = self._stated_weights(responded)
        self.weights = self._unraked = np.where(responded, self._drawn, 0)
        self._margins: list[Margin] = []
        self.variance: Variance | None = None
        try:
            if margins:
                self._rake(margins)
        except DesignError as error:
            self.record.failure = str(error)
        self.record.respondents = int((self.weights > 0).sum())
        if self.record.respondents and not self.record.failure:
            self.variance = self._best_variance(stated)

    def _stated_weights(self, responded: NDArray[np.bool_]) -> Floats:
        stated = self._numbers("survey_weight")
        if np.isnan(stated).all():
            return np.ones(self._people.height)
        if (stated < 0).any() or np.isinf(stated).any():
            raise ArgumentError(
                "a survey_weight is negative or infinite; correct it in the participant table"
            )
        if unweighted := int((np.isnan(stated) & responded).sum()):
            self._warn(f"people without a survey_weight are left out of the cohort's estimates: {unweighted}")
        self.record.weighted = True
        return np.nan_to_num(stated)

    def _rake(self, margins: Margins) -> None:
        self._margins = matched_margins(self._people, self._unraked > 0, margins)
        for margin in self._margins:
            if (lacking := (margin.level_of < 0) & (self._unraked > 0)).any():
                self._unraked = np.where(lacking, 0, self._unraked)
                self._warn(
                    f"people whose {margin.variable} is unknown cannot be raked, and are left out of the "
                    f"cohort's estimates: {self._named(lacking)}"
                )
        self.weights = raked(self._unraked[:, None], self._margins)[:, 0]
        self.record.raked_to = list(margins)

    def _best_variance(self, stated: Replicates) -> Variance | None:
        strata, clusters = self._codes("survey_stratum"), self._codes("survey_cluster")
        if columns := replicate_columns(self._people):
            try:
                return self._by_replicates(columns, strata, stated)
            except DesignError as error:
                if clusters is None:
                    self._warn(f"the cohort's estimates have no standard errors or intervals: {error}")
                    return None
                self._warn(f"standard errors come from the clusters, not the replicate weights: {error}")
        elif stated is not None:
            self._warn("a method for replicate weights is stated, but there are no survey_replicate columns")
        if strata is None and clusters is None and not self._margins:
            self.record.variance = "independent"
            return IndependentVariance(self.weights)
        try:
            return self._by_clusters(strata, clusters)
        except DesignError as error:
            self._warn(f"the cohort's estimates have no standard errors or intervals: {error}")
            return None

    def _by_replicates(self, columns: list[str], strata: Rows | None, stated: Replicates) -> Variance:
        replicates, counted = np.column_stack([self._numbers(name) for name in columns]), self.weights > 0
        is_sound = (np.isfinite(replicates) & (replicates >= 0)).all(axis=1)
        if (unsound := counted & ~is_sound).any():
            raise DesignError(
                f"a replicate weight of {self._named(unsound)} is empty or negative; correct it"
            )
        # Those who have 0 throughout, as surveys give their non-respondents, show nothing of the method.
        used = is_sound & (self._drawn > 0) & (counted | (replicates > 0).any(axis=1))
        scales = scales_of(
            replicates[used], self._drawn[used], strata if strata is None else strata[used], stated
        )
        unraked = np.where(counted[:, None], replicates, 0)
        try:
            replicates = raked(unraked, self._margins) if self._margins else unraked
        except DesignError as error:
            raise DesignError(f"in one of the replicates, {error}") from None
        record = self.record
        record.variance, record.replicates, record.replicate_method = (
            "replicates",
            len(columns),
            scales.method,
        )
        return ReplicateVariance(replicates, unraked, scales.scales, scales.freedom)

    def _by_clusters(self, strata: Rows | None, clusters: Rows | None) -> Variance:
        height, record = self._people.height, self.record
        units = {
            "survey_stratum": np.zeros(height, np.intp) if strata is None else strata,
            "survey_cluster": np.arange(height) if clusters is None else clusters,
        }
        for name, codes in units.items():
            if (lacking := (codes < 0) & (self.weights > 0)).any():
                raise DesignError(f"the {name} of {self._named(lacking)} is empty; fill it in")
        pairs = np.column_stack(list(units.values()))
        placed = (pairs >= 0).all(axis=1)
        cluster_of = np.full(height, -1)
        distinct, cluster_of[placed] = np.unique(pairs[placed], axis=0, return_inverse=True)
        if len(distinct) < 2 and clusters is not None:
            raise DesignError("the sample has only one cluster; leave out survey_cluster if none were drawn")
        codes, sizes = np.unique(distinct[:, 0], return_counts=True)
        if strata is not None and (single := codes[sizes == 1]).size:
            names = [
                repr(as_text(self._people["survey_stratum"][int(np.argmax(strata == one))])) for one in single
            ]
            record.single_cluster_strata = len(names)
            self._warn(
                f"survey_stratum {some(names)} has only one {'person' if clusters is None else 'cluster'}, "
                "so its variance is taken around the whole sample's mean, which tends to overstate it; "
                "add its non-respondents to the participant table, or merge it with a similar stratum"
            )
        record.variance = "linearised"
        record.strata = None if strata is None else len(codes)
        record.clusters = None if clusters is None else len(distinct)
        levels = indicators(self._margins) if self._margins else np.zeros((height, 0))
        return ClusterVariance(self.weights, cluster_of, distinct[:, 0], levels, self._unraked)

    def _numbers(self, name: str) -> Floats:
        try:
            return self._people.get_column(name, default=pl.Series()).cast(pl.Float64).to_numpy()
        except pl.exceptions.InvalidOperationError:
            raise ArgumentError(f"{name} holds text; give numbers") from None

    def _codes(self, name: str) -> Rows | None:
        """A number for each person's stratum or cluster, -1 if it is empty; None if everybody's is."""
        values = [as_text(value) for value in self._people.get_column(name, default=pl.Series())]
        codes = {value: code for code, value in enumerate(sorted(set(filter(None, values))))}
        return np.array([codes.get(value or "", -1) for value in values], np.intp) if codes else None

    def _named(self, chosen: NDArray[np.bool_]) -> str:
        if "id" in self._people.columns:
            return some([str(id) for id in self._people["id"].filter(chosen)])
        return "row " + some([str(row + 1) for row in np.flatnonzero(chosen)])

    def _warn(self, message: str) -> None:
        self.record.warnings.append(message)
