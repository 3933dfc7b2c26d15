"""Reloads, release times and prizes, as PyVRP's instances give them."""

from collections.abc import Sequence
from typing import Any

from lclrp_instances.errors import InputError
from lclrp_instances.formats.vrplib_sections import VrplibFile

_RELOADS, _MOST = "VEHICLES_RELOAD_DEPOT", "VEHICLES_MAX_RELOADS"


def max_trips(file: VrplibFile, depots: set[int], customers: int) -> int:
    """With no limit in the file, there can be a trip for each customer."""
    if _RELOADS not in file.sections:
        if _MOST in file.specs or file.word("TYPE", "CVRP") == "MTVRPTWR":
            raise InputError(f"{_RELOADS}_SECTION is missing, so no vehicle could reload")
        return 1
    nodes = file.table(_RELOADS, file.count("VEHICLES"), 1)[:, 0]
    if {node - 1 for node in nodes.tolist()} != depots or len(depots) > 1:
        raise InputError(f"{_RELOADS}_SECTION: only reloading at a single depot is modelled")
    return file.count(_MOST, max(customers - 1, 0)) + 1


def add_releases_and_prizes(
    file: VrplibFile, sites: Sequence[dict[str, Any]], depots: set[int]
) -> list[str]:
    """Returns notes on the conventions."""
    for section, field in (("RELEASE_TIME", "release"), ("PRIZE", "carrier_cost")):
        values = file.table(section, len(sites), 1)[:, 0] if section in file.sections else ()
        for node, value in enumerate(map(float, values)):
            if value and node in depots:
                raise InputError(
                    f"{section}_SECTION: node {node + 1} is a depot, and should have 0"
                )
            if value:
                sites[node][field] = value
    if "PRIZE" not in file.sections:
        return []
    return ["A prize is a carrier's price. A customer with a prize of 0 must be visited."]
