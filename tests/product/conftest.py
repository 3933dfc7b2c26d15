import shutil

import pytest
from playwright.sync_api import sync_playwright

import lclrp


@pytest.fixture(scope="module")
def browser():
    names = "chromium", "chromium-browser", "google-chrome"
    if (path := next(filter(None, map(shutil.which, names)), None)) is None:
        pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a report, which must raise no error and fetch nothing."""
    pages, trouble = [], []

    def show_report(instance, result, screen=None, **options):
        lclrp.report(instance, result, tmp_path / "report.html", **options)
        pages.append(page := browser.new_page(offline=True, **screen or {}))
        page.set_default_timeout(10_000)
        page.on("pageerror", trouble.append)
        page.on("request", lambda r: r.url.startswith(("file:", "data:")) or trouble.append(r.url))
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield show_report
    for page in pages:
        page.close()
    assert trouble == []
