"""Routes as they are drawn."""

import json
import warnings

import numpy as np
import pytest

import lclrp
from helpers import cli
from maps import (
    BLOCK,
    town,
)
from tiny import plan_of

pytestmark = pytest.mark.usefixtures("road_cache")


@pytest.mark.parametrize("name", ["roads.json", "roads.xlsx"])
def test_routes_are_drawn_along_the_roads(source, here, name):
    lclrp.write(town(), "town.json")
    ((flag, value),) = source.items()
    cli(f"roads town.json --out {name} --{flag}", value)
    for output in ("p.json", "p.geojson"):
        lclrp.write(plan_of("yard van a b"), output, lclrp.read(name))
    cli(f"report {name} p.json --out r.html")
    document = json.loads((here / "p.geojson").read_text())
    steps = np.abs(np.diff(document["features"][0]["geometry"]["coordinates"], axis=0))
    assert (steps.min(axis=1) < 1e-5).all()
    assert steps.sum() * 100 * BLOCK == pytest.approx(lclrp.read_plan("p.json").distance, rel=0.01)
    assert "OpenStreetMap" in document["attribution"]
    assert "Routes follow the roads" in (here / "r.html").read_text()


def test_geojson_is_cut_at_the_antimeridian(here):
    east, west = (
        {"id": "a", "lat": -16, "lon": 179, "delivery": 1},
        {"id": "yard", "lat": -18, "lon": -179},
    )
    fleet = [{"id": "van", "capacity": 1, "distance_cost": 1}]
    lclrp.write(
        plan_of("yard van a"),
        "p.geojson",
        town(customers=[east], depots=[west], vehicle_types=fleet),
    )
    assert json.loads((here / "p.geojson").read_text())["features"][0]["geometry"][
        "coordinates"
    ] == [
        [[-179, -18], [-180, -17]],
        [[180, -17], [179, -16], [180, -17]],
        [[-180, -17], [-179, -18]],
    ]


def test_a_route_of_no_length_is_still_a_line(source, here):
    instance = town(customers=[{"id": "a", "lat": 0, "lon": 10, "delivery": 1}])
    with warnings.catch_warnings(action="ignore"):
        lclrp.write(plan_of("yard van a"), "p.geojson", lclrp.roads(instance, **source))
    line = json.loads((here / "p.geojson").read_text())["features"][0]["geometry"]
    assert line == {"type": "LineString", "coordinates": [[10, 0], [10, 0]]}
