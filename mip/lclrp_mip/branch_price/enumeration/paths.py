"""Enumerating one subproblem's elementary routes whose reduced cost is below a gap.

Paths are extended from the depot only where some label of the opposite direction completes them
within the gap, so few lead nowhere. Dominance compares only paths over the same customers, by their
cost without duals, and under a cap by their CO2 too.
"""

from typing import NamedTuple

import numpy as np

from lclrp_instances.arrays import Floats
from lclrp_mip.branch_price.master.pool import RouteTable
from lclrp_mip.branch_price.pricing.concatenation import concatenate_over
from lclrp_mip.branch_price.pricing.labelling import added_load_distance, extend, generate_labels
from lclrp_mip.branch_price.pricing.pricer import Pricer, PricingProblem, Stage
from lclrp_mip.branch_price.pricing.records import JOIN, OVERFLOW, Direction, penalties
from lclrp_mip.branch_price.pricing.reduced_graph import ReducedGraph
from lclrp_mip.branch_price.pricing.resources import (
    extend_resources,
    extra_waiting,
    start_resources,
    uses_more,
    window_count,
)
from lclrp_mip.counts import ROOM
from lclrp_runtime.jit import Row, Table, by_reference, entry, inline, kernel
from lclrp_runtime.records import layout

# Beside each label. Its cost plus `paid` is its cost with no dual but the price of its `co2`. `key`
# is a hash of its customers, and `chain` the next path in its slot of the hash table.
_PATH = layout(f8="paid co2", u8="key", i4="level chain dominated")

# Costs within this share of each other count as equal, and both orders are kept.
_TIE = 1e-7
# Amounts of CO2 within this share differ only by the order of their sums.
_SAME_CO2 = 1e-14

# A subproblem's enumeration is given up beyond so many labels in a direction, stops in its routes,
# or tests of dominance. The tests are many where customers share an address.
_MOST_LABELS = 300_000
_MOST_STOPS = 6_000_000
_MOST_COMPARISONS = 20_000_000


class _Carbon(NamedTuple):
    """The CO2 of each arc when empty, and of load over distance. All are 0 without a cap."""

    of_arc: Table
    per_load_distance: float
    price: float
    # Whether any goods are on board from the start, in the direction of the paths.
    delivers: bool = True


class _Paths(NamedTuple):
    """`visited` has a bit for each customer of each path, and `paid[i, j]` is an arc's duals.

    `slot` is a hash table of paths, by the exclusive or of their customers' random `keys`.
    """

    path: Table
    visited: Table
    slot: Table
    keys: Table
    paid: Table
    carbon: _Carbon
    join: Table
    comparisons_left: Table


