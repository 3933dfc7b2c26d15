"""VRPLIB instances: CVRP, mixed fleet, pickup and delivery, time windows and site rules."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lclrp_instances.arrays import Floats
from lclrp_instances.errors import InputError
from lclrp_instances.formats.vrplib_fleet import costs_in_hundredths, read_fleet
from lclrp_instances.formats.vrplib_journeys import add_releases_and_prizes, max_trips
from lclrp_instances.formats.vrplib_keywords import refuse_other_problems
from lclrp_instances.formats.vrplib_rounding import rounding_rule
from lclrp_instances.formats.vrplib_sections import VrplibFile
from lclrp_instances.formats.vrplib_times import Times, can_bind, read_times
from lclrp_instances.instance import MOST_CUSTOMERS, Instance


def parse_vrplib(name: str, text: str, rounding: str | None = None) -> Instance:
    """The instance's note says which conventions were applied."""
    file = VrplibFile(text)
    refuse_other_problems(file)
    size = file.count("DIMENSION")
    if size > MOST_CUSTOMERS + 1:
        raise InputError(f"DIMENSION {size:,} is more than the limit of {MOST_CUSTOMERS:,}")
    times = read_times(file, size, _depots(file, size))
    whole_day = {"VEHICLES_MAX_DURATION", "RELEASE_TIME", "VEHICLES_RELOAD_DEPOT"}
    if whole_day & (file.specs.keys() | file.sections.keys()):
        return _instance(name, file, rounding, times)
    # Where time cannot matter, the plainer problem is the same one, and is solved faster.
    instance = _instance(name, file, rounding, None)
    if can_bind(file, times, instance):
        return _instance(name, file, rounding, times)
    if times.has_windows or times.service.any():
        note = "Times are left out, since no route could break a limit on them."
        return instance.replace(note=f"{instance.note or ''} {note}".strip())
    return instance


def _instance(name: str, file: VrplibFile, rounding: str | None, times: Times | None) -> Instance:
    size = file.count("DIMENSION")
    explicit = file.word("EDGE_WEIGHT_TYPE") == "EXPLICIT"
    points = None
    if "NODE_COORD" in file.sections or not explicit:
        points = file.table("NODE_COORD", size, 2).tolist()
    delivery, pickup = _amounts(file, size)
    depots, notes = _depots(file, size), []
    if "DEPOT" not in file.sections:
        if not size or delivery[0] or pickup[0]:
            raise InputError("DEPOT_SECTION is missing, and node 1 has a demand, so it is no depot")
        notes.append("Node 1 is the depot, since there is no DEPOT_SECTION.")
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
        rule = rounding_rule(file, rounding, windows=times is not None and times.has_windows)
        distance = {"rounding": rule.rounding, "scale": rule.scale}
        notes.append(rule.note)
        if "EDGE_WEIGHT" in file.sections:
            notes.append("EDGE_WEIGHT_SECTION is not used, since the type is not EXPLICIT.")
    if costs_in_hundredths(file):
        notes.append("Vehicle costs are read as hundredths, as in the public mixed-fleet files.")
    scale = distance.get("scale", 1)
    fleet = read_fleet(file, ids, depots, scale, times is not None and bool(times.service.any()))
    if times is not None:
        distance["speed"] = scale
        notes += _notes_on_time(file, times, depots)
        for node, site in enumerate(sites):
            site |= times.fields(node, node in depots)
    notes += add_releases_and_prizes(file, sites, depots)
    trips = {"max_trips": max_trips(file, depots, size - len(depots))}
    return Instance.parse(
        {
            "name": file.specs.get("NAME") or name,
            "note": " ".join(notes) or None,
            "customers": [
                {**site, "delivery": delivery[i], "pickup": pickup[i], **fleet.at_customer(ids[i])}
                for i, site in enumerate(sites)
                if i not in depots
            ],
            "depots": [sites[i] | fleet.at_depots.get(ids[i], {}) for i in sorted(depots)],
            "vehicle_types": [row | trips for row in fleet.rows()],
            "distance": distance,
        }
    )


def _notes_on_time(file: VrplibFile, times: Times, depots: set[int]) -> Iterator[str]:
    yield "Travel time equals distance, in the file's units."
    if times.service.any() and file.number("DISTANCE", 0):
        yield "DISTANCE limits a route's duration, service included."
    if times.service[[*depots]].any():
        yield "The service time at a depot is not counted."
    if file.word("TYPE", "CVRP") in ("VRPSPDTW", "VRPMPDTW"):
        vehicles = file.count("VEHICLES", 0)
        fleet = f"at most {vehicles}" if vehicles else "any number of"
        yield (
            f"The cost is distance alone, with {fleet} routes. Published values put fewest"
            " vehicles first, and distance second."
        )


def _depots(file: VrplibFile, size: int) -> set[int]:
    if "DEPOT" not in file.sections:
        return {0}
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
