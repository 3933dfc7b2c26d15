"""Leases, one-off costs, sites and the horizon, as planners write them."""

from pathlib import Path

import pytest

import lclrp
from workbooks import CUSTOMERS, DEPOTS, FLEET, network_file, said, with_column

pytestmark = pytest.mark.filterwarnings("ignore::lclrp.InputWarning")

YEAR = {"days_per_year": 250}
FIVE_YEARS = YEAR | {"years": 5}
BARE_FLEET = [["id", "Payload (kg)", "Cost per km"], ["van", 1000, 0.1], ["lorry", 3000, 0.2]]
BARE_DEPOTS = [row[:3] for row in DEPOTS]
MOVING = with_column(DEPOTS, "Opening cost (£)", [80_000, 50_000])


@pytest.fixture
def check(tmp_path):
    return lambda settings=None, **sheets: lclrp.check(network_file(tmp_path, settings, **sheets))


def column(reading, path):
    table, field = path.split(".")
    return [getattr(row, field) for row in getattr(reading.instance, table)]


def codes(reading):
    return {note.code for note in reading.warnings}


def test_the_wholesaler_is_read_as_typed():
    day = lclrp.read_days(Path(__file__).parents[1] / "faults/networks/wholesaler.xlsx")[0]
    leeds, wakefield, van = day.depots[0], day.depots[3], day.vehicle_types[0]
    assert (van.fixed_cost, van.standing_cost) == pytest.approx((0, 750 * 12 / 255))
    assert (leeds.handling_cost, leeds.trunk_cost, leeds.trunk_co2) == (0.009, 0.03005, 0.01892)
    assert (leeds.closing_cost, wakefield.opening_cost) == (90_000, 180_000)
    assert (leeds.earliest, leeds.latest, day.objective.horizon_days) == (5, 18, 1275)
    reading = lclrp.check(day)
    unused = [n.place for n in reading.warnings if n.code == "unused_column" and "'" in n.place]
    assert not unused and "break_after" in codes(reading)
    assert {(v.max_trips, v.break_time, v.break_after) for v in day.vehicle_types} == {
        (2, 0.75, 4.5)
    }
    assert said(reading, "Only 'design' counts it", warning=False)
    assert said(reading, "--set years=5") and "no_horizon" in codes(reading)
    totals = {total.name: total.value for total in reading.totals}
    assert totals["closing cost of all today's depots"] == 270_000
    assert (totals["opening cost of all other depots"], totals["horizon"]) == (720_000, 1275)


@pytest.mark.parametrize(
    ("heading", "cell", "fixed", "standing", "warns"),
    [
        ("Lease (£ per vehicle per month)", 750, 0, 36, False),
        ("Standing cost", "£9k p.a.", 0, 36, False),
        ("Depreciation (£ per year)", 9000, 0, 36, False),
        ("Rental (£ per month)", 750, 0, 36, False),
        ("standing_cost", 36, 0, 36, False),
        ("Lease", 36, 0, 36, True),
        ("Rental (£ per day)", 36, 36, 0, False),
        ("Lease per route", 36, 36, 0, False),
        ("Cost", 36, 36, 0, False),
        ("Fixed cost (excl. lease)", 36, 36, 0, True),
        ("Fixed cost (£ per month)", 750, 36, 0, True),
        ("Insurance", 12, 0, 0, True),
    ],
)
def test_a_vehicle_is_owned_or_hired(check, heading, cell, fixed, standing, warns):
    reading = check(YEAR, vehicle_types=with_column(BARE_FLEET, heading, cell))
    van = reading.instance.vehicle_types[0]
    assert (van.fixed_cost, van.standing_cost) == pytest.approx((fixed, standing))
    assert any(heading in str(note) for note in reading.warnings) == warns


def test_parts_of_a_cost_add_up_unless_the_whole_is_there(check):
    fleet = with_column(with_column(FLEET, "Lease (£ per month)", 750), "Insurance p.a.", 1000)
    assert column(check(YEAR, vehicle_types=fleet), "vehicle_types.standing_cost") == [40]
    reading = check(YEAR, vehicle_types=with_column(fleet, "Standing cost (£ per day)", 41))
    assert column(reading, "vehicle_types.standing_cost") == [41]
    assert said(reading, "'Insurance p.a.': looks like 'standing_cost' too")
    depots = with_column(with_column(DEPOTS, "Redundancy (£)", 7), "Dilapidations", 2)
    assert column(check(FIVE_YEARS, depots=depots), "depots.closing_cost") == [9, 9]


