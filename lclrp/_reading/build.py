"""Instances from lists, arrays and data frames."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lclrp._reading.files import overrides
from lclrp._words import counted
from lclrp_instances.decimals import as_shown
from lclrp_instances.doubts import warn_of_doubts
from lclrp_instances.errors import InputError
from lclrp_instances.fields import declared
from lclrp_instances.instance import TABLES, Instance, Objective, Rules, VehicleType
from lclrp_instances.sheets.reading.books import read_frames

_FIELDS = {"depot_cost": "fixed_cost"}


def from_arrays(
    *,
    delivery: ArrayLike,
    vehicle_types: Sequence[VehicleType | Mapping[str, Any]],
    customers: ArrayLike | None = None,
    depots: ArrayLike | None = None,
    matrix: ArrayLike | None = None,
    pickup: ArrayLike = 0.0,
    depot_capacity: ArrayLike = math.inf,
    depot_cost: ArrayLike = 0.0,
    objective: Objective | Mapping[str, Any] | None = None,
    name: str = "unnamed",
    earliest: ArrayLike = 0.0,
    latest: ArrayLike = math.inf,
    service_time: ArrayLike = 0.0,
    delivery_volume: ArrayLike = 0.0,
    pickup_volume: ArrayLike = 0.0,
    allowed: ArrayLike | None = None,
    depot_earliest: ArrayLike = 0.0,
    depot_latest: ArrayLike = math.inf,
    depot_available: ArrayLike = math.inf,
    depot_allowed: ArrayLike | None = None,
    handling_cost: ArrayLike = 0.0,
    handling_co2: ArrayLike = 0.0,
    speed: float | None = None,
    durations: ArrayLike | None = None,
    trunk_cost: ArrayLike = 0.0,
    trunk_co2: ArrayLike = 0.0,
    depot_site: Sequence[str | int | None] | None = None,
    depot_present: ArrayLike | None = None,
    opening_cost: ArrayLike = 0.0,
    closing_cost: ArrayLike = 0.0,
    rules: Rules | Mapping[str, Any] | None = None,
    weight: float = 1.0,
    windows: Sequence[ArrayLike | None] | None = None,
    release: ArrayLike = 0.0,
    reload_time: ArrayLike = 0.0,
    carrier_cost: ArrayLike = math.inf,
    carrier_co2: ArrayLike = 0.0,
) -> Instance:
    """Build an instance from lists or arrays.

    Customers are named c1, c2, ... and depots d1, d2, ... One number may stand for a whole column.

    Args:
        delivery: Goods delivered to each customer.
        vehicle_types: `VehicleType` records, or dictionaries of their fields. Those without an `id`
            are named v1, v2, ...
        customers: An (x, y) pair for each customer. Optional with a matrix.
        depots: An (x, y) pair for each depot. Optional with a matrix.
        matrix: Distances, with the customers first and then the depots. A row is an origin, and NaN
            or infinity is no road. By default, distances are straight lines.
        pickup: Goods picked up from each customer.
        depot_capacity: Each depot's capacity. Infinity is no limit.
        depot_cost: Each depot's fixed cost.
        objective: An `Objective`, or a dictionary of its fields.
        name: The instance's name.
        earliest: When service may start at each customer, in any one unit of time.
        latest: When it must have started. Infinity is no limit.
        service_time: How long it takes.
        delivery_volume: Room that each customer's delivery takes.
        pickup_volume: Room that each customer's pickup takes.
        allowed: True or false for whether a type may call, with a row for each customer and a
            column for each vehicle type. By default, all may.
        depot_earliest: When each depot opens.
        depot_latest: When each depot closes. Infinity is no limit.
        depot_available: The most vehicles based at each depot. Infinity is no limit.
        depot_allowed: Like `allowed`, for whether a type may be based at each depot.
        handling_cost: Each depot's cost for a unit delivered from it or picked up to it.
        handling_co2: Each depot's CO2 for such a unit.
        speed: Distance for each unit of time. This or `durations` is needed once a time is given.
        durations: Travel times, laid out like `matrix`, which they need.
        trunk_cost: Each depot's cost for hauling a unit between it and its source.
        trunk_co2: Each depot's CO2 for such a haul.
        depot_site: A name, a whole number or `None` for each depot. At most one of a site is open.
        depot_present: True or false for whether each depot is open today. Only `design` reads this
            and the next two.
        opening_cost: Paid once for each depot that opens.
        closing_cost: Paid once for each depot that closes.
        rules: A `Rules`, or a dictionary of its fields.
        weight: The day's share in the means of a design.
        windows: For each customer, its (from, to) pairs, or `None` for its `earliest` and `latest`.
            Infinity is no end, and a pair of NaN only fills a row.
        release: The trip that serves each customer leaves no sooner.
        reload_time: At each depot, the least time between two trips of a vehicle.
        carrier_cost: A carrier's price for each customer. Infinity or NaN is no carrier.
        carrier_co2: Kg of CO2 for each customer that a carrier serves.

    Returns:
        The checked instance.

    Raises:
        InputError: The shapes do not agree, or a value cannot be used.
    """
    lengths = None if matrix is None else _numbers("matrix", matrix)
    if lengths is None and (customers is None or depots is None):
        raise InputError("give the coordinates of customers and depots, or a matrix")
    if lengths is not None and (lengths.ndim != 2 or len(lengths) != lengths.shape[1]):
        raise InputError(f"matrix: should be square, not of shape {lengths.shape}")
    of_customers = _columns(
        "customers",
        customers,
        delivery=delivery,
        pickup=pickup,
        earliest=earliest,
        latest=latest,
        service_time=service_time,
        delivery_volume=delivery_volume,
        pickup_volume=pickup_volume,
        release=release,
        carrier_cost=carrier_cost,
        carrier_co2=carrier_co2,
    )
    of_depots = _columns(
        "depots",
        depots,
        depot_capacity=depot_capacity,
        depot_cost=depot_cost,
        depot_earliest=depot_earliest,
        depot_latest=depot_latest,
        depot_available=depot_available,
        handling_cost=handling_cost,
        handling_co2=handling_co2,
        trunk_cost=trunk_cost,
        trunk_co2=trunk_co2,
        opening_cost=opening_cost,
        closing_cost=closing_cost,
        reload_time=reload_time,
    )
    if lengths is None:
        counts = len(of_customers["customers"]), len(of_depots["depots"])
    else:
        counts = _counts_in_matrix(len(lengths), of_customers, of_depots)
    served = _sites("customers", of_customers, counts[0])
    bases = _sites("depots", of_depots, counts[1])
    distance: dict[str, Any] = {"speed": speed}
    if lengths is not None:
        ids = [row["id"] for row in (*served, *bases)]
        distance |= {"metric": "matrix", "ids": ids, "values": _cells(lengths)}
    if durations is not None:
        times = _numbers("durations", durations)
        if lengths is None or times.shape != lengths.shape:
            raise InputError(f"durations: needs a matrix of the same shape, {times.shape}")
        distance["durations"] = _cells(times)
    fleet = [
        {"id": f"v{number}", **kind} if isinstance(kind, Mapping) else kind
        for number, kind in enumerate(vehicle_types, start=1)
    ]
    names = [kind["id"] if isinstance(kind, Mapping) else getattr(kind, "id", "") for kind in fleet]
    _allow("allowed", allowed, served, names)
    _allow("depot_allowed", depot_allowed, bases, names)
    _give_windows(windows, served)
    for row in served:
        if not row["carrier_cost"] < math.inf:
            # One figure of CO2 may stand for all, though only some have a carrier.
            row |= {"carrier_cost": None} | ({} if np.ndim(carrier_co2) else {"carrier_co2": 0.0})
    if np.any(carrier_co2) and all(row["carrier_cost"] is None for row in served):
        raise InputError("carrier_co2: is given, but no carrier_cost; add the carrier's price")
    _label("depot_site", depot_site, bases)
    _label("depot_present", depot_present, bases)
    tables = {"customers": served, "depots": bases, "vehicle_types": fleet}
    settings = {"objective": objective or {}, "rules": rules or {}, "weight": weight}
    instance = Instance.parse({"name": name, **tables, "distance": distance, **settings})
    warn_of_doubts(instance)
    return instance


def _cells(matrix: Any) -> Any:
    cells = matrix.astype(object)
    cells[np.isnan(matrix) | (matrix == np.inf)] = None
    return cells.tolist()


def _allow(
    label: str, flags: ArrayLike | None, sites: list[dict[str, Any]], types: list[str]
) -> None:
    if flags is None:
        return
    table = _numbers(label, flags)
    if table.shape != (shape := (len(sites), len(types))):
        raise InputError(f"{label}: has shape {table.shape}, but sites by types are {shape}")
    if not np.isin(table, (0, 1)).all():
        raise InputError(f"{label}: should hold only true and false")
    for site, row in zip(sites, table, strict=True):
        if not row.all():
            site["vehicle_types"] = [name for name, may in zip(types, row, strict=True) if may]


def _give_windows(windows: Any, customers: list[dict[str, Any]]) -> None:
    if windows is None:
        return
    if not np.iterable(windows) or len(rows := [*windows]) != len(customers):
        raise InputError(f"windows: needs a list of pairs for each of {len(customers)} customers")
    for number, (customer, own) in enumerate(zip(customers, rows, strict=True)):
        if own is None:
            continue
        pairs = _numbers(f"windows[{number}]", own)
        if pairs.shape[-1:] != (2,) or pairs.ndim > 2:
            raise InputError(f"windows[{number}]: should be (from, to) pairs, not {own!r:.60}")
        pairs = pairs.reshape(-1, 2)
        pairs = pairs[~np.isnan(pairs).all(axis=1)].tolist()
        # An end of None has become NaN.
        customer["windows"] = [(a, z if z < math.inf else None) for a, z in pairs] or None


def _label(label: str, values: Any, depots: list[dict[str, Any]]) -> None:
    """For a column that is not of numbers. The instance checks its cells."""
    if values is None:
        return
    column, field = np.asarray(values, dtype=object), label.removeprefix("depot_")
    if column.shape not in ((), (len(depots),)):
        raise InputError(f"{label}: has shape {column.shape} for {len(depots)} depots")
    for depot, cell in zip(depots, np.broadcast_to(column, len(depots)), strict=True):
        value = cell.item() if isinstance(cell, np.generic) else cell
        if isinstance(value, float) and (math.isnan(value) or value.is_integer()):
            # A data frame holds a blank as NaN, and the whole numbers beside it as floats.
            value = None if math.isnan(value) else int(value)
        depot[field] = bool(value) if field == "present" and value in (0, 1) else value


def _numbers(label: str, values: ArrayLike) -> Any:
    try:
        return np.asarray(as_shown(values), dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{label}: should be numbers: {error}") from None


def _columns(table: str, points: ArrayLike | None, **given: ArrayLike) -> dict[str, Any]:
    """One table's arguments by name, each of a shape that suits some number of sites."""
    columns = {}
    if points is not None:
        pairs = columns[table] = _numbers(table, points)
        if pairs.shape != (0,) and (pairs.ndim != 2 or pairs.shape[1] != 2):
            raise InputError(f"{table}: should be (x, y) pairs, not of shape {pairs.shape}")
    for label, values in given.items():
        column = columns[label] = _numbers(label, values)
        if column.ndim > 1:
            raise InputError(f"{label}: has shape {column.shape}; give a number or a flat list")
    return columns


