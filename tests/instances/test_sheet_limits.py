"""Times, lists of types and electric vehicles, as people write them in tables."""

import datetime
import warnings

import numpy as np
import openpyxl
import pytest

import lclrp
from lclrp_instances.sheets.writing.files import write_csv
from lclrp_instances.sheets.writing.instance_tables import instance_tables
from limited import changed, limited_instance

pytestmark = pytest.mark.filterwarnings("error::lclrp.InputWarning")

FLEET = [{"id": "van", "capacity": 9, "distance_cost": 1}, {"id": "7.5 t, box", "capacity": 20}]
POWER = {"electricity_price": 0.3, "co2_per_kwh": 0.2}
DISTANCES = {"": ["a", "d"], "a": [0, 20], "d": [30, 0]}


def network(customer=(), depot=(), van=(), settings=None, **tables):
    return lclrp.from_tables(
        [{"id": "a", "lat": 52, "lon": -1, "delivery": 1, **dict(customer)}],
        [{"id": "d", "lat": 52.1, "lon": -1, **dict(depot)}],
        [FLEET[0] | dict(van), FLEET[1]],
        {"speed": 50} if settings is None else settings,
        **tables,
    )


def window(**cells):
    (customer,) = network(cells).customers
    return customer.earliest, customer.latest


@pytest.mark.parametrize(
    "cell",
    [
        *("17:30", "17:30:00", "5:30 pm", "5.30PM", "5:30 p.m.", "17h30", 17.5, "17,5"),
        *("0 days 17:30:00", datetime.time(17, 30), datetime.timedelta(hours=17.5)),
    ],
)
def test_half_past_five(cell):
    assert window(Opens="0800", Closes=cell) == (8, 17.5)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("8-17", (8, 17)),
        ("08:00 \N{EN DASH} 17:00", (8, 17)),
        ("8.30-17.00", (8.5, 17)),
        ("0830-1700", (8.5, 17)),
        ("9am to 5pm", (9, 17)),
        ("9-5pm", (9, 17)),
        ("1-5 pm", (13, 17)),
        ("12am-12pm", (0, 12)),
        ("18:00-00:00", (18, 24)),
        ("00:00-00:00", (0, 24)),
        ("22:00-30:00", (22, 30)),
        ("before 12", (0, 12)),
        ("after 14:00", (14, None)),
        ("24/7", (0, None)),
    ],
)
def test_a_window_in_one_cell(cell, expected):
    assert window(**{"Opening hours": cell}) == expected


def test_a_window_past_midnight():
    with pytest.warns(lclrp.InputWarning, match="22:00 to 06:00 was read as past midnight"):
        assert window(earliest="22:00", latest=datetime.time(6)) == (22, 30)
    with pytest.warns(lclrp.InputWarning, match="past midnight|a day later") as heard:
        (customer,) = network({"window": "1-3"}, {"window": "22-6"}).customers
    assert (customer.earliest, customer.latest, len(heard)) == (25, 27, 2)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        *(("Service (min)", 90), ("service_minutes", 90), ("Service time [s]", 5400)),
        *(("service_time (h)", 1.5), ("service_time", "90 min"), ("service_time", "1 h 30 min")),
        *(("service_time", "1:30"), ("service_time", "1h30"), ("service_time", "1,5 h")),
        ("service_time", datetime.time(1, 30)),
        ("Service \N{FULLWIDTH LEFT PARENTHESIS}min\N{FULLWIDTH RIGHT PARENTHESIS}", 90),
    ],
)
def test_an_hour_and_a_half(heading, cell):
    assert network({heading: cell}).customers[0].service_time == 1.5


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"window": "09:00-05:00"}, "'window': the window ends at 05:00, before .* 17:00 for"),
        ({"earliest": "17:00", "latest": "08:00"}, "'latest': the window ends at 08:00"),
        ({"window": "8-15, 14-17"}, "08:00-15:00 and 14:00-17:00 overlap"),
        ({"window": "morning"}, "not a window"),
        ({"window": 8}, "not a window"),
        ({"window": datetime.datetime(2026, 8, 17)}, "2026-08-17 is a date"),
        ({"window": "8-17", "latest": 12}, "other columns too"),
        ({"latest": "8:75"}, "not a time"),
        ({"latest": "13 pm"}, "not a time"),
        ({"earliest": 480, "latest": 1020}, "480 has no unit, and could be minutes"),
        ({"latest": 1775}, "1775 has no unit"),
        ({"latest": 0.375}, "share of a day"),
        ({"service_time": 15}, r"'service_time': 15 has no unit.*\(min\)"),
        ({"service_time": "15:00"}, "minutes and seconds"),
        ({"service_time": "3 parsecs"}, "not a duration"),
        ({"service_time (min)": -5}, "at least 0"),
        ({"vehicle_types": "van; bike"}, "'vehicle_types': there is no vehicle type 'bike'"),
    ],
)
def test_what_is_unclear_is_refused_at_its_cell(cells, message):
    with pytest.raises(lclrp.InputError, match=f"customers, row [01], column .*{message}"):
        network(cells)


