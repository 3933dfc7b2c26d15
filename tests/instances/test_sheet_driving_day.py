"""Trips, breaks, several windows and carriers, as planners type them."""

import datetime
import math
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import lclrp
from driven import driven_instance
from lclrp_instances.digest import digest_of
from workbooks import CUSTOMERS, DEPOTS, FLEET, network_file, said, with_column

pytestmark = pytest.mark.filterwarnings("ignore::lclrp.InputWarning")

SPLIT = ((8, 12), (14, 18))
TARIFF = {"Carrier (£ per drop)": 12, "Carrier (p/kg)": 10, "Carrier CO2 (kg per tonne)": 50}


def network(settings=(), columns=None, **added):
    tables = {"customers": CUSTOMERS, "depots": DEPOTS, "vehicle_types": FLEET}
    for name, more in added.items():
        for heading, cells in more.items():
            tables[name] = with_column(tables[name], heading, cells)
    rows = ([dict(zip(t[0], row, strict=True)) for row in t[1:]] for t in tables.values())
    return lclrp.from_tables(*rows, {"speed": 50, **dict(settings)}, columns=columns)


def windows_of(customer):
    return customer.windows or ((customer.earliest, customer.latest),)


@pytest.mark.parametrize(
    "cell",
    [
        *("8-12, 14-18", "8-12,14-18", "08:00\u201312:00; 14:00\u201318:00", "8-12\n14-18"),
        *("8am-12pm and 2pm-6pm", "8-12, 2-6", "8:00-12:00 / 2:00-6:00", "0800-1200 1400-1800"),
        *("8h-12h et 14h-18h", "14-18 & 8-12", "8-18 (closed 12-14)", "[[8, 12], [14, 18]]"),
        *("8-10, 10-12, 14-18", "8-18 excl. 12-14", "8-18 (closed 12-14 for lunch)"),
        SPLIT,
    ],
)
def test_several_windows_in_one_cell(cell):
    assert network(customers={"Opening hours": cell}).customers[0].windows == SPLIT


@pytest.mark.parametrize(
    "columns",
    [
        {"Opens": "08:00", "Closes": "18:00", "Lunch closure": ["12-2", "no", "no"]},
        {"Window": "8-18", "Closed from": "12:00", "Closed until": "14:00"},
        {"Window": "8-18", "Hours (closed)": "12:00-14:00"},
        {"Window 1": "8-12", "Window 2": ["14-18", "-", None]},
        {"Open 1": 8, "Close 1": 12, "Open 2": 2, "Close 2": 6},
        {"TW1 start": "8:00", "TW1 end": "12:00", "TW2 start": "14:00", "TW2 end": "18:00"},
        {"Opens (am)": "8:00", "Closes (am)": "12:00", "Opens (pm)": "2:00", "Closes (pm)": "6:00"},
        {"Morning": "8-12", "Afternoon": ["14-18", "closed", "closed"]},
        {"Time windows": "8-12, 14-18"},
        {"Window": "8-18", "No deliveries": "12:00-14:00"},
        {"AM from": "8:00", "AM to": "12:00", "PM from": "14:00", "PM to": "18:00"},
        {"Open": "8:00", "Close": "12:00", "Reopen": "14:00", "Close 2": "18:00"},
    ],
)
def test_several_windows_in_several_columns(columns):
    instance = network(customers=columns)
    assert instance.customers[0].windows == SPLIT
    assert not [note for note in lclrp.check(instance).warnings if "unused" in note.code]


@pytest.mark.parametrize(
    ("columns", "end"),
    [({"Closes": "17:00", "Lunch": "1-2"}, 17), ({"Opening hours": "closed 13-14"}, None)],
)
def test_a_closure_with_no_opening_time(columns, end):
    assert network(customers=columns).customers[0].windows == ((0, 13), (14, end))


