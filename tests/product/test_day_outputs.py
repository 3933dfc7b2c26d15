"""Trips, breaks, windows and carriers in the terminal and on pages."""

import html
import re
from pathlib import Path

import pytest

import lclrp
from designed import alone
from fronted import front_of
from helpers import cli
from lclrp._checking.verify import finished
from lclrp._cli.printing import print_design, print_front, print_routes
from lclrp._publishing.checked import checked_design, checked_front
from shuttled import all_by_carrier, shuttle_day, shuttle_plan
from tiny import plan_of

pytestmark = [
    pytest.mark.quick,
    pytest.mark.usefixtures("here"),
    pytest.mark.filterwarnings("ignore::lclrp.InputWarning"),
]


def words(text):
    return " ".join(text.split())


def page(instance, result, **options):
    lclrp.report(instance, result, "r.html", **options)
    shown = re.sub(r"(?s)<(script|style).*?</\1>|<.*?>", " ", Path("r.html").read_text("utf-8"))
    return words(html.unescape(shown))


def lacking(text, *parts):
    return [part for part in parts if part not in text]


def verified(day, plan):
    lclrp.write(day, "a.json")
    lclrp.write(plan, "p.json")
    return words(cli("verify a.json p.json").output)


def test_the_terminal_has_each_vehicles_day_in_order(capsys):
    day = shuttle_day()
    print_routes(day, lclrp.verify(day, shuttle_plan("[b]\x1b", "van #2")), shorten=False)
    text = words(capsys.readouterr().out).replace("[b]\\x1b (van)", "A")
    assert not lacking(
        text,
        "3 yard A, trip 2 10/10",
        "1 A yard 10:30 3 A (break at yard) 11:00 12:00 3 A yard 12:00 06:00 to 20:00"
        " 3 A b 13:00 13:00 13:30 5 h 00 08:00 to 10:00, 13:00 to 18:00",
        "2 van #2 yard 11:00 06:00 to 20:00; goods ready at 11:00",
        "Left to a carrier Delivery Pickup Price CO2 (kg) far 10 0 90.00 7.00",
    )


@pytest.mark.parametrize(
    ("departure", "start", "rows"),
    [
        (12, 10.75, "yard 10:30 3 (break at yard) 10:45 11:45 3 yard 12:00"),
        (11, 11, "20:00 3 (break before leaving yard) 11:00 12:00 3 b"),
        (11, 11.5, "20:00 3 (break on the road) 11:30 12:30 3 b"),
        (11, 12, "20:00 3 (break after reaching b) 12:00 13:00 3 b 12:00 13:00"),
    ],
)
def test_a_break_is_shown_where_it_is_taken(departure, start, rows):
    day = shuttle_day()
    plan = finished(day, shuttle_plan().routes)
    *others, times = plan.schedule
    stop = times.stops[0].replace(arrival=12 if start == 12 else 13)
    times = times.replace(
        departure=departure, duration=14.5 - departure, breaks=[start], stops=[stop]
    )
    assert rows in page(day, plan.replace(schedule=[*others, times])).replace(" Ann (van)", "")


def test_a_plan_counts_vehicles_and_its_lines_add_up():
    day, plan = shuttle_day(), shuttle_plan()
    assert not lacking(
        verified(day, plan),
        "2 vehicles drive 3 routes. Left to a carrier: 1 customer",
        "Cost 590.00 depots 30.00 vehicles 220.00 distance 250.00 fuel 0.00 carbon 0.00 carriers",
        "carriers 90.00 Distance",
        "CO2 (kg) 57.00 of which fuel 50.00 of which carriers 7.00",
    )
    today = plan.replace(routes=[route.replace(vehicle=None) for route in plan.routes])
    assert not lacking(
        page(day, plan, baseline=today),
        "1 customer is left to a carrier, for 90.0 a day",
        "Vehicles 3 2 1 33.3%",
        "Distance 250.00 42% Carriers 90.00 15% Total 590.00",
        "Carriers 7.00 12% Total 57.00",
        "van 2 of 2 3 250.00",
        "far 10 0 90.00 7.00",
    )


def test_a_false_claim_that_carriers_cost_nothing_is_found():
    plan = finished(shuttle_day(), shuttle_plan().routes)
    plan = plan.replace(breakdown=plan.breakdown.replace(carriers=0))
    assert [v.subject for v in lclrp.verify(shuttle_day(), plan).violations] == [
        "breakdown.carriers"
    ]


def test_slower_driving_is_mentioned_only_with_windows(network):
    day, plan = shuttle_day(), shuttle_plan()
    late = "If driving were 10% slower, 1 of 3 stops would be late. The setting 'buffer' keeps"
    assert late in verified(day, plan) and late in page(day, plan)
    a, *others = day.customers
    day = day.replace(customers=[a.replace(latest=9.25), *others], rules={"buffer": 0.25})
    assert "none of 3 stops would be late. That is with a 'buffer' of 0 h 15." in page(day, plan)
    assert "slower" not in page(network, plan_of("west van a b"))


def test_a_design_has_its_fleet_carriers_and_late_stops(capsys):
    days = [shuttle_day(name="Mon"), shuttle_day(name="Tue", weight=3)]
    days[1] = days[1].replace(customers=days[1].customers[:3])
    design = alone(days, "yard", shuttle_plan(), shuttle_plan().replace(by_carrier=None))
    print_design(checked_design(days, design))
    for text in (words(capsys.readouterr().out), page(days, design)):
        assert not lacking(
            text,
            "Mon 1 3 3 2 1 590.00 57.00 1 1",
            "van hired 2 2 at yard",
            "far 1 22.5 1.75",
            "Carriers 22.5 4% Running cost, in all 522",
            "a carrier makes 1 drop at 1 customer, which comes to 22.5 a day",
            "2 of 6 stops over the 2 days would be late. The setting 'buffer'",
        )


def test_a_front_counts_vehicles(capsys):
    day, nobody = all_by_carrier()
    front = front_of(day, [nobody, shuttle_plan()])
    print_front(checked_front(day, front))
    rows = "- Chosen: no depot 0 4 yes 2 505.00 70.00 48,500 open yard; van +2; by carrier -3 2 1"
    assert rows in words(capsys.readouterr().out)


def test_a_plan_and_a_design_with_no_route_have_every_output():
    day, plan = all_by_carrier()
    assert "Open depots: none Left to a carrier: 4 customers Cost 20.00" in verified(day, plan)
    for result in (plan, alone([day], "", plan)):
        assert "No depot is needed. 4 customers are left to a carrier" in page(day, result)
        lclrp.write(result, "r.xlsx", day)
    lclrp.write(plan, "p.geojson", day)
    assert Path("p.geojson").read_text().count('"by_carrier": true') == 4
    marks = lclrp.plot(day, plan).axes[0].collections[1]
    assert (marks.get_label(), len(marks.get_offsets())) == ("Left to a carrier", 4)


def test_carriers_without_co2_are_named():
    day = shuttle_day()
    day = day.replace(customers=[c.replace(carrier_co2=0) for c in day.customers])
    assert "No CO2 is counted for what is left to a carrier" in page(day, shuttle_plan())
