"""Branching candidates: robust rows that are integral in every plan, but not in the master."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import linkage

from lclrp_instances.arrays import Arrays, Flags, Floats
from lclrp_mip.branch_price.branching.settings import BranchingSettings
from lclrp_mip.branch_price.master.lp import Master
from lclrp_mip.branch_price.model.rows import Row, entries, on_arcs, routes, vehicles, visits
from lclrp_mip.branch_price.node import Node


class Candidate(NamedTuple):
    row: Row
    value: float

    @property
    def sides(self) -> list[tuple[float, float]]:
        """The row's bounds in the up branch and in the down branch."""
        return [(math.ceil(self.value), math.inf), (-math.inf, math.floor(self.value))]

    @property
    def counts_routes(self) -> bool:
        """Such a row counts the arrivals at the depot, which is the last vertex."""
        return self.row.arrivals is not None and bool(self.row.arrivals[-1])

    def children(self, node: Node) -> list[Node]:
        return [node.child(self.row.within(*ends)) for ends in self.sides]


def fractionality(values: Floats) -> Floats:
    return np.abs(values - values.round())


def candidates_of(master: Master, settings: BranchingSettings) -> list[Candidate]:
    """The most fractional of each kind. Empty only if the master's solution is a plan.

    Once all arcs, and each customer's depot and vehicle type, are integral, so are the routes.
    """
    arrays, (support, usage) = master.arrays, master.support()
    n, noise = arrays.customers, master.noise
    found: list[Candidate] = []

    def offer(values: Floats, most: int, row_at: Callable[..., Row]) -> None:
        fractions = fractionality(values)
        for flat in np.argsort(-fractions, axis=None, kind="stable")[:most]:
            at = tuple(int(index) for index in np.unravel_index(flat, values.shape))
            if fractions[at] > noise:
                found.append(Candidate(row_at(*at), float(values[at])))

    # Numbers of routes: in all, by depot, by type, and by both.
    counts = support.counts(usage)
    offer(counts.sum().reshape(1), 1, lambda _: routes(n))
    offer(counts.sum(axis=1), settings.others, lambda g: routes(n, depot=g))
    offer(counts.sum(axis=0), settings.others, lambda k: routes(n, vehicle=k))
    offer(counts, settings.others, lambda g, k: routes(n, depot=g, vehicle=k))

    if master.extras.fleets.any():
        # The same numbers of vehicles, where those differ.
        counts = np.where(master.extras.fleets, master.fleets, counts)
        offer(counts.sum().reshape(1), 1, lambda _: vehicles(arrays))
        offer(counts.sum(axis=1), settings.others, lambda g: vehicles(arrays, depot=g))
        offer(counts.sum(axis=0), settings.others, lambda k: vehicles(arrays, vehicle=k))
        offer(counts, settings.others, lambda g, k: vehicles(arrays, g, k))

    if arrays.optional.any():
        visited = (usage @ support.visits) * arrays.optional
        offer(visited, settings.others, lambda i: visits(n, i))

    # Assignments of a customer to a depot, and to a type.
    for field, size in (("depot", arrays.depots), ("vehicle", arrays.vehicles)):
        served = np.zeros((size, n))
        np.add.at(served, getattr(support, field), support.visits * usage[:, None])
        # A customer's only depot or type is fractional through slack alone.
        served *= (served > 0).sum(axis=0) > 1
        offer(served, settings.others, lambda at, i, field=field: visits(n, i, **{field: at}))

    flow = support.arc_flow(usage)
    offer(np.triu(flow + flow.T), settings.edges, lambda i, j: on_arcs(n, [i, j], [j, i]))

    clusters = _clusters(arrays)

    def offer_cutsets(flow: Floats, vehicle: int | None) -> None:
        inside = ((clusters @ flow[:n, :n]) * clusters).sum(axis=1)
        entering = clusters @ flow[:, :n].sum(axis=0) - inside
        # Large clusters matter more but are seldom the most fractional, so sizes compete apart.
        for part in np.array_split(np.arange(len(clusters))[::-1], [n // 8, n // 3]):
            sets = clusters[part]
            offer(
                entering[part],
                settings.others,
                lambda at, sets=sets: entries(sets[at], vehicle=vehicle),
            )

    offer_cutsets(flow, None)
    capacities = arrays.capacity[support.vehicle]
    if len(capacities) and capacities.max() >= settings.lorry_ratio * capacities.min():
        lorry = int(support.vehicle[capacities.argmax()])
        offer_cutsets(support.arc_flow(usage * (support.vehicle == lorry)), lorry)
    if not found:
        offer(flow, settings.edges, lambda i, j: on_arcs(n, i, j))
    return found


def _clusters(arrays: Arrays) -> Flags:
    """The sets of an average-linkage clustering of the customers, the tightest first."""
    n = arrays.customers
    between = np.minimum(arrays.matrix[:n, :n], arrays.matrix[:n, :n].T)
    members = list(np.eye(n, dtype=bool))
    if n > 2:
        for a, b, *_ in linkage(np.minimum(between[np.triu_indices(n, 1)], 1e100), "average"):
            members.append(members[int(a)] | members[int(b)])
    return np.array(members[n:-1], bool).reshape(-1, n)
