"""The rules on each vehicle's whole day: its trips, its distance and its time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from math import fsum
from typing import Any

from lclrp_instances.instance import Customer, Depot, Instance, VehicleType
from lclrp_instances.plan import RouteTimes
from lclrp_verify.costing import drive
from lclrp_verify.journey import Journey
from lclrp_verify.roads import Roads
from lclrp_verify.schedule import margins
from lclrp_verify.time_words import TimeWords
from lclrp_verify.timetables import TimeRules
from lclrp_verify.tolerance import exceeds
from lclrp_verify.verdict import RouteFigures, Use, Violation


@dataclass(frozen=True)
class Driver:
    instance: Instance
    roads: Roads

    @cached_property
    def _words(self) -> TimeWords:
        return TimeWords(self.instance)

    @cached_property
    def _has_breaks(self) -> bool:
        return any(vehicle.break_after for vehicle in self.instance.vehicle_types)

    def drive(
        self,
        name: str | None,
        depot: Depot,
        vehicle: VehicleType,
        trips: dict[int, Sequence[Customer]],
        stated: Sequence[RouteTimes] | None = None,
    ) -> tuple[list[RouteFigures], list[Violation]]:
        """One vehicle's trips, by their numbers in the plan. Loads are left to the caller."""
        routes = [
            drive(number, depot, vehicle, stops, self.roads) for number, stops in trips.items()
        ]
        subjects = [f"route {number}" for number in trips]
        subjects.insert(0, f"vehicle '{name}'" if len(trips) > 1 else subjects[0])
        distance = fsum(route.distance for route in routes)
        violations = [*_violations(subjects[0], vehicle, len(trips), distance)]
        fields: list[dict[str, Any]] = [{} for _ in routes]
        duration = 0.0
        if self.roads.timed and all(trips.values()):
            buffer, weight = self.instance.rules.buffer, self.instance.objective.vehicle_weight
            journey = Journey(depot, vehicle, [*trips.values()], self.roads, buffer)
            rules = TimeRules(subjects, journey, weight * vehicle.time_cost > 0, self._words)
            times, broken = rules.timetable(stated)
            violations, duration = violations + broken, times.duration
            all_margins, back = margins(journey, times.calls), times.calls[0].start
            for own, trip in zip(fields, times.trips, strict=True):
                pairs = [*zip(trip.stops, islice(all_margins, len(trip.stops)), strict=True)]
                own |= dict(trip) | {
                    "breaks": trip.breaks if self._has_breaks else None,
                    "turnaround": trip.departure - back,
                    "slack": tuple(margin.slack for _, margin in pairs),
                    "late_if_slower": tuple(s.customer for s, m in pairs if m.late_if_slower),
                }
                back = trip.return_time
        for trip_number, (route, own) in enumerate(zip(routes, fields, strict=True), start=1):
            uses = _uses(route, vehicle, distance, duration)
            own |= {"vehicle": name, "trip": trip_number, "uses": uses}
        return [replace(r, **own) for r, own in zip(routes, fields, strict=True)], violations


def _uses(
    route: RouteFigures, vehicle: VehicleType, distance: float, duration: float
) -> tuple[Use, ...]:
    """Each numeric limit of a vehicle has a line here, and so appears in the outputs."""
    amounts = {
        "capacity": route.peak_load,
        "volume": route.peak_volume,
        "max_distance": distance,
        "max_duration": duration,
    }
    return tuple(
        Use(field, amount, limit)
        for field, amount in amounts.items()
        if (limit := getattr(vehicle, field)) is not None
    )


def _violations(
    subject: str, vehicle: VehicleType, trips: int, length: float
) -> Iterator[Violation]:
    if trips > vehicle.max_trips:
        message = f"makes {trips} trips, but the max_trips of '{vehicle.id}' is {vehicle.max_trips}"
        yield Violation("max_trips", subject, message, trips - vehicle.max_trips)
    if exceeds(length, vehicle.max_distance):
        over = length - (vehicle.max_distance or 0.0)
        message = f"length {length:.10g} is {over:.6g} over the limit of '{vehicle.id}'"
        yield Violation("max_distance", subject, message, over)
