"""A networkx graph, or its GraphML file, as checked arrays. Any attribute may be text."""

import math
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from lclrp_instances.arrays import Flags, Floats, Ints
from lclrp_instances.codes import Assumed
from lclrp_instances.errors import InputError
from lclrp_instances.files import check_size, naming
from lclrp_instances.notes import warn
from lclrp_runtime.progress import Listener, Progress

_KPH = 3.6


@dataclass(frozen=True)
class RoadGraph:
    """`tails` to `geometries` have an entry for each edge, and for each way of a two-way one."""

    name: str
    crs: Any
    from_osm: bool
    points: Floats
    # The nodes' `lon` and `lat`, which OSMnx 1 keeps on a projected graph.
    degrees: Floats | None
    tails: Ints
    heads: Ints
    metres: Floats
    seconds: Floats | None
    ferry: Flags
    geometries: Sequence[Any]


@dataclass(frozen=True)
class _Attributes:
    """Of all nodes, or of all edges. GraphML keeps the defaults apart."""

    rows: Sequence[Mapping[str, Any]]
    defaults: Mapping[str, Any]
    named: Callable[[int], str]

    def values(self, key: str) -> list[Any]:
        default = self.defaults.get(key)
        return [row.get(key, default) for row in self.rows]

    def numbers(self, key: str, wanted: Flags | None = None) -> Floats:
        """NaN where there is none."""
        values, numbers = self.values(key), np.full(len(self.rows), math.nan)
        for i in range(len(values)) if wanted is None else np.flatnonzero(wanted).tolist():
            if (value := values[i]) is not None:
                try:
                    numbers[i] = float(value)
                except (TypeError, ValueError, OverflowError):
                    if str(value) not in ("", "None", "<NA>"):
                        fault = f"'{key}' should be a number, not {value!r:.60}"
                        raise InputError(f"{self.named(i)}: {fault}") from None
        return numbers

    def refuse(self, wrong: Flags, fault: str) -> None:
        if count := int(wrong.sum()):
            others = f", like {count - 1:,} more" if count > 1 else ""
            raise InputError(f"{self.named(int(wrong.argmax()))}{others}: {fault}")


def read_graph(source: Any, listener: Listener) -> RoadGraph:
    if isinstance(source, RoadGraph):
        return source
    import networkx as nx

    listener(Progress("reading the graph"))
    if isinstance(source, str | os.PathLike):
        with naming(path := Path(source)):
            return _as_arrays(_from_file(path), str(path))
    if not isinstance(source, nx.Graph):
        raise InputError(
            f"graph: expected a networkx graph or a .graphml file, not {type(source).__name__}"
        )
    try:
        return _as_arrays(source, "graph")
    except InputError as error:
        raise InputError(f"graph: {error}") from None


def _from_file(path: Path) -> Any:
    import networkx as nx

    if path.suffix.lower() != ".graphml":
        raise InputError("expected a road graph, named like town.graphml")
    check_size(path.stat().st_size)
    try:
        with warnings.catch_warnings():
            # Of a key with no type. Text is as good as a number here.
            warnings.filterwarnings("ignore", "No key type")
            return nx.read_graphml(path, force_multigraph=True)
    except (nx.NetworkXError, SyntaxError, ValueError, LookupError, TypeError) as error:
        raise InputError(f"cannot be read as GraphML: {error}") from None


def _as_arrays(graph: Any, name: str) -> RoadGraph:
    names = [*graph]
    # One pass without `len`, since a filtered view asks its filter at every look.
    triples = [edge for edge in graph.edges(data=True)]  # noqa: C416
    if not triples:
        raise InputError("it has no edges")
    nodes = _Attributes(
        [graph.nodes[node] for node in names],
        graph.graph.get("node_default") or {},
        lambda i: f"node {names[i]!r}",
    )
    edges = _Attributes(
        [data for _, _, data in triples],
        graph.graph.get("edge_default") or {},
        lambda i: f"the edge from {triples[i][0]!r} to {triples[i][1]!r}",
    )
    points, metres = np.column_stack([*map(nodes.numbers, "xy")]), edges.numbers("length")
    nodes.refuse(~np.isfinite(points.sum(axis=1)), "needs a position, as 'x' and 'y'")
    edges.refuse(np.isnan(metres), "needs a 'length', in metres")
    edges.refuse(metres < 0, "'length' is negative")
    index = {node: i for i, node in enumerate(names)}
    tails, heads = (np.array([index[edge[end]] for edge in triples]) for end in (0, 1))
    seconds, rows = _seconds(edges, metres, name), np.arange(len(triples))
    if not graph.is_directed():
        _mind_one_way(edges, name)
        tails, heads, rows = np.append(tails, heads), np.append(heads, tails), np.tile(rows, 2)
    geometries = edges.values("geometry")
    return RoadGraph(
        name=name,
        crs=graph.graph.get("crs"),
        from_osm="osmnx" in str(graph.graph.get("created_with")).lower()
        or any("osmid" in data for data in edges.rows),
        points=points,
        degrees=_degrees(nodes),
        tails=tails,
        heads=heads,
        metres=metres[rows],
        seconds=None if seconds is None else seconds[rows],
        ferry=np.array(["ferry" in str(route) for route in edges.values("route")])[rows],
        geometries=[geometries[row] for row in rows.tolist()],
    )


def _degrees(nodes: _Attributes) -> Floats | None:
    degrees = np.column_stack([nodes.numbers("lon"), nodes.numbers("lat")])
    return degrees if (np.abs(degrees) <= (180, 90)).all() else None


def _seconds(edges: _Attributes, metres: Floats, name: str) -> Floats | None:
    """None if no edge has a time or a speed."""
    seconds = edges.numbers("travel_time")
    edges.refuse(seconds < 0, "'travel_time' is negative")
    seconds[np.isinf(metres)] = math.inf
    speeds = edges.numbers("speed_kph", np.isnan(seconds))
    edges.refuse(speeds <= 0, "'speed_kph' should be above 0")
    seconds = np.where(np.isnan(seconds), _KPH * metres / speeds, seconds)
    known, lacking = np.isfinite(seconds), np.isnan(seconds)
    if not known.any():
        return None
    if lacking.any():
        length, time = metres[known].sum(), seconds[known].sum()
        if not (length and time):
            edges.refuse(lacking, "needs a 'travel_time', since the other edges show no speed")
        seconds[lacking] = metres[lacking] * time / length
        warn(
            Assumed.ROAD_SPEED,
            f"{name}: no 'travel_time' or 'speed_kph' on {lacking.sum():,} of {len(lacking):,}"
            f" edges, such as {edges.named(int(lacking.argmax()))}; the others' mean speed of"
            f" {_KPH * length / time:.3g} km/h is used",
        )
    return seconds


def _mind_one_way(edges: _Attributes, name: str) -> None:
    if any(str(value).lower() in ("true", "yes", "1") for value in edges.values("oneway")):
        warn(
            Assumed.TWO_WAY,
            f"{name}: it is undirected, so edges marked 'oneway' are driven both ways too; give the"
            " directed graph to keep them one-way",
        )
