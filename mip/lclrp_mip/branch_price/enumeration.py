"""Listing all real routes whose reduced cost is below a gap, each in its best order.

Paths are grown from the depot without repeats. A step is taken only if some label of the other
direction can finish it within the gap, so few paths lead nowhere.
"""

from typing import NamedTuple

import numpy as np

from lclrp_instances.arrays import Floats
from lclrp_mip.branch_price.joining import join_cell
from lclrp_mip.branch_price.labelling import extend
from lclrp_mip.branch_price.labels import JOINT, OVERFLOW, Side, penalties
from lclrp_mip.branch_price.resources import (
    extend_resources,
    extra_waiting,
    start_resources,
    uses_more,
)
from lclrp_mip.branch_price.settings import POOL
from lclrp_mip.counts import ROOM
from lclrp_runtime.jit import Row, Table, by_reference, entry, inline, kernel
from lclrp_runtime.records import layout

# Beside each label. Its cost plus `paid` is its cost without duals. `key` is a hash of its
# customers, and `chain` the next path in its bucket.
_PATH = layout(f8="paid", u8="key", i4="level chain beaten")

# Costs within this share of each other count as equal, and both orders are kept.
_TIE = 1e-7


class Listed(NamedTuple):
    """Each row of `stops` is a route, filled up with at least one depot."""

    stops: Table
    costs: Floats

    def only(self, chosen: Table) -> "Listed":
        return Listed(self.stops[chosen], self.costs[chosen])


class _Paths(NamedTuple):
    """`visited` has a bit for each customer of each path. `paid[i, j]` is an arc's duals."""

    path: Table
    visited: Table
    bucket: Table
    keys: Table
    paid: Table
    joint: Table
    comparisons_left: Table


