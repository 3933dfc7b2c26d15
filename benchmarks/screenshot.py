"""The README's picture of the report, from a real browser, and others to look at.

    python benchmarks/screenshot.py [--report REPORT.html] [--folder results]

With no report, it makes the tutorial's and writes docs/images/report.png. The folder gets the whole
page on a desk and on a phone, and as a PDF on A4. It needs Chromium on the PATH.
"""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

README_PICTURE = Path(__file__).parents[1] / "docs" / "images" / "report.png"
SCREENS = {"desk": (1180, 1210), "phone": (390, 844)}


def tutorial_report(folder):
    for line in (
        "init orders.xlsx --days 10 --force",
        "design orders.xlsx --certify --carbon-price 0,1,5 --report report.html",
    ):
        subprocess.run([sys.executable, "-m", "lclrp", *line.split()], cwd=folder, check=True)
    return folder / "report.html"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--report", type=Path)
    parser.add_argument("--folder", type=Path, default=Path("results"))
    options = parser.parse_args()
    options.folder.mkdir(exist_ok=True)
    report = options.report or tutorial_report(options.folder)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for name, (width, height) in SCREENS.items():
            page = browser.new_page(viewport={"width": width, "height": height})
            page.goto(report.resolve().as_uri(), wait_until="networkidle")
            page.screenshot(path=options.folder / f"{name}.png", full_page=True)
            if name == "desk":
                if not options.report:
                    box = page.locator("section:has(#map)").bounding_box()
                    top = {"x": 0, "y": 0, "width": width, "height": box["y"] + box["height"] + 8}
                    page.screenshot(path=README_PICTURE, full_page=True, clip=top)
                page.pdf(path=options.folder / "a4.pdf", prefer_css_page_size=True)


if __name__ == "__main__":
    main()