def test_a_misspelt_limit_is_not_dropped():
    with pytest.warns(lclrp.InputWarning), pytest.raises(lclrp.InputError, match="'service_time'"):
        network({"servce_time": 0.1})


def test_bare_hours_of_service_are_named():
    with pytest.warns(lclrp.InputWarning, match="2 has no unit, and was read as hours"):
        assert network({"service_time": 2}).customers[0].service_time == 2


def test_times_need_a_speed():
    with pytest.raises(lclrp.InputError, match=r"settings: 'speed' is needed.*depot 'd' has"):
        network(depot={"hours": "8-17"}, settings={})
    with pytest.warns(lclrp.InputWarning, match="'distance_cost': no unit of distance"):
        assert network(settings={"speed (mph)": 50}).distance.speed == pytest.approx(80.4672)
    assert network(settings={"Average speed (km/h)": 50}).distance.speed == 50
    assert network(settings={"speed (m/s)": 14}).distance.speed == 50.4


def test_shifts_and_wages():
    van = network(van={"Shift (min)": 480, "Cost (£/h)": 15}).vehicle_types[0]
    assert (van.max_duration, van.time_cost, van.fixed_cost) == (8, 15, 0)
    assert network(van={"time_cost (per min)": 0.25}).vehicle_types[0].time_cost == 15
    with pytest.raises(lclrp.InputError, match=r"cannot be in 'per day'.*per hour"):
        network(van={"time_cost (per day)": 120})


@pytest.mark.parametrize(
    "durations",
    [
        {"minutes": ["a", "d"], "a": [0, 30], "d": [45, 0]},
        {"": ["a", "d"], "a": ["-", "0:30"], "d": ["45 min", None]},
        {"from": ["a", "d"], "to": ["d", "a"], "Time (min)": [45, 30]},
    ],
)
def test_a_table_of_durations(durations):
    instance = network(settings={}, distances=DISTANCES, durations=durations)
    assert instance.distance.durations == ((0, 0.75), (0.5, 0))
    with pytest.raises(lclrp.InputError, match="not both"):
        network(distances=DISTANCES, durations=durations)


def test_faults_in_durations():
    with pytest.raises(lclrp.InputError, match="durations, row 1, column 'd': 30 has no unit"):
        network({"window": "8-9"}, settings={}, distances=DISTANCES, durations=DISTANCES)
    gap = {"hours": ["a", "d"], "a": [0, "-"], "d": [1, 0]}
    with pytest.raises(lclrp.InputError, match="no time from 'd' to 'a'"):
        network(settings={}, distances=DISTANCES, durations=gap)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("VAN", ("van",)),
        ("7.5 t, box", ("7.5 t, box",)),
        ("van; 7.5 t, box", ("van", "7.5 t, box")),
        (["van"], ("van",)),
        ("all", None),
        ("none", ()),
    ],
)
def test_lists_of_types(cell, expected):
    assert network({"Allowed vehicles": cell}).customers[0].vehicle_types == expected


@pytest.mark.parametrize(
    "cells",
    [
        {"fuel_empty (kWh/km)": 0.3, "fuel_full (kWh/km)": 0.3},
        {"kWh/km": 0.3},
        {"Fuel type": "Electric", "fuel_empty": 0.3, "fuel_full": 0.3},
    ],
)
def test_an_electric_van(cells):
    van, lorry = network(van=cells, settings=POWER).vehicle_types
    assert (van.energy, van.fuel_empty, van.fuel_full) == ("electricity", 0.3, 0.3)
    assert lorry.energy == "fuel"
    with pytest.raises(lclrp.InputError, match=r"(?s)'electricity_price' is needed.*'co2_per_kwh'"):
        network(van=cells)


