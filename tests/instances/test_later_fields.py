"""A table that opened before a heading became a field still opens, whatever stands under it."""

import pytest

import lclrp
from lclrp_instances.fields import declared
from lclrp_instances.instance import TABLES
from lclrp_instances.sheets.reading.spans import SPAN_FIELDS
from lclrp_instances.sheets.reading.trials import is_later_field
from lclrp_instances.sheets.writing.files import write_csv
from workbooks import CUSTOMERS, DEPOTS, FLEET, said, with_column

pytestmark = pytest.mark.filterwarnings("ignore::lclrp.InputWarning")

ROWS = {
    "customers": with_column(CUSTOMERS, "Day", ["Mon", "Tue", "Tue"]),
    "depots": DEPOTS,
    "vehicle_types": FLEET,
}
LATER = [
    *((t, name) for t in TABLES for name in declared(TABLES[t]) if is_later_field(t, name)),
    ("customers", "day_weight"),
    ("customers", "Day weight"),
]


@pytest.fixture
def read(tmp_path):
    def read_days(columns=None, **sheets):
        for name, rows in (ROWS | sheets).items():
            write_csv(tmp_path / f"{name}.csv", rows)
        days = lclrp.read_days(tmp_path, columns=columns, settings={"speed": 50, "fuel_price": 1})
        return days, lclrp.check(days[0])

    return read_days


# Any text is a site's name.
@pytest.mark.parametrize(("table", "heading"), [pair for pair in LATER if pair[1] != "site"])
def test_a_column_with_a_bad_cell_is_left_out(read, table, heading):
    rows = with_column(ROWS[table], heading, "8-12" if heading == "windows" else 1)
    # As a time of day, TBC sets no limit.
    rows[-1][-1] = "gate 4" if heading in SPAN_FIELDS else "TBC"
    days, reading = read(**{table: rows})
    assert days == read()[0]
    cell = f"{table}, row {len(rows)}, column '{heading}'"
    assert said(reading, f"since reading it fails at {cell}") and said(reading, "are left out")


@pytest.mark.parametrize(("table", "heading"), LATER)
def test_a_heading_given_twice_is_warned_of(read, table, heading):
    cell = "yes" if heading == "present" else 2
    rows = with_column(with_column(ROWS[table], heading, cell), heading, cell)
    _, reading = read(**{table: rows})
    # Of a cost's columns, the first counts.
    assert said(reading, "is the second column for") or said(reading, f"'{heading}' too, but")


def test_a_mapped_column_is_still_refused(read):
    with pytest.raises(lclrp.InputError, match="row 3, column 'closing_cost': 'TBC' is not a"):
        read(
            {"closing_cost": "closing_cost"}, depots=with_column(DEPOTS, "closing_cost", [5, "TBC"])
        )


def test_a_sound_column_stays_when_another_goes(read):
    """No error is in the column of weights, so at first all columns on trial are given up."""
    depots = with_column(DEPOTS, "trunk_cost", 0.01)
    days, reading = read(depots=depots, days=[["date", "weight"], ["Mon", 3]])
    assert [(day.weight, day.depots[0].trunk_cost) for day in days] == [(1, 0.01)] * 2
    assert said(reading, "lacks 'Tue'")


def test_a_heading_that_is_nearly_a_later_field_is_no_error(read):
    _, reading = read(vehicle_types=with_column(FLEET, "Engine fuels", "several"))
    assert said(reading, "columns not used: 'Engine fuels'")
