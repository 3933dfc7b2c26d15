"""Proofs that a customer cannot be reached: by road, within a length, or in time.

A way through other customers can be shorter or quicker than the direct road, so each proof rests on
shortest paths, unless distances are true straight lines.
"""

import heapq
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from math import inf

from lclrp_instances.instance import TOLERANCE, Customer, Depot, Instance, Site, VehicleType
from lclrp_verify.journey import windows_of
from lclrp_verify.roads import Roads
from lclrp_verify.time_words import TimeWords
from lclrp_verify.tolerance import exceeds

# The depots and the vehicle types that could serve one customer.
Means = tuple[Sequence[Depot], Sequence[VehicleType]]
# The least that a measure comes to, between a customer and any of its depots.
Least = Callable[[str, Customer], float]
# Testing each depot by itself is left out beyond so many legs, which take some tenths of a second.
_MOST_LEGS = 50_000


def out_of_reach(instance: Instance, means: Mapping[str, Means]) -> Iterator[str]:
    ways = _Ways(instance)
    words = TimeWords(instance) if ways.roads.timed else None
    return filter(
        None, (_too_far(c, means[c.id], ways, words) for c in instance.customers if c.id in means)
    )


def depots_in_reach(instance: Instance, means: Mapping[str, Means]) -> dict[str, Sequence[Depot]]:
    """For each customer, its depots without those that are shown to be too far from it."""
    ways, count = _Ways(instance), len(instance.customers)
    if count * len(instance.depots) * (1 + ways.detours * count // 10) > _MOST_LEGS:
        return {name: depots for name, (depots, _) in means.items()}
    words = TimeWords(instance) if ways.roads.timed else None
    return {
        customer.id: [
            depot
            for depot in means[customer.id][0]
            if not _too_far(customer, ([depot], means[customer.id][1]), ways, words)
        ]
        for customer in instance.customers
        if customer.id in means
    }


def _too_far(customer: Customer, means: Means, ways: "_Ways", words: TimeWords | None) -> str:
    """With the best of each of its types' limits, as if one vehicle had them all."""
    depots, fleet = means
    reach = max(_limit(vehicle.max_distance) for vehicle in fleet)
    shift = max(_limit(vehicle.max_duration) for vehicle in fleet)
    start = max(customer.release, min(vehicle.earliest for vehicle in fleet))
    end = max(_limit(vehicle.latest) for vehicle in fleet)
    if start or end < inf:
        depots = [_within(depot, start, end) for depot in depots]
    customer = ways.spanning(customer)
    # Most customers can be served alone, and shortest paths are slow to find.
    if any(_serves_alone(depot, customer, reach, shift, ways.roads) for depot in depots):
        return ""
    least = partial(ways.shortest if ways.detours else ways.direct, depots)
    return _reason(customer, reach, shift, words, least)


def _within(depot: Depot, start: float, end: float) -> Depot:
    hours = {"earliest": max(depot.earliest, start), "latest": min(_limit(depot.latest), end)}
    return depot.model_copy(update=hours)


class _FastestRoads(Roads):
    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self._factor = max(vehicle.speed_factor for vehicle in instance.vehicle_types)

    def time(self, origin: Site, destination: Site) -> float | None:
        time = super().time(origin, destination)
        return time and time / self._factor


def _serves_alone(
    depot: Depot, customer: Customer, reach: float, shift: float, roads: Roads
) -> bool:
    out = roads.time(depot, customer)
    if out is None or out > shift or exceeds(depot.earliest + out, customer.latest):
        return False
    if (back := roads.time(customer, depot)) is None:
        return False
    rest = customer.service_time + back
    length = _limit(roads.length(depot, customer)) + _limit(roads.length(customer, depot))
    home = max(depot.earliest + out, customer.earliest) + rest
    return not (exceeds(length, reach) or exceeds(out + rest, shift) or exceeds(home, depot.latest))


def _reason(
    customer: Customer, reach: float, shift: float, words: TimeWords | None, least: Least
) -> str:
    """`words` is None if the instance has no travel times."""
    name = f"customer '{customer.id}'"
    trip = least("length out", customer) + least("length back", customer)
    if trip == inf:
        return f"no roads lead from a depot to {name} and back"
    if exceeds(trip, reach):
        return (
            f"a round trip to {name} is at least {trip:.10g} long,"
            f" but max_distance allows {reach:.10g}"
        )
    if words is None:
        return ""
    if exceeds(arrival := least("arrival", customer), customer.latest):
        return (
            f"no vehicle can reach {name} before {words.moment(arrival)}, but its window closes at"
            f" {words.moment(customer.latest or 0.0)}"
        )
    done = max(arrival, customer.earliest) + customer.service_time
    if (late := done + least("overtime", customer)) > TOLERANCE * done:
        return (
            f"service at {name} ends at {words.moment(done)} at the soonest, and the vehicle is"
            f" then back at least {words.excess(late)} after its depot closes or its own hours end"
        )
    work = least("time out", customer) + customer.service_time + least("time back", customer)
    if exceeds(work, shift):
        return (
            f"a round trip to {name} takes at least {words.span(work)} with service,"
            f" but max_duration allows {words.span(shift)}"
        )
    return ""


def _limit(value: float | None) -> float:
    return inf if value is None else value


class _Ways:
    """Measures of the way between depots and customers.

    `arrival` is the time out counted from a depot's opening, and `overtime` the time back less
    its closing time.
    """

    def __init__(self, instance: Instance) -> None:
        self.roads, self._customers = _FastestRoads(instance), instance.customers
        self._buffer = instance.rules.buffer
        self.detours = instance.distance.metric == "matrix" or instance.distance.rounding != "none"
        self._paths = cache(self._dijkstra)

    def spanning(self, customer: Customer) -> Customer:
        """With one window around all of its own, and the buffer taken off."""
        if not (customer.windows or self._buffer):
            return customer
        windows = windows_of(customer, self._buffer)
        return customer.model_copy(
            update={"earliest": windows[0].opens, "latest": windows[-1].closes}
        )

    def direct(self, depots: Sequence[Depot], measure: str, customer: Customer) -> float:
        least = inf
        for depot in depots:
            if (step := self._step(measure, depot, customer)) < inf:
                closing = _limit(depot.latest) * (1 + TOLERANCE)
                offset = {"arrival": depot.earliest, "overtime": -closing}
                least = min(least, step + offset.get(measure, 0.0))
        return least

    def shortest(self, depots: Sequence[Depot], measure: str, customer: Customer) -> float:
        return self._paths(tuple(depots), measure)[customer.id]

    def _step(self, measure: str, near: Site, far: Site) -> float:
        """`near` is the end that is closer to the depot."""
        ends = (near, far) if measure in ("length out", "time out", "arrival") else (far, near)
        step = self.roads.length(*ends) if measure.startswith("length") else self.roads.time(*ends)
        return _limit(step)

    def _dijkstra(self, depots: Sequence[Depot], measure: str) -> dict[str, float]:
        waiting = {customer.id: customer for customer in self._customers}
        best = {name: self.direct(depots, measure, site) for name, site in waiting.items()}
        queue = sorted((value, name) for name, value in best.items())
        while queue:
            value, name = heapq.heappop(queue)
            if (site := waiting.pop(name, None)) is None:
                continue
            if measure == "arrival":
                value = max(value, site.earliest)
            if not measure.startswith("length"):
                value += site.service_time
            for other in waiting.values():
                step = self._step(measure, site, other)
                if step < inf and value + step < best[other.id]:
                    best[other.id] = value + step
                    heapq.heappush(queue, (value + step, other.id))
        return best
