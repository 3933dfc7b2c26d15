"""A design's answers in cash, on designs whose figures are worked out by hand."""

import re

import openpyxl
import pytest

import lclrp
from designed import ROWS, alone, designed, two_days
from helpers import cli
from lclrp._checking.designs import today_digest
from lclrp._cli.printing import print_design
from lclrp._outputs.answers import Answers
from lclrp._outputs.caveats import caveats
from lclrp._outputs.decision import design_decision
from lclrp._publishing.checked import checked_design
from lclrp_instances.codes import Assumed
from lclrp_instances.instance import Origin
from lclrp_instances.networks import own_network
from lclrp_instances.notes import warning
from tiny import plan_of

pytestmark = [pytest.mark.quick, pytest.mark.filterwarnings("ignore::lclrp.InputWarning")]


def said(days, design):
    checked = checked_design(days, design)
    return " ".join([*design_decision(checked), *caveats(checked)])


def table(days, design, title):
    return next(t for t in Answers(checked_design(days, design)).all() if t.title == title)


def sheet(name):
    headings, *rows = openpyxl.load_workbook("d.xlsx")[name].values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def test_a_move_is_paid_back_only_by_what_better_routes_would_not_save():
    """A day costs 360 today, 300 with better routes, and 134 after the move."""
    days = two_days()
    design = designed(days, "move")
    assert said(days, design).startswith(
        "Use 1 depot: open new; close old. If these 2 days are typical, it costs £13,400 a year to"
        " run, which is £22,600 (62.8%) less than today. New routes from today's depots would save"
        " £6,000 a year, with no move. Moving saves £16,600 a year beyond that, costs £5,000 once,"
        " and pays back in 0.3 years, within the horizon."
    )
    assert table(days, design, "The choice").rows == [
        ["3", "Today", "36,000", "0", "-", "+21,600", "22.0", "2"],
        ["2", "Keep today's depots", "30,000", "0", "-", "+15,600", "18.0", "1"],
        ["1", "Chosen: new", "13,400", "5,000", "0.3", "0", "3.80", "1"],
    ]


def test_when_todays_depots_win_the_best_move_is_priced():
    days = two_days(opening_cost=165_000)
    text = said(days, designed(days, "keep"))
    assert text.startswith("Keep today's depot: old.")
    assert "£6,000 (16.7%) less than today. That comes from planning the routes" in text
    assert (
        "The best move found (row 1) is to open new, and close old. It would save £16,600 a"
        " year, cost £166,000 once, and pay back in 10.0 years, beyond the horizon."
    ) in text


def test_an_assumed_horizon_is_said_to_be_assumed():
    origin = Origin((warning(Assumed.NO_HORIZON, "five years are assumed"),))
    days = two_days(origin=origin)
    assert "within the assumed horizon" in said(days, designed(days, "move"))


def test_a_depot_that_is_forced_open_makes_keeping_a_move():
    days = two_days()
    design = designed(days, "both", keep=own_network(alone(days, *ROWS["both"], row=4)))
    design = design.replace(alternatives=())
    assert "Moving costs £4,000 once, and against today pays back in 0.48" in said(days, design)
    assert (
        table(days, design, "The choice").rows[1][1] == "Chosen: keep today's depots and open new"
    )


def test_a_move_that_saves_nothing_never_pays_back():
    days = two_days()
    days = two_days(depots=[days[0].depots[0], days[0].depots[1].replace(fixed_cost=500)])
    design = designed(days, "keep")
    assert "It would add £28,400 a year, cost £5,000 once, and never pay back" in said(days, design)
    assert table(days, design, "The choice").rows[-1][4] == "never"


def test_payback_is_against_today_if_its_depots_cannot_serve_a_day():
    days = two_days()
    keep = {"open_depots": ["old"], "failed_day": "Mon", "proved": True, "reason": "too small"}
    text = said(days, designed(days, "move", keep=keep, alternatives=()))
    assert "it cannot serve Mon" in text and "against today pays back in 0.22 years" in text


def test_what_the_input_lacks_is_named_in_one_sentence(network):
    text = said([network], alone([network], "west", ["west van a b"]))
    (sentence,) = re.findall(r"Left out.*?\.", text)
    for lack in ("standing costs", "costs of opening", "trunk costs", "today's depots", "a year"):
        assert lack in sentence
    assert "Left out" not in said(two_days(), designed(two_days(), "move"))


def test_customers_that_change_depot_are_counted_and_territories_priced():
    days = two_days()
    assert (
        "1 of 2 customers is served from more than one depot over the days. The best fixed"
        " territories found (row 5) cost £900 a year more."
    ) in said(days, designed(days, "both"))


def test_growth_is_said_no_further_than_it_was_checked():
    days = two_days()
    free = {"holds": 0.0899, "fails": 0.0901, "failed_day": "Mon", "days_checked": 2}
    limits = {
        "growth": free | {"proved": True, "reason": "no room"},
        "growth_with_fleet": free | {"holds": 0.02, "days_checked": 1},
    }
    design = designed(days, "move", **limits)
    text = said(days, design)
    assert "every day with all orders 8.9% larger; at 9.1%, it is proved that Mon has no" in text
    assert "the busiest day with all orders 2% larger; at 9.1% on Mon, no plan was found" in text
    assert not re.search("(?<!not )proved", said(days, design.replace()))


