"""A cheap bound first, and then branch-and-price, or for many customers the bound by zones."""

import math
from collections.abc import Iterable

import numpy as np

from lclrp_instances.arrays import Arrays, Tour
from lclrp_mip import location_bound
from lclrp_mip.access import can_drive
from lclrp_mip.branch_price.compilation import load_solver
from lclrp_mip.counts import ROOM
from lclrp_mip.events import LOADING, Bound, DepotBounds, Emit, Found, Phase
from lclrp_mip.fields import require_supported
from lclrp_mip.limits import MOST_CUSTOMERS_TO_BRANCH, MOST_THREADS, prices_routes
from lclrp_mip.location import Bounds
from lclrp_mip.trips import as_single_trips
from lclrp_mip.validity import verified_cost


def solve_instance(
    emit: Emit,
    arrays: Arrays,
    start: list[Tour] | None,
    routes: list[Tour],
    threads: int,
    cautious: bool,
    decides: bool = False,
    carbon_price: float = 0.0,
    records: bool = False,
) -> None:
    """When `cautious`, after a bound was contradicted, only the cheap bound is given.

    `carbon_price` is the Lagrange multiplier of a cap on CO2, for the bound by zones. With
    `records`, the tree sends the steps of a proof's file.
    """
    require_supported(arrays.instance, "branch-price")
    if not can_drive(arrays):
        if (cost := verified_cost(arrays, [])) < math.inf:
            emit(Found([]))
        emit(Bound(cost, location_bound.METHOD))
        return
    emit(Phase("bounding by facility location"))
    single = as_single_trips(arrays, start)
    threads = min(threads, MOST_THREADS)
    best = _reported(emit, location_bound.location_bounds(single), location_bound.METHOD)
    if best.value == math.inf or cautious or not prices_routes(arrays.customers, arrays.depots):
        return
    emit(LOADING)
    load_solver(arrays.timed or arrays.has_volume)
    emit(Phase("pricing routes"))
    if arrays.customers <= MOST_CUSTOMERS_TO_BRANCH:
        from lclrp_mip.branch_price.tree.search import Tree
        from lclrp_mip.branch_price.tree.settings import Settings

        # The file cannot hold the bound by facility location, so its tree must not lean on that.
        known = Bounds(0.0, np.zeros_like(best.by_depot)) if records else best
        Tree(emit, arrays, Settings(), threads, decides, records=records).search(
            start, routes, *known
        )
    else:
        from lclrp_mip.zones import bound as zones
        from lclrp_mip.zones.settings import ZoneSettings

        refund = carbon_price * arrays.max_co2 * ROOM if arrays.capped else 0.0
        day = single.priced(carbon_price) if refund else single, start, 1.0
        search = zones.ZoneBound([day], ZoneSettings(), threads)
        cost = math.inf if start is None else verified_cost(arrays, start)
        _reported(emit, search.bounds(emit, cost, decides, refund), zones.METHOD)


def _reported(emit: Emit, found: Iterable[Bounds], method: str) -> Bounds:
    """`found` has at least one, and each is as high as the one before."""
    for bounds in found:
        emit(Bound(bounds.value, method))
        emit(DepotBounds(bounds.by_depot))
    return bounds