@pytest.mark.parametrize("blank", [None, "-", "n/a"])
def test_a_hired_type_needs_no_lease_and_a_leased_one_no_hire(check, blank):
    fleet = with_column(BARE_FLEET, "Lease (£ per day)", [36, blank])
    assert not check(vehicle_types=with_column(fleet, "Daily hire", [None, 150])).warnings
    assert ("blank_cell" in codes(check(vehicle_types=fleet))) == (blank != "-")


def test_a_lease_can_be_charged_for_each_route(tmp_path):
    path = network_file(tmp_path, YEAR, vehicle_types=with_column(BARE_FLEET, "Lease p.a.", 9000))
    van = lclrp.read(path, columns={"Lease p.a.": "fixed_cost"}).vehicle_types[0]
    assert (van.fixed_cost, van.standing_cost) == (36, 0)


def test_a_fleet_that_is_only_leased_is_not_cheap(check):
    fleet = [["id", "Payload (kg)", "Cost per km"], ["van", 1000, 0.001]]
    assert "lopsided_costs" in codes(check(vehicle_types=fleet))
    assert not check(vehicle_types=with_column(fleet, "standing_cost", 40)).warnings


@pytest.mark.parametrize(
    ("heading", "others", "settings", "field"),
    [
        ("opening_cost", {}, None, "fixed_cost"),
        ("Opening cost (£)", {}, None, "fixed_cost"),
        ("Opening cost (£ per day)", {}, FIVE_YEARS, "fixed_cost"),
        ("opening_cost", {}, FIVE_YEARS, "opening_cost"),
        ("opening_cost", {"Rent": 5}, None, "opening_cost"),
        ("Opening cost", {"Exit cost": 5}, None, "opening_cost"),
        ("One-off opening cost", {}, None, "opening_cost"),
        ("Fixed cost (excl. fit-out)", {}, None, "fixed_cost"),
        ("Closing (£)", {}, None, "closing_cost"),
        ("Lease break fee", {"Rent": 5}, None, "closing_cost"),
    ],
)
def test_which_cost_of_a_depot_a_heading_is(check, heading, others, settings, field):
    depots = with_column(BARE_DEPOTS, heading, 900)
    for other, cell in others.items():
        depots = with_column(depots, other, cell)
    reading = check(settings, depots=depots)
    assert column(reading, f"depots.{field}") == [900, 900]


@pytest.mark.parametrize(
    ("table", "heading", "cell"),
    [
        ("depots", "Exit cost (£)", [9000, "TBC"]),
        ("depots", "Set-up cost", ["£5k", "€5k"]),
        ("depots", "Trunk cost (£ per pallet)", 12),
        ("depots", "Existing", ["yes", "partly"]),
        ("vehicle_types", "Lease (£ per month)", 750),
    ],
)
def test_a_column_that_cannot_be_read_is_left_out_with_the_reason(check, table, heading, cell):
    rows = {"depots": DEPOTS, "vehicle_types": FLEET}[table]
    reading = check(**{table: with_column(rows, heading, cell)})
    assert reading.instance.depots == check().instance.depots
    assert said(reading, f"'{heading}': looks like") and said(reading, "since reading it fails")


