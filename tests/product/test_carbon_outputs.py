"""Caps and targets on the command line and in outputs, and what CO2 is said to cover."""

import openpyxl
import pytest

import lclrp
from designed import designed, two_days
from fronted import four_ways
from helpers import cli
from lclrp._checking.provenance import is_stated, vouched
from lclrp._cli.amounts import kg_of_co2, share
from lclrp._outputs.answers import Answers
from lclrp._outputs.business_case import BusinessCase
from lclrp._outputs.caps import last_tonne
from lclrp._outputs.caveats import caveats
from lclrp._outputs.decision import design_decision
from lclrp._outputs.emissions import factor_table, full_scope
from lclrp._publishing.checked import checked_design, checked_plan
from lclrp_instances.design import Network
from tiny import plan_of

pytestmark = pytest.mark.filterwarnings("ignore::lclrp.InputWarning")
quick = pytest.mark.quick
DAY, DAYS = four_ways(), two_days()
RUN = {"version": "0", "method": "ehh", "iterations": 1}
CHEAPER = {"last_tonne_cost": 500, "cheaper_cost": 220, "cheaper_co2": 100}


@quick
@pytest.mark.parametrize(
    "text",
    ["480", "480 kg", "0.48t", ".48 Tonnes a day", "48t/year", "48 t CO2 a year", "48e3/year"],
)
def test_masses(text):
    assert kg_of_co2(text, DAY) == 480


@quick
@pytest.mark.parametrize(
    ("text", "units", "message"),
    [
        ("30%", None, "design --cut-co2"),
        ("1,200", None, "no comma"),
        ("-1", None, "expected a mass"),
        ("5 tons", None, "expected a mass"),
        ("1e999", None, "too large"),
        ("5t/year", None, "days_per_year"),
        ("5t/day", {"period": "week"}, "a plan covers a week"),
    ],
)
def test_masses_that_are_refused(text, units, message):
    with pytest.raises(lclrp.InputError, match=message):
        kg_of_co2(text, four_ways(units=units))


@quick
def test_shares():
    assert share("--cut-co2", "30%", 1) == share("--cut-co2", "0.3", 1) == 0.3
    for text, advice in (("30", r"write 30% or 0\.3"), ("1", "1% or 100%"), ("130%", "under 100")):
        with pytest.raises(lclrp.InputError, match=advice):
            share("--cut-co2", text, 1)


@quick
def test_a_plan_is_judged_under_the_cap_and_its_baseline_is_not(here):
    lclrp.write(DAY, "day.json")
    lclrp.write(plan_of("west mid a", run=RUN | CHEAPER), "p.json")
    lclrp.write(plan_of("west old a"), "today.json")
    assert "1 over max_co2" in cli("verify day.json p.json --max-co2 79", expect=1).stdout
    used = "CO2 is capped at 90 kg a day, and the plan uses 88.8% of that."
    assert used in cli("verify day.json p.json --max-co2 9t/year").stdout
    assert "breaks" not in cli("report day.json p.json --max-co2 90 --baseline today.json").stderr
    page = (here / "report.html").read_text()
    assert used in page and "The file states that the last tonne avoided cost £500" in page
    lclrp.write(lclrp.read_plan("p.json"), "p.xlsx", four_ways(rules={"max_co2": 90}))
    summary = dict(openpyxl.load_workbook("p.xlsx")["summary"].values)
    names = "max_co2", "stated last_tonne_cost", "co2 of fuel"
    assert [summary[name] for name in names] == [90, 500, 80]


@quick
def test_the_last_tonne_is_told_only_of_the_cap_that_it_is_for():
    def said(cap, plan):
        day = four_ways(rules={"max_co2": cap})
        return last_tonne(checked_plan(day, plan, lclrp.verify(day, plan)))

    plan = vouched(plan_of("west mid a", run=RUN | CHEAPER))
    assert "costs £10.00 less and emits 20.00 kg more a day" in said(90, plan)
    assert said(100, plan) == said(None, plan) == said(90, plan.replace(run=RUN)) == ""
    assert "No cheaper plan was found" in said(90, vouched(plan.replace(run=RUN)))


def test_solve_and_design_take_a_cap(here):
    lclrp.write(four_ways(objective={"fuel_price": 0, "co2_per_litre": 2}), "day.json")
    cli("solve day.json --max-co2 0.06t --iterations 2000 --threads 1 --out p.json")
    assert lclrp.read_plan("p.json").cost == 160
    lclrp.write(DAYS[0], "mon.json")
    for target, kg in (("--cut-co2 30%", 126), ("--max-co2 20t/year", 200)):
        cli(f"design mon.json {target} --iterations 500 --workers 1 --out d.json")
        design = lclrp.read_design("d.json")
        assert design.co2 <= design.max_co2 == pytest.approx(kg)
    assert "It meets the target of at most 20.0 t" in cli("verify mon.json d.json").stdout
    assert "over the 1 kg" in cli("verify mon.json d.json --max-co2 1", expect=1).stderr


def dear_move(**fields):
    """Moving emits 38 kg a day, and now costs 434 to run. Today emits 220, and costs 360."""
    days = [
        day.replace(depots=[day.depots[0], day.depots[1].replace(fixed_cost=350)]) for day in DAYS
    ]
    return days, designed(days, "move", alternatives=(), **fields)


