"""Each day's weight, from a sheet of days or a column of the orders."""

import datetime

import pytest

import lclrp
from lclrp_instances.sheets.writing.files import write_workbook
from lclrp_instances.sheets.writing.instance_tables import dated_tables
from workbooks import CUSTOMERS, network_file, said, with_column

pytestmark = pytest.mark.filterwarnings("ignore::lclrp.InputWarning")

ORDERS = with_column(CUSTOMERS, "Scenario", ["Peak", "Normal", "Normal"])


@pytest.fixture
def days(tmp_path):
    def read(settings=None, columns=None, **sheets):
        path = network_file(tmp_path, settings, **{"customers": ORDERS} | sheets)
        return lclrp.read_days(path, columns=columns)

    return read


def sheet(heading, peak, normal):
    return [["Scenario", heading], ["normal", normal], ["Peak", peak]]


@pytest.mark.parametrize(
    ("heading", "cells", "weights", "warning"),
    [
        ("weight", (1, 4), [1, 4], None),
        ("Probability", ("20%", "80%"), [0.2, 0.8], None),
        ("Share (%)", (20, 80), [0.2, 0.8], None),
        ("Share (%)", (0.2, 0.8), [0.2, 0.8], None),
        ("Days a year", (50, "200 days"), [50, 200], None),
        ("Weight", (0, 1), [0, 1], None),
        ("Days per year", (50, 150), [50, 150], "adds up to 200 days, but a year is costed at 250"),
        ("Probability", (0.2, 0.6), [0.2, 0.6], "adds up to 80%"),
        ("Weight", (9100, 5200), [9100, 5200], "and not its goods"),
        ("Weight (kg)", (100, 500), [1, 1], "is not used; to give the days weights"),
        ("Probability", (0.2, "rest"), [1, 1], "'rest' is not a number"),
    ],
)
def test_a_sheet_of_days(days, heading, cells, weights, warning):
    found = days({"days_per_year": 250}, days=sheet(heading, *cells))
    assert [day.weight for day in found] == weights
    reading = lclrp.check(found[0])
    assert said(reading, warning) if warning else not reading.warnings


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([["Peak", 1]], "lacks 'Normal'"),
        ([["Peak", 1], ["Normal", None]], "row 3, column 'weight': is missing"),
        ([["Peak", 1], ["Normal", 2], ["PEAK", 1]], "'Peak' is also in row 2"),
        ([["Peak", -1], ["Normal", 2]], "at least 0"),
        ([["Peak", 0], ["Normal", 0]], "is 0 on every day"),
        ([["Peak", "20%"], ["Normal", 80]], "all weights in per cent, or none"),
    ],
)
def test_weights_with_no_safe_reading(days, rows, cause):
    found = days(days=[["date", "weight"], *rows])
    assert [day.weight for day in found] == [1, 1] and said(lclrp.check(found[0]), cause)
    with pytest.raises(lclrp.InputError, match=cause):
        days(days=[["date", "weight"], *rows], columns={"days.weight": "day_weight"})


def test_dates_are_matched_however_they_are_written(days):
    orders = with_column(CUSTOMERS, "Date", ["2026-03-02", "2026-03-13", "2026-03-13"])
    rows = [[datetime.date(2026, 3, 2), 1], ["13 March 2026", 3], ["2026-04-01", 9], ["Total", 13]]
    found = days(customers=orders, Scenarios=[["Date", "Weight"], *rows])
    assert [day.weight for day in found] == [1, 3]
    assert said(lclrp.check(found[0]), "counts in no mean: '2026-04-01' in row 4")


def test_one_day_keeps_its_weight(days):
    assert [day.weight for day in days({"day": "Normal"}, days=sheet("weight", 1, 4))] == [4]
    assert [day.weight for day in days({"Day weight": 3}, customers=CUSTOMERS)] == [3]


@pytest.mark.parametrize("heading", ["Day weight", "day_weight", "Probability", "Days a year"])
def test_a_column_of_the_orders(days, heading):
    found = days(customers=with_column(ORDERS, heading, [0.25, None, 0.75]))
    assert [(day.weight, day.customers[0].delivery) for day in found] == [(0.25, 100), (0.75, 200)]


def test_a_day_has_one_weight(days):
    with pytest.raises(lclrp.InputError, match="the weight 3 here, and 2 in row 3"):
        days(customers=with_column(ORDERS, "W", [1, 2, 3]), columns={"W": "day_weight"})


@pytest.mark.parametrize("heading", ["Weight", "Day weight", "Day weight (kg)", "Daily weight"])
def test_the_weight_of_goods_is_no_days_weight(days, heading):
    found = days(customers=with_column(ORDERS, heading, [100, 200, 200], at=3))
    assert [(day.weight, day.customers[0].delivery) for day in found] == [(1, 100), (1, 200)]


def test_written_days_keep_their_weights(days, tmp_path):
    found = days(days=sheet("weight", 1 / 3, 4))
    write_workbook(tmp_path / "stored.xlsx", dated_tables(found[0], found))
    assert [day.weight for day in lclrp.read_days(tmp_path / "stored.xlsx")] == [1 / 3, 4]
