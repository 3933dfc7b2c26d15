"""Words in headings, unused columns and parts of cells that change what a table means."""

import pytest

import lclrp
from workbooks import CUSTOMERS, DEPOTS, FLEET, network_file, said, with_column

pytestmark = pytest.mark.filterwarnings("ignore::lclrp.InputWarning")

SITES = [row[:3] for row in CUSTOMERS]


@pytest.fixture
def days(tmp_path):
    def read_days(**sheets):
        return lclrp.read_days(network_file(tmp_path, {"speed": 50}, **sheets))

    return read_days


def orders(*headings, cells):
    """Lines of 10 kg, all of one customer."""
    rows = [["Customer", "Weight (kg)", *headings], *(["A", 10, *row] for row in cells)]
    return {"customers": SITES, "orders": rows}


@pytest.mark.parametrize(
    ("heading", "cells", "expected"),
    [
        ("Long (W)", [1.9, "2.1 E", "1.5"], [-1.9, 2.1, -1.5]),
        ("Longitude (°W)", 1.9, [-1.9] * 3),
        ("Longitude West", 1.9, [-1.9] * 3),
        ("Long (W)", [-1.9, 0.2, -1.5], [-1.9, 0.2, -1.5]),
        ("Long (W is negative)", 1.9, [1.9] * 3),
        ("Long (E)", 1.9, [1.9] * 3),
    ],
)
def test_a_side_in_the_heading_gives_the_sign(days, heading, cells, expected):
    (day,) = days(customers=with_column(CUSTOMERS, heading, cells, at=2))
    assert [customer.lon for customer in day.customers] == expected


def test_brackets_give_the_order_of_a_pair(days):
    customers = [["id", "GPS (lon, lat)", "delivery"], ["A", "-1.9, 52.5", 100]]
    (customer,) = days(customers=customers)[0].customers
    assert (customer.lat, customer.lon) == (52.5, -1.9)


@pytest.mark.parametrize(
    ("heading", "cell", "expected"),
    [
        ("Closes (pm)", 5, (0, 17)),
        ("Closes (pm)", "05:30", (0, 17.5)),
        ("Closes (pm)", "17:00", (0, 17)),
        ("Closes (pm)", "9 am", (0, 9)),
        ("Hora inicio", "08:00", (8, None)),
        ("Window (min)", "480-720", (8, 12)),
        ("Window", "08:00;12:00", (8, 12)),
        ("Window", "8時-12時", (8, 12)),
        ("Window", "18:00-08:00", (18, 32)),
        ("Hours (closed)", "12-13", (0, None)),
    ],
)
def test_windows(days, heading, cell, expected):
    first = days(customers=with_column(CUSTOMERS, heading, cell))[0].customers[0]
    assert (first.earliest, first.latest) == expected


@pytest.mark.parametrize(("hours", "expected"), [("22:00-06:00", 25), ("06:00-18:00", 1)])
def test_an_open_window_follows_the_depots_into_the_night(days, hours, expected):
    (day,) = days(
        customers=with_column(CUSTOMERS, "Window", ["after 01:00", "after 23:00", None]),
        depots=with_column(DEPOTS, "Opening hours", hours),
    )
    assert [customer.earliest for customer in day.customers] == [expected, 23, 0]


@pytest.mark.parametrize(
    ("sheet", "heading", "cell", "words"),
    [
        ("customers", "Opening hours (Sat)", "9-12", "'sat' in the heading changes nothing"),
        ("customers", "Service (min per line)", 2, "'line' in the heading changes nothing"),
        ("customers", "Delivery window", "AM", "no windows like 08:00-12:00 ('AM')"),
        ("customers", "Vehicle types (excluded)", "van", "limit that plans do not keep"),
        ("customers", "Lunch start", "12:00", "a closure needs a start and an end"),
        ("customers", "Mon", "x", "list the days of a customer's visits"),
        ("vehicle_types", "Available (%)", 90, "'%' in the heading changes nothing"),
        ("vehicle_types", "Lunch", "12:00-12:30", "give a break under 'Break (min)'"),
        ("vehicle_types", "Number", 3, "Number=available"),
        ("vehicle_types", "GVW (kg)", 3500, "limit that plans do not keep"),
        ("vehicle_types", "Purchase price (£)", 30000, "paid once"),
        ("depots", "Investment in racking", 90000, "Investment in racking=opening_cost"),
    ],
)
def test_what_is_not_acted_on_is_said(days, sheet, heading, cell, words):
    table = {"customers": CUSTOMERS, "depots": DEPOTS, "vehicle_types": FLEET}[sheet]
    (day,) = days(**{sheet: with_column(table, heading, cell)})
    assert said(lclrp.check(day), words)


