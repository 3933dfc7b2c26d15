"""Finding three customers of whom fractional routes visit two more than once in all."""

from collections.abc import Collection
from itertools import combinations, pairwise

import numpy as np

from lclrp_instances.arrays import Floats, Ints
from lclrp_mip.branch_price.columns import Columns
from lclrp_mip.branch_price.rows import AnyRow, SubsetCut
from lclrp_mip.branch_price.settings import CUTS


def subset_cuts(
    support: Columns, usage: Floats, known: Collection[SubsetCut], most: int
) -> list[AnyRow]:
    """The most violated triples, with no customer in many of them. A known one keeps its memory."""
    cuts: list[AnyRow] = []
    appearances, in_mind = np.zeros((2, support.visits.shape[1]))
    memories = {cut.customers: cut.memory for cut in known}
    for cut in known:
        in_mind[cut.nodes] += 1
    for triple in _violated(support, usage).tolist() if most > 0 else ():
        if max(appearances[i] for i in triple) >= CUTS.subset_cuts_per_customer:
            continue
        customers = frozenset(triple)
        cut = SubsetCut(
            customers, _legs_between(support, triple).union(memories.get(customers, ()))
        )
        if in_mind[cut.nodes].max() < CUTS.cuts_in_mind:
            appearances[triple] += 1
            in_mind[cut.nodes] += 1
            cuts.append(cut)
        if len(cuts) == most:
            break
    return cuts


def _violated(support: Columns, usage: Floats) -> Ints:
    """The worst first."""
    visited = np.minimum(support.visits, 1.0)
    weighted = visited * usage[:, None]
    together = weighted.T @ visited
    triples, sums = [np.zeros((0, 3), np.int64)], [np.zeros(0)]
    for i, own in enumerate(together):
        # The routes of one customer add up to 1 at most, so all three pairs must share some.
        others = i + 1 + np.flatnonzero(own[i + 1 :])
        through = np.ix_(np.flatnonzero(visited[:, i]), others)
        pairs = own[others, None] + own[others] + together[np.ix_(others, others)]
        pairs -= 2 * weighted[through].T @ visited[through]
        j, k = np.nonzero(np.triu(pairs, 1) > 1 + CUTS.subset_violation)
        triples.append(np.column_stack([np.full(len(j), i), others[j], others[k]]))
        sums.append(pairs[j, k])
    return np.vstack(triples)[np.argsort(-np.concatenate(sums), kind="stable")[: CUTS.triples]]


def _legs_between(support: Columns, triple: list[int]) -> frozenset[tuple[int, int]]:
    """For each route that visits two of the three: all pairs of the stops from one to the other."""
    legs: set[tuple[int, int]] = set()
    for number in np.flatnonzero(support.visits[:, triple].sum(axis=1) > 1).tolist():
        stops = support.tours[number].stops
        hits = [at for at, stop in enumerate(stops) if stop in triple]
        first, last = min(pairwise(hits), key=lambda pair: pair[1] - pair[0])
        legs.update(combinations(stops[first : last + 1], 2))
    return frozenset(legs)
