"""Instances from lists, arrays and data frames."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lclrp_instances.errors import InputError
from lclrp_instances.instance import Instance, Objective, VehicleType
from lclrp_instances.outliers import warn_of_outliers
from lclrp_instances.sheets.assemble import assemble
from lclrp_instances.sheets.sources import grid_of_frame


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
    """Customers c1, c2, ... and depots d1, d2, ..., from (x, y) pairs or from a matrix.

    The matrix lists the customers first, then the depots; NaN or infinity is no road. One number
    may stand for a whole column.
    """
    lengths = None if matrix is None else _numbers("matrix", matrix)
    if lengths is None and (customers is None or depots is None):
        raise InputError("give the coordinates of customers and depots, or a matrix")
    if lengths is not None and (lengths.ndim != 2 or len(lengths) != lengths.shape[1]):
        raise InputError(f"matrix: should be square, not of shape {lengths.shape}")
    served = _sites("customers", customers, _numbers("delivery", delivery).size)
    bases = _sites("depots", depots, 0 if lengths is None else len(lengths) - len(served))
    for rows, field, label, values in (
        (served, "delivery", "delivery", delivery),
        (served, "pickup", "pickup", pickup),
        (bases, "capacity", "depot_capacity", depot_capacity),
        (bases, "fixed_cost", "depot_cost", depot_cost),
    ):
        column = _numbers(label, values)
        if column.shape not in ((), (len(rows),)):
            raise InputError(f"{label}: has shape {column.shape} for {len(rows)} sites")
        for row, value in zip(rows, np.broadcast_to(column, len(rows)).tolist(), strict=True):
            row[field] = None if field == "capacity" and value == math.inf else value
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
    return Instance.parse(
        {"name": name, **tables, "distance": distance, "objective": objective or {}}
    )


def _numbers(label: str, values: ArrayLike) -> Any:
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{label}: should be numbers: {error}") from None


def _sites(label: str, points: ArrayLike | None, count: int) -> list[dict[str, Any]]:
    if points is None:
        return [{"id": f"{label[0]}{number + 1}"} for number in range(count)]
    pairs = _numbers(label, points)
    if pairs.size and (pairs.ndim != 2 or pairs.shape[1] != 2):
        raise InputError(f"{label}: should be (x, y) pairs, not of shape {pairs.shape}")
    return [{"id": f"{label[0]}{n}", "x": x, "y": y} for n, (x, y) in enumerate(pairs.tolist(), 1)]


def from_tables(
    customers: Any, depots: Any, vehicle_types: Any, settings: Any = None, distances: Any = None
) -> Instance:
    """From data frames, or lists of dictionaries, with the columns of a workbook's sheets.

    `settings` may also be a dictionary of values.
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
    warn_of_outliers(instance)
    return instance
