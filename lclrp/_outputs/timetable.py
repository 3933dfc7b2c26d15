"""Each vehicle's day as a table for people: its trips, its stops and its breaks."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lclrp._outputs.table import Table
from lclrp._outputs.times import SLACK, TimeFormat
from lclrp_instances.instance import Instance
from lclrp_verify.tolerance import exceeds
from lclrp_verify.usage import by_vehicle
from lclrp_verify.verdict import RouteFigures


class Break(NamedTuple):
    """It comes `before` the service at the stop of that index, or the return after the last."""

    start: float
    before: int
    place: str


def breaks_of(route: RouteFigures) -> Iterator[Break]:
    for start in route.breaks or ():
        index = sum(not exceeds(stop.start, start) for stop in route.stops)
        yield Break(start, index, _place(route, index, start))


def _place(route: RouteFigures, index: int, start: float) -> str:
    """A departure is when the vehicle is ready to go, so a break can begin just then."""
    site, ready = route.depot, route.departure or 0.0
    if index:
        site, ready = route.stops[index - 1].customer, route.stops[index - 1].departure
    if not exceeds(start, ready):
        return f"at {site}" if exceeds(ready, start) else f"before leaving {site}"
    if index < len(route.stops) and not exceeds(route.stops[index].arrival, start):
        return f"after reaching {route.stops[index].customer}"
    return "on the road"


def vehicle_name(route: RouteFigures) -> str:
    """With its type, unless the name says that."""
    if route.vehicle is None or route.vehicle.startswith(route.vehicle_type):
        return route.vehicle or route.vehicle_type
    return f"{route.vehicle} ({route.vehicle_type})"


def trip_names(routes: Sequence[RouteFigures]) -> list[str]:
    """For each route, such as `van #2, trip 1`."""
    several = {route.vehicle for route in routes if route.trip > 1}
    return [vehicle_name(r) + f", trip {r.trip}" * (r.vehicle in several) for r in routes]


class Line(NamedTuple):
    """`what` is the place of a stop in its route, or else the words of the first cell."""

    what: int | str
    cells: list[str]


class Timetable:
    def __init__(self, instance: Instance) -> None:
        self._show = TimeFormat(instance)
        self._customers = {customer.id: customer for customer in instance.customers}
        self._depots = {depot.id: depot for depot in instance.depots}
        self._types = {vehicle.id: vehicle for vehicle in instance.vehicle_types}

    def table(self, routes: Sequence[RouteFigures]) -> Table:
        rows = [
            [str(route.number), vehicle_name(route), *line.cells]
            for trips in by_vehicle(routes)
            for route in trips
            for line in self.lines(route)
        ]
        headings = ["Route", "Vehicle", "Stop", "Arrival", "Start", "Departure", "Slack", "Window"]
        table = Table("Timetable", headings, rows, "><<>>>><", SLACK)
        return table if any(route.vehicle for route in routes) else table.without("Vehicle")

    def lines(self, route: RouteFigures) -> list[Line]:
        """With the depot at both ends, and the breaks."""
        show, customers, vehicle = self._show, self._customers, self._types[route.vehicle_type]
        hours = show.hours(self._depots[route.depot], vehicle)
        if release := max(customers[name].release for name in route.customers):
            hours = "; ".join(filter(None, [hours, f"goods ready at {show.moment(release)}"]))
        lines = [_other(route.depot, "", "", show.moment(route.departure), "", hours)]
        for place, (stop, slack) in enumerate(zip(route.stops, route.slack, strict=True)):
            times = map(show.moment, (stop.arrival, stop.start, stop.departure))
            spare = "" if slack is None else show.span(slack)
            window = show.window(customers[stop.customer])
            lines.append(Line(place, [stop.customer, *times, spare, window]))
        lines.append(_other(route.depot, show.moment(route.return_time), "", "", "", ""))
        for rest in reversed([*breaks_of(route)]):
            times = map(show.moment, (rest.start, rest.start + (vehicle.break_time or 0.0)))
            under_way = not exceeds(route.departure or 0.0, rest.start)
            lines.insert(
                rest.before + under_way, _other(f"(break {rest.place})", "", *times, "", "")
            )
        return lines


def _other(*cells: str) -> Line:
    return Line(cells[0], [*cells])
