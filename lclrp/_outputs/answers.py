"""A design's answers as tables for people, the same in the terminal and in the report."""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from lclrp._outputs.horizon import Horizon, whole
from lclrp._outputs.shown import Shown, headed
from lclrp._outputs.text import figure
from lclrp_instances.design import Design, FrontierPoint, Network
from lclrp_instances.instance import Instance

_MOST_LISTED = 5


class Answer(NamedTuple):
    """`align` has < for each column of words, and > for each of figures."""

    title: str
    headings: list[str]
    rows: list[list[str]]
    align: str
    note: str = ""


class Answers:
    def __init__(self, days: Sequence[Instance], design: Design) -> None:
        self._days, self._design, self._horizon = days, design, Horizon(days[0])

    def all(self) -> list[Answer]:
        """Those that have something to say."""
        answers = [
            self.savings(),
            self.vehicles(),
            self.by_count(),
            self.close_networks(),
            self.site_changes(),
            self.ruled_out(),
            frontier_answer(self._design.frontier, self._horizon),
        ]
        return [answer for answer in answers if answer.rows]

    def days(self) -> Answer:
        design, shown = self._design, Shown(self._days[0])
        figures = [
            (len(day.customers), len(plan.routes), plan.cost or 0.0, shown.co2(plan.co2 or 0.0))
            for day, plan in zip(self._days, design.plans, strict=True)
        ]
        rows = [
            [name, f"{stops:,}", f"{routes:,}", figure(cost), figure(co2)]
            for name, (stops, routes, cost, co2) in zip(design.days, figures, strict=True)
        ]
        for name, summary in (("Mean", fmean), ("Worst", max)):
            stops, routes, cost, co2 = (summary(column) for column in zip(*figures, strict=True))
            rows.append([name, f"{stops:,.0f}", f"{routes:,.0f}", figure(cost), figure(co2)])
        units = headed("Cost", self._horizon.currency), headed("CO2", shown.co2_unit)
        note = "Each day pays for every depot, used or not. Each column has its own worst day."
        return Answer("Day by day", ["Day", "Stops", "Routes", *units], rows, "<>>>>", note)

    def vehicles(self) -> Answer:
        needed = self._design.vehicles
        used = {kind for own in needed.values() for kind in own}
        kinds = [vehicle.id for vehicle in self._days[0].vehicle_types if vehicle.id in used]
        rows = [[depot, *(str(own.get(k, 0)) for k in kinds)] for depot, own in needed.items()]
        note = (
            "The most routes of each type on any one day. Peaks fall on different days, so fewer"
            " vehicles may do if they can move between depots or stand in for one another."
        )
        return Answer("Vehicles needed", ["Depot", *kinds], rows, "<" + ">" * len(kinds), note)

    def savings(self) -> Answer:
        design, horizon, rows, notes = self._design, self._horizon, [], []
        for name, network in (("Today", design.today), ("Mean day's choice", design.mean_day)):
            if network is None:
                continue
            depots = ", ".join(network.open_depots)
            if network.cost is None or network.co2 is None:
                rows.append([name, f"{depots}: {_failure(network)}", "-", "-"])
                continue
            saved = horizon.cost(network.cost - design.cost), horizon.co2(network.co2 - design.co2)
            rows.append([name, depots, *map(_difference, saved)])
        if design.today:
            notes.append(
                "Today is each customer served from its present depot, on routes from the same"
                " search. The routes that are really driven may cost more."
            )
            if design.today.cost is not None and design.today.reason:
                notes.append(f"As for today's network, {design.today.reason}.")
        if design.mean_day:
            notes.append("The mean day's choice is the best network found for one average day.")
        saved_headings = horizon.money_heading("Saving"), horizon.co2_heading("CO2 saved")
        headings = ["Against", "Depots", *saved_headings]
        return Answer("What it saves", headings, rows, "<<>>", " ".join(notes))

    def by_count(self) -> Answer:
        rows = []
        for network in self._design.by_count if len(self._design.by_count) > 1 else ():
            depots, cost = ", ".join(network.open_depots), network.cost
            if cost is not None and len(network.open_depots) > len(self._design.open_depots):
                depots = f"as chosen, but {self._change(network)}"
            rows.append(
                [
                    str(len(network.open_depots)),
                    "-" if cost is None else whole(self._horizon.cost(cost)),
                    self._extra(network)[0],
                    depots if cost is not None else f"none; {depots}: {_failure(network)}",
                ]
            )
        headings = ["Depots", self._horizon.money_heading("Cost"), "Extra", "Best network found"]
        return Answer("With fewer or more depots", headings, rows, ">>><")

    def close_networks(self) -> Answer:
        design = self._design
        rows = [
            [self._change(n), f"{(n.cost or 0) / (design.cost or 1) - 1:.1%}", *self._extra(n)]
            for n in design.alternatives[:_MOST_LISTED]
        ]
        note = "These got less search than the chosen network, so they may be overpriced"
        if design.margin is not None:
            note += f" by about {design.margin:.1%}" if design.margin >= 5e-4 else ", by under 0.1%"
        note += "."
        headings = ["Change", "Dearer by", *self._extra_headings()]
        return Answer("Networks that come close", headings, rows, "<>>>", note)

    def site_changes(self) -> Answer:
        rows = []
        for change in self._design.site_changes:
            best = change.rearranged
            others = "-" if best is None else self._change(best, change.depot) or "nothing"
            alone = self._extra(change.alone)[0]
            if change.alone.cost is None:
                alone = "impossible" if change.alone.proved else "no plan found"
                alone = alone if change.alone.failed_day else "not tried"
            action = f"{change.action.capitalize()} {change.depot}"
            rows.append([action, alone, "-" if best is None else self._extra(best)[0], others])
        headings = ["Change", self._horizon.money_heading("Extra"), "Extra at best", "If you also"]
        note = "Extra is the cost of this change alone. At best, other depots change with it."
        return Answer("Closing or opening one site", headings, rows, "<>><", note)

    def ruled_out(self) -> Answer:
        networks = self._design.ruled_out
        # One that is merely not shown to work deserves a look before one that cannot.
        shown = sorted(networks, key=lambda n: (n.proved, -len(n.open_depots)))[: 2 * _MOST_LISTED]
        rows = [
            [
                ", ".join(network.open_depots),
                network.failed_day or "",
                "Proved: " * network.proved + (network.reason or ""),
            ]
            for network in shown
        ]
        more = f"The design's file lists {len(networks) - len(shown)} more."
        note = more * (len(networks) > len(shown))
        return Answer("Ruled out", ["Depots", "Day", "Why"], rows, "<<<", note)

    def _extra(self, network: Network) -> list[str]:
        if network.cost is None or network.co2 is None:
            return ["-", "-"]
        design, horizon = self._design, self._horizon
        extra = horizon.cost(network.cost - design.cost), horizon.co2(network.co2 - design.co2)
        same = network.open_depots == design.open_depots
        return ["chosen" if same else _difference(value, sign=True) for value in extra]

    def _extra_headings(self) -> list[str]:
        return [self._horizon.money_heading("Extra"), self._horizon.co2_heading("CO2")]

    def _change(self, network: Network, apart_from: str | None = None) -> str:
        chosen = self._design.open_depots
        groups = {
            "open": [d for d in network.open_depots if d not in (*chosen, apart_from)],
            "close": [d for d in chosen if d not in (*network.open_depots, apart_from)],
        }
        return "; ".join(f"{verb} {', '.join(names)}" for verb, names in groups.items() if names)


