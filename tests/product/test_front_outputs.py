"""A front's table, files and claims, and taking one of its points."""

import csv

import openpyxl
import pytest

import lclrp
from fronted import ROUNDS, four_ways, front_of
from helpers import cli
from lclrp._checking.fronts import supported
from lclrp._outputs.fronts import front_decision, point_table, what_is_proved
from lclrp._outputs.report.front import _staircase
from lclrp._publishing.checked import checked_front
from tiny import plan_of

pytestmark = pytest.mark.filterwarnings("ignore::lclrp.InputWarning")
quick = pytest.mark.quick
DAY = four_ways()
PLANS = [*map(plan_of, ROUNDS)]


def steps(*pairs):
    return [{"max_co2": cap, "lower_bound": bound} for cap, bound in pairs]


@quick
def test_the_table_and_the_decision():
    checked = checked_front(DAY, front_of(DAY))
    assert point_table(checked).rows == [
        ["1", "120.00", "100.00", "-", "west", "1+0+0", "yes"],
        ["2", "150.00", "80.00", "1,500", "mid +1, old -1", "0+1+0", "no"],
        ["3", "160.00", "50.00", "333", "Chosen: new +1, mid -1", "0+0+1", "yes"],
        ["4", "254.00", "20.00", "3,133", "open east; close west", "0+0+1", "yes"],
    ]
    assert front_decision(checked)[:2] == [
        "4 plans trade cost against CO2. The cheapest costs £120.00 and emits 100 kg a day. The"
        " cleanest emits 80.0% less, and costs 111.7% more.",
        "Costs leave out the input's carbon price of 1 a kg; with it, point 3 would cost least.",
    ]


@quick
def test_a_point_on_an_edge_of_the_hull_is_reached_by_a_price():
    assert supported([(0, 9), (1, 8), (2, 7), (9, 6), (10, 5), (11, 0)]) == {0, 1, 2, 5}


@quick
@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({}, "Nothing is proved"),
        ({"status": "complete"}, "It is proved that the front is complete"),
        # The last point is 27% above 200, and the third, whose CO2 is the cap, 6.67% above 150.
        ({"bounds": steps((None, 120), (80, 150), (49, 200))}, "each point costs at most 27.00%"),
        ({"bounds": steps((None, 120), (80, 150), (20, 254))}, "each point costs at most 6.67%"),
        ({"bounds": steps((50, 160), (49, 254))}, "each point from 3 on is the cheapest plan"),
        ({"least_co2": 19.999}, "no plan emits less than 19.99 kg. Points may be missing."),
        ({"tolerance": 0.005}, "thinned to 0.5%"),
        ({"run": {"version": "0", "method": "front", "interrupted": True}}, "was interrupted"),
    ],
)
def test_what_is_proved_is_only_stated_by_a_copy(fields, words):
    front = front_of(DAY, **fields)
    assert words in what_is_proved(checked_front(DAY, front))
    assert "It is proved" not in what_is_proved(checked_front(DAY, front.replace()))


@quick
@pytest.mark.parametrize(
    ("fields", "corners"),
    [
        ({"bounds": steps((None, 110), (60, 140), (5, 900))}, [(20, 140), (60, 110), (100, 110)]),
        ({"bounds": steps((60, 140))}, [(20, 140), (60, 140)]),
        ({"bounds": steps((None, 110)), "status": "complete"}, []),
    ],
)
def test_the_staircase_claims_nothing_beyond_a_cap(fields, corners):
    assert _staircase(checked_front(DAY, front_of(DAY, **fields))) == corners


@quick
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"plans": [PLANS[0], PLANS[1].replace(co2=70)]}, "point 2: .* claims 70"),
        ({"plans": [plan_of("east old a")]}, "point 1: .*vehicle_types"),
        ({"plans": PLANS[::-1]}, "point 2: is not both dearer and cleaner than point 1"),
        ({"bounds": steps((80, 151))}, "151 is above the cost of point 2"),
        ({"least_co2": 21}, "21 is above the CO2 of point 4"),
        ({"status": "complete", "tolerance": 0.1}, "points were left out"),
    ],
)
def test_false_claims_are_refused(here, change, message):
    with pytest.raises(lclrp.InvalidPlanError, match=message):
        lclrp.write(front_of(DAY).replace(**change), "f.json", DAY)
    assert not [*here.iterdir()]


@quick
def test_its_files(here):
    front = front_of(DAY, bounds=steps((None, 110), (60, 140)))
    for name in ("f.json", "f.csv"):
        lclrp.write(front, name, DAY)
    stored = lclrp.read_front("f.json")
    assert stored == front
    rows = [*csv.DictReader((here / "f.csv").read_text().splitlines())]
    figures = [[float(row[n]) for n in ("cost", "co2 of fuel", "lower_bound")] for row in rows]
    assert figures == [[120, 100, 110], [150, 80, 110], [160, 50, 140], [254, 20, 140]]
    lclrp.write(stored, "f.xlsx", DAY)
    book = openpyxl.load_workbook("f.xlsx")
    assert "stated_lower_bound" in next(book["points"].values)
    assert dict(book["summary"].values)["stated status"] == "partial"
    lclrp.write(PLANS[0], "p.json")
    with pytest.raises(lclrp.InputError, match=r"p\.json: format: expected 'lclrp-front/1'"):
        lclrp.read_front("p.json")


@quick
def test_claims_are_dropped_for_other_data(here):
    lclrp.write(DAY, "day.json")
    lclrp.write(front_of(DAY, status="complete"), "f.json")
    said = " ".join(cli("verify day.json f.json").stdout.split())
    assert "file states that the front is complete" in said and "valid: 4 plans" in said
    other = cli("verify day.json f.json --max-co2 100")
    assert "Nothing is proved" in other.stdout and "bounds are for other data" in other.stderr
    assert "point 1: (max_co2)" in cli("report day.json f.json --max-co2 99", expect=1).stderr


@quick
def test_a_point_becomes_an_ordinary_plan(here):
    lclrp.write(DAY, "day.json")
    lclrp.write(front_of(DAY), "f.json")
    cli("adopt day.json --front f.json --point 2 --out p.json --out p.csv --report p.html")
    plan = lclrp.read_plan("p.json")
    assert (plan.cost, plan.co2, plan.lower_bound) == (150 + 80, 80, None)
    assert plan == lclrp.adopt(DAY, front_of(DAY), 2)
    assert "The plan is valid" in cli("verify day.json p.json").stdout
    assert "adopted from a front" in (here / "p.html").read_text()
    for number in (0, 5):
        refused = cli(f"adopt day.json --front f.json --point {number}", expect=2)
        assert "its points are 1 to 4" in refused.stderr


def test_the_command(here):
    lclrp.write(DAY, "day.json")
    run = "front day.json --iterations 3000 --threads 1 --out f.json"
    printed = cli(f"{run} --close east --max-co2 6t/year --report f.html").stdout
    assert [(p.cost, p.co2) for p in lclrp.read_front("f.json").plans] == [(160, 50)]
    for text in (printed, (here / "f.html").read_text()):
        assert "CO2 is capped at 60 kg a day" in text and "Forced closed" in text
    assert "thinned to 60%" in " ".join(cli(f"{run} --tolerance 60%").stdout.split())
    assert "write 0.5% or 50%" in cli(f"{run} --tolerance 0.5", expect=2).stderr
