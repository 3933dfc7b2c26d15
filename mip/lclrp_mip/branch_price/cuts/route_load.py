"""Route load knapsack cuts (Liguori, Mahjoub, Marques, Sadykov and Uchoa, 2023), by rounding.

A depot of 420 takes at most two routes that carry over 140, where the master would take 2.8 of 150.
"""

import math
from dataclasses import replace

import numpy as np

from lclrp_instances.arrays import Arrays, Floats
from lclrp_mip.branch_price.cuts.settings import CutSettings
from lclrp_mip.branch_price.model.columns import Columns
from lclrp_mip.branch_price.model.rows import AnyRow, depot_count
from lclrp_mip.counts import ROOM

# A step is so much below a whole share of a route's load that no rounding error decides its count.
_BELOW = 1 - 1e-7


def route_load_cuts(
    arrays: Arrays, support: Columns, usage: Floats, opened: Floats, settings: CutSettings
) -> list[AnyRow]:
    """The most violated at each depot. With two flows, a label would need its load of each."""
    if arrays.delivery.any() and arrays.pickup.any():
        return []
    goods, cuts = arrays.delivery + arrays.pickup, list[AnyRow]()
    loads = support.visits @ goods
    for g in np.flatnonzero(arrays.depot_capacity < goods.sum()).tolist():
        own = (support.depot == g) & (loads > 0)
        parts = np.arange(1, 1 + settings.most_load_steps)[:, None]
        steps = np.ravel(_BELOW * np.unique(loads[own]) / parts)
        most = np.floor(arrays.depot_capacity[g] * ROOM / steps)
        excess = np.floor(loads[own] / steps[:, None]) @ usage[own] - most * opened[g]
        # In routes of the depot's mean load, since a finer step has larger coefficients.
        violation = excess * steps / (loads[own].mean() if own.any() else 1.0)
        if violation.max(initial=0.0) > settings.route_load_violation:
            best = int(violation.argmax())
            row = depot_count(-most[best] * np.eye(arrays.depots)[g], "route load")
            row = replace(row, depot=g, load_step=float(steps[best]), is_cut=True)
            cuts.append(row.within(-math.inf, 0.0))
    return cuts
