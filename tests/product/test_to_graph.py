"""A plan as a networkx graph, and as a GraphML file."""

import networkx as nx
import pytest

import lclrp
from maps import town
from shuttled import all_by_carrier, shuttle_day, shuttle_plan
from tiny import plan_of

pytestmark = pytest.mark.quick


def test_a_node_for_each_site_and_an_edge_for_each_leg(network):
    graph = lclrp.to_graph(network, plan := plan_of("west van a b"))
    assert type(graph) is nx.DiGraph and graph.graph["cost"] == lclrp.verify(network, plan).cost
    legs = {(a, b): (d["leg"], d["distance"], d["load"]) for a, b, d in graph.edges(data=True)}
    assert legs == {("west", "a"): (1, 5, 8), ("a", "b"): (2, 4, 3), ("b", "west"): (3, 3, 8)}
    assert dict(graph.nodes("open")) == {"a": None, "b": None, "west": True, "east": False}
    assert (graph.nodes["a"]["x"], graph.nodes["a"]["depot"]) == (3, "west")
    with pytest.raises(lclrp.InvalidPlanError):
        lclrp.to_graph(network, plan_of("west van a"))


def test_trips_times_and_carriers():
    graph = lclrp.to_graph(shuttle_day(), shuttle_plan())
    trips = {b: (d["vehicle"], d["trip"], d["route"]) for b, d in graph["yard"].items()}
    assert trips == {"a": ("Ann", 1, 1), "b": ("Ann", 2, 3), "c": ("Bo", 1, 2)}
    out, back = graph["yard"]["a"], graph["a"]["yard"]
    assert (out["departure"], out["arrival"], back["departure"]) == (8, 9, 9.5)
    assert graph.nodes["far"]["by_carrier"] and [*nx.isolates(graph)] == ["far"]
    assert lclrp.to_graph(*all_by_carrier()).number_of_edges() == 0


def test_a_graphml_file_holds_the_same(here):
    for instance, plan in [
        (shuttle_day(), shuttle_plan("A & <B>\n\u00e9\u2028")),
        (town(), plan_of("yard van a b")),
    ]:
        lclrp.write(plan, "p.graphml", instance)
        graph, stored = lclrp.to_graph(instance, plan), nx.read_graphml("p.graphml")
        assert (stored.nodes, stored.adj) == (graph.nodes, graph.adj)
    assert (stored.graph["crs"], stored.nodes["a"]["x"]) == ("epsg:4326", 10.02)
    with pytest.raises(lclrp.InputError, match=r"p\.graphml: .* GraphML cannot hold"):
        lclrp.write(shuttle_plan("\x01"), "p.graphml", shuttle_day())


def test_a_customer_and_a_depot_of_one_name_are_refused(network):
    twins = network.replace(depots=[network.depots[0].replace(id="a")])
    with pytest.raises(lclrp.InputError, match="'a' names a customer and a depot"):
        lclrp.to_graph(twins, plan_of("a van a b"))
