"""The report in a real browser."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

import lclrp
from limited import working_day
from tiny import plan_of

ATTACK = "</script><script>document.title='ran'</script><img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def browser():
    path = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if path is None:
        pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def show(browser, tmp_path):
    page, trouble = browser.new_page(offline=True), []
    page.on("pageerror", trouble.append)
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or trouble.append(r.url))

    def show_report(instance, plan, **options):
        lclrp.report(instance, plan, tmp_path / "report.html", **options)
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield show_report
    page.close()
    assert trouble == []


def picture(page):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.evaluate("document.getElementById('map').toDataURL()")


def test_hovering_shows_a_name_as_text(show, network):
    middle = network.customers[0].replace(id=ATTACK, x=15, y=0)
    instance = network.replace(name=ATTACK, customers=[middle])
    page = show(instance, lclrp.solve(instance))
    page.hover("#map")
    assert page.inner_text("#tip").startswith(f"{ATTACK}\nDelivery 6, pickup 1")
    assert (page.title(), page.locator("img").count()) == (ATTACK, 0)


def test_figures_verdict_and_savings(show, network):
    plan = lclrp.solve(network, certify=True)
    text = show(network, plan, baseline=plan_of("west van a", "east van b")).inner_text("body")
    for expected in ("Verified.", "The plan is optimal", "161.58", "Close: east", "Not used: east"):
        assert expected in text


def test_the_timeline_is_to_scale_and_shows_names_as_text(show):
    day = working_day()
    instance = day.replace(customers=[day.customers[0], day.customers[1].replace(id=ATTACK)])
    route = {"depot": "west", "vehicle_type": "van", "customers": ["a", ATTACK]}
    page = show(instance, lclrp.Plan(routes=[route]))
    day, wait = (
        page.locator(f"#timeline .{kind}").bounding_box() for kind in ("driving", "waiting")
    )
    assert wait["width"] / day["width"] == pytest.approx(21 / 138, abs=0.005)
    assert (
        page.locator("#timeline .service").count() == page.locator("#timeline .window").count() == 2
    )
    assert f"{ATTACK}\t09:39\t10:00\t10:30" in page.inner_text("#times")
    assert page.locator("img").count() == 0


def test_ten_thousand_customers_can_be_zoomed_and_picked(show):
    instance = lclrp.generate(10_000, 100)
    routes = [
        f"d1 large {' '.join(c.id for c in instance.customers[i : i + 8])}"
        for i in range(0, 10_000, 8)
    ]
    page = show(
        instance.replace(depots=[d.replace(capacity=None) for d in instance.depots]),
        plan_of(*routes),
    )
    whole = picture(page)
    page.click("#in")
    assert picture(page) != whole
    page.click("#routes tbody tr")
    assert page.locator("tr.picked").count() == 1
    page.click("#fit")
    assert picture(page) == whole


def test_sites_without_coordinates_are_placed_by_distance(show):
    matrix = [[0, 4, 5], [4, 0, 3], [5, 3, 0]]
    instance = lclrp.from_arrays(matrix=matrix, delivery=[1, 1], vehicle_types=[{"capacity": 2}])
    assert "inferred from the distances" in show(instance, lclrp.solve(instance)).inner_text("main")