def test_each_of_several_windows_gets_its_turn_in_the_night():
    instance = network(
        customers={"Window": "22:00-23:00, 01:00-03:00", "Ready at": "00:30"},
        depots={"Opening hours": "20:00-06:00"},
        vehicle_types={"Shift": "00:00-05:00"},
    )
    customer = instance.customers[0]
    assert (customer.windows, customer.release) == (((22, 23), (25, 27)), 24.5)
    assert instance.vehicle_types[0].latest == 29


def test_dated_times_count_from_the_windows_midnight():
    window = "2026-03-02 08:00 - 2026-03-02 12:00; 2026-03-02 14:00 - 2026-03-02 18:00"
    ready = ["2026-03-02 07:00", "2026-03-01 22:00", "06:00"]
    customers = network(customers={"Window": window, "Ready at": ready}).customers
    assert [(c.windows, c.release) for c in customers] == [(SPLIT, 7), (SPLIT, 0), (SPLIT, 6)]


def test_service_that_must_end_by_closing_time():
    columns = {
        "Opening hours": ["8-12, 14-18", "08:00-08:10, 14:00-14:20", "8-12"],
        "Service (min)": 20,
        "Finish by closing": [None, "yes", "no"],
    }
    instance = network({"Service must end by closing time": "yes"}, customers=columns)
    first, second, third = map(windows_of, instance.customers)
    assert np.allclose(first, [(8, 12 - 1 / 3), (14, 18 - 1 / 3)])
    assert (second, third) == (((14, 14),), ((8, 12),))
    assert said(lclrp.check(instance), "08:00-08:10 is dropped")


