"""The length and travel time of one leg, straight from the instance's definition."""

import math

from lclrp_instances.instance import EARTH_RADIUS_KM, Instance, Site, has_travel_times


class Roads:
    def __init__(self, instance: Instance) -> None:
        self._spec = instance.distance
        self._position = {name: index for index, name in enumerate(self._spec.ids or ())}
        self.timed = has_travel_times(instance)

    def time(self, origin: Site, destination: Site) -> float | None:
        """None if there is no such road. With neither speed nor durations, a road takes no time."""
        length = self.length(origin, destination)
        if length is None:
            return None
        if self._spec.durations is not None:
            return self._spec.durations[self._position[origin.id]][self._position[destination.id]]
        return length / self._spec.speed if self._spec.speed else 0.0

    def length(self, origin: Site, destination: Site) -> float | None:
        """None if there is no such road."""
        if self._spec.values is not None:
            return self._spec.values[self._position[origin.id]][self._position[destination.id]]
        if self._spec.metric == "haversine":
            return self._spec.detour * _great_circle_km(origin, destination)
        east = (destination.x or 0.0) - (origin.x or 0.0)
        north = (destination.y or 0.0) - (origin.y or 0.0)
        exact = self._spec.scale * math.sqrt(east * east + north * north)
        match self._spec.rounding:
            case "up":
                return float(math.ceil(exact - 1e-9))
            case "down":
                return float(math.floor(exact + 1e-9))
            case "nearest":
                return float(math.floor(exact + 0.5))
        return exact


def _great_circle_km(a: Site, b: Site) -> float:
    lat_a, lon_a, lat_b, lon_b = (math.radians(v or 0.0) for v in (a.lat, a.lon, b.lat, b.lon))
    haversine = (
        math.sin((lat_b - lat_a) / 2) ** 2
        + math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_b - lon_a) / 2) ** 2
    )
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(haversine)))
