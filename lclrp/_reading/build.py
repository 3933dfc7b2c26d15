"""Instances from lists, arrays and data frames."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lclrp._outputs.text import counted
from lclrp_instances.decimals import as_shown
from lclrp_instances.doubts import warn_of_doubts
from lclrp_instances.errors import InputError
from lclrp_instances.instance import Instance, Objective, VehicleType
from lclrp_instances.sheets.assemble import assemble
from lclrp_instances.sheets.sources import grid_of_frame

_FIELDS = {"depot_capacity": "capacity", "depot_cost": "fixed_cost"}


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
    of_customers = _columns("customers", customers, delivery=delivery, pickup=pickup)
    of_depots = _columns("depots", depots, depot_capacity=depot_capacity, depot_cost=depot_cost)
    if lengths is None:
        counts = len(of_customers["customers"]), len(of_depots["depots"])
    else:
        counts = _counts_in_matrix(len(lengths), of_customers, of_depots)
    served = _sites("customers", of_customers, counts[0])
    bases = _sites("depots", of_depots, counts[1])
    distance = {}
    if lengths is not None:
        cells = lengths.astype(object)
        cells[np.isnan(lengths) | (lengths == np.inf)] = None
        ids = [row["id"] for row in (*served, *bases)]
        distance = {"metric": "matrix", "ids": ids, "values": cells.tolist()}
    fleet = [
        {"id": f"v{number}", **kind} if isinstance(kind, Mapping) else kind
        for number, kind in enumerate(vehicle_types, start=1)
    ]
    tables = {"customers": served, "depots": bases, "vehicle_types": fleet}
    instance = Instance.parse(
        {"name": name, **tables, "distance": distance, "objective": objective or {}}
    )
    warn_of_doubts(instance)
    return instance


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
        field = _FIELDS.get(label, label)
        for row, value in zip(rows, np.broadcast_to(column, count).tolist(), strict=True):
            row[field] = None if field == "capacity" and value == math.inf else value
    return rows


def from_tables(
    customers: Any, depots: Any, vehicle_types: Any, settings: Any = None, distances: Any = None
) -> Instance:
    """Build an instance from tables that are laid out like the sheets of a workbook.

    A table is a data frame or a list of dictionaries. Headings and cells are read as in a workbook.

    Args:
        customers: A row for each customer.
        depots: A row for each depot.
        vehicle_types: A row for each vehicle type.
        settings: A dictionary of values, or a table with the columns `setting` and `value`.
        distances: A square table, or one with the columns `from`, `to` and `distance`. By default,
            distances come from the coordinates.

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
    }
    grids = {name: grid_of_frame(name, f) for name, f in frames.items() if f is not None}
    instance = assemble("unnamed", grids)
    warn_of_doubts(instance)
    return instance