@pytest.mark.parametrize(
    ("van", "settings", "message"),
    [
        ({"kWh": 60}, POWER, "60 is a lot for one km"),
        ({"kWh/km": 0.3, "fuel_full": 0.1}, POWER, "fuel rates too"),
        ({"fuel_full (l or kWh per km)": 0.3}, POWER, "add a column 'energy'"),
        ({"energy": "steam"}, POWER, "neither 'fuel' nor"),
        ({"kWh/km": 0.3}, {"electricity_price": 1, "co2_per_kwh": 200}, "more than any grid"),
        ({"Fuel type": "Electric", "mpg (UK)": 30}, POWER, "its rates are in gallons"),
    ],
)
def test_electricity_is_not_misread(van, settings, message):
    with warnings.catch_warnings(action="ignore"), pytest.raises(lclrp.InputError, match=message):
        network(van=van, settings=settings)


def test_everyday_headings_that_set_no_limit_change_nothing():
    customer = {"Service": "Next day", "Service type": "A1", "Vehicle type": "x", "Pallets": 3}
    with pytest.warns(lclrp.InputWarning, match="not used"):
        instance = network(customer, {"Open": 1}, {"Fuel type": "Diesel"}, settings={})
    assert instance == network(settings={})
    both = network({"Pallets": 3}, van={"Pallets": 4})
    assert (both.customers[0].delivery_volume, both.vehicle_types[0].volume) == (3, 4)


def test_excels_own_times(tmp_path):
    lclrp.write(network({"window": "8-9"}), tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    opens, closes = book["customers"]["F2"], book["customers"]["G2"]
    for style in ("hh:mm", "[h]:mm"):
        opens.value, closes.value = round(25 / 72, 15), 1.25
        opens.number_format = closes.number_format = style
        book.save(tmp_path / "b.xlsx")
        (customer,) = lclrp.read(tmp_path / "b.xlsx").customers
        assert (customer.earliest, customer.latest) == (25 / 3, 30)


def comparable(value):
    """A workbook keeps 15 digits, and a matrix's diagonal means nothing."""
    if isinstance(value, dict):
        for key in ("values", "durations"):
            for index, row in enumerate(value.get(key) or ()):
                row[index] = 0.0
        return {key: comparable(part) for key, part in value.items()}
    if isinstance(value, list):
        return [*map(comparable, value)]
    return pytest.approx(value, rel=1e-14) if isinstance(value, float) else value


def awkward():
    names = ["all", "a; b", "[1]", "=2"]
    instance = network({"window": "8-9"})
    fleet = [instance.vehicle_types[0].replace(id=name) for name in names]
    return changed(instance.replace(vehicle_types=fleet), a={"vehicle_types": names[:2]})


@pytest.mark.parametrize(
    "instance", [*map(limited_instance, range(40)), lclrp.generate(9, 2, limits=True), awkward()]
)
def test_round_trips(instance, tmp_path):
    folder = tmp_path / "tables"
    folder.mkdir()
    for name, rows in instance_tables(instance).items():
        write_csv(folder / f"{name}.csv", rows)
    for name in ("a.json", "a.xlsx"):
        lclrp.write(instance, tmp_path / name)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*(driving is free|is 0;|no road)")
        assert lclrp.read(tmp_path / "a.json") == instance
        for path in (folder, tmp_path / "a.xlsx"):
            found = comparable(lclrp.read(path).model_dump(mode="json"))
            assert found == comparable(instance.model_dump(mode="json"))


def test_from_arrays():
    given = {"matrix": np.ones((3, 3)), "delivery": [1, 2], "vehicle_types": FLEET}
    instance = lclrp.from_arrays(
        **given,
        durations=np.full((3, 3), 2),
        latest=[5, np.inf],
        service_time=1,
        allowed=[[True, False], [True, True]],
        depot_latest=20,
        depot_available=2,
    )
    rows = [(c.latest, c.service_time, c.vehicle_types) for c in instance.customers]
    assert rows == [(5, 1, ("van",)), (None, 1, None)]
    assert (instance.depots[0].latest, instance.depots[0].available) == (20, 2)
    assert instance.distance.durations[0][1] == 2
    with pytest.raises(lclrp.InputError, match="allowed: has shape"):
        lclrp.from_arrays(**given, allowed=[True, False])
    with pytest.raises(lclrp.InputError, match="durations: needs a matrix of the same shape"):
        lclrp.from_arrays(**given, durations=np.ones((2, 2)))
