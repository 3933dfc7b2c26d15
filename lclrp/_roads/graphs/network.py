"""A graph made ready for Dijkstra's algorithm, and kept in the cache for the shapes of routes."""

import hashlib
import itertools
import math
import zipfile
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

from lclrp._roads.graphs.bends import bends_of
from lclrp._roads.graphs.frames import DEGREES, PLAIN, Frame
from lclrp._roads.graphs.reading import RoadGraph
from lclrp._roads.matrix import on_sphere
from lclrp._roads.router import Position, cache_folder
from lclrp_instances.arrays import Flags, Floats, Ints
from lclrp_instances.errors import InputError
from lclrp_instances.files import replacing
from lclrp_instances.instance import EARTH_RADIUS_KM
from lclrp_runtime.progress import Listener, Progress

# Seconds for each metre, so that of two equally fast ways the shorter is taken.
_TIE_BREAK = 1e-9
# A strongly connected part is a stub if it has fewer nodes than this, as in OSRM, and less than
# this share of the largest part's.
_STUB_NODES, _STUB_SHARE = 1000, 0.1
# Metres: how far a site is moved to get off a stub, and within which it lies on a node.
_REACH, _ON_NODE = 2000.0, 1.0
# Nodes to settle between two looks at Ctrl-C, which is about a quarter of a second.
_NODES_AT_ONCE = 10**6


