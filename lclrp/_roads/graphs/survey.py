"""All distances and times between sites on a graph, and the sites that need a look."""

import numpy as np

from lclrp._roads.graphs.frames import frame_for, positions
from lclrp._roads.graphs.network import network_of
from lclrp._roads.graphs.reading import RoadGraph
from lclrp._roads.matrix import Survey, named, refuse_far, some, warn_if_too_short, warn_of_access
from lclrp_instances.codes import Doubted
from lclrp_instances.instance import Instance
from lclrp_instances.notes import warn
from lclrp_runtime.progress import Listener, Progress


def survey_graph(
    graph: RoadGraph, instance: Instance, snap_limit: float, ferries: bool, listener: Listener
) -> Survey:
    listener(Progress("finding the nearest nodes"))
    frame, sites = frame_for(instance, graph), instance.sites
    network, spots = network_of(graph, frame, ferries), positions(instance, frame.axes)
    nodes, off_road, moved = network.snapped(spots)
    axes = "x and y" if frame.axes[0] == "x" else "latitude and longitude"
    refuse_far(graph.name, sites, off_road, snap_limit, "node", axes)
    if names := [named(sites[i]) for i in np.flatnonzero(moved).tolist()]:
        warn(
            Doubted.ROAD_ACCESS,
            "the nearest node is on a small part of the graph that has no way in or no way out, so"
            f" the nearest connected one is taken: {some(names)}",
        )
    metres, seconds = network.ways(nodes, listener)
    has_ferries = bool(graph.ferry.any())
    warn_of_access(sites, metres, off_road, has_ferries and not ferries, "node")
    if frame.on_globe:
        warn_if_too_short(sites, spots, metres, off_road, "is each edge's 'length' in metres?")
    road_map = network.remember("osmnx" if graph.from_osm else "graph")
    return Survey(metres, seconds, off_road, road_map, has_ferries and ferries, axes)
