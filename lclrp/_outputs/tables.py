"""A plan as tables of stops, routes and depots, from the verifier's figures."""

from collections.abc import Callable, Sequence
from typing import Any

from lclrp._outputs import proofs
from lclrp._outputs.caps import cap_rows
from lclrp._outputs.carriers import has_carriers
from lclrp._outputs.checked import CheckedPlan, Reading
from lclrp._outputs.driving import has_breaks, has_trips, lateness
from lclrp._outputs.emissions import by_source, scope_rows
from lclrp._outputs.money import Money, only_in_a_design
from lclrp._outputs.summary import qualified
from lclrp._outputs.table import Cells, Rows, rows_of
from lclrp._outputs.timetable import breaks_of
from lclrp._units import Shown, headed
from lclrp_instances.clock import clock_text, has_clock
from lclrp_instances.instance import Customer, Instance, has_travel_times
from lclrp_verify.days import left_to_carriers, of_day
from lclrp_verify.verdict import RouteFigures, Verdict


def is_electric(instance: Instance) -> bool:
    return any(vehicle.energy == "electricity" for vehicle in instance.vehicle_types)


def by_goods(verdict: Verdict) -> list[tuple[str, float]]:
    """The cash for handling and for trunk haulage, where there is any."""
    parts = ("handling", verdict.handling_cost), ("trunk", verdict.trunk_cost)
    return [(name, cash) for name, cash in parts if cash]


class Extras:
    """The columns that only some instances call for, by name."""

    def __init__(self, instance: Instance, verdict: Verdict) -> None:
        self._named = has_trips(instance) or any(route.vehicle for route in verdict.routes)
        types = instance.vehicle_types if has_breaks(instance) else ()
        self._break_times = {vehicle.id: vehicle.break_time for vehicle in types}
        self._electric, self._timed = is_electric(instance), has_travel_times(instance)
        self._bulky = any(c.delivery_volume or c.pickup_volume for c in instance.customers)
        self._on_clock, self._shown = has_clock(instance), Shown(instance)

    def of_stop(self, route: RouteFigures, index: int) -> dict[str, Any]:
        """The last index is the return to the depot."""
        leg, cells = route.legs[index], dict[str, Any]()
        if self._electric:
            cells["kwh"] = leg.kwh
        if self._bulky:
            cells["volume"] = leg.volume
        if self._timed:
            cells |= self.times_at(route, index)
            cells |= self._times(route_departure=route.departure)
            cells["route_duration"] = route.duration
            cells["slack"] = route.slack[index] if index < len(route.stops) else None
        if self._break_times:
            cells |= self._breaks(route, [b.start for b in breaks_of(route) if b.before == index])
        return cells | self._shown.converted(leg.distance, leg.litres)

    def times_at(self, route: RouteFigures, index: int) -> dict[str, Any]:
        if index >= len(route.stops):
            return self._times(arrival=route.return_time, start=None, departure=None)
        stop = route.stops[index]
        return self._times(arrival=stop.arrival, start=stop.start, departure=stop.departure)

    def of_route(self, route: RouteFigures) -> dict[str, Any]:
        cells: dict[str, Any] = {"kwh": route.kwh} if self._electric else {}
        if self._bulky:
            cells["peak_volume"] = route.peak_volume
        if self._timed:
            cells |= self._times(departure=route.departure, return_time=route.return_time)
            cells["duration"] = route.duration
        if self._break_times:
            cells |= self._breaks(route, route.breaks or ())
        return cells | self._shown.converted(route.distance, route.litres)

    def of_vehicle(self, route: RouteFigures) -> dict[str, Any]:
        return {"vehicle": route.vehicle, "trip": route.trip} if self._named else {}

    def _breaks(self, route: RouteFigures, starts: Sequence[float]) -> dict[str, Any]:
        """Several share a cell, with a word between them that no country takes for a mark."""

        def listed(show: Callable[[float], str]) -> str | None:
            return " and ".join(map(show, starts)) or None

        cells = {"breaks": starts[0] if len(starts) == 1 else listed(repr)}
        cells |= {"breaks_clock": listed(clock_text)} if self._on_clock else {}
        return cells | {"break_time": self._break_times[route.vehicle_type] if starts else None}

    def _times(self, **times: float | None) -> dict[str, Any]:
        """As numbers, for programs, and again on the clock, for people."""
        if not self._on_clock:
            return times if self._timed else {}
        texts = {f"{name}_clock": t if t is None else clock_text(t) for name, t in times.items()}
        return {**times, **texts}


def stop_table(instance: Instance, verdict: Verdict) -> Rows:
    """A row for each arrival, with the leg that led to it. The return has no customer."""
    customers = {customer.id: customer for customer in instance.customers}
    extras, optional, lines = Extras(instance, verdict), has_carriers(instance), list[Cells]()
    for route in verdict.routes:
        start = {"route": route.number, "depot": route.depot, "vehicle_type": route.vehicle_type}
        start |= extras.of_vehicle(route)
        for index, leg in enumerate(route.legs):
            visit = _order(customers[leg.destination] if index + 1 < len(route.legs) else None)
            drive = {"load": leg.load, "distance": leg.distance, "litres": leg.litres}
            lines.append(start | {"stop": index + 1} | visit | drive | extras.of_stop(route, index))
            lines[-1] |= {"by_carrier": None} if optional else {}
    names = "route depot vehicle_type stop customer delivery pickup load distance litres"
    first = [*lines[0]] if lines else names.split()
    lines += (
        _order(c) | {"by_carrier": "yes"} | by_carrier(c)
        for c in left_to_carriers(instance, verdict)
    )
    return rows_of(lines, *first)


