"""A design's networks as tables for people, the same in the terminal and in the report."""

import math
from collections import Counter

from lclrp._outputs.carriers import has_carriers
from lclrp._outputs.checked import CheckedDesign
from lclrp._outputs.comparison import Comparison
from lclrp._outputs.horizon import Horizon, whole
from lclrp._outputs.money import Money
from lclrp._outputs.table import Table
from lclrp._outputs.trade_offs import Option, steps, trade_off
from lclrp._units import headed
from lclrp._words import in_words, sentences
from lclrp_instances.design import Fleet, FrontierPoint, Network

_MOST_LISTED = 5
_MOST_ADDED = 2
# With more vehicle types than this, a fleet is shown as one number.
_MOST_TYPES = 6

# A network's depots and its row.
_Key = tuple[tuple[str, ...], int | None]


class Answers:
    """Money is cash. Where the objective counts more, that has a column of its own beside it."""

    def __init__(self, checked: CheckedDesign) -> None:
        self._design, self._compared = checked.result, Comparison(checked)
        self._horizon, self._money = Horizon(checked.instance), Money(*checked.days)
        self._stated, self._adopted = checked.origin.stated, checked.origin.adopted
        self._has_carriers = has_carriers(*checked.days)
        design, compared = self._design, self._compared
        fleets = [n.vehicles for n in (*compared.costed, compared.today) if n]
        fleets += (point.vehicles for point in design.frontier)
        fleets += (n.vehicles for at in design.demand_levels for n in (at.best, at.kept) if n)
        used = {kind for fleet in fleets for own in (fleet or {}).values() for kind in own}
        self._types = [kind.id for kind in checked.instance.vehicle_types if kind.id in used]

    def all(self) -> list[Table]:
        """Those that have something to say. The first explains the columns of all."""
        stated = "Other networks are as the design's file states them, and were not checked."
        tables = (
            self.choice(),
            self.others(),
            self.site_changes(),
            self.demand_levels(),
            self.frontier(),
            self.ruled_out(),
        )
        empty = [] if self._compared.base and self._compared.has_one_offs else ["Payback"]
        empty += [] if self._compared.has_one_offs else ["One-off cost"]
        empty += ["Row"] if self._design.row is None else []
        return [
            table.without(*empty)._replace(note=sentences(table.note, stated * self._stated))
            for table in tables
            if table.rows
        ]

    def choice(self) -> Table:
        design, compared = self._design, self._compared
        own, keep, today = compared.own, compared.keep, compared.today
        chosen = "Adopted" if self._adopted else "Chosen"
        named = [("Today", today if compared.homes_known or today != keep else None)]
        forced = [d for d in keep.open_depots if d not in compared.present] if keep else []
        keeping = "today's depots" + f" and open {in_words(forced)}" * bool(forced)
        if keep and compared.is_own(keep):
            named.append((f"{chosen}: keep {keeping}", own))
        else:
            named.append((f"Keep {keeping}", keep))
            named.append((f"{chosen}: {in_words(own.open_depots) or 'no depot'}", own))
        named.append(("With fixed territories", design.with_territories))
        if compared.stays and (best := compared.rival):
            named.append((self._name("Best move", best), best))
            if (quickest := compared.quickest) and quickest.open_depots != best.open_depots:
                named.append((self._name("Quickest payback", quickest), quickest))
        notes = []
        if today and today.cost is not None:
            unless = ", unless a carrier is cheaper" * self._has_carriers
            homes = f"Today keeps each customer at its present depot{unless}."
            notes.append(homes * compared.homes_known)
            notes.append(f"As for today's network, {today.reason}." if today.reason else "")
        if compared.has_target:
            but = ", apart from today's" * compared.today_is_above
            notes.append(f"Every network with a cost meets the CO2 target{but}.")
        rows = [self._row(name, network) for name, network in named if network]
        return self._table("The choice", rows, *notes, self._legend())

    def others(self) -> Table:
        """The closest, the best of each size and the mean day's, each once."""
        design, compared = self._design, self._compared
        titles: dict[_Key, list[str]] = {}
        networks: dict[_Key, Network] = {}
        named = [("", network) for network in design.alternatives[:_MOST_LISTED]]
        for network in design.by_count:
            if len(network.open_depots) > len(design.open_depots) + _MOST_ADDED:
                continue
            best = "best" if network.cost is not None else "none" if network.failed_day else "one"
            named.append((f"{best} with {len(network.open_depots)}", network))
        if design.mean_day:
            named.append(("mean day's choice", design.mean_day))
        for title, network in named:
            key = network.open_depots, network.row
            networks[key] = network
            titles.setdefault(key, []).extend(filter(None, [title]))
        rows = []
        for key, n in sorted(networks.items(), key=lambda pair: _rank(pair[1])):
            rows.append(self._row(self._name(", ".join(titles[key]).capitalize(), n), n))
        notes = ["Changes are to the design's depots, and 'best with 2' has two depots."]
        if design.mean_day:
            notes.append("The mean day's choice is the best network found for one average day.")
        if not self._adopted:
            by = "" if design.margin is None else f" by about {design.margin:.1%}"
            by = ", probably by under 0.1%" if by and (design.margin or 0.0) < 5e-4 else by
            notes.append(f"These got less search than the chosen, so they may be overpriced{by}.")
        only_own = all(map(compared.is_own, networks.values()))
        return self._table("Other networks", [] if only_own else rows, *notes)

    def site_changes(self) -> Table:
        rows, others = [], self._compared.change
        for change in self._design.site_changes:
            alone, best = change.alone, change.rearranged
            # To open one size of a site is to close its other.
            kept = change.action == "open" and change.depot in self._compared.present
            steps = (
                f"{'Keep' if kept else change.action.capitalize()} {change.depot}",
                others(alone, change.depot),
            )
            rows.append(self._row("; ".join(filter(None, steps)), alone))
            if best and best.open_depots != alone.open_depots:
                rows.append(self._row(f"... and {others(best, change.depot)}", best))
        note = "Under a change is the best found with it, if other depots then change too."
        return self._table("Closing or opening one site", rows, note)

    def demand_levels(self) -> Table:
        rows: list[list[str]] = []
        for level in self._design.demand_levels:
            kept, best, demand = level.kept, level.best, f"{100 * (level.demand - 1):+.4g}%"
            named = [("The chosen depots", kept)]
            if best and set(best.open_depots) == set(kept.open_depots):
                named = [("The chosen depots are the best found", best)]
            elif best:
                named.append((self._name("Best found", best), best))
            rows += ([demand, *self._row(*each, best or Network(open_depots=()))] for each in named)
        note = (
            "Every order is scaled, and each fleet is sized anew. Regret is what the chosen depots"
            " then cost more than the best found. A row has the routes for the real demand."
        )
        table = self._table("With less or more demand", rows, note, extra="Regret")
        table = table._replace(headings=["Demand", *table.headings], align=f">{table.align}")
        # Today was costed only at the real demand.
        return table.without("Payback")

    def frontier(self) -> Table:
        points, compared, rows = self._design.frontier, self._compared, []
        if len(points) < 2:
            return self._table("", [])
        options = [
            Option(p.operating_cost, p.co2, p.open_depots, _total(p.vehicles)) for p in points
        ]
        own = [_is_own(point, compared.own) for point in points]
        word = "Adopted" if self._adopted else "Chosen"
        for point, step, is_own in zip(points, steps(options), own, strict=True):
            price = "-" if point.cost_per_tonne is None else whole(point.cost_per_tonne)
            rows.append(
                [*self._row(f"{word}: " * is_own + step, compared.as_network(point)), price]
            )
        spread = ", with the one-off cost spread over the horizon" * compared.has_one_offs
        note = (
            "Each row is cleaner and dearer than the one above, and says what changes from it."
            f" The price of a tonne is in cash{spread}. Better rows than those found may exist."
        )
        lead = sentences(
            trade_off(options[0], options[-1], self._horizon),
            "The design itself is not among these." * (not any(own)),
        )
        table = self._table("What a tonne of CO2 costs", rows, note)
        table = table._replace(lead=lead, chosen=own.index(True) if any(own) else None)
        headings = [*table.headings, headed("Each tonne avoided", self._horizon.currency)]
        table = table._replace(headings=headings, align=f"{table.align}>")
        return table.without("Payback", "Extra in charge", "Extra, weighted")

    def ruled_out(self) -> Table:
        networks = self._design.ruled_out
        # One that is merely not shown to work deserves a look before one that cannot.
        shown = sorted(networks, key=lambda n: (n.proved, -len(n.open_depots)))[:_MOST_LISTED]
        sure = "Stated: " if self._stated else "Proved: "
        rows = [
            [", ".join(n.open_depots), n.failed_day or "", sure * n.proved + (n.reason or "")]
            for n in shown
        ]
        more = f"The design's file and workbook list {len(networks) - len(shown)} more."
        note = more if len(networks) > len(shown) else ""
        return Table("Ruled out", ["Depots", "Day", "Why"], rows, "<<<", note)

    def _table(self, title: str, rows: list[list[str]], *notes: str, extra: str = "Extra") -> Table:
        horizon, money = self._horizon, self._money
        headings = ["Row", "Network", horizon.money_heading("Running cost")]
        headings += [headed("One-off cost", horizon.currency), f"Payback ({horizon.period}s)"]
        headings.append(horizon.money_heading(extra if money.is_cash else f"{extra} in cash"))
        if not money.is_cash:
            charge = horizon.money_heading(f"{extra} in charge")
            headings.append(f"{extra}, weighted" if money.weighted else charge)
        headings += [horizon.co2_heading("CO2"), "Fleet"]
        return Table(title, headings, rows, "><".ljust(len(headings), ">"), sentences(*notes))

    def _row(self, name: str, network: Network, best: Network | None = None) -> list[str]:
        """Its extra cost is against `best`, or else against the design."""
        horizon, compared = self._horizon, self._compared
        if network.cost is None and network.cash is None:
            name += f": {compared.failure(network)}"
        days, running, once = compared.payback(network), network.running_cost, network.one_off_cost
        return [
            "" if network.row is None else str(network.row),
            name,
            "-" if running is None else whole(horizon.cost(running)),
            "-" if once is None else whole(once),
            "-" if days is None else "never" if days == math.inf else horizon.periods(days),
            *map(_difference, self._extras(network, best or compared.own)),
            "-" if network.co2 is None else whole(horizon.co2(network.co2)),
            self._fleet(network),
        ]

    def _extras(self, network: Network, best: Network) -> list[float | None]:
        def extra(own: float | None, other: float | None) -> float | None:
            return None if own is None or other is None else self._horizon.cost(own - other)

        cash, cost = extra(network.cash, best.cash), extra(network.cost, best.cost)
        if self._money.is_cash:
            return [cash]
        charge = None if cost is None or cash is None else cost - cash
        return [cash, cost if self._money.weighted else charge]

    def _fleet(self, network: Network) -> str:
        if network.vehicles is None:
            return "-"
        counts = _total(network.vehicles)
        if not 0 < len(self._types) <= _MOST_TYPES:
            return str(counts.total())
        return "+".join(str(counts[kind]) for kind in self._types)

    def _name(self, title: str, network: Network) -> str:
        """Its depots as a change or as a list, whichever is shorter."""
        listed = in_words(network.open_depots, len(network.open_depots)) or "no depot"
        if not (words := self._compared.change(network)):
            words = "the design" if self._compared.is_own(network) else "the same depots"
        elif len(listed) <= len(words):
            return f"{title}: {listed}" if title else listed
        return f"{title}: {words}" if title else words[0].upper() + words[1:]

    def _legend(self) -> str:
        compared, money = self._compared, self._money
        extra = "Extra is the running cost against the design's"
        if compared.has_one_offs:
            extra = "Extra is against the design, with one-off costs spread over the horizon"
        base = "today" if compared.base is not compared.rerouted else "keeping today's depots"
        base += " under the target" * compared.base_meets_target
        return sentences(
            f"{extra}.",
            f"Payback is against {base}." if compared.has_one_offs and compared.base else "",
            "" if money.is_cash else f"Networks are compared by {money.objective}.",
            f"Fleet is {' + '.join(self._types)}." if 1 < len(self._types) <= _MOST_TYPES else "",
            "'lclrp adopt' gives the routes of any row." if self._design.rows else "",
        )


def _total(fleet: Fleet | None) -> Counter[str]:
    """By type."""
    return sum(map(Counter, (fleet or {}).values()), Counter[str]())


def _is_own(point: FrontierPoint, own: Network) -> bool:
    if point.row is not None and own.row is not None:
        return point.row == own.row
    return point.open_depots == own.open_depots and math.isclose(point.co2, own.co2 or 0.0)


def _rank(network: Network) -> tuple[float, int]:
    return math.inf if network.cost is None else network.cost, len(network.open_depots)


def _difference(value: float | None) -> str:
    """Two ways of adding up one sum differ in their last digits."""
    return "-" if value is None else whole(value, sign=True) if abs(value) > 1e-6 else "0"
