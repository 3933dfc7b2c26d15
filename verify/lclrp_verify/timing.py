"""When a route leaves, calls and returns."""

from collections.abc import Sequence
from math import fsum

from lclrp_instances.instance import Customer, Depot
from lclrp_instances.plan import RouteTimes, StopTimes
from lclrp_verify.tolerance import exceeds


def schedule(depot: Depot, stops: Sequence[Customer], drives: Sequence[float]) -> RouteTimes:
    """The times of a route whose legs take `drives`, the last of them back to the depot.

    It leaves as late as every window allows. If none bounds that, it leaves as early as it can
    without waiting. If it cannot keep its windows at all, it leaves when the depot opens.
    """
    # Each window is turned into one for the departure, by taking off the work that precedes it.
    work, without_waiting, deadlines = 0.0, depot.earliest, []
    for stop, drive in zip(stops, drives, strict=False):
        work += drive
        without_waiting = max(without_waiting, stop.earliest - work)
        if stop.latest is not None:
            deadlines.append(stop.latest - work)
        work += stop.service_time
    work = working_time(stops, drives)
    if depot.latest is not None:
        deadlines.append(depot.latest - work)

    def leaving_at(departure: float) -> RouteTimes:
        clock, calls = departure, []
        for stop, drive in zip(stops, drives, strict=False):
            arrival = clock + drive
            start = max(arrival, stop.earliest)
            clock = start + stop.service_time
            calls.append(StopTimes(customer=stop.id, arrival=arrival, start=start, departure=clock))
        return RouteTimes(
            departure=departure,
            return_time=clock + drives[-1],
            # The difference of the two clock times would lose digits where they are large.
            duration=work + max(0.0, without_waiting - departure),
            stops=tuple(calls),
        )

    soonest = leaving_at(depot.earliest)
    if is_late(depot, stops, soonest):
        return soonest
    return leaving_at(max(depot.earliest, min(deadlines, default=without_waiting)))


def working_time(stops: Sequence[Customer], drives: Sequence[float]) -> float:
    """Driving and service, without waiting."""
    return fsum([*drives, *(stop.service_time for stop in stops)])


def is_late(depot: Depot, stops: Sequence[Customer], times: RouteTimes) -> bool:
    return exceeds(times.return_time, depot.latest) or any(
        exceeds(call.start, stop.latest) for stop, call in zip(stops, times.stops, strict=True)
    )
