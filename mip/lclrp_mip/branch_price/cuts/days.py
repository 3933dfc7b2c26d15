"""Cuts that give a depot's trips enough vehicles, where one may make several."""

import math
from collections.abc import Iterator

import numpy as np

from lclrp_instances.arrays import Arrays, Floats
from lclrp_mip.branch_price.cuts.settings import CutSettings
from lclrp_mip.branch_price.model.columns import Columns
from lclrp_mip.branch_price.model.rows import AnyRow, Row, fleets_of
from lclrp_mip.counts import ROOM, working_hours


def day_cuts(
    arrays: Arrays, support: Columns, usage: Floats, fleets: Floats, settings: CutSettings
) -> list[AnyRow]:
    """A vehicle's trips keep its limits on distance and time, so all of them do in sum."""
    cuts: list[AnyRow] = []
    for g, k in sorted(
        {(t.depot, t.vehicle) for t in support.tours if arrays.max_trips[t.vehicle] > 1}
    ):
        flow = support.arc_flow(usage * (support.depot == g) * (support.vehicle == k))
        for shares in _shares_of_a_day(arrays, g, k):
            if (shares * flow).sum() - fleets[g, k] > settings.day_violation:
                arcs, on_fleets = np.flatnonzero(shares), -fleets_of(arrays, g, k)
                cuts.append(
                    Row(
                        arcs,
                        shares.ravel()[arcs],
                        high=0.0,
                        depot=g,
                        vehicle=k,
                        on_fleets=on_fleets,
                        is_cut=True,
                    )
                )
    return cuts


def _shares_of_a_day(arrays: Arrays, depot: int, vehicle: int) -> Iterator[Floats]:
    """By tail and head, for each limit. Over one vehicle's arcs, they add up to at most 1."""
    n = arrays.customers
    sites = np.append(np.arange(n), n + depot)
    limits = [(arrays.matrix[np.ix_(sites, sites)], arrays.max_distance[vehicle])]
    if arrays.timed:
        # Each trip counts one reload, though the first needs none.
        reload = arrays.reload_time[n + depot]
        steps = arrays.travel_times[np.ix_(sites, sites)] / arrays.speed_factor[vehicle]
        steps += np.append(arrays.service_time[:n], reload)[:, None]
        limits.append((steps, working_hours(arrays)[depot, vehicle] + reload))
    for amounts, room in limits:
        if 0 < room < math.inf:
            # An arc that takes more than the whole limit is on no real route.
            yield np.minimum(amounts / (room * ROOM), 2.0)
