"""Each site's own resources, for an instance that has more limits than the paper's."""

import numpy as np

from lclrp_heuristics.engine.resources import TYPES_IN_A_WORD, Resources
from lclrp_heuristics.engine.tables import SITE_RESOURCES
from lclrp_instances.arrays import Arrays, Floats, Ints
from lclrp_runtime.jit import Table
from lclrp_runtime.records import table

# A window is widened by some rounding errors, so that an exact fit counts as one. It cannot have
# the room that loads get, since that would also shorten the waiting, and so the duration.
_ROUNDING = 1e-14


def needs_resources(arrays: Arrays) -> bool:
    handling = bool(arrays.handling_cost.any())
    return arrays.timed or arrays.has_volume or arrays.has_site_rules or handling


def site_resources(arrays: Arrays, order: Ints) -> Table:
    """For the sites in this order."""

    def customers(values: Floats) -> Floats:
        return np.append(values, np.zeros(arrays.depots))

    barred = ~arrays.permitted @ type_bits(arrays)
    own: dict[str, Table] = {
        "duration": arrays.service_time,
        "earliest": arrays.earliest,
        "latest": arrays.latest * (1 + _ROUNDING),
        "delivery_volume": customers(arrays.delivery_volume),
        "pickup_volume": customers(arrays.pickup_volume),
        "peak_volume": customers(np.maximum(arrays.delivery_volume, arrays.pickup_volume)),
        "restricted": barred.any(axis=1),
        "barred_low": barred[:, 0],
        "barred_high": barred[:, 1],
        "handling_cost": np.append(np.zeros(arrays.customers), arrays.handling_cost),
    }
    sites = table(SITE_RESOURCES, len(order))
    sites["own"] = Resources()
    for name, values in own.items():
        sites["own"][:, Resources._fields.index(name)] = values[order]
    return sites


def type_bits(arrays: Arrays) -> Ints:
    """Each vehicle type's bit, in the low and the high word."""
    bits, types = np.zeros((arrays.vehicles, 2), np.int64), np.arange(arrays.vehicles)
    bits[types, types // TYPES_IN_A_WORD] = 1 << types % TYPES_IN_A_WORD
    return bits
