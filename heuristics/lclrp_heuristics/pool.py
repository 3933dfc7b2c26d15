"""The routes that the threads harvested, as first columns for an exact method."""

from collections.abc import Sequence

import numpy as np

from lclrp_heuristics.harvest import Harvest
from lclrp_heuristics.problem import Solution
from lclrp_heuristics.starts import TRIP


def best_routes(harvests: Sequence[Harvest], most: int) -> Solution:
    """Those that the best plans used. They are no plan: they overlap."""
    chosen, stops = [], [np.zeros(0, np.int32)]
    for harvest in harvests:
        entries = np.sort(harvest.entry[harvest.entry["size"] > 0], order="plan_cost")
        for entry in entries[: most // len(harvests)]:
            chosen.append(tuple(entry[name] for name in TRIP.names or ()))
            stops.append(harvest.stops[entry["start"] : entry["start"] + entry["size"]])
    return Solution(np.array(chosen, TRIP), np.concatenate(stops))
