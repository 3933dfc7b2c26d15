"""The windows, service times and longest durations of a VRPLIB file."""

from typing import Any, NamedTuple

import numpy as np

from lclrp_instances.arrays import Floats, to_arrays
from lclrp_instances.errors import InputError
from lclrp_instances.formats.vrplib_sections import VrplibFile
from lclrp_instances.instance import Instance

# LKH-3 files fill the time columns with this when there is no window.
_NO_DEADLINE = 1e7


class Times(NamedTuple):
    """By node. No deadline is `inf`."""

    earliest: Floats
    latest: Floats
    service: Floats

    @property
    def has_windows(self) -> bool:
        return bool(self.earliest.any() or np.isfinite(self.latest).any())

    def fields(self, node: int, is_depot: bool) -> dict[str, Any]:
        latest = None if self.latest[node] == np.inf else self.latest[node]
        window = {"earliest": self.earliest[node], "latest": latest}
        return window if is_depot else window | {"service_time": self.service[node]}


def read_times(file: VrplibFile, size: int, depots: set[int]) -> Times:
    earliest, latest = np.zeros(size), np.full(size, np.inf)
    service = np.full(size, file.number("SERVICE_TIME", 0))
    service[[node for node in depots if node < size]] = 0
    stated = [service]
    if "PICKUP_AND_DELIVERY" in file.sections:
        earliest, latest, service = file.table("PICKUP_AND_DELIVERY", size, 6).T[1:4]
        latest[(latest >= _NO_DEADLINE) & (earliest == 0)] = np.inf
        stated.append(service)
    if "SERVICE_TIME" in file.sections:
        stated.append(file.table("SERVICE_TIME", size, 1)[:, 0])
    if "TIME_WINDOW" in file.sections:
        earliest, latest = file.table("TIME_WINDOW", size, 2).T
    service, *others = [column for column in stated if column.any()] or stated[:1]
    if any((other != service).any() for other in others):
        raise InputError("service times are given in two places, and they differ")
    for node in np.flatnonzero(latest < earliest):
        raise InputError(f"the time window of node {node + 1} ends before it starts")
    return Times(earliest, latest, service)


def can_bind(file: VrplibFile, times: Times, untimed: Instance) -> bool:
    """Whether any route could break a window, or DISTANCE as a limit on its duration."""
    limit = file.number("DISTANCE", 0) if times.service.any() else 0
    if not times.has_windows and not limit:
        return False
    longest = times.service.sum() + _longest_drive(untimed)
    return bool(times.earliest.max() + longest > times.latest.min() or 0 < limit < longest)


def _longest_drive(instance: Instance) -> float:
    """No route is longer than one that leaves every site by its longest road."""
    arrays, sites = to_arrays(instance), np.arange(len(instance.sites))
    longest = sum(float(arrays.distances(sites[i : i + 1], sites).max()) for i in range(len(sites)))
    return longest / instance.distance.scale
