"""Separation of rounded capacity cuts, by connected components and by greedy growth.

A set is entered as often as its goods need, less a relief for each customer left to a carrier.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from lclrp_instances.arrays import Arrays, Floats
from lclrp_mip.counts import vehicle_shares

Members = NDArray[np.bool_]

_LEAST_SHORTFALL = 0.03


def violated_sets(
    arrays: Arrays, flow: Floats, most: int, carried: Floats | None = None
) -> list[tuple[Members, float]]:
    """Sets with the vehicles they need, worst first. `flow[i, j]` is between customers.

    `carried` is each customer's share that is left to a carrier. Without it, every relief is 1.
    """
    both_ways = flow + flow.T
    shares = vehicle_shares(arrays)
    sets = np.unique(
        np.vstack([_components(both_ways), _grown(shares, both_ways, carried)]), axis=0
    )
    needed = _needed(sets @ shares)
    entering = sets.sum(axis=1) - ((sets @ flow) * sets).sum(axis=1)
    shortfall = needed - entering + _unrelieved(shares, sets, carried)
    shortfall = np.where(sets.any(axis=1), shortfall, 0.0)
    worst = np.argsort(-shortfall, kind="stable")[:most]
    return [(sets[i], float(needed[i])) for i in worst if shortfall[i] > _LEAST_SHORTFALL]


def reliefs(shares: Floats, sets: Members) -> Floats:
    """By set and customer, from the mixed-integer rounding of the set's greatest demand.

    A vehicle is saved only once carriers take all that the last vehicle would hold.
    """
    if not shares.size:
        return sets.astype(np.float64)
    totals = sets @ shares
    own, last = shares.T[totals.argmax(axis=1)], totals.max(axis=1) - (_needed(totals) - 1)
    relief: Floats = np.divide(
        own, last[:, None], out=np.ones(own.shape), where=own < last[:, None]
    )
    return relief * sets


def _unrelieved(shares: Floats, sets: Members, carried: Floats | None) -> Floats | float:
    if carried is None or not carried.any():
        return 0.0
    return (sets - reliefs(shares, sets)) @ carried


def _needed(shares: Floats) -> Floats:
    needed: Floats = np.ceil(shares.max(axis=1, initial=1.0))
    return needed


def _components(both_ways: Floats) -> Members:
    sets = []
    for threshold in (1e-6, 0.25, 0.5):
        count, labels = connected_components(csr_array(both_ways > threshold), directed=False)
        sets.append(labels == np.arange(count)[:, None])
    return np.vstack(sets)


def _grown(shares: Floats, both_ways: Floats, carried: Floats | None) -> Members:
    """From each customer, add the one with most flow to the set. Keep the most violated prefix."""
    count = len(both_ways)
    seeds = np.arange(count)
    sets, ties, entering = np.eye(count, dtype=bool), both_ways.copy(), np.ones(count)
    taken, worst, worst_sets = shares.copy(), np.zeros(count), sets.copy()
    for _ in range(count - 1):
        added = np.where(sets, -1.0, ties).argmax(axis=1)
        entering += 1 - ties[seeds, added]
        sets[seeds, added] = True
        ties += both_ways[added]
        taken += shares[added]
        shortfall = _needed(taken) - entering + _unrelieved(shares, sets, carried)
        worse = shortfall > worst + 1e-6
        worst[worse], worst_sets[worse] = shortfall[worse], sets[worse]
    return worst_sets
