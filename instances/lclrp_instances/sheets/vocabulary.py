"""The everyday names of tables, columns and settings."""

import re
import unicodedata

TABLES = ("customers", "depots", "vehicle_types", "settings", "distances", "durations")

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
_POSITION: Synonyms = {
    "x": "xcoord xcoordinate easting",
    "y": "ycoord ycoordinate northing",
    "lat": "latitude",
    "lon": "longitude lng long",
}
_HOURS: Synonyms = {
    "earliest": "opens opening openingtime opentime openfrom earliesttime earlieststart readytime"
    " windowstart timefrom twstart open",
    "latest": "closes closing closingtime closetime openuntil latesttime lateststart duetime"
    " windowend timeto twend close",
    "window": "timewindow deliverywindow openinghours openingtimes hours timeslot",
    "vehicle_types": "allowedvehicletypes allowedvehicles allowedtypes vehiclesallowed"
    " permittedvehicles",
}
_ENDS: Synonyms = {"from": "fromid origin source", "to": "toid destination target"}
# Where a table has several names for one field, the earliest counts.
COLUMNS: dict[str, Synonyms] = {
    "customers": {
        "id": "customerid customer client code number no name customername town city",
        **_POSITION,
        "delivery": "deliveries demand deliverydemand deliveryquantity quantity qty",
        "pickup": "pickups pickupdemand pickupquantity returns return collection",
        **_HOURS,
        "service_time": "service serviceduration stoptime unloadingtime dwelltime servicemin"
        " servicemins serviceminutes servicetimemin servicetimeminutes servicehours",
        "delivery_volume": "volume deliverypallets pallets",
        "pickup_volume": "returnvolume pickuppallets returnpallets",
    },
    "depots": {
        "id": "depotid depot siteid site warehouse code number no name depotname town city",
        **_POSITION,
        "capacity": "depotcapacity cap throughput",
        "fixed_cost": "fixedcosts openingcost cost rent",
        "co2": "emissions",
        "status": "",
        **_HOURS,
        "handling_cost": "handling",
        "handling_co2": "handlingemissions",
        "available": "maxroutes vehiclesavailable availablevehicles",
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
        "volume": "maxvolume loadvolume palletspaces maxpallets pallets",
        "max_duration": "maximumduration maxrouteduration maxshift shiftlength shift maxhours"
        " shifthours maxminutes",
        "time_cost": "costperhour costhour hourlycost hourlyrate costperminute",
        "energy": "energytype fueltype powertrain",
        "kwh": "kwhkm kwhperkm kwh100km kwhper100km",
        "kwh_empty": "kwhkmempty kwhperkmempty",
        "kwh_full": "kwhkmfull kwhperkmfull",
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
SETTINGS: Synonyms = {
    "name": "title",
    "note": "notes",
    "metric": "distancemetric",
    "scale": "",
    "rounding": "",
    "detour": "detourfactor",
    "speed": "averagespeed avgspeed",
    "depot_weight": "",
    "vehicle_weight": "",
    "distance_weight": "",
    "fuel_weight": "",
    "fuel_price": "dieselprice",
    "co2_per_litre": "co2perliter emissionfactor",
    "carbon_price": "co2price carbontax",
    "electricity_price": "priceperkwh kwhprice",
    "co2_per_kwh": "gridintensity",
    "decimal": "decimalmark decimalseparator",
    "two_way": "symmetric",
}


def plain(text: object) -> str:
    """Without case, spacing, punctuation and a unit in brackets, unless that names a cost."""
    name = re.sub(rf"{_BRACKETS}|[\W_]", "", unicodedata.normalize("NFKC", str(text)).casefold())
    if name == "cost" and re.search(r"(/|per) ?(h|hr|hour)\b", str(text).casefold()):
        return "costperhour"
    return "costperkm" if name == "cost" and re.search("km|mile", unit(text)) else name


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


def table_named(name: str) -> str | None:
    return lookup(_TABLE_NAMES).get(plain(name), (None, 0))[0]