def with_everything(days):
    move, keep = (own_network(alone(days, *ROWS[n], row=r)) for r, n in enumerate(ROWS, 1) if r < 3)
    dearer = move.replace(**{n: getattr(move, n) + 200 for n in ("cost", "cash", "running_cost")})
    points = [
        {"open_depots": n.open_depots, "operating_cost": n.cash, "co2": n.co2, "row": n.row}
        for n in (keep, move)
    ]
    return designed(
        days,
        "move",
        demand_levels=[{"demand": 1.2, "best": keep, "kept": dearer, "regret": 44}],
        frontier=points,
        growth={"holds": 1, "days_checked": 2},
        proposed=[days[0].depots[1]],
    )


def test_every_network_has_its_row_sums_co2_and_fleet(here):
    days = two_days()
    design = with_everything(days)
    assert table(days, design, "With less or more demand").rows == [
        ["+20%", "1", "The chosen depots", "33,400", "5,000", "+4,400", "3.80", "1"],
        ["+20%", "2", "Best found: old", "30,000", "0", "0", "18.0", "1"],
    ]
    frontier = table(days, design, "What a tonne of CO2 costs")
    assert frontier.rows[1][1:4] == ["Chosen: open new; close old", "13,400", "5,000"]
    assert frontier.chosen == 1 and "CO2 falls by 14.2 t a year (78.9%)" in frontier.lead
    lclrp.write(design, "d.xlsx", days)
    chosen = sheet("networks")[0]
    assert (chosen["row"], chosen["fleet"], chosen["one_off_cost"]) == (1, "new: 1 x van", 5000)
    assert chosen["payback_years"] == pytest.approx(5000 / 16_600)
    parts = {r["part"]: r["value_a_year"] for r in sheet("parts") if r["figure"] == "running_cost"}
    assert (parts["Handling"], parts["Trunk haulage"], sum(parts.values())) == (1300, 2600, 13_400)
    assert [day["weight"] for day in sheet("days")] == [1, 3]
    assert (sheet("demand")[0]["regret"], sheet("proposed")[0]["x"]) == (44, 100)
    assert sum(r["running_cost_a_year"] for r in sheet("cost to serve")) == pytest.approx(13_400)


def test_the_terminal_keeps_to_100_columns_and_shows_names_as_text(capsys):
    name = "[bold]" + "仓库 and a long name " * 6
    days = two_days()
    days = two_days(depots=[*days[0].depots, {"id": name, "x": 0, "y": 0}])
    failed = {"open_depots": [name], "failed_day": "Mon", "reason": "too small " * 20}
    print_design(
        checked_design(days, designed(days, "move", by_count=[failed], ruled_out=[failed]))
    )
    printed = capsys.readouterr().out
    assert max(len(line) + line.count("仓") * 2 for line in printed.splitlines()) <= 100
    assert "[bold]" in printed and re.search(r"Tue +3 +1 +1 ", printed)
    assert re.search(r"van +owned +1 +2,000 +1 at new", printed)


def test_a_most_of_depots_is_named():
    days = two_days(rules={"max_depots": 1})
    design = alone(days, *ROWS["move"])
    assert said(days, design).startswith("Use 1 depot, with at most 1 depot allowed: open new")


def test_todays_digest_notices_a_depot_that_is_only_marked_present(network):
    marked = [network.depots[0].replace(present=True), network.depots[1]]
    day = network.replace(depots=marked)
    design = alone([day], "west", ["west van a b"])
    own = own_network(design)
    design = design.replace(today=own, keep=own, today_digest=today_digest([day]))
    assert "the same as today" in said([day], design)
    other = day.replace(depots=[marked[0], marked[1].replace(present=True)])
    assert today_digest([other]) != today_digest([day]) != today_digest([network])


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"keep": {"open_depots": ["moon"]}}, "keep: the days have no depot 'moon'"),
        ({"keep": {"open_depots": [], "vehicles": {"old": {"ship": 1}}}}, "vehicle type 'ship'"),
        ({"demand_levels": [{"demand": 2, "kept": {"open_depots": ["moon"]}}]}, "demand_levels"),
        ({"growth": {"holds": 0, "days_checked": 1, "failed_day": "Sun"}}, "has no day 'Sun'"),
        ({"rows": [{"row": 1, "open_depots": [], "days": [[], []]}]}, "row 1 is given twice"),
        ({"rows": [{"row": 2, "open_depots": [], "days": [[]]}]}, "has routes for 1 day"),
    ],
)
def test_unknown_names_in_the_new_tables_are_refused(fields, message):
    with pytest.raises(lclrp.InvalidPlanError, match=message):
        said(two_days(), designed(two_days(), "move", **fields))


def test_a_days_plan_shows_trunk_apart_and_says_what_it_leaves_out(here):
    day, plan = two_days()[0], plan_of("new van a b")
    lclrp.write(day, "a.json")
    lclrp.write(plan, "p.json")
    printed = " ".join(cli("verify a.json p.json").stdout.split())
    assert "depots 98.00 of which handling 16.00 of which trunk 32.00" in printed
    assert "CO2 (kg) 56.00 of which fuel 40.00 of which trunk 16.00" in printed
    lclrp.report(day, plan, "r.html")
    lclrp.write(plan, "d.xlsx", day)
    for text in (printed, (here / "r.html").read_text(), str(sheet("summary"))):
        assert "leaves out the standing costs of vehicles and the one-off costs" in text
