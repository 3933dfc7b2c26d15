"""Distances and times from networkx graphs, against networkx's own shortest paths."""

import itertools
import json
import math
import os
import random
import sys
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pyproj
import pytest

import lclrp
from helpers import cli
from maps import between, town
from tiny import plan_of

pytestmark = [pytest.mark.quick, pytest.mark.usefixtures("road_cache")]

KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
SEEDS = range(int(os.environ.get("LCLRP_TEST_INSTANCES", 6)))


def streets(**attributes):
    """Under `town`: five by five crossings, 1,200 m apart. A node is its row and its column."""
    graph = nx.MultiDiGraph(nx.grid_2d_graph(5, 5), crs="epsg:4326")
    for (row, column), data in graph.nodes(data=True):
        data.update(x=10 + column / 100, y=row / 100)
    for *_, data in graph.edges(data=True):
        data.update(length=1200, **attributes)
    return nx.relabel_nodes(graph, lambda node: f"{node[0]}{node[1]}")


def heard(instance, graph, **options):
    with lclrp.collect_warnings() as notes:
        filled = lclrp.roads(instance, graph=graph, **options)
    return filled, " | ".join(map(str, notes))


def on_nodes(graph, nodes):
    depot, *customers = (
        {"id": f"s{i}", "x": graph.nodes[n]["x"], "y": graph.nodes[n]["y"]}
        for i, n in enumerate(nodes)
    )
    return town(customers=[c | {"delivery": 1} for c in customers], depots=[depot], distance={})


def drawn_line(instance, folder, route="yard van a b"):
    lclrp.write(plan_of(route), folder / "p.geojson", instance)
    return json.loads((folder / "p.geojson").read_text())["features"][0]["geometry"]["coordinates"]


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_every_way_is_the_one_that_networkx_finds(kind, timed):
    """With loops, parallel edges, lengths of 0, ties in time, and parts with no way between."""
    for seed in SEEDS:
        draw, graph = random.Random(seed), kind()
        graph.add_nodes_from((n, {"x": draw.random(), "y": draw.random()}) for n in range(40))
        for _ in range(draw.choice([45, 90, 400])):
            length, time = draw.choice([0, *range(500, 900, 37)]), draw.randint(0, 3) * 30
            times = {"travel_time": time} if timed else {}
            # In whole numbers, the time first and then the length.
            rank = time * timed * 10**6 + length
            graph.add_edge(*draw.choices(range(40), k=2), length=length, rank=rank, **times)
        nodes = draw.choices(range(40), k=12)
        filled, _ = heard(on_nodes(graph, nodes), graph)
        assert (filled.distance.durations is not None) == timed
        for i, origin in enumerate(nodes):
            ranks = nx.single_source_dijkstra_path_length(graph, origin, weight="rank")
            for j, destination in enumerate(nodes):
                seconds, metres = divmod(ranks.get(destination, math.nan), 10**6)
                for matrix, wanted in [("values", metres / 1000), ("durations", seconds / 3600)]:
                    if timed or matrix == "values":
                        found = between(filled, f"s{i}", f"s{j}", matrix)
                        assert found == (None if math.isnan(wanted) else pytest.approx(wanted))


def test_a_filtered_view_keeps_lorries_off_a_low_bridge():
    graph = streets(travel_time=120)
    graph["01"]["02"][0]["maxheight"] = 3.0
    view = nx.subgraph_view(graph, filter_edge=lambda *e: graph.edges[e].get("maxheight", 9) > 4)
    car, lorry = (lclrp.roads(town(), graph=g, time_factor=1.5) for g in (graph, view))
    assert (between(car, "yard", "b"), between(lorry, "yard", "b")) == (4.8, 7.2)
    assert between(lorry, "b", "yard") == 4.8
    assert between(lorry, "yard", "b", "durations") == pytest.approx(6 * 180 / 3600)
    assert car.distance.road_map != lorry.distance.road_map
    assert lclrp.roads(car, graph=view, time_factor=1.5).note == lorry.note


def test_a_graphml_file_in_which_all_is_text(here):
    graph = streets(travel_time="120.0", osmid="[1, 2]", oneway="False")
    bend = "LINESTRING (10 0, 10.01 0.03, 10.02 0.02)"
    graph.add_edge("00", "22", length="9000.5", travel_time="60", geometry=bend)
    graph.add_edge("00", "22", length="3500", travel_time="nan", speed_kph="30")
    for _, data in graph.nodes(data=True):
        data.update(x=str(data["x"]), y=str(data["y"]))
    nx.write_graphml(graph, "town.graphml")
    lclrp.write(town(), "town.json")
    assert "and travel times" in cli("roads town.json --graph town.graphml --out r.xlsx").stdout
    filled = lclrp.read("r.xlsx")
    assert (between(filled, "yard", "a"), between(filled, "a", "yard")) == (9.0005, 4.8)
    assert drawn_line(filled, here)[:3] == [[10, 0], [10.01, 0.03], [10.02, 0.02]]
    assert "OpenStreetMap" in filled.note and "OpenStreetMap" in (here / "p.geojson").read_text()
    assert "--graph" in cli("roads town.json --osm town.graphml --out r.json", expect=2).stderr


