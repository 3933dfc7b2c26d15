"""Distances and times from a map, and from a real server."""

import json
import random
import shutil
from contextlib import nullcontext

import numpy as np
import pytest

import lclrp
from helpers import cli
from lclrp._roads import local
from lclrp_runtime.progress import ignore
from maps import (
    BLOCK,
    HAS_BINDINGS,
    between,
    grid,
    needs_bindings,
    osrm_package,
    osrm_server,
    town,
    write_map,
)
from tiny import plan_of

pytestmark = pytest.mark.usefixtures("road_cache")


def test_distances_follow_the_streets_and_times_can_be_slowed(source):
    usual, slow = (lclrp.roads(town(), **source, time_factor=factor) for factor in (1, 1.5))
    assert between(usual, "yard", "a") == pytest.approx(4 * BLOCK, rel=0.01)
    assert slow.distance.values == usual.distance.values
    hours = between(usual, "yard", "b", "durations")
    assert 15 < 4 * BLOCK / hours < 50
    assert between(slow, "yard", "b", "durations") == pytest.approx(1.5 * hours, rel=1e-4)
    assert lclrp.roads(slow, **source).note == usual.note
    assert "OpenStreetMap contributors" in usual.note


def test_blocks_that_the_server_refuses_are_halved_and_land_in_their_places(town_server):
    corners = [(row, column) for row in (0, 1, 3) for column in (1, 3, 4)][::-1]
    more = [(f"{r}-{c}", r / 100, 10 + c / 100) for r, c in corners]
    instance = lclrp.roads(town(*more), osrm=town_server)
    blocks = np.array([(site.lat, site.lon) for site in instance.sites]) * 100
    manhattan = np.abs(blocks[:, None] - blocks).sum(axis=2) * BLOCK
    assert np.array(instance.distance.values) == pytest.approx(manhattan, rel=0.01, abs=0.01)


def test_far_and_unreachable_sites_are_named(source):
    with pytest.warns(lclrp.InputWarning, match=r"far from a road.*customer 'farm' \(55\d m\)"):
        lclrp.roads(town(("farm", -0.005, 10.02)), **source)
    with pytest.raises(
        lclrp.InputError, match=r"customer 'swapped' is 1,5\d\d km from the nearest"
    ):
        lclrp.roads(town(("swapped", 10.02, 0.02)), **source)
    with pytest.warns(lclrp.InputWarning, match=r"cannot be reached.*customer 'trap'"):
        trapped = lclrp.roads(town(("trap", 0.055, 10.04)), **source)
    assert between(trapped, "yard", "trap") > 0 and between(trapped, "trap", "yard") is None
    with pytest.raises(lclrp.InfeasibleError, match="trap"):
        lclrp.design(trapped)


def test_an_instance_in_miles_keeps_its_miles_and_its_costs(source):
    km, miles = (lclrp.roads(town(units={"distance": unit}), **source) for unit in ("km", "mi"))
    one, other = (lclrp.verify(each, plan_of("yard van a b")) for each in (km, miles))
    assert other.distance == pytest.approx(one.distance / 1.609344, rel=1e-4)
    assert other.cost == pytest.approx(one.cost, rel=1e-4)
    assert miles.vehicle_types[0].max_distance == pytest.approx(80 / 1.609344)


def test_fuel_by_speed_is_the_same_in_miles(town_server):
    lorry = town(
        vehicle_types=[lclrp.VehicleType.from_cmem("van")],
        distance={"metric": "haversine", "speed": 50},
        objective={"fuel_price": 1},
    )
    km, miles = (
        lclrp.verify(
            lclrp.roads(lorry.replace(units={"distance": unit}), osrm=town_server),
            plan_of("yard van a b"),
        )
        for unit in ("km", "mi")
    )
    assert miles.litres == pytest.approx(km.litres, rel=1e-4)


def test_a_workbook_of_days_keeps_its_days(town_server, here):
    (here / "orders").mkdir()
    for name, text in {
        "customers": "Date,id,lat,lon,delivery\nMon,a,0.02,10.02,1\n"
        "Tue,a,0.02,10.02,12\nTue,b,0,10.04,3",
        "depots": "id,lat,lon,fixed_cost\nyard,0,10,5",
        "vehicle_types": "id,capacity,distance_cost,time_cost\nvan,9,1,20",
    }.items():
        (here / "orders" / f"{name}.csv").write_text(text)
    assert "write .xlsx" in cli("roads orders --out r.json --osrm", town_server, expect=2).stderr
    cli("roads orders --out r.xlsx --osrm", town_server)
    with pytest.warns(lclrp.InputWarning, match="split into full loads"):
        before = lclrp.read_days("orders", settings={"speed": 50})
    after = lclrp.read_days("r.xlsx")
    assert [(d.name, d.customers) for d in after] == [(d.name, d.customers) for d in before]
    assert between(after[1], "a (2/2)", "b") == pytest.approx(4 * BLOCK, rel=0.01)