def _counts_in_matrix(
    size: int, of_customers: dict[str, Any], of_depots: dict[str, Any]
) -> tuple[int, int]:
    """The numbers of customers and depots that the matrix and some other arguments agree on."""
    customers, depots = _lengths("customers", of_customers), _lengths("depots", of_depots)
    # With nothing else to go by, one number is one customer's delivery.
    served = [*customers.values()] or [size - count for count in depots.values()] or [1]
    for count in served:
        if 0 <= count < size and (not depots or size - count in depots.values()):
            return count, size - count
    wanted = [
        f"{counted(count, kind)} (by '{label}')"
        for kind, lengths in (("customer", customers), ("depot", depots))
        for label, count in [*lengths.items()][:1]
    ]
    raise InputError(
        f"matrix: is {size} x {size}, but needs a row and a column for"
        f" {' and '.join(wanted) or 'the customers'}{'' if depots else ' and at least one depot'}"
    )


def _lengths(table: str, columns: dict[str, Any]) -> dict[str, int]:
    """Coordinates settle the number of sites. Without them, any list may."""
    labels = [table] if table in columns else columns
    return {label: len(columns[label]) for label in labels if columns[label].ndim}


def _sites(table: str, columns: dict[str, Any], count: int) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = [{"id": f"{table[0]}{number + 1}"} for number in range(count)]
    for label, column in columns.items():
        if label == table:
            for row, (x, y) in zip(rows, column.tolist(), strict=True):
                row.update(x=x, y=y)
            continue
        if column.shape not in ((), (count,)):
            raise InputError(f"{label}: has shape {column.shape} for {count} {table}")
        field = _FIELDS.get(label, label.removeprefix("depot_"))
        is_limit = declared(TABLES[table])[field].limit
        for row, value in zip(rows, np.broadcast_to(column, count).tolist(), strict=True):
            row[field] = None if is_limit and value == math.inf else value
    return rows


