"""New starting points from plans that exist: routes of another plan, or another set of depots."""

import numpy as np

from lclrp_heuristics.core.tables import NONE
from lclrp_heuristics.problem import Problem, Solution
from lclrp_instances.arrays import Ints
from lclrp_runtime.jit import Table


def cross(
    problem: Problem, host: Solution, donor: Solution, most: int, random: np.random.Generator
) -> tuple[Solution, Table] | None:
    """The host with some of the donor's routes in place of its own, and the customers affected.

    After selective route exchange (Nagata and Kobayashi, 2010). The routes are picked where the
    plans differ, one after another so as to leave few customers out; those are left for the
    worker to insert. None if the plans have the same routes.
    """
    own, other = _route_of(problem, host), _route_of(problem, donor)
    shared = np.zeros((len(host.trips), len(donor.trips)))
    np.add.at(shared, (own, other), 1)
    sizes = donor.trips["size"]
    same = ((shared == sizes) & (shared == host.trips["size"][:, None])).any(axis=0)
    if same.all():
        return None
    taken = np.zeros(len(sizes), bool)
    taken[random.choice(np.flatnonzero(~same))] = True
    for _ in range(random.integers(1, max(2, min(most, int(0.7 * (~same).sum()) + 1)))):
        pull = (shared[:, taken].sum(axis=1) / host.trips["size"]) @ shared / sizes
        pull = np.where(taken, 0.0, pull * random.uniform(0.7, 1.0, len(sizes)))
        if not pull.any():
            break
        taken[pull.argmax()] = True
    lost = shared[:, taken].sum(axis=1) / host.trips["size"]
    dropped = np.zeros(len(lost), bool)
    dropped[np.argsort(-lost, kind="stable")[: taken.sum()]] = True
    dropped = (dropped & (lost > 0)) | (lost == 1)
    kept = ~dropped[own[host.stops]] & ~taken[other[host.stops]]
    trips = host.trips.copy()
    trips["size"] = np.bincount(own[host.stops[kept]], minlength=len(trips))
    trips["vehicle"][lost > 0] = NONE
    graft = donor.part(taken)
    if not graft.depots <= host.depots:
        graft = rehomed(problem, graft, host.depots)[0]
    child = Solution(
        np.concatenate([trips[trips["size"] > 0], graft.trips]),
        np.concatenate([host.stops[kept], graft.stops]),
    )
    return child, np.flatnonzero(lost[own] > 0)


def rehomed(problem: Problem, plan: Solution, depots: frozenset[int]) -> tuple[Solution, Table]:
    """The routes from `depots` only, and the customers whose routes moved.

    A route moves to the nearest depot if its own is not among them or a new one is nearer.
    """
    allowed, trips = np.array(sorted(depots)), plan.trips.copy()
    starts = np.cumsum(trips["size"]) - trips["size"]
    away = np.add.reduceat(problem.round_trip[plan.stops][:, allowed], starts)
    nearest = allowed[away.argmin(axis=1)]
    moving = np.array([g not in depots for g in trips["depot"].tolist()])
    moving |= np.array([g not in plan.depots for g in nearest.tolist()])
    trips["depot"][moving] = nearest[moving]
    return Solution(trips, plan.stops), plan.stops[np.repeat(moving, trips["size"])]


def _route_of(problem: Problem, plan: Solution) -> Ints:
    route = np.empty(problem.customers, np.int64)
    route[plan.stops] = np.repeat(np.arange(len(plan.trips)), plan.trips["size"])
    return route
