"""New starting points from plans that exist: routes of another plan, or another set of depots."""

from dataclasses import replace

import numpy as np

from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.solution import Solution, joined
from lclrp_heuristics.engine.tables import NONE
from lclrp_heuristics.strategies.population.settings import POPULATION
from lclrp_instances.arrays import Floats, Ints
from lclrp_runtime.jit import Table


def cross(
    problem: Problem, parent: Solution, donor: Solution, random: np.random.Generator
) -> tuple[Solution, Table] | None:
    """A vehicle's trips lie far apart, so it is they that are exchanged, and not whole journeys."""
    if not parent.has_trips:
        return _exchange_routes(problem, parent, donor, random)
    trips = _as_trips(problem, parent)
    crossed = _exchange_routes(problem, trips, _as_trips(problem, donor), random)
    return crossed and (_as_journeys(problem, crossed[0], parent, trips), crossed[1])


def _as_trips(problem: Problem, plan: Solution) -> Solution:
    firsts = np.flatnonzero(np.isin(plan.stops, plan.reloads))
    routes = plan.routes[_route_of(problem, plan)[plan.stops[firsts]]]
    routes["size"] = np.diff(firsts, append=len(plan.stops))
    return plan.with_routes(routes)


def _as_journeys(problem: Problem, child: Solution, parent: Solution, trips: Solution) -> Solution:
    """Each trip of the child takes the place of the parent's trip that is most like it."""
    own, shared = _route_of(problem, child), _shared(problem, child, trips)
    places = shared.argmax(axis=1)
    for _ in range(min(shared.shape)):
        trip, place = np.unravel_index(shared.argmax(), shared.shape)
        places[trip], shared[trip], shared[:, place] = place, -1, -1
    stops = child.stops[np.argsort(places[own[child.stops]], kind="stable")]
    lasts = trips.stops[np.cumsum(trips.routes["size"]) - 1]
    vehicles, routes = _route_of(problem, parent)[lasts][places], parent.routes.copy()
    routes["size"] = np.bincount(vehicles, child.routes["size"], len(routes))
    return replace(child, routes=routes[routes["size"] > 0], stops=stops)


def _shared(problem: Problem, one: Solution, other: Solution) -> Floats:
    """By a route of each: the customers that they have in common."""
    # The last row and column are for customers who are on no route.
    shared = np.zeros((len(one.routes) + 1, len(other.routes) + 1))
    np.add.at(shared, (_route_of(problem, one), _route_of(problem, other)), 1)
    return shared[:-1, :-1]


def _exchange_routes(
    problem: Problem, parent: Solution, donor: Solution, random: np.random.Generator
) -> tuple[Solution, Table] | None:
    """The parent with some of the donor's routes for its own, and the customers affected.

    After selective route exchange (Nagata and Kobayashi, 2010). The routes are picked where the
    plans differ, one after another so as to leave few customers out; those are left for the
    worker to insert. None if the plans have the same routes.
    """
    own, other = _route_of(problem, parent), _route_of(problem, donor)
    shared, sizes = _shared(problem, parent, donor), donor.routes["size"]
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
    away = np.add.reduceat(problem.round_trip[plan.stops][:, allowed], plan.starts)
    nearest = allowed[away.argmin(axis=1)]
    moving = np.array([g not in depots for g in routes["depot"].tolist()])
    moving |= np.array([g not in plan.depots for g in nearest.tolist()])
    routes["depot"][moving] = nearest[moving]
    return plan.with_routes(routes), plan.stops[np.repeat(moving, routes["size"])]


def _route_of(problem: Problem, plan: Solution) -> Ints:
    route = np.full(problem.customers, -1)
    route[plan.stops] = np.repeat(np.arange(len(plan.routes)), plan.routes["size"])
    return route
