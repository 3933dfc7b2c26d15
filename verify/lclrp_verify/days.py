"""The figures of a design, from each day's verdict."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from math import fsum
from typing import NamedTuple

from lclrp_instances.instance import Customer, Instance
from lclrp_instances.plan import Breakdown
from lclrp_instances.sites import customer_of
from lclrp_verify.verdict import Emission, Verdict


class DayFigures(NamedTuple):
    stops: float
    routes: float
    cost: float
    cash: float
    carbon_charge: float
    co2: float
    stops_without_slack: float
    handling_cost: float
    trunk_cost: float
    vehicles: float
    by_carrier: float
    late_if_slower: float


class Carried(NamedTuple):
    """What is left to a carrier at one customer: the drops of all days, and the mean day's sums."""

    drops: int
    cost: float
    co2: float


class DaysFigures(NamedTuple):
    """`mean` goes by the days' weights, and each figure of `worst` has its own day."""

    each: tuple[DayFigures, ...]
    mean: DayFigures
    worst: DayFigures
    # Of the mean.
    cash_breakdown: Breakdown
    emissions: tuple[Emission, ...]
    # By depot and type, the most vehicles on any one day.
    vehicles: dict[str, dict[str, int]]
    # For a day, of the vehicles that are owned.
    standing_cost: float
    # All that falls due for opening and closing depots, and one day's share of it.
    one_off_cost: float
    one_off_share: float
    # The depots that serve each customer, on one day or another.
    served_from: dict[str, set[str]]
    carried: dict[str, Carried]

    @property
    def cost(self) -> float:
        return self.mean.cost + self.standing_cost + self.one_off_share

    @property
    def running_cost(self) -> float:
        return self.mean.cash + self.standing_cost

    @property
    def cash(self) -> float:
        return self.running_cost + self.one_off_share

    @property
    def carbon_charge(self) -> float:
        return self.mean.carbon_charge


def over_days(days: Sequence[Instance], verdicts: Sequence[Verdict]) -> DaysFigures:
    """The network is the depots that some day pays for."""
    first, each = days[0], tuple(map(of_day, verdicts))

    def mean(values: Iterable[float]) -> float:
        pairs = zip(days, values, strict=True)
        return fsum(day.weight * value for day, value in pairs) / fsum(day.weight for day in days)

    columns = [*zip(*each, strict=True)]
    terms = {
        term: mean(getattr(verdict.cash_breakdown, term) for verdict in verdicts)
        for term in Breakdown.model_fields
    }
    paid = {name for verdict in verdicts for name in verdict.open_depots}
    vehicles = _vehicles([depot.id for depot in first.depots if depot.id in paid], verdicts)
    standing = {vehicle.id: vehicle.standing_cost for vehicle in first.vehicle_types}
    present = {customer.present_depot for day in days for customer in day.customers}
    present |= {depot.id for depot in first.depots if depot.present}
    one_off = one_off_cost(first, present, paid)
    emitted = [{(e.source, e.vehicle_type): e.co2 for e in v.emissions} for v in verdicts]
    parts = dict.fromkeys(part for own in emitted for part in own)
    served_from: dict[str, set[str]] = {}
    for route in (route for verdict in verdicts for route in verdict.routes):
        for customer in route.customers:
            served_from.setdefault(customer, set()).add(route.depot)
    return DaysFigures(
        each=each,
        mean=DayFigures(*map(mean, columns)),
        worst=DayFigures(*map(max, columns)),
        cash_breakdown=Breakdown(**terms),
        emissions=tuple(Emission(*part, mean(e.get(part, 0.0) for e in emitted)) for part in parts),
        vehicles=vehicles,
        standing_cost=fsum(standing[k] * n for own in vehicles.values() for k, n in own.items()),
        one_off_cost=one_off,
        one_off_share=one_off_share(first, one_off),
        served_from=served_from,
        carried=_carried(days, verdicts),
    )


def one_off_cost(day: Instance, present: Collection[str | None], network: Collection[str]) -> float:
    return fsum(
        depot.closing_cost if depot.id in present else depot.opening_cost
        for depot in day.depots
        if (depot.id in present) != (depot.id in network)
    )


def one_off_share(day: Instance, one_off: float) -> float:
    """For one day of the horizon."""
    return one_off / (day.objective.horizon_days or 1.0)


def fleet_faults(day: Instance, figures: DaysFigures) -> Iterator[str]:
    """An owned vehicle stays at its depot, so `available` limits the sum of the depots' peaks."""
    for vehicle in day.vehicle_types:
        owned = sum(own.get(vehicle.id, 0) for own in figures.vehicles.values())
        if vehicle.standing_cost and vehicle.available is not None and owned > vehicle.available:
            yield (
                f"its depots own {owned} vehicles of type '{vehicle.id}', but only"
                f" {vehicle.available} are available"
            )


def _vehicles(depots: Sequence[str], verdicts: Sequence[Verdict]) -> dict[str, dict[str, int]]:
    most: Counter[tuple[str, str]] = Counter()
    for verdict in verdicts:
        most |= Counter(
            (route.depot, route.vehicle_type) for route in verdict.routes if route.trip == 1
        )
    return {
        name: {kind: count for (depot, kind), count in sorted(most.items()) if depot == name}
        for name in depots
    }


def left_to_carriers(day: Instance, verdict: Verdict) -> list[Customer]:
    customers = {customer.id: customer for customer in day.customers if verdict.by_carrier}
    return [customers[name] for name in verdict.by_carrier]


def _carried(days: Sequence[Instance], verdicts: Sequence[Verdict]) -> dict[str, Carried]:
    """The loads of a split order count as one customer."""
    total, carried = fsum(day.weight for day in days), dict[str, Carried]()
    for day, verdict in zip(days, verdicts, strict=True):
        for stop in left_to_carriers(day, verdict):
            name, share = customer_of(stop.id), day.weight / total
            drops, cost, co2 = carried.get(name, (0, 0.0, 0.0))
            cost += share * (stop.carrier_cost or 0.0)
            carried[name] = Carried(drops + 1, cost, co2 + share * stop.carrier_co2)
    return carried


def of_day(verdict: Verdict) -> DayFigures:
    return DayFigures(
        stops=sum(len(route.customers) for route in verdict.routes),
        routes=len(verdict.routes),
        cost=verdict.cost,
        cash=verdict.cash,
        carbon_charge=verdict.carbon_charge,
        co2=verdict.co2,
        stops_without_slack=sum(route.slack.count(0.0) for route in verdict.routes),
        handling_cost=verdict.handling_cost,
        trunk_cost=verdict.trunk_cost,
        vehicles=verdict.vehicles,
        by_carrier=len(verdict.by_carrier),
        late_if_slower=sum(len(route.late_if_slower) for route in verdict.routes),
    )
