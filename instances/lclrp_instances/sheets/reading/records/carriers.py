"""A carrier's tariff, worked out as a price and an amount of CO2 for each visit."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from lclrp_instances.codes import Assumed, Converted, Ignored
from lclrp_instances.instance import Customer
from lclrp_instances.sheets.reading.log import ReadingLog
from lclrp_instances.sheets.reading.quantities import CARRIER_FIELDS
from lclrp_instances.sheets.reading.records.lines import Line
from lclrp_instances.units import tidied

CARRIER_ASIDE = (*CARRIER_FIELDS, "carrier_allowed", "own_fleet_only")
_PRICES = ("carrier_cost", "carrier_drop_cost", "carrier_goods_cost", "carrier_least_cost")


def tariff_of(settings: Mapping[str, Any], log: ReadingLog) -> dict[str, float]:
    """One price for all customers is a price for each drop."""
    tariff = {field: settings[field] for field in CARRIER_FIELDS if field in settings}
    for what in ("cost", "co2"):
        if (whole := tariff.pop(f"carrier_{what}", None)) is not None:
            if f"carrier_drop_{what}" in tariff:
                log.error("settings", f"the carrier's {what} for a drop is set twice")
            tariff[f"carrier_drop_{what}"] = whole
    return tariff


def with_carriers(
    visits: Sequence[Customer],
    owners: Mapping[str, str],
    aside: Mapping[str, Line],
    tariff: Mapping[str, float],
    as_stored: bool,
    log: ReadingLog,
) -> list[Customer]:
    """`owners` has the customer of each part of a split order, which is a drop of its own."""
    orders: dict[str, float] = {}
    for visit in (visit for visit in visits if visit.id in owners):
        orders[owners[visit.id]] = orders.get(owners[visit.id], 0.0) + _goods(visit)
    priced = []
    for visit in visits:
        line = aside[name := owners.get(visit.id, visit.id)]
        share = _goods(visit) / orders[name] if orders.get(name) else 1.0
        if (tariff or line.values.keys() & CARRIER_ASIDE) and _may_go(name, line, tariff, log):
            visit = _priced(visit, share, line, tariff, as_stored, log)
        priced.append(visit)
    return priced


def mind_unused_tariff(visits: Sequence[Customer], tariff: object, log: ReadingLog) -> None:
    if tariff and all(visit.carrier_cost is None for visit in visits):
        cause = "the carrier's tariff is not used, since it gives no customer a price"
        log.warn(Ignored.UNUSED_SETTING, "settings", cause)


def _goods(visit: Customer) -> float:
    return visit.delivery + visit.pickup


def _may_go(name: str, line: Line, tariff: Mapping[str, float], log: ReadingLog) -> bool:
    """A word like 'no' in place of a price has been read as infinity."""
    if line.values.get("carrier_allowed") is False or line.values.get("own_fleet_only"):
        return False
    own = {field: line.values[field] for field in _PRICES if field in line.values}
    if own and min(own.values()) == math.inf:
        if tariff and log.is_first("no carrier"):
            cause = f"has a word or a dash for a price, so no carrier serves '{name}'"
            remedy = "for the tariff of the settings, leave the cell blank"
            place = line.place(next(iter(own)))
            log.warn(Assumed.NO_VALUE, place, f"{cause}, like any other such; {remedy}")
        return False
    if own or tariff.keys() & _PRICES:
        return True
    given = next((field for field in CARRIER_ASIDE if line.values.get(field)), None)
    if given and log.is_first("no carrier's price"):
        cause = f"is not used for '{name}', or any other customer with no carrier's price"
        log.warn(Ignored.UNUSED_TEXT, line.place(given), cause)
    return False


def _priced(
    visit: Customer,
    share: float,
    line: Line,
    tariff: Mapping[str, float],
    as_stored: bool,
    log: ReadingLog,
) -> Customer:
    own = {field: 0.0 if value == math.inf else value for field, value in line.values.items()}
    if line.values.get("carrier_cost") == math.inf:
        del own["carrier_cost"]
    cost, co2 = (_amount(what, _goods(visit), share, own, tariff) for what in ("cost", "co2"))
    if co2 is None and (tariff or not as_stored) and log.is_first("carrier's CO2"):
        log.warn(
            Assumed.CARRIER_CO2,
            f"customer '{visit.id}'",
            "has a carrier's price but no CO2 for it, so the carrier emits nothing, as for any"
            " other such; add the setting 'Carrier CO2 (kg per drop)' or 'Carrier CO2 (kg per"
            " tonne)', with 0 if that is meant",
        )
    if any(amount != amount for amount in (cost, co2)):
        return visit
    if "carrier_cost" not in own and log.is_first("carrier's tariff"):
        text = (
            f"for {_goods(visit):,.6g} of goods, the carrier's tariff comes to {cost or 0:,.6g} and"
            f" {co2 or 0:,.6g} kg of CO2, and likewise for each visit"
        )
        log.note(Converted.CONVERTED, f"customer '{visit.id}'", text)
    return visit.replace(carrier_cost=cost, carrier_co2=co2 or 0.0)


def _amount(
    what: str, goods: float, share: float, own: Mapping[str, float], tariff: Mapping[str, float]
) -> float | None:
    """A customer's own price for the whole order takes the place of the settings' tariff."""
    whole = own.get(f"carrier_{what}")
    rates = own if whole is not None else {**tariff, **own}
    drop, rate, least = (rates.get(f"carrier_{p}_{what}") for p in ("drop", "goods", "least"))
    if drop is None and rate is None and least is None:
        return whole if whole is None or share == 1 else tidied(whole * share)
    return tidied(max((whole or 0) * share + (drop or 0) + (rate or 0) * goods, least or 0.0))
