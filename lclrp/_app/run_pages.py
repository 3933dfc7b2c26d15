"""The later steps: the sites and the question, a scenario as it runs, and two side by side."""

import math
import shutil
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from flask import Blueprint, abort, render_template, request, send_file
from werkzeug.wrappers import Response

import lclrp
from lclrp._app import scenarios
from lclrp._app.context import context, see
from lclrp._app.scenarios import REPORT, RESULT, WORKBOOK, Request, Scenario
from lclrp._publishing.site_map import site_map

pages = Blueprint("runs", __name__)

_LONGEST_SECONDS, _LONGEST_NAME = 86_400, 80
_PROGRESS = ("phase", "seconds", "unit", "lower_bound", "fraction", "trace")
# A report has its own scripts, so it gets an origin of its own, from which nothing can be fetched.
_REPORT_POLICY = (
    "sandbox allow-scripts allow-modals; default-src 'none'; script-src 'unsafe-inline';"
    " style-src 'unsafe-inline'; img-src data:; frame-ancestors 'self'"
)


def _days() -> Sequence[lclrp.Instance]:
    found = context().inspector.current() if context().workspace.files else None
    return found.days if found else ()


def _all() -> list[Scenario]:
    return scenarios.scenarios_in(context().workspace)


def _scenario(number: int) -> Scenario:
    folder = context().workspace.scenarios / str(number)
    return Scenario(folder) if (folder / scenarios.REQUEST).exists() else abort(404)


def _knows_today(days: Sequence[lclrp.Instance]) -> bool:
    homes = (customer.present_depot for day in days for customer in day.customers)
    return any(depot.present for depot in days[0].depots) or any(homes)


def _forced(days: Sequence[lclrp.Instance]) -> dict[str, str]:
    """Of the depots that the input still has."""
    forced = context().workspace.forced
    return {depot.id: forced[depot.id] for depot in days[0].depots if depot.id in forced}


@pages.get("/ask")
def ask() -> str | Response:
    if not (days := _days()):
        context().messages.append("The tables have to be read, with no error, before a run.")
        return see("data.index")
    return render_template(
        "ask.html",
        days=days,
        sites=site_map(days),
        forced=_forced(days),
        knows_today=_knows_today(days),
        networks=[s for s in _all() if s.request.command == "design" and "summary" in s.state],
    )


@pages.post("/depots")
def force_depots() -> Response:
    if days := _days():
        chosen = {d.id: request.form.get(f"depot-{at}") for at, d in enumerate(days[0].depots)}
        context().workspace.force(
            {d: s for d, s in chosen.items() if s and s in ("open", "closed")}
        )
    return see(".ask")


def _number(name: str, what: str, above: float, below: float) -> float:
    try:
        value = float(request.form.get(name, ""))
    except ValueError:
        value = math.nan
    if not above < value < below:
        raise lclrp.InputError(f"{what} must be a number between {above:,} and {below:,}")
    return value


def _name(default: str) -> str:
    words = "".join(c if c.isprintable() else " " for c in request.form.get("name", "")).split()
    return " ".join(words)[:_LONGEST_NAME].strip() or default


def _asked(days: Sequence[lclrp.Instance]) -> Request:
    form, seconds = request.form, _number("seconds", "the time", 0, _LONGEST_SECONDS)
    over = f"for {len(days):,} days" if len(days) > 1 else "for the day"
    asked = Request("", f"A network {over}", "design", seconds, "certify" in form)
    if form.get("kind") == "day":
        day = form.get("day") if len(days) > 1 else None
        if len(days) > 1 and day not in [each.date for each in days]:
            raise lclrp.InputError("choose the day to plan")
        asked = replace(asked, question=f"A plan for {day or 'the day'}", command="solve", day=day)
    elif form.get("kind") == "cut":
        percent, against = _number("cut", "the cut in per cent", 0, 100), form.get("against", "")
        words = f"{asked.question} with {percent:g}% less CO2 than"
        if against.isdecimal() and "summary" in (base := _scenario(int(against))).state:
            cap = (1 - percent / 100) * base.state["summary"]["co2"]
            asked = replace(asked, question=f"{words} '{base.name}'", max_co2=cap)
        else:
            asked = replace(asked, question=f"{words} today", cut_co2=percent / 100)
    return replace(asked, name=_name(asked.question), forced=_forced(days))


@pages.post("/scenarios")
def start() -> Response:
    if not (days := _days()):
        return see(".ask")
    force_depots()
    workspace = context().workspace
    return see(".one", number=scenarios.start(workspace, _asked(days), workspace.input).number)


@pages.get("/scenarios")
def every() -> str:
    return render_template("scenarios.html", scenarios=_all())


@pages.get("/scenarios/<int:number>")
def one(number: int) -> str:
    return render_template("scenario.html", scenario=_scenario(number))


@pages.get("/scenarios/<int:number>/progress")
def progress(number: int) -> dict[str, Any]:
    scenario = _scenario(number)
    return {"status": scenario.status} | {key: scenario.state.get(key) for key in _PROGRESS}


@pages.post("/scenarios/<int:number>/<any(stop, rename, again, remove):action>")
def change(number: int, action: str) -> Response:
    workspace, scenario = context().workspace, _scenario(number)
    if action == "stop":
        scenario.stop()
    elif action == "rename":
        scenario.rename(_name(scenario.name))
    elif action == "again":
        asked = replace(scenario.request, name=f"{scenario.name[: _LONGEST_NAME - 7]}, again")
        number = scenarios.start(workspace, asked, scenario.folder / "input").number
    elif scenario.status == "running":
        raise lclrp.InputError("stop the run before you remove it")
    else:
        shutil.move(scenario.folder, workspace.earlier())
        return see(".every")
    return see(".one", number=number)


@pages.get("/scenarios/<int:number>/<name>")
def file(number: int, name: str) -> Response:
    scenario = _scenario(number)
    if name not in (REPORT, WORKBOOK, RESULT) or not scenario.has(name):
        abort(404)
    title = "".join(c if c.isalnum() or c in " -%" else "_" for c in scenario.name)
    saved = {"as_attachment": "view" not in request.args, "download_name": f"{title} - {name}"}
    response = send_file(scenario.folder / name, **saved)  # type: ignore[arg-type]
    response.headers["Content-Security-Policy"] = _REPORT_POLICY
    return response


@pages.get("/compare")
def compare() -> str | Response:
    pair = [_scenario(number) for number in sorted(request.args.getlist("scenario", int))[:3]]
    if len(pair) != 2 or not all("summary" in scenario.state for scenario in pair):
        context().messages.append("Tick two scenarios that have a result.")
        return see(".every")
    figures = [{(n, unit): v for n, v, unit in s.state["summary"]["figures"]} for s in pair]
    rows = [(*key, *(own.get(key) for own in figures)) for key in figures[0] | figures[1]]
    return render_template("compare.html", pair=pair, rows=rows, differing=_differing(*pair))


def _differing(first: Scenario, second: Scenario) -> list[str]:
    """The input's files that are not the same in both."""
    files = [
        {p.name: p.read_bytes() for p in (s.folder / "input").iterdir()} for s in (first, second)
    ]
    return [name for name in files[0] | files[1] if files[0].get(name) != files[1].get(name)]
