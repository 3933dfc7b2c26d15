"""Proofs that the large customers cannot be shared out among the vehicles, or among the depots.

A vehicle leaves with all its deliveries and returns with all its pickups, and a depot is limited
in both too. So for each flow, vehicles and depots are bins, and no customer is split.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from math import fsum, inf
from typing import NamedTuple

from lclrp_instances.instance import TOLERANCE, Customer, Depot, VehicleType
from lclrp_verify.tolerance import exceeds

_MOST_NAMED = 5


class _Bins(NamedTuple):
    id: str
    capacity: float
    number: float


def most_routes(vehicle: VehicleType) -> float:
    """Of a type that has a vehicle."""
    return (vehicle.available or inf) * vehicle.max_trips


def shortfalls(
    customers: Sequence[Customer], depots: Sequence[Depot], fleet: Sequence[VehicleType]
) -> Iterator[str]:
    """At most one reason for the vehicles and one for the depots. Each customer must fit both."""
    for kind, bins in (
        ("vehicle", [_Bins(v.id, v.capacity, most_routes(v)) for v in fleet]),
        ("depot", [_Bins(d.id, inf if d.capacity is None else d.capacity, 1) for d in depots]),
    ):
        bins.sort(key=lambda each: -each.capacity)
        if bins[0].capacity * bins[0].number == inf:
            continue
        reasons = (
            argument(customers, flow, kind, bins)
            for argument in (_too_many, _too_heavy)
            for flow in ("delivery", "pickup")
        )
        if reason := next(filter(None, reasons), None):
            yield reason


def _too_many(customers: Sequence[Customer], flow: str, kind: str, bins: list[_Bins]) -> str | None:
    """Of the k largest customers, a bin takes no more than it would of the smallest among them."""
    ranked = sorted(customers, key=lambda customer: -getattr(customer, flow))
    totals = [0.0, *accumulate(getattr(customer, flow) for customer in ranked)]
    count = 1
    while count <= len(ranked):
        # The margin covers the verifier's tolerance, and the rounding of the running totals.
        margin = 2 * TOLERANCE * totals[count]
        fits = [
            (each, count - bisect_left(totals, totals[count] - each.capacity - margin, hi=count))
            for each in bins
        ]
        places = sum(each.number * fit for each, fit in fits if fit)
        if places < count:
            least = getattr(ranked[count - 1], flow)
            takers = [each for each, fit in fits if fit]
            return (
                f"{_some(ranked[:count])} have a {flow} of {least:.10g} or more, which needs"
                f" {_named(kind, takers)} can take at most {places:.0f} of them"
            )
        if places == inf:
            break
        # Smaller customers only add places, so no count up to this one can fail.
        count = int(places) + 1
    return None


def _too_heavy(
    customers: Sequence[Customer], flow: str, kind: str, bins: list[_Bins]
) -> str | None:
    """The customers that exceed one size of bin must fit into the larger bins together."""
    ranked = sorted(customers, key=lambda customer: -_size(customer))
    totals = [0.0, *accumulate(getattr(customer, flow) for customer in ranked)]
    rooms = [*accumulate(each.capacity * each.number if each.capacity else 0.0 for each in bins)]
    for larger, smaller in enumerate(bins[1:], start=1):
        count = bisect_right(ranked, False, key=lambda c: not exceeds(_size(c), smaller.capacity))
        room = rooms[larger - 1]
        if smaller.capacity < bins[larger - 1].capacity and exceeds(totals[count], room):
            total = fsum(getattr(customer, flow) for customer in ranked[:count])
            if exceeds(total, room * (1 + TOLERANCE)):
                return (
                    f"{_some(ranked[:count])} are too large for a {kind} of"
                    f" {smaller.capacity:.10g} and have a total {flow} of {total:.10g}, which needs"
                    f" {_named(kind, bins[:larger])} can hold only {room:.10g}"
                )
    return None


def _size(customer: Customer) -> float:
    return max(customer.delivery, customer.pickup)


def listed(ids: list[str], joint: str) -> str:
    names = [f"'{name}'" for name in ids[:_MOST_NAMED]]
    if len(ids) > _MOST_NAMED:
        names.append(f"{len(ids) - _MOST_NAMED:,} more")
    return f"{', '.join(names[:-1])} {joint} {names[-1]}" if len(names) > 1 else "".join(names)


def _some(customers: Sequence[Customer]) -> str:
    return f"{len(customers):,} customers ({listed([c.id for c in customers], 'and')})"


def _named(kind: str, bins: list[_Bins]) -> str:
    names = listed([each.id for each in bins], "or")
    if kind == "depot":
        return f"depot {names}, and {'these' if len(bins) > 1 else 'that'}"
    return f"vehicle type {names}, and the {sum(each.number for each in bins):.0f} available"
