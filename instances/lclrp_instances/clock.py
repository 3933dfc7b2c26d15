"""Whether an instance's times are hours: its units say so, or else it is plain to see."""

from itertools import chain
from statistics import median

from lclrp_instances.fields import TIMES, declared
from lclrp_instances.instance import TABLES, Instance, Units, has_travel_times

# Two days: a night shift ends on the second.
MOST_HOURS = 48


def is_road_speed(speed: float) -> bool:
    """In km or miles per hour. The same speeds by the minute or the second lie far below."""
    return 10 <= speed <= 130


def counts_hours(instance: Instance) -> bool:
    """Unsaid, vehicles must move at a road speed, and every time given must fit in two days."""
    if _says_hours(instance):
        return True
    times = (
        getattr(row, field.name)
        for table, record in TABLES.items()
        for field in declared(record).values()
        if field.quantity in TIMES
        for row in getattr(instance, table)
    )
    windows = (time for c in instance.customers for window in c.windows or () for time in window)
    spec = instance.distance
    on_roads = bool(spec.road_map and spec.durations) or is_road_speed(usual_speed(instance))
    return on_roads and all((time or 0) <= MOST_HOURS for time in chain(times, windows))


def has_clock(instance: Instance) -> bool:
    """Times are hours, and some window ties them to the time of day."""
    windows = [(row.earliest, row.latest) for table in TABLES for row in getattr(instance, table)]
    for customer in instance.customers:
        windows += [*(customer.windows or ()), (customer.release, None)]
    closes = _says_hours(instance) and any(latest for _, latest in windows)
    return (closes or any(earliest for earliest, _ in windows)) and counts_hours(instance)


def said_in_hours(instance: Instance) -> Instance:
    """For an instance whose times are known to be hours. It says so where that is not plain."""
    said = instance.model_copy(update={"units": (instance.units or Units()).replace(time="h")})
    plain = counts_hours(instance) and has_clock(instance) == has_clock(said)
    return instance if plain or not has_travel_times(instance) else said


def _says_hours(instance: Instance) -> bool:
    return instance.units is not None and instance.units.time == "h"


def clock_text(hours: float) -> str:
    """To the nearest minute. Past midnight the hours count on, as in 25:30."""
    return "{:02d}:{:02d}".format(*divmod(round(hours * 60), 60))


def usual_speed(instance: Instance) -> float:
    """0 if it is not known."""
    spec = instance.distance
    if spec.values is None or spec.durations is None:
        return (spec.speed or 0.0) if spec.scale == 1 else 0.0
    speeds = [
        length / time
        for lengths, times in zip(spec.values[:20], spec.durations, strict=False)
        for length, time in zip(lengths, times, strict=True)
        if length and time
    ]
    return median(speeds) if speeds else 0.0
