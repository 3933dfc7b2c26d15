"""The map of a report, as a manager and a dispatcher use it."""

import re

import pytest

import lclrp
from browsing import ATTACK, PHONE, cut_off, picture, seen
from designed import alone, two_days
from shuttled import shuttle_day, shuttle_plan
from tiny import plan_of

pytestmark = pytest.mark.filterwarnings("ignore:today is left out")


def find(page, text):
    page.fill("#search", "")
    page.keyboard.type(text)
    page.keyboard.press("Enter")
    return page.inner_text("#details")


def a_move():
    """`b` orders only on Monday, and Tuesday is the usual day."""
    spare = {"id": "spare", "x": 50, "y": 30, "fixed_cost": 500}
    days = [day.replace(depots=[*day.depots, spare]) for day in two_days()]
    return days, alone(days, "new", ["new van a b"], ["new van a"])


def test_a_design_shows_the_change_and_every_customer(show):
    page = show(*a_move())
    words = "Opens: new. Closes: old. Moving to another depot: 2 of 2 customers."
    assert page.inner_text("#change") == words
    fates = [page.locator(f"#map .{fate}").count() for fate in ("opens", "closes", "not-used")]
    assert fates == [1, 1, 1]
    names = {"new (opens)", "old (closes)", "spare", "a", "b"}
    assert set(page.locator("#map .name").all_inner_texts()) == names
    assert "Today: old.\n\nMoves. Served from new on 1 day." in find(page, "B")


def test_any_days_routes_can_be_shown(show):
    page = show(*a_move())
    page.select_option("#view", label="Routes on Tue, the usual day")
    tuesday = picture(page)
    assert "No order on Tue." in find(page, "b")
    page.click("#details >> text=Mon")
    assert "Stop 2 of 2 on route 1: van from new." in page.inner_text("#details")
    page.click("#fit")
    assert picture(page) != tuesday


def test_a_customer_with_two_depots_has_both(show):
    days = two_days()
    page = show(days, alone(days, "old new", ["old van b a"], ["new van a"]))
    assert "0 of 2 customers, and 1 more for some orders" in page.inner_text("#change")
    assert "Served from old on 1 day, and new on 1 day." in find(page, "a")


def test_the_keyboard_leads_from_a_customer_to_its_drivers_sheet(show):
    page = show(shuttle_day(), shuttle_plan(ATTACK))
    assert "Arrives 13:00, starts 13:00, leaves 13:30." in find(page, "b")
    for key in "Tab", "Enter":
        page.keyboard.press(key)
    assert page.inner_text("#details h3") == "Route 3"
    assert re.search(r"\tb\n.*\n\t13:00\t13:30\t10", page.inner_text("#details table"))
    assert "1. b" in page.locator("#map .name").all_inner_texts()
    for key in "Tab", "Enter":
        page.keyboard.press(key)
    assert page.locator("#pages h2").all_inner_texts() == [f"{ATTACK} (van) from yard, routes 1, 3"]
    page.keyboard.press("Escape")
    assert page.evaluate("document.activeElement.textContent") == "Driver's sheet"
    page.focus("#map")
    before = picture(page)
    page.keyboard.press("-")
    assert picture(page) != before and page.locator("img").count() == 0


def test_each_driver_gets_one_printed_page_with_no_costs(show):
    page = show(shuttle_day(units={"currency": "GBP"}), shuttle_plan())
    assert "£" in page.inner_text("body")
    page.click("#all-sheets")
    page.emulate_media(media="print")
    printed = page.inner_text("body")
    assert not re.search("(?i)£|GBP|cost|cash|Back to", printed)
    assert re.search(r"(?i)break.*\t11:00\t12:00", printed)
    assert "Leaves with 10" in printed and "Trip 2: route 3" in printed
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == 2


def test_a_finger_picks_a_site_and_no_time_is_cut_off_on_a_phone(show):
    page = show(shuttle_day(), shuttle_plan(), PHONE)
    page.tap("#map .site")
    page.tap("#details button:text-is('3')")
    assert page.inner_text("#details h3") == "Route 3"
    assert "13:30" in seen(page, "#times") and cut_off(page, "#details td, #times td") == []
    page.tap("text=Driver's sheet")
    assert page.locator("#pages td").count() and cut_off(page, "#pages td") == []


def test_ten_thousand_customers_can_be_found_and_picked(show):
    instance = lclrp.generate(10_000, 100)
    names = [customer.id for customer in instance.customers]
    routes = [f"d1 large {' '.join(names[i : i + 8])}" for i in range(0, 10_000, 8)]
    instance = instance.replace(depots=[d.replace(capacity=None) for d in instance.depots])
    page = show(instance, plan_of(*routes))
    whole = picture(page)
    page.fill("#search", "c9")
    assert page.locator("#found li").last.inner_text() == "and 1,099 more"
    assert "Stop 7 of 8 on route 1250" in find(page, "c9999") and picture(page) != whole
    page.click("#routes tbody tr")
    assert page.locator("tr.picked").count() == 1
    page.click("#fit")
    assert picture(page) == whole


def test_towns_are_drawn_around_sites_in_degrees(show):
    instance = lclrp.Instance(
        customers=[{"id": "O\u2019Neill", "lat": 52.2, "lon": -1.0, "delivery": 0.1467}],
        depots=[{"id": "yard", "lat": 52.8, "lon": -2.4}],
        vehicle_types=[{"id": "van", "capacity": 1}],
        distance={"metric": "haversine"},
    )
    page = show(instance, plan_of("yard van O\u2019Neill"))
    assert "Birmingham" in page.locator("#map .town").all_inner_texts()
    assert "GeoNames" in page.inner_text("#credit")
    assert "Distances are straight lines" in page.inner_text("#decision")
    assert "Delivery 0.1467." in find(page, "o'neill")
