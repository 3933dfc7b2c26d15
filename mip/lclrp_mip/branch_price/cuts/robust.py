"""Separation of the simpler robust cuts, whose duals are priced on arcs."""

import math

import numpy as np

from lclrp_instances.arrays import Arrays, Floats
from lclrp_mip.branch_price.cuts.settings import CutSettings
from lclrp_mip.branch_price.model.columns import Columns
from lclrp_mip.branch_price.model.rows import (
    IMPLIED,
    AnyRow,
    Row,
    customer_cover,
    depot_count,
    entries,
    linking_cut,
)
from lclrp_mip.capacity_cuts import reliefs, violated_sets
from lclrp_mip.counts import ROOM, Demand, other_demands, own_weight, vehicle_shares, work
from lclrp_mip.overloads import overload


def _served(arrays: Arrays, support: Columns, usage: Floats) -> Floats:
    served = np.zeros((arrays.depots, arrays.customers))
    np.add.at(served, support.depot, support.visits * usage[:, None])
    return served


def linking_cuts(
    arrays: Arrays, support: Columns, usage: Floats, opened: Floats, settings: CutSettings
) -> list[AnyRow]:
    excess = _served(arrays, support, usage) - opened[:, None]
    cuts: list[AnyRow] = []
    most = max(settings.linking_cuts, arrays.customers // settings.customers_per_linking_cut)
    for depot, own in enumerate(excess):
        worst = np.argsort(-own, kind="stable")[:most]
        cuts += [
            linking_cut(arrays, int(i), depot) for i in worst if own[i] > settings.depot_violation
        ]
    return cuts


def depot_cover(arrays: Arrays, opened: Floats, settings: CutSettings) -> list[AnyRow]:
    """If some depots together are too small, one of the others must open."""
    if arrays.optional.all():
        return []
    others, room, goods = arrays.usable.copy(), 0.0, own_weight(arrays)
    for depot in np.lexsort((arrays.depot_capacity, -opened.round(6))):
        if others[depot] and (room + arrays.depot_capacity[depot]) * ROOM < goods:
            others[depot], room = False, room + arrays.depot_capacity[depot]
    if opened @ others < 1 - settings.depot_violation:
        return [depot_count(others.astype(float)).within(1.0, math.inf)]
    return []


def customer_covers(
    arrays: Arrays, support: Columns, usage: Floats, settings: CutSettings
) -> list[AnyRow]:
    """A depot does not serve all of some customers who together are too much for it."""
    cuts: list[AnyRow] = []
    for depot, served in enumerate(_served(arrays, support, usage)):
        missing, room = np.maximum(0.0, 1 - served), arrays.depot_capacity[depot]
        for amounts in (arrays.delivery, arrays.pickup):
            some = np.flatnonzero((amounts > 0) & (missing < 1 - settings.customer_cover_violation))
            order = some[np.argsort(missing[some] / amounts[some], kind="stable")]
            enough = np.searchsorted(amounts[order].cumsum(), room * ROOM, side="right") + 1
            cover = overload(arrays, order[:enough].tolist(), room)
            if cover and missing[cover].sum() < 1 - settings.customer_cover_violation:
                cuts.append(customer_cover(arrays.customers, depot, cover, is_cut=True))
                break
    return cuts


def capacity_cuts(
    arrays: Arrays, support: Columns, usage: Floats, settings: CutSettings
) -> list[AnyRow]:
    """Rounded capacity cuts (Laporte and Nobert, 1983)."""
    flow = support.arc_flow(usage)
    if not arrays.optional.any():
        sets = violated_sets(arrays, flow[:-1, :-1], settings.cuts_per_round)
        return [entries(members, low=needed, is_cut=True) for members, needed in sets]
    carried, shares = (1 - flow.sum(axis=0)[:-1]) * arrays.optional, vehicle_shares(arrays)
    return [
        entries(members, low=needed, on_carriers=reliefs(shares, members[None])[0], is_cut=True)
        for members, needed in violated_sets(
            arrays, flow[:-1, :-1], settings.cuts_per_round, carried
        )
    ]


def aggregate_limit_cuts(
    arrays: Arrays, support: Columns, usage: Floats, settings: CutSettings
) -> list[AnyRow]:
    """The routes of a subproblem keep each limit on a route in sum.

    Only the routes of a relaxation can violate this, so the cuts win back part of what it drops.
    """
    n, cuts = arrays.customers, list[AnyRow]()
    demands = [Demand(flow, arrays.capacity) for flow in (arrays.delivery, arrays.pickup)]
    for depot, vehicle in sorted({(tour.depot, tour.vehicle) for tour in support.tours}):
        own = usage * (support.depot == depot) * (support.vehicle == vehicle)
        flow, sites = support.arc_flow(own), [*range(n), n + depot]
        limits = [(arrays.matrix[np.ix_(sites, sites)], arrays.max_distance)]
        if arrays.timed:
            steps = (
                arrays.travel_times / arrays.speed_factor[vehicle] + arrays.service_time[:, None]
            )
            limits.append((steps[np.ix_(sites, sites)], work(arrays).room))
        for amounts, room in [*demands, *other_demands(arrays)]:
            limits.append((np.tile(np.append(amounts, 0.0), (n + 1, 1)), room))
        for amounts, room in limits:
            if 0 < room[vehicle] < math.inf:
                # An arc that takes more than the whole limit is on no real route.
                shares = np.minimum(amounts / (room[vehicle] * ROOM), 2.0)
                shares[n] -= 1.0
                if (shares * flow).sum() > settings.aggregate_violation:
                    arcs = np.flatnonzero(shares)
                    cuts.append(
                        Row(
                            arcs,
                            shares.ravel()[arcs],
                            high=0.0,
                            depot=depot,
                            vehicle=vehicle,
                            is_cut=True,
                            kind=IMPLIED,
                        )
                    )
    return cuts
