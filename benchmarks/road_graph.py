"""Time `roads` on a generated graph like OSMnx's, and check some of its rows against networkx.

python benchmarks/road_graph.py [--nodes 100000] [--sites 500]
"""

import argparse
import math
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import networkx as nx

import lclrp
from lclrp._study.tables import Table

# Degrees between crossings, which is about 110 m.
STEP = 0.001
CHECKED_ROWS = 3


def city(nodes: int, draw: random.Random) -> nx.MultiDiGraph:
    """A crooked grid with gaps, fast roads, one-way streets, and parallel edges with bends."""
    side, graph = math.isqrt(nodes - 1) + 1, nx.MultiDiGraph(crs="epsg:4326")
    # As on a real map, the order of the nodes says nothing of their places.
    for node in draw.sample(range(nodes), nodes):
        y, x = (STEP * (place + draw.uniform(-0.3, 0.3)) for place in divmod(node, side))
        graph.add_node(node, x=x, y=y)
    for node in range(nodes):
        for other, line in ((node + 1, node // side), (node + side, node % side)):
            if other >= nodes or (other == node + 1 and other % side == 0) or draw.random() < 0.1:
                continue
            ways = [(node, other), (other, node)]
            ways = [draw.choice(ways)] if draw.random() < 0.15 else ways
            for way in ways * (2 if draw.random() < 0.03 else 1):
                add_street(graph, *way, 80 if line % 20 == 0 else draw.choice([20, 30, 50]), draw)
    return graph


def add_street(graph: nx.MultiDiGraph, tail: int, head: int, kph: int, draw: random.Random) -> None:
    a, b = (complex(graph.nodes[node]["x"], graph.nodes[node]["y"]) for node in (tail, head))
    length = 111_200 * abs(a - b) * draw.uniform(1, 1.2)
    data: dict[str, object] = {"length": length, "travel_time": 3.6 * length / kph}
    if draw.random() < 0.5:
        line = [a, *(a + (b - a) * complex(share, 0.1) for share in (0.25, 0.5, 0.75)), b]
        data["geometry"] = f"LINESTRING ({', '.join(f'{p.real:.7f} {p.imag:.7f}' for p in line)})"
    graph.add_edge(tail, head, **data)


def instance_on(graph: nx.MultiDiGraph, nodes: list[int]) -> lclrp.Instance:
    sites = [{"id": n, "lon": graph.nodes[n]["x"], "lat": graph.nodes[n]["y"]} for n in nodes]
    return lclrp.Instance(
        customers=[site | {"delivery": 1} for site in sites[10:]],
        depots=sites[:10],
        vehicle_types=[{"id": "van", "capacity": 20, "distance_cost": 1}],
        distance={"metric": "haversine"},
    )


def check(graph: nx.MultiDiGraph, filled: lclrp.Instance) -> None:
    nodes = [int(name) for name in filled.distance.ids]
    for row, origin in enumerate(nodes[:CHECKED_ROWS]):
        before, seconds = nx.dijkstra_predecessor_and_distance(graph, origin, weight="travel_time")
        for column, node in enumerate(nodes):
            hours, km = seconds[node] / 3600, 0.0
            while node != origin:
                parallel = graph[before[node][0]][node].values()
                km += min(parallel, key=lambda edge: edge["travel_time"])["length"] / 1000
                node = before[node][0]
            assert math.isclose(filled.distance.durations[row][column], hours, abs_tol=1e-8)
            assert math.isclose(filled.distance.values[row][column], km, abs_tol=1e-6)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, default=100_000)
    parser.add_argument("--sites", type=int, default=500)
    options, draw = parser.parse_args(), random.Random(0)
    graph = city(options.nodes, draw)
    connected = sorted(max(nx.strongly_connected_components(graph), key=len))
    instance, lines = instance_on(graph, draw.sample(connected, options.sites)), []
    with tempfile.TemporaryDirectory() as folder:
        os.environ["LCLRP_CACHE"] = folder
        file, sites, out = (Path(folder) / name for name in ("g.graphml", "in.json", "out.json"))
        nx.write_graphml(graph, file)
        lclrp.write(instance, sites)
        view = nx.subgraph_view(graph, filter_edge=lambda *edge: graph.edges[edge]["length"] > 0)

        def by_command() -> lclrp.Instance:
            command = ["-m", "lclrp", "roads", sites, "--graph", file, "--out", out]
            subprocess.run([sys.executable, *command], check=True, capture_output=True)
            return lclrp.read(out)

        for name, fill in {
            "A graph in memory": lambda: lclrp.roads(instance, graph=graph),
            "A filtered view of it": lambda: lclrp.roads(instance, graph=view),
            f"The command, on {file.stat().st_size / 1e6:.0f} MB of GraphML": by_command,
        }.items():
            wall, processor = time.perf_counter(), sum(os.times()[:4])
            filled = fill()
            wall, processor = time.perf_counter() - wall, sum(os.times()[:4]) - processor
            check(graph, filled)
            lines.append({"From": name, "Processor seconds": processor, "Seconds": wall})
    print(f"{options.sites:,} sites, {len(graph):,} nodes, {graph.number_of_edges():,} edges")
    print(Table("", lines).markdown())


if __name__ == "__main__":
    main()
