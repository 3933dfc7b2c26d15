"""The report in a real browser."""

import pytest

import lclrp
from browsing import ATTACK, picture, seen
from fronted import four_ways, front_of
from limited import working_day
from maps import mock_server
from shuttled import all_by_carrier, shuttle_day, shuttle_plan
from tiny import plan_of


def test_hovering_shows_a_name_as_text(show, network):
    middle = network.customers[0].replace(id=ATTACK, x=15, y=0)
    instance = network.replace(name=ATTACK, customers=[middle])
    page = show(instance, lclrp.solve(instance))
    page.hover("#map")
    assert page.inner_text(".tip").startswith(f"{ATTACK}\nDelivery 6. Pickup 1.")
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
    assert f"{ATTACK}\t09:39\t10:00\t10:30" in seen(page, "#times")
    assert page.locator("img").count() == 0


def test_a_vehicles_day_is_one_row_of_the_timeline(show):
    page = show(shuttle_day(), shuttle_plan(ATTACK))
    row = page.locator("#timeline tbody tr").first
    assert seen(page, "#timeline tbody tr").startswith(
        f"1, 3\t{ATTACK} (van)\t08:00\t14:30\t6 h 30"
    )
    assert [row.locator(f".{kind}").count() for kind in ("driving", "window")] == [2, 3]
    reloading, rest = (row.locator(f".{kind}").bounding_box() for kind in ("reloading", "break"))
    assert rest["width"] == pytest.approx(2 * reloading["width"], abs=1)
    assert rest["x"] == pytest.approx(reloading["x"] + reloading["width"], abs=1)
    assert page.locator("img").count() == 0


def test_the_map_and_a_front_show_who_goes_by_carrier(show):
    day, nobody = all_by_carrier()
    page = show(day, front_of(day, [nobody, shuttle_plan(ATTACK)]))
    assert page.inner_text("#picked p") == "4 customers left to a carrier."
    page.click("#cleaner")
    assert page.inner_text("#carriers tbody").split() == ["far", "10", "0", "5.00", "20.00"]
    assert f"{ATTACK} (van), trip 2" in seen(page, "#routes")
    middle = day.customers[0].replace(x=5)
    day = day.replace(customers=[middle], depots=[*day.depots, {"id": "east", "x": 10, "y": 0}])
    page = show(day, nobody.replace(by_carrier=["a"]))
    page.hover("#map")
    assert page.inner_text(".tip") == "a\nDelivery 10.\nLeft to a carrier, for 5."


def test_a_point_of_a_front_is_picked_by_mouse_and_keyboard(show):
    day = four_ways(name=ATTACK)
    day = day.replace(customers=[day.customers[0].replace(id=ATTACK)])
    routes = [("west", "old"), ("west", "mid"), ("west", "new"), ("east", "new")]
    plans = [
        lclrp.Plan(routes=[{"depot": depot, "vehicle_type": kind, "customers": [ATTACK]}])
        for depot, kind in routes
    ]
    page = show(day, front_of(day, plans, bounds=[{"lower_bound": 110}]))
    cheapest = picture(page)
    assert (page.locator(".hollow").count(), page.locator(".bound").count()) == (1, 1)
    page.locator(".spot").last.click()
    assert page.inner_text("#picked h3") == "Point 4: cost £254.00, 20.00 kg of CO2"
    assert (
        seen(page, "#routes tbody").strip() == f"1\teast\tnew\t4.00\t10.00 litres\t1.00\t{ATTACK}"
    )
    assert picture(page) != cheapest
    page.keyboard.press("ArrowRight")
    assert "Fuel: new\t50.00" in page.inner_text("#emissions")
    page.click("#points tbody tr:nth-child(2) td:nth-child(2)")
    page.keyboard.press("ArrowUp")
    assert page.inner_text("#picked h3").startswith("Point 1") and picture(page) == cheapest
    assert page.locator("img").count() == 0
    page.set_viewport_size({"width": 390, "height": 844})
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def on_the_globe():
    """The depot lies at 60 degrees north, and its customer 1 degree, or 55.6 km, to the east."""
    return lclrp.Instance(
        customers=[{"id": "shop", "lat": 60, "lon": 11, "delivery": 1, "present_depot": ATTACK}],
        depots=[
            {"id": "yard", "lat": 60, "lon": 10, "fixed_cost": 100, "co2": 20},
            {"id": ATTACK, "lat": 60, "lon": 10.5, "fixed_cost": 200, "co2": 40},
        ],
        vehicle_types=[{"id": "van", "capacity": 1, "fixed_cost": 20, "distance_cost": 1e-9}],
        distance={"metric": "haversine"},
        units={"currency": "EUR", "days_per_year": 250},
    )