@pytest.mark.parametrize(
    ("settings", "days", "warning"),
    [
        ({"years": 4}, 1000, None),
        ({"Planning horizon (months)": 18}, 375, None),
        ({"Horizon": "600 working days"}, 600, None),
        ({"horizon_days": 600}, 600, None),
        ({"Horizon": 4}, 1000, "'4' has no unit, and is taken as years"),
        ({"years": 5, "discount_rate": 0}, 1250, None),
        ({"years": 5, "discount_rate": "8%"}, 998.1775, None),
        ({"years": 5, "discount_rate": 0.08}, 998.1775, None),
        ({"years": 5, "WACC": "8 % p.a."}, 998.1775, None),
        ({"years": 5, "Discount rate (%)": 8}, 998.1775, None),
        ({"years": 5, "Discount rate (%)": 0.08}, 998.1775, "'0.08' is taken as 8%"),
        ({"years": 5, "discount_rate": 8}, 998.1775, "'8' is taken as 8%"),
        ({"years": 1, "discount_rate": "0.25%"}, 250 / 1.0025, None),
        ({"discount_rate": "8%"}, 998.1775, "5 years are assumed"),
        ({"horizon_days": 600, "discount_rate": "8%"}, 600, "'discount_rate' is not used"),
        ({"years": 2, "period": "week"}, 104, None),
    ],
)
def test_the_horizon(check, settings, days, warning):
    reading = check(YEAR | settings, depots=MOVING)
    assert reading.instance.objective.horizon_days == pytest.approx(days)
    assert said(reading, warning) if warning else not reading.warnings


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"years": 5}, "add the setting 'days_per_year'"),
        (YEAR | {"years": 0}, "greater than 0"),
        (YEAR | {"years": 2031}, "2031 is too many years"),
        (YEAR | {"years": "5 km"}, "should be a number of years"),
        (YEAR | {"years": "5-7"}, "'5-7' is not a number"),
        (FIVE_YEARS | {"horizon_days": 900}, "set twice"),
        (FIVE_YEARS | {"discount_rate": "-2%"}, "at least 0%"),
        (FIVE_YEARS | {"discount_rate": "1% per month"}, "a rate for a year"),
        ({"max_depots": 1.5}, "a whole number of depots"),
        ({"max_depots": 0}, "1 or more"),
        ({"Weight (kg)": 400}, "the day's weight"),
    ],
)
def test_a_setting_with_no_safe_reading(check, settings, cause):
    with pytest.raises(lclrp.InputError, match=cause):
        check(settings, depots=MOVING)


def test_the_callers_settings_take_the_place_of_the_tables(tmp_path):
    path = network_file(tmp_path, YEAR | {"horizon_days": 600, "max_depots": 1}, depots=MOVING)
    instance = lclrp.read(path, settings={"years": "3", "max_depots": "unlimited"})
    assert (instance.objective.horizon_days, instance.rules.max_depots) == (750, None)


def test_with_no_working_days_either_the_file_still_opens(check):
    reading = check(depots=MOVING)
    assert reading.instance.objective.horizon_days == 1250
    assert said(reading, "5 years of 250 working days are assumed")


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("Open (today)", ["Y", "N"]), ("Existing / new", ["Existing", "New"]), ("present", [1, 0])],
)
def test_which_depots_are_open_today(check, heading, cells):
    reading = check(depots=with_column(DEPOTS, heading, cells))
    assert column(reading, "depots.present") == [True, False] and not reading.warnings


def test_an_existing_depot_is_present_and_may_close(check):
    reading = check(depots=with_column(DEPOTS, "Status", ["Existing", "Candidate"]))
    assert column(reading, "depots.present") == [True, None]
    assert column(reading, "depots.status") == ["candidate", "candidate"]


def test_a_depot_that_serves_today_cannot_be_absent(check):
    customers = with_column(CUSTOMERS, "Current depot", "South")
    reading = check(customers=customers, depots=with_column(DEPOTS, "present", ["yes", "no"]))
    assert said(reading, "row 3, column 'present': is 'no', but row 2 of")
    assert column(reading, "depots.present") == [None, None]


def test_doubts_of_costs_that_never_fall_due(check):
    depots = with_column(MOVING, "Exit cost", 9000)
    assert codes(check(FIVE_YEARS, depots=depots)) == {"nothing_to_close"}
    reading = check(FIVE_YEARS, depots=with_column(depots, "present", ["yes", "no"]))
    assert said(reading, "opening_cost of 'North' never falls due", warning=False)
    assert said(reading, "closing_cost of 'South' never falls due", warning=False)
    assert not reading.warnings


def test_a_blank_is_doubted_only_where_the_cost_could_fall_due(check):
    depots = with_column(DEPOTS, "Set-up cost", [None, 9000])
    assert codes(check(FIVE_YEARS, depots=depots)) == {"blank_cell"}
    assert not check(FIVE_YEARS, depots=with_column(depots, "present", ["yes", "no"])).warnings


