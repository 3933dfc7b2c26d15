"""Several days of one network: their names, and what they must share."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import fsum

from lclrp_instances.codes import Assumed
from lclrp_instances.doubts import doubts_of, unheard
from lclrp_instances.errors import InputError, listing
from lclrp_instances.fields import ORDERS
from lclrp_instances.instance import Customer, Instance, Rules, Units, fields_of
from lclrp_instances.moves import doubts_of_moves
from lclrp_instances.notes import Note, emit, warning
from lclrp_instances.record import LARGEST_NUMBER

_UNSTATED = {"period": "day"}
_SHARED_OF_OBJECTIVE = ("horizon_days", "co2_scope")


def title_of_day(network: str, date: str | None) -> str:
    """What `read_days` calls it, so that its plans and files can be told apart."""
    return f"{network} | {date}" if date else network


def network_name(days: Sequence[Instance]) -> str:
    names = {day.name.removesuffix(title_of_day("", day.date)) for day in days}
    return names.pop() if len(names) == 1 else f"A network for {len(days):,} days"


def day_names(days: Sequence[Instance]) -> list[str]:
    """Their dates, or their own names, or else numbers."""
    for names in ([day.date or day.name for day in days], [day.name for day in days]):
        if len(set(names)) == len(days):
            return names
    return [f"day {number}" for number in range(1, len(days) + 1)]


def goods_of(day: Instance) -> float:
    """Its total delivery, or its total pickup if that is more."""
    return max(fsum(c.delivery for c in day.customers), fsum(c.pickup for c in day.customers))


def present_depots(days: Sequence[Instance]) -> tuple[str, ...]:
    """Those that are open today."""
    named = {customer.present_depot for day in days for customer in day.customers}
    return tuple(depot.id for depot in days[0].depots if depot.present or depot.id in named)


def doubts_of_days(days: Sequence[Instance], names: Sequence[str]) -> list[Note]:
    """A doubt that differs from day to day only in its figures is given for its first day."""
    found: dict[tuple[str, str], list[tuple[str, Note]]] = defaultdict(list)
    for name, day in zip(names, days, strict=True):
        for doubt in doubts_of(day):
            found[doubt.code, doubt.subject].append((name, doubt))
    return [
        doubt if len(cases) >= len(days) else replace(doubt, text=f"on {name}, {doubt.text}")
        for cases in found.values()
        for name, doubt in cases[:1]
    ] + [*_doubts_of_all(days)]


def _doubts_of_all(days: Sequence[Instance]) -> Iterator[Note]:
    yield from doubts_of_moves(days[0].depots, present_depots(days))
    if len(days) > 1 and (cap := days[0].rules.max_co2) is not None:
        yield warning(
            Assumed.DAILY_CAP,
            f"the max_co2 of {cap:,.6g} kg holds on each day, the busiest too; for a target on the"
            " mean, such as a year's, leave it out and give 'design' the option --max-co2",
        )


def warn_of_days(days: Sequence[Instance], names: Sequence[str]) -> None:
    """As `warn_of_doubts` does for one instance."""
    shared = [doubt for doubt in _doubts_of_all(days) if doubt.warning]
    news = [doubt for day in days for doubt in unheard(day, shared)]
    for doubt in doubts_of_days(days, names) if news else ():
        if doubt.warning:
            emit(doubt)


def aligned(days: Sequence[Instance], names: Sequence[str]) -> list[Instance]:
    """With their depots and vehicle types in one order. Other differences in those are errors."""
    first = days[0]
    faults = [
        f"{name}: {fault} in {names[0]}"
        for name, day in zip(names[1:], days[1:], strict=True)
        for fault in _differences(first, day)
    ]
    if faults:
        raise InputError(
            f"all days need the same depots and vehicle types, in the same units: {listing(faults)}"
        )
    if not any(day.weight for day in days):
        raise InputError("weight: is 0 on every day; give some day a weight above 0")
    tables = {"depots": first.depots, "vehicle_types": first.vehicle_types}
    return [
        day if all(getattr(day, t) == rows for t, rows in tables.items()) else day.replace(**tables)
        for day in days
    ]


def _differences(first: Instance, day: Instance) -> Iterator[str]:
    for table, kind in (("depots", "depot"), ("vehicle_types", "vehicle type")):
        usual, own = ({row.id: row for row in getattr(each, table)} for each in (first, day))
        yield from (f"lacks {kind} '{name}', which is" for name in usual if name not in own)
        for name, row in own.items():
            if name not in usual:
                yield f"has {kind} '{name}', which is not"
                continue
            for field, value in row:
                if value != (other := getattr(usual[name], field)):
                    yield f"{kind} '{name}' has {field} {value}, but {other}"
    # Prices may change from day to day, but a mean needs one horizon and one kind of CO2.
    for part, fields in (("rules", Rules.model_fields), ("objective", _SHARED_OF_OBJECTIVE)):
        for field in fields:
            value, other = (getattr(getattr(each, part), field) for each in (day, first))
            if value != other:
                yield f"{part}.{field} is {value}, but {other}"
    for field, value in day.units or Units():
        other, usual_unit = getattr(first.units or Units(), field), _UNSTATED.get(field, "unstated")
        value, other = value or usual_unit, other or usual_unit
        if field not in ("fuel", "co2", "time") and value != other:
            yield f"units.{field} is {value}, but {other}"


def with_every_customer(days: Sequence[Instance]) -> Instance:
    """The first day with each customer of any day. It is unchecked: its matrix may lack some."""
    customers: dict[str, Customer] = {}
    for name, day in zip(day_names(days), days, strict=True):
        for own in day.customers:
            first = customers.setdefault(own.id, own)
            if (first.lat, first.lon, first.x, first.y) != (own.lat, own.lon, own.x, own.y):
                raise InputError(
                    f"customer '{own.id}' has another position on {name} than on an earlier day;"
                    " make them agree, or give each place its own id"
                )
    changes = {"name": network_name(days), "date": None, "customers": tuple(customers.values())}
    return days[0].model_copy(update=changes)


def with_demand(day: Instance, factor: float) -> Instance:
    """With every order multiplied."""
    names = fields_of(*ORDERS)
    if any(factor * getattr(c, name) > LARGEST_NUMBER for c in day.customers for name in names):
        raise InputError(f"demand: {factor:g} times an order is above {LARGEST_NUMBER:g}")
    customers = (
        customer.model_copy(update={name: factor * getattr(customer, name) for name in names})
        for customer in day.customers
    )
    return day.model_copy(update={"customers": tuple(customers)})
