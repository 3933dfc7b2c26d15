"""The everyday names of tables, columns and settings. A field's are in its declaration."""

import re
import unicodedata

from lclrp_instances.fields import declared
from lclrp_instances.instance import (
    Customer,
    Depot,
    Distance,
    Instance,
    Objective,
    Rules,
    Site,
    VehicleType,
)
from lclrp_instances.record import Record
from lclrp_instances.sheets.reading.quantities import CARRIER_FIELDS, FOR_EVERY_ROW, YES_NO_FIELDS
from lclrp_instances.sheets.reading.spans import SPAN_FIELDS

TABLES = (
    "customers",
    "depots",
    "vehicle_types",
    "settings",
    "distances",
    "durations",
    "orders",
    "places",
    "days",
)

Synonyms = dict[str, str]

_BRACKETS = r"\(.*\)|\[.*\]"
_TABLE_NAMES: Synonyms = {
    "customers": "customer clients client",
    "depots": "depot sites candidatesites warehouses facilities",
    "vehicle_types": "vehicletype vehicles vehicle fleet",
    "settings": "setting parameters options",
    "distances": "distance distancematrix matrix",
    "durations": "duration traveltimes traveltime drivetimes drivingtimes timematrix",
    "stops": "plan",
}
# These yield to a sheet that has one of the names above.
_LOOSER_TABLE_NAMES: Synonyms = {
    "customers": "customerlist stores shops kunden clientes clienti klanten 客户",
    "depots": "depotlist candidatedepots hubs lager standorte dépôts entrepôts almacenes depósitos"
    " depositi 仓库",
    "vehicle_types": "trucks fahrzeuge fuhrpark flotte véhicules vehicules vehículos vehiculos"
    " flota veicoli voertuigen 车辆 车型",
    "settings": "einstellungen parameter paramètres parametres parámetros parametros ajustes"
    " impostazioni instellingen 参数",
    "distances": "entfernungen distancias distanze afstanden 距离",
    "durations": "fahrzeiten durées",
    "orders": "order orderlines deliveries shipments aufträge bestellungen commandes pedidos 订单",
    "places": "place postcodes zipcodes towns gazetteer orte lieux lugares",
    "days": "dayweights weights scenarios scenarioweights calendar tage szenarien jours scénarios"
    " días escenarios",
}


def _declared(record: type[Record]) -> Synonyms:
    return {name: field.headings for name, field in declared(record).items()}


_WINDOW: Synonyms = {"window": "timewindow deliverywindow openinghours openingtimes hours timeslot"}
_ENDS: Synonyms = {"from": "fromid origin source", "to": "toid destination target"}
# Where a table has several names for one field, the earliest counts.
COLUMNS: dict[str, Synonyms] = {
    "customers": {**_declared(Customer), **_WINDOW, "unit_weight": ""},
    "depots": {**_declared(Depot), **_WINDOW, "must_open": "", "must_close": ""},
    "vehicle_types": {
        **_declared(VehicleType),
        "kwh": "kwhkm kwhperkm kwh100km kwhper100km",
        "kwh_empty": "kwhkmempty kwhperkmempty",
        "kwh_full": "kwhkmfull kwhperkmfull",
        "electricity_price": "",
        "co2_per_kwh": "",
        **dict.fromkeys(("window", "speed", "reload_time"), ""),
    },
    "places": {axis: names for axis, names in _declared(Site).items() if axis != "id"},
    "days": {
        "date": "deliverydate scenario day weekday daytype name id datum tag szenario jour fecha",
        "day_weight": "weight weighting scenarioweight probability prob likelihood share",
    },
    "settings": {"setting": "settings parameter key name", "value": "values"},
    "distances": {**_ENDS, "distance": "km length dist value"},
    "durations": {**_ENDS, "duration": "time traveltime minutes min hours seconds value"},
    "stops": {
        "route": "routeid tour trip",
        "depot": "depotid site",
        "vehicle_type": "vehicle type",
        "stop": "stopno stopnumber sequence seq position",
        "customer": "customerid client id",
    },
}
for _field in (*SPAN_FIELDS, *CARRIER_FIELDS, *YES_NO_FIELDS):
    COLUMNS["customers"].setdefault(_field, "")
COLUMNS["orders"] = COLUMNS["customers"]
SETTINGS: Synonyms = {
    **{name: _declared(Instance)[name] for name in ("name", "note", "weight")},
    **{k: v for k, v in _declared(Distance).items() if k not in ("ids", "values", "durations")},
    **_declared(Objective),
    **_declared(Rules),
    "years": "",
    "discount_rate": "",
    "decimal": "decimalmark decimalseparator",
    "two_way": "symmetric",
    "days_per_year": "workingdays workingdaysperyear operatingdays operatingdaysperyear"
    " deliverydays deliverydaysperyear workdays workdaysperyear daysyear workingdaysyear daysayear"
    " workingdaysayear daysperweek workingdaysperweek workingdayspermonth"
    " arbeitstage arbeitstageprojahr joursouvrés joursparan díaslaborables",
    "distance_unit": "distanceunits unitofdistance lengthunit",
    "goods_unit": "goodsunits weightunit demandunit loadunit",
    "volume_unit": "",
    "fuel_unit": "",
    "co2_unit": "",
    "time_unit": "",
    "currency": "währung devise moneda valuta",
    "gallon": "gallons",
    "ton": "tons",
    "pallet_weight": "weightperpallet kgperpallet kgpallet",
    "hidden_rows": "",
    "split_orders": "",
    "period": "",
    "day": "",
    "country": "",
    **{field: COLUMNS[table][field] for field, table in FOR_EVERY_ROW.items()},
    **dict.fromkeys((*CARRIER_FIELDS, "finish_by_closing"), ""),
}


def plain(text: object) -> str:
    """Without case, spacing, punctuation and a unit in brackets."""
    return re.sub(rf"{_BRACKETS}|[\W_]", "", unicodedata.normalize("NFKC", str(text)).casefold())


def unit(text: object) -> str:
    """What a heading has in brackets."""
    brackets = re.findall(_BRACKETS, unicodedata.normalize("NFKC", str(text)).casefold())
    return re.sub(r"[\W_]", "", "".join(brackets))


def lookup(synonyms: Synonyms) -> dict[str, tuple[str, int]]:
    """From each plain name to its field and its place among that field's names."""
    return {
        name: (field, rank)
        for field, others in synonyms.items()
        for rank, name in enumerate([plain(field), *others.split()])
    }


def table_named(name: str, loosely: bool = False) -> str | None:
    found = lookup(_TABLE_NAMES).get(plain(name))
    if found is None and loosely:
        found = lookup(_LOOSER_TABLE_NAMES).get(plain(name))
    return found[0] if found else None
