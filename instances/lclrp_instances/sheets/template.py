"""An instance as the tables of a workbook."""

from collections.abc import Sequence
from typing import Any

from lclrp_instances.instance import SPARSE_FIELDS, Instance
from lclrp_instances.record import Record

Rows = list[list[Any]]

HELP: Rows = [
    ["sheet", "column or setting", "meaning"],
    [
        "all",
        "",
        "Use one unit of goods, one of money and one period, such as kg, pounds and a day.",
    ],
    ["customers", "id", "A name or code, different in each row."],
    ["customers", "lat, lon", "Degrees. Or use x and y on a flat map, or add a sheet 'distances'."],
    [
        "customers",
        "delivery, pickup",
        "What the customer receives, and hands over at the same stop.",
    ],
    ["depots", "capacity", "Limits total delivery, and total pickup. Blank: no limit."],
    ["depots", "fixed_cost, co2", "Cost and kg of CO2 for the period, if the depot is open."],
    ["depots", "status", "candidate, open (paid for in any case) or closed."],
    ["vehicle_types", "capacity", "The most that may be on board."],
    ["vehicle_types", "fixed_cost", "Cost of each route."],
    ["vehicle_types", "distance_cost", "Cost per km, without fuel."],
    ["vehicle_types", "fuel_empty, fuel_full", "Litres per km: 9 litres per 100 km is 0.09."],
    ["vehicle_types", "available", "Routes of this type, over all depots. Blank: no limit."],
    ["vehicle_types", "max_distance", "Longest route in km. Blank: no limit."],
    ["settings", "fuel_price", "Per litre."],
    ["settings", "carbon_price", "Per kg of CO2: 80 per tonne is 0.08."],
    ["settings", "detour", "Road distance over straight-line distance."],
]


def instance_tables(instance: Instance) -> dict[str, Rows]:
    distance = instance.distance
    settings = {
        "name": instance.name,
        "note": instance.note,
        **distance.model_dump(exclude={"ids", "values"}, exclude_defaults=True),
        **instance.objective.model_dump(exclude_defaults=True),
        **instance.objective.model_dump(include={"co2_per_litre", "carbon_price"}),
    }
    if distance.metric == "euclidean" and any(site.lat is not None for site in instance.sites):
        settings["metric"] = "euclidean"
    tables = {
        "customers": _rows(instance, "customers") or [["id", "x", "y", "lat", "lon", "delivery"]],
        "depots": _rows(instance, "depots"),
        "vehicle_types": _rows(instance, "vehicle_types"),
        "settings": [["setting", "value"], *([k, v] for k, v in settings.items() if v is not None)],
    }
    if distance.ids is not None and distance.values is not None:
        tables["distances"] = [[None, *distance.ids]] + [
            [name, *("-" if length is None else length for length in row)]
            for name, row in zip(distance.ids, distance.values, strict=True)
        ]
    return tables


def _rows(instance: Instance, table: str) -> Rows:
    records: Sequence[Record] = getattr(instance, table)
    if not records:
        return []
    fields = [
        field
        for field, about in type(records[0]).model_fields.items()
        if field not in ("x", "y", "lat", "lon", *SPARSE_FIELDS[table])
        or any(getattr(r, field) != about.default for r in records)
    ]
    return [fields, *([getattr(record, field) for field in fields] for record in records)]
