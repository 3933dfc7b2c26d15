"""The routes that the threads pooled, as first columns for an exact method."""

from collections.abc import Sequence

import numpy as np

from lclrp_heuristics.driver.solution import Solution
from lclrp_heuristics.engine.route_pool import RoutePool
from lclrp_heuristics.engine.tables import ROUTE_SUMMARY


def best_routes(pools: Sequence[RoutePool], most: int) -> Solution:
    """Those that the best plans used. They are no plan: they overlap."""
    chosen, stops = [], [np.zeros(0, np.int32)]
    for pool in pools:
        entries = np.sort(pool.entry[pool.entry["size"] > 0], order="plan_cost")
        for entry in entries[: most // len(pools)]:
            chosen.append((entry["cost"], 0.0, entry["depot"], entry["vehicle"], entry["size"]))
            stops.append(pool.stops[entry["start"] : entry["start"] + entry["size"]])
    return Solution(np.array(chosen, ROUTE_SUMMARY), np.concatenate(stops))
