"""An order above the largest vehicle, split into full loads and a rest."""

import math
from collections.abc import Container, Sequence

from lclrp_instances.codes import Assumed, Doubted
from lclrp_instances.instance import TOLERANCE, Customer, Depot, VehicleType
from lclrp_instances.sheets.reading.log import ReadingLog, some
from lclrp_instances.sheets.reading.tables.table import AMOUNTS
from lclrp_instances.units import tidied

# More than this for one customer in one day is a mistake of unit or period.
_MOST_LOADS = 100
# And so is more than this for most customers.
_USUAL_LOADS = 10
_ADVICE = (
    "write the unit and the period in the headings, as in 'delivery (kg per year)' and"
    " 'capacity (t)'"
)


def _loads(customer: Customer, vehicle: VehicleType) -> float:
    """How many times the order fills the vehicle."""
    room = max(customer.delivery_volume, customer.pickup_volume)
    by_room = (
        0.0
        if vehicle.volume is None or not room
        else room / vehicle.volume
        if vehicle.volume
        else math.inf
    )
    return max(max(customer.delivery, customer.pickup) / vehicle.capacity, by_room)


def split_large_orders(
    customers: Sequence[Customer],
    depots: Sequence[Depot],
    fleet: Sequence[VehicleType],
    wanted: bool,
    by_carrier: Container[str],
    log: ReadingLog,
) -> tuple[list[Customer], dict[str, str]]:
    """The visits, and for each that is a part of an order, the id of its customer.

    An order of those `by_carrier` has a plan even if it stays whole.
    """
    homes = [depot.vehicle_types for depot in depots if depot.status != "closed"]
    fleet = [v for v in fleet if v.available != 0 and any(h is None or v.id in h for h in homes)]
    fleet.sort(key=lambda vehicle: -vehicle.capacity)
    left = {v.id: math.inf if v.available is None else v.available * v.max_trips for v in fleet}
    taken = {site.id for table in (customers, depots) for site in table}
    visits: list[Customer] = []
    owners: dict[str, str] = {}
    counts: dict[str, int] = {}
    whole: list[str] = []
    for customer in customers:
        allowed = customer.vehicle_types
        suited = fleet if allowed is None else [v for v in fleet if v.id in allowed]
        if any(_loads(customer, vehicle) <= 1 + TOLERANCE for vehicle in suited):
            visits.append(customer)
            continue
        suited = sorted(
            (v for v in suited if _loads(customer, v) < math.inf), key=lambda v: _loads(customer, v)
        )
        if suited and not wanted and customer.id not in by_carrier:
            whole.append(customer.id)
        # With no vehicle for it at all, the verifier says why there is no plan.
        shares = _shares(customer, suited, left, log) if suited and wanted else [1.0]
        if len(shares) == 1:
            visits.append(customer)
            continue
        counts[customer.id] = len(shares)
        rest = {field: getattr(customer, field) for field in AMOUNTS}
        for number, share in enumerate(shares, start=1):
            name = f"{customer.id} ({number}/{len(shares)})"
            while name in taken:
                name += "'"
            part = (
                {f: float(f"{getattr(customer, f) * share:.13g}") for f in AMOUNTS}
                if number < len(shares)
                else rest
            )
            rest = {field: max(0.0, tidied(rest[field] - part[field])) for field in AMOUNTS}
            visits.append(customer.replace(id=name, **part))
            owners[name] = customer.id
    if whole:
        cause = f"orders above the largest vehicle are kept whole, so no plan exists: {some(whole)}"
        log.warn(
            Doubted.UNSPLIT_ORDER,
            "customers",
            f"{cause}; to split them, set 'split_orders' to 'yes'",
        )
    if counts:
        orders = some((f"'{name}' into {count}" for name, count in counts.items()), quote="")
        cause = "orders above the largest vehicle are split into full loads and a rest"
        log.warn(Assumed.SPLIT_ORDER, "customers", f"{cause}, each a visit of its own: {orders}")
    if sum(count > _USUAL_LOADS for count in counts.values()) > max(1, len(customers) / 2):
        log.error(
            "customers",
            f"most orders fill the largest vehicle over {_USUAL_LOADS} times; {_ADVICE}",
        )
    elif len(counts) > max(1, len(customers) / 2):
        cause = "most orders are above the largest vehicle; are they for one day, and in its unit?"
        log.warn(Doubted.MANY_LOADS, "customers", cause)
    return visits, owners


def _shares(
    customer: Customer, suited: list[VehicleType], left: dict[str, float], log: ReadingLog
) -> list[float]:
    """Each load goes on the largest type of which a vehicle is left."""
    shares, rest = list[float](), 1.0
    for _ in range(_MOST_LOADS):
        vehicle = next((v for v in suited if left[v.id] >= 1), suited[0])
        share = 1 / _loads(customer, vehicle)
        if rest <= share * (1 + TOLERANCE / 2):
            return [*shares, rest]
        shares.append(share)
        rest -= share
        left[vehicle.id] -= 1
    times = f"{_loads(customer, suited[0]):,.0f} times"
    log.error(
        f"customer '{customer.id}'", f"its order fills the largest vehicle {times}; {_ADVICE}"
    )
    return [1.0]
