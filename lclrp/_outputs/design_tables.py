"""A design as the sheets of a workbook, in the instances' own units."""

import math
from collections.abc import Callable

from lclrp._cash import running_saving
from lclrp._outputs.carriers import has_carriers
from lclrp._outputs.caveats import caveats
from lclrp._outputs.checked import CheckedDesign
from lclrp._outputs.comparison import Comparison
from lclrp._outputs.decision import design_decision
from lclrp._outputs.driving import has_windows
from lclrp._outputs.emissions import scope_rows
from lclrp._outputs.horizon import Horizon
from lclrp._outputs.money import Money, cash_parts, co2_parts
from lclrp._outputs.summary import qualified
from lclrp._outputs.table import Cells, Rows, rows_of
from lclrp._outputs.tables import carrier_sheet, count_names, stop_table
from lclrp_instances.design import GrowthLimit, Network
from lclrp_instances.instance import Instance
from lclrp_verify.serving import cost_to_serve
from lclrp_verify.verdict import Verdict

_SUMMARY = ("name", "status", "cost", "co2", "worst_cost", "worst_co2", "lower_bound", "gap")
_IN_CASH = ("running_cost", "standing_cost", "one_off_cost")
_TARGET = ("max_co2", "co2_cut", "last_tonne_cost")
_NOTES = (
    "Costs and kg of CO2 in all sheets are those of one day, unless their names end in _a_year."
    " A one_off_cost is paid once; cost and cash include a day's share of it, and running_cost"
    " does not.",
    "In 'cost to serve', the shares follow ISO 14083 and add up to the design's figures. A saving"
    " is that of leaving out the customer's stops with all else kept; planning again may save"
    " more.",
)


def design_sheets(checked: CheckedDesign) -> dict[str, Rows]:
    design, sheets = checked.result, _Sheets(checked)
    optional = {
        "demand": sheets.demand(),
        "growth": sheets.growth(),
        "proposed": [
            {"depot": d.id, **d.model_dump(include={"lat", "lon", "x", "y"}, exclude_none=True)}
            | {"open": "yes" if d.id in design.open_depots else "no"}
            for d in design.proposed
        ],
        "cost to serve": sheets.customers(),
    }
    return {
        "summary": sheets.summary(),
        "days": rows_of(sheets.days()),
        "vehicles": rows_of(sheets.vehicles(), "depot", "vehicle_type", "needed"),
        "networks": rows_of(sheets.networks()),
        "frontier": rows_of(
            sheets.frontier(), "open_depots", "operating_cost", "co2", "cost_per_tonne"
        ),
        "parts": rows_of(sheets.parts(), "figure", "part", "value"),
        **{title: rows_of(lines) for title, lines in optional.items() if lines},
        **({"by carrier": _by_day(checked, carrier_sheet)} if has_carriers(*checked.days) else {}),
        "all stops": _by_day(checked, stop_table),
    }