def test_a_time_to_finish_by():
    columns = {"Opens": "08:00", "Finish by": "12:00", "Service (min)": 30}
    assert windows_of(network(customers=columns).customers[0]) == ((8, 11.5),)


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"Trips per day": 2}, {"max_trips": 2}),
        ({"Max runs/day": "unlimited"}, {"max_trips": 10**9}),
        ({"Break (min)": 45}, {"break_time": 0.75, "break_after": 4.5}),
        ({"Rest break (mins)": 30, "Max hours before break": 6}, {"break_after": 6}),
        ({"Break": "30 min after 6 h"}, {"break_time": 0.5, "break_after": 6}),
        ({"Break (min)": 0, "Break after (h)": 6}, {"break_time": None, "break_after": None}),
        ({"Shift start": "06:00", "Shift end": "2 pm"}, {"earliest": 6, "latest": 14}),
        ({"Start": datetime.time(6), "Back by": "14:30"}, {"earliest": 6, "latest": 14.5}),
        ({"Working hours": "6-14", "Max shift (h)": 7}, {"latest": 14, "max_duration": 7}),
        ({"Max working hours": 9}, {"max_duration": 9}),
        ({"Trips": "up to 2 trips"}, {"max_trips": 2}),
        ({"Break": "30 min after 6 hours of work"}, {"break_time": 0.5, "break_after": 6}),
        ({"Available": "06:00-14:00"}, {"earliest": 6, "latest": 14, "available": None}),
        ({"Hours": "6-14"}, {"earliest": 6, "latest": 14}),
        ({"Speed": "80%"}, {"speed_factor": 0.8}),
        ({"Speed factor": 0.8}, {"speed_factor": 0.8}),
        ({"Speed factor": "80%"}, {"speed_factor": 0.8}),
        ({"Speed (%)": 80}, {"speed_factor": 0.8}),
        ({"Average speed (mph)": 25}, {"speed_factor": 25 * 1.609344 / 50}),
        ({"Max speed (km/h)": 90}, {"speed_factor": 1}),
    ],
)
def test_a_vehicles_day(columns, expected):
    van = network(vehicle_types=columns).vehicle_types[0]
    assert {name: getattr(van, name) for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize(
    "columns", [{"Daily rest (h)": 11}, {"Rest (h)": 11}, {"Reloads": 2}, {"Max shift (h)": "8-10"}]
)
def test_what_only_looks_like_a_vehicles_day_is_named_and_left_out(columns):
    instance, plain = network(vehicle_types=columns), network()
    assert (instance.vehicle_types, instance.depots) == (plain.vehicle_types, plain.depots)
    assert said(lclrp.check(instance), f"'{next(iter(columns))}'")


@pytest.mark.parametrize(
    ("changes", "doubt"),
    [
        ({"depots": {"Hours": "6-12"}, "vehicle_types": {"Shift": "14-22"}}, "no depot is open"),
        (
            {"depots": {"Hours": "6-18", "Reload (h)": 30}, "vehicle_types": {"Trips": 2}},
            "can make only one trip",
        ),
        ({"settings": {"Buffer (h)": 10}, "customers": {"Window": "8-12"}}, "as long as any"),
        ({"vehicle_types": {"Speed (km/h)": 5000}}, "has a speed_factor of 100"),
    ],
)
def test_a_day_that_is_probably_not_meant(changes, doubt):
    assert said(lclrp.check(network(**changes)), doubt)


@pytest.mark.parametrize(
    "where",
    [
        {"depots": {"Reload time (min)": 30}},
        {"depots": {"Turnaround": "0:30"}},
        {"vehicle_types": {"Loading time (min)": 30}},
        {"settings": {"Time between trips": "30 min"}},
    ],
)
def test_reloading(where):
    instance = network(**where)
    assert [depot.reload_time for depot in instance.depots] == [0.5, 0.5]
    assert said(lclrp.check(instance), "every vehicle makes one trip")


def test_a_setting_fills_blanks_and_the_callers_overrides(tmp_path):
    fleet = with_column([*FLEET, ["lorry", 5000, 200, 0.3]], "Trips per day", [3, None])
    settings = {"speed": 50, "Max trips": 2, "Safety margin (min)": 15}
    path = network_file(tmp_path, settings, vehicle_types=fleet)
    assert [v.max_trips for v in lclrp.read(path).vehicle_types] == [3, 2]
    instance = lclrp.read(path, settings={"max_trips": 1})
    assert ([v.max_trips for v in instance.vehicle_types], instance.rules.buffer) == ([1, 1], 0.25)


def prices(instance):
    return [(c.carrier_cost, c.carrier_co2) for c in instance.customers]


def test_a_customers_own_price_goes_before_the_tariff():
    instance = network(TARIFF, customers={"Carrier price (£)": [50, "no", None]})
    assert prices(instance) == [(50, 5), (None, 0), (42, 15)]
    totals = {total.name: total.value for total in lclrp.check(instance).totals}
    assert totals["carrier's price for them all"] == 92


def test_a_customers_own_rate_and_a_least_charge():
    columns = {"Courier rate": ["£0.05/kg", "£0.2/kg", "£0.2/kg"], "Carrier allowed": [1, 1, "no"]}
    instance = network({"Carrier minimum charge": "£15"}, customers=columns)
    assert prices(instance) == [(15, 0), (40, 0), (None, 0)]
    assert said(lclrp.check(instance), "the carrier emits nothing")


@pytest.mark.parametrize(
    "changes",
    [
        {"settings": {"Carrier cost for each drop": 12, "Carrier cost for each kg": 0.1}},
        {"settings": {"Carrier tariff": "£12 per drop + £0.10 per kg"}},
        {"settings": {"Carrier tariff": "£12 + 10p/kg"}},
        {"customers": {"Carrier tariff": "£12 plus £100 per tonne"}},
    ],
)
def test_a_tariff_for_each_drop_and_each_kg(changes):
    assert prices(network(**changes)) == [(22, 0), (32, 0), (42, 0)]


def test_a_price_among_rates_is_no_rate():
    instance = network(customers={"Carrier cost": ["£0.2/kg", "£30", "no"]})
    assert prices(instance) == [(20, 0), (30, 0), (None, 0)]
    assert said(lclrp.check(instance), "'£30' is taken as for the whole order")


def test_customers_that_only_the_own_fleet_may_serve():
    instance = network(TARIFF, customers={"Own fleet only": ["yes", "no", None]})
    assert prices(instance) == [(None, 0), (32, 10), (42, 15)]


def test_the_wholesaler_is_read_whole():
    path = Path(__file__).parents[1] / "faults" / "networks" / "wholesaler.xlsx"
    reading = lclrp.check(path, settings={"day": "2026-03-02"})
    unused = [note.text for note in reading.warnings if note.code == "unused_column"]
    assert unused == ["columns not used: 'Postcode'", "columns not used: 'Product group'"]
    fleet = reading.instance.vehicle_types
    assert {(v.max_trips, v.break_time, v.break_after) for v in fleet} == {(2, 0.75, 4.5)}


def test_a_break_of_none_is_no_unused_limit():
    assert not said(lclrp.check(network(vehicle_types={"Break": "none"})), "'Break'")


def test_the_tariff_follows_each_days_added_and_split_orders(tmp_path):
    orders = [
        ["Date", "Customer", "Weight (t)", "Returns (kg)", "Ready at"],
        ["Mon", "A", 0.1, 0, "06:00"],
        ["Mon", "A", 0.2, 50, "09:00"],
        ["Tue", "A", 1.5, 0, None],
        ["Tue", "B", 1.25, 0, None],
    ]
    customers = with_column([row[:3] for row in CUSTOMERS], "Carrier quote", [None, 500, None])
    path = network_file(tmp_path, TARIFF | {"speed": 50}, customers=customers, orders=orders)
    monday, tuesday = lclrp.read_days(path)
    assert (prices(monday), monday.customers[0].release) == ([(47, 17.5)], 9)
    assert prices(tuesday) == [(112, 50), (62, 25), (400, 50), (100, 12.5)]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"customers": {"Window": "8-12, 18:00-14:00"}}, "'Window': the window ends at 14:00"),
        ({"customers": {"Window": "8-12, soon"}}, "'Window': '8-12, soon' is not a window"),
        ({"depots": {"Hours": "8-12, 14-18"}}, "depots, row 1, .* a depot can have only one"),
        (
            {
                "customers": {"Window": "08:00-08:10", "Service (min)": 20},
                "settings": {"finish_by_closing": "yes"},
            },
            "row 1, 'A': 20 min of service must end by closing time, which no window allows",
        ),
        ({"settings": {"Break after (h)": 4}}, "settings: a break is due, but has no length"),
        ({"settings": {"Margin": 0.2}}, "unknown setting 'Margin'"),
        ({"settings": {"buffer": 10}}, "'buffer': 10 has no unit"),
        ({"settings": {"Trips per day": 0}}, "max_trips should be at least 1"),
        ({"settings": {"Carrier (£ per km)": 1}}, "cannot be in 'GBP per km'"),
        ({"settings": {"Carrier (£ per drop)": -1}}, "should be at least 0"),
    ],
)
def test_what_cannot_work_is_refused(changes, message):
    with pytest.raises(lclrp.InputError, match=message):
        network(**changes)


