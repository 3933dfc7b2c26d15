"""The report's map: the data that map.js draws."""

import json
import math
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import numpy as np

from lclrp._outputs.geometry import positions
from lclrp._outputs.report.markup import Markup, section, tag
from lclrp._outputs.shown import Shown
from lclrp._roads.router import CREDIT
from lclrp._roads.shapes import road_shapes
from lclrp_instances.arrays import Floats
from lclrp_instances.errors import InputError
from lclrp_instances.instance import EARTH_RADIUS_KM, Instance
from lclrp_verify.verdict import Verdict

_KM_IN_A_MILE = 1.609344
# Beyond this latitude, Mercator's square ends.
_POLAR = 85.05
# A road's points are kept to so many decimals of the map's width, which keeps the page small.
_SHAPE_DECIMALS = 4


class Tiles(NamedTuple):
    url: str
    credit: str


def tiles_for(instance: Instance, url: str | None, credit: str | None) -> Tiles | None:
    if url is None:
        if credit is not None:
            raise InputError("tiles: a credit is given, but no address of tiles")
        return None
    try:
        parts = urlsplit(url)
    except ValueError:
        parts = urlsplit("")
    places = all(f"{{{axis}}}" in url for axis in "zxy")
    if parts.scheme not in ("http", "https") or not parts.hostname or not places:
        raise InputError("tiles: expected an address like https://HOST/{z}/{x}/{y}.png")
    if instance.coordinates != ("lon", "lat"):
        raise InputError("tiles: a background map needs 'lat' and 'lon' for every site")
    # Many providers offer several hosts as {s}, and sharper tiles as {r}.
    return Tiles(url.replace("{s}", "a").replace("{r}", ""), credit or CREDIT)


def map_section(
    instance: Instance,
    verdict: Verdict,
    colours: dict[str, str],
    tiles: Tiles | None,
    caption: str = "",
) -> Markup:
    data = _data(instance, verdict, colours)
    data["tiles"] = tiles and tiles.url
    # With no "<" in it, no id can end the script element.
    payload = Markup(json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"))
    buttons = (
        tag("button", text, id=name) for name, text in (("in", "+"), ("out", "-"), ("fit", "Fit"))
    )
    on_roads = any("shape" in route for route in data["routes"])
    legend = [caption, "Filled squares are open depots, hollow ones unused sites."]
    legend.append("Routes follow the roads." if on_roads else "Lines join stops directly.")
    if instance.coordinates is None:
        legend.append(
            "The sites have no coordinates: their places are inferred from the distances."
        )
    credits = dict.fromkeys([tiles and tiles.credit, instance.distance.road_map and CREDIT])
    credit = "; ".join(filter(None, credits))
    hint = " Drag to move, hold Ctrl and scroll to zoom, click to pick out a route."
    label = f"Map of the routes from {', '.join(verdict.open_depots)}"
    return section(
        "Map",
        tag("noscript", "The map needs JavaScript; open this file in a browser."),
        tag(
            "div",
            tag("canvas", id="map", role="img", aria_label=label),
            tag("nav", *buttons),
            tag("div", id="tip"),
            tag("div", credit, id="credit") if credit else "",
            id="frame",
        ),
        tag("p", " ".join(legend).strip(), tag("span", hint, class_="hint"), class_="note"),
        tag("script", payload, type="application/json", id="data"),
        wide=True,
    )


def _mercator(degrees: Floats, first_longitude: float) -> Floats:
    """As tiles have it, in a world of side 1. A network across the date line stays together."""
    east = first_longitude + (degrees[:, 0] - first_longitude + 180) % 360 - 180
    north = np.arcsinh(np.tan(np.radians(np.clip(degrees[:, 1], -_POLAR, _POLAR))))
    return np.column_stack([east / 360, north / (2 * math.pi)])


def _scale(instance: Instance, span: float) -> dict[str, Any]:
    """What the map's width stands for. On the globe, that is at the equator."""
    unit = Shown(instance).distance_unit
    if instance.coordinates == ("lon", "lat"):
        km = span * 2 * math.pi * EARTH_RADIUS_KM
        miles = unit in ("mi", "ft", "yd")
        return {"length": km / _KM_IN_A_MILE if miles else km, "unit": "mi" if miles else "km"}
    if instance.coordinates is None:
        return {"length": span, "unit": f"{unit or 'units'}, roughly"}
    if instance.distance.metric == "matrix":
        return {"length": span, "unit": "in x and y"}
    return {"length": span * instance.distance.scale, "unit": unit or "units"}


def _data(instance: Instance, verdict: Verdict, colours: dict[str, str]) -> dict[str, Any]:
    geographic, first = instance.coordinates == ("lon", "lat"), instance.depots[0].lon or 0.0
    if geographic:
        points = _mercator(np.array([(site.lon, site.lat) for site in instance.sites]), first)
    else:
        points = positions(instance)
    corner = points.min(axis=0)
    span = float((points - corner).max()) or (1e-3 if geographic else 1.0)
    spots, n = ((points - corner) / span).round(7).tolist(), len(instance.customers)
    customer = {c.id: index for index, c in enumerate(instance.customers)}
    depot = {d.id: index for index, d in enumerate(instance.depots)}
    shown = Shown(instance)
    routes = [
        {
            "depot": depot[route.depot],
            "vehicle": route.vehicle_type,
            "stops": [customer[leg.destination] for leg in route.legs[:-1]],
            "loads": [float(f"{leg.load:.6g}") for leg in route.legs],
            "distance": shown.distance(route.distance),
            "fuel": shown.fuel(route.litres),
            **({"kwh": route.kwh} if route.kwh else {}),
        }
        for route in verdict.routes
    ]
    for route, shape in zip(routes, road_shapes(instance, verdict) or (), strict=False):
        line = ((_mercator(np.array(shape), first) - corner) / span).round(_SHAPE_DECIMALS)
        route["shape"] = line[np.append(True, np.diff(line, axis=0).any(axis=1))].tolist()
    return {
        "units": {
            "goods": shown.goods,
            "money": shown.money,
            "distance": shown.distance_unit,
            "fuel": shown.fuel_unit,
        },
        "scale": _scale(instance, span),
        "world": {"x": corner[0], "y": corner[1], "span": span} if geographic else None,
        "customers": [
            [c.id, *spots[i], c.delivery, c.pickup] for i, c in enumerate(instance.customers)
        ],
        "depots": [
            [d.id, *spots[n + g], colours.get(d.id), d.capacity, d.fixed_cost]
            for g, d in enumerate(instance.depots)
        ],
        "routes": routes,
    }
