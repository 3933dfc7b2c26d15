"""What lclrp asks of OSRM, whether that runs in this process or on a server."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Protocol

from lclrp_instances.errors import InputError

# Longitude, then latitude, as OSRM and GeoJSON have them.
Position = tuple[float, float]

CREDIT = "\N{COPYRIGHT SIGN} OpenStreetMap contributors"


class Refusal(InputError):
    """OSRM's own error, with its code, such as `TooBig` or `NoSegment`."""

    def __init__(self, source: str, code: str, message: str) -> None:
        super().__init__(f"{source}: OSRM answers {code}: {message}")
        self.code, self.message = code, message


class Router(Protocol):
    """Answers have the form of OSRM's HTTP interface."""

    # The value of `Distance.road_map`, and the map or the server in words for messages.
    road_map: str
    name: str
    # The most origins, and the most destinations, to ask for at once.
    block: int

    def table(self, origins: Sequence[Position], destinations: Sequence[Position]) -> Any: ...

    def route(self, stops: Sequence[Position]) -> Any: ...


def cache_folder() -> Path:
    from lclrp_runtime.jit.cache import cache_home

    folder = cache_home() / "roads"
    folder.mkdir(mode=0o700, exist_ok=True)
    return folder
