"""The order in which the savings method tries to link customers."""

import numpy as np

from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.settings import DRIVER
from lclrp_heuristics.driver.solution import Solution
from lclrp_runtime.jit import Table


def pairs_by_saving(problem: Problem, alone: Solution) -> Table:
    """Neighbouring customers, the greatest saving first, given a route for each one `alone`."""
    way = np.empty(problem.customers)
    way[alone.stops] = problem.round_trip[alone.stops, alone.routes["depot"]] / 2
    count = DRIVER.savings_neighbours
    neighbours = problem.neighbours[:, :count]
    saving = way[:, None] + way[neighbours] - problem.closeness[:, :count]
    first, place = np.divmod(np.argsort(-saving, axis=None, kind="stable"), neighbours.shape[1])
    return np.column_stack([first, neighbours[first, place]]).astype(np.int32)
