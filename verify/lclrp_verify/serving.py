"""Each customer's share of cost and CO2, following ISO 14083, and what dropping it would save."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from math import fsum

import numpy as np

from lclrp_instances.instance import Instance
from lclrp_instances.sites import customer_of
from lclrp_verify.days import DaysFigures, left_to_carriers
from lclrp_verify.route_costs import RouteCosts, Sums
from lclrp_verify.usage import by_vehicle
from lclrp_verify.verdict import RouteFigures, Verdict

# By customer, what a sum is shared in proportion to.
Key = dict[str, float]


@dataclass(frozen=True)
class CostToServe:
    """One customer's share of a design or a plan, for the mean day or for a year.

    Attributes:
        customer: Its id. The loads of a split order count as one customer.
        depots: The ids of the depots that serve it, on one day or another. Empty if only a
            carrier does.
        visits: How many stops are made there, a carrier's too.
        goods: Its deliveries plus its pickups.
        running_cost: Its share of the running cost, in cash.
        cash: The same with its share of the one-off costs, spread over the horizon.
        cost: Its share of what is minimised: the same with any carbon charge and weights.
        co2: Its share of the kg of CO2.
        saving: The cash that is saved if its stops are left out, and all else is kept: the depots,
            the vehicles owned and the order of the other stops. Planning again may save more. Where
            a carrier serves it, its price is saved.
        co2_saving: The kg of CO2 that this saves.
    """

    customer: str
    depots: tuple[str, ...]
    visits: float
    goods: float
    running_cost: float
    cash: float
    cost: float
    co2: float
    saving: float
    co2_saving: float

    def times(self, days: float) -> "CostToServe":
        """Return the figures of so many such days."""
        figures = {k: days * value for k, value in vars(self).items() if isinstance(value, float)}
        return replace(self, **figures)  # type: ignore[arg-type]


def depots_by_customer(figures: DaysFigures) -> dict[str, set[str]]:
    """`served_from`, with the loads of a split order as one customer."""
    depots = defaultdict[str, set[str]](set)
    for stop, own in figures.served_from.items():
        depots[customer_of(stop)] |= own
    return depots


def cost_to_serve(
    days: Sequence[Instance],
    verdicts: Sequence[Verdict],
    design: DaysFigures | None,
    most: int | None = None,
) -> tuple[CostToServe, ...]:
    """For the mean day, the dearest first. Only a `design` has standing and one-off costs."""
    total = fsum(day.weight for day in days)
    weights = [day.weight / total if design else 1.0 for day in days]
    accounts = _Accounts()
    for day, verdict, weight in zip(days, verdicts, weights, strict=True):
        accounts.add_day(day, verdict, weight)
    if not accounts.sums:
        return ()
    accounts.add_depots()
    if design:
        accounts.add_fleet(days[0], design)
    sums, one_off = accounts.sums, design.one_off_share if design else 0.0
    names = sorted(sums, key=lambda name: -sums[name][1])[:most]
    saved = _savings(days, verdicts, weights, set(names))
    overall = accounts.overall()
    return tuple(
        CostToServe(
            customer=name,
            depots=tuple(d.id for d in days[0].depots if name in accounts.visits_at.get(d.id, ())),
            visits=accounts.visits[name],
            goods=accounts.goods[name],
            running_cost=float(sums[name][1]),
            cash=float(sums[name][1]) + one_off * overall[name],
            cost=float(sums[name][0]) + one_off * overall[name],
            co2=float(sums[name][2]),
            saving=float(saved[name][1]),
            co2_saving=float(saved[name][2]),
        )
        for name in names
    )


def _nothing() -> Sums:
    return np.zeros(3)


def _no_key() -> Key:
    return defaultdict(float)


class _Accounts:
    """What is paid whether used or not is shared over all days, so that idle days are paid too."""

    def __init__(self) -> None:
        self.sums = defaultdict[str, Sums](_nothing)
        self.goods, self.visits = _no_key(), _no_key()
        self.visits_at = defaultdict[str, Key](_no_key)
        self._goods_at = defaultdict[str, Key](_no_key)
        self._rounds = defaultdict[tuple[str, str], Key](_no_key)
        self._of_depots = defaultdict[str, Sums](_nothing)

    def add_day(self, day: Instance, verdict: Verdict, weight: float) -> None:
        costs = RouteCosts(day)
        of_depots = {depot: costs.of_depot(depot) for depot in verdict.open_depots}
        for depot, sums in of_depots.items():
            self._of_depots[depot] += weight * sums
        for trips in by_vehicle(verdict.routes):
            booked = [*map(costs.of_vehicle, trips)] if trips[1:] else [_nothing()]
            for route, own, part in zip(trips, booked, _parts_of_the_day(trips), strict=True):
                adjustment = part * sum(booked) - own - of_depots[route.depot]
                self._add_route(costs, route, adjustment, part, weight)
        for stop in left_to_carriers(day, verdict):
            name = customer_of(stop.id)
            self.sums[name] += weight * costs.of_carrier(stop)
            self.goods[name] += weight * (stop.delivery + stop.pickup)
            self.visits[name] += weight

    def _add_route(
        self, costs: RouteCosts, route: RouteFigures, adjustment: Sums, part: float, weight: float
    ) -> None:
        """The adjustment takes off its depot, and gives it its `part` of its vehicle's costs."""
        unhandled = costs.with_depot(replace(route, delivery=0.0, pickup=0.0))
        driving = weight * (unhandled + adjustment)
        handling = weight * (costs.with_depot(route) - unhandled)
        handling /= (route.delivery + route.pickup) or 1.0
        for stop, share in zip(costs.stops(route), _shares(costs, route), strict=True):
            name, goods = customer_of(stop.id), stop.delivery + stop.pickup
            self.sums[name] += share * driving + goods * handling
            self._rounds[route.depot, route.vehicle_type][name] += weight * part * share
            for key in (self.goods, self._goods_at[route.depot]):
                key[name] += weight * goods
            for key in (self.visits, self.visits_at[route.depot]):
                key[name] += weight

    def add_depots(self) -> None:
        for depot, sums in self._of_depots.items():
            self._spread(sums, self._goods_at[depot], self.visits_at[depot])

    def add_fleet(self, day: Instance, design: DaysFigures) -> None:
        standing = {vehicle.id: vehicle.standing_cost for vehicle in day.vehicle_types}
        for depot, own in design.vehicles.items():
            for kind, count in own.items():
                sums = count * standing[kind] * np.array([1.0, 1.0, 0.0])
                self._spread(sums, self._rounds[depot, kind], self._goods_at[depot])

    def overall(self, *first: Key) -> Key:
        """Shares that add up to 1, by the first key that is not 0 for everyone."""
        keys = (*first, self.goods, self.visits, dict.fromkeys(self.sums, 1.0))
        key = next(key for key in keys if any(key.values()))
        total = fsum(key.values())
        return {name: part / total for name, part in key.items()}

    def _spread(self, sums: Sums, *keys: Key) -> None:
        for name, share in self.overall(*keys).items():
            self.sums[name] += share * sums