def test_a_design_opens_with_the_decision_and_ends_with_the_solver(show):
    days = [on_the_globe()] * 2
    page = show(days, lclrp.design(days, iterations=1000, workers=1))
    assert page.locator("h1 + #decision p").all_inner_texts() == [
        f"Use 1 depot: open yard; close {ATTACK}.",
        "If these 2 days are typical, it costs €30,000 a year to run, which is €25,000 (45.5%) less"
        " than today. Moving saves €25,000 a year, before one-off costs. The design emits 5.00 t"
        " of CO2 a year, 5.00 t (50.0%) less than today.",
        "Every route for these 2 days has been checked against the limits in the input; the best"
        " other choice of sites found (row 2), with less search, costs 83.3% more; it is not"
        " proved that no network costs less.",
    ]
    assert "No CO2 is counted for driving van" in page.inner_text("#caveats")
    assert page.locator("h2").last.inner_text() == "Solver details"
    assert page.locator("img").count() == 0


@pytest.mark.parametrize("kind", ["plan", "design"])
def test_it_fits_a_phone_and_a_sheet_of_a4(show, kind):
    instance = lclrp.example()
    make = {"plan": lclrp.solve, "design": lambda *a, **k: lclrp.design(*a, **k, workers=1)}[kind]
    page = show(instance, make(instance, iterations=8000))
    page.set_viewport_size({"width": 390, "height": 844})
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    # A4 less its margins, on which nothing can be scrolled into view.
    page.set_viewport_size({"width": 688, "height": 1000})
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") == 688


def test_the_scale_bar_is_true_and_tiles_come_only_from_the_given_server(browser, tmp_path):
    with mock_server(lambda _: (404, b"", {})) as (url, asked):
        tiles = {"tiles": url + "/{z}/{x}/{y}.png", "tiles_credit": ATTACK}
        lclrp.report(on_the_globe(), plan_of("yard van shop"), tmp_path / "r.html", **tiles)
        page, requests = browser.new_page(), []
        page.on("request", lambda request: requests.append(request.url))
        # On a busy machine, the network may be idle before the map has asked for anything.
        with page.expect_response(url + "/10/540/297.png"):
            page.goto((tmp_path / "r.html").as_uri(), wait_until="networkidle")
    assert all(each.startswith(("file:", "data:", url)) for each in requests)
    km = float(page.inner_text(".scale").removesuffix(" km"))
    yard, half_way = sorted(site.bounding_box()["x"] for site in page.locator(".site").all())
    pixels = page.locator(".scale").bounding_box()["width"]
    assert km / pixels * (half_way - yard) == pytest.approx(55.6 / 2, rel=0.01)
    # At zoom 10, the depot is in column 540 and row 297 of the world's tiles.
    assert {path.split("/")[1] for path in asked} == {"10"} and "/10/540/297.png" in asked
    assert (page.inner_text("#credit"), page.locator(".town").count()) == (ATTACK, 0)
    page.close()


@pytest.mark.parametrize(
    ("tiles", "message"),
    [
        ("http://127.0.0.1/{z}/{x}.png", "expected an address"),
        ("http://127.0.0.1/{z}/{x}/{y}", "needs 'lat'"),
    ],
)
def test_tiles_that_cannot_work_are_refused(network, tmp_path, tiles, message):
    with pytest.raises(lclrp.InputError, match=message):
        lclrp.report(network, plan_of("west van a b"), tmp_path / "r.html", tiles=tiles)


def test_sites_without_coordinates_are_placed_by_distance(show):
    matrix = [[0, 4, 5], [4, 0, 3], [5, 3, 0]]
    instance = lclrp.from_arrays(matrix=matrix, delivery=[1, 1], vehicle_types=[{"capacity": 2}])
    assert "inferred from the distances" in show(instance, lclrp.solve(instance)).inner_text("main")