class _Sheets:
    def __init__(self, checked: CheckedDesign) -> None:
        self._checked, self._design, self._figures = checked, checked.result, checked.figures
        self._compared, self._horizon = Comparison(checked), Horizon(checked.instance)
        stated = checked.origin.stated
        self._sure = "stated" if stated else "yes"
        self._source = "stated by the design's file" if stated else "this run"

    def summary(self) -> Rows:
        checked, design = self._checked, self._design
        summary: Rows = [
            ["figure", "value"],
            *(["decision", sentence] for sentence in design_decision(checked)),
            *(["caveat", sentence] for sentence in caveats(checked)),
            *([name, getattr(design, name)] for name in (*_SUMMARY, *_IN_CASH)),
            *map(list, self._yearly(running_cost=design.running_cost, co2=design.co2).items()),
            *([name, value] for name in _TARGET if (value := getattr(design, name)) is not None),
            *scope_rows(checked.days),
            *(["note", note] for note in _NOTES),
            *(["warning", str(note)] for note in checked.reading.warnings),
        ]
        return qualified(summary, checked, Money(*checked.days), self._figures)

    def days(self) -> list[Cells]:
        checked = self._checked
        days = zip(
            self._design.days, checked.days, checked.verdicts, self._figures.each, strict=True
        )
        counts = count_names(*checked.days) + ["late_if_slower"] * has_windows(*checked.days)
        return [
            {"day": name, "customers": len(day.customers), "routes": len(verdict.routes)}
            | {n: getattr(verdict, n) for n in ("cost", "co2", "distance", "litres", "cash")}
            | {"weight": day.weight}
            | {count: getattr(figures, count) for count in counts}
            for name, day, verdict, figures in days
        ]

    def vehicles(self) -> list[Cells]:
        standing = {kind.id: kind.standing_cost for kind in self._checked.instance.vehicle_types}
        return [
            {"depot": depot, "vehicle_type": kind, "needed": count}
            | {"held": "owned" if standing[kind] else "hired"}
            | {"standing_cost": count * standing[kind]}
            for depot, own in self._design.vehicles.items()
            for kind, count in own.items()
        ]

    def networks(self) -> list[Cells]:
        design, compared = self._design, self._compared
        named: list[tuple[str, Network | None]] = [
            ("adopted" if self._checked.origin.adopted else "chosen", compared.own),
            ("today", design.today),
            ("keep today's depots", compared.keep),
            ("with territories", design.with_territories),
            ("mean day's choice", design.mean_day),
            *((f"best with {len(n.open_depots)}", n) for n in design.by_count),
            *((f"{c.action} {c.depot}", c.alone) for c in design.site_changes),
            *((f"{c.action} {c.depot}, at best", c.rearranged) for c in design.site_changes),
            *(("alternative", network) for network in design.alternatives),
            *(("ruled out", network) for network in design.ruled_out),
        ]
        lines = [{"network": name} | self._network(n) | self._gains(n) for name, n in named if n]
        lines[0]["source"] = "the verified routes"
        return lines

    def frontier(self) -> list[Cells]:
        return [
            {"open_depots": ", ".join(point.open_depots)}
            | {name: getattr(point, name) for name in ("operating_cost", "co2", "cost_per_tonne")}
            | self._in_cash(self._compared.as_network(point))
            for point in self._design.frontier
        ]

    def demand(self) -> list[Cells]:
        return [
            {"demand": level.demand, "network": name, "regret": regret} | self._network(network)
            for level in self._design.demand_levels
            for name, network, regret in (
                ("kept", level.kept, level.regret),
                ("best", level.best, None),
            )
            if network
        ]

    def growth(self) -> list[Cells]:
        limits: dict[str, GrowthLimit | None] = {
            "may be added": self._design.growth,
            "no more owned": self._design.growth_with_fleet,
        }
        return [
            {"vehicles": name, **dict(limit), "proved": self._proved(limit), "source": self._source}
            for name, limit in limits.items()
            if limit
        ]

    def parts(self) -> list[Cells]:
        figures = self._figures
        parts = {
            "running_cost": cash_parts(figures.cash_breakdown, figures.mean, figures.standing_cost),
            "co2": co2_parts(figures.emissions),
        }
        return [
            {"figure": figure, "part": part, "value": value} | self._yearly(value=value)
            for figure, own in parts.items()
            for part, value in own.items()
        ]

    def customers(self) -> list[Cells]:
        lines = []
        for each in cost_to_serve(self._checked.days, self._checked.verdicts, self._figures):
            figures = {k: value for k, value in vars(each).items() if isinstance(value, float)}
            names = {"customer": each.customer, "depots": ", ".join(each.depots)}
            lines.append(names | figures | self._yearly(**figures))
        return lines

    def _network(self, network: Network) -> Cells:
        names = ("open_depots", "cost", "co2", "failed_day", "proved", "reason", "cash")
        return {name: getattr(network, name) for name in names} | {
            "open_depots": ", ".join(network.open_depots),
            "proved": self._proved(network),
            "source": self._source,
            **self._in_cash(network),
        }

    def _in_cash(self, network: Network) -> Cells:
        fleet = (
            f"{depot}: " + ", ".join(f"{count} x {kind}" for kind, count in own.items())
            for depot, own in (network.vehicles or {}).items()
            if own
        )
        return {
            **{name: getattr(network, name) for name in ("row", "running_cost", "one_off_cost")},
            **self._yearly(running_cost=network.running_cost, co2=network.co2),
            # A cell holds 32,767 characters.
            "fleet": "; ".join(fleet)[:16_000] or None,
        }

    def _gains(self, network: Network) -> Cells:
        compared, days = self._compared, self._compared.payback(network)
        payback = days if days is None else days / self._horizon.cost(1)
        saving = running_saving(network, compared.today)
        return {
            "saving_against_today": saving,
            **self._yearly(saving_against_today=saving),
            f"payback_{self._horizon.period}s": "never" if days == math.inf else payback,
        }

    def _proved(self, failure: Network | GrowthLimit) -> str | None:
        return failure.failed_day and (self._sure if failure.proved else "no")

    def _yearly(self, **figures: float | None) -> Cells:
        if not self._horizon.is_yearly:
            return {}
        days = self._horizon.cost(1)
        return {f"{name}_a_year": value and days * value for name, value in figures.items()}


def _by_day(checked: CheckedDesign, sheet: Callable[[Instance, Verdict], Rows]) -> Rows:
    """Days may differ in their columns, as where only some have volumes."""
    tables = [*map(sheet, checked.days, checked.verdicts)]
    headings = [*dict.fromkeys(heading for own, *_ in tables for heading in own)]
    rows: Rows = [["day", *headings]]
    for name, (own, *stops) in zip(checked.result.days, tables, strict=True):
        rows += ([name, *map(dict(zip(own, stop, strict=True)).get, headings)] for stop in stops)
    return rows
