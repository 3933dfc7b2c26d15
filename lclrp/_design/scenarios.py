"""The days of one design, and what its depots and vehicles cost over them."""

import math
import pickle
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from lclrp._words import in_words
from lclrp_instances.arrays import Arrays, Floats, to_arrays
from lclrp_instances.days import goods_of, present_depots
from lclrp_instances.instance import TOLERANCE, Instance, Rules, positions

# Depots by their position in the instance.
DepotSet = frozenset[int]


def with_depots(day: Instance, opened: DepotSet, allowed: DepotSet) -> Instance:
    def status(g: int) -> str:
        return "open" if g in opened else "candidate" if g in allowed else "closed"

    return day.replace(depots=[d.replace(status=status(g)) for g, d in enumerate(day.depots)])


class Scenarios:
    def __init__(
        self, days: Sequence[Instance], names: Sequence[str], present: DepotSet | None = None
    ) -> None:
        self.days, self.names, self.every_day = days, names, range(len(days))
        self.depots, types = days[0].depots, days[0].vehicle_types
        self.forced = frozenset(g for g, d in enumerate(self.depots) if d.status == "open")
        self.usable = frozenset(g for g, d in enumerate(self.depots) if d.status != "closed")
        number = positions(days[0])[1]
        self.present = present or frozenset(number[name] for name in present_depots(days))
        self.most_depots = days[0].rules.max_depots or len(self.depots)
        # Those that have customers, the busiest first.
        self.working_days = sorted(
            (d for d in self.every_day if days[d].customers), key=lambda d: -goods_of(days[d])
        )
        self.shares: Floats = np.array([day.weight for day in days])
        self.shares /= self.shares.sum()
        # By vehicle type. Only the types that are owned have a standing cost and a most.
        self.standing: Floats = np.array([vehicle.standing_cost for vehicle in types])
        self.most_owned: Floats = np.array(
            [v.available if v.standing_cost and v.available is not None else np.inf for v in types]
        )
        self.owns_vehicles = bool(self.standing.any())
        self.horizon = days[0].objective.horizon_days or 1.0
        # A network's rent is the cost of closing every depot, plus an amount for each that it has.
        # So that of a present depot may be negative.
        self._exit = self.one_off_cost(frozenset()) / self.horizon
        once = [
            -d.closing_cost if g in self.present else d.opening_cost
            for g, d in enumerate(self.depots)
        ]
        own = np.array([(d.fixed_cost, d.co2) for d in self.depots]).T
        prices = [(day.objective.depot_weight, day.objective.carbon_price) for day in days]
        self.rents: Floats = np.array(prices) @ own + np.array(once) / self.horizon
        self.mean_rents: Floats = self.shares @ self.rents
        self.depot_co2: Floats = own[1]
        self.day_caps = [math.inf if (cap := d.rules.max_co2) is None else cap for d in days]
        # Whether a dearer routing can be needed, since it is cleaner.
        self.counts_co2 = min(self.day_caps) < math.inf
        # The target for the mean CO2, and its Lagrange multiplier: in general, and for each set.
        self.max_co2, self.shadow_price = math.inf, 0.0
        self.shadow_prices: dict[DepotSet, float] = {}

    @cached_property
    def rent_free(self) -> list[Arrays]:
        """Each day with its depots given, and so free of their costs and rules."""
        free = {"fixed_cost": 0, "co2": 0, "status": "candidate", "site": None}
        depots = [depot.replace(**free) for depot in self.depots]
        return [
            to_arrays(day.replace(depots=depots, rules=Rules(buffer=day.rules.buffer)))
            for day in self.days
        ]

    @cached_property
    def packed(self) -> list[bytes]:
        return [pickle.dumps(arrays.instance) for arrays in self.rent_free]

    def ids(self, depots: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.depots[g].id for g in sorted(depots))

    def one_off_cost(self, depots: DepotSet) -> float:
        opening = (self.depots[g].opening_cost for g in depots - self.present)
        return math.fsum([*opening, *(self.depots[g].closing_cost for g in self.present - depots)])

    def rent(self, depots: DepotSet, day: int | None = None) -> float:
        """With the day's share of the one-off costs. For one day, or the mean."""
        rents = self.mean_rents if day is None else self.rents[day]
        return math.fsum([self._exit, *rents[[*depots]]])

    def co2_left(self, depots: DepotSet, day: int | None = None) -> float:
        """What the set's routes may emit: on one day, or in the mean."""
        cap = self.max_co2 if day is None else self.day_caps[day]
        return cap * (1 + TOLERANCE / 2) - math.fsum(self.depot_co2[[*depots]])

    def shadow_price_of(self, depots: DepotSet) -> float:
        return self.shadow_prices.get(depots, self.shadow_price)

    def shadow_rent(self, depots: DepotSet, day: int | None = None) -> float:
        return self.rent(depots, day) + self.shadow_price * float(self.depot_co2[[*depots]].sum())

    def dearest_trip(self, day: int, depots: DepotSet) -> float:
        """Roughly, the most that any one customer of the day can cost."""
        arrays = self.rent_free[day].priced(self.shadow_price_of(depots))
        away = arrays.distances(
            arrays.customers + np.arange(arrays.depots), np.arange(arrays.customers)
        )
        length = 2 * away.max(where=np.isfinite(away), initial=0.0)
        rates = arrays.per_distance + arrays.per_load_distance * arrays.capacity
        hours = np.minimum(arrays.max_duration, length / (arrays.instance.distance.speed or np.inf))
        trips = arrays.vehicle_cost + self.standing + rates * length + arrays.per_duration * hours
        return float(trips.max() + arrays.handling_cost.max() * arrays.capacity.max())

    def objection(self, depots: DepotSet) -> str | None:
        """The rule that forbids this set, if any does."""
        if closed := depots - self.usable:
            return f"it has {in_words(self.ids(closed))}, which must stay closed"
        if len(depots) > self.most_depots:
            return f"it has {len(depots)} depots, and max_depots is {self.most_depots}"
        sizes = defaultdict(list)
        for g in depots:
            sizes[self.depots[g].site].append(g)
        for site, own in sizes.items():
            if site is not None and len(own) > 1:
                return f"{in_words(self.ids(own))} are of one site"
        return None

    def admits(self, depots: DepotSet) -> bool:
        return self.objection(depots) is None

    def with_depot(self, depots: DepotSet, g: int) -> DepotSet:
        """In place of any other size of its site."""
        site = self.depots[g].site
        stay = (h for h in depots if site is None or self.depots[h].site != site)
        return self.forced.union(stay, [g])

    def extended(self, depots: DepotSet, order: Iterable[int], most: float = math.inf) -> DepotSet:
        """With each of these depots in turn, where the rules allow it."""
        for g in order:
            if len(depots) < most and self.admits(depots | {g}):
                depots |= {g}
        return depots

    def alone(self, day: int) -> Instance:
        """The day as an instance of its own, whose optimum no design can beat on that day.

        It pays the standing cost of just the vehicles that it drives, and the rent of just the
        depots that it uses. `rebate` has the part of the rent that no instance can hold.
        """
        instance, weights = self.days[day], self.days[day].objective
        if not self.owns_vehicles and not any(
            d.opening_cost or d.closing_cost for d in self.depots
        ):
            return instance
        depots = [
            depot.replace(
                fixed_cost=max(0.0, float(rent)),
                co2=0,
                handling_cost=weights.depot_weight * depot.handling_cost,
                trunk_cost=weights.depot_weight * depot.trunk_cost,
            )
            for depot, rent in zip(self.depots, self.rents[day], strict=True)
        ]
        types = [
            vehicle.replace(
                fixed_cost=weights.vehicle_weight * vehicle.fixed_cost + vehicle.standing_cost,
                time_cost=weights.vehicle_weight * vehicle.time_cost,
            )
            for vehicle in instance.vehicle_types
        ]
        objective = weights.replace(depot_weight=1, vehicle_weight=1)
        return instance.replace(depots=depots, vehicle_types=types, objective=objective)

    def emitting_alone(self, day: int) -> Instance:
        """The same for a search under a cap, which must see the depots' CO2. It gives no bound."""
        instance = self.alone(day)
        if not self.counts_co2:
            return instance
        pairs = zip(instance.depots, self.depots, strict=True)
        return instance.replace(depots=[depot.replace(co2=real.co2) for depot, real in pairs])

    def rebate(self, day: int, allowed: DepotSet) -> float:
        """The least that a set within `allowed` pays beyond the rents of `alone`."""
        return self.rent(frozenset(g for g in allowed if self.rents[day, g] < 0), day)