@needs_bindings
def test_a_map_is_prepared_once_and_again_if_damaged(town_map, road_cache, tmp_path):
    def prepares(path):
        phases = []
        lclrp.roads(town(), osm=path, progress=lambda progress: phases.append(progress.phase))
        return any("preparing" in phase for phase in phases)

    prepares(town_map)
    assert not prepares(shutil.copy(town_map, tmp_path / "renamed.osm"))
    next(road_cache.glob("osm-*/map.osrm.mldgr")).write_bytes(b"cut short")
    assert prepares(town_map)


def test_a_file_that_is_no_map_is_refused_and_leaves_nothing(tmp_path):
    (tmp_path / "page.osm.pbf").write_text("<html>Not found</html>")
    with pytest.raises(lclrp.InputError, match=r"cannot prepare this map: .+"):
        local.prepare(tmp_path / "page.osm.pbf", osrm_package(), tmp_path / "out", ignore)
    assert [path for path in tmp_path.iterdir() if path.is_dir()] == []


def test_monaco_from_a_server_and_from_the_map(data, tmp_path):
    draw, monaco = random.Random(0).uniform, data / "osm" / "monaco.osm.pbf"
    places = [(f"c{i}", draw(43.731, 43.741), draw(7.415, 7.425)) for i in range(120)]
    depot = {"id": "port", "lat": 43.735, "lon": 7.421}
    instance = town(*places, depots=[depot])
    instance = instance.replace(customers=instance.customers[2:])
    with osrm_server(monaco, tmp_path / "served") as url:
        served = lclrp.roads(instance, osrm=url)
    km = np.array(served.distance.values, dtype=float)
    assert np.nanmin(km) == 0 and 1 < np.nanmedian(km) < 4 and np.nanmax(np.abs(km - km.T)) > 0.5
    if HAS_BINDINGS:
        own = np.array(lclrp.roads(instance, osm=monaco).distance.values, dtype=float)
        assert np.isclose(own, km, atol=0.002, equal_nan=True).mean() > 0.99


def test_a_small_map_cut_through_its_streets_still_joins_all_sites(data, tmp_path):
    draw = random.Random(0).uniform
    places = [(f"c{i}", draw(60.166, 60.177), draw(24.938, 24.951)) for i in range(40)]
    instance = town(*places, depots=[{"id": "yard", "lat": 60.17, "lon": 24.94}])
    with osrm_server(data / "osm" / "Helsinki.osm.pbf", tmp_path / "served") as url:
        served = lclrp.roads(instance.replace(customers=instance.customers[2:]), osrm=url)
    assert not any(None in row for row in served.distance.values)


ISLAND = [
    *grid(0, 10, 12, 12, 0.004),
    *grid(0, 10.1, 3, 3, 0.004),
    ({"route": "ferry", "motorcar": "yes", "duration": "00:30"}, [(0, 10 + 11 * 0.004), (0, 10.1)]),
    # The road round the bay is slower than the ferry across it.
    (
        {"route": "ferry", "motorcar": "yes", "duration": "00:01"},
        [(0, 10), (-0.004, 10.02), (0, 10 + 10 * 0.004)],
    ),
]


@pytest.mark.parametrize("kind", ["osrm", pytest.param("osm", marks=needs_bindings)])
def test_ferries_are_taken_only_if_asked_for(here, monkeypatch, kind):
    """On a map and in a cache whose names OSRM would misread."""
    (cache := here / "maps.osm.pbf.d").mkdir()
    monkeypatch.setattr(local, "cache_folder", lambda: cache)
    island = write_map(here / "ISLAND.OSM", ISLAND)
    with osrm_server(island, here / "served") if kind == "osrm" else nullcontext(island) as source:
        with pytest.warns(lclrp.InputWarning, match="reached.*'isle'.*give --ferries"):
            cut_off = lclrp.roads(town(("isle", 0.008, 10.108)), **{kind: source})
        joined = lclrp.roads(town(("isle", 0.008, 10.108)), **{kind: source}, ferries=True)
        assert between(cut_off, "yard", "isle") is None and between(joined, "yard", "isle") > 10
        assert "ferry" in joined.note and "ferry" not in cut_off.note
        for ferries in (False, True):
            instance = lclrp.roads(town(), **{kind: source}, ferries=ferries)
            lclrp.write(plan_of("yard van b", "yard van a"), "p.geojson", instance)
            line = json.loads((here / "p.geojson").read_text())["features"][0]["geometry"]
            assert (min(lat for _, lat in line["coordinates"]) < 0) == ferries


def test_a_server_that_cannot_leave_out_ferries_is_used_with_a_warning(town_server):
    with pytest.warns(lclrp.InputWarning, match="cannot leave out ferries"):
        instance = lclrp.roads(town(), osrm=f"{town_server}?exclude=toll")
    assert "ferry" in instance.note
    with pytest.raises(lclrp.InputError, match="Exclude flag"):
        lclrp.roads(town(), osrm=f"{town_server}?exclude=boats")
