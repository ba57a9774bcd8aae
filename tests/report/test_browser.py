"""The report in a real browser."""

import actiweek
import polars as pl
import pytest
from actiweek.report._pages.cohort_page import cohort_page
from actiweek.report._pages.marks_page import marks_page
from actiweek.report._review.order import in_review_order
from playwright.sync_api import expect
from support.reports import HOSTILE


@pytest.fixture
def page(tab, results):
    tab.goto((results.folder / "report/index.html").as_uri())
    return tab


def column(page, number):
    return page.locator(f"#people tbody tr > :nth-child({number})").all_inner_texts()


def sort_by(page, heading):
    page.locator("#people thead").get_by_text(heading, exact=True).click()


def test_each_link_leads_to_its_person_and_back(page):
    ids = page.locator("#people a").all_inner_texts()
    assert sorted(ids) == sorted(["P2", "P10", "short", "wrist", HOSTILE])
    for id in ids:
        page.locator("#people").get_by_role("link", name=id, exact=True).click()
        assert page.locator("h1").inner_text() == id
        page.get_by_role("link", name="All recordings").click()
        assert page.locator("h1").inner_text() == "6 recordings"


def test_the_review_steps_through_everybody_in_the_order_of_the_list(page):
    ids = page.locator("#people a").all_inner_texts()
    page.get_by_role("link", name="Start the review").click()
    page.select_option("#row-start", "12")
    for place, id in enumerate(ids, 1):
        expect(page.locator("#place")).to_have_text(f"{place} of 5")
        assert page.locator("h1").inner_text() == id
        assert page.input_value("#row-start") == "12"
        assert (page.get_attribute("#previous", "href") is None) == (place == 1)
        page.click("#next")
    assert page.get_attribute("#next", "href") is None


def test_sorting(page):
    assert column(page, 1).index("P2") < column(page, 1).index("short") < column(page, 1).index("broken")
    sort_by(page, "Id")
    assert column(page, 1) == [HOSTILE, "broken", "P2", "P10", "short", "wrist"]
    for descending in (False, True):
        sort_by(page, "Minutes a week")
        *known, unknown, failed = column(page, 5)
        minutes = [int(text.replace(",", "")) for text in known]
        assert minutes == sorted(minutes, reverse=descending)
        assert minutes[0] != minutes[-1]
        assert unknown == failed == "–"


def test_search(page):
    for typed, found in [("p1", ["P10"]), ("FAILED", ["broken"]), ("holds only", ["short"]), ("zebra", [])]:
        page.fill("#search", typed)
        assert column(page, 1) == found
    page.fill("#search", "")
    assert page.locator("#shown").inner_text() == "Showing 6 of 6"


def test_pages_fit_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 740})
    for link in (HOSTILE, "All recordings"):
        page.get_by_role("link", name=link).last.click()
        assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_ten_thousand_people_are_shown_a_hundred_at_a_time(page, results, tmp_path):
    many = actiweek.Results(results.folder)
    ids = pl.DataFrame({"id": [f"N{number}" for number in range(10_000)]})
    for table in ("participants", "quality"):
        setattr(many, table, ids.join(getattr(results, table).filter(id="P2").drop("id"), how="cross"))
    path = tmp_path / "index.html"
    recordings = in_review_order(many, {id: f"people/{id}.html" for id in ids["id"]})
    path.write_text(cohort_page(many, recordings), encoding="utf-8")
    assert (tmp_path / "marks.html").write_text(marks_page(many, recordings), encoding="utf-8") < 4e5
    assert path.stat().st_size < 3e6
    page.goto(path.as_uri())
    assert page.locator("#shown").inner_text() == "Showing 100 of 10,000"
    sort_by(page, "Id")
    sort_by(page, "Id")
    assert column(page, 1)[:2] == ["N9999", "N9998"]
    page.click("#more")
    assert page.locator("#people tbody tr").count() == 600
    page.fill("#search", "n1234")
    assert column(page, 1) == ["N1234"]
