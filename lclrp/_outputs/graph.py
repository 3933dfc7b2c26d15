"""A plan as a networkx graph: a node for each site and an edge for each leg."""

import re
from typing import Any

from lclrp_instances.errors import InputError
from lclrp_instances.instance import Instance, Site
from lclrp_verify.verdict import RouteFigures, Verdict

# XML cannot hold these at all.
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def check_ids(instance: Instance) -> None:
    if shared := {c.id for c in instance.customers} & {d.id for d in instance.depots}:
        raise InputError(
            f"'{min(shared)}' names a customer and a depot; for a graph, ids must differ"
        )


def check_graphml(instance: Instance, *more: str) -> None:
    check_ids(instance)
    ids = [*(site.id for site in instance.sites), *(kind.id for kind in instance.vehicle_types)]
    for text in (instance.name, *ids, *more):
        if _NOT_XML.search(text):
            raise InputError(f"{text!r:.60} has a character that GraphML cannot hold; write .json")


def plan_graph(instance: Instance, verdict: Verdict) -> Any:
    """Each customer is visited once, so no two legs are parallel, whatever the trips."""
    import networkx as nx

    check_ids(instance)
    totals = _figures(verdict, "cost co2 distance litres kwh")
    graph = nx.DiGraph(name=instance.name, **totals)
    in_degrees = instance.coordinates == ("lon", "lat")
    if in_degrees:
        graph.graph["crs"] = "epsg:4326"
    carried = set(verdict.by_carrier)
    for c in instance.customers:
        facts = _figures(c, "delivery pickup") | {"by_carrier": c.id in carried}
        graph.add_node(c.id, kind="customer", **_position(c, in_degrees), **facts)
    for d, used in zip(instance.depots, verdict.depots, strict=True):
        facts = _figures(used, "delivery pickup") | {"open": used.open}
        graph.add_node(d.id, kind="depot", **_position(d, in_degrees), **facts)
    for route in verdict.routes:
        _add_route(graph, route)
    return graph


def _figures(record: object, names: str) -> dict[str, Any]:
    """All as floats, since GraphML gives each attribute one type."""
    return {name: float(getattr(record, name)) for name in names.split()}


def _known(**facts: Any) -> dict[str, Any]:
    """No file format of networkx takes None."""
    return {name: value for name, value in facts.items() if value is not None}


def _position(site: Site, in_degrees: bool) -> dict[str, Any]:
    east, north = (site.lon, site.lat) if in_degrees else (site.x, site.y)
    return _known(x=east, y=north, lon=site.lon, lat=site.lat)


def _add_route(graph: Any, route: RouteFigures) -> None:
    for name in route.customers:
        graph.nodes[name].update(route=route.number, depot=route.depot)
    for stop in route.stops:
        graph.nodes[stop.customer].update(stop.model_dump(exclude={"customer"}))
    departures = [route.departure, *(stop.departure for stop in route.stops)]
    arrivals = [*(stop.arrival for stop in route.stops), route.return_time]
    for index, leg in enumerate(route.legs):
        facts = _known(
            route=route.number,
            leg=index + 1,
            vehicle_type=route.vehicle_type,
            vehicle=route.vehicle,
            trip=route.trip,
            **_figures(leg, "distance load litres kwh"),
        )
        if route.stops:
            facts |= _known(departure=departures[index], arrival=arrivals[index])
        graph.add_edge(leg.origin, leg.destination, **facts)


def to_graphml(instance: Instance, verdict: Verdict) -> str:
    import networkx as nx

    check_graphml(instance, *(route.vehicle for route in verdict.routes if route.vehicle))
    lines = nx.generate_graphml(plan_graph(instance, verdict))
    return "\n".join(['<?xml version="1.0" encoding="utf-8"?>', *lines, ""])
