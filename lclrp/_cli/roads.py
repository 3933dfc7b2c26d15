"""`lclrp roads`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from lclrp._cli import arguments as common
from lclrp._cli.display import say, showing_progress
from lclrp._cli.printing import emit
from lclrp._cli.reading import Columns, Encoding, Reader, Settings
from lclrp._publishing.files import INSTANCE_SUFFIXES, check_output, write
from lclrp._roads import fill
from lclrp._roads.graphs.reading import read_graph
from lclrp._words import counted
from lclrp_instances.days import with_every_customer
from lclrp_instances.errors import InputError
from lclrp_instances.files import naming
from lclrp_instances.sheets.writing.files import write_workbook
from lclrp_instances.sheets.writing.instance_tables import dated_tables
from lclrp_instances.sheets.writing.round_trip import check_instance_table

# The two matrices of so many sites fill most of the largest workbook that lclrp reads.
_MOST_SITES_IN_A_WORKBOOK = 2000


def roads(
    path: common.InstancePath,
    out: Annotated[Path, Option(help="The instance to write: .json or .xlsx.")],
    osm: Annotated[
        Path | None, Option(metavar="FILE.osm.pbf", help="A map. Nothing leaves this machine.")
    ] = None,
    osrm: Annotated[
        str | None, Option(metavar="URL", help="Or your OSRM server, which gets the positions.")
    ] = None,
    graph: Annotated[
        Path | None, Option(metavar="FILE.graphml", help="Or a road graph, such as OSMnx saves.")
    ] = None,
    time_factor: Annotated[
        float, Option(help="On a car's times: 1.2 makes them 20% longer, for lorries.")
    ] = 1.0,
    snap_limit: Annotated[
        float, Option(metavar="METRES", help="The farthest that a site may lie from a road.")
    ] = fill.SNAP_LIMIT,
    ferries: Annotated[
        bool, Option("--ferries", help="Allow ferries. They count as roads, with no fare.")
    ] = False,
    encoding: Encoding = None,
    columns: Columns = None,
    settings: Settings = None,
) -> None:
    """Fill in road distances and travel times, from a map, your own server or a graph."""
    common.refuse_overwriting([path, *filter(None, [osm, graph])], [out])
    as_workbook = check_output(out, INSTANCE_SUFFIXES) == ".xlsx"
    reader = Reader(encoding=encoding, columns=columns, settings=settings)
    with showing_progress() as listener:
        road_graph = graph and read_graph(graph, listener)
    # A workbook may leave out its speed only if the roads bring times of their own.
    if not (timed := not road_graph or road_graph.seconds is not None):
        say(f"note: {graph} has no 'travel_time', so any times follow from the instance's 'speed'")
    days, _ = reader.days_as_given([path], for_roads=timed)
    with naming(path):
        network = with_every_customer(days) if len(days) > 1 else days[0]
    if len(days) > 1 and not as_workbook:
        raise InputError(
            f"{out}: JSON holds one day, but {path} has {len(days):,}; write .xlsx, or choose one"
            " with --set day=DATE"
        )
    if as_workbook and len(network.sites) > _MOST_SITES_IN_A_WORKBOOK:
        raise InputError(
            f"{out}: a workbook holds the roads of up to {_MOST_SITES_IN_A_WORKBOOK:,} sites, and"
            f" there are {len(network.sites):,}; write .json, for one day at a time"
        )
    if as_workbook:
        check_instance_table(out, network)
    with showing_progress() as listener:
        filled = fill.roads(
            network,
            osm=osm,
            osrm=osrm,
            graph=road_graph,
            time_factor=time_factor,
            snap_limit=snap_limit,
            ferries=ferries,
            progress=listener,
        )
    if len(days) > 1:
        write_workbook(out, dated_tables(filled, days))
    else:
        write(filled, out)
    say(f"Wrote {out}")
    unit = filled.units and filled.units.distance
    times = " and travel times" * timed
    emit(f"Road distances ({unit}){times} between {counted(len(filled.sites), 'site')}.")
    if osrm:
        emit("To draw routes along the roads, your reports and GeoJSON files ask the same server.")