@dataclass(frozen=True)
class Network:
    """Edges are sorted by tail and then by head, and only the best of parallel ones is kept."""

    # Whether `points` match the sites' `lon` and `lat`, and not their `x` and `y`.
    by_degrees: bool
    # The metres in one unit of `points`, or 0 on the globe.
    unit: float
    # Whether `weights` are seconds, and not metres.
    timed: bool
    points: Floats
    first_edge: Ints
    heads: Ints
    weights: Floats
    metres: Floats
    first_bend: Ints
    bends: Floats

    @property
    def axes(self) -> tuple[str, str]:
        return DEGREES if self.by_degrees else PLAIN

    @cached_property
    def _matrix(self) -> Any:
        """SciPy takes a stored 0 for an edge, as it should."""
        return csr_array((self.weights, self.heads, self.first_edge), (len(self.points),) * 2)

    @cached_property
    def _tails(self) -> Ints:
        return np.repeat(np.arange(len(self.points), dtype=np.int32), np.diff(self.first_edge))

    @cached_property
    def _trees(self) -> tuple[Any, Any, Ints]:
        """Of all nodes, and of those that are on no stub, with their numbers."""
        _, part = connected_components(self._matrix, connection="strong")
        sizes, space = np.bincount(part), self._in_metres(self.points)
        main = np.flatnonzero(sizes[part] >= min(_STUB_NODES, _STUB_SHARE * sizes.max()))
        return KDTree(space), KDTree(space[main]), main

    def _in_metres(self, points: Floats) -> Floats:
        return points * self.unit if self.unit else on_sphere(points)

    def snapped(self, positions: Floats) -> tuple[Ints, Floats, Flags]:
        """Each one's node, its metres from there, and whether a nearer stub was passed over."""
        space, (every, connected, main) = self._in_metres(positions), self._trees
        (near, nearest), (far, other) = every.query(space), connected.query(space)
        moved = (far <= near) | ((near > _ON_NODE) & (far <= _REACH))
        metres = np.where(moved, far, near)
        if not self.unit:
            diameter = 2000 * EARTH_RADIUS_KM
            metres = diameter * np.arcsin(np.minimum(metres / diameter, 1.0))
        return np.where(moved, main[other], nearest), metres, moved & (far > near)

    def ways(self, nodes: Ints, listener: Listener) -> tuple[Floats, Floats | None]:
        """The metres and the seconds of the best way between each two. NaN is no road."""
        ends, back = np.unique(nodes, return_inverse=True)
        weights, metres = np.zeros((2, len(ends), len(ends)))
        block = max(1, _NODES_AT_ONCE // len(self.points))
        for top in range(0, len(ends), block):
            listener(Progress("finding distances and times", fraction=top / len(ends)))
            rows = slice(top, top + block)
            found, trees = dijkstra(self._matrix, indices=ends[rows], return_predecessors=True)
            weights[rows] = found[:, ends]
            metres[rows] = [self._lengths(t, ends) for t in trees] if self.timed else weights[rows]
        metres[np.isinf(weights)] = np.nan
        pairs = np.ix_(back, back)
        seconds = np.maximum(weights - _TIE_BREAK * metres, 0.0)[pairs] if self.timed else None
        return metres[pairs], seconds

    def _lengths(self, before: Ints, ends: Ints) -> Floats:
        """Along a tree of best ways, by pointer jumping: `metres` are from the ancestor `above`."""
        used = np.flatnonzero(before.take(self.heads) == self._tails)
        metres = np.zeros(len(before))
        metres[self.heads.take(used)] = self.metres.take(used)
        above = np.where(before < 0, np.arange(len(before)), before)
        for _ in range(len(before).bit_length()):
            if (before[above[ends]] < 0).all():
                break
            metres += metres.take(above)
            above = above.take(above)
        return metres[ends]

    def course(self, stops: list[Position]) -> list[Position]:
        nodes = self.snapped(np.array(stops))[0].tolist()
        line = [self.points[nodes[:1]]]
        for leg in itertools.pairwise(nodes):
            if leg not in self._drawn:
                self._drawn[leg] = [*map(self._shape, itertools.pairwise(self._path(*leg)))]
            line += self._drawn[leg]
        return [(east, north) for east, north in np.concatenate(line).tolist()]

    @cached_property
    def _drawn(self) -> dict[tuple[int, int], list[Floats]]:
        """The plans of a front share most of their legs."""
        return {}

    def _path(self, origin: int, destination: int) -> list[int]:
        """Most legs are short, so it looks nearby first."""
        straight = math.dist(*self._in_metres(self.points[[origin, destination]]))
        guess = straight * self.weights.sum() / (self.metres.sum() or 1.0)
        for limit in (2 * guess, 8 * guess, math.inf):
            found, before = dijkstra(
                self._matrix, indices=origin, return_predecessors=True, limit=limit
            )
            if found[destination] < math.inf:
                path = [destination]
                while path[-1] != origin:
                    path.append(int(before[path[-1]]))
                return path[::-1]
        raise InputError("the graph has no way between two stops")

    def _shape(self, ends: tuple[int, int]) -> Floats:
        """An undirected edge's geometry may run either way."""
        (tail, head), first = ends, self.first_edge
        edge = first[tail] + np.searchsorted(self.heads[first[tail] : first[tail + 1]], head)
        line, start = self.bends[slice(*self.first_bend[edge : edge + 2])], self.points[tail]
        if len(line) and math.dist(line[-1], start) < math.dist(line[0], start):
            line = line[::-1]
        return np.vstack([line, self.points[head]])

    def remember(self, kind: str) -> str:
        """Returns the value of `Distance.road_map`."""
        arrays: dict[str, Any] = {f.name: np.asarray(getattr(self, f.name)) for f in fields(self)}
        digest = hashlib.sha256()
        for array in arrays.values():
            digest.update(array.tobytes())
        road_map = f"{kind}-{digest.hexdigest()[:16]}"
        with replacing(cache_folder() / f"{road_map}.npz") as scratch:
            np.savez(scratch, **arrays)
        return road_map


def remembered(road_map: str) -> Network:
    if not (path := cache_folder() / f"{road_map}.npz").exists():
        raise InputError("the graph is not in this user's cache")
    try:
        with path.open("rb") as file, np.load(file) as stored:
            return Network(**{field.name: stored[field.name][()] for field in fields(Network)})
    except (ValueError, KeyError, EOFError, zipfile.BadZipFile):
        raise InputError(f"{path} is damaged") from None


def network_of(graph: RoadGraph, frame: Frame, ferries: bool) -> Network:
    weights = graph.metres if graph.seconds is None else graph.seconds + _TIE_BREAK * graph.metres
    # Neighbours on the map become neighbours in memory, which speeds up every search.
    order = KDTree(frame.points).indices
    tails, heads = np.argsort(order)[np.array([graph.tails, graph.heads])]
    usable = np.flatnonzero((tails != heads) & np.isfinite(weights) & (ferries | ~graph.ferry))
    edges = usable[np.lexsort((weights[usable], heads[usable], tails[usable]))]
    edges = edges[np.diff(tails[edges] * len(order) + heads[edges], prepend=-1) > 0]
    geometries = [graph.geometries[edge] for edge in edges.tolist()]
    first_bend, bends = bends_of(geometries, frame.convert, graph.name)
    return Network(
        by_degrees=frame.axes == DEGREES,
        unit=0.0 if frame.on_globe else _unit(graph),
        timed=graph.seconds is not None,
        points=frame.points[order],
        first_edge=np.searchsorted(tails[edges], np.arange(len(order) + 1)).astype(np.int32),
        heads=heads[edges].astype(np.int32),
        weights=weights[edges],
        metres=graph.metres[edges],
        first_bend=first_bend,
        bends=bends,
    )


def _unit(graph: RoadGraph) -> float:
    """Plain x and y have none, but the straighter edges show it."""
    chords = np.hypot(*(graph.points[graph.tails] - graph.points[graph.heads]).T)
    telling = (chords > 0) & (graph.metres > 0) & np.isfinite(graph.metres)
    ratios = graph.metres[telling] / chords[telling]
    return float(np.quantile(ratios, 0.1)) if len(ratios) else 1.0
