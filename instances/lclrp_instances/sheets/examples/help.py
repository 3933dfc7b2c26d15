"""The help sheet of a workbook to start from."""

from lclrp_instances.fields import Declaration, Quantity, declared
from lclrp_instances.instance import TABLES, Distance, Instance, Objective, Rules
from lclrp_instances.sheets.writing.instance_tables import Rows

_ABOUT_ALL = (
    "Write units in the headings, like delivery (t) or fixed_cost (EUR per year).",
    "With none, numbers are in km, litres, kg of CO2, and any one unit of goods, for one day.",
    "Place the sites by lat and lon, or by x and y, or add a sheet 'distances'.",
    "For travel times, set the speed, or add a sheet 'durations (min)' laid out like 'distances'.",
    "The command 'lclrp check' shows how the workbook was read.",
)
_ONLY_IN_SHEETS: Rows = [
    ["settings", "days_per_year", "Working days. Needed for anything by the week, month or year."],
    ["settings", "distance_unit", "km or miles: the unit of distances and rates that name none."],
    ["settings", "split_orders", "yes: an order above the largest vehicle becomes several visits."],
    [
        "settings",
        "years",
        "The years over which one-off costs are spread, in place of horizon_days.",
    ],
    [
        "settings",
        "discount_rate",
        "Such as 8%. With 'years', it makes later savings count for less.",
    ],
    [
        "settings",
        "finish_by_closing",
        "yes: service must end, and not only start, within a window.",
    ],
    [
        "settings",
        "carrier_drop_cost",
        "A carrier's price for each drop. Customers may have their own.",
    ],
    ["settings", "carrier_goods_cost", "What it adds for the goods. Put (per kg) beside the name."],
    ["settings", "carrier_least_cost", "Its least price for a drop."],
    ["settings", "carrier_drop_co2", "Kg of CO2 for each drop that the carrier makes."],
    [
        "settings",
        "carrier_goods_co2",
        "What it adds for the goods, with a unit like (kg per tonne).",
    ],
    ["customers", "closure", "When it is closed within its window, like 12:30-13:30."],
    ["customers", "date", "With orders of several days, 'lclrp design' plans each."],
    ["days", "date", "In this optional sheet, each date or scenario of the orders."],
    ["days", "weight", "How much that day counts: its probability, or its days in a year."],
]
_HINTS_BY_NAME = {
    "vehicle_types": "Write them like: van; lorry.",
    "present": "Write yes or no.",
    "max_co2": "Or put a unit beside its name, like (t per year).",
}
_HINTS = {
    Quantity.MONEY_PER_VEHICLE: "Put a period in the heading, like (per month).",
    Quantity.ENERGY_PER_TIME: "Put a unit in the heading, like (l/h).",
    Quantity.ENERGY_OF_DRAG: "Put a unit in the heading, like (l per km per (km/h)^2).",
    Quantity.TIME_OF_DAY: "Write it like 08:30.",
    Quantity.WINDOWS: "Write them like 08:00-12:00, 14:00-18:00.",
    Quantity.STOP_DURATION: "Put (min) or (h) in the heading.",
    Quantity.ROUTE_DURATION: "Put (min) or (h) in the heading.",
}


def help_sheet() -> Rows:
    settings = [*map(declared(Distance).__getitem__, ("speed", "detour"))]
    settings += [*declared(Objective).values(), *declared(Rules).values()]
    settings.append(declared(Instance)["weight"])
    return [
        ["sheet", "column or setting", "meaning"],
        *(["all", "", text] for text in _ABOUT_ALL),
        *(_row(table, f) for table, record in TABLES.items() for f in declared(record).values()),
        *(_row("settings", field) for field in settings),
        *_ONLY_IN_SHEETS,
    ]


def _row(table: str, field: Declaration) -> list[str]:
    hint = _HINTS_BY_NAME.get(field.name) or _HINTS.get(field.quantity)
    scope = "Only 'lclrp design' counts it." if field.design_only else None
    blank = None if field.needed else f"Blank: {field.default_text}."
    text = " ".join(filter(None, (field.meaning, scope, hint, blank)))
    return [table, field.name, text.replace("`", "'")]
