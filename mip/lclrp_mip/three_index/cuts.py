"""Rows that count arcs or customers. Their coefficients are 1, so no tolerance can blunt them."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Ints
from lclrp_mip.capacity_cuts import violated_sets
from lclrp_mip.overloads import depot_overloads, overload
from lclrp_mip.three_index.program import Program, tour_of
from lclrp_verify.check import exceeds


class Cut(NamedTuple):
    """So many of these binary columns are 1, at least and at most."""

    columns: Ints
    low: float
    high: float

    def add_to(self, highs: Any) -> None:
        count = len(self.columns)
        highs.addRow(self.low, self.high, count, self.columns.astype(np.int32), np.ones(count))


def capacity_cuts(program: Program, arrays: Arrays, values: Floats) -> list[Cut]:
    """Rounded capacity cuts that these fractional values break."""
    n, arcs = arrays.customers, program.arcs
    flow = np.zeros((n + arrays.depots, n + arrays.depots))
    np.add.at(flow, (arcs["origin"], arcs["destination"]), values[arcs["column"]])
    cuts = []
    for members, needed in violated_sets(arrays, flow[:n, :n], most=20):
        inside = np.append(members, np.zeros(arrays.depots, bool))
        entering = arcs["column"][inside[arcs["destination"]] & ~inside[arcs["origin"]]]
        cuts.append(Cut(entering, needed, math.inf))
    return cuts


def exclusions(program: Program, arrays: Arrays, values: Floats) -> Iterator[Cut]:
    """Rows against this one solution, and against all that break a limit as it does."""
    yield _not_all(program.driven(values)["column"])
    arcs, paths = program.arcs, program.paths(arrays, values)
    tours = [tour_of(arrays, path) for path in paths]
    for path, (_, vehicle, stops) in zip(paths, tours, strict=True):
        own = arcs[arcs["vehicle"] == vehicle]
        if overload(arrays, list(stops), arrays.capacity[vehicle]):
            for together in _crowds(arrays, stops, arrays.capacity[vehicle]):
                within = np.isin(own["origin"], together) & np.isin(own["destination"], together)
                yield Cut(own["column"][within], -math.inf, len(together) - 2)
        legs = arrays.matrix[path["origin"], path["destination"]]
        if exceeds(math.fsum(legs), arrays.max_distance[vehicle]) or _overfull(arrays, path):
            yield _not_all(path["column"])
    for depot, customers in depot_overloads(arrays, tours):
        if (columns := program.served[customers, depot]).min() >= 0:
            yield _not_all(columns)


def _not_all(columns: Ints) -> Cut:
    return Cut(columns, -math.inf, len(columns) - 1)


def _crowds(arrays: Arrays, stops: tuple[int, ...], capacity: float) -> Iterator[list[int]]:
    """The shortest stretches of a route that are too much for the vehicle in any order."""
    for first in range(len(stops)):
        for last in range(first + 1, len(stops)):
            stretch = list(stops[first : last + 1])
            if overload(arrays, stretch, capacity):
                yield stretch
                break


def _overfull(arrays: Arrays, path: Any) -> bool:
    stops, capacity = path["origin"][1:], arrays.capacity[path["vehicle"][0]]
    return any(
        exceeds(math.fsum([*arrays.pickup[stops[:done]], *arrays.delivery[stops[done:]]]), capacity)
        for done in range(len(stops) + 1)
    )
