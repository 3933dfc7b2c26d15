"""Branch-and-price, after a cheap bound that holds if it gets no further."""

import math

from lclrp_instances.arrays import Arrays, Tour
from lclrp_mip import location_bound
from lclrp_mip.events import Bound, Emit, Phase
from lclrp_mip.limits import MOST_CUSTOMERS_TO_PRICE

_MOST_THREADS = 8


def solve_instance(
    emit: Emit,
    arrays: Arrays,
    start: list[Tour] | None,
    routes: list[Tour],
    threads: int,
    cautious: bool,
) -> None:
    """When `cautious`, after a bound was contradicted, only the cheap bound is given."""
    bound = 0.0
    emit(Phase("bounding by facility location"))
    for bound in location_bound.location_bounds(arrays):
        emit(Bound(bound, location_bound.METHOD))
    if arrays.customers <= MOST_CUSTOMERS_TO_PRICE and bound < math.inf and not cautious:
        from lclrp_mip.branch_price.tree import Tree

        emit(Phase("pricing routes"))
        Tree(emit, arrays, min(threads, _MOST_THREADS)).search(start, routes, bound)