def test_a_graph_with_no_times_leaves_them_to_the_instances_speed(here):
    timed = town(distance={"metric": "haversine", "speed": 80.4672}, units={"distance": "mi"})
    timed = timed.replace(customers=[c.replace(latest=9) for c in timed.customers])
    filled = lclrp.roads(timed, graph=streets(), time_factor=1.25)
    assert (filled.distance.speed, filled.distance.durations) == (pytest.approx(40), None)
    assert between(filled, "yard", "a") == pytest.approx(4.8 / 1.609344)
    with pytest.raises(lclrp.InputError, match=r"no 'speed'; .* customer 'a' has 'latest'"):
        lclrp.roads(lclrp.roads(timed, graph=streets(speed_kph=50)), graph=streets())
    # A workbook may lack its speed only if the graph has times.
    (here / "book").mkdir()
    (here / "book/customers.csv").write_text("id,lat,lon,delivery,latest\na,0.02,10.02,1,9:00")
    (here / "book/depots.csv").write_text("id,lat,lon\nyard,0,10")
    (here / "book/vehicle_types.csv").write_text("id,capacity,distance_cost\nvan,9,1")
    nx.write_graphml(streets(), "plain.graphml")
    nx.write_graphml(streets(travel_time=100), "timed.graphml")
    cli("roads book --graph timed.graphml --out r.json")
    assert (
        "'speed' is needed" in cli("roads book --graph plain.graphml --out r.json", expect=2).stderr
    )


def test_a_workbook_of_several_days_on_plain_x_and_y(here):
    (here / "book").mkdir()
    orders = "date,id,x,y,delivery\n2026-03-02,a,2,0,1\n2026-03-03,b,4,0,1"
    (here / "book/customers.csv").write_text(orders)
    (here / "book/depots.csv").write_text("id,x,y\nyard,0,0")
    (here / "book/vehicle_types.csv").write_text("id,capacity,distance_cost\nvan,9,1")
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {n: {"x": 2 * n, "y": 0} for n in graph})
    nx.set_edge_attributes(graph, 2500, "length")
    nx.write_graphml(graph, "g.graphml")
    cli("roads book --graph g.graphml --out r.xlsx")
    first, second = lclrp.read_days("r.xlsx")
    assert (between(first, "yard", "a"), between(second, "yard", "b")) == (2.5, 5)
    (here / "book/customers.csv").write_text(orders.replace(",b,", ",a,"))
    assert "position" in cli("roads book --graph g.graphml --out r.xlsx", expect=2).stderr


def test_edges_with_no_time_take_the_mean_speed_with_a_warning():
    graph = streets(travel_time=120)
    del graph["00"]["01"][0]["travel_time"]
    graph["00"]["01"][0]["length"] = 1800
    filled, said = heard(town(), graph)
    assert "1 of 80 edges, such as the edge from '00' to '01'" in said and "36 km/h" in said
    assert between(filled, "yard", "b", "durations") == pytest.approx(540 / 3600)


def projected():
    graph, forward = streets(), pyproj.Transformer.from_crs(4326, 32632, always_xy=True).transform
    for _, data in graph.nodes(data=True):
        data["x"], data["y"] = forward(data["x"], data["y"])
    line = [forward(*point) for point in [(10, 0), (10.01, 0.03), (10.02, 0.02)]]
    graph.add_edge("00", "22", length=4000, geometry=SimpleNamespace(coords=line))
    graph.graph["crs"] = pyproj.CRS(32632)
    return graph


def test_a_projected_graph_takes_sites_in_degrees_or_in_its_own_terms(here):
    graph = projected()
    filled = lclrp.roads(town(), graph=graph)
    assert between(filled, "yard", "a") == 4
    assert drawn_line(filled, here)[-2] == pytest.approx([10, 0], abs=0.011)
    assert pytest.approx([10.01, 0.03]) in drawn_line(filled, here)
    flat, _ = heard(on_nodes(graph, ["00", "22"]), graph)
    assert between(flat, "s0", "s1") == 4 and "placed by x and y" in flat.note
    lclrp.report(flat, plan_of("s0 van s1"), "r.html")
    page = (here / "r.html").read_text()
    assert "Routes follow the roads" in page and "OpenStreetMap" not in page


def test_a_projected_graph_without_pyproj(monkeypatch):
    graph = projected()
    monkeypatch.setitem(sys.modules, "pyproj", None)
    with pytest.raises(lclrp.InputError, match=r"EPSG:32632.*needs pyproj"):
        lclrp.roads(town(), graph=graph)
    for node, data in streets().nodes(data=True):
        graph.nodes[node].update(lon=data["x"], lat=data["y"])
    assert between(heard(town(), graph)[0], "yard", "a") == 4


