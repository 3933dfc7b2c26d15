"""The cheapest way to give some trips to vehicles, by branch-and-bound on the verifier's times.

Trips are inserted one by one. A day stays valid and gets no longer when it loses a trip, so the
cost of the days so far is a bound on all that follow from them.
"""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from lclrp_instances.arrays import Arrays, Tour
from lclrp_verify.roads import Roads
from lclrp_verify.vehicles import Driver

# Days that one search may try, in about a second; and that are remembered between searches.
_MOST_TRIED = 5_000
_MOST_REMEMBERED = 100_000


class Grouped(NamedTuple):
    """`tours` is None if no way was found. If `proved`, there is no cheaper one."""

    tours: list[Tour] | None
    proved: bool


class _Day(NamedTuple):
    """The fixed cost and the cost of time, infinite if it breaks a rule; and when it leaves."""

    cost: float
    departure: float


class Grouping:
    def __init__(self, arrays: Arrays) -> None:
        self._arrays, self._driver = arrays, Driver(arrays.instance, Roads(arrays.instance))
        self._days: dict[Tour, _Day] = {}

    def can_be_driven(self, tour: Tour) -> bool:
        """As far as time and distance go."""
        return self._day(tour).cost < math.inf

    def cheapest(self, trips: list[Tour], thorough: bool) -> Grouped:
        """Unless `thorough`, the first way that is found."""
        most_trips = self._arrays.max_trips
        if all(most_trips[trip.vehicle] == 1 for trip in trips):
            return Grouped(trips, True)
        if not all(map(self.can_be_driven, trips)):
            return Grouped(None, True)
        trips = sorted(trips, key=lambda t: (most_trips[t.vehicle] > 1, self._day(t).departure))
        best, least, tried = None, math.inf, 0
        stack: list[tuple[float, int, list[Tour]]] = [(0.0, 0, [])]
        while stack and tried < _MOST_TRIED + len(trips) ** 2 and (thorough or best is None):
            cost, placed, tours = stack.pop()
            if cost >= least:
                continue
            if placed == len(trips):
                best, least = tours, cost
                continue
            ways = sorted(self._insertions(tours, trips[placed]), reverse=True)
            stack += [(cost + added, placed + 1, longer) for added, longer in ways]
            tried += 1 + len(ways)
        return Grouped(best, all(cost >= least for cost, _, _ in stack))

    def _insertions(self, tours: list[Tour], trip: Tour) -> Iterator[tuple[float, list[Tour]]]:
        """What each place for the trip adds, with the days that it gives."""
        arrays, g, k = self._arrays, trip.depot, trip.vehicle
        based, kinds = Counter(t.depot for t in tours), Counter(t.vehicle for t in tours)
        if based[g] < arrays.depot_available[g] and kinds[k] < arrays.available[k]:
            yield self._day(trip).cost, [*tours, trip]
        for at, tour in enumerate(tours):
            own = tour.trips
            if (tour.depot, tour.vehicle) == (g, k) and len(own) < arrays.max_trips[k]:
                for place in range(len(own) + 1):
                    longer = tour.with_trips([*own[:place], trip.stops, *own[place:]])
                    added = self._day(longer).cost - self._day(tour).cost
                    yield added, [*tours[:at], longer, *tours[at + 1 :]]

    def _day(self, tour: Tour) -> _Day:
        if (day := self._days.get(tour)) is None:
            if len(self._days) >= _MOST_REMEMBERED:
                self._days.clear()
            day = self._days[tour] = self._timed(tour)
        return day

    def _timed(self, tour: Tour) -> _Day:
        arrays, instance, k = self._arrays, self._arrays.instance, tour.vehicle
        trips = ([instance.customers[stop] for stop in trip] for trip in tour.trips)
        routes, violations = self._driver.drive(
            None, instance.depots[tour.depot], instance.vehicle_types[k], dict(enumerate(trips))
        )
        leaves, returns = routes[0].departure or 0.0, routes[-1].return_time or 0.0
        cost = arrays.vehicle_cost[k] + arrays.per_duration[k] * (returns - leaves)
        return _Day(math.inf if violations else float(cost), leaves)
