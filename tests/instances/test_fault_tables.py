"""Folders and workbooks that are easy to misread, each with its right reading."""

from pathlib import Path

import pytest

import lclrp
from workbooks import CUSTOMERS, network_file, said, with_column

pytestmark = pytest.mark.filterwarnings("ignore::lclrp.InputWarning")

FAULTS = Path(__file__).parents[1] / "faults"

# Fields of the first day as they must come out, and words of a warning if there must be one.
READ = {
    "afternoon-2-4": ({"customers.earliest": [9, 14]}, "'2-4' is read as 14:00-16:00"),
    "available-none": ({"vehicle_types.available": [0, 2]}, "'none' could be 0 or no limit"),
    "bracket-window": ({"customers.earliest": [8, 14, 10], "customers.latest": [9, 15, 11]}, None),
    "cargo-bike": ({"units.time": "h"}, None),
    "closing-minute": ({"customers.latest": [17]}, None),
    "credit-note": ({"customers.delivery": [150, 300]}, "'-50' is taken as a credit"),
    "datetime-window": ({"customers.earliest": [8], "customers.latest": [10]}, None),
    "day-daily": ({"days": ["Mon", "Tue"]}, "'Daily' is taken as the whole order on each"),
    "day-list": ({"days": ["Mon", "Tue", "Wed", "Thu", "Fri"]}, "'Mon/Wed/Fri'"),
    "day-tbc": ({"days": ["2026-03-02", "2026-03-03"]}, "'TBC' is no day"),
    "day-with-time": ({"days": ["02.03.2026", "03.03.2026"]}, "has a time of day"),
    "decimal-hours": ({"customers.earliest": [7.25], "customers.latest": [16.75]}, "'7.25'"),
    "due-date": ({"customers.earliest": [8], "customers.latest": [9]}, None),
    "durations-only": (
        {"distance.durations": ((0, 1 / 3, 1 / 3), (1 / 3, 0, 2 / 3), (1 / 3, 2 / 3, 0))},
        None,
    ),
    "epoch-seconds": ({"customers.earliest": [8], "customers.latest": [9]}, "'1772438400'"),
    "hhmm": ({"customers.earliest": [8, 9], "customers.latest": [9.5, 17]}, None),
    "hours-8-8": ({"customers.latest": [20, 20]}, "'8-8' is read as 08:00-20:00"),
    "lease": ({"vehicle_types.standing_cost": [9000 / 255], "vehicle_types.fixed_cost": [0]}, None),
    "location-id": ({"distance.ids": ("L1", "L2", "Yard")}, None),
    "night-no-depot-hours": ({"customers.earliest": [23, 24.5]}, "a day later"),
    "night-window-early-depot": ({"customers.latest": [6, 12]}, "after midnight"),
    "one-row-per-vehicle": ({"vehicle_types.available": [1, 1, 1]}, "as one vehicle"),
    "opening-cost": (
        {
            "depots.fixed_cost": [95000 / 255, 60000 / 255],
            "depots.opening_cost": [0, 120000],
            "objective.horizon_days": 1275,
        },
        "no horizon, so 5 years are assumed",
    ),
    "order-case": ({"customers.delivery": [200, 300]}, "'BAKERY' for 'Bakery'"),
    "pallets": ({"customers.delivery_volume": [1], "vehicle_types.volume": [4]}, None),
    "postcode-in-address": ({"customers.lat": [53.96]}, "'YO1' stands for it"),
    "postcode-no-space": ({"customers.lat": [53.96, 53.96, 53.8]}, "'YO1' stands for it"),
    "postcode-sector": ({"customers.lat": [53.96, 53.8]}, "'YO1' stands for it"),
    "signed-scenarios": ({"days": ["+10%", "-10%"]}, None),
    "start-end-headings": ({"customers.earliest": [8, 14], "customers.latest": [9, 15]}, None),
    "thousands-point": ({"customers.delivery": [1250, 300]}, "'1.250' was read as 1250"),
    "two-sizes": ({"depots.site": ["Wakefield", "Wakefield", "York"]}, "names no period"),
    "unload-time": ({"customers.service_time": [0.25, 0.25]}, None),
    "vehicle-hours": ({"vehicle_types.earliest": [8], "vehicle_types.latest": [12]}, "no plan"),
    "zero-volume-wins": ({"customers.delivery": [800, 900]}, "is taken as the payload"),
    "1904.xlsx": ({"depots.latest": [24]}, None),
    "barrels.xlsx": ({"customers.delivery": [1192.40471196]}, "'oil barrels' (159 l)"),
    "east-asian-time-format.xlsx": ({"customers.service_time": [25 / 60]}, None),
    "escaped-heading.xlsx": ({"customers.delivery": [1000], "units.goods": "kg"}, None),
    "escaped-id.xlsx": ({"customers.id": ["Birmingham"]}, None),
    "hidden-sheet.xlsx": ({"customers.id": ["Birmingham"]}, "'customers' is hidden"),
    "nine-as-time.xlsx": ({"vehicle_types.max_duration": [9]}, "holds 9 with the format of a time"),
    "strict.xlsx": ({"customers.delivery": [1000, 1200]}, None),
    "uk-pints.xlsx": ({"customers.delivery": [568.26125]}, None),
}
REFUSED = {
    "mixed-coordinates": "customers: has the positions 'x', 'y', while other sites have 'lat'",
    "some-postcodes": "row 2, column 'Latitude': is missing; lclrp does not know where a 'Postc",
    "error-id.xlsx": "row 3, column 'id': '#N/A' is a formula's error",
    "formula-placeholder.xlsx": "column 'fixed_cost': formula with no saved result; open the",
}