def _difference(value: float, sign: bool = False) -> str:
    """Two ways of adding up one sum differ in their last digits."""
    return whole(value, sign) if abs(value) > 1e-6 else "0"


def _failure(network: Network) -> str:
    if network.failed_day is None:
        return network.reason or ""
    if network.proved:
        return f"cannot serve {network.failed_day}"
    return f"no plan was found for {network.failed_day}"


def frontier_answer(points: Sequence[FrontierPoint], horizon: Horizon) -> Answer:
    rows = [
        [
            "the same" if point.open_depots == above else ", ".join(point.open_depots),
            whole(horizon.cost(point.operating_cost)),
            whole(horizon.co2(point.co2)),
            "-" if point.cost_per_tonne is None else whole(point.cost_per_tonne),
        ]
        for point, above in zip(points, [None, *(p.open_depots for p in points)], strict=False)
    ]
    headings = [
        "Depots",
        horizon.money_heading("Operating cost"),
        horizon.co2_heading("CO2"),
        headed("Each tonne avoided", horizon.currency),
    ]
    note = (
        "Each row is cleaner and dearer than the one above, by its depots, vehicles or routes."
        " Operating cost leaves out the charge for carbon."
    )
    return Answer("What a tonne of CO2 costs", headings, rows * (len(rows) > 1), "<>>>", note)
