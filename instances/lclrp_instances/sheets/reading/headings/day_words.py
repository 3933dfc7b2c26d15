"""Headings of trips, breaks, shifts, closures and carriers, which are known by their words."""

import re
from dataclasses import replace
from typing import NamedTuple

from lclrp_instances.sheets.reading.units.parse import Unit, folded, is_year, split_heading
from lclrp_instances.sheets.reading.units.shapes import GOODS, as_price

_CUSTOMERS, _FLEET = "customers orders", "vehicle_types"
_ANYWHERE = "a an the of in at on for to is de du des la le des der total avg average mean est"
_MOST = "max maximum most limit allowed"
_DRIVER = "driver drivers s vehicle vehicles van truck"
_TRIPS = (
    "trips runs rounds loads routes tours waves journeys turns touren tournees rotations viajes"
    " ritten"
)
_BREAK = "break breaks rest lunch meal pause pausen pausenzeit pausendauer descanso pauze"
_LONG = "time duration length dauer duree tiempo temps"
_REQUIRED = "required mandatory statutory legal needed due take must minimum"
_WORK = "driving drive work working duty continuous"
_RELOAD = (
    "reload reloading reloads turnaround turnround turn loading nachladen nachladezeit ladezeit"
    " beladezeit rechargement chargement recarga"
)
# With no unit of time, 'Breaks' and 'Reloads' may count them, and 'Margin' may be money.
_TIMES_BY_UNIT = {"breaks", "reloads", "margin", "marge"}
_SHIFT = "shift work working duty day schicht"
_AVAILABLE = "available availability operating opening permitted allowed"
_STARTS = "start starts starting from begin begins earliest beginn von debut inicio"
_ENDS = "end ends finish finishes until till to latest by ende bis fin"
_LUNCH = (
    "lunch lunchtime midday break closure closed unavailable blocked blackout pause mittagspause"
    " geschlossen siesta cierre dejeuner fermeture"
)
_SHUT = f"{_LUNCH} close closes closing time times hours period shut window midi mediodia"
_DONE = "finish finished finishes end ends ended complete completed done over"
_SERVICE = "service unloading unload delivery deliveries visit must be has should"
_GOODS = "goods order orders stock"
_CARRIER = frozenset(
    """carrier carriers courier couriers haulier hauler outsourced outsourcing
    outsource subcontractor subcontract subcontracted ltl spedition spediteur frachtfuhrer
    transporteur transportista vervoerder""".split()  # noqa: SIM905
)
# Parcels and pallets would be taken for units.
_OTHER_NAMES = re.compile(
    r"(?:third|3rd).party|3 ?pl\b|(?:parcel|pallet) (?:carrier|courier|network)"
)
_EACH = re.compile(r"\b(?:(?:for )?(?:each|every)|an?(?= drop| stop| kg| kilo| pallet))\b")
_MAY = {"allowed", "permitted", "possible", "ok", "eligible", "can", "may"}
_PRICE = "cost costs price rate rates tariff fee charge quote kosten preis tarif prix precio tarifa"
_CO2 = "co2 carbon emission emissions ghg"
_OF_CARRIERS = (
    f"{_PRICE} {_CO2} {_ANYWHERE} drop stop delivery consignment shipment order goods weight fixed"
    " flat base variable factor external minimum"
)


class _Rule(NamedTuple):
    """A heading has a word of each of `needs`, and no others but those `beside`."""

    field: str
    tables: str
    needs: tuple[str, ...]
    beside: str = ""
    # The kind of unit that it may have.
    kind: str = "time"
    # Whether the cells have to bear it out.
    loose: bool = False