def test_with_no_crs_the_sites_own_x_and_y_may_be_meant():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {n: {"x": 2 * n, "y": 0} for n in graph})
    nx.set_edge_attributes(graph, 2000, "length")
    flat = on_nodes(graph, [0, 2])
    both = flat.replace(
        customers=[flat.customers[0].replace(lat=50, lon=9, y=0.3)],
        depots=[flat.depots[0].replace(lat=50, lon=8)],
    )
    filled, said = heard(both, graph)
    assert between(filled, "s0", "s1") == 4 and "customer 's1' (300 m)" in said


def test_far_sites_and_cut_off_parts_are_named():
    graph = streets()
    assert (
        "far from a node, and the way there is not counted: customer 'farm' (556 m)"
        in (heard(town(("farm", -0.005, 10.02)), graph)[1])
    )
    with pytest.raises(lclrp.InputError, match=r"'swapped' is 1,5\d\d km from the nearest node"):
        lclrp.roads(town(("swapped", 10.02, 0.02)), graph=graph)
    graph.add_node("ramp", x=10.041, y=0.04)
    graph.add_edge("44", "ramp", length=120)
    filled, said = heard(town(("beside", 0.04, 10.0412), ("on", 0.04, 10.041)), graph)
    assert "connected one is taken: customer 'beside' |" in said
    assert "no plan exists: customer 'on';" in said and "ferry" not in said
    assert (between(filled, "beside", "yard"), between(filled, "on", "yard")) == (9.6, None)


def test_ferries_are_taken_only_if_allowed():
    graph, island = streets(), town(("isle", 0.1, 10.04))
    graph.add_node("isle", x=10.04, y=0.1)
    graph.add_edges_from([("44", "isle"), ("isle", "44")], length=7000, route="ferry")
    assert "give --ferries" in heard(island, graph)[1]
    filled = lclrp.roads(island, graph=graph, ferries=True)
    assert between(filled, "yard", "isle") == 16.6 and "ferry" in filled.note


def test_doubtful_graphs_get_a_warning():
    assert "driven both ways" in heard(town(), nx.MultiGraph(streets(oneway=True)))[1]
    assert "drawn straight" in heard(town(), streets(geometry="POINT (1 2)"))[1]
    in_km = streets()
    nx.set_edge_attributes(in_km, 1.2, "length")
    assert "'length' in metres?" in heard(town(), in_km)[1]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda g: g["00"]["01"][0].pop("length"), "edge from '00' to '01': needs a 'length'"),
        (lambda g: g["00"]["01"][0].update(length="1 km"), "should be a number, not '1 km'"),
        (lambda g: g["00"]["01"][0].update(length=-1), "'length' is negative"),
        (lambda g: g["00"]["01"][0].update(travel_time=-1), "'travel_time' is negative"),
        (lambda g: g["00"]["01"][0].update(speed_kph=0), "'speed_kph' should be above 0"),
        (lambda g: g.add_nodes_from("pq"), "node 'p', like 1 more: needs a position"),
        (lambda g: g.add_node("p", x=5e5, y=0), "beyond 180"),
        (lambda g: (g.add_node("p", x=5e5, y=0), g.graph.clear()), "names no 'crs'"),
        (lambda g: g.graph.update(crs="nonsense"), "its 'crs' is 'nonsense'"),
        (lambda g: g.clear_edges(), "it has no edges"),
    ],
)
def test_a_faulty_graph_is_refused(spoil, message):
    spoil(graph := streets())
    with pytest.raises(lclrp.InputError, match=f"^graph: .*{message}"):
        lclrp.roads(town(), graph=graph)


@pytest.mark.parametrize("text", [None, "", "<a/>", "<graphml><graph><node"])
def test_a_faulty_file_is_refused(here, text):
    lclrp.write(town(), "town.json")
    if text is not None:
        (here / "g.graphml").write_text(text)
    assert (
        "error: g.graphml: "
        in cli("roads town.json --graph g.graphml --out r.json", expect=2).stderr
    )


def test_routes_are_drawn_along_their_ways_until_the_cache_is_lost(here, road_cache):
    graph = nx.Graph(streets())
    # It is stored from its far end.
    graph.add_edge("00", "22", length=3500, geometry=[(10.02, 0.02), (10.01, 0.03), (10, 0)])
    filled = lclrp.roads(town(), graph=graph)
    line = drawn_line(filled, here)
    assert line[:3] == [[10, 0], [10.01, 0.03], [10.02, 0.02]] and line[-1] == [10, 0]
    steps = [math.dist(*pair) for pair in itertools.pairwise(line[2:])]
    assert steps == pytest.approx(np.full(8, 0.01))
    stored = road_cache / f"{filled.distance.road_map}.npz"
    for lose in (lambda: stored.write_bytes(stored.read_bytes()[:300]), stored.unlink):
        lose()
        with pytest.warns(lclrp.InputWarning, match="straight lines"):
            assert len(drawn_line(filled, here)) == 4


def test_sites_that_all_fall_on_one_node_are_doubted():
    graph = nx.Graph()
    graph.add_nodes_from([("a", {"x": 0, "y": 0}), ("b", {"x": 1000, "y": 0})])
    graph.add_edge("a", "b", length=1000)
    assert "every distance is 0" in heard(lclrp.generate(4, 1), graph)[1]