@pytest.mark.parametrize(
    ("table", "columns", "cause"),
    [
        ("vehicle_types", {"speed_factor": 0}, "should be at least"),
        ("vehicle_types", {"break_after": 4}, "a break is due, but has no length"),
        ("vehicle_types", {"max_trips": 1.5}, "should be a valid integer"),
        ("customers", {"earliest": 6, "windows": "8-12, 14-18"}, "in other columns too"),
        ("customers", {"window": "12-13", "closure": "11-14"}, "leaves nothing of its hours"),
    ],
)
def test_a_bad_column_is_left_out_unless_it_is_mapped(table, columns, cause):
    assert said(lclrp.check(network(**{table: columns})), cause)
    with pytest.raises(lclrp.InputError, match=f"{table}, row 1.*{cause}"):
        network(columns={name: name for name in columns}, **{table: columns})


def test_check_names_a_service_that_no_break_can_interrupt():
    changes = {"customers": {"Service (h)": 5}, "vehicle_types": {"Break (min)": 45}}
    assert said(lclrp.check(network(**changes)), "which no break may interrupt")


def test_check_describes_the_day():
    instance = network(
        {"Buffer (min)": 10},
        customers={"Window": ["8-12, 14-18", "8-12", None]},
        vehicle_types={"Trips": 2, "Break (min)": 45},
    )
    assert {
        ("visits with several windows", 1, ""),
        ("buffer before a window closes", 10, "min"),
        ("most trips of one 'van'", 2, ""),
        ("break of 'van'", 45, "min"),
    } <= set(lclrp.check(instance).totals)


