"""A type's own fuel, fuel by speed and the cap on CO2, as planners write them."""

import pytest

import lclrp
from helpers import cli
from workbooks import CUSTOMERS, network_file, said, with_column

pytestmark = pytest.mark.filterwarnings("ignore::lclrp.InputWarning")

MILE, US_GALLON = 1.609344, 3.785411784
PRICES = {"fuel_price": 1.45, "speed": 50}
POWER = {"electricity_price": 0.3, "co2_per_kwh": 0.2}
FLEET = [
    ["Type", "Payload (kg)", "fuel_empty", "fuel_full", "Fuel type"],
    ["old", 1000, 0.1, 0.12, "Diesel"],
    ["new", 1000, 0.1, 0.12, "HVO"],
]
MIXED = with_column(FLEET, "Fuel type", ["Diesel", "Electric"], at=4)
VAN = [["id", "capacity", "fuel_empty (l/km)", "fuel_full (l/km)"], ["van", 1000, 0.1, 0.12]]


def fleet(rows, columns):
    for heading, cells in columns.items():
        rows = with_column(rows, heading, cells)
    return rows


def own(reading):
    return [(v.fuel_price, v.co2_per_litre) for v in reading.instance.vehicle_types]


def codes(reading):
    return {note.code for note in reading.warnings}


@pytest.mark.parametrize(
    "columns",
    [
        {"fuel_price": [None, 1.8], "co2_per_litre": [None, 0.2]},
        {"Fuel price (p/litre)": ["-", 180], "CO2 factor (kg CO2e/l)": ["n/a", 0.2]},
        {"£/l": [None, 1.8], "Emissions (g per litre)": [None, 200]},
        {"Fuel price": [None, "£1.80/l"], "Emission factor": [None, "0.2 kg/l"]},
        {
            "Fuel cost ($ per US gal)": [None, 1.8 * US_GALLON],
            "CO2 (lb/US gal)": [None, 0.2 * US_GALLON / 0.45359237],
        },
    ],
)
def test_hvo_beside_diesel(check, columns):
    rows = fleet(FLEET, columns)
    rows[0][2:4] = "Fuel empty (l/km)", "Fuel full (l/km)"
    reading = check(settings={"fuel_price (per litre)": 1.45}, vehicle_types=rows)
    assert own(reading) == [(None, None), pytest.approx((1.8, 0.2))] and not reading.warnings


def test_a_fleet_with_its_own_prices_needs_no_settings(check):
    rows = fleet(MIXED, {"Price (£ per litre or kWh)": [1.45, 0.3], "co2_per_litre": [2.5, 0]})
    reading = check(vehicle_types=rows)
    assert own(reading) == [(1.45, 2.5), (0.3, 0)] and not reading.warnings
    assert ("price of energy for 'new'", 0.3, "GBP per kWh") in reading.totals
    with pytest.raises(lclrp.InputError, match="since 'old' has no price of its own"):
        check(vehicle_types=fleet(FLEET, {"fuel_price": [None, 1.8]}))


@pytest.mark.parametrize(
    ("columns", "price", "warning"),
    [
        ({"Fuel price (£/l)": [1.5, None], "Electricity price (p/kWh)": [None, 28]}, 0.28, None),
        ({"Fuel price (£/l)": [1.5, "£280/MWh"]}, 0.28, None),
        ({"Fuel price (£/l)": [1.5, 0.28]}, 0.28, "is read as per kWh"),
        ({"fuel_price": [1.5, None], "£/kWh": 0.28}, 0.28, "since the type is not electric"),
        ({"fuel_price": 1.5, "£/kWh": [None, 0.28]}, 0.28, "since the type is electric"),
        ({"Fuel price ($/US gal)": [None, 0.28]}, None, "is per US gal, but the type is electric"),
    ],
)
def test_an_electric_types_price_is_by_the_kwh(check, columns, price, warning):
    reading = check(settings=PRICES | POWER, vehicle_types=fleet(MIXED, columns))
    assert own(reading)[1][0] == price and own(reading)[0][0] in (1.5, None)
    assert said(reading, warning) if warning else not reading.warnings


@pytest.mark.parametrize(
    ("fuels", "ids", "factor", "warns"),
    [
        (["Diesel", "HVO"], ["old", "new"], 0.2, True),
        (["HVO", "HVO100"], ["old", "new"], None, True),
        (["HVO", "HVO"], ["old", "new"], 2.571, True),
        ([None, None], ["van", "HVO van"], None, True),
        (["HVO", "HVO"], ["old", "new"], 0.2, False),
    ],
)
def test_hvo_is_not_taken_as_diesel_in_silence(check, fuels, ids, factor, warns):
    rows = with_column(with_column(FLEET, "Fuel type", fuels, at=4), "Type", ids, at=0)
    reading = check(settings=PRICES | {"co2_per_litre": factor}, vehicle_types=rows)
    assert said(reading, "does not run on diesel, but it emits") == warns


