"""What the pages say is what the tables hold."""

import re
import shutil
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import actiweek
import polars as pl
import pytest
from actiweek.cli import main
from actiweek.report import methods_paragraph
from actiweek.report._pages.cohort_page import cohort_page
from actiweek.report._pages.person_page import person_page
from actiweek.report._review.order import in_review_order
from support.reports import HOSTILE, Page


def pages(folder):
    return {path.name: path.read_text(encoding="utf-8") for path in (folder / "report").rglob("*.html")}


def person(results, id, **summary):
    week = results.week(id)
    week = replace(week, summary=week.summary.with_columns(**{k: pl.lit(v) for k, v in summary.items()}))
    return Page(person_page(week, settings=results.info["settings"])).words


def test_the_cohort_page_gives_the_share_and_what_went_wrong(results):
    words = Page(pages(results.folder)["index.html"]).words
    share = results.cohort.filter(grouped_by="all", measure="meets_who").row(0, named=True)
    assert f"{share['estimate']:.0%} meet the WHO activity guideline" in words
    assert f"interval is {share['ci_low']:.0%} to {share['ci_high']:.0%}, among the 4 people" in words
    assert "2 of 6 recordings are not in the estimates" in words
    assert "Found 6 Failed −1 broken No valid day −1 short In the estimates 4 4 valid days" in words
    assert f"{words.count(' Check ')} of the 4 in the estimates need a look" in words
    order = ["P2 Check", "short No valid day It holds only 5 s", "broken Failed", f"{HOSTILE} Fine"]
    assert sorted(order, key=words.index) == order
    first = words[words.index("Look at these first") : words.index("meet the")]
    assert "P2 This file looks like" in first
    assert "short" not in first
    assert "P2 Check This file looks like a copy of that of wrist" in words
    assert "Time in bed counts only while the sensor was worn" in words
    assert "3 from raw data at the thigh, 1 from raw data at the wrist" in words
    assert "notes & more.txt" in words
    assert "<i>absent</i>" in words
    assert "site: not given" in words


def cohort_words(results):
    return Page(cohort_page(results, in_review_order(results, {}))).words


def test_a_mean_of_fewer_people_says_how_many(results):
    words = cohort_words(results)
    assert re.search(r"Steps a day [\d,]+ [\d,]+ to [\d,]+ n = 3 Active a day", words)
    assert words.count("n = 3 Sedentary") == 0
    assert "Means of 4 people, with their 95% intervals; n is given where fewer have a value" in words


@pytest.mark.parametrize(("low", "is_cut"), [(-450, True), (0, False)])
def test_the_page_says_when_it_cuts_an_interval(results, low, is_cut):
    other = actiweek.Results(results.folder)
    other.cohort = results.cohort.with_columns(ci_low=pl.lit(low, pl.Float64)).filter(measure="steps")
    other.cohort = pl.concat(
        [other.cohort, results.cohort.filter(measure="in_bed_min").with_columns(ci_low=0.0)]
    )
    assert ("cohort.csv has them uncut" in cohort_words(other)) == is_cut


def test_uncertain_verdicts_are_counted(results):
    other = actiweek.Results(results.folder)
    other.participants = results.participants.with_columns(who_borderline=pl.col("id").is_in(["P2", "P10"]))
    assert "2 of the 4 verdicts are uncertain" in cohort_words(other)
    assert cohort_words(other).count("(uncertain)") == 2


def test_a_night_with_a_break_gives_its_length_and_its_time_in_bed(results):
    week = results.week("P2")
    start = week.quality["start"].item()
    night = {"start": start, "end": start + timedelta(minutes=823), "in_bed_min": 815.0, "times_up": 1}
    nights = pl.DataFrame([{"id": "P2", "source": "sensor", **night}], week.nights.schema)
    words = Page(person_page(replace(week, nights=nights), settings=results.info["settings"])).words
    assert "Very long in bed: 13 h 35 min" in words
    assert re.search(r"13 h 43 min [^.]+\. Of this time, 13 h 35 min was in bed", words)


def test_the_methods_are_those_of_the_people_in_the_estimates(results):
    other = actiweek.Results(results.folder)
    other.participants = results.participants.with_columns(
        enough_days=pl.col("enough_days") & (pl.col("id") == "P2")
    )
    methods = methods_paragraph(other)
    assert "3 had too few valid days. That left 1, with 1 valid day" in methods
    for words in ("wrist", "Hildebrand", "Children", "diaries"):
        assert words in methods_paragraph(results)
        assert words not in methods
    assert max(len(sentence.split()) for sentence in methods.split(". ")) <= 40


def test_a_persons_page_gives_their_figures(results):
    words, summary = person(results, "P2"), results.week("P2").summary.row(0, named=True)
    assert f"counts for {int(summary['who_min_per_week']):,} minutes a week" in words
    assert f"Steps a day {summary['steps']:,.0f}" in words
    assert "at least 150 for adults" in words
    assert "valid with at least 5 hours of wear" in words
    assert str(results.folder.parent) not in words


