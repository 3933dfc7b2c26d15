"""Showing that no route of one depot and type has a negative reduced cost.

The subproblem is put into integers, each rounded so that a route can only get cheaper and easier
to drive. Passes of `labelling` then go forwards and backwards in turn, each pruned by the last.
"""

import math
from collections.abc import Sequence
from threading import Event
from typing import Any, NamedTuple

import numpy as np

from lclrp_instances.instance import Customer, Depot
from lclrp_verify.proof.labelling import BITS, HUGE, Graph, Labels, least_cost
from lclrp_verify.proof.problem import (
    Floats,
    Ints,
    InvalidProofError,
    Problem,
    above,
    below,
    widened,
)
from lclrp_verify.proof.rows import Inequality

# Any settings give a true answer. Levels in a full vehicle, and the labels that a cell may hold in
# each pass.
_LEVELS = 200
_WIDTHS = [1, 1, *(2**power for power in range(1, 13))]


class Duals(NamedTuple):
    customers: Sequence[float]
    rows: Sequence[tuple[Inequality, float]]

    @property
    def carbon(self) -> float:
        return math.fsum(dual for row, dual in self.rows if row.less_co2)


def require_no_negative_route(
    problem: Problem, depot: int, vehicle: int, duals: Duals, stop: Event
) -> None:
    routes = f"'{problem.types[vehicle].id}' from '{problem.depots[depot].id}'"
    if not (graphs := _graphs(problem, depot, vehicle, duals)):
        return
    opposite: Labels | None = None
    for number, width in enumerate(_WIDTHS):
        graph = graphs[number % 2]
        # Now and then a real route is sought, so that false duals are soon refused.
        if number % 4 == 3 and least_cost(graph, opposite, 1 + width // 6, False, stop)[0] < 0:
            cause = "has a negative reduced cost, or one too near 0 to tell"
            raise InvalidProofError(f"a route of {routes} {cause}")
        cost, opposite = least_cost(graph, opposite, width, True, stop)
        if cost >= 0:
            return
    raise InvalidProofError(f"the routes of {routes} are too many to check")


def _graphs(problem: Problem, depot: int, vehicle: int, duals: Duals) -> list[Graph]:
    """Forwards and backwards. Empty if no route can be negative for a plain reason."""
    kind, network, n = problem.types[vehicle], problem.network(depot), problem.n
    sites: list[Customer | Depot] = [*problem.instance.customers, problem.depots[depot]]
    visited = np.array([s.vehicle_types is None or kind.id in s.vehicle_types for s in sites])
    goods = np.array([problem.column("delivery"), problem.column("pickup")])
    visited &= goods.max(axis=0) <= widened(kind.capacity)
    costs = problem.costs(depot, vehicle, duals.carbon)
    credits, debits = _dual_terms(problem, depot, vehicle, duals)
    if (
        0 in (kind.available, problem.depots[depot].available)
        or not visited[n]
        or not credits.any()
    ):
        return []

    # No arc gains more than 2^50, so no route more than 2^59, and an arc of HUGE is of no use.
    money = _scale(credits.max())
    arcs = _down(below(costs.arcs + debits) * money) - _up(above(credits) * money)
    usable = network.is_road & visited & visited[:, None] & (arcs < HUGE // 2)
    usable &= network.lengths <= widened(kind.max_distance)
    weight = _scale(min(kind.capacity, goods.sum()))
    length = _scale(network.lengths[usable].max(initial=0.0))
    loads, lengths = _down(goods * visited * weight), _down(network.lengths * usable * length)
    load_rate = min(below(costs.load * money / weight / length), HUGE * 1.0)

    # Goods pay at once for their shortest way, and in the labels only for their detours.
    out, home = _shortest(lengths, usable), _shortest(lengths.T, usable.T)
    usable &= (out < HUGE)[:, None] & (home < HUGE)
    direct = np.where((out < HUGE) & (home < HUGE), loads * np.array([out, home], float), 0.0)
    arcs = np.where(usable, np.minimum(arcs + _down(below(load_rate * direct.sum(0))), HUGE), HUGE)
    detours = lengths + out[:, None] - out, lengths + home - home[:, None]

    volumes = np.array([problem.column("delivery_volume"), problem.column("pickup_volume")])
    bulk = _scale(min(widened(kind.volume), volumes.sum())) * (kind.volume is not None)
    capacity = min(_limit(kind.capacity, weight), int(loads.sum()))
    members, penalties = _sets(n, duals, money)
    levels, top = _levels(loads[:, :n], capacity)
    forwards = Graph(
        arcs=arcs,
        lengths=lengths * (kind.max_distance is not None),
        detours=np.array(detours) * usable * (load_rate > 0),
        loads=loads,
        volumes=_down(np.minimum(volumes * bulk, 2.0**52)),
        capacity=capacity,
        volume=_limit(kind.volume, bulk),
        max_distance=_limit(kind.max_distance, length),
        load_rate=load_rate,
        members=members,
        penalties=penalties,
        steps=_steps(depot, duals, weight, money),
        levels=levels,
        top=top,
        **_times(problem, depot, vehicle, usable, costs.time * money),
    )
    working = _down(below(forwards.time_rate * (forwards.drives + forwards.service)))
    forwards = forwards._replace(arcs=np.minimum(arcs + working, HUGE))
    return [forwards, _mirrored(forwards)]


def _dual_terms(problem: Problem, depot: int, vehicle: int, duals: Duals) -> tuple[Floats, Floats]:
    """By arc: what the duals take off its cost, and what they add."""
    visits, terms = np.append(duals.customers, 0.0), np.zeros((2, problem.n + 1, problem.n + 1))
    terms += np.maximum([visits, -visits], 0.0)[:, None]
    for row, dual in duals.rows:
        for sign, tails, heads, by_type, own in row.terms:
            if dual and own in (None, depot):
                terms[int(sign < 0)] += np.outer(tails, dual * by_type[vehicle] * heads)
    return terms[0], terms[1]


def _sets(n: int, duals: Duals, money: float) -> tuple[Ints, Ints]:
    """By vertex, the bits of its sets; and what every second visit to each set costs.

    Each customer is a set of its own, whose penalty keeps routes elementary.
    """
    cuts = [(row.less_pairs_of, dual) for row, dual in duals.rows if row.less_pairs_of]
    sets = [*(([i], math.inf) for i in range(n)), *cuts]
    members = np.zeros((n + 1, 1 + len(sets) // BITS), np.int64)
    for bit, (customers, _) in enumerate(sets):
        members[[*customers], bit // BITS] |= 1 << bit % BITS
    return members, _down(np.array([dual for _, dual in sets]) * money)


def _steps(depot: int, duals: Duals, weight: float, money: float) -> Ints:
    """For each of the depot's cuts on loads: the size of a step, and what each one costs."""
    cuts = [(*row.less_steps, dual) for row, dual in duals.rows if row.less_steps]
    sizes, prices = np.array([cut[1:] for cut in cuts if cut[0] == depot]).reshape(-1, 2).T
    whole = np.ceil(np.clip(sizes * weight, 1, HUGE)).astype(np.int64)
    return np.column_stack([whole, _down(prices * money)])


def _times(
    problem: Problem, depot: int, vehicle: int, usable: Ints, money_rate: float
) -> dict[str, Any]:
    base, kind, customers = (
        problem.depots[depot],
        problem.types[vehicle],
        problem.instance.customers,
    )
    opens, service = problem.column("earliest"), problem.column("service_time")
    opens[-1], buffer = max(base.earliest, kind.earliest), problem.instance.rules.buffer
    ends = [None if c.latest is None else max(c.earliest, c.latest - buffer) for c in customers]
    closes = np.array([*map(widened, ends), min(widened(base.latest), widened(kind.latest))])
    drives = problem.network(depot).times * usable / kind.speed_factor
    # Nothing is gained by leaving after the last window has opened.
    horizon = min(closes[-1], above(opens.max() + service.sum() + drives.max(axis=1).sum()))
    tracks_duration = problem.timed and (money_rate > 0 or kind.max_duration is not None)
    time = _scale(horizon) * (tracks_duration or (problem.timed and closes.min() < math.inf))
    drives, service, opens = (np.minimum(x * time, 2.0**51) for x in (drives, service, opens))
    return {
        "drives": _down(below(drives)),
        "service": _down(service),
        "windows": np.array([_down(opens), _up(np.minimum(closes, horizon) * time)]),
        "max_duration": _limit(kind.max_duration, time),
        "time_rate": min(below(money_rate / time), HUGE * 1.0) if time else 0.0,
        "tracks_duration": tracks_duration,
    }


def _mirrored(graph: Graph) -> Graph:
    """The same routes, driven backwards through time: what was delivered is picked up."""
    return graph._replace(
        arcs=graph.arcs.T.copy(),
        lengths=graph.lengths.T.copy(),
        drives=graph.drives.T.copy(),
        detours=graph.detours[::-1].transpose(0, 2, 1).copy(),
        loads=graph.loads[::-1].copy(),
        volumes=graph.volumes[::-1].copy(),
        windows=-graph.windows[::-1] - graph.service,
    )


def _levels(loads: Ints, capacity: int) -> tuple[Ints, int]:
    """For each customer a whole number above 0, and the most that a route's can add up to."""
    flows = [(flow, capacity) for flow in loads]
    lesser, greater = sorted(loads, key=np.sum)
    sizes, room = (greater, capacity)
    if 2 * lesser.sum() > greater.sum():
        sizes, room = loads.sum(axis=0), 2 * capacity
    levels = np.maximum(1, np.round(sizes / max(room, 1) * _LEVELS)).astype(np.int64)
    top = int(levels.sum())
    for flow, most in [*flows, (sizes, room)]:
        # A knapsack: the least load of any customers whose levels have each sum.
        lightest = np.append(0, np.full(top, HUGE))
        for level, load in zip(levels, flow, strict=True):
            lightest[level:] = np.minimum(lightest[level:], lightest[:-level] + load)
        top = int(np.flatnonzero(lightest <= most).max())
    return np.append(levels, 0), top


def _shortest(lengths: Ints, usable: Ints) -> Ints:
    """From the depot, by Bellman and Ford. HUGE where there is no way."""
    arcs, ways = np.where(usable, lengths, HUGE), np.append(np.full(len(lengths) - 1, HUGE), 0)
    while ((shorter := np.minimum(ways, (ways[:, None] + arcs).min(axis=0))) < ways).any():
        ways = shorter
    return ways


def _scale(largest: float) -> float:
    """A power of two, so that multiplying is exact. It keeps `largest` below 2^50."""
    return 2.0 ** min(50 - math.frexp(largest)[1], 200)


def _down(values: Floats) -> Ints:
    return np.floor(np.minimum(np.nan_to_num(values), HUGE)).astype(np.int64)


def _up(values: Floats) -> Ints:
    return np.floor(values).astype(np.int64) + 1


def _limit(limit: float | None, scale: float) -> int:
    return HUGE if limit is None else math.ceil(min(widened(limit) * scale, HUGE))
