"""The report's map for the app: the sites alone, before anything is solved."""

from collections.abc import Sequence
from typing import Any

from lclrp._outputs.report.map_data import sites_of
from lclrp._outputs.report.render import asset, leaflet
from lclrp._publishing.backdrop import backdrop_of
from lclrp_instances.instance import Instance


def site_map(days: Sequence[Instance]) -> dict[str, Any]:
    return sites_of(days, backdrop_of(days, None))


def map_asset(kind: str) -> str:
    """Leaflet's script or styles, and ours after them."""
    return f"{leaflet(kind)}\n{asset('basemap.js' if kind == 'js' else 'map.css')}"
