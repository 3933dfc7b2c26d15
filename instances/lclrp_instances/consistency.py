"""The rules that tie an instance's tables to one another."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from lclrp_instances.fields import TIMES, Quantity, declared

if TYPE_CHECKING:
    from lclrp_instances.instance import Customer, Depot, Instance, VehicleType

MOST_CUSTOMERS = 50_000
MOST_DEPOTS = 1_000
MOST_VEHICLE_TYPES = 100

_BY_TIME = (Quantity.MONEY_PER_TIME, Quantity.ENERGY_PER_TIME, Quantity.ENERGY_OF_DRAG)
TIMED = (*TIMES, Quantity.WINDOWS, *_BY_TIME)


def faults(instance: "Instance") -> list[str]:
    return [
        *_table_faults(instance),
        *_position_faults(instance),
        *_price_faults(instance),
        *_time_faults(instance),
        *_site_rule_faults(instance),
        *_present_depot_faults(instance),
        *_horizon_faults(instance),
    ]


def _table_faults(instance: "Instance") -> Iterator[str]:
    for table, rows, least, most in (
        ("customers", instance.customers, 0, MOST_CUSTOMERS),
        ("depots", instance.depots, 1, MOST_DEPOTS),
        ("vehicle_types", instance.vehicle_types, 1, MOST_VEHICLE_TYPES),
    ):
        if len(rows) < least:
            yield f"{table}: at least one is needed"
        if len(rows) > most:
            yield f"{table}: {len(rows):,} are more than the limit of {most:,}"
        for name in _repeated(row.id for row in rows):
            yield f"{table}: id '{name}' is repeated"


def _price_faults(instance: "Instance") -> Iterator[str]:
    types, prices = instance.vehicle_types, instance.objective
    burning = (v for v in types if v.energy == "fuel" and v.fuel_price is None)
    if prices.fuel_price is None and any(v.uses_energy for v in burning):
        yield "objective.fuel_price: is needed, since vehicle types have fuel rates"
    for name, own in (("electricity_price", "fuel_price"), ("co2_per_kwh", "co2_per_litre")):
        lacking = [v.id for v in types if v.energy == "electricity" and getattr(v, own) is None]
        if lacking and getattr(prices, name) is None:
            yield f"objective.{name}: is needed, since vehicle type '{lacking[0]}' is electric"


def _time_faults(instance: "Instance") -> Iterator[str]:
    if not has_travel_times(instance) and (use := first_use_of_time(dict(instance))):
        yield f"distance: 'speed' or 'durations' is needed, since {use}"


def _site_rule_faults(instance: "Instance") -> Iterator[str]:
    known = [vehicle.id for vehicle in instance.vehicle_types]
    for table in ("customers", "depots"):
        for number, site in enumerate(getattr(instance, table)):
            for name in site.vehicle_types or ():
                if name not in known:
                    yield (
                        f"{table}[{number}] (id {site.id!r}).vehicle_types: there is no"
                        f" vehicle type '{name}'; the types are {', '.join(known)}"
                    )


def _present_depot_faults(instance: "Instance") -> Iterator[str]:
    present = {None: None} | {depot.id: depot.present for depot in instance.depots}
    for number, customer in enumerate(instance.customers):
        if (name := customer.present_depot) not in present or present[name] is False:
            place = f"customers[{number}] (id {customer.id!r}).present_depot"
            if name in present:
                yield f"{place}: depot '{name}' is marked as not present; change one of the two"
            else:
                yield f"{place}: there is no depot '{name}'"


def _horizon_faults(instance: "Instance") -> Iterator[str]:
    costs = ((d, n) for d in instance.depots for n in ("opening_cost", "closing_cost"))
    first = next(((depot, name) for depot, name in costs if getattr(depot, name)), None)
    if first and instance.objective.horizon_days is None:
        yield (
            f"objective.horizon_days: is needed, since depot '{first[0].id}' has '{first[1]}'; add"
            " the working days over which such costs are spread, such as 1250 for five years"
        )


def _position_faults(instance: "Instance") -> Iterator[str]:
    if instance.distance.ids is None:
        metric = instance.distance.metric
        needed = ("x", "y") if metric == "euclidean" else ("lat", "lon")
        for site in instance.sites:
            if missing := [name for name in needed if getattr(site, name) is None]:
                kind = type(site).__name__.lower()
                yield f"{kind} '{site.id}': {metric} distance needs {' and '.join(missing)}"
        return
    for name in _repeated(instance.distance.ids):
        yield f"distance.ids: '{name}' is repeated"
    for name in sorted({c.id for c in instance.customers} & {d.id for d in instance.depots}):
        yield f"'{name}' names a customer and a depot; with a matrix, ids must differ"
    known = set(instance.distance.ids)
    for site in instance.sites:
        if site.id not in known:
            yield f"distance.ids: '{site.id}' is missing"


def has_travel_times(instance: "Instance") -> bool:
    return instance.distance.speed is not None or instance.distance.durations is not None


def first_use_of_time(tables: Mapping[str, Any]) -> str | None:
    """In words, the first field among these tables' records that calls for travel times."""
    for table in ("customers", "depots", "vehicle_types"):
        rows: Sequence[Customer | Depot | VehicleType] = tables.get(table, ())
        for field in declared(type(rows[0])).values() if rows else ():
            for row in rows if field.quantity in TIMED or field.name == "speed_factor" else ():
                if getattr(row, field.name) != field.default:
                    return f"{table[:-1].replace('_', ' ')} '{row.id}' has '{field.name}'"
    return "the rules have 'buffer'" if getattr(tables.get("rules"), "buffer", 0) else None


def _repeated(names: Iterable[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]