@quick
def test_a_design_that_costs_more_than_today_says_so():
    keep = Network(open_depots=["old"], reason="its cleanest routes are above the target")
    days, design = dear_move(max_co2=110, co2_cut=0.5, last_tonne_cost=571, keep=keep)
    _, target, case, _ = design_decision(checked_design(days, design))
    assert target.startswith(
        "It meets the target of 50% less CO2 than today's 22.0 t a year, which is at most 11.0 t,"
        " and uses 34.5% of what is allowed. The last tonne avoided cost £571."
    )
    assert "£7,400 (20.6%) more than today" in case and "against today never pays back" in case
    assert "from today's depots has no figure: its cleanest routes are above the target" in case


@quick
def test_a_payback_under_a_target_names_what_it_is_against():
    checked = checked_design(DAYS, designed(DAYS, "move", max_co2=200))
    case = BusinessCase(checked)
    assert (
        "Meeting the target from today's depots would cost £6,000 a year (16.7%) less than today."
        " Moving saves £16,600 a year against that"
    ) in case.paragraph()
    assert "to pay back against meeting the target from today's depots" in case.headlines()
    assert "meets the CO2 target, apart from today's" in Answers(checked).choice().note


@quick
@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"max_co2": 37.9}, "mean of 38 kg, over its 37.9"),
        ({"max_co2": 38, "co2_cut": 0.9}, "claims 0.9, but the cut is 0.827"),
    ],
)
def test_a_design_must_keep_its_target(fields, message):
    with pytest.raises(lclrp.InvalidPlanError, match=message):
        checked_design(DAYS, designed(DAYS, "move", **fields))


@quick
def test_adopting_keeps_a_target_only_where_it_is_met():
    design = designed(DAYS, "move", max_co2=200, last_tonne_cost=5, lower_bound=144)
    with lclrp.collect_warnings() as notes:
        within, above = (lclrp.adopt(DAYS, design, row) for row in (2, 3))
    assert (within.max_co2, within.lower_bound, within.last_tonne_cost) == (200, 144, None)
    assert (above.max_co2, above.lower_bound, above.gap, is_stated(above)) == (*[None] * 3, False)
    assert [note.code for note in notes] == ["unmet_target"]
    assert sorted(network.row for network in above.alternatives) == [1, 2, 4]


@quick
def test_a_design_with_no_frontier_says_how_to_get_one():
    assert "--carbon-price" in caveats(checked_design(DAYS, designed(DAYS, "move")))[-1]


@quick
@pytest.mark.parametrize(
    ("objective", "words", "lacks_upstream"),
    [
        ({}, "diesel at the tailpipe, 2.68 kg a litre", True),
        ({"co2_per_litre": 3}, "of unstated scope; set co2_scope", False),
        ({"co2_per_litre": 2.5, "co2_scope": "tailpipe"}, "tailpipe, as the input states", True),
        ({"co2_per_litre": 3, "co2_scope": "well to wheel"}, "wheel, as the input states.", False),
        ({"co2_scope": "well to wheel"}, "though 2.68 kg a litre is the factor of diesel", False),
    ],
)
def test_the_scope(objective, words, lacks_upstream):
    said = full_scope([four_ways(objective={"fuel_price": 1} | objective)])
    assert words in said and "making vehicles and buildings" in said
    assert ("producing the fuel" in said) == lacks_upstream


@quick
def test_each_type_shows_its_own_price_and_factor():
    old, mid, new = DAY.vehicle_types
    day = four_ways(
        vehicle_types=[
            old,
            mid.replace(fuel_price=2, co2_per_litre=0.04),
            new.replace(energy="electricity"),
        ],
        objective={"fuel_price": 1.5, "electricity_price": 0.3, "co2_per_kwh": 0.2},
    )
    table = factor_table([day, day.replace(objective=day.objective.replace(fuel_price=1.6))])
    assert table.rows == [
        ["old", "fuel, by the litre", "1.5 to 1.6", "2.68"],
        ["mid", "fuel, by the litre", "2", "0.04"],
        ["new", "electricity, by the kWh", "0.3", "0.2"],
    ]
    assert "unstated scope" in table.note and "the grid's" in table.note


@quick
def test_cost_to_serve_with_fuel_by_speed_and_a_types_own_fuel():
    lengths, times = [[0, 10, 20], [10, 0, 10], [20, 10, 0]], [[0, 1, 1], [1, 0, 2], [1, 2, 0]]
    van = {"id": "van", "capacity": 2, "engine_fuel": 3, "drag_fuel": 0.001}
    day = lclrp.Instance(
        customers=[{"id": name, "delivery": 1} for name in "ab"],
        depots=[{"id": "d"}],
        vehicle_types=[van | {"id": "other"}, van | {"fuel_price": 2, "co2_per_litre": 0.5}],
        distance={"metric": "matrix", "ids": [*"dab"], "values": lengths, "durations": times},
        objective={"fuel_price": 100},
    )
    # The legs burn 3 + 1, 6 + 0.25 and 3 + 8 litres. Alone, `a` takes 8 and `b` 22.
    b, a = lclrp.cost_to_serve(day, plan_of("d van a b"))
    assert (a.cash, b.cash, a.co2) == pytest.approx((42.5 / 3, 85 / 3, 21.25 / 6))
    assert (b.saving, b.co2_saving, a.saving) == pytest.approx((26.5, 6.625, -1.5))
