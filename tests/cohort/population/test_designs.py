"""Strata, clusters and raking, on simulated samples."""

import numpy as np
import polars as pl
import pytest
from actiweek import ArgumentError
from actiweek._tables.participants import PARTICIPANTS
from actiweek._tables.schema import NUMBER, ResultColumn
from actiweek.cohort import estimate_population
from actiweek.cohort._population import measures
from support.samples import clustered_sample, coverage, margins

SAMPLE = clustered_sample(np.random.default_rng(1))


def steps(people, **options):
    return estimate_population(people, **options).filter(measure="steps", grouped_by="all").row(0, named=True)


@pytest.mark.parametrize("raked", [False, True])
def test_intervals_cover_the_truth_in_simulated_clustered_samples(raked):
    covered = coverage(500, raked=raked)
    assert all(0.93 <= share <= 0.97 for share in covered.values()), covered


def test_clusters_worked_out_by_hand_with_a_cluster_of_non_respondents():
    people = pl.DataFrame(
        {
            "survey_stratum": ["a", "a", "a", "b", "b", "b"],
            "survey_cluster": [1, 1, 2, 1, 2, 3],
            "steps": [1.0, 3, 8, 6, 2, None],
        }
    )
    # Around the mean of 4 the totals are -4, 4 and 2, -2, 0: a variance of (2 * 32 + 1.5 * 8) / 5².
    row = steps(people)
    assert (row["n"], row["estimate"], row["se"], row["df"]) == pytest.approx((5, 4, 76**0.5 / 5, 2))
    assert row["ci_high"] == pytest.approx(4 + 4.302653 * row["se"], abs=1e-5)
    assert steps(people.with_columns(pl.col("steps").fill_null(9), enough_days=pl.col("steps") > 0)) == row
    assert steps(people.drop_nulls())["se"] == pytest.approx(80**0.5 / 5)


def test_a_stratum_with_one_cluster_is_named_and_set_against_the_grand_mean(caplog):
    people = pl.DataFrame(
        {"survey_stratum": ["a", "a", "b"], "survey_cluster": [1, 2, 1], "steps": [1, 3, 8]}
    )
    assert steps(people)["se"] == pytest.approx((2 * 2 + 4**2) ** 0.5 / 3)
    assert "survey_stratum 'b' has only one cluster" in caplog.text


@pytest.mark.parametrize(
    ("clusters", "message"), [([1, 2, None], "survey_cluster of C is empty"), ([1, 1, 1], "only one cluster")]
)
def test_without_usable_clusters_there_are_estimates_but_no_errors(clusters, message, caplog):
    row = steps(pl.DataFrame({"id": list("ABC"), "survey_cluster": clusters, "steps": [1, 3, 8]}))
    assert (row["estimate"], row["median"], row["se"], row["ci_low"]) == (4, 3, None, None)
    assert message in caplog.text


def test_a_group_within_one_cluster_has_no_error_and_a_unanimous_one_has_an_interval():
    people = SAMPLE.with_columns(site=pl.concat_str("survey_stratum", "survey_cluster"), meets_who=True)
    table = estimate_population(people, by="site")
    assert table.filter(grouped_by="site")["se"].count() == 0
    low, high = table.filter(site="all", measure="meets_who").select("ci_low", "ci_high").row(0)
    assert 0.95 < low < high == 1


def test_raking_gives_the_margins_however_their_levels_are_spelt():
    people = SAMPLE.with_columns(steps=(pl.col("sex") == "F") * 1.0, mvpa_min=(pl.col("band") == "65+") * 1.0)
    typed = margins(Gender={"Female": 600, "man": 400}, Band={"18 – 64": 702, "65 +": 300, "Total": 1002})
    table = estimate_population(people.drop("meets_who"), population=typed)
    assert table["estimate"].to_list() == pytest.approx([0.6, 300 / 1002], abs=1e-6)
    assert table["se"].to_list() == [0, 0]


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        (margins(sex={"F": 5, "M": 4, "X": 1}), "raking cell sex 'X' is empty"),
        (margins(sex={"F": 5}), "respondents have the sex 'M', for which the population table has no people"),
        (margins(sex={"F": 5, "M": 0}), "respondents have the sex 'M'"),
        (margins(region={"north": 5}), "variable 'region', and the participant table has no such column"),
        (margins(sex={"F": 5, "M": 5}, band={"18-64": 9, "65+": 3}), "sex to 10, band to 12"),
        (margins(sex={"F": 5, "M": 5}, same={"F": 7, "M": 3}), "does not converge.*sex, same"),
    ],
)
def test_margins_that_cannot_be_met_are_refused(typed, message):
    with pytest.raises(ArgumentError, match=message):
        estimate_population(SAMPLE.with_columns(same="sex"), population=typed)


def test_raking_one_person_to_each_level_gives_no_error():
    people = pl.DataFrame({"sex": ["F", "M"], "steps": [1, 5], "meets_who": [True, False]})
    table = estimate_population(people, population=margins(sex={"F": 3, "M": 1}))
    assert sorted(table["estimate"]) == [0.75, 2]
    assert table["se"].count() == table["ci_low"].count() == 0


def test_people_without_a_level_are_left_out_with_a_warning(caplog):
    people = pl.DataFrame({"id": list("ABCD"), "sex": ["F", "F", "M", None], "steps": [1, 3, 10, 99]})
    row = steps(people, population=margins(sex={"F": 3, "M": 1}))
    assert (row["n"], row["estimate"]) == (3, 4)
    assert "sex is unknown cannot be raked, and are left out of the cohort's estimates: D" in caplog.text


def test_the_median_is_the_least_value_that_reaches_half_the_weight():
    people = pl.DataFrame({"steps": [4.0, 1, 3, 2]})
    assert steps(people)["median"] == steps(people.with_columns(survey_weight=0.1))["median"] == 2
    assert steps(people.with_columns(survey_weight=pl.Series([5, 1, 2, 1])))["median"] == 4
    assert steps(people)["median_se"] is None


def test_every_number_and_flag_of_a_person_says_how_it_is_summed_up():
    countable = [one for one in PARTICIPANTS.columns if one.kind in ("number", "integer", "boolean")]
    assert [one.name for one in countable if one.over_people is None] == []


def test_measures_follow_the_declaration_and_a_studys_own_amounts_stay():
    names = ["valid_days", "who_min_per_week_low", "age", "rowing_min", "who_borderline", "meets_dutch"]
    table = estimate_population(pl.DataFrame(dict.fromkeys(names, (1, 0))))
    assert table["measure"].to_list() == ["meets_dutch", "who_borderline", "rowing_min"]


def test_clock_hours_are_averaged_on_the_circle(monkeypatch):
    column = ResultColumn("lights_out_h", NUMBER, "h", "", over_people="clock")
    monkeypatch.setattr(measures, "PARTICIPANTS", PARTICIPANTS.inserting([column], after="id"))
    hours = np.random.default_rng(0).normal(23.95, 0.5, 201)
    table = estimate_population(pl.DataFrame({"lights_out_h": hours % 24, "steps": hours}))
    on_the_clock, on_a_line = table.drop("grouped_by", "measure").rows()
    assert on_the_clock == pytest.approx(on_a_line, abs=0.002)
    assert estimate_population(pl.DataFrame({"lights_out_h": [23.0, 1.0]}))["estimate"].item() == 0
    assert estimate_population(pl.DataFrame({"lights_out_h": [6.0, 18.0]}))["estimate"].item() is None