def _order(customer: Customer | None) -> Cells:
    fields = {"customer": "id", "delivery": "delivery", "pickup": "pickup"}
    return {name: customer and getattr(customer, field) for name, field in fields.items()}


def by_carrier(customer: Customer) -> Cells:
    return {"carrier_cost": customer.carrier_cost, "carrier_co2": customer.carrier_co2}


def carrier_sheet(instance: Instance, verdict: Verdict) -> Rows:
    lines = [_order(c) | by_carrier(c) for c in left_to_carriers(instance, verdict)]
    return rows_of(lines, *_order(None), "carrier_cost", "carrier_co2")


def route_table(instance: Instance, verdict: Verdict) -> Rows:
    extras, lines = Extras(instance, verdict), list[Cells]()
    uses = (use for route in verdict.routes for use in route.uses)
    limits = dict.fromkeys(use.field for use in uses if use.field != "capacity")
    figures = "delivery", "pickup", "peak_load", "capacity", "distance", "litres"
    for r in verdict.routes:
        shares = {use.field: use.share for use in r.uses}
        lines.append(
            {"route": r.number, "depot": r.depot, "vehicle_type": r.vehicle_type}
            | extras.of_vehicle(r)
            | {"customers": len(r.customers)}
            | {name: getattr(r, name) for name in figures}
            | extras.of_route(r)
            | {f"{field}_used": shares.get(field) for field in limits}
        )
    return rows_of(lines) if lines else [["route", "depot", "vehicle_type", "customers", *figures]]


def depot_table(instance: Instance, verdict: Verdict) -> Rows:
    names = ["routes", *["vehicles"] * has_trips(instance), "delivery", "pickup"]
    rows: Rows = [["depot", "open", *names, "capacity", "fixed_cost"]]
    for depot, figures in zip(instance.depots, verdict.depots, strict=True):
        use = ["yes" if figures.open else "no", *(getattr(figures, name) for name in names)]
        rows.append([depot.id, *use, depot.capacity, depot.fixed_cost])
    return rows


def count_names(*days: Instance) -> list[str]:
    """The counts in `DayFigures` that only some instances call for."""
    wanted = {"vehicles": any(map(has_trips, days)), "by_carrier": has_carriers(*days)}
    return [name for name, is_wanted in wanted.items() if is_wanted]


def count_heading(name: str) -> str:
    return name.replace("_", " ").capitalize()


def plan_sheets(checked: CheckedPlan) -> dict[str, Rows]:
    instance, plan, verdict = checked.instance, checked.result, checked.verdict
    summary: Rows = [
        ["figure", "value"],
        ["instance", instance.name],
        ["status", plan.status],
        ["cost", verdict.cost],
        *([f"cost of {term}", cost] for term, cost in verdict.breakdown),
        *([name, getattr(plan, name)] for name in ("lower_bound", "gap", "bound_method")),
        *([name, getattr(verdict, name)] for name in ("distance", "litres", "co2")),
    ]
    if is_electric(instance):
        summary.append(["kwh", verdict.kwh])
    if has_travel_times(instance):
        summary.append(["duration", verdict.duration])
    summary += ([name, getattr(of_day(verdict), name)] for name in count_names(instance))
    summary += ([f"{name}, in the cash for depots", cash] for name, cash in by_goods(verdict))
    summary += ([f"co2 of {source}", kg] for source, kg in by_source(verdict.emissions).items())
    summary += [*cap_rows(checked), *scope_rows([instance])]
    notes = only_in_a_design(instance), lateness([instance], [verdict])
    summary += (["note", note] for note in notes if note)
    summary += _in_own_units(instance, verdict)
    summary += ([f"forced {d.status}", d.id] for d in instance.depots if d.status != "candidate")
    summary += (["warning", str(note)] for note in checked.reading.warnings)
    summary += ([f"proof for {p.depot}", proofs.claim(p)] for p in proofs.in_order(plan))
    if plan.run is not None:
        summary += ([name, getattr(plan.run, name)] for name in ("version", "method", "seed"))
        summary += (["search", sentence] for sentence in proofs.evidence(checked))
        if plan.run.interrupted:
            summary.append(["search", "The search was interrupted."])
        summary += (["start plan", change] for change in plan.run.start_changes)
        summary += ([name, value] for name, value in plan.run.settings.items())
    return {
        "summary": qualified(summary, checked, Money(instance), verdict),
        "depots": depot_table(instance, verdict),
        "routes": route_table(instance, verdict),
        "stops": stop_table(instance, verdict),
        **({"by carrier": carrier_sheet(instance, verdict)} if has_carriers(instance) else {}),
        "reading": _reading_table(checked.reading),
    }


def _in_own_units(instance: Instance, verdict: Verdict) -> Rows:
    if instance.units is None:
        return []
    shown = Shown(instance)
    rows: Rows = [[*cell] for cell in shown.converted(verdict.distance, verdict.litres).items()]
    if shown.co2_unit != "kg":
        rows.append([headed("co2", shown.co2_unit), shown.co2(verdict.co2)])
    held = "km" if instance.distance.metric == "haversine" else shown.distance_unit
    named = {
        "cost": shown.money,
        "goods": shown.goods,
        "volume": instance.units.volume,
        "distance": held,
    }
    return rows + [[f"unit of {name}", unit] for name, unit in named.items() if unit]


def _reading_table(reading: Reading) -> Rows:
    return [
        ["kind", "where", "what", "warning", "value", "unit"],
        *(
            [note.kind, note.place, note.text, "yes" if note.warning else "no"]
            for note in reading.notes
        ),
        *(["total", None, name, None, value, unit] for name, value, unit in reading.totals),
    ]
