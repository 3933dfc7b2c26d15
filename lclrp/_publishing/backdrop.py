"""What a map is drawn on: a provider's tiles, or else the towns around the sites."""

from collections.abc import Sequence
from itertools import islice
from urllib.parse import urlsplit

import numpy as np

from lclrp._outputs.checked import Backdrop, Tiles
from lclrp._outputs.geometry import degrees
from lclrp._words import OSM_CREDIT
from lclrp_instances import gazetteer
from lclrp_instances.errors import InputError
from lclrp_instances.instance import Instance

_MOST_TOWNS = 600
# With fewer cities than this, smaller towns are drawn too.
_FEW = 12
# Around the sites: this share of their spread, and at least so many degrees.
_MARGIN, _LEAST_MARGIN = 0.4, 0.05


def backdrop_of(days: Sequence[Instance], tiles: Tiles | None) -> Backdrop:
    if tiles or any(day.coordinates != ("lon", "lat") for day in days):
        return Backdrop(tiles)
    if not gazetteer.is_installed():
        return Backdrop(lacks_towns=True)
    points = np.vstack([degrees(day) for day in days])
    margin = max(_MARGIN * np.ptp(points, axis=0).max(), _LEAST_MARGIN)
    (west, south), (east, north) = points.min(axis=0) - margin, points.max(axis=0) + margin
    for least in gazetteer.CITIES, gazetteer.TOWNS:
        towns = [*islice(gazetteer.within(south, west, north, east, least), _MOST_TOWNS)]
        if len(towns) >= _FEW:
            break
    return Backdrop(towns=[(town.name, town.lat, town.lon) for town in towns])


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
    return Tiles(url.replace("{s}", "a").replace("{r}", ""), credit or OSM_CREDIT)