@pytest.mark.parametrize(
    ("columns", "settings", "warning"),
    [
        ({"CO2 (g/km)": 180}, {}, "follows from its fuel"),
        ({"Emission factor": 180}, {}, "180 kg is more than a litre or a kWh emits"),
        ({"Emission factor": 0.3}, {}, "is taken to be for a litre"),
        ({"Fuel price": 180}, {}, "are both in the same unit?"),
        ({"Diesel price (£/l)": 1.5}, {}, "could be 'fuel_price', but is not used"),
        ({"Idle fuel (l/h)": 1.5}, {}, "could be 'engine_fuel', but is not used"),
        ({"fuel_price": 0.1}, {"carbon_price": 1}, "is it a price for each tonne?"),
        ({}, {"co2_scope": "WTW"}, "which is diesel's at the tailpipe"),
    ],
)
def test_doubts_of_a_types_fuel(check, columns, settings, warning):
    assert said(check(settings=PRICES | settings, vehicle_types=fleet(VAN, columns)), warning)


@pytest.mark.parametrize(
    ("columns", "settings"),
    [
        ({"engine_fuel": 3.6, "drag_fuel": 1e-5}, {}),
        ({"Engine fuel (ml/s)": 1, "Drag (l/100 km per (km/h)²)": 1e-3}, {}),
        ({"Engine fuel": "0.06 l/min", "Drag fuel [l/mi/mph^2]": 1e-5 * MILE**3}, {}),
        ({"engine_fuel (l/s)": 1e-3, "drag_fuel (l/m per (m/s)^2)": 1e-8 * 3.6**2}, {}),
        ({"engine_fuel": 3.6, "drag_fuel": 1e-5 * MILE**3}, {"distance_unit": "miles"}),
        (
            {"engine_fuel": 3.6 / US_GALLON, "drag_fuel": 1e-5 / US_GALLON},
            {"fuel_unit": "US gal"},
        ),
    ],
)
def test_fuel_by_speed_is_converted(check, columns, settings):
    reading = check(settings=PRICES | settings, vehicle_types=fleet(VAN, columns))
    van = reading.instance.vehicle_types[0]
    assert (van.engine_fuel, van.drag_fuel) == pytest.approx((3.6, 1e-5)) and not reading.warnings
    if not settings:
        assert ("empty 'van' at 50 km/h", pytest.approx(19.7), "l per 100 km") in reading.totals


@pytest.mark.parametrize(
    ("heading", "settings", "cause"),
    [
        ("drag_fuel", {"speed": "30 mph"}, "other lengths or times are converted"),
        ("drag_fuel", {"speed": "0.8 km/min"}, "other lengths or times are converted"),
        ("drag_fuel (l/km)", {}, "needs a unit of distance and one of speed"),
        ("engine_fuel (km/l)", {}, "cannot be in"),
        ("engine_fuel", {"speed": None}, "'speed' is needed"),
    ],
)
def test_fuel_by_speed_with_no_safe_reading(check, heading, settings, cause):
    sheets = {"settings": PRICES | settings, "vehicle_types": fleet(VAN, {heading: 1e-5})}
    reading = check(**sheets)
    van = reading.instance.vehicle_types[0]
    assert said(reading, cause) and van.engine_fuel == van.drag_fuel == 0
    with pytest.raises(lclrp.InputError, match=cause):
        check(columns={heading: heading}, **sheets)


def test_an_engine_in_kwh_is_electric(check):
    rows = [["id", "capacity", "Engine energy (kWh/h)"], ["van", 1000, 2]]
    van = check(settings=PRICES | POWER, vehicle_types=rows).instance.vehicle_types[0]
    assert (van.energy, van.engine_fuel) == ("electricity", 2)