@pytest.mark.parametrize("seed", range(12))
def test_a_stored_workbook_opens_as_it_was(tmp_path, seed):
    instance = driven_instance(seed)
    if seed % 2:
        instance = instance.replace(units={"time": "h"})
    lclrp.write(instance, tmp_path / "stored.xlsx")
    stored = lclrp.read(tmp_path / "stored.xlsx")
    assert stored == instance and digest_of(stored) == digest_of(instance)


@pytest.mark.parametrize(
    ("windows", "cell"),
    [
        (SPLIT, "08:00-12:00, 14:00-18:00"),
        ([(8, 12)], "[8.0, 12.0]"),
        ([(14, None), (0.001, 15)], "[14.0, null], [0.001, 15.0]"),
    ],
)
def test_windows_are_written_on_the_clock_where_that_loses_nothing(tmp_path, windows, cell):
    plain = network()
    instance = plain.replace(customers=[c.replace(windows=windows) for c in plain.customers])
    lclrp.write(instance, path := tmp_path / "stored.xlsx")
    assert [*openpyxl.load_workbook(path)["customers"].values][1][-1] == cell
    assert lclrp.read(path) == instance


def test_an_instance_without_them_is_written_without_them(tmp_path):
    lclrp.write(network(), path := tmp_path / "stored.xlsx")
    cells = {str(c) for sheet in openpyxl.load_workbook(path) for row in sheet.values for c in row}
    assert not [c for c in cells if c.startswith(("buffer", "max_trips", "carrier", "windows"))]


def arrays(**changes):
    points = {"customers": [(0, 1), (1, 0)], "depots": [(0, 0)]}
    fleet = [{"capacity": 9, "distance_cost": 1, "max_trips": 2}]
    return lclrp.from_arrays(delivery=1, vehicle_types=fleet, speed=1, **points, **changes)


def test_from_arrays():
    instance = arrays(
        windows=np.array([SPLIT, [(3, math.inf), (math.nan, math.nan)]]),
        release=[0, 2],
        reload_time=1,
        carrier_cost=[5, math.nan],
        carrier_co2=2,
    )
    assert [(c.windows, c.release) for c in instance.customers] == [(SPLIT, 0), (((3, None),), 2)]
    assert (prices(instance), instance.depots[0].reload_time) == ([(5, 2), (None, 0)], 1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"windows": [SPLIT]}, "for each of 2 customers"),
        ({"windows": [[1, 2, 3], None]}, r"windows\[0\]: should be \(from, to\) pairs"),
        ({"windows": [[(5, 2)], None]}, r"'c1'\): windows: \[5, 2\] ends before it starts"),
        ({"windows": [SPLIT, None], "earliest": 1}, "either 'windows', or 'earliest'"),
        ({"carrier_co2": 1}, "no carrier_cost"),
    ],
)
def test_from_arrays_refuses(changes, message):
    with pytest.raises(lclrp.InputError, match=message):
        arrays(**changes)


def test_overlapping_windows_of_a_program_are_warned_of():
    assert said(lclrp.check(arrays(windows=[[(1, 5), (4, 9)], None])), "windows that overlap")
