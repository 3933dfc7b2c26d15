"""A driver's day in words: vehicles and their trips, and what slower driving would do."""

from collections.abc import Sequence

from lclrp._outputs.times import TimeFormat
from lclrp._words import counted
from lclrp_instances.instance import Instance
from lclrp_verify.days import of_day
from lclrp_verify.schedule import SLOWER
from lclrp_verify.verdict import Verdict

LATE_IF_SLOWER = f"Late if {SLOWER - 1:.0%} slower"


def has_trips(instance: Instance) -> bool:
    """Otherwise each route is a vehicle, and no output counts them apart."""
    return any(vehicle.max_trips > 1 for vehicle in instance.vehicle_types)


def has_breaks(instance: Instance) -> bool:
    return any(vehicle.break_after for vehicle in instance.vehicle_types)


def has_windows(*days: Instance) -> bool:
    """Any that a customer can be late for."""
    return any(c.windows or c.latest is not None for day in days for c in day.customers)


def fleet_use(instance: Instance, verdict: Verdict) -> str:
    """A sentence, if a vehicle may make several trips."""
    if not (has_trips(instance) and verdict.routes):
        return ""
    drive = "drives" if verdict.vehicles == 1 else "drive"
    return (
        f"{counted(verdict.vehicles, 'vehicle')} {drive} {counted(len(verdict.routes), 'route')}."
    )


def lateness(days: Sequence[Instance], verdicts: Sequence[Verdict]) -> str:
    """How well the timetables stand a delay, if there are windows to miss."""
    each = [*map(of_day, verdicts)]
    stops, late = (
        int(sum(own)) for own in zip(*((d.stops, d.late_if_slower) for d in each), strict=True)
    )
    if not (stops and has_windows(*days)):
        return ""
    over = f" over the {len(days):,} days" * (len(days) > 1)
    count = f"{late:,}" if late else "none"
    text = f"If driving were {SLOWER - 1:.0%} slower, {count} of {counted(stops, 'stop')}{over}"
    text += " would be late."
    buffers = {day.rules.buffer for day in days}
    if not any(buffers):
        return f"{text} The setting 'buffer' keeps a margin before each window closes."
    size = f" of {TimeFormat(days[0]).span(min(buffers))}" * (len(buffers) == 1)
    return f"{text} That is with a 'buffer'{size}{'; a larger one keeps more margin' * bool(late)}."
