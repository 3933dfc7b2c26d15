"""What each exact method does with each field of an instance.

A new field needs a row in all three tables; until it has one, a method refuses an instance that
uses it. `relaxes` needs no other code if ignoring the field loses no plan and makes none dearer, as
with a new limit or a new cost. The verifier then rejects or re-prices the solver's plans. A field
that allows new plans or lowers a cost must be modelled or refused.
"""

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from lclrp_instances.errors import InputError
from lclrp_instances.instance import TABLES, Instance
from lclrp_instances.record import Record


class Treatment(StrEnum):
    MODELS = "models"
    RELAXES = "relaxes"
    REFUSES = "refuses"
    # The field changes neither which plans are valid, nor what they cost.
    NO_BEARING = "no bearing"


class Rule(NamedTuple):
    treatment: Treatment
    how: str


def models(how: str) -> Rule:
    return Rule(Treatment.MODELS, how)


def relaxes(how: str) -> Rule:
    return Rule(Treatment.RELAXES, how)


def refuses(why: str) -> Rule:
    return Rule(Treatment.REFUSES, why)


_NO_BEARING = Rule(Treatment.NO_BEARING, "")
_UNKNOWN = refuses("it has no rule for it")


class FieldTable:
    """One method's rules, by names such as `depots.capacity`."""

    def __init__(self, method: str, **tables: dict[str, Rule]) -> None:
        """Each key of a table holds the names of the fields that share its rule."""
        self.method = method
        self.rules = {
            f"{table}.{name}": rule
            for table, rows in tables.items()
            for names, rule in rows.items()
            for name in names.split()
        }

    def require(self, instance: Instance) -> None:
        """Raises `InputError` if the instance uses a field that the method refuses."""
        if refused := self._used(instance, Treatment.REFUSES):
            reasons = "; ".join(f"{name} ({rule.how})" for name, rule in refused.items())
            raise InputError(f"{self.method} does not take {reasons}")

    def relaxed(self, instance: Instance) -> str:
        """The fields that the instance uses and the method relaxes. Empty if there are none."""
        return ", ".join(self._used(instance, Treatment.RELAXES))

    def why_unfinished(self, instance: Instance, otherwise: str) -> str:
        relaxed = self.relaxed(instance)
        return f"it cannot finish the proof, since it relaxes {relaxed}" if relaxed else otherwise

    def _used(self, instance: Instance, treatment: Treatment) -> dict[str, Rule]:
        """A field is used if any record has another value than its default."""
        used = {}
        for table, records in _records(instance):
            for name, field in type(records[0]).model_fields.items():
                rule = self.rules.get(f"{table}.{name}", _UNKNOWN)
                values = (getattr(record, name) for record in records)
                if rule.treatment == treatment and any(value != field.default for value in values):
                    used[f"{table}.{name}"] = rule
        return used


def _records(instance: Instance) -> Iterator[tuple[str, tuple[Record, ...]]]:
    yield "instance", (instance,)
    yield "objective", (instance.objective,)
    yield "rules", (instance.rules,)
    for table in TABLES:
        if records := getattr(instance, table):
            yield table, records


# Rows that are the same for all methods.
_INSTANCE = {
    "format name date weight note units origin": _NO_BEARING,
    "customers depots vehicle_types objective rules": models("field by field"),
}
_RULES = {"buffer": models("taken off the windows")}
_SITE = {"id": models("an index"), "x y lat lon": models("through the distances")}
_OBJECTIVE = {
    "depot_weight vehicle_weight distance_weight fuel_weight": models("factors of the costs"),
    "fuel_price electricity_price": models("the price of energy"),
    "carbon_price co2_per_litre co2_per_kwh": models("added to the costs"),
    "horizon_days co2_scope": _NO_BEARING,
}

THREE_INDEX = FieldTable(
    "the three-index model",
    instance=_INSTANCE | {"distance": models("the arcs' lengths and times")},
    objective=_OBJECTIVE,
    rules=_RULES | {"max_depots": models("a row on y"), "max_co2": models("a row on its CO2")},
    customers=_SITE
    | {
        "delivery pickup": models("two flows on the arcs"),
        "earliest latest service_time": models("flows of time"),
        "windows": relaxes("from the first opening to the last closing"),
        "release": relaxes("left out"),
        "carrier_cost carrier_co2": models("a variable for each customer"),
        "delivery_volume pickup_volume": models("two more flows"),
        "vehicle_types": models("a row bars other types"),
        "present_depot": _NO_BEARING,
    },
    depots=_SITE
    | {
        "capacity": models("equation (13)"),
        "fixed_cost co2": models("the cost of y"),
        "status": models("fixes y"),
        "earliest latest": models("flows of time"),
        "handling_cost handling_co2 trunk_cost trunk_co2": models("the cost of z"),
        "vehicle_types": models("a row bars other types"),
        "available": models("a row on its routes"),
        "reload_time": models("no vehicle reloads"),
        "site": models("a row on y"),
        "present opening_cost closing_cost": _NO_BEARING,
    },
    vehicle_types={
        "id": models("an index"),
        "standing_cost": _NO_BEARING,
        "capacity": models("equation (17)"),
        "fixed_cost distance_cost": models("the cost of x"),
        "fuel_empty fuel_full energy engine_fuel drag_fuel": models("equation (2)"),
        "fuel_price co2_per_litre": models("the price of its energy"),
        "available": models("equation (4)"),
        "max_distance": models("a flow of distance"),
        "volume": models("limits the flows of volume"),
        "max_duration time_cost earliest latest speed_factor": models("flows of time"),
        "max_trips": refuses("each of its vehicles drives one route"),
        "break_after break_time": relaxes("left out"),
    },
)

