"""Whether an instance's times are hours. JSON does not say, so it has to be plain to see."""

from statistics import median

from lclrp_instances.instance import Instance

# Two days: a night shift ends on the second.
MOST_HOURS = 48


def is_road_speed(speed: float) -> bool:
    """In km or miles per hour. The same speeds by the minute or the second lie far below."""
    return 10 <= speed <= 130


def counts_hours(instance: Instance) -> bool:
    """Vehicles move at a road speed by the hour, and every time given fits in two days."""
    times = [
        *(time for site in instance.depots for time in (site.earliest, site.latest)),
        *(time for c in instance.customers for time in (c.earliest, c.latest, c.service_time)),
        *(vehicle.max_duration for vehicle in instance.vehicle_types),
    ]
    on_roads = instance.distance.road_map is not None or is_road_speed(_speed(instance))
    return on_roads and all((time or 0) <= MOST_HOURS for time in times)


def has_clock(instance: Instance) -> bool:
    """Times are hours, and some window ties them to the time of day."""
    opens = any(site.earliest for table in (instance.customers, instance.depots) for site in table)
    return opens and counts_hours(instance)


def clock_text(hours: float) -> str:
    """To the nearest minute. Past midnight the hours count on, as in 25:30."""
    return "{:02d}:{:02d}".format(*divmod(round(hours * 60), 60))


def _speed(instance: Instance) -> float:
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