def test_a_child_has_another_guideline(results):
    assert "at least 420 for children" in person(results, "P10")


def test_minutes_just_short_of_the_guideline_are_not_rounded_up_to_it(results):
    words = person(results, "P2", who_min_per_week=149.7, meets_who=False, who_borderline=True)
    assert "was not met, but that is uncertain" in words
    assert "149 minutes a week" in words


def test_what_is_unknown_is_not_shown_as_zero(results):
    assert "Steps a day –" in person(results, "wrist")
    assert "Sitting" not in person(results, "wrist")
    words = person(results, "short")
    assert "cannot show whether the activity guideline was met" in words
    assert "Read these results with care" in words
    assert f"Mon 6 May No, {results.week('short').days['invalid_reason'].item()}" in words
    assert "minutes a week" not in words


def test_users_text_stays_text_and_nothing_is_loaded(results):
    all_pages = {name: Page(html) for name, html in pages(results.folder).items()}
    assert len(all_pages) == 7
    assert sum(HOSTILE in page.words for page in all_pages.values()) == 2
    for page in all_pages.values():
        tags = [tag for tag, _ in page.elements]
        assert "img" not in tags
        assert page.elements.count(("script", {})) == 1
        for _, attributes in page.elements:
            assert not [name for name in attributes if name == "src" or name.startswith("on")]
            assert attributes.get("href", "#").startswith(
                ("#", "people/", "index.html", "../index.html", "data:,")
            )


def test_the_report_is_redrawn_from_the_tables_alone(results, tmp_path):
    copy = shutil.copytree(results.folder, tmp_path / "copy")
    shutil.rmtree(copy / "report")
    assert main(["report", str(copy), "--jobs", "1"]) == 0
    assert pages(copy) == pages(results.folder)


def test_another_folder_is_refused(tmp_path, capsys):
    assert main(["report", str(tmp_path)]) != 0
    assert "holds no results" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_run_in_which_everything_failed_has_a_page(tmp_path):
    (tmp_path / "P1.cwa").write_bytes(b"")
    results = actiweek.run(tmp_path / "P1.cwa", out=tmp_path / "results", progress=False)
    words = Page(pages(results.folder)["index.html"]).words
    assert "Nobody has a verdict" in words
    assert "P1 Failed" in words


def test_an_events_export_has_a_page(data, tmp_path):
    results = actiweek.run(
        data / "devices/activpal_events/software7_week_Events.csv", out=tmp_path, progress=False
    )
    assert "The activity guideline was" in Page(pages(tmp_path)["software7_week_Events.html"]).words
    assert "were the vendor's" in methods_paragraph(results)
    assert "resampled" not in methods_paragraph(results)
    assert "Time in bed was detected" in methods_paragraph(results)


def test_people_without_a_weight_are_said_to_be_left_out(results):
    weighted = actiweek.Results(results.folder)
    weighted.participants = weighted.participants.with_columns(survey_weight=pl.when(id="P2").then(1.0))
    assert (
        "for lack of a weight: 3 people" in Page(cohort_page(weighted, in_review_order(weighted, {}))).words
    )
    assert "and 3 had no survey weight. That left 1," in methods_paragraph(weighted)


def test_the_methods_follow_the_run(results):
    methods = methods_paragraph(results)
    for words in (
        f"worn on the thigh or wrist (20 Hz) were processed with actiweek {actiweek.__version__}",
        "Of 6 recordings, 1 could not be analysed and 1 had no valid day. That left 4, with 4 valid days",
        "kept coming to rest in one orientation or its opposite (as a rule, at least 75 minutes",
        "days in the post",
        "Hildebrand",
        "On the thigh, a calendar day was valid with at least 5 hours of wear. Days with fewer than 500",
        "needed 1 valid day.",
        "Children aged 5 to 17",
    ):
        assert words in methods


@pytest.mark.parametrize(
    ("section", "setting", "value", "words"),
    [
        ("energy", "epoch_s", 15, "in 15-second epochs"),
        ("energy", "moderate_met", 4, "moderate from a mean of 4 MET"),
        ("energy", "cut_points_mg", [40, 100, 400], "cut-points of 40, 100 and 400 mg"),
        ("energy", "mets", {"cycling": 6.8}, "cycling (6.8 MET)"),
        ("days", "min_weekend_days", 1, "including 1 weekend day"),
        ("wear", "detect", False, "Non-wear was not detected"),
        ("bed", "detect", False, "Time in bed was not told apart"),
    ],
)
def test_the_methods_follow_each_setting(results, section, setting, value, words):
    other = actiweek.Results(results.folder)
    assert words not in methods_paragraph(other)
    other.info["settings"][section][setting] = value
    assert words in methods_paragraph(other)


def test_the_methods_of_an_old_run_claim_no_newer_rule(results):
    old = actiweek.Results(Path(__file__).parents[1] / "fixtures/results-v1")
    assert "500 steps" in methods_paragraph(results)
    assert "body weight" not in methods_paragraph(results)
    assert "500 steps" not in methods_paragraph(old)
    assert "body weight" in methods_paragraph(old)
