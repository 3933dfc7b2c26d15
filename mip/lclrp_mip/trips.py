"""Bounds see each trip as a route of its own. This is what such a route pays for its vehicle."""

import copy
from collections.abc import Iterable

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Tour
from lclrp_mip.access import bases
from lclrp_mip.counts import ROOM, longest_days


def trips_of(tours: Iterable[Tour]) -> list[Tour]:
    return [Tour(tour.depot, tour.vehicle, trip) for tour in tours for trip in tour.trips]


def route_costs(arrays: Arrays) -> Floats:
    """By depot and type: the part of the fixed cost that each route pays, if the rest is paid once.

    A vehicle with m trips is reloaded m - 1 times. So each trip may pay the wages of a reload, and
    the vehicle that much less.
    """
    wages = np.outer(arrays.reload_time[arrays.customers :], arrays.per_duration)
    return np.minimum(np.where(arrays.max_trips > 1, wages, np.inf), arrays.vehicle_cost)


def as_single_trips(arrays: Arrays, start: list[Tour] | None = None) -> Arrays:
    """With a vehicle for each trip. Every plan stays valid there, and costs no more.

    A trip pays 1 / `max_trips` of its vehicle, or its share of the longest day. Each type takes the
    way that charges the trips of `start` more. The matrices are shared.
    """
    if not (several := arrays.max_trips > 1).any():
        return arrays
    n, based = arrays.customers, bases(arrays)
    reload = np.where(based, arrays.reload_time[n:, None], np.inf).min(axis=0)
    reload = np.where(based.any(axis=0), reload, 0.0)
    each = np.minimum(arrays.per_duration * reload, arrays.vehicle_cost)
    once, trips = arrays.vehicle_cost - each, np.minimum(arrays.max_trips, n)
    # The trips and one reload for each take no longer than the day and one reload.
    day = longest_days(arrays).max(axis=0) * ROOM + reload
    by_time = several & (day > 0) & (trips * (_usual_duration(arrays, start) + reload) > day)
    rate = np.divide(once, day, out=np.zeros(len(day)), where=by_time)
    other = copy.copy(arrays)
    vars(other).pop("emissions", None)
    vars(other).update(
        vehicle_cost=each + np.where(by_time, rate * reload, once / trips),
        per_duration=arrays.per_duration + rate,
        available=arrays.available * trips,
        depot_available=arrays.depot_available * trips.max(),
        max_trips=np.ones(arrays.vehicles),
    )
    return other


def _usual_duration(arrays: Arrays, start: list[Tour] | None) -> Floats | float:
    """By type, roughly: the mean driving and service on these trips."""
    spec, trips = arrays.instance.distance, trips_of(start or ())
    if not (trips and arrays.timed):
        return 0.0
    driving = service = 0.0
    for trip in trips:
        sites = np.array([arrays.customers + trip.depot, *trip.stops])
        service += arrays.service_time[sites].sum()
        if spec.speed is None:
            driving += arrays.travel_times[sites, np.roll(sites, -1)].sum()
        else:
            driving += arrays.distances(sites, np.roll(sites, -1)).trace() / spec.speed
    return (service + driving / arrays.speed_factor) / len(trips)
