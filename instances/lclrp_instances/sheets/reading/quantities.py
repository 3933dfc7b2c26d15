"""What each column and setting measures: the declared fields, and those that only sheets have."""

from lclrp_instances.fields import Declaration, Quantity, declared
from lclrp_instances.instance import TABLES, Distance, Objective, Rules
from lclrp_instances.sheets.reading.spans import SPAN_FIELDS

# A whole order's price and CO2, and the parts of a tariff.
CARRIER_FIELDS = {
    **dict.fromkeys(
        ("carrier_cost", "carrier_drop_cost", "carrier_least_cost"), Quantity.MONEY_PER_DROP
    ),
    "carrier_goods_cost": Quantity.MONEY_PER_GOODS,
    **dict.fromkeys(("carrier_co2", "carrier_drop_co2"), Quantity.CO2_PER_DROP),
    "carrier_goods_co2": Quantity.CO2_PER_GOODS,
}
YES_NO_FIELDS = ("finish_by_closing", "carrier_allowed", "own_fleet_only")
# Fields that a setting may give for all rows of their table.
FOR_EVERY_ROW = {
    **dict.fromkeys(("max_trips", "break_after", "break_time", "speed_factor"), "vehicle_types"),
    "reload_time": "depots",
}
_ONLY_IN_SHEETS = {
    **dict.fromkeys(("fuel", "kwh", "kwh_empty", "kwh_full"), Quantity.ENERGY_PER_DISTANCE),
    **dict.fromkeys(("unit_weight", "pallet_weight"), Quantity.WEIGHT_OF_ONE),
    "distance": Quantity.LEG_LENGTH,
    "duration": Quantity.LEG_DURATION,
    **dict.fromkeys(SPAN_FIELDS, Quantity.TIME_OF_DAY),
    **dict.fromkeys(YES_NO_FIELDS, Quantity.TEXT),
    **CARRIER_FIELDS,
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