def enumerate_routes(pricer: Pricer, problem: PricingProblem, gap: float) -> RouteTable | None:
    """The subproblem's elementary routes of reduced cost below `gap`. None if they are too many."""
    pricer.load(problem, Stage.EXACT)
    mirrored, top = bool(problem.data.pickup.any()), problem.top(Stage.EXACT)
    sources = ReducedGraph(problem.data.arrays, pricer.settings).sources(None)

    def direction(way: bool, half: int) -> tuple[Direction, Row | None]:
        made, limits = pricer.direction(problem, Stage.EXACT, way, half, sources[way], _MOST_LABELS)
        made.completion[:] -= gap
        return made, limits

    heads, limits = direction(mirrored, top)
    tails, tail_limits = direction(not mirrored, 2 * top)
    if generate_labels(heads, limits) == OVERFLOW:
        return None
    # Past its middle, a tail is completed by a head of the first half. Those are all known now, and
    # give tighter completion bounds.
    for room, buckets in enumerate(heads.bucket[: top // 2 + 1]):
        least = (buckets["floor"] + heads.arc["cost"]).min(axis=1) - gap
        tails.completion[room] = np.maximum(tails.completion[room], least)
    if generate_labels(tails, tail_limits) == OVERFLOW:
        return None
    heads = heads._replace(label=pricer.labels(mirrored))
    paid = problem.rows.arc_duals(problem.duals, *problem.subproblem)
    routes = _elementary_routes(heads, tails, limits, paid, _carbon(problem), gap, mirrored)
    return routes if routes is None or problem.data.arrays.capped else routes._replace(co2=None)


def _carbon(problem: PricingProblem) -> _Carbon:
    arrays, (g, k) = problem.data.arrays, problem.subproblem
    sites = np.append(np.arange(arrays.customers), arrays.customers + g)
    if not arrays.capped:
        return _Carbon(np.zeros((len(sites), len(sites))), 0.0, 0.0)
    lengths = np.nan_to_num(arrays.matrix[np.ix_(sites, sites)], posinf=0.0)
    of_arc = arrays.co2_per_distance[k] * lengths
    of_arc += arrays.handling_co2[g] * np.append(problem.data.handled, 0.0)
    if arrays.by_speed:
        of_arc += arrays.co2_per_energy[k] * arrays.speed_energy[k][np.ix_(sites, sites)]
    price = problem.rows.carbon_price(problem.duals)
    return _Carbon(of_arc, float(arrays.co2_per_load_distance[k]), price)


def _elementary_routes(
    heads: Direction,
    tails: Direction,
    limits: Row | None,
    paid: Floats,
    carbon: _Carbon,
    gap: float,
    mirrored: bool,
) -> RouteTable | None:
    """`tails` has been labelled the whole way, with `gap` to spare."""
    room, nodes = len(heads.label), len(heads.stop)
    paths = _Paths(
        np.empty(room, _PATH),
        np.empty((room, nodes // 64 + 1), np.uint64),
        np.full(room, -1, np.int32),
        np.random.default_rng(0).integers(2**63, size=nodes).astype(np.uint64),
        np.ascontiguousarray(paid.T if mirrored else paid),
        carbon._replace(
            of_arc=np.ascontiguousarray(carbon.of_arc.T if mirrored else carbon.of_arc),
            delivers=bool(heads.stop["delivery"].any()),
        ),
        np.zeros(1, JOIN),
        np.array([_MOST_COMPARISONS]),
    )
    if (count := _grow_paths(heads, tails, limits, paths, gap)) == OVERFLOW:
        return None
    label, path, depot = heads.label[:count], paths.path[:count], nodes - 1
    ends = np.flatnonzero((label["node"] == depot) & (path["dominated"] == 0))[1:]
    at, backwards = ends, list[Table]()
    while not backwards or at.any():
        if len(backwards) * len(ends) > _MOST_STOPS:
            return None
        at = np.maximum(label["parent"][at], 0)
        backwards.append(label["node"][at].astype(np.int16))
    stops = np.column_stack(backwards)
    if not mirrored:
        place = (stops < depot).sum(axis=1)[:, None] - 1 - np.arange(stops.shape[1])
        stops = np.take_along_axis(stops, np.maximum(place, -1), axis=1)
    co2 = path["co2"][ends]
    routes = RouteTable(stops, label["cost"][ends] + path["paid"][ends] - carbon.price * co2, co2)
    return _each_once(routes) if heads.window.shape[1] > 1 else routes


def _each_once(routes: RouteTable) -> RouteTable:
    """A route is found for each choice of windows, and the cheapest is kept.

    Its best choice is missing only if another order beats it. No plan then needs the route.
    """
    routes = routes.only(np.argsort(routes.costs, kind="stable"))
    return routes.only(np.unique(routes.stops, axis=0, return_index=True)[1])


@entry
def _grow_paths(
    heads: Direction, tails: Direction, limits: Row | None, paths: _Paths, gap: float
) -> int:
    """Breadth first, so that a path is dominated, if ever, before it is extended."""
    f, b, p = by_reference(heads), by_reference(tails), by_reference(paths)
    depot, count = len(f.stop) - 1, 1
    root = f.label[0]
    root.length = root.delivered = root.picked = root.peak = p.path[0].co2 = 0.0
    root.memory = root.odd = p.path[0].key = 0
    root.node, root.parent = depot, -1
    # With the gap taken off, the routes wanted are those of negative cost, as in pricing.
    root.cost, p.path[0].paid = -gap, gap
    p.path[0].level = p.path[0].dominated = 0
    for word in range(p.visited.shape[1]):
        p.visited[0, word] = 0
    if limits is not None:
        start_resources(root, f.stop[depot])
    for parent in range(len(f.label)):
        if parent == count:
            break
        head, level = f.label[parent], p.path[parent].level
        if p.path[parent].dominated or (parent and head.node == depot):
            continue
        bucket = f.bucket[level, head.node]
        bucket.start, bucket.end, bucket.least = parent, parent + 1, head.cost
        if limits is not None:
            bucket.earliest = head.earliest
        for j in range(depot + (parent > 0)):
            if j < depot and not _can_complete(f, b, limits, p, parent, j):
                continue
            for w in range(window_count(limits, f.stop[j])):
                if count == len(f.label) or p.comparisons_left[0] < 0:
                    return OVERFLOW
                if _extend_path(f, limits, p, parent, j, w, count):
                    count += _is_undominated(f, limits, p, count)
    return count


@inline
def _can_complete(
    f: Direction, b: Direction, limits: Row | None, p: _Paths, parent: int, j: int
) -> bool:
    i, level = f.label[parent].node, p.path[parent].level
    room, join = f.rules.top - level, p.join[0]
    if f.stop[j].level > room or p.visited[parent, j >> 6] & _bit(j):
        return False
    if not f.label[parent].cost + f.arc[j, i].cost + b.bucket[room, j].floor < 0:
        return False
    join.ratio = 0.0
    if parent:
        concatenate_over(f, b, limits, level, i, j, room, join, 0.0)
    return bool(join.ratio < 0 or not parent)


@inline
def _bit(j: int) -> np.uint64:
    return np.uint64(1) << np.uint64(j & 63)


@kernel
def _extend_path(
    f: Direction, limits: Row | None, p: _Paths, parent: int, j: int, w: int, index: int
) -> bool:
    old, new, before, path = f.label[parent], f.label[index], p.path[parent], p.path[index]
    arc, stop, is_end = f.arc[j, old.node], f.stop[j], j == len(f.stop) - 1
    if not extend(f, old, arc, stop, f.stop[old.node].home, new):
        return False
    if limits is not None and not extend_resources(limits, old, arc, stop, f.window[j, w], new):
        return False
    if is_end and not new.cost < 0:
        return False
    new.node, new.parent = j, parent
    charged = penalties(f.penalty, j, old.odd & arc.kept_odd & stop.in_cuts, np.inf)
    path.paid = before.paid + p.paid[old.node, j] - charged
    hauled = added_load_distance(old, arc, stop, f.stop[old.node].home)
    path.co2 = before.co2 + p.carbon.of_arc[old.node, j] + p.carbon.per_load_distance * hauled
    path.key, path.level, path.dominated = before.key ^ p.keys[j], before.level + stop.level, 0
    for word in range(p.visited.shape[1]):
        p.visited[index, word] = p.visited[parent, word]
    p.visited[index, j >> 6] |= _bit(j)
    return True


@kernel
def _is_undominated(f: Direction, limits: Row | None, p: _Paths, index: int) -> bool:
    """If so, enter the path in the hash table, and mark those that it dominates."""
    node = f.label[index].node
    slot = (p.path[index].key ^ p.keys[node] >> np.uint64(7)) % np.uint64(len(p.slot))
    other = p.slot[slot]
    while other >= 0:
        p.comparisons_left[0] -= 1
        same = f.label[other].node == node and not p.path[other].dominated
        for word in range(p.visited.shape[1]):
            same = same and p.visited[other, word] == p.visited[index, word]
        if same and _dominates(f, limits, p, other, index):
            return False
        if same and _dominates(f, limits, p, index, other):
            p.path[other].dominated = 1
        other = p.path[other].chain
    p.path[index].chain, p.slot[slot] = p.slot[slot], index
    return True


@kernel
def _dominates(f: Direction, limits: Row | None, p: _Paths, first: int, second: int) -> bool:
    """For two orders of the same customers: whether every completion is cheaper after the first."""
    a, b, rules = f.label[first], f.label[second], f.rules
    paid_a, paid_b = p.path[first].paid, p.path[second].paid
    lead = b.cost + paid_b - a.cost - paid_a
    lead -= _TIE * (abs(a.cost) + abs(b.cost) + abs(paid_a) + abs(paid_b))
    longer, is_end = max(0.0, a.length - b.length), a.node == len(f.stop) - 1
    # Later deliveries are carried over a's extra length, and at most the free capacity of them fit.
    riding = 0.0 if is_end else longer * (rules.capacity - b.peak)
    saved = p.path[second].co2 - p.path[first].co2
    saved -= p.carbon.per_load_distance * riding if p.carbon.delivers else 0.0
    if saved < -_SAME_CO2 * p.path[second].co2:
        return False
    lead -= p.carbon.price * saved
    if is_end:
        # A whole route that keeps its limits without their widening needs no further comparison.
        sure = a.peak * ROOM <= rules.capacity and a.length * ROOM <= rules.max_length
        if limits is not None:
            sure = sure and not limits.has_deadlines and a.peak_volume * ROOM <= limits.volume
            sure = sure and a.duration * ROOM <= limits.max_duration
        return bool(sure and lead > 0)
    lead -= rules.length_weight * riding
    if limits is not None:
        waiting = extra_waiting(limits, a, b)
        if uses_more(limits, a, b, waiting):
            return False
        lead -= limits.per_duration * waiting
    return bool(lead > 0 and a.peak <= b.peak and longer <= rules.length_slack)
