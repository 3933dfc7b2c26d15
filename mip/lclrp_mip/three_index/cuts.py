"""Cuts on binary columns. Their coefficients are 1, so HiGHS's tolerances cannot weaken them."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Ints
from lclrp_mip.capacity_cuts import violated_sets
from lclrp_mip.counts import ROOM
from lclrp_mip.overloads import SURELY, depot_overloads, overload
from lclrp_mip.three_index.flows import flows_along
from lclrp_mip.three_index.program import Program, sites_of, tour_of
from lclrp_mip.three_index.settings import SETTINGS
from lclrp_mip.three_index.timetable import duration, is_late
from lclrp_verify.tolerance import exceeds


class Cut(NamedTuple):
    """low <= the sum of these binary columns <= high."""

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
    for members, needed in violated_sets(arrays, flow[:n, :n], most=SETTINGS.cuts_per_round):
        inside = np.append(members, np.zeros(arrays.depots, bool))
        ending, starting = inside[arcs["destination"]], inside[arcs["origin"]]
        if arrays.optional[members].any():
            # In this form, each customer who is left to a carrier counts as a vehicle.
            cuts.append(Cut(arcs["column"][ending & starting], -math.inf, members.sum() - needed))
        else:
            cuts.append(Cut(arcs["column"][ending & ~starting], needed, math.inf))
    return cuts


def exclusions(program: Program, arrays: Arrays, values: Floats) -> Iterator[Cut]:
    """A no-good cut on this solution, and infeasible-path and cover cuts on what it breaks."""
    left = program.left_to_carriers(values)
    yield _not_all(np.append(program.driven(values)["column"], program.carried[left]))
    arcs, paths = program.arcs, program.paths(arrays, values)
    tours = [tour_of(arrays, path) for path in paths]
    for path, (_, vehicle, stops, _) in zip(paths, tours, strict=True):
        own = arcs[arcs["vehicle"] == vehicle]
        for together in _crowds(arrays, stops, vehicle):
            within = np.isin(own["origin"], together) & np.isin(own["destination"], together)
            yield Cut(own["column"][within], -math.inf, len(together) - 2)
        legs = arrays.matrix[path["origin"], path["destination"]]
        if exceeds(math.fsum(legs), arrays.max_distance[vehicle]) or _overfull(arrays, path):
            yield _not_all(path["column"])
        yield from _time_cuts(program, arrays, sites_of(path), vehicle)
    for depot, customers in depot_overloads(arrays, tours):
        if (columns := program.served[customers, depot]).min() >= 0:
            yield _not_all(columns)
    if arrays.capped:
        yield from _co2_cover(program, arrays, paths, left)


def _co2_cover(program: Program, arrays: Arrays, paths: list[Any], left: Ints) -> Iterator[Cut]:
    """The fewest sources of CO2 that exceed the cap together. The other routes may be any."""
    carriers = ((arrays.carrier_co2[i], program.carried[[i]]) for i in left)
    sources = sorted([*_sources(program, arrays, paths), *carriers], key=lambda source: -source[0])
    for count in range(1, len(sources) + 1):
        if exceeds(SURELY * math.fsum(co2 for co2, _ in sources[:count]), arrays.max_co2):
            columns = np.unique(np.concatenate([own for _, own in sources[:count]]))
            # A y or z that has no column was fixed by the user.
            yield _not_all(columns[columns >= 0])
            return


def _sources(program: Program, arrays: Arrays, paths: list[Any]) -> Iterator[tuple[float, Ints]]:
    """Kg of CO2, with the columns that cause it if they are all 1."""
    paid = arrays.forced_open.copy()
    for path in paths:
        depot, vehicle, stops, _ = tour_of(arrays, path)
        paid[depot] = True
        for i in stops:
            goods = arrays.delivery[i] + arrays.pickup[i]
            yield arrays.handling_co2[depot] * goods, program.served[[i], depot]
        ends = path["origin"], path["destination"]
        empty = arrays.co2_per_distance[vehicle] * arrays.matrix[ends]
        if arrays.by_speed:
            empty += arrays.co2_per_energy[vehicle] * arrays.speed_energy[vehicle][ends]
        yield from zip(empty.tolist(), path["column"][:, None], strict=True)
        flows = flows_along(arrays, (), program.light, vehicle, sites_of(path))
        hauled = arrays.matrix[ends] @ (flows["to_deliver"] + flows["picked_up"])
        yield arrays.co2_per_load_distance[vehicle] * hauled, path["column"]
    for depot in np.flatnonzero(paid).tolist():
        yield arrays.depot_co2[depot], program.opened[[depot]]


def _not_all(columns: Ints) -> Cut:
    return Cut(columns, -math.inf, len(columns) - 1)


def _not_in_order(arcs: Any, sites: list[int]) -> Cut:
    """An infeasible-path cut: these arcs do not form the whole path."""
    on_path = np.zeros(len(arcs), bool)
    for i, j in pairwise(sites):
        on_path |= (arcs["origin"] == i) & (arcs["destination"] == j)
    return Cut(arcs["column"][on_path], -math.inf, len(sites) - 2)


def _stretches(sites: list[int], too_much: Callable[[list[int]], bool]) -> Iterator[list[int]]:
    """From each site on, the shortest subpath of two or more sites that is `too_much`."""
    for first in range(len(sites)):
        for last in range(first + 1, len(sites)):
            if too_much(stretch := sites[first : last + 1]):
                yield stretch
                break


def _crowds(arrays: Arrays, stops: tuple[int, ...], vehicle: int) -> Iterator[list[int]]:
    """The shortest subpaths of a route whose goods overfill the vehicle in any order."""

    def too_much(some: list[int]) -> bool:
        bulk = max(math.fsum(v[some]) for v in (arrays.delivery_volume, arrays.pickup_volume))
        heavy = overload(arrays, some, arrays.capacity[vehicle])
        return bool(heavy or bulk > arrays.volume[vehicle] * ROOM)

    return _stretches(list(stops), too_much)


def _time_cuts(program: Program, arrays: Arrays, sites: list[int], vehicle: int) -> Iterator[Cut]:
    if not program.timetables:
        return
    table, times = (
        program.timetables[vehicle],
        [arrays.shift_start, arrays.shift_end, arrays.speed_factor],
    )
    alike = np.all([each == each[vehicle] for each in times], axis=0)
    own, limit = program.arcs[program.arcs["vehicle"] == vehicle], arrays.max_duration[vehicle]
    late = list(_stretches(sites, partial(is_late, table))) if table.has_clock else []
    for stretch in late:
        yield _not_in_order(program.arcs[alike[program.arcs["vehicle"]]], stretch)
    for stretch in _stretches(sites, lambda s: table.step[s[:-1], s[1:]].sum() > limit * ROOM):
        yield _not_in_order(own, stretch)
    if not late and exceeds(duration(arrays, vehicle, sites), limit):
        yield _not_in_order(own, sites)


def _overfull(arrays: Arrays, path: Any) -> bool:
    stops, vehicle = path["origin"][1:], path["vehicle"][0]
    return any(
        exceeds(math.fsum([*pickup[stops[:done]], *delivery[stops[done:]]]), limit[vehicle])
        for delivery, pickup, limit in (
            (arrays.delivery, arrays.pickup, arrays.capacity),
            (arrays.delivery_volume, arrays.pickup_volume, arrays.volume),
        )
        for done in range(len(stops) + 1)
    )
