"""VRPLIB instances: CVRP, mixed fleet, and simultaneous pickup and delivery."""

from typing import Any

import numpy as np

from lclrp_instances.arrays import Floats
from lclrp_instances.errors import InputError
from lclrp_instances.formats.durations import longest_drive
from lclrp_instances.formats.vrplib_fleet import costs_in_hundredths, vehicle_types
from lclrp_instances.formats.vrplib_keywords import refuse_other_problems
from lclrp_instances.formats.vrplib_rounding import rounding_rule
from lclrp_instances.formats.vrplib_sections import VrplibFile
from lclrp_instances.instance import MOST_CUSTOMERS, Instance

# LKH-3 files fill the time columns with this when there is no window.
_NO_DEADLINE = 1e7


def parse_vrplib(name: str, text: str, rounding: str | None = None) -> Instance:
    """The instance's note says which conventions were applied."""
    file = VrplibFile(text)
    refuse_other_problems(file)
    size = file.count("DIMENSION")
    if size > MOST_CUSTOMERS + 1:
        raise InputError(f"DIMENSION {size:,} is more than the limit of {MOST_CUSTOMERS:,}")
    explicit = file.word("EDGE_WEIGHT_TYPE") == "EXPLICIT"
    points = None
    if "NODE_COORD" in file.sections or not explicit:
        points = file.table("NODE_COORD", size, 2).tolist()
    delivery, pickup = _amounts(file, size)
    notes = []
    if "DEPOT" in file.sections:
        depots = _depots(file, size)
    elif size and not delivery[0] and not pickup[0]:
        depots = {0}
        notes.append("Node 1 is the depot, since there is no DEPOT_SECTION.")
    else:
        raise InputError("DEPOT_SECTION is missing, and node 1 has a demand, so it is no depot")
    # Numbered as in .sol files: from 0.
    ids = [f"{'d' if i in depots else 'c'}{i}" for i in range(size)]
    sites: list[dict[str, Any]] = [{"id": site} for site in ids]
    for site, (x, y) in zip(sites, points or (), strict=False):
        site.update(x=x, y=y)
    distance: dict[str, Any]
    if explicit:
        distance = {"metric": "matrix", "ids": ids, "values": file.matrix(size).tolist()}
        if file.number("SCALE", 1) != 1:
            notes.append("The matrix is used as it is written; SCALE does not change it.")
    else:
        rule = rounding_rule(file, rounding)
        distance = {"rounding": rule.rounding, "scale": rule.scale}
        notes.append(rule.note)
        if "EDGE_WEIGHT" in file.sections:
            notes.append("EDGE_WEIGHT_SECTION is not used, since the type is not EXPLICIT.")
    if costs_in_hundredths(file):
        notes.append("Vehicle costs are read as hundredths, as in the public mixed-fleet files.")
    instance = Instance.parse(
        {
            "name": file.specs.get("NAME") or name,
            "note": " ".join(notes) or None,
            "customers": [
                {**site, "delivery": delivery[i], "pickup": pickup[i]}
                for i, site in enumerate(sites)
                if i not in depots
            ],
            "depots": [sites[i] for i in sorted(depots)],
            "vehicle_types": vehicle_types(file, distance.get("scale", 1)),
            "distance": distance,
        }
    )
    _refuse_binding_times(file, instance)
    return instance


def _depots(file: VrplibFile, size: int) -> set[int]:
    nodes = set(file.stream("DEPOT").tolist()) - {-1}
    if not nodes or not nodes <= set(range(1, size + 1)):
        raise InputError(f"DEPOT_SECTION must list nodes from 1 to {size}")
    return {int(node) - 1 for node in nodes}


def _amounts(file: VrplibFile, size: int) -> tuple[Floats, Floats]:
    if "PICKUP_AND_DELIVERY" in file.sections:
        table = file.table("PICKUP_AND_DELIVERY", size, 6)
        return table[:, 5], table[:, 4]
    delivery = file.table("LINEHAUL" if "LINEHAUL" in file.sections else "DEMAND", size, 1)[:, 0]
    if "BACKHAUL" in file.sections:
        return delivery, file.table("BACKHAUL", size, 1)[:, 0]
    return delivery, np.zeros(size)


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
    longest = service + longest_drive(instance)
    if len(windows) and windows[:, 0].max() + longest > windows[:, 1].min():
        raise InputError(f"{section}_SECTION: time windows that can bind are not modelled")
    if service and limit and longest > limit:
        raise InputError(
            f"DISTANCE {limit:g} limits driving plus service time here, and route durations are"
            " not modelled"
        )
