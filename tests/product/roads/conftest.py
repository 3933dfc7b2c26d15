"""A small town, as a map and on a real server."""

import pytest

from lclrp._roads import local, server
from lclrp._roads.graphs import network
from maps import (
    TOWN,
    needs_bindings,
    osrm_server,
    write_map,
)


@pytest.fixture(scope="module")
def town_map(tmp_path_factory):
    return write_map(tmp_path_factory.mktemp("map") / "town.osm", TOWN)


@pytest.fixture(scope="module")
def town_server(town_map):
    with osrm_server(town_map, town_map.parent / "served", "--max-table-size", "3") as url:
        yield url


@pytest.fixture(scope="module")
def road_cache(tmp_path_factory):
    """One for all the tests of a file, so that the map is prepared once."""
    folder = tmp_path_factory.mktemp("cache")
    with pytest.MonkeyPatch.context() as patch:
        for module in (local, server, network):
            patch.setattr(module, "cache_folder", lambda: folder)
        yield folder


@pytest.fixture(params=["osrm", pytest.param("osm", marks=needs_bindings)])
def source(request):
    return {
        request.param: request.getfixturevalue(
            f"town_{'map' if request.param == 'osm' else 'server'}"
        )
    }
