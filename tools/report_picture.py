"""Photograph the demo's report for the README, with Chromium: python -m tools.report_picture actiweek-demo"""

import io
import shutil
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

PICTURE = Path(__file__).resolve().parents[1] / "docs" / "images" / "report.png"
PAGES = ("index.html", "people/P01.html")
WIDTH_PX, HEIGHT_PX = 1060, 1030


def main(results: Path) -> None:
    picture = Image.new("RGB", (WIDTH_PX * len(PAGES), HEIGHT_PX))
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": WIDTH_PX, "height": HEIGHT_PX})
        for place, page in enumerate(PAGES):
            tab.goto((results / "report" / page).resolve().as_uri(), wait_until="networkidle")
            picture.paste(Image.open(io.BytesIO(tab.screenshot())), (place * WIDTH_PX, 0))
    picture.save(PICTURE, optimize=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
