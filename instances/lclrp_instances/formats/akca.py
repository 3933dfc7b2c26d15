"""The format of Akca, Berger and Ralphs."""

from lclrp_instances.errors import InputError
from lclrp_instances.formats.numbers import Line
from lclrp_instances.recipes import Published, PublishedCustomer, PublishedDepot

_ROUNDING = {0.0: "none", 1.0: "up", 2.0: "nearest"}


def parse_akca(name: str, lines: list[Line]) -> Published:
    head = lines[0]
    customers, depots = head.whole(0, "customer count"), head.whole(1, "depot count")
    vehicle_capacity, vehicle_cost, cost_per_unit = head.values[2:]
    if len(lines) != 2 + customers + depots:
        raise InputError(
            f"line {head.number} calls for {2 + customers + depots} lines, not {len(lines)}"
        )
    if cost_per_unit:
        raise InputError(f"line {head.number}: a cost per unit carried is not modelled")
    *_, rounding = lines[1].first("lower bound", "upper bound", "rounding")
    if rounding not in _ROUNDING:
        raise InputError(f"line {lines[1].number}: rounding must be 0, 1 or 2, not {rounding:g}")
    depot_rows = [
        line.first("number", "x", "y", "fixed cost", "capacity") for line in lines[2 + customers :]
    ]
    return Published(
        name,
        [
            PublishedCustomer(*line.first("number", "x", "y", "demand")[1:])
            for line in lines[2 : 2 + customers]
        ],
        [PublishedDepot(x, y, capacity, cost) for _, x, y, cost, capacity in depot_rows],
        vehicle_capacity,
        vehicle_cost,
        rounding=_ROUNDING[rounding],
    )
