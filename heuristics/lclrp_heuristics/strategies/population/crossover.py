"""New starting points from plans that exist: routes of another plan, or another set of depots."""

import numpy as np

from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.solution import Solution, joined
from lclrp_heuristics.engine.tables import NONE
from lclrp_heuristics.strategies.population.settings import POPULATION
from lclrp_instances.arrays import Ints
from lclrp_runtime.jit import Table


def cross(
    problem: Problem, parent: Solution, donor: Solution, random: np.random.Generator
) -> tuple[Solution, Table] | None:
    """The parent with some of the donor's routes for its own, and the customers affected.

    After selective route exchange (Nagata and Kobayashi, 2010). The routes are picked where the
    plans differ, one after another so as to leave few customers out; those are left for the
    worker to insert. None if the plans have the same routes.
    """
    own, other = _route_of(problem, parent), _route_of(problem, donor)
    # The last row and column are for customers who go by carrier.
    shared = np.zeros((len(parent.routes) + 1, len(donor.routes) + 1))
    np.add.at(shared, (own, other), 1)
    shared = shared[:-1, :-1]
    sizes = donor.routes["size"]
    same = ((shared == sizes) & (shared == parent.routes["size"][:, None])).any(axis=0)
    if same.all():
        return None
    taken = np.zeros(len(sizes), bool)
    taken[random.choice(np.flatnonzero(~same))] = True
    most = min(POPULATION.most_exchanged_routes, int(0.7 * (~same).sum()) + 1)
    for _ in range(random.integers(1, max(2, most))):
        overlap = (shared[:, taken].sum(axis=1) / parent.routes["size"]) @ shared / sizes
        overlap = np.where(taken, 0.0, overlap * random.uniform(0.7, 1.0, len(sizes)))
        if not overlap.any():
            break
        taken[overlap.argmax()] = True
    lost = shared[:, taken].sum(axis=1) / parent.routes["size"]
    dropped = np.zeros(len(lost), bool)
    dropped[np.argsort(-lost, kind="stable")[: taken.sum()]] = True
    dropped = (dropped & (lost > 0)) | (lost == 1)
    kept = ~dropped[own[parent.stops]] & ~np.append(taken, False)[other[parent.stops]]
    routes = parent.routes.copy()
    routes["size"] = np.bincount(own[parent.stops[kept]], minlength=len(routes))
    routes["vehicle"][lost > 0] = NONE
    borrowed = donor.part(taken)
    if not borrowed.depots <= parent.depots:
        borrowed = reassigned(problem, borrowed, parent.depots)[0]
    stops, carried = parent.stops[kept], np.setdiff1d(parent.carried, borrowed.stops)
    rest = Solution(
        routes[routes["size"] > 0], stops, reloads=_reloads(parent, kept), carried=carried
    )
    affected = np.append(lost > 0, False)[own] | np.append(taken, False)[other]
    return joined(rest, borrowed), np.flatnonzero(affected)


def _reloads(plan: Solution, kept: Table) -> Table:
    """The first of each trip's stops that are kept."""
    if not len(plan.reloads):
        return plan.reloads
    trip = np.cumsum(np.isin(plan.stops, plan.reloads))[kept]
    return plan.stops[kept][np.diff(trip, prepend=-1) > 0]


def reassigned(problem: Problem, plan: Solution, depots: frozenset[int]) -> tuple[Solution, Table]:
    """The routes from `depots` only, and the customers whose routes moved.

    A route moves to the nearest depot if its own is not among them or a new one is nearer.
    """
    if not (depots and len(plan.routes)):
        return plan.with_routes(plan.routes), plan.stops
    allowed, routes = np.array(sorted(depots)), plan.routes.copy()
    starts = np.cumsum(routes["size"]) - routes["size"]
    away = np.add.reduceat(problem.round_trip[plan.stops][:, allowed], starts)
    nearest = allowed[away.argmin(axis=1)]
    moving = np.array([g not in depots for g in routes["depot"].tolist()])
    moving |= np.array([g not in plan.depots for g in nearest.tolist()])
    routes["depot"][moving] = nearest[moving]
    return plan.with_routes(routes), plan.stops[np.repeat(moving, routes["size"])]


def _route_of(problem: Problem, plan: Solution) -> Ints:
    route = np.full(problem.customers, -1)
    route[plan.stops] = np.repeat(np.arange(len(plan.routes)), plan.routes["size"])
    return route
