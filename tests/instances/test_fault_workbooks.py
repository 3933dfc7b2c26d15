"""Thirty ordinary workbooks that release 0.1 misread or refused."""

from pathlib import Path

import pytest

import lclrp
from workbooks import said

pytestmark = pytest.mark.filterwarnings("ignore::lclrp.InputWarning")

FOLDER = Path(__file__).parents[1] / "faults" / "workbooks"
MILE = 1.609344
POWER = {"electricity_price": 0.3, "co2_per_kwh": 0.2}
YEAR = {"days_per_year": 365}

# What the question must say, and the answer to it.
ASKED = {
    "annual-rent": ("row 1, column 'Annual rent'.*'days_per_year'", {"settings": YEAR}),
    "yearly-rent": (r"column 'Rent \(£/year\)'.*'days_per_year'", {"settings": YEAR}),
    "blank-rent": ("depots, row 3, column 'fixed_cost': is blank.*write the amount", None),
    "range-blank": ("vehicle_types, row 3, column 'fixed_cost': is blank.*'truck'", None),
    "ev": ("'electricity_price' is needed.*'co2_per_kwh' is needed", {"settings": POWER}),
    "ev2": ("'electricity_price' is needed.*'co2_per_kwh' is needed", {"settings": POWER}),
    "gallon": (r"row 2, 'Diesel price \(\$/gallon\)'.*US or imp", {"settings": {"gallon": "US"}}),
    "hours": ("'speed' is needed", {"settings": {"speed": 50}}),
    "postcode": ("'places' with the columns 'Postcode', 'lat' and 'lon'", None),
    "rent-and-cost": (
        r"column 'Labour'.*column 'Cost \(per pallet\)'",
        {"columns": {"Labour": "ignore"}, "settings": {"goods_unit": "pallets"}},
    ),
    "tonnes": (
        r"'capacity': has no unit, while 'Demand \(t\)'",
        {"columns": {"capacity": "capacity (kg)"}},
    ),
    "xy-degrees": (
        "column 'x': x and y look like degrees",
        {"settings": {"distance_unit": "degrees"}},
    ),
}
# Each field as it must come out, by table, with what must be said of it.
READ = {
    "annual-rent": ({"depots.fixed_cost": [210, 150]}, None),
    "yearly-rent": ({"depots.fixed_cost": [210, 150], "units.currency": "GBP"}, None),
    "ev": ({"vehicle_types.energy": ["electricity"], "vehicle_types.fuel_full": [0.33]}, None),
    "ev2": (
        {"vehicle_types.energy": ["fuel", "electricity"], "vehicle_types.fuel_empty": [0.09, 0.3]},
        "'CO2 (g/km)': is not used",
    ),
    "gallon": ({"objective.fuel_price": 3.9 / 3.785411784, "units.fuel": "US gal"}, None),
    "hours": ({"customers.latest": [9] * 4, "customers.service_time": [0.5] * 4}, None),
    "rent-and-cost": ({"depots.fixed_cost": [900, 100], "depots.handling_cost": [2.5, 3.5]}, None),
    "tonnes": ({"customers.delivery": [900, 800], "units.goods": "kg"}, None),
    "xy-degrees": ({"distance.metric": "haversine", "depots.lat": [52.69, 52.3]}, None),
    "carbon-tonne2": ({"objective.carbon_price": 0.08, "units.currency": "EUR"}, None),
    "cost-per-mile": (
        {
            "vehicle_types.distance_cost": [1 / MILE],
            "vehicle_types.fuel_full": [0.2 / MILE],
            "vehicle_types.max_distance": [150 * MILE],
            "units.distance": "mi",
        },
        None,
    ),
    "depot-co2-t": ({"depots.co2": [40, 70]}, None),
    "easting": (
        {"customers.x": [406.9, 391.3], "vehicle_types.distance_cost": [0.1]},
        "to be in m",
    ),
    "fuel-full-only": ({"vehicle_types.fuel_empty": [0.12]}, "holds both empty and full"),
    "l100": (
        {"vehicle_types.fuel_empty": [0.11], "vehicle_types.fuel_full": [0.11]},
        "holds both empty and full",
    ),
    "hidden": ({"customers.id": [*"ABCD"]}, "rows 3, 4 are hidden"),
    "matrix-min": ({"vehicle_types.distance_cost": [0.1], "units.distance": "km"}, None),
    "merged-value": ({"depots.fixed_cost": [210, 210]}, None),
    "merged": ({"customers.id": [*"ABCD"], "customers.pickup": [5] * 4, "units.goods": "kg"}, None),
    "must-open": ({"depots.status": ["open", "candidate"]}, None),
    "notes": ({"customers.id": [*"ABCD"]}, "row 7: 'Source: ERP export, March'"),
    "order-lines": ({"customers.delivery": [150, 200]}, "3 order lines are added up for 2"),
    "qty-vs-kg": ({"customers.delivery": [900, 800, 950]}, "'Qty': looks like an amount"),
    "status-open": ({"depots.status": ["open", "open"]}, "'North', 'South' are forced open"),
    "thousands-points": ({"objective.fuel_price": 1.45}, None),
    "too-big": ({"customers.delivery": [100, 200, 300, 400, 1000, 1000, 500]}, "'Big' into 3"),
    "weight-only": ({"customers.delivery": [100, 200, 300, 400]}, None),
}


def test_all_thirty_are_here():
    assert ASKED.keys() | READ.keys() == {path.stem for path in FOLDER.iterdir()}
    assert len(ASKED | READ) == 30


@pytest.mark.parametrize("name", ASKED)
def test_what_the_file_does_not_settle_is_asked(name):
    with pytest.raises(lclrp.InputError, match=f"(?s){name}.xlsx: .*{ASKED[name][0]}"):
        lclrp.read(FOLDER / f"{name}.xlsx")


@pytest.mark.parametrize("name", READ)
def test_it_is_read_as_it_was_meant(name):
    fields, warning = READ[name]
    reading = lclrp.check(FOLDER / f"{name}.xlsx", **ASKED.get(name, ("", {}))[1])
    for path, expected in fields.items():
        part, field = path.split(".")
        found = getattr(reading.instance, part)
        found = (
            [getattr(r, field) for r in found] if type(found) is tuple else getattr(found, field)
        )
        assert found == pytest.approx(expected), path
    assert warning is None or said(reading, warning)


def test_metres_and_thousands():
    assert lclrp.read(FOLDER / "matrix-min.xlsx").distance.values[0][1] == 20
    customers = lclrp.read(FOLDER / "thousands-points.xlsx").customers
    assert [customer.delivery for customer in customers[:3]] == [1000, 1200, 170]