def from_tables(
    customers: Any,
    depots: Any,
    vehicle_types: Any,
    settings: Any = None,
    distances: Any = None,
    durations: Any = None,
    *,
    orders: Any = None,
    places: Any = None,
    columns: Mapping[str, str] | None = None,
) -> Instance:
    """Build an instance from tables that are laid out like the sheets of a workbook.

    A table is a data frame or a list of dictionaries. Headings and cells are read as in a workbook,
    so units are converted and times become hours. `check` says how they were read.

    Args:
        customers: A row for each customer.
        depots: A row for each depot.
        vehicle_types: A row for each vehicle type.
        settings: A dictionary of values, or a table with the columns `setting` and `value`.
        distances: A square table, or one with the columns `from`, `to` and `distance`. By default,
            distances come from the coordinates.
        durations: Travel times, laid out like `distances`, in place of the setting `speed`. A
            heading such as `duration (min)` gives their unit.
        orders: A row for each order line, if `customers` says only where the customers are.
        places: The coordinates of postcodes or towns, for sites that have none of their own.
        columns: What some of your headings mean: a field, perhaps with a unit, or
            `ignore`. A heading may start with its table, as in
            `{"customers.NETWT": "delivery (lb)", "Notes": "ignore"}`.

    Returns:
        The checked instance.

    Raises:
        InputError: A table cannot be used. The message names the row, the column and the cause.
    """
    if isinstance(settings, Mapping) and "setting" not in settings:
        settings = [{"setting": name, "value": value} for name, value in settings.items()]
    frames = {
        "customers": customers,
        "depots": depots,
        "vehicle_types": vehicle_types,
        "settings": settings,
        "distances": distances,
        "durations": durations,
        "orders": orders,
        "places": places,
    }
    instance = read_frames(frames, overrides(columns, None))
    warn_of_doubts(instance)
    return instance