def list_routes(
    heads: Side, tails: Side, limits: Row | None, paid: Floats, gap: float, mirrored: bool
) -> Listed | None:
    """None if they are too many. `tails` has been grown the whole way, with this gap to spare."""
    room, nodes = len(heads.label), len(heads.stop)
    paths = _Paths(
        np.empty(room, _PATH),
        np.empty((room, nodes // 64 + 1), np.uint64),
        np.full(room, -1, np.int32),
        np.random.default_rng(0).integers(2**63, size=nodes).astype(np.uint64),
        np.ascontiguousarray(paid.T if mirrored else paid),
        np.zeros(1, JOINT),
        np.array([POOL.most_comparisons]),
    )
    if (count := _grow_paths(heads, tails, limits, paths, gap)) == OVERFLOW:
        return None
    label, path, depot = heads.label[:count], paths.path[:count], nodes - 1
    ends = np.flatnonzero((label["node"] == depot) & (path["beaten"] == 0))[1:]
    at, backwards = ends, list[Table]()
    while not backwards or at.any():
        if len(backwards) * len(ends) > POOL.most_stops:
            return None
        at = np.maximum(label["parent"][at], 0)
        backwards.append(label["node"][at].astype(np.int16))
    stops = np.column_stack(backwards)
    if not mirrored:
        place = (stops < depot).sum(axis=1)[:, None] - 1 - np.arange(stops.shape[1])
        stops = np.take_along_axis(stops, np.maximum(place, -1), axis=1)
    return Listed(stops, label["cost"][ends] + path["paid"][ends])


@entry
def _grow_paths(heads: Side, tails: Side, limits: Row | None, paths: _Paths, gap: float) -> int:
    """In order of their number of stops, so a path is beaten, if ever, before its own turn."""
    f, b, p = by_reference(heads), by_reference(tails), by_reference(paths)
    depot, count = len(f.stop) - 1, 1
    root = f.label[0]
    root.length = root.delivered = root.picked = root.peak = 0.0
    root.memory = root.odd = p.path[0].key = 0
    root.node, root.parent = depot, -1
    # With the gap taken off, the routes wanted are those of negative cost, as in pricing.
    root.cost, p.path[0].paid = -gap, gap
    p.path[0].level = p.path[0].beaten = 0
    for word in range(p.visited.shape[1]):
        p.visited[0, word] = 0
    if limits is not None:
        start_resources(root, f.stop[depot])
    for parent in range(len(f.label)):
        if parent == count:
            break
        head, level = f.label[parent], p.path[parent].level
        if p.path[parent].beaten or (parent and head.node == depot):
            continue
        cell = f.cell[level, head.node]
        cell.start, cell.end, cell.least = parent, parent + 1, head.cost
        if limits is not None:
            cell.earliest = head.earliest
        for j in range(depot + (parent > 0)):
            if count == len(f.label) or p.comparisons_left[0] < 0:
                return OVERFLOW
            if j < depot and not _can_finish(f, b, limits, p, parent, j):
                continue
            if _step(f, limits, p, parent, j, count) and _is_unbeaten(f, limits, p, count):
                count += 1
    return count


@inline
def _can_finish(f: Side, b: Side, limits: Row | None, p: _Paths, parent: int, j: int) -> bool:
    i, level = f.label[parent].node, p.path[parent].level
    room, joint = f.rules.top - level, p.joint[0]
    if f.stop[j].level > room or p.visited[parent, j >> 6] & _bit(j):
        return False
    if not f.label[parent].cost + f.arc[j, i].cost + b.cell[room, j].floor < 0:
        return False
    joint.rate = 0.0
    if parent:
        join_cell(f, b, limits, level, i, j, room, joint, 0.0)
    return bool(joint.rate < 0 or not parent)


@inline
def _bit(j: int) -> np.uint64:
    return np.uint64(1) << np.uint64(j & 63)


@kernel
def _step(f: Side, limits: Row | None, p: _Paths, parent: int, j: int, index: int) -> bool:
    old, new, before, path = f.label[parent], f.label[index], p.path[parent], p.path[index]
    arc, stop, is_end = f.arc[j, old.node], f.stop[j], j == len(f.stop) - 1
    if not extend(f, old, arc, stop, f.stop[old.node].home, new):
        return False
    if limits is not None and not extend_resources(limits, old, arc, stop, new):
        return False
    if is_end and not new.cost < 0:
        return False
    new.node, new.parent = j, parent
    charged = penalties(f.penalty, j, old.odd & arc.kept_odd & stop.in_cuts, np.inf)
    path.paid = before.paid + p.paid[old.node, j] - charged
    path.key, path.level, path.beaten = before.key ^ p.keys[j], before.level + stop.level, 0
    for word in range(p.visited.shape[1]):
        p.visited[index, word] = p.visited[parent, word]
    p.visited[index, j >> 6] |= _bit(j)
    return True


@kernel
def _is_unbeaten(f: Side, limits: Row | None, p: _Paths, index: int) -> bool:
    """If so, file the path, and mark those that it beats."""
    node = f.label[index].node
    bucket = (p.path[index].key ^ p.keys[node] >> np.uint64(7)) % np.uint64(len(p.bucket))
    other = p.bucket[bucket]
    while other >= 0:
        p.comparisons_left[0] -= 1
        same = f.label[other].node == node and not p.path[other].beaten
        for word in range(p.visited.shape[1]):
            same = same and p.visited[other, word] == p.visited[index, word]
        if same and _beats(f, limits, p, other, index):
            return False
        if same and _beats(f, limits, p, index, other):
            p.path[other].beaten = 1
        other = p.path[other].chain
    p.path[index].chain, p.bucket[bucket] = p.bucket[bucket], index
    return True


@kernel
def _beats(f: Side, limits: Row | None, p: _Paths, first: int, second: int) -> bool:
    """For two orders of the same customers: whether every ending is cheaper after the first."""
    a, b, rules = f.label[first], f.label[second], f.rules
    paid_a, paid_b = p.path[first].paid, p.path[second].paid
    lead = b.cost + paid_b - a.cost - paid_a
    lead -= _TIE * (abs(a.cost) + abs(b.cost) + abs(paid_a) + abs(paid_b))
    longer = max(0.0, a.length - b.length)
    if a.node == len(f.stop) - 1:
        # A whole route that keeps its limits without their widening needs no further comparison.
        sure = a.peak * ROOM <= rules.capacity and a.length * ROOM <= rules.max_length
        if limits is not None:
            sure = sure and not limits.has_deadlines and a.peak_volume * ROOM <= limits.volume
            sure = sure and a.duration * ROOM <= limits.max_duration
        return bool(sure and lead > 0)
    lead -= rules.length_weight * longer * (rules.capacity - b.peak)
    if limits is not None:
        waiting = extra_waiting(limits, a, b)
        if uses_more(limits, a, b, waiting):
            return False
        lead -= limits.per_duration * waiting
    return bool(lead > 0 and a.peak <= b.peak and longer <= rules.length_slack)