def sizes(*columns):
    rows = [["lat", "lon", "Rent"], [52.7, -2, 100], [52.7, -2, 180], [52.3, -1.5, 150]]
    for heading, cells in columns:
        rows = with_column(rows, heading, cells)
    return rows


@pytest.mark.parametrize(
    ("columns", "ids", "sites", "warning"),
    [
        ([("Depot", [*"abc"]), ("Site", ["N", "n", "-"])], "abc", ["N", "N", None], None),
        ([("Site", [*"NNS"]), ("Name", [*"abc"])], "abc", "NNS", None),
        ([("id", [*"abc"]), ("Site name", [*"NNS"])], "abc", "NNS", None),
        ([("Site", [*"NNS"]), ("Size", [*"SLM"])], ["N S", "N L", "S"], "NNS", None),
        ([("Site", [*"abc"])], "abc", [None] * 3, "depots_at_one_point"),
        ([("id", [*"abc"]), ("Site", [*"NSS"])], "abc", "NSS", "scattered_site"),
        ([("id", [*"abc"]), ("site", [*"NNS"]), ("present", 1)], "abc", "NNS", "two_sizes_present"),
    ],
)
def test_site_is_the_id_or_the_site(check, columns, ids, sites, warning):
    reading = check(depots=sizes(*columns))
    assert (column(reading, "depots.id"), column(reading, "depots.site")) == ([*ids], [*sites])
    assert codes(reading) == {warning} - {None}


def test_tables_in_python_with_columns_of_their_own():
    instance = lclrp.from_tables(
        [{"id": "A", "x": 0, "y": 1, "delivery": 5}],
        [
            {"id": "s", "x": 0, "y": 0, "GRP": "N", "NOW": True, "OUT": 7, "TR": 2},
            {"id": "l", "x": 0, "y": 0, "GRP": "N", "NOW": False, "opening_cost": 9, "TR": 3},
        ],
        [{"id": "van", "capacity": 9, "distance_cost": 1, "OWN": 4}],
        {"horizon_days": 100, "max_depots": 1, "weight": "25%"},
        columns={
            **{"GRP": "site", "NOW": "present", "OUT": "closing_cost"},
            **{"TR": "trunk_cost", "OWN": "standing_cost"},
        },
    )
    found = [(d.site, d.present, d.opening_cost, d.closing_cost) for d in instance.depots]
    assert found == [("N", True, 0, 7), ("N", False, 9, 0)]
    assert (instance.depots[1].trunk_cost, instance.vehicle_types[0].standing_cost) == (3, 4)
    assert (instance.weight, instance.rules.max_depots) == (0.25, 1)


@pytest.mark.parametrize("units", [None, {"goods": "t", "co2": "t", "period": "week"}])
@pytest.mark.parametrize("sites", [("N", "N", None), ("007", "7", "C"), ("n", "N", "=1")])
def test_a_written_workbook_reads_back_equal(tmp_path, units, sites):
    costs = {"opening_cost": 1e5 / 3, "closing_cost": 7, "trunk_cost": 0.1, "trunk_co2": 0.2}
    instance = lclrp.Instance(
        customers=[{"id": "A", "x": 0, "y": 1, "delivery": 12}],
        depots=[
            {"id": str(n), "x": 0, "y": 0, "site": site, "present": present, **costs}
            for n, (site, present) in enumerate(zip(sites, (True, False, None), strict=True))
        ],
        vehicle_types=[{"id": "van", "capacity": 9, "standing_cost": 40}],
        objective={"horizon_days": 998.1775092695214},
        rules={"max_depots": 2},
        weight=0,
        units=units,
    )
    lclrp.write(instance, tmp_path / "stored.xlsx")
    assert lclrp.read(tmp_path / "stored.xlsx") == instance
    with pytest.raises(lclrp.InputError, match="site 'n/a' would not be read back"):
        lclrp.write(
            instance.replace(depots=[instance.depots[0].replace(site="n/a")]), tmp_path / "x.xlsx"
        )