def _parts_of_the_day(trips: Sequence[RouteFigures]) -> list[float]:
    """Of a vehicle's costs, by how long each trip takes it."""
    return _in_proportion([t.duration or 0.0 for t in trips], [t.distance for t in trips])


def _shares(costs: RouteCosts, route: RouteFigures) -> list[float]:
    """Of a round, by each shipment's mass times its direct distance."""
    stops, ways = costs.stops(route), [*_direct_distances(costs, route)]
    return _in_proportion(
        [s.delivery * out + s.pickup * back for s, (out, back) in zip(stops, ways, strict=True)],
        [stop.delivery + stop.pickup for stop in stops],
        [out + back for out, back in ways],
    )


def _in_proportion(*keys: list[float]) -> list[float]:
    """To the first key that is not all 0, or else equal."""
    key = next(filter(any, keys), [1.0] * len(keys[0]))
    total = fsum(key)
    return [part / total for part in key]


def _direct_distances(costs: RouteCosts, route: RouteFigures) -> Iterator[tuple[float, float]]:
    """Out and back. Where there is no direct road, the other direction stands in, or the route."""
    depot, driven = costs.depots[route.depot], accumulate(leg.distance for leg in route.legs)
    for stop, so_far in zip(costs.stops(route), driven, strict=False):
        ways = costs.roads.length(depot, stop), costs.roads.length(stop, depot)
        known = [way for way in ways if way is not None] or [min(so_far, route.distance - so_far)]
        yield known[0], known[-1]


def _savings(
    days: Sequence[Instance],
    verdicts: Sequence[Verdict],
    weights: Sequence[float],
    names: Collection[str],
) -> Mapping[str, Sums]:
    saved = defaultdict[str, Sums](_nothing)
    for day, verdict, weight in zip(days, verdicts, weights, strict=True):
        costs = RouteCosts(day)
        for trips in by_vehicle(verdict.routes):
            stops = defaultdict(set)
            for stop in (stop for trip in trips for stop in trip.customers):
                if (name := customer_of(stop)) in names:
                    stops[name].add(stop)
            whole = costs.with_depot(*trips) if stops else _nothing()
            for name, own in stops.items():
                saved[name] += weight * (whole - costs.without(trips, own))
        for customer in left_to_carriers(day, verdict):
            saved[customer_of(customer.id)] += weight * costs.of_carrier(customer)
    return saved
