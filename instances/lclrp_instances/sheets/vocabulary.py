"""The everyday names of tables, columns and settings."""

import re
import unicodedata

TABLES = ("customers", "depots", "vehicle_types", "settings", "distances")

Synonyms = dict[str, str]

_BRACKETS = r"\(.*\)|\[.*\]"
_TABLE_NAMES: Synonyms = {
    "customers": "customer clients client",
    "depots": "depot sites candidatesites warehouses facilities",
    "vehicle_types": "vehicletype vehicles vehicle fleet",
    "settings": "setting parameters options",
    "distances": "distance distancematrix matrix",
    "stops": "plan",
}
_POSITION: Synonyms = {
    "x": "xcoord xcoordinate easting",
    "y": "ycoord ycoordinate northing",
    "lat": "latitude",
    "lon": "longitude lng long",
}
# Where a table has several names for one field, the earliest counts.
COLUMNS: dict[str, Synonyms] = {
    "customers": {
        "id": "customerid customer client code number no name customername town city",
        **_POSITION,
        "delivery": "deliveries demand deliverydemand deliveryquantity quantity qty",
        "pickup": "pickups pickupdemand pickupquantity returns return collection",
    },
    "depots": {
        "id": "depotid depot siteid site warehouse code number no name depotname town city",
        **_POSITION,
        "capacity": "depotcapacity cap throughput",
        "fixed_cost": "fixedcosts openingcost cost rent",
        "co2": "emissions",
        "status": "",
    },
    "vehicle_types": {
        "id": "vehicletype vehicleid type vehicle code name",
        "capacity": "vehiclecapacity payload cap maxload",
        "fixed_cost": "fixedcosts costperroute cost",
        "distance_cost": "costperkm costkm costpermile costperdistance variablecost",
        "fuel_empty": "emptyfuel fuelwhenempty",
        "fuel_full": "fullfuel fuelwhenfull fuelloaded",
        "available": "count numavailable quantity fleetsize",
        "max_distance": "maximumdistance maxroutelength maxkm range",
    },
    "settings": {"setting": "settings parameter key name", "value": "values"},
    "distances": {
        "from": "fromid origin source",
        "to": "toid destination target",
        "distance": "km length dist value",
    },
    "stops": {
        "route": "routeid tour trip",
        "depot": "depotid site",
        "vehicle_type": "vehicle type",
        "stop": "stopno stopnumber sequence seq position",
        "customer": "customerid client id",
    },
}
SETTINGS: Synonyms = {
    "name": "title",
    "note": "notes",
    "metric": "distancemetric",
    "scale": "",
    "rounding": "",
    "detour": "detourfactor",
    "depot_weight": "",
    "vehicle_weight": "",
    "distance_weight": "",
    "fuel_weight": "",
    "fuel_price": "dieselprice",
    "co2_per_litre": "co2perliter emissionfactor",
    "carbon_price": "co2price carbontax",
    "decimal": "decimalmark decimalseparator",
    "two_way": "symmetric",
}


def plain(text: object) -> str:
    """Without case, spacing, punctuation and a unit in brackets, unless that names a cost."""
    name = re.sub(rf"{_BRACKETS}|[\W_]", "", unicodedata.normalize("NFKC", str(text)).casefold())
    return "costperkm" if name == "cost" and re.search("km|mile", unit(text)) else name


def unit(text: object) -> str:
    """What a heading has in brackets."""
    return re.sub(r"[\W_]", "", "".join(re.findall(_BRACKETS, str(text).casefold())))


def lookup(synonyms: Synonyms) -> dict[str, tuple[str, int]]:
    """From each plain name to its field and its place among that field's names."""
    return {
        name: (field, rank)
        for field, others in synonyms.items()
        for rank, name in enumerate([plain(field), *others.split()])
    }


def table_named(name: str) -> str | None:
    return lookup(_TABLE_NAMES).get(plain(name), (None, 0))[0]
