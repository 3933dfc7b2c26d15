"""Pages as they are written: the verifier's figures, and users' text as text."""

from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import openpyxl
import pytest
from jinja2 import UndefinedError

import lclrp
from helpers import cli
from lclrp._checking import designs
from lclrp._outputs.report.render import render
from lclrp._publishing.checked import checked_plan
from lclrp._publishing.report import write_plan_report
from lclrp_verify import vehicles
from lclrp_verify.verdict import Emission, Use
from limited import changed, working_day
from tiny import plan_of

pytestmark = pytest.mark.filterwarnings("ignore::lclrp.InputWarning")
ROUND = plan_of("west van a b")
MARKUP = "</script></td><u a='1' b=\"2\">&amp;{{ 7 * 7 }}"


class Page(HTMLParser):
    """The names of its tags and attributes, and its text outside scripts and styles."""

    def __init__(self, path):
        super().__init__()
        self.names, self._words = set(), []
        self.feed(Path(path).read_text())
        self.text = " ".join(self._words)

    def handle_starttag(self, tag, attrs):
        self.names |= {tag, *dict(attrs)}

    def handle_data(self, data):
        if self.lasttag not in ("script", "style"):
            self._words += data.split()


@pytest.mark.parametrize(
    "command",
    ["solve", "front --threads 1", "design --workers 1", "sweep --demand 1,9 --workers 1"],
)
def test_names_stay_text_on_every_page(here, command):
    day = working_day()
    renamed = {
        table: [row.replace(id=row.id + MARKUP) for row in getattr(day, table)]
        for table in ("customers", "depots", "vehicle_types")
    }
    lclrp.write(day.replace(name=MARKUP, note=MARKUP, **renamed), "a.json")
    cli(f"{command} a.json --iterations 400 --report r.html")
    page = Page("r.html")
    assert f"west{MARKUP}" in page.text and not page.names & {"u", "a"}
    assert "What the CO2 covers" in page.text


def test_a_name_that_a_template_is_not_given_is_an_error():
    with pytest.raises(UndefinedError, match="'title' is undefined"):
        render("plan.html")


def test_a_page_shows_the_verdicts_figures_whatever_the_instance_would_give(here, network):
    verdict = lclrp.verify(network, ROUND)
    (west, east), (van, *others) = verdict.depots, verdict.vehicle_types
    told = replace(
        verdict,
        cash=701,
        cash_breakdown=verdict.cash_breakdown.replace(depots=702),
        co2=703,
        emissions=(Emission("carriers", None, 703),),
        depots=(replace(west, routes=704, delivery=705, pickup=706, used=0.07), east),
        vehicle_types=(replace(van, routes=708, distance=709, mean_peak=0.11), *others),
        routes=(replace(verdict.routes[0], uses=(Use("capacity", 12, 100),)),),
    )
    write_plan_report(here / "r.html", checked_plan(network, ROUND, told), None)
    text = Page("r.html").text
    for figures in (
        "It costs 701 in cash",
        "Depots 702.00",
        "Total 701.00",
        "Carriers 703.00 100%",
        "west 704 705 706 10 7%",
        "van 708 709.00 11%",
        "19.60 12% a, b",
    ):
        assert figures in text


def test_a_limit_that_only_the_verifier_knows_is_shown(here, monkeypatch):
    known = vehicles._uses

    def with_stops(route, *more):
        return (*known(route, *more), Use("most_calls", len(route.customers), 5))

    monkeypatch.setattr(vehicles, "_uses", with_stops)
    lclrp.report(working_day(), ROUND, "r.html")
    assert "van max_duration 29% van most_calls 40%" in Page("r.html").text
    lclrp.write(ROUND, "p.xlsx", working_day())
    route = dict(zip(*openpyxl.load_workbook("p.xlsx")["routes"].values, strict=True))
    assert (route["max_duration_used"], route["most_calls_used"]) == pytest.approx((2.3 / 8, 0.4))


def test_a_designs_days_need_only_their_routes(here, network):
    found = lclrp.design(network, iterations=400, workers=1)
    bare = found.replace(plans=[lclrp.Plan(routes=plan.routes) for plan in found.plans])
    lclrp.report(network, bare, "r.html")
    assert "Worst 2 1 155.20 6.38 63.80" in Page("r.html").text


def test_a_design_is_verified_again_unless_it_was_made_here_for_these_days(
    here, network, monkeypatch
):
    found, verified = lclrp.design(network, iterations=400, workers=1), []
    monkeypatch.setattr(designs, "verify", lambda *a: verified.append(a) or lclrp.verify(*a))
    lclrp.report(network, found, "r.html")
    assert not verified
    lclrp.report(network, found.replace(name="copy"), "r.html")
    assert len(verified) == 1
    with pytest.raises(lclrp.InvalidPlanError, match="over the 'van' capacity"):
        lclrp.report(changed(network, van={"capacity": 7}), found, "r.html")
