"""The routings found for each day, and the choice of one a day together with the fleet."""

import math
from collections.abc import Sequence

import numpy as np

from lclrp._design.routing import BY_CARRIER, NO_ROUTES, Routing
from lclrp._design.scenarios import DepotSet, Scenarios
from lclrp._design.selection import Choice, Selection
from lclrp_instances.arrays import Ints

# For each day, the depot of each of its customers.
Homes = Sequence[Ints]
# A change of the fleet: the vehicles that go and those that come, each as its depot and type.
Move = tuple[tuple[tuple[int, int], ...], tuple[tuple[int, int], ...]]


class Pool:
    """The routings that no other beats in cost, depots and owned vehicles, within its `homes`.

    Where CO2 is capped, a routing must be beaten in that too.
    """

    def __init__(self, scenarios: Scenarios, homes: Homes | None = None) -> None:
        self._scenarios, self.homes = scenarios, homes
        self.routings = [[] if day.customers else [NO_ROUTES] for day in scenarios.days]
        # The sets whose days have been routed for one fleet, and not each for itself.
        self.fitted: set[DepotSet] = set()
        # For each set, what the moves of its fleet seemed to lose when they were last tried.
        self.losses: dict[DepotSet, dict[Move, float]] = {}
        self._no_fleet = np.zeros((len(scenarios.depots), len(scenarios.standing)), np.int64)
        # The best fleet so far, by the depots that its routings use.
        self._fleets: dict[DepotSet, Ints] = {}
        # Under a target for CO2, the best selection so far, which a later one may miss.
        self._incumbents: dict[DepotSet, Selection] = {}
        self._selections: dict[DepotSet, Selection | None] = {}

    def price(self, day: int, routing: Routing) -> float:
        carbon_price = self._scenarios.days[day].objective.carbon_price
        return routing.operating_cost + carbon_price * routing.co2

    def lagrangian(self, depots: DepotSet, day: int, routing: Routing) -> float:
        """With the set's shadow price of CO2, by which one day's routings are compared."""
        return self.price(day, routing) + self._scenarios.shadow_price_of(depots) * routing.co2

    def hired_price(self, day: int, routing: Routing) -> float:
        """With the standing cost of the vehicles that it drives."""
        return self.price(day, routing) + routing.standing_cost

    def offer(self, day: int, routing: Routing) -> None:
        if self.homes is not None:
            own = routing.homes
            if ((own != self.homes[day]) & (own != BY_CARRIER)).any():
                return

        def beats(one: Routing, other: Routing) -> bool:
            if self.price(day, one) > self.price(day, other) or not one.depots <= other.depots:
                return False
            if self._scenarios.counts_co2 and one.co2 > other.co2:
                return False
            return all(count <= other.owned.get(cell, 0) for cell, count in one.owned.items())

        known = self.routings[day]
        if not any(beats(other, routing) for other in known):
            known[:] = [*(other for other in known if not beats(routing, other)), routing]
            self.forget(routing.depots)

    def forget(self, depots: DepotSet = frozenset()) -> None:
        """The selections of all sets that hold these depots."""
        self._selections = {s: kept for s, kept in self._selections.items() if not depots <= s}

    def fleet_of(self, *routings: Routing | None) -> Ints:
        """The least that can drive any one of these."""
        fleet = self._no_fleet.copy()
        for cell, count in (pair for r in routings if r for pair in r.owned.items()):
            fleet[cell] = max(fleet[cell], count)
        return fleet

    def within(self, depots: DepotSet, day: int) -> list[Routing]:
        most = self._scenarios.co2_left(depots, day) if self._scenarios.counts_co2 else math.inf
        return [r for r in self.routings[day] if r.depots <= depots and r.co2 <= most]

    def cheapest(self, depots: DepotSet, day: int, fleet: Ints | None = None) -> Routing | None:
        """With this fleet, or else as if every vehicle were hired for the day."""
        routings = self.within(depots, day)
        if fleet is None:
            return min(
                routings,
                key=lambda r: self.lagrangian(depots, day, r) + r.standing_cost,
                default=None,
            )
        fitting = (routing for routing in routings if routing.fits(fleet))
        return min(fitting, key=lambda r: self.lagrangian(depots, day, r), default=None)

    def best(self, depots: DepotSet, day: int) -> Routing | None:
        selection = self.selection(depots)
        return selection.routings[day] if selection else self.cheapest(depots, day)

    def unserved(self, depots: DepotSet) -> list[int]:
        return [day for day in self._scenarios.working_days if not self.within(depots, day)]

    def selection(self, depots: DepotSet, aim: Ints | None = None) -> Selection | None:
        """None if some day has no routing. `aim` is a fleet that the days were routed for."""
        if aim is not None or depots not in self._selections:
            selection = self._select(depots, aim)
            if aim is not None:
                self.forget()
            self._selections[depots] = selection
        return self._selections[depots]

    def choice(self, depots: DepotSet, shadow_price: float) -> Choice | None:
        """None if some day has no routing."""
        options = [self.within(depots, day) for day in self._scenarios.every_day]
        if not all(options):
            return None
        prices = [[self.price(day, r) for r in own] for day, own in enumerate(options)]
        starts = [fleet for used, fleet in self._fleets.items() if used <= depots]
        return Choice(self._scenarios, options, prices, shadow_price, starts)

    def _select(self, depots: DepotSet, aim: Ints | None) -> Selection | None:
        scenarios = self._scenarios
        if (choice := self.choice(depots, scenarios.shadow_price_of(depots))) is None:
            return None
        if scenarios.max_co2 == math.inf:
            best = choice.best(aim)
        else:
            most = scenarios.co2_left(depots)
            best = choice.best_within(most, aim)
            earlier = (s for s in self._incumbents.values() if self._holds(depots, s))
            best = min([best, *earlier], key=lambda selection: selection.rank)
            if not best.excess:
                self._incumbents[depots] = best
        if scenarios.owns_vehicles:
            self._fleets[best.depots] = best.fleet
        return best

    def enter(self, depots: DepotSet, routings: Sequence[Routing]) -> None:
        """Routings that were chosen together, and have been offered."""
        fleet = self.fleet_of(*routings)
        if self._scenarios.max_co2 < math.inf:
            prices = [[self.price(*pair)] for pair in enumerate(routings)]
            own = Choice(self._scenarios, [[r] for r in routings], prices, 0.0, []).best(None)
            known = self._incumbents.get(depots)
            if self._holds(depots, own) and (known is None or own.rank < known.rank):
                self._incumbents[depots] = own
        self.selection(depots, fleet)
        self.fitted.add(depots)

    def _holds(self, depots: DepotSet, selection: Selection) -> bool:
        left = self._scenarios.co2_left
        if not selection.depots <= depots or selection.co2 > left(depots):
            return False
        return all(r.co2 <= left(depots, day) for day, r in enumerate(selection.routings))