@pytest.mark.parametrize(
    ("settings", "kg", "warning"),
    [
        ({"max_co2": 400}, 400, None),
        ({"max_co2": 0}, 0, None),
        ({"max_co2": "unlimited"}, None, None),
        ({"CO2 cap (t per year)": 100}, 400, None),
        ({"Annual carbon budget": "100 tCO2e"}, 400, None),
        ({"Max emissions (kg/day)": 400}, 400, None),
        ({"CO2 target (t)": 0.4}, 400, "is taken to be for one day"),
        ({"CO2 limit per day": 400}, 400, "is taken to be in kg"),
        ({"max_co2": 400, "co2_unit": "t"}, 400, "is taken to be in kg"),
        ({"CO2 cap": "TBC"}, None, "'TBC' is no value, so it is not used, and plans have no cap"),
    ],
)
def test_the_cap(check, settings, kg, warning):
    reading = check(settings={"days_per_year": 250} | settings)
    assert reading.instance.rules.max_co2 == kg
    assert said(reading, warning) if warning else not reading.warnings
    assert any(total.name == "cap on CO2" for total in reading.totals) == (kg is not None)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"CO2 cap (t per year)": 100}, "add the setting 'days_per_year'"),
        ({"max_co2": -1}, "max_co2 should be at least 0"),
        ({"max_co2": "30%"}, "design --cut-co2"),
        ({"max_co2": "5 kg per depot"}, "cannot be in 'kg per site'"),
        ({"co2_scope": "all"}, "none of: 'tailpipe'"),
    ],
)
def test_a_cap_or_a_scope_with_no_safe_reading(check, settings, cause):
    with pytest.raises(lclrp.InputError, match=cause):
        check(settings=settings)


@pytest.mark.parametrize(
    ("word", "scope"),
    [("Tank-to-wheel", "tailpipe"), ("TTW", "tailpipe"), ("Well to wheel (WTW)", "well to wheel")],
)
def test_the_scope(check, word, scope):
    assert check(settings={"Emissions scope": word}).instance.objective.co2_scope == scope


def test_set_takes_the_place_of_the_tables_cap(tmp_path):
    path, out = network_file(tmp_path, {"CO2 cap (kg/day)": 9}), tmp_path / "out.json"
    cli("convert --set max_co2=0.5t --set co2_scope=wtw --out", out, path)
    instance = lclrp.read(out)
    assert (instance.rules.max_co2, instance.objective.co2_scope) == (500, "well to wheel")
    assert "not a number" in cli("check --set max_co2=TBC", path, expect=2).stderr


def test_days_are_told_that_the_cap_holds_on_each(tmp_path):
    orders = with_column(CUSTOMERS, "Day", ["Mon", "Tue", "Tue"])
    with lclrp.collect_warnings() as caught:
        days = lclrp.read_days(network_file(tmp_path, {"max_co2": 400}, customers=orders))
    assert [note.code for note in caught] == ["daily_cap"] and "--max-co2" in caught[0].text
    with pytest.raises(lclrp.InputError, match=r"objective\.co2_scope is tailpipe, but None"):
        lclrp.design([days[0], days[1].replace(objective={"co2_scope": "tailpipe"})])


@pytest.mark.parametrize("metric", ["euclidean", "haversine"])
@pytest.mark.parametrize(
    "units",
    [
        None,
        {"distance": "mi", "fuel": "US gal", "co2": "t"},
        {"distance": "m"},
        {"fuel": "imp gal"},
    ],
)
def test_a_written_workbook_reads_back_equal(tmp_path, metric, units):
    axes = ("x", "y") if metric == "euclidean" else ("lat", "lon")
    rates = {"capacity": 9, "fuel_full": 0.1, "engine_fuel": 11 / 3, "drag_fuel": 1e-5 / 3}
    instance = lclrp.Instance(
        customers=[{"id": "A", "delivery": 5} | dict.fromkeys(axes, 50)],
        depots=[{"id": "D"} | dict.fromkeys(axes, 51)],
        vehicle_types=[
            {"id": "diesel", **rates},
            {"id": "hvo", "fuel_price": 1.8, "co2_per_litre": 0, **rates},
            {"id": "ev", "energy": "electricity", "fuel_price": 0.3, "co2_per_litre": 0.2, **rates},
        ],
        distance={"metric": metric, "speed": 50},
        objective={"fuel_price": 1.45, "co2_scope": "tailpipe"},
        rules={"max_co2": 700 if units else 0},
        units=units,
    )
    lclrp.write(instance, tmp_path / "stored.xlsx")
    reading = lclrp.check(tmp_path / "stored.xlsx")
    assert reading.instance == instance
    assert not [note for note in reading.warnings if note.kind != "doubted"]


def test_arrays_and_tables_take_the_same_fields():
    van = {"id": "v", "capacity": 9, "engine_fuel": 3, "drag_fuel": 1e-5, "fuel_price": 2}
    arrays = lclrp.from_arrays(
        customers=[(0, 1)],
        depots=[(0, 0)],
        delivery=5,
        vehicle_types=[van],
        speed=50,
        objective={"co2_scope": "tailpipe"},
        rules={"max_co2": 0},
    )
    tables = lclrp.from_tables(
        [{"x": 0, "y": 1, "delivery": 5}],
        [{"x": 0, "y": 0}],
        [van],
        {"speed": 50, "co2_scope": "TTW", "max_co2": 0},
    )
    assert tables == arrays