_RULES = (
    _Rule("max_trips", f"{_FLEET} settings", (_TRIPS,), f"{_MOST} {_DRIVER} number no anzahl", ""),
    _Rule(
        "break_after",
        f"{_FLEET} settings",
        (_BREAK, "after before without every between interval nach apres"),
        f"{_MOST} {_DRIVER} {_REQUIRED} {_WORK} {_LONG}",
    ),
    _Rule(
        "break_after",
        f"{_FLEET} settings",
        ("continuous nonstop", "driving drive work working"),
        f"{_MOST} {_LONG}",
    ),
    _Rule("break_time", f"{_FLEET} settings", (_BREAK,), f"{_DRIVER} {_REQUIRED} {_LONG} period"),
    _Rule(
        "reload_time",
        f"depots {_FLEET} settings",
        (_RELOAD,),
        f"{_LONG} {_DRIVER} {_TRIPS} depot between around minimum",
    ),
    _Rule("reload_time", f"depots {_FLEET} settings", ("load", "time")),
    _Rule("reload_time", f"depots {_FLEET} settings", ("between", _TRIPS), f"{_LONG} gap minimum"),
    _Rule(
        "speed_factor",
        f"{_FLEET} settings",
        ("speed geschwindigkeit vitesse", "factor multiplier ratio relative faktor facteur"),
        _DRIVER,
        "share",
    ),
    _Rule(
        "speed",
        _FLEET,
        ("speed geschwindigkeit vitesse velocidad",),
        f"{_DRIVER} road driving travel planning typical",
        "length",
    ),
    _Rule(
        "earliest",
        _FLEET,
        (f"{_STARTS} schichtbeginn",),
        f"{_SHIFT} {_DRIVER} time available departure depart leave leaves window tw",
        loose=True,
    ),
    _Rule(
        "latest",
        _FLEET,
        (f"{_ENDS} schichtende",),
        f"{_SHIFT} {_DRIVER} time available return back depot must be window tw",
        loose=True,
    ),
    _Rule("max_duration", _FLEET, (_SHIFT, _MOST), f"{_DRIVER} {_LONG}", loose=True),
    _Rule(
        "window",
        _FLEET,
        (f"{_SHIFT} {_AVAILABLE} window driver arbeitszeit horaires horario",),
        f"{_DRIVER} time times pattern",
        loose=True,
    ),
    _Rule(
        "release",
        _CUSTOMERS,
        ("release released picked packed bereitstellung",),
        f"{_GOODS} time from by",
    ),
    _Rule(
        "release",
        _CUSTOMERS,
        ("ready available", f"{_GOODS} dispatch despatch loading depot"),
        "time from by",
    ),
    _Rule("release", _CUSTOMERS, ("earliest", "dispatch despatch loading"), "time"),
    _Rule("finish_by", _CUSTOMERS, (_DONE, "by before"), _SERVICE),
    _Rule(
        "finish_by_closing",
        f"{_CUSTOMERS} settings",
        (f"{_DONE} within inside", "closing close closes window windows"),
        f"{_SERVICE} by before time opening",
    ),
    _Rule(
        "finish_by_closing",
        f"{_CUSTOMERS} settings",
        (_DONE, "within inside", "opening"),
        f"{_SERVICE} time times",
    ),
    _Rule("closure_start", _CUSTOMERS, (_LUNCH, f"{_STARTS} closes"), _SHUT),
    _Rule("closure_end", _CUSTOMERS, (_LUNCH, f"{_ENDS} reopens opens"), f"{_SHUT} after"),
    _Rule("closure_end", _CUSTOMERS, ("reopens reopen reopening",), "time"),
    _Rule("closure", _CUSTOMERS, (_LUNCH,), f"{_SHUT} between", loose=True),
    _Rule("closure", _CUSTOMERS, ("no", "delivery deliveries"), f"{_SHUT} between", loose=True),
    _Rule(
        "buffer",
        "settings",
        ("buffer margin slack puffer zeitpuffer marge",),
        "time safety window windows arrival before closing close closes end delivery",
    ),
    _Rule("buffer", "settings", ("arrive", "early"), "by"),
)


def day_field_named(table: str, heading: str) -> tuple[str, Unit, bool] | None:
    """The field, its unit, and whether the heading is a loose one."""
    words, unit = split_heading(heading)
    name = {word for word in words if not is_year(word)}
    kind = unit.top.kind if unit.top else None
    if kind != "time" and name - {*_MOST.split()} <= _TIMES_BY_UNIT:
        return None
    # A daily or weekly rest lies between two days' work.
    if "rest" in name and unit.divisor("period"):
        return None
    for rule in _RULES:
        needs = [set(words.split()) for words in rule.needs]
        known = set().union(*needs, f"{rule.beside} {_ANYWHERE}".split())
        fits = table in rule.tables.split() and name <= known and kind in (None, rule.kind)
        if fits and all(name & some for some in needs):
            return rule.field, unit, rule.loose
    return None


def carrier_field_named(heading: str) -> tuple[str, Unit] | None:
    """The unit says which part of a tariff it is. With none, it is the price of a whole order."""
    words, unit = split_heading(_EACH.sub("per", _OTHER_NAMES.sub("carrier", folded(heading))))
    name = {word for word in words if not is_year(word)}
    if re.fullmatch(r"own (?:fleet|vehicles?|trucks?|vans?) only\W*", folded(heading)):
        return "own_fleet_only", Unit()
    if not name & _CARRIER:
        return None
    rest = name - _CARRIER
    if rest & _MAY and len(rest - {"use", "go", "by", "be"}) <= 2:
        return "carrier_allowed", unit
    # To the parser, 'min' is minutes.
    least = "minimum" in rest or bool(re.search(r"\bmin\b", folded(heading)))
    if least:
        top = unit.top if unit.top and unit.top.kind != "time" else None
        unit = replace(unit, top=top, per=tuple(m for m in unit.per if m.kind != "time"))
    is_money = bool(unit.top and unit.top.kind == "money")
    if not rest <= set(_OF_CARRIERS.split()):
        return None
    if (rest & set(_CO2.split()) or "co2" in folded(heading)) and not is_money:
        what, per = "co2", unit
    elif is_money or rest & set(_PRICE.split()) or unit.per:
        what, per = "cost", as_price(unit)
    else:
        return None
    if least and what == "cost":
        return "carrier_least_cost", unit
    if per.divisor(*GOODS) or rest & {"goods", "weight", "variable"}:
        return f"carrier_goods_{what}", unit
    if per.divisor("stop") or rest & {"drop", "stop", "fixed", "base"}:
        return f"carrier_drop_{what}", unit
    return f"carrier_{what}", unit
