"""Trips, breaks and carriers in each format of a plan, and back again."""

import json
import random
from pathlib import Path

import openpyxl
import pytest

import lclrp
from designed import alone
from driven import driven_instance
from fronted import front_of
from lclrp._checking.verify import finished
from lclrp_instances.design import NetworkRoutes
from shuttled import all_by_carrier, drawn_plan, shuttle_day, shuttle_plan

pytestmark = [
    pytest.mark.quick,
    pytest.mark.usefixtures("here"),
    pytest.mark.filterwarnings("ignore::lclrp.InputWarning"),
]


def read_back(day, plan, name):
    lclrp.write(plan, name, day)
    return lclrp.read_plan(name, day)


def from_table(*lines, day=None):
    Path("p.csv").write_text("\n".join([*lines, ""]))
    return lclrp.read_plan("p.csv", day or shuttle_day())


def sheet(path, title):
    headings, *rows = openpyxl.load_workbook(path)[title].values
    return [dict(zip(headings, row, strict=True)) for row in rows]


@pytest.mark.parametrize("name", ["p.json", "p.csv", "p.xlsx"])
@pytest.mark.parametrize("vehicles", [("=1+1", "007"), ("7", "07"), ("n/a", "-"), ("a,b", None)])
def test_names_and_a_plans_own_breaks_come_back(name, vehicles):
    day = shuttle_day()
    plan = finished(day, shuttle_plan(*vehicles).routes)
    # The verifier's own break is at 11, in the yard.
    last = plan.schedule[2].replace(departure=11, duration=3.5, breaks=[11.25])
    plan = plan.replace(schedule=[*plan.schedule[:2], last])
    back = read_back(day, plan, name)
    assert (back.routes, back.by_carrier, back.schedule) == (plan.routes, ("far",), plan.schedule)


@pytest.mark.filterwarnings("error:.*worked out afresh")
def test_random_days_come_back_from_a_table():
    seen = set()
    for seed in range(60):
        day, draw = driven_instance(seed), random.Random(seed)
        plans = (drawn_plan(day, draw) for _ in range(5))
        if plan := next((plan for plan in plans if lclrp.verify(day, plan)), None):
            assert lclrp.verify(day, read_back(day, plan, "p.csv")) == lclrp.verify(day, plan)
            text = Path("p.csv").read_text()
            seen |= {word for word in (" and ", ",yes,") if word in text}
            seen |= {"trips" for route in lclrp.verify(day, plan).routes if route.trip > 1}
    assert len(seen) == 3


@pytest.mark.parametrize("name", ["p.json", "p.csv", "p.xlsx", "p.sol"])
def test_a_plan_with_no_route_comes_back(name):
    day, plan = all_by_carrier()
    day = day.replace(depots=[*day.depots, {"id": "other", "x": 1, "y": 1}])
    back = read_back(day, plan, name)
    assert (back.routes, back.by_carrier) == ((), plan.by_carrier)


def test_trips_keep_their_order_when_rows_are_sorted():
    lclrp.write(shuttle_plan(), "p.csv", shuttle_day())
    headings, *rows = Path("p.csv").read_text().splitlines()
    assert from_table(headings, *reversed(rows)) == shuttle_plan()


def test_a_table_typed_by_hand_may_number_each_vehicles_trips():
    rows = "Ann,van,1,a,", "Bo,van,1,c,no", "Ann,van,2,b,", ",,,far,Yes"
    assert from_table("Vehicle,Vehicle type,Trip,Customer,By carrier", *rows) == shuttle_plan()