def path_of(name):
    return FAULTS / ("cells" if name.endswith(".xlsx") else "tables") / name


def test_each_has_its_reading():
    names = {path.name for folder in ("tables", "cells") for path in (FAULTS / folder).iterdir()}
    assert names == READ.keys() | REFUSED.keys()


@pytest.mark.parametrize("name", READ)
def test_it_is_read_as_it_was_meant(name):
    fields, warning = READ[name]
    days = lclrp.read_days(path_of(name))
    for path, expected in fields.items():
        if path == "days":
            assert [day.date for day in days] == expected
            continue
        part, field = path.split(".")
        found = getattr(days[0], part)
        if isinstance(expected, list):
            assert [getattr(row, field) for row in found[: len(expected)]] == pytest.approx(
                expected
            )
        else:
            assert getattr(found, field) == expected
    reading = lclrp.check(days[0])
    assert said(reading, warning) if warning else not reading.warnings


@pytest.mark.parametrize("name", REFUSED)
def test_with_no_safe_reading_the_cause_is_named(name):
    with pytest.raises(lclrp.InputError, match=REFUSED[name]):
        lclrp.read_days(path_of(name))


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_other_kinds_of_workbook_read_like_xlsx(suffix):
    """LibreOffice saved one workbook in each, with times, dates, a formula and a yes."""
    monday, tuesday = days = lclrp.read_days(FAULTS / "other_workbooks" / f"shops.{suffix}")
    assert days == lclrp.read_days(FAULTS / "other_workbooks" / "shops.xlsx")
    assert [(c.id, c.delivery, c.latest) for c in (*monday.customers, *tuesday.customers)] == [
        ("007", 0.2, 17),
        ("Café", 0.0505, 24),
        ("12", 0.075, None),
    ]
    assert said(lclrp.check(monday), "errors like #N/A are read as blanks")


def test_a_loose_heading_that_stands_in_the_way_is_left_out(tmp_path):
    customers = with_column(CUSTOMERS, "Start time", "08:00")
    reading = lclrp.check(network_file(tmp_path, customers=customers))
    assert reading.instance.customers[0].earliest == 0
    assert said(reading, "looks like 'earliest', but is not used")
    with_speed = lclrp.read(network_file(tmp_path, {"speed": 40}, customers=customers))
    assert with_speed.customers[0].earliest == 8


def test_a_blank_delivery_beside_a_pickup_is_said(tmp_path):
    customers = with_column(with_column(CUSTOMERS, "delivery", [5, None, 7], 3), "pickup", 1)
    reading = lclrp.check(network_file(tmp_path, customers=customers))
    assert said(reading, "row 3, column 'delivery': is blank among filled cells")


@pytest.mark.parametrize(
    ("orders", "cause"),
    [([], "orders: is empty"), ([["Weight (kg)"], [5], [7]], "orders: has no column 'id'")],
)
def test_unreadable_orders_give_one_error(tmp_path, orders, cause):
    path = network_file(tmp_path, customers=[row[:3] for row in CUSTOMERS], orders=orders)
    with pytest.raises(lclrp.InputError, match=f"^[^\n]*{cause}[^\n]*$"):
        lclrp.read(path)
