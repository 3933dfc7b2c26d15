"""The index sets of the model, named by the instance's ids, and the size it may have."""

import math
from collections import defaultdict

import numpy as np

from lclrp_instances.arrays import Arrays, Floats
from lclrp_instances.errors import InputError
from lclrp_mip.counts import fleet_sizes
from lclrp_mip.three_index.reach import reaches
from lclrp_mip.three_index.settings import SETTINGS
from lclrp_mip.three_index.timetable import longest_sum, timetables
from lclrp_runtime.machine import memory_bytes


def check_size(arrays: Arrays, per_vehicle: bool) -> None:
    vehicles = sum(fleet_sizes(arrays)) if per_vehicle else arrays.vehicles
    sites = arrays.customers + arrays.depots
    # Time and volume each add up to two flows to the two of the goods, with fewer rows.
    flows = 1 + (arrays.timed + arrays.has_volume) / 2
    size = SETTINGS.bytes_per_arc * sites**2 * (vehicles * flows + arrays.depots / 4)
    allowed = min(SETTINGS.most_bytes, memory_bytes() / 2)
    if size > allowed:
        raise InputError(
            f"the three-index model of this instance needs about {size / 2**30:,.1f} GB, and"
            f" {allowed / 2**30:.1f} GB are allowed; use --method branch-price for a bound, or"
            " the default --method ehh for a plan"
        )


class Network:
    def __init__(self, arrays: Arrays, per_vehicle: bool) -> None:
        check_size(arrays, per_vehicle)
        instance = arrays.instance
        self.arrays, self.per_vehicle = arrays, per_vehicle
        self.customers = {customer.id: customer for customer in instance.customers}
        clash = any(depot.id in self.customers for depot in instance.depots)
        prefix = "depot " if clash else ""
        while clash and any(prefix + depot.id in self.customers for depot in instance.depots):
            prefix += "_"
        self.node_of_depot = {depot.id: prefix + depot.id for depot in instance.depots}
        self.depots = {prefix + depot.id: depot for depot in instance.depots}
        self.nodes = [*self.customers, *self.depots]
        self.indices_of_type = {
            vehicle.id: [f"{vehicle.id}#{n + 1}" for n in range(count)]
            if per_vehicle
            else [vehicle.id]
            for vehicle, count in zip(instance.vehicle_types, fleet_sizes(arrays), strict=True)
        }
        self.vehicles = {k: v for v in instance.vehicle_types for k in self.indices_of_type[v.id]}
        # The positions of nodes and of vehicles' types in `arrays`.
        self.site = {name: number for number, name in enumerate(self.nodes)}
        self.kind = {k: at for at, own in enumerate(self.indices_of_type.values()) for k in own}
        self.length = {
            (i, j): length
            for i, row in zip(self.nodes, arrays.matrix.tolist(), strict=True)
            for j, length in zip(self.nodes, row, strict=True)
            if i != j and length < math.inf and (i in self.customers or j in self.customers)
        }
        self.after: dict[str, list[str]] = defaultdict(list)
        self.before: dict[str, list[str]] = defaultdict(list)
        for i, j in self.length:
            self.after[i].append(j)
            self.before[j].append(i)
        self.delivery = dict.fromkeys(self.depots, 0.0)
        self.delivery.update((i, customer.delivery) for i, customer in self.customers.items())
        self.pickup = dict.fromkeys(self.depots, 0.0)
        self.pickup.update((i, customer.pickup) for i, customer in self.customers.items())
        self.optional = {i: c for i, c in self.customers.items() if c.carrier_cost is not None}
        self.timetables = timetables(arrays)
        self.reaches = reaches(arrays, self.timetables)
        # A limit typed as 999999999 would be a big M, so it is cut down to what there is to limit.
        goods = float(np.maximum(arrays.delivery, arrays.pickup).sum())
        longest = longest_sum(arrays.matrix, np.isfinite(arrays.matrix), arrays.customers)
        self.most_load = {k: min(v.capacity, goods) for k, v in self.vehicles.items()}
        self.most_length = {
            k: min(v.max_distance, longest)
            for k, v in self.vehicles.items()
            if v.max_distance is not None
        }
        # A volume or a duration that no route can reach gets no rows.
        bulk = float(np.maximum(arrays.delivery_volume, arrays.pickup_volume).sum())
        self.most_volume = self._below(arrays.volume, bulk)
        day = max((table.longest for table in self.timetables), default=0.0)
        self.most_duration = self._below(arrays.max_duration, day)
        least = SETTINGS.light_share * max(reach.load for reach in self.reaches)
        self.light = {i for i in self.customers if max(self.delivery[i], self.pickup[i]) <= least}
        self.is_light = np.array([i in self.light for i in self.customers], bool)

    def _below(self, limits: Floats, most: float) -> dict[str, float]:
        return {k: float(limits[at]) for k, at in self.kind.items() if limits[at] < most}
