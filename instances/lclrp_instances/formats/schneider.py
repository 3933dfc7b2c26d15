"""The JSON format of the instances of Schneider and Löffler."""

from lclrp_instances.recipes import Published, PublishedCustomer, PublishedDepot
from lclrp_instances.record import Amount, Number, Positive, Record


class _Customer(Record):
    index: int
    x: Number
    y: Number
    demand: Amount


class _Depot(Record):
    index: int
    x: Number
    y: Number
    capacity: Amount
    costs: Amount


class _File(Record):
    name: str
    type: str = "schneider"
    customers: tuple[_Customer, ...]
    depots: tuple[_Depot, ...]
    vehicle_capacity: Positive
    vehicle_costs: Amount


def parse_schneider(data: object) -> Published:
    file = _File.parse(data)
    return Published(
        file.name,
        [PublishedCustomer(c.x, c.y, c.demand) for c in file.customers],
        [PublishedDepot(d.x, d.y, d.capacity, d.costs) for d in file.depots],
        file.vehicle_capacity,
        file.vehicle_costs,
        scale=100.0,
        rounding="up",
    )
