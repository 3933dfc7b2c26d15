"""Times and kWh in every output, for a day that is worked out by hand."""

import csv
import json
import re
from pathlib import Path

import openpyxl
import pytest

import lclrp
from helpers import cli
from lclrp._cli.printing import print_figures, print_routes
from limited import changed, working_day
from tiny import plan_of

ROUND = plan_of("west van a b")


def test_the_terminal_has_a_timetable(capsys):
    verdict = lclrp.verify(working_day(), ROUND)
    print_routes(working_day(), verdict, shorten=False)
    print_figures(working_day(), verdict)
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert lines[1] == "1 west van 8/10 12.00 0.00 19.60 2 h 18 a > b"
    assert lines[4:8] == [
        "1 west 08:30 from 06:00",
        "1 a 09:00 09:00 09:15 0 h 00 08:00 to 09:00",
        "1 b 09:39 10:00 10:30 from 10:00",
        "1 west 10:48",
    ]
    assert "Electricity (kWh) 19.60" in lines


def test_times_in_an_unknown_unit_stay_numbers(capsys):
    instance = changed(working_day(), distance={"speed": 5})
    print_routes(instance, lclrp.verify(instance, ROUND), shorten=False)
    printed = capsys.readouterr().out
    assert ":" not in printed and "10.00" in printed


def test_tables_and_maps_have_times_and_kwh(here):
    with pytest.warns(lclrp.InputWarning, match="plain x and y"):
        for name in ("p.csv", "p.xlsx", "p.geojson"):
            lclrp.write(ROUND, name, working_day())
    a, b, back = csv.DictReader((here / "p.csv").read_text().splitlines())
    figures = [
        float(b[name]) for name in ("arrival", "start", "departure", "route_duration", "kwh")
    ]
    assert figures == pytest.approx([9.65, 10, 10.5, 2.3, 5.2])
    assert (float(a["slack"]), b["slack"], back["slack"]) == (0, "", "")
    assert (b["arrival_clock"], back["arrival_clock"], back["start"]) == ("09:39", "10:48", "")
    route = dict(zip(*openpyxl.load_workbook("p.xlsx")["routes"].values, strict=True))
    assert (route["departure"], route["duration"], route["kwh"]) == pytest.approx((8.5, 2.3, 19.6))
    line, *_, point = json.loads((here / "p.geojson").read_text())["features"]
    assert (line["properties"]["duration"], point["properties"]["start"]) == pytest.approx(
        (2.3, 10)
    )
    assert lclrp.read_plan("p.csv") == lclrp.read_plan("p.xlsx") == ROUND


def test_a_design_shows_its_slack(here):
    lclrp.write(working_day(), "a.json")
    printed = cli("design a.json --iterations 400 --workers 1 --out d.xlsx --report r.html").stdout
    assert re.search(r"Stops with no slack  Late if 10% slower\n.* 1 +\d\n", printed)
    assert re.search(r">09:15</td>\s*<td>0 h 00<", (here / "r.html").read_text())
    stops = dict(zip(*[*openpyxl.load_workbook("d.xlsx")["all stops"].values][:2], strict=True))
    assert (stops["customer"], stops["slack"]) == ("a", 0)


def test_a_plain_problem_has_plain_files(here, network):
    lclrp.write(ROUND, "p.csv", network)
    lclrp.write(ROUND, "p.json", network)
    assert (here / "p.csv").read_text().partition("\n")[0].endswith(",distance,litres")
    stored = json.loads((here / "p.json").read_text())
    assert stored["kwh"] == 0 and "schedule" not in stored


def test_a_late_baseline_is_costed_with_a_warning(here):
    with pytest.warns(lclrp.InputWarning, match="(?s)breaks limits.*customer 'a' starts"):
        lclrp.report(working_day(), ROUND, "r.html", baseline=plan_of("west van b a"))
    page = (here / "r.html").read_text()
    assert "Electricity (kWh)" in page and "Electricity: van" in page


def test_a_sweep_prices_electricity_and_scales_volume(here, network):
    power = {"electricity_price": 0.5, "co2_per_kwh": 0}
    bulky = {"delivery_volume": 4}
    instance = changed(network, van={"energy": "electricity"}, a=bulky, objective=power)
    options = {"iterations": 100, "workers": 1}
    cheap, dear = lclrp.sweep(instance, electricity_price=[0.5, 1.5], demand=[0.5], **options)
    # At half the demand, the loads are 4, 1.5 and 4.
    assert dear.plan.cost - cheap.plan.cost == pytest.approx(5 * 1.4 + 4 * 1.15 + 3 * 1.4)
    assert dear.operating_cost == pytest.approx(cheap.operating_cost)
    assert (dear.electricity_price, dear.instance.customers[0].delivery_volume) == (1.5, 2)
    lclrp.write(instance, "a.json")
    result = cli("sweep a.json --electricity-price 0.2,0.4 --iterations 100 --workers 1")
    assert "Electricity price" in result.stdout
    with pytest.raises(lclrp.InputError, match="no vehicle type is electric"):
        lclrp.sweep(network, electricity_price=[1])


def test_generate_takes_limits(here):
    cli("generate --customers 5 --depots 2 --limits --out a.json")
    assert lclrp.read("a.json") == lclrp.generate(5, 2, limits=True)


def test_the_manual_page_runs_and_quotes_the_verifier():
    page, names = (Path(__file__).parents[2] / "docs" / "limits.md").read_text(), {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)
    (late,) = lclrp.verify(names["instance"], plan_of("yard van cafe bakery")).violations
    assert str(late) in page