def test_vehicle_keeps_its_older_meanings(network):
    (route,) = from_table("route,vehicle,customer", "1,van,a").routes
    assert (route.vehicle_type, route.vehicle) == ("van", None)
    rows = "1,west,van,Transit,a", "2,west,van,Transit,b"
    plan = from_table("route,depot,vehicle_type,vehicle,customer", *rows, day=network)
    assert [route.vehicle for route in plan.routes] == [None, None]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2,van,Bo,far,yes", "row 3, column 'by_carrier': is yes, but the row has a route too"),
        (",,,far,DHL", "expected yes or no, not 'DHL'"),
        (",,,,yes", "column 'customer': is missing"),
        ("1,van,Bo,b,", "column 'vehicle': differs from 'Ann' on the same route"),
    ],
)
def test_a_row_that_contradicts_itself_is_named(row, message):
    with pytest.raises(lclrp.InputError, match=message):
        from_table("route,vehicle_type,vehicle,customer,by_carrier", "1,van,Ann,a,", row)


def test_what_a_format_cannot_hold_is_said():
    with pytest.raises(lclrp.InputError, match="vehicle 'Ann ' would be read back like 'Ann'"):
        lclrp.write(shuttle_plan("Ann", "Ann "), "p.xlsx", shuttle_day())
    with pytest.warns(lclrp.InputWarning, match="hold the names of vehicles or the times of br"):
        lclrp.write(shuttle_plan(), "p.sol", shuttle_day())
    with pytest.warns(lclrp.InputWarning, match="does not hold the times of breaks;"):
        lclrp.write(shuttle_plan("van #1", "2"), "p.sol", shuttle_day())


def test_geojson_has_trips_breaks_and_carriers():
    lclrp.write(shuttle_plan(), "p.geojson", shuttle_day())
    features = json.loads(Path("p.geojson").read_text())["features"]
    _, _, route, depot, *_, far = (feature["properties"] for feature in features)
    assert (route["vehicle"], route["trip"], route["breaks"]) == ("Ann", 2, [11])
    assert (depot["routes"], depot["vehicles"]) == (3, 2)
    assert (far["route"], far["by_carrier"], far["carrier_cost"]) == (None, True, 90)


def test_workbooks_count_vehicles_and_list_the_carriers():
    day, plan = shuttle_day(), shuttle_plan()
    lclrp.write(plan, "p.xlsx", day)
    summary = {row["figure"]: row["value"] for row in sheet("p.xlsx", "summary")}
    names = "vehicles", "by_carrier", "cost of carriers", "co2 of carriers"
    assert [summary[name] for name in names] == [2, 1, 90, 7]
    assert [row["breaks_clock"] for row in sheet("p.xlsx", "routes")] == [None, None, "11:00"]
    lclrp.write(alone([day], "yard", plan), "d.xlsx", day)
    (figures,) = sheet("d.xlsx", "days")
    assert [figures[name] for name in ("routes", "vehicles", "late_if_slower")] == [3, 2, 1]
    parts = [row["value"] for row in sheet("d.xlsx", "parts") if row["figure"] == "running_cost"]
    assert sum(parts) == figures["cost"] == 590
    assert [row["breaks"] for row in sheet("d.xlsx", "all stops") if row["breaks"]] == [11]
    for name in ("p.xlsx", "d.xlsx"):
        (left,) = sheet(name, "by carrier")
        assert (left["customer"], left["carrier_cost"], left["carrier_co2"]) == ("far", 90, 7)


def test_a_stored_design_and_front_give_their_plans_whole():
    (day, nobody), plan = all_by_carrier(), shuttle_plan()
    other = NetworkRoutes(row=2, open_depots=["yard"], days=[plan.routes])
    lclrp.write(alone([day], "", nobody, row=1).replace(rows=[other]), "d.json", day)
    adopted = lclrp.adopt(day, lclrp.read_design("d.json"), 2)
    assert adopted.vehicles == {"yard": {"van": 2}}
    lclrp.write(adopted, "d.json", day)
    assert lclrp.adopt(day, lclrp.read_design("d.json"), 1).plans[0].by_carrier == nobody.by_carrier
    lclrp.write(front_of(day, [nobody, plan]), "f.json", day)
    for own in (adopted.plans[0], lclrp.adopt(day, lclrp.read_front("f.json"), 2)):
        assert (own.routes, own.by_carrier, own.schedule[2].breaks) == (
            plan.routes,
            ("far",),
            (11,),
        )