@pytest.mark.parametrize("heading", ["Opens (hh:mm)", "Opens (24h)", "Opens (local time)"])
def test_a_notation_in_the_heading_is_no_remark(days, heading):
    (day,) = days(customers=with_column(CUSTOMERS, heading, "08:00"))
    assert not said(lclrp.check(day), "changes nothing")


def test_a_one_off_cost_yields_to_the_rent_whatever_its_name(days):
    depots = with_column(with_column(DEPOTS, "Rent", 50, at=3), "Fixed cost (one-off)", 90000)
    assert [depot.fixed_cost for depot in days(depots=depots)[0].depots] == [50, 50]


@pytest.mark.parametrize(
    ("headings", "cells", "words"),
    [
        (["Type"], [["Delivery"], ["Collection"]], "'Collection' in row 3 counts as a delivery"),
        (["Invoice date"], [["2026-03-02"], ["2026-03-03"]], "orders.Invoice date' as 'date'"),
        (["Day", "Week"], [["Mon", 1], ["Mon", 2]], "'1' in row 2 and '2' in row 3 are one"),
        (["Day", "Scenario"], [["Mon", "Low"], ["Mon", "High"]], "join it and 'Day'"),
        (["Day"], [[1], [2], ["1,2"]], "'1,2' is no date"),
    ],
)
def test_unlike_lines_are_not_added_up_in_silence(days, headings, cells, words):
    assert said(lclrp.check(days(**orders(*headings, cells=cells))[0]), words)


def test_orders_of_several_days_may_be_delivered_on_one(days):
    cells = [["2026-03-04", "2026-03-02"], ["2026-03-04", "2026-03-03"]]
    (day,) = days(**orders("Delivery date", "Order date", cells=cells))
    assert not said(lclrp.check(day), "are one order")


@pytest.mark.parametrize(
    ("heading", "cells", "loads"),
    [
        ("Day", ["Mon AM", "Mon (pm)", "Tue morning"], [20, 10]),
        ("Day", [1, "01", 2], [20, 10]),
        ("Day", ["Mon", "Cancelled", "Tue"], [10, 10]),
        ("Date de livraison", ["2026-03-02", "2026-03-02", "2026-03-03"], [20, 10]),
    ],
)
def test_days(days, heading, cells, loads):
    read = days(**orders(heading, cells=[[cell] for cell in cells]))
    assert [day.customers[0].delivery for day in read] == loads


def test_an_order_finds_its_customer_without_accents(days):
    customers = with_column(SITES, "id", ["Café", "B", "C"], at=0)
    (day,) = days(customers=customers, orders=[["Customer", "Weight (kg)"], ["CAFE", 10]])
    assert [customer.id for customer in day.customers] == ["Café"]


@pytest.mark.parametrize(
    ("names", "payloads", "asked"),
    [
        (["Van A", "Van B"], [900, 1000], True),
        (["V01", "V02"], [900, 1000], True),
        (["Bob", "Sue"], [1000, 1000], True),
        (["AB12 CDE"], [1000], True),
        (["Van", "Lorry"], [900, 1000], False),
    ],
)
def test_rows_that_may_be_single_vehicles(days, names, payloads, asked):
    rows = [[name, payload, 0.5] for name, payload in zip(names, payloads, strict=True)]
    (day,) = days(vehicle_types=[["Vehicle", "Payload (kg)", "Cost per km"], *rows])
    assert said(lclrp.check(day), "could be one vehicle each") == asked


@pytest.mark.parametrize(
    ("heading", "cell", "lat"),
    [
        ("Postcode", "YO1-1", 53.96),
        ("Postcode", "W1A 1AA", 51.51),
        ("Address", "Flat W1, High St, York", 53.96),
        ("Address", "Flat 2, 1067 Long Road, York", 53.96),
        ("Address", "2 High St, Box W1 1AA", 51.51),
        ("Address", "Hauptstr. 2, 01067 Neustadt", 51.06),
    ],
)
def test_postcodes(days, heading, cell, lat):
    places = [
        ["Postcode", "Town", "lat", "lon"],
        ["YO1", "York", 53.96, -1.08],
        ["YO11", "Scarborough", 54.26, -0.39],
        ["W1", "London", 51.51, -0.14],
        ["01067", "Dresden", 51.06, 13.72],
    ]
    (day,) = days(customers=[["id", heading, "delivery"], ["A", cell, 100]], places=places)
    assert day.customers[0].lat == lat
