"""`roads`: an instance with road distances and travel times in place of its own."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from lclrp._checking.verify import expect
from lclrp._roads.graphs.reading import read_graph
from lclrp._roads.local import open_map
from lclrp._roads.matrix import NEAR, Survey, named, survey_osrm
from lclrp._words import OSM_CREDIT, counted, is_from_osm
from lclrp_instances.arrays import Floats
from lclrp_instances.clock import counts_hours
from lclrp_instances.codes import Assumed, Doubted, Ignored
from lclrp_instances.consistency import first_use_of_time
from lclrp_instances.errors import InputError, listing
from lclrp_instances.fields import RATES_BY_DISTANCE, Quantity, declared
from lclrp_instances.instance import Distance, Instance, Origin, Units, VehicleType
from lclrp_instances.notes import warn
from lclrp_instances.record import Positive, Record
from lclrp_instances.units import size, tidied
from lclrp_runtime.progress import Listener, Progress, ignore

SNAP_LIMIT = 2000.0
# The two matrices of so many sites fill most of the largest file that lclrp reads.
MOST_SITES = 5000
# Up to so many, a file has room for three more decimals, which a graph can fill.
_FEW_SITES = 1000
_OWN_NOTE = re.compile(
    r" ?Distances (and times )?are by road, .*?\.(?= |$)( The way to .*? counted\.)?"
    r"( Any ferry .*? wait\.)?( Map data .*? contributors\.)?"
)


class _Options(Record):
    time_factor: Annotated[float, Field(ge=0.1, le=10)]
    snap_limit: Positive
    ferries: bool


def roads(
    instance: Instance,
    *,
    osm: str | os.PathLike[str] | None = None,
    osrm: str | None = None,
    graph: Any = None,
    time_factor: float = 1.0,
    snap_limit: float = SNAP_LIMIT,
    ferries: bool = False,
    progress: Callable[[Progress], None] | None = None,
) -> Instance:
    """Fill in road distances and travel times, from a map, your own OSRM server or a graph.

    Sites that lie far from a road, or cannot be reached, are named in warnings. Reports and
    GeoJSON files of the new instance draw its routes along the roads.

    Args:
        instance: The problem. Every site needs `lat` and `lon`, or with a graph, `x` and `y` in
            its terms. Any times must be hours.
        osm: A map from OpenStreetMap, such as `region.osm.pbf`. It is prepared once and kept in
            the cache. Nothing leaves the machine. Needs `lclrp[roads]`.
        osrm: Or the address of an OSRM server, to which the sites' positions are sent. It may
            name a profile and options, as in `http://localhost:5000/table/v1/truck?exclude=toll`.
        graph: Or a networkx graph of any kind, a filtered view of one, or a `.graphml` file. As in
            OSMnx, nodes have `x` and `y`, and edges have `length` in metres and may have
            `travel_time` in seconds and a `geometry`.
        time_factor: A factor on the times, which in OSRM are a car's: 1.2 makes each 20% longer.
        snap_limit: The most metres that a site may lie from the nearest road, or node of a graph.
        ferries: Whether ways may take ferries, which then count as roads, with no fare.
        progress: Called with a `Progress` from time to time.

    Returns:
        A copy of the instance with a matrix of distances, in its own unit or in km, and one of
        hours. If a graph has no times, the instance keeps its `speed` instead.

    Raises:
        InputError: An argument cannot be used, the map or the server fails, or a site lies beyond
            `snap_limit`.
    """
    expect(instance, Instance)
    options = _Options(time_factor=time_factor, snap_limit=snap_limit, ferries=ferries)
    listener = progress or ignore
    if sum(source is not None for source in (osm, osrm, graph)) != 1:
        raise InputError(
            "give one of --osm, a map file, --osrm, the address of your server, and --graph, a"
            " road graph"
        )
    _check(instance)
    if graph is None:
        found = _by_osrm(instance, osm, osrm, options, listener)
    else:
        found = _by_graph(instance, graph, options, listener)
    if not found.metres.any() and len({(s.x, s.y, s.lat, s.lon) for s in instance.sites}) > 1:
        cause = "all sites are placed at one point of the roads, so every distance is 0"
        warn(Doubted.ROAD_ACCESS, f"{cause}; are the sites and the roads in the same coordinates?")
    units, vehicle_types = _in_one_unit(instance)
    metre = size("m", units.distance) if units.distance not in (None, "km") else 1e-3
    # To a tenth of a metre and of a second or better, which is all that OSRM gives.
    finer = 3 * (graph is not None and len(instance.sites) <= _FEW_SITES)
    speed = durations = None
    if found.seconds is not None:
        durations = _rows(found.seconds * options.time_factor / 3600, 6 + finer)
    elif (speed := instance.distance.speed) is not None:
        km = 1000 * metre if instance.distance.metric == "haversine" else 1.0
        speed = tidied(speed * km / options.time_factor)
    distance = Distance(
        metric="matrix",
        ids=tuple(site.id for site in instance.sites),
        values=_rows(found.metres * metre, int(np.ceil(-np.log10(metre / 10) - 1e-9)) + finer),
        speed=speed,
        durations=durations,
        road_map=found.road_map,
    )
    note = _note(instance, options.time_factor, found)
    origin = Origin(tuple(n for n in instance.origin.notes if n.code != Assumed.DEFAULT_DETOUR))
    return instance.replace(
        distance=distance, units=units, vehicle_types=vehicle_types, note=note, origin=origin
    )


def _check(instance: Instance) -> None:
    sites = instance.sites
    if len(sites) > MOST_SITES:
        raise InputError(
            f"{len(sites):,} sites are more than the limit of {MOST_SITES:,} for roads"
        )
    if shared := {c.id for c in instance.customers} & {d.id for d in instance.depots}:
        raise InputError(
            f"'{min(shared)}' names a customer and a depot; for roads, ids must differ"
        )


def _by_osrm(
    instance: Instance,
    osm: str | os.PathLike[str] | None,
    osrm: str | None,
    options: _Options,
    listener: Listener,
) -> Survey:
    sites = instance.sites
    if lacking := [named(site) for site in sites if site.lat is None or site.lon is None]:
        raise InputError(listing([f"{name}: roads need its 'lat' and 'lon'" for name in lacking]))
    _require_hours(instance)
    if osm is not None:
        router = open_map(Path(osm), options.ferries, listener)
        return survey_osrm(router, sites, options.snap_limit, listener)
    from lclrp._roads.address import parse_address
    from lclrp._roads.server import ServerRouter

    server = ServerRouter(parse_address(str(osrm)), listener)
    if not options.ferries:
        server.avoid_ferries()
    return survey_osrm(server, sites, options.snap_limit, listener)


def _by_graph(instance: Instance, source: Any, options: _Options, listener: Listener) -> Survey:
    from lclrp._roads.graphs.survey import survey_graph

    graph = read_graph(source, listener)
    if graph.seconds is not None:
        _require_hours(instance)
    elif instance.distance.speed is None:
        untimed = f"{graph.name}: no edge has a 'travel_time', and the instance has no 'speed'"
        if use := first_use_of_time(dict(instance)):
            raise InputError(f"{untimed}; one is needed, since {use}")
        if options.time_factor != 1:
            raise InputError(f"{untimed}, so there are no times for the time factor to change")
        if instance.distance.durations is not None:
            warn(Ignored.STALE_TIMES, f"{untimed}; its 'durations' are of other ways, and left out")
    return survey_graph(graph, instance, options.snap_limit, options.ferries, listener)


def _require_hours(instance: Instance) -> None:
    if (use := first_use_of_time(dict(instance))) and not counts_hours(instance):
        raise InputError(
            f"road times are hours, but the instance's times do not seem to be, and {use}; give"
            " all times in hours, with a 'speed' of 10 to 130"
        )


def _in_one_unit(instance: Instance) -> tuple[Units, tuple[VehicleType, ...]]:
    """On the globe, rates are by the km whatever unit is shown. A matrix is in the unit shown."""
    units, fleet = instance.units or Units(), instance.vehicle_types
    on_the_globe = instance.distance.metric == "haversine"
    if units.distance is None:
        if not on_the_globe:
            message = "the instance names no unit of distance; its rates are taken to be by the km"
            warn(Assumed.UNIT, message)
        return units.replace(distance="km"), fleet
    if not on_the_globe or units.distance == "km":
        return units, fleet
    return units, tuple(_by_the_unit(vehicle, size(units.distance, "km")) for vehicle in fleet)


def _by_the_unit(vehicle: VehicleType, km: float) -> VehicleType:
    """From km to a unit of so many km."""
    changes = {}
    for name, field in declared(VehicleType).items():
        if value := getattr(vehicle, name):
            if field.quantity in RATES_BY_DISTANCE:
                changes[name] = tidied(value * km)
            elif field.quantity is Quantity.ENERGY_OF_DRAG:
                changes[name] = tidied(value * km**3)
            elif field.quantity is Quantity.ROUTE_LENGTH:
                changes[name] = tidied(value / km)
    return vehicle.replace(**changes)


def _rows(matrix: Floats, decimals: int) -> Any:
    return np.where(np.isnan(matrix), np.array(None), matrix.round(decimals)).tolist()


def _note(instance: Instance, time_factor: float, found: Survey) -> str:
    times = f"times \u00d7 {time_factor:g}"
    if found.axes is None:
        how = "at a car's speed" if time_factor == 1 else f"with a car's {times}"
    else:
        how = f"on a graph, with the sites placed by {found.axes}"
        how += f", and {times}" * (time_factor != 1)
    said = [f"Distances{' and times' * (found.seconds is not None)} are by road, {how}."]
    if far := int((found.off_road > NEAR).sum()):
        said.append(
            f"The way to {counted(far, 'site')} over {NEAR:g} m from a"
            f" {'node' if found.axes else 'road'} is not counted."
        )
    if found.ferries:
        said.append("Any ferry counts as a road, with no fare or wait.")
    if is_from_osm(found.road_map):
        said.append(f"Map data {OSM_CREDIT}.")
    return " ".join([_OWN_NOTE.sub("", instance.note or ""), *said]).strip()
