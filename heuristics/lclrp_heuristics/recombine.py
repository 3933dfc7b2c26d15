"""Set partitioning: the cheapest plan that can be put together from harvested routes."""

import math
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from lclrp_heuristics.core.tables import table
from lclrp_heuristics.harvest import Harvest
from lclrp_heuristics.problem import Problem, Solution
from lclrp_heuristics.starts import TRIP
from lclrp_heuristics.worker import TUNE
from lclrp_instances.arrays import Floats, Ints
from lclrp_instances.jit import Table


@dataclass(frozen=True)
class RoutePool:
    """Harvest entries, whose `start` points into `stops`."""

    entries: Table
    stops: Table

    def stops_of(self, entries: Table) -> Ints:
        sizes = entries["size"]
        offsets = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        stops: Ints = self.stops[np.repeat(entries["start"], sizes) + offsets]
        return stops

    def as_routes(self, entries: Table) -> Solution:
        trips = table(TRIP, len(entries))
        for name in ("depot", "vehicle", "size", "cost"):
            trips[name] = entries[name]
        return Solution(trips, self.stops_of(entries).astype(np.int32))


def gather(harvests: Sequence[Harvest], depots: Table, most: int) -> RoutePool:
    """The routes from these depots that the best plans used, each in its cheapest order."""
    parts, offset = [], 0
    for harvest in harvests:
        entries = harvest.entry[harvest.entry["size"] > 0]
        entries["start"] += offset
        offset += int(harvest.fill.stops)
        parts.append(entries[depots[entries["depot"]]])
    entries = np.concatenate(parts)
    entries = entries[np.lexsort((entries["cost"], entries["key"]))]
    _, firsts = np.unique(entries["key"], return_index=True)
    if len(entries):
        entries["plan_cost"][firsts] = np.minimum.reduceat(entries["plan_cost"], firsts)
    entries = entries[firsts]
    stops = np.concatenate([harvest.stops[: harvest.fill.stops] for harvest in harvests])
    return RoutePool(entries[np.argsort(entries["plan_cost"], kind="stable")[:most]], stops)


def recombine(
    problem: Problem, pool: RoutePool, best: Solution, seconds: float, halt: threading.Event
) -> Solution:
    """A plan at least as good as `best` on its depots, or `best` itself."""
    deadline = time.perf_counter() + seconds
    own = table(pool.entries.dtype, len(best.trips))
    for name in ("depot", "vehicle", "size", "cost"):
        own[name] = best.trips[name]
    own["start"] = len(pool.stops) + np.cumsum(own["size"]) - own["size"]
    pool = RoutePool(np.concatenate([own, pool.entries]), np.concatenate([pool.stops, best.stops]))
    unit = float(own["cost"].sum()) / 1e4 or 1.0

    relaxed = _model(problem, pool, pool.entries, unit, deadline, halt)
    relaxed.run()
    if relaxed.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return best
    t1 = time.perf_counter()
    gap = 1e4 - relaxed.getObjectiveValue()
    reduced = np.array(relaxed.getSolution().col_dual)
    reduced[: len(own)] = -math.inf
    promising = np.flatnonzero(reduced < gap)
    count = len(promising)
    if gap < 1e-4:
        return best
    # Half by reduced cost, half by the quality of the plans that they come from.
    most = int(TUNE.get("cols", 2000))
    by_price = promising[np.argsort(reduced[promising], kind="stable")]
    kept = np.union1d(by_price[: most // 2], promising[: most // 2])
    entries = pool.entries[kept]

    model = _model(problem, pool, entries, unit, deadline, halt)
    columns = np.arange(len(entries), dtype=np.int32)
    model.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))
    model.setSolution(len(columns), columns, (columns < len(own)).astype(float))
    model.run()
    if TUNE.get("v"):
        print(
            "  SP",
            len(pool.entries),
            count,
            len(kept),
            "gap%",
            round(gap / 100, 3),
            "gain%",
            round((1e4 - model.getObjectiveValue()) / 100, 3),
            "lp",
            round(t1 - deadline + seconds, 2),
            "mip",
            round(time.perf_counter() - t1, 2),
            model.getInfo().mip_node_count,
        )
    if not model.getSolution().value_valid or model.getObjectiveValue() > 1e4 - 1e-6:
        return best
    chosen = entries[np.array(model.getSolution().col_value) > 0.5]
    stops = pool.stops_of(chosen).astype(np.int32)
    if not np.array_equal(np.sort(stops), np.arange(problem.customers)):
        return best
    trips = table(TRIP, len(chosen))
    for name in ("depot", "vehicle", "size", "cost"):
        trips[name] = chosen[name]
    return Solution(trips, stops)


def _model(
    problem: Problem,
    pool: RoutePool,
    entries: Table,
    unit: float,
    deadline: float,
    halt: threading.Event,
) -> Any:
    model = highspy.Highs()
    for option, value in {
        "output_flag": False,
        "time_limit": max(0.001, deadline - time.perf_counter()),
        "mip_rel_gap": 1e-6,
        "mip_max_nodes": 500,
        "presolve": "off",
        "mip_pscost_minreliable": 0,
        "mip_detect_symmetry": False,
        "mip_heuristic_run_feasibility_jump": False,
        "mip_allow_restart": False,
        **TUNE.get("highs", {}),
    }.items():
        model.setOptionValue(option, value)
    for event in (model.cbMipInterrupt, model.cbSimplexInterrupt):
        event.subscribe(lambda call: call.interrupt(halt.is_set()))
    n, count = problem.customers, len(entries)
    stops = pool.stops_of(entries).astype(np.int32)
    starts = (np.cumsum(entries["size"]) - entries["size"]).astype(np.int32)
    model.addRows(n, np.ones(n), np.ones(n), 0, [], [], [])
    costs, ones = entries["cost"] / unit, np.ones(len(stops))
    model.addCols(count, costs, np.zeros(count), np.ones(count), len(stops), starts, stops, ones)

    def add_row(low: float, high: float, coefficients: Floats) -> None:
        columns = np.flatnonzero(coefficients).astype(np.int32)
        model.addRow(low, high, len(columns), columns, coefficients[columns])

    for amounts in (problem.delivery, problem.pickup):
        loads = np.add.reduceat(amounts[stops], starts)
        for depot in np.unique(entries["depot"]):
            if 0 < (capacity := problem.depot_capacity[depot]) < amounts.sum():
                add_row(-math.inf, 1.0, (entries["depot"] == depot) * loads / capacity)
    for vehicle in np.flatnonzero(problem.available < n):
        add_row(-math.inf, problem.available[vehicle], (entries["vehicle"] == vehicle) * 1.0)
    volume = max(problem.delivery.sum(), problem.pickup.sum())
    add_row(math.ceil(volume / problem.arrays.capacity.max() - 1e-6), math.inf, np.ones(count))
    return model
