"""The tables for journeys, and their part of loading and unloading a plan."""

from dataclasses import replace

import numpy as np

from lclrp_heuristics.decisions.operators.settings import JOURNEYS, OPERATORS
from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.solution import Solution
from lclrp_heuristics.driver.task import Task
from lclrp_heuristics.engine import tables
from lclrp_heuristics.engine.resources import ROUNDING
from lclrp_runtime.jit import Table
from lclrp_runtime.records import table


def journey_tables(problem: Problem, vehicle: Table) -> dict[str, Table]:
    arrays, n, order = problem.arrays, problem.customers, problem.original
    if not arrays.has_journeys:
        return dict.fromkeys(("journeys", "windows", "labels", "offers", "flipped"))
    sites, windows = table(tables.JOURNEY_SITE, n + arrays.depots), arrays.windows[order]
    for name in ("release", "carrier_co2", "optional"):
        sites[name][:n] = getattr(arrays, name)[order]
    sites["reload_time"][n:] = arrays.reload_time[n:]
    sites["windows"][:n] = 1 + (np.diff(windows[:, :, 0]) > 0).sum(axis=1)
    breaks = np.isfinite(vehicle["break_after"]).any()
    estimated = breaks or windows.shape[1] > 1 or vehicle["clock"].any()
    return {
        "journeys": sites,
        "windows": np.ascontiguousarray(windows * [1, 1 + ROUNDING]),
        "labels": table(tables.LABEL, 2, max(JOURNEYS.most_labels, 4 * windows.shape[1])),
        "offers": table(tables.OFFER, JOURNEYS.offers if estimated else 1),
        "flipped": np.zeros(2 * n + 2 * OPERATORS.most_random_moves, np.int32),
    }


def mark_trips_and_carriers(state: tables.State, problem: Problem, task: Task) -> None:
    """Before the routes of the task's start are loaded."""
    plan, prices = task.start, problem.arrays.carrier_cost[problem.original]
    state.journeys["carrier_cost"][: len(prices)] = task.carrier_markup * prices
    state.node["starts"] = state.journeys["carried"] = False
    state.node["starts"][plan.reloads] = state.journeys["carried"][plan.carried] = True


def with_trips_and_carriers(
    state: tables.State, problem: Problem, plan: Solution, members: Table, best: bool
) -> Solution:
    """With the carriers' prices in its costs."""
    starts = state.journeys["best_starts"] if best else state.node["starts"]
    away = np.zeros(len(state.journeys), bool)
    away[members] = state.journeys["optional"][members]
    away[plan.stops] = False
    price = float(problem.arrays.carrier_cost[problem.original[away[: problem.customers]]].sum())
    return replace(
        plan,
        cost=plan.cost + price,
        penalised_cost=plan.penalised_cost + price,
        reloads=plan.stops[starts[plan.stops]],
        carried=np.flatnonzero(away).astype(np.int32),
    )
