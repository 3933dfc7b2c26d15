"""One vehicle's day as a row of events: each departure, each service, and the last return."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import inf
from typing import NamedTuple

from lclrp_instances.instance import Customer, Depot, Site, VehicleType
from lclrp_verify.roads import Roads
from lclrp_verify.tolerance import exceeds


class Window(NamedTuple):
    """It `closes` so much before its `end` as the buffer takes."""

    opens: float
    closes: float
    end: float


class Event(NamedTuple):
    """The `drive` and any `reload` lead up to it. A break may interrupt those, but no service."""

    drive: float
    reload: float
    windows: Sequence[Window]
    service: float = 0.0
    customer: Customer | None = None

    @property
    def way(self) -> float:
        return self.drive + self.reload

    def window_at(self, time: float) -> Window:
        """The first that has not closed, or else the last."""
        return next((w for w in self.windows if not exceeds(time, w.closes)), self.windows[-1])


@dataclass(frozen=True)
class Journey:
    """Each trip has a stop."""

    depot: Depot
    vehicle: VehicleType
    trips: Sequence[Sequence[Customer]]
    roads: Roads
    buffer: float

    @property
    def break_after(self) -> float:
        return self.vehicle.break_after or inf

    @property
    def break_time(self) -> float:
        return self.vehicle.break_time or 0.0

    @cached_property
    def events(self) -> list[Event]:
        """A return between two trips is none, since only the last can be too late."""
        depot, vehicle, events, back = self.depot, self.vehicle, list[Event](), 0.0
        for stops in self.trips:
            sites: list[Site] = [depot, *stops, depot]
            # A missing road is a violation of its own, and counts as no time.
            drives = [
                (self.roads.time(*leg) or 0.0) / vehicle.speed_factor for leg in pairwise(sites)
            ]
            ready = max(depot.earliest, vehicle.earliest, *(stop.release for stop in stops))
            reload = depot.reload_time if events else 0.0
            events.append(Event(back, reload, [Window(ready, inf, inf)]))
            events += [
                Event(drive, 0.0, windows_of(stop, self.buffer), stop.service_time, stop)
                for stop, drive in zip(stops, drives, strict=False)
            ]
            back = drives[-1]
        end = min(
            (time for time in (depot.latest, vehicle.latest) if time is not None), default=inf
        )
        return [*events, Event(back, 0.0, [Window(0.0, end, end)])]


def windows_of(customer: Customer, buffer: float) -> list[Window]:
    """In the order in which they close. None lies within another."""
    given = customer.windows or [(customer.earliest, customer.latest)]
    windows = [
        Window(opens, inf, inf) if end is None else Window(opens, max(opens, end - buffer), end)
        for opens, end in given
    ]
    kept: list[Window] = []
    for window in sorted(windows, key=lambda window: (window.opens, -window.closes)):
        if not kept or window.closes > kept[-1].closes:
            kept.append(window)
    return kept
