"""Columns of things that lclrp does not model, and what to tell the user of each."""

import re

from lclrp_instances.sheets.reading.units.parse import folded

ONE_OFF = re.compile(
    r"one.?(off|time)|\b(opening|closing|closure|exit|set.?up|fit.?out|relocation|moving"
    r"|start.?up|build|construction|purchase|acquisition) (cost|fee|price)|capex|investi?[mt]"
    r"|redundanc|dilapidation|einmal|eroffnung|couts? d.ouverture|costes? de apertura"
)
_CUSTOMERS = ("customers", "orders")
_SITES = (*_CUSTOMERS, "depots")
_CLOSED = r"lunch|\bbreak\b|pause|\(closed"
_NOT_KEPT = "is a limit that plans do not keep"
OWN_HOURS = f"{_NOT_KEPT}; give a type's hours under 'Shift start' and 'Shift end'"
_BY_TYPE = f"{_NOT_KEPT}; list the types that may call at a site in its column 'vehicle_types'"
_COLUMNS = (
    (
        ("vehicle_types",),
        ONE_OFF,
        "is paid once, and no result counts it; give a year's depreciation as 'standing_cost'",
    ),
    (
        ("vehicle_types",),
        r"start|\bend|finish|begin|\bfrom\b|until|earliest|latest|window|\btw\b",
        OWN_HOURS,
    ),
    (
        ("vehicle_types",),
        r"(daily|weekly) rest",
        f"{_NOT_KEPT}; limit a day's work by 'Max shift (h)'",
    ),
    (
        ("vehicle_types",),
        r"\bbreaks?\b|pause|\brest\b|lunch",
        f"{_NOT_KEPT}; give a break under 'Break (min)' and 'Break after (h)'",
    ),
    (
        ("vehicle_types",),
        r"trips|(multi|second).?trip|reload",
        f"{_NOT_KEPT}; give 'Trips per day' and 'Reload time (min)'",
    ),
    (
        ("vehicle_types",),
        r"speed|km/h|\bmph",
        f"{_NOT_KEPT}; give a type's 'Average speed (km/h)' or its 'Speed factor'",
    ),
    (
        ("vehicle_types",),
        r"\bgv[wm]|gross (veh\w* )?weight|height|width|axle|refrigerat|chilled|temperature",
        _BY_TYPE,
    ),
    (("depots",), _CLOSED, f"{_NOT_KEPT}: a depot has one window"),
    (_CUSTOMERS, _CLOSED, f"{_NOT_KEPT}; give it under 'Lunch closure', like 12:30-13:30"),
    (_CUSTOMERS, r"buffer", f"{_NOT_KEPT}; give the setting 'Buffer (min)' for all customers"),
    (
        _CUSTOMERS,
        r"(carrier|courier|haulier).*(cost|price|rate|tariff|fee|charge|co2)",
        "is not used; give a carrier's price or CO2 for the order, per drop, or per kg",
    ),
    (
        _CUSTOMERS,
        r"frequen|(visits|deliveries|drops) ?(per|a|/) ?w"
        r"|^(mon|tues?|wed(nes)?|thu(rs)?|fri)(day)?$",
        "is not used; list the days of a customer's visits in a column 'date', like Mon/Thu",
    ),
    (
        ("vehicle_types",),
        r"depot|\bbase\b|\bhome\b",
        f"{_NOT_KEPT}; list the types that each depot may have in its column 'vehicle_types'",
    ),
    (
        (*_SITES, "vehicle_types"),
        r"skill|(exclu|forbid|bann|not.?allow|prohib)\w* (veh|truck|type)|veh\w* (exclu|requir)"
        r"|restrict|requires|requirement|required (veh|truck|type)|tail.?lift|\baccess\b"
        r"|(veh|truck).*\((not|exc|bann|forbid)|not.?allowed|(vehicle|truck) size",
        _BY_TYPE,
    ),
)


def unmodelled(table: str, heading: str) -> str | None:
    text = folded(heading)
    return next(
        (why for tables, p, why in _COLUMNS if table in tables and re.search(p, text)), None
    )
