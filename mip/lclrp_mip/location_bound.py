"""A cheap bound at any size: each customer bears a share that its route is sure to cost.

docs/branch-and-price.md has the argument. What is left is a facility-location problem, bounded by
Lagrangian relaxation, which is valid whatever the multipliers.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lclrp_instances.arrays import Arrays, Floats
from lclrp_mip.access import bases, carriers, least_durations
from lclrp_mip.counts import ROOM, Demand, least_depots, other_demands
from lclrp_mip.shortest import depot_distances, depot_times, leg_lengths, leg_times

METHOD = "facility-location relaxation"


class LocationSettings(NamedTuple):
    # The shares of a route's length that are reckoned from its farthest stop, and not from its
    # shortest legs. The first suits short routes, the last long ones, so each is tried.
    radial_shares: tuple[float, ...] = (1.0, 0.5, 0.0)
    # Subgradient steps for each share. By then the steps have shrunk to almost nothing.
    steps: int = 400
    # A step aims to raise the bound by `first_reach * damping` of its value. The reach is
    # multiplied by `shrink` after every `patience` steps without a better bound.
    first_reach: float = 0.1
    damping: float = 0.3
    shrink: float = 0.6
    patience: int = 12
    # The weights of the last direction and of the new subgradient. Mixing them damps zigzags.
    direction_weights: tuple[float, float] = (0.7, 0.3)


LOCATION = LocationSettings()


class _Ways(NamedTuple):
    """Lower bounds in distance or in time: by depot and customer, and each customer's own legs."""

    out: Floats
    back: Floats
    legs: Floats


def location_bounds(arrays: Arrays) -> Iterator[float]:
    """Ever higher lower bounds on the cost of any plan."""
    best = float(arrays.depot_cost[arrays.forced_open].sum())
    yield best
    distances = depot_distances(arrays)
    lengths = _Ways(*distances, leg_lengths(arrays))
    times = _Ways(*depot_times(arrays, distances), leg_times(arrays)) if arrays.timed else None
    amount = max(arrays.delivery, arrays.pickup, key=np.sum)
    for radial in LOCATION.radial_shares:
        shares = _shares(arrays, amount, lengths, times, radial)
        if np.isinf(shares.min(axis=0)).any():
            yield np.inf
            return
        for value in _relax(arrays, shares, amount):
            if value > best:
                best = value
                yield best


def _shares(
    arrays: Arrays, amount: Floats, lengths: _Ways, times: _Ways | None, radial: float
) -> Floats:
    """By depot and customer, on the cheapest type; infinite if no type can serve it from there."""
    reachable = np.isfinite(lengths.out + lengths.back + lengths.legs)
    if times is not None:
        durations = least_durations(arrays, times.out, times.back)
        reachable &= np.isfinite(durations)
        trips = np.where(reachable, times.out + times.back, 0.0)
    out, back, legs = (np.where(reachable, part, 0.0) for part in lengths)
    shares, demands = np.full(out.shape, np.inf), other_demands(arrays)
    based, carried = bases(arrays), carriers(arrays)
    for k in np.flatnonzero(arrays.available > 0).tolist():
        filled = _filled([Demand(amount, arrays.capacity), *demands], k)
        share = filled * (arrays.vehicle_cost[k] + radial * arrays.per_distance[k] * (out + back))
        share += (1 - radial) * arrays.per_distance[k] * legs
        share += arrays.per_load_distance[k] * (arrays.delivery * out + arrays.pickup * back)
        serves = reachable & based[:, k, None] & carried[:, k]
        if times is not None:
            driving = radial * filled * trips + (1 - radial) * times.legs
            share += arrays.per_duration[k] * (arrays.service_time[: arrays.customers] + driving)
            serves &= durations <= arrays.max_duration[k] * ROOM
        shares = np.where(serves, np.minimum(shares, share), shares)
    shares += np.outer(arrays.handling_cost, arrays.delivery + arrays.pickup)
    return shares


def _filled(demands: list[Demand], vehicle: int) -> Floats:
    """Each customer's share of a vehicle, by the demand that needs the most vehicles.

    On any route, the shares add up to at most 1.
    """
    n = len(demands[0].amounts)
    shares = [
        np.minimum(amounts / (room[vehicle] * ROOM), 1.0)
        for amounts, room in demands
        if amounts.any() and 0 < room[vehicle] < np.inf
    ]
    return max(shares, key=np.sum, default=np.full(n, 1 / n))


def _relax(arrays: Arrays, shares: Floats, amount: Floats) -> Iterator[float]:
    """Subgradient steps on the prices of customers and the multipliers on depots' capacity."""
    shares = shares[arrays.usable]
    cost, forced = arrays.depot_cost[arrays.usable], arrays.forced_open[arrays.usable]
    weight = amount / (amount.mean() or 1.0)
    room = np.minimum(arrays.depot_capacity[arrays.usable] * ROOM, amount.sum())
    room /= amount.mean() or 1.0
    price, multiplier, least = shares.min(axis=0), np.zeros(len(cost)), least_depots(arrays)
    direction = np.zeros(len(price) + len(multiplier))
    best, reach, stalled = 0.0, LOCATION.first_reach, 0
    old, new = LOCATION.direction_weights
    for _ in range(LOCATION.steps):
        gain = np.minimum(0.0, shares + np.outer(multiplier, weight) - price)
        worth = cost - multiplier * room + gain.sum(axis=1)
        opened = forced | (worth < 0)
        opened[np.argsort(np.where(opened, -np.inf, worth))[:least]] = True
        value = float(price.sum() + worth[opened].sum())
        # Large multipliers cancel, and leave their rounding errors.
        value -= 1e-12 * float(np.abs(price).sum() + multiplier @ room + cost @ opened) * len(cost)
        yield value
        stalled = 0 if value > best else stalled + 1
        best = max(best, value)
        if (stalled + 1) % LOCATION.patience == 0:
            reach *= LOCATION.shrink
        served = (gain < 0) & opened[:, None]
        overflow = (served @ weight - room * opened) / np.sqrt(np.maximum(room, 1.0))
        overflow[(multiplier == 0) & (overflow < 0)] = 0.0
        direction = old * direction + new * np.concatenate([1 - served.sum(axis=0), overflow])
        step = reach * best / max(direction @ direction, 1.0) * direction * LOCATION.damping
        price = price + step[: len(price)]
        multiplier = np.maximum(
            0.0, multiplier + step[len(price) :] / np.sqrt(np.maximum(room, 1.0))
        )
