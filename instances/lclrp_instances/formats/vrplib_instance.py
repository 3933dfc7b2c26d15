"""VRPLIB instances: CVRP, mixed fleet, and simultaneous pickup and delivery."""

import itertools
from typing import Any

import numpy as np

from lclrp_instances.arrays import Floats, to_arrays
from lclrp_instances.errors import InputError
from lclrp_instances.formats.vrplib_sections import VrplibFile
from lclrp_instances.instance import MOST_CUSTOMERS, Instance

_TYPES = {"CVRP", "ACVRP", "DCVRP", "HFVRP", "MDVRP", "VRPSPD", "VRPSPDTW", "VRPTW", "CVRPTW"}
_SPECS = {
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "DISTANCE", "SCALE"),
    *("SERVICE_TIME", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE"),
    *("DISPLAY_DATA_TYPE", "VEHICLES_MAX_DISTANCE"),
}
_SECTIONS = {
    *("NODE_COORD", "EDGE_WEIGHT", "DEMAND", "DEPOT", "PICKUP_AND_DELIVERY", "DISPLAY_DATA"),
    *("CAPACITY", "VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST", "TIME_WINDOW"),
    *("SERVICE_TIME", "BACKHAUL", "LINEHAUL"),
}
_ROUNDING = {"EUC_2D": "nearest", "CEIL_2D": "up", "FLOOR_2D": "down", "EXACT_2D": "none"}
# LKH-3 files fill the time columns with this when there is no window.
_NO_DEADLINE = 1e7


def parse_vrplib(name: str, text: str) -> Instance:
    file = VrplibFile(text)
    kind = str(file.specs.get("TYPE", "CVRP")).upper()
    if kind not in _TYPES:
        raise InputError(f"TYPE {kind} is not modelled")
    unknown = [*sorted(set(file.specs) - _SPECS)]
    unknown += [f"{section}_SECTION" for section in sorted(set(file.sections) - _SECTIONS)]
    if unknown:
        raise InputError(f"{', '.join(unknown)}: not modelled, and not safe to ignore")
    size = int(file.number("DIMENSION"))
    if size > MOST_CUSTOMERS + 1:
        raise InputError(f"DIMENSION {size:,} is more than the limit of {MOST_CUSTOMERS:,}")

    depots = {int(node) - 1 for node in np.nan_to_num(file.stream("DEPOT")) if node != -1}
    if not depots or not depots <= set(range(size)):
        raise InputError(f"DEPOT_SECTION must list nodes from 1 to {size}")
    # Numbered as in .sol files: from 0.
    sites: list[dict[str, Any]] = [{"id": f"{'d' if i in depots else 'c'}{i}"} for i in range(size)]
    if "NODE_COORD" in file.sections or file.specs.get("EDGE_WEIGHT_TYPE") != "EXPLICIT":
        for site, (x, y) in zip(sites, file.table("NODE_COORD", size, 2).tolist(), strict=True):
            site.update(x=x, y=y)
    delivery, pickup = _amounts(file, size)
    instance = Instance.parse(
        {
            "name": str(file.specs.get("NAME", name)),
            "customers": [
                {**site, "delivery": delivery[i], "pickup": pickup[i]}
                for i, site in enumerate(sites)
                if i not in depots
            ],
            "depots": [sites[i] for i in sorted(depots)],
            "vehicle_types": _vehicle_types(file),
            "distance": _distance(file, [site["id"] for site in sites]),
        }
    )
    _refuse_binding_times(file, instance)
    return instance


def _amounts(file: VrplibFile, size: int) -> tuple[Floats, Floats]:
    if "PICKUP_AND_DELIVERY" in file.sections:
        table = file.table("PICKUP_AND_DELIVERY", size, 6)
        return table[:, 5], table[:, 4]
    delivery = file.table("LINEHAUL" if "LINEHAUL" in file.sections else "DEMAND", size, 1)[:, 0]
    if "BACKHAUL" in file.sections:
        return delivery, file.table("BACKHAUL", size, 1)[:, 0]
    return delivery, np.zeros(size)


def _has_mixed_fleet(file: VrplibFile) -> bool:
    return str(file.specs.get("TYPE")).upper() == "HFVRP"


def _distance(file: VrplibFile, ids: list[str]) -> dict[str, Any]:
    kind = file.specs.get("EDGE_WEIGHT_TYPE")
    if kind == "EXPLICIT":
        return {"metric": "matrix", "ids": ids, "values": file.matrix(len(ids)).tolist()}
    if kind not in _ROUNDING:
        raise InputError(f"EDGE_WEIGHT_TYPE {kind} is not supported")
    return {"rounding": "none" if _has_mixed_fleet(file) else _ROUNDING[kind]}


def _vehicle_types(file: VrplibFile) -> list[dict[str, Any]]:
    """One type for each run of equal vehicles, so that vehicle k of a .sol file can be found."""
    limit = file.number("DISTANCE", 0) or file.number("VEHICLES_MAX_DISTANCE", 0) or None
    per_vehicle = {"CAPACITY", "VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST"}
    if not per_vehicle & set(file.sections):
        count = int(file.number("VEHICLES", 0)) or None
        vehicle = {"id": "vehicle", "capacity": file.number("CAPACITY"), "distance_cost": 1}
        return [{**vehicle, "available": count, "max_distance": limit}]
    count = int(file.number("VEHICLES"))

    def column(section: str, unit: float, default: float | None) -> list[float]:
        if section not in file.sections:
            return [file.number(section, default)] * count
        return [value / unit for value in file.table(section, count, 1)[:, 0].tolist()]

    hundredths = 100 if _has_mixed_fleet(file) else 1
    vehicles = zip(
        column("CAPACITY", 1, None),
        column("VEHICLES_FIXED_COST", hundredths, 0),
        column("VEHICLES_UNIT_DISTANCE_COST", hundredths, 1),
        strict=True,
    )
    return [
        {
            "id": f"type{number}",
            **dict(zip(("capacity", "fixed_cost", "distance_cost"), vehicle, strict=True)),
            "available": len(list(run)),
            "max_distance": limit,
        }
        for number, (vehicle, run) in enumerate(itertools.groupby(vehicles), start=1)
    ]


def _refuse_binding_times(file: VrplibFile, instance: Instance) -> None:
    size = len(instance.sites)
    service = file.number("SERVICE_TIME", 0) * size
    if "SERVICE_TIME" in file.sections:
        service += file.table("SERVICE_TIME", size, 1).sum()
    windows = np.empty((0, 2))
    section = "TIME_WINDOW"
    if section in file.sections:
        windows = file.table(section, size, 2)
    elif "PICKUP_AND_DELIVERY" in file.sections:
        section = "PICKUP_AND_DELIVERY"
        table = file.table(section, size, 6)
        service += table[:, 3].sum()
        windows = table[(table[:, 1] > 0) | (table[:, 2] < _NO_DEADLINE), 1:3]
    limit = file.number("DISTANCE", 0)
    if not len(windows) and not (service and limit):
        return
    arrays, sites = to_arrays(instance), np.arange(size)
    longest = service + sum(arrays.distances(sites[i : i + 1], sites).max() for i in range(size))
    if len(windows) and windows[:, 0].max() + longest > windows[:, 1].min():
        raise InputError(f"{section}_SECTION: time windows that can bind are not modelled")
    if service and limit and longest > limit:
        raise InputError("DISTANCE with service times limits route duration, which is not modelled")
