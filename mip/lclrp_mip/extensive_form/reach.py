"""Which designs the extensive form takes on, judged without listing a route."""

import math
from collections.abc import Sequence

import numpy as np

from lclrp_instances.arrays import Arrays, to_arrays
from lclrp_instances.errors import InputError
from lclrp_instances.instance import Instance
from lclrp_mip.access import bases
from lclrp_mip.counts import ROOM
from lclrp_mip.fields import FieldTable, models

# Of one day. The listing keeps a table with an entry for each set of them.
_MOST_CUSTOMERS = 12
MOST_DAYS = 31
# Orders of stops, each counted for every depot and vehicle type. Listing so many takes about 2 s.
_MOST_ORDERS = 12_000_000
# Sets of stops, counted likewise. Each may be a column of the MIP.
_MOST_ROUTES = 13_000
# Under a cap on CO2, a set may have several orders, and the MIP is harder.
_MOST_CAPPED_ROUTES = 5_000

_SITE = "id x y lat lon earliest latest vehicle_types"
_KNOWN = {
    "instance": "format name date weight note units origin customers depots vehicle_types distance"
    " objective rules",
    "objective": "depot_weight vehicle_weight distance_weight fuel_weight fuel_price"
    " electricity_price carbon_price co2_per_litre co2_per_kwh co2_scope horizon_days",
    "rules": "max_depots max_co2 buffer",
    "customers": f"{_SITE} delivery pickup service_time delivery_volume pickup_volume"
    " present_depot",
    "depots": f"{_SITE} capacity fixed_cost co2 status handling_cost handling_co2 trunk_cost"
    " trunk_co2 available site present opening_cost closing_cost",
    "vehicle_types": "id capacity fixed_cost standing_cost distance_cost fuel_empty fuel_full"
    " energy available max_distance volume max_duration time_cost engine_fuel drag_fuel fuel_price"
    " co2_per_litre",
}
# Any other field is left to the search, since ignoring it could make the bound false.
FIELDS = FieldTable(
    "the extensive form", **{table: {names: models("")} for table, names in _KNOWN.items()}
)


def heeds_co2(days: Sequence[Instance], capped: bool) -> bool:
    return capped or any(day.rules.max_co2 is not None for day in days)


def is_small(days: Sequence[Instance], capped: bool = False) -> bool:
    """Whether to list their routes. It depends on the days alone, and not on the machine.

    `capped` says that their mean CO2 will be limited or minimised.
    """
    if len(days) > MOST_DAYS or any(len(day.customers) > _MOST_CUSTOMERS for day in days):
        return False
    most_routes = _MOST_CAPPED_ROUTES if heeds_co2(days, capped) else _MOST_ROUTES
    orders = routes = 0
    for day in days:
        try:
            FIELDS.require(day)
        except InputError:
            return False
        arrays = to_arrays(day)
        for vehicle, depots in enumerate(bases(arrays).sum(axis=0).tolist()):
            sizes = range(1, _most_stops(arrays, vehicle) + 1)
            routes += depots * sum(math.comb(arrays.customers, size) for size in sizes)
        # All types share the paths from a depot, so each is tried on those of the largest.
        longest = max(_most_stops(arrays, vehicle) for vehicle in range(arrays.vehicles))
        paths = sum(math.perm(arrays.customers, size) for size in range(longest + 2))
        orders += int(arrays.usable.sum()) * (arrays.vehicles + 3) * (paths + 300 * (longest + 1))
        if orders > _MOST_ORDERS or routes > most_routes:
            return False
    return True


def _most_stops(arrays: Arrays, vehicle: int) -> int:
    weight, room = arrays.capacity[vehicle], arrays.volume[vehicle]
    loads = [
        (arrays.delivery, weight),
        (arrays.pickup, weight),
        (arrays.delivery_volume, room),
        (arrays.pickup_volume, room),
    ]
    return min(int((np.sort(goods).cumsum() <= limit * ROOM).sum()) for goods, limit in loads)