BRANCH_PRICE = FieldTable(
    "branch-and-price",
    instance=_INSTANCE | {"distance": models("the arcs' lengths and times")},
    objective=_OBJECTIVE,
    rules=_RULES | {"max_depots max_co2": models("a row of the master")},
    customers=_SITE
    | {
        "delivery pickup": models("load resources"),
        "earliest latest service_time": models("time resources"),
        "windows": models("a label for each window"),
        "release": models("a time resource"),
        "carrier_cost carrier_co2": models("a column for each customer"),
        "delivery_volume pickup_volume": models("volume resources"),
        "vehicle_types": models("left out of other types' subproblems"),
        "present_depot": _NO_BEARING,
    },
    depots=_SITE
    | {
        "capacity": models("rows of the master"),
        "fixed_cost co2": models("the cost of y"),
        "status": models("fixes y"),
        "earliest latest": models("time resources"),
        "handling_cost handling_co2 trunk_cost trunk_co2": models("the cost of a visit"),
        "vehicle_types": models("no subproblem for other types"),
        "available": models("a row of the master"),
        "reload_time": models("part of the work of several trips"),
        "site": models("a row of the master"),
        "present opening_cost closing_cost": _NO_BEARING,
    },
    vehicle_types={
        "id": models("an index"),
        "standing_cost": _NO_BEARING,
        "capacity": models("limits the load resources"),
        "fixed_cost distance_cost": models("the cost of a route"),
        "fuel_empty fuel_full energy": models("load-dependent cost of a label"),
        "engine_fuel drag_fuel": models("the cost of an arc"),
        "fuel_price co2_per_litre": models("the price of its energy"),
        "available": models("a row of the master"),
        "max_distance": models("a length resource"),
        "volume": models("limits the volume resources"),
        "max_duration time_cost": models("a duration resource"),
        "earliest latest speed_factor": models("its subproblems' times"),
        "max_trips": relaxes("a depot's trips fit its vehicles in sum"),
        "break_after break_time": relaxes("they only limit a day's work"),
    },
)

# With route prices too, whose routes may be relaxed, and which cover only a depot's zone.
LOCATION = FieldTable(
    "the facility-location bound",
    instance=_INSTANCE | {"distance": relaxes("shortest paths and shortest legs")},
    objective=_OBJECTIVE,
    rules=_RULES
    | {"max_depots": models("limits the depots chosen"), "max_co2": relaxes("a multiplier")},
    customers=_SITE
    | {
        "delivery pickup": relaxes("a fraction of a vehicle"),
        "earliest latest service_time": relaxes("tested on its own round trip"),
        "windows release": relaxes("tested on its own round trip"),
        "carrier_cost carrier_co2": models("limits its multiplier"),
        "delivery_volume pickup_volume": relaxes("a fraction of a vehicle"),
        "vehicle_types": models("other types give it no share"),
        "present_depot": _NO_BEARING,
    },
    depots=_SITE
    | {
        "capacity": relaxes("a multiplier, on the larger flow"),
        "fixed_cost co2": models("the cost of opening"),
        "status": models("fixes its opening"),
        "earliest latest": relaxes("tested on each round trip"),
        "handling_cost handling_co2 trunk_cost trunk_co2": models("part of a share"),
        "vehicle_types": models("other types give no share"),
        "available": relaxes("a least number of depots"),
        "reload_time": relaxes("the least of any depot"),
        "site": models("chooses one depot of a site"),
        "present opening_cost closing_cost": _NO_BEARING,
    },
    vehicle_types={
        "id": models("an index"),
        "standing_cost": _NO_BEARING,
        "capacity": relaxes("filled in fractions"),
        "fixed_cost distance_cost": relaxes("paid in fractions"),
        "fuel_empty fuel_full": relaxes("burnt on shortest paths"),
        "engine_fuel drag_fuel": relaxes("at the most economical speed of any leg"),
        "energy fuel_price co2_per_litre": models("selects the prices"),
        "available": relaxes("a multiplier, with route prices"),
        "max_distance": relaxes("tested on each round trip"),
        "volume": relaxes("filled in fractions"),
        "max_duration time_cost": relaxes("without waiting, in fractions"),
        "earliest latest": relaxes("tested on each round trip"),
        "speed_factor": models("divides its times"),
        "max_trips": relaxes("each trip pays a share of the vehicle"),
        "break_after break_time": relaxes("they only limit a day's work"),
    },
)

# By how a bound's name begins.
_BY_BOUND = {"three-index": THREE_INDEX, "branch-and-price": BRANCH_PRICE, "facility": LOCATION}


def require_supported(instance: Instance, method: str) -> None:
    """`method` is `mip`, or `branch-price`, which starts with the facility-location bound."""
    for table in (THREE_INDEX,) if method == "mip" else (BRANCH_PRICE, LOCATION):
        table.require(instance)


def relaxed_in_bound(instance: Instance, bound_method: str) -> str:
    """The fields that the instance uses and that a bound of this name relaxes."""
    (table,) = (table for start, table in _BY_BOUND.items() if bound_method.startswith(start))
    return table.relaxed(instance)


def note_if_relaxed(instance: Instance, bound_method: str = BRANCH_PRICE.method) -> dict[str, str]:
    """For the settings of a run that gives such a bound."""
    relaxed = relaxed_in_bound(instance, bound_method)
    return {"relaxed_fields": relaxed} if relaxed else {}
