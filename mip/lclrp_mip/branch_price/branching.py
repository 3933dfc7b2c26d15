"""Splitting a node on a quantity that is whole in every plan but not in the master's solution."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.cluster.hierarchy import linkage

from lclrp_instances.arrays import Arrays, Floats
from lclrp_mip.branch_price.columns import Columns, Rows
from lclrp_mip.branch_price.cuts import arc_flow
from lclrp_mip.branch_price.master import Master
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.rows import Row, depot_count, entries, on_arcs, routes, visits
from lclrp_mip.branch_price.settings import BRANCHING
from lclrp_mip.branch_price.trials import Trial, Trials

Candidate = tuple[Row, float]


def _fraction(values: Floats) -> Floats:
    return np.abs(values - values.round())


def depots_settled(node: Node) -> bool:
    return bool((node.opening[0] == node.opening[1]).all())


def split_on_depots(arrays: Arrays, node: Node, master: Master) -> list[Node]:
    """Empty if the node has settled every depot."""
    # The node may have settled some depots since the master was solved.
    free, opened = node.opening[0] < node.opening[1], np.clip(master.opened, *node.opening)
    if not free.any():
        return []
    if _fraction(opened.sum(keepdims=True))[0] > BRANCHING.depot_count_fraction:
        return _split(node, depot_count(np.ones(arrays.depots)), float(opened.sum()))
    children = [replace(node, opening=node.opening.copy()) for _ in range(2)]
    doubt = free * _fraction(opened)
    if doubt.max() > master.noise:
        # Take the depot that is most open. Closing it raises the bound most, and opening it tends
        # to settle the others.
        depot = np.where(doubt > master.noise, opened + doubt / 2, -1).argmax()
        children[0].opening[:, depot], children[1].opening[:, depot] = 0.0, 1.0
        return children
    # The depots are whole. One child has exactly this set, and the other has all other sets.
    chosen = opened.round()
    differs = depot_count(free * (1 - 2 * chosen)).within(1 - float(chosen @ free), math.inf)
    children[0].rows, children[1].opening[:] = [*node.rows, differs], chosen
    return children


class Choice(NamedTuple):
    """A row to split on, its value in the master, and a guess at the cheaper child's bound."""

    row: Row
    value: float
    guess: float

    def children(self, node: Node) -> list[Node]:
        return _split(node, self.row, self.value)

    def is_urgent(self, bound: float, cutoff: float) -> bool:
        """Whether it lifts this bound well, or settles a number of routes, which cuts seldom do."""
        counts_routes = self.row.arrivals is not None and bool(self.row.arrivals[-1])
        return counts_routes or self.guess - bound >= BRANCHING.good_gain * (cutoff - bound)


def choose_split(master: Master, cutoff: float, threads: Executor, copies: int) -> Choice | None:
    """None if the solution is a plan. Tries several candidates on the routes at hand."""
    candidates = _candidates(master.arrays, *master.support(), master.noise)
    if not candidates:
        return None
    trials = Trials(master, Rows(master.arrays, [row for row, _ in candidates]), threads, copies)
    ranked = list(range(len(candidates)))
    for most, pivots in BRANCHING.trials:
        sides = {
            at: [Trial(at, *ends) for ends in _sides(candidates[at][1])] for at in ranked[:most]
        }
        values = trials.values([trial for own in sides.values() for trial in own], pivots)
        gains = {
            trial: max(min(value, cutoff) - master.value, 1e-6 * master.unit)
            for trial, value in values.items()
        }
        tried = {at: sorted(gains[trial] for trial in own) for at, own in sides.items()}
        ranked = sorted(tried, key=lambda index: -(tried[index][0] ** 2) * tried[index][1])
    return Choice(*candidates[ranked[0]], master.value + tried[ranked[0]][0])


def _sides(value: float) -> list[tuple[float, float]]:
    return [(math.ceil(value), math.inf), (-math.inf, math.floor(value))]


def _split(node: Node, row: Row, value: float) -> list[Node]:
    return [replace(node, rows=[*node.rows, row.within(*ends)]) for ends in _sides(value)]


def _candidates(arrays: Arrays, support: Columns, usage: Floats, noise: float) -> list[Candidate]:
    """Once arcs, and each customer's depot and vehicle type, are whole, so are the routes."""
    n = arrays.customers
    found: list[Candidate] = []

    def offer(values: Floats, most: int, row_at: Callable[..., Row]) -> None:
        fractions = _fraction(values)
        for flat in np.argsort(-fractions, axis=None, kind="stable")[:most]:
            at = tuple(int(index) for index in np.unravel_index(flat, values.shape))
            if fractions[at] > noise:
                found.append((row_at(*at), float(values[at])))

    counts = np.zeros((arrays.depots, arrays.vehicles))
    np.add.at(counts, (support.depot, support.vehicle), usage)
    offer(counts.sum().reshape(1), 1, lambda _: routes(n))
    offer(counts.sum(axis=1), BRANCHING.route_counts, lambda g: routes(n, depot=g))
    offer(counts.sum(axis=0), BRANCHING.route_counts, lambda k: routes(n, vehicle=k))
    offer(counts, BRANCHING.pair_counts, lambda g, k: routes(n, depot=g, vehicle=k))
    for field, size in (("depot", arrays.depots), ("vehicle", arrays.vehicles)):
        served = np.zeros((size, n))
        np.add.at(served, getattr(support, field), support.visits * usage[:, None])
        # A customer's only depot or type is fractional through slack alone.
        served *= (served > 0).sum(axis=0) > 1
        offer(served, BRANCHING.assignments, lambda at, i, field=field: visits(n, i, **{field: at}))
    flow = arc_flow(arrays, support, usage)
    offer(np.triu(flow + flow.T), BRANCHING.edges, lambda i, j: on_arcs(n, [i, j], [j, i]))
    clusters = _clusters(arrays)

    def offer_entries(flow: Floats, vehicle: int | None) -> None:
        inside = ((clusters @ flow[:n, :n]) * clusters).sum(axis=1)
        entering = clusters @ flow[:, :n].sum(axis=0) - inside
        # Large clusters matter more, and would seldom be the most fractional ones.
        for part in np.array_split(np.arange(len(clusters))[::-1], [n // 8, n // 3]):
            sets = clusters[part]
            offer(
                entering[part],
                BRANCHING.clusters,
                lambda at, sets=sets: entries(sets[at], vehicle=vehicle),
            )

    offer_entries(flow, None)
    rooms = arrays.capacity[support.vehicle]
    if len(rooms) and rooms.max() >= BRANCHING.lorry_ratio * rooms.min():
        lorry = int(support.vehicle[rooms.argmax()])
        offer_entries(arc_flow(arrays, support, usage * (support.vehicle == lorry)), lorry)
    if not found:
        offer(flow, BRANCHING.arcs, lambda i, j: on_arcs(n, i, j))
    return found


def _clusters(arrays: Arrays) -> NDArray[np.bool_]:
    """Nested sets of nearby customers, the tightest first."""
    n = arrays.customers
    between = np.minimum(arrays.matrix[:n, :n], arrays.matrix[:n, :n].T)
    members = list(np.eye(n, dtype=bool))
    if n > 2:
        for a, b, *_ in linkage(np.minimum(between[np.triu_indices(n, 1)], 1e100), "average"):
            members.append(members[int(a)] | members[int(b)])
    return np.array(members[n:-1], bool).reshape(-1, n)
