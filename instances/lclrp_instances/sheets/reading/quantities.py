"""What each column and setting measures: the declared fields, and those that only sheets have."""

from lclrp_instances.fields import Declaration, Quantity, declared
from lclrp_instances.instance import TABLES, Distance, Objective, Rules

_ONLY_IN_SHEETS = {
    **dict.fromkeys(("fuel", "kwh", "kwh_empty", "kwh_full"), Quantity.ENERGY_PER_DISTANCE),
    **dict.fromkeys(("unit_weight", "pallet_weight"), Quantity.WEIGHT_OF_ONE),
    "distance": Quantity.LEG_LENGTH,
    "duration": Quantity.LEG_DURATION,
    "window": Quantity.TIME_OF_DAY,
}
RECORDS = {**TABLES, "orders": TABLES["customers"]}
_SETTINGS = {n: f for n, f in declared(Distance).items() if n not in ("values", "durations")}
_BY_NAME = {
    name: field.quantity
    for fields in (*map(declared, (*TABLES.values(), Objective, Rules)), _SETTINGS)
    for name, field in fields.items()
} | _ONLY_IN_SHEETS


def declaration_of(table: str, name: str) -> Declaration | None:
    return declared(RECORDS[table]).get(name) if table in RECORDS else None


def quantity_of(table: str, name: str) -> Quantity | None:
    """A name like `capacity` measures one thing for depots, and another for vehicles."""
    field = declaration_of(table, name)
    return field.quantity if field else _BY_NAME.get(name)


def names_of(*quantities: Quantity) -> tuple[str, ...]:
    """For a quantity that has one meaning in all tables, which depots' own do not."""
    return tuple(name for name, quantity in _BY_NAME.items() if quantity in quantities)
