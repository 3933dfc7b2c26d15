"""What is derived from each field's declaration."""

import runpy
from pathlib import Path
from typing import Annotated

import pytest

import lclrp
from lclrp_instances.arrays import Arrays
from lclrp_instances.digest import digest_of
from lclrp_instances.fields import About, Declared, Quantity, declared
from lclrp_instances.instance import TABLES
from workbooks import CUSTOMERS, FLEET, network_file, with_column

pytestmark = pytest.mark.filterwarnings("ignore::lclrp.InputWarning")

FIELDS = [(table, field) for table, record in TABLES.items() for field in declared(record).values()]
NUMBERS = [
    pytest.param(table, field, id=f"{table}.{field.name}")
    for table, field in FIELDS
    if field.quantity not in (Quantity.TEXT, Quantity.COORDINATE, Quantity.DEGREES)
]
WITH_IT = {
    "fuel_empty": {"fuel_full": 9},
    "windows": {"windows": [(8, 12), (14, 18)]},
    "carrier_co2": {"carrier_cost": 9},
    "break_after": {"break_time": 1},
    "break_time": {"break_after": 4},
}


def changed(instance, table, field):
    first, *rest = getattr(instance, table)
    changes = {field.name: 3} | WITH_IT.get(field.name, {})
    return instance.replace(**{table: [first.replace(**changes), *rest]})


@pytest.fixture
def plain(tmp_path):
    return lclrp.read(network_file(tmp_path, {"speed": 40, "fuel_price": 1, "horizon_days": 750}))


@pytest.mark.parametrize(("table", "field"), NUMBERS)
@pytest.mark.parametrize("suffix", ["json", "xlsx"])
def test_every_number_is_stored_and_changes_the_digest(plain, tmp_path, table, field, suffix):
    instance = changed(plain, table, field)
    lclrp.write(instance, tmp_path / f"stored.{suffix}")
    stored = lclrp.read(tmp_path / f"stored.{suffix}")
    assert getattr(stored, table) == getattr(instance, table)
    assert digest_of(instance) != digest_of(plain)


def test_labels_change_no_digest(plain):
    first, *rest = plain.customers
    customers = [first.replace(present_depot="North"), *rest]
    relabelled = plain.replace(name="other", note="text", date="Monday", customers=customers)
    assert digest_of(relabelled) == digest_of(plain)


@pytest.mark.parametrize("table", TABLES)
def test_no_heading_names_two_fields(table):
    headings = [name for own, field in FIELDS if own == table for name in field.headings.split()]
    assert len(headings) == len(set(headings))


def test_a_declared_heading_is_read_with_its_unit(tmp_path):
    fleet = with_column(FLEET, "Max route length (metres)", 160_000)
    instance = lclrp.read(network_file(tmp_path, vehicle_types=fleet))
    assert instance.vehicle_types[0].max_distance == 160


def test_every_declared_column_is_among_the_solvers():
    assert {field.column for _, field in FIELDS if field.column} <= Arrays.__annotations__.keys()


def test_a_field_must_be_declared():
    with pytest.raises(TypeError, match=r"Trailer\.axles needs an About"):

        class Trailer(Declared):
            length: Annotated[float, About("How long it is.")]
            axles: int


def test_the_manuals_tables_are_current():
    derived = runpy.run_path(str(Path(__file__).parents[2] / "docs" / "derived.py"))
    page = derived["PAGE"].read_text("utf-8")
    for name in derived["RECORDS"]:
        assert derived["table_of"](name) in page, "run: python docs/derived.py"


def test_a_day_keeps_its_date_whatever_its_name(tmp_path):
    customers = with_column(CUSTOMERS, "Day", ["Mon", "Tue", "Tue"])
    days = lclrp.read_days(network_file(tmp_path, {"name": "A | B"}, customers=customers))
    assert {day.date: day.name for day in days} == {"Mon": "A | B | Mon", "Tue": "A | B | Tue"}
    lclrp.write(days[0].replace(name="renamed"), tmp_path / "day.json")
    assert lclrp.read(tmp_path / "day.json").date == "Mon"
