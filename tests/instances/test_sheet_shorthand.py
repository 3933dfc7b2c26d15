"""Planners' abbreviations, and their ways of marking a row."""

import openpyxl
import pytest
from openpyxl.styles import Font

import lclrp
from workbooks import CUSTOMERS, DEPOTS, FLEET, network_file, said, with_column

pytestmark = pytest.mark.filterwarnings("ignore::lclrp.InputWarning")

MILE = 1.609344


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Rent p/d", 200),
        ("Rent p/w", 1000),
        ("Rent", "£1000 p/w"),
        ("Rent p/m", 13000 / 3),
        ("Rent (€ p/month)", 13000 / 3),
        ("Miete mtl.", 13000 / 3),
        ("Loyer mensuel HT", 13000 / 3),
        ("Rent p/yr", 52000),
        ("4-weekly rent", 4000),
        ("Annual rent x1000", 52),
        ("Annual rent ($MM)", 0.052),
    ],
)
def test_rents_in_shorthand(check, heading, cell):
    depots = with_column(DEPOTS, heading, cell, at=3)
    instance = check(depots=depots, settings={"days_per_year": 260}).instance
    assert instance.depots[0].fixed_cost == pytest.approx(200)


@pytest.mark.parametrize(
    ("heading", "cell", "cost"),
    [
        ("Cost p/mile", 45, 0.45 / MILE),
        ("Cost £ p/mile", 0.45, 0.45 / MILE),
        ("Cost € p/km", 0.45, 0.45),
        ("Cost pence per mile", 2, 0.02 / MILE),
        ("Cost GBP per mile", 0.45, 0.45 / MILE),
    ],
)
def test_p_is_pence_or_per(check, heading, cell, cost):
    instance = check(vehicle_types=with_column(FLEET, heading, cell, at=3)).instance
    assert instance.vehicle_types[0].distance_cost == pytest.approx(cost)


def test_a_wage_is_not_in_pence(check):
    fleet = with_column(FLEET, "Driver cost p/h", 18)
    instance = check(vehicle_types=fleet, settings={"speed": 50}).instance
    assert instance.vehicle_types[0].time_cost == 18


def test_few_pence_are_asked_about(check):
    with pytest.raises(lclrp.InputError, match="write 'pence per mile' or 'GBP per mile'"):
        check(vehicle_types=with_column(FLEET, "Cost p/mile", 0.45, at=3))
    with pytest.raises(lclrp.InputError, match="'p/l' could be pence"):
        check(vehicle_types=with_column(FLEET, "l/100 km", 9), settings={"Fuel price p/l": 1.45})


@pytest.mark.parametrize(
    ("heading", "cells"), [("Active", ["yes", "no", "yes"]), ("Status", ["New", "Cancelled", None])]
)
def test_rows_that_are_called_off_are_named(check, heading, cells):
    assert said(check(customers=with_column(CUSTOMERS, heading, cells)), "rule out row 3")


def test_struck_rows_are_named(tmp_path):
    book = openpyxl.load_workbook(path := network_file(tmp_path))
    book["depots"]["A3"].font = Font(strike=True)
    book.save(path)
    assert said(lclrp.check(path), "depots, row 3: struck through")


def test_two_spellings_of_a_customer_are_doubted(check):
    assert said(check(customers=[*CUSTOMERS, ["a", 52.48, -1.9, 5]]), "spell them alike")


@pytest.mark.parametrize(
    ("customers", "count"),
    [
        ([CUSTOMERS[0], ["Total", None, None, 600], *CUSTOMERS[1:]], 3),
        ([*CUSTOMERS, ["Average", 52.49, -1.85, 200]], 3),
        ([*CUSTOMERS, ["Average", None, None, 200]], 3),
        ([*CUSTOMERS, ["Average", 52.5, -1.8, 50]], 4),
        (with_column([*CUSTOMERS, ["Count Street", 52.5, -1.8, 50]], "Rating", "Average"), 4),
    ],
)
def test_totals_and_averages_are_told_by_their_figures(check, customers, count):
    assert len(check(customers=customers).instance.customers) == count


def test_a_unit_in_a_note_under_a_square_is_not_passed_over(check):
    ids = ["North", "South", "A", "B", "C"]
    square = [[None, *ids], *([name, *[30] * 5] for name in ids), ["All distances in miles"]]
    assert said(check(distances=square), "a unit counts only in a heading or a cell")
