"""A Pyomo model as plain, scaled matrices, which a process can be sent and HiGHS can solve."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat
from scipy.sparse import diags_array

from lclrp_instances.arrays import Arrays, Floats, Ints, Tour
from lclrp_instances.errors import InputError
from lclrp_mip.three_index.network import Network

ARC = np.dtype([(name, np.int32) for name in ("column", "origin", "destination", "vehicle")])


@dataclass(frozen=True)
class Program:
    """The objective is `offset + cost_unit * (cost @ columns)`. `start` is NaN where unknown."""

    cost: Floats
    cost_unit: float
    offset: float
    matrix: Any
    row_bounds: Floats
    column_bounds: Floats
    integers: Ints
    arcs: Any
    start: Floats
    takes_cuts: bool

    def tours(self, arrays: Arrays, values: Floats) -> list[Tour]:
        driven = self.arcs[values[self.arcs["column"]] > 0.5]
        n = arrays.customers
        following = dict(
            zip(driven["origin"].tolist(), driven["destination"].tolist(), strict=True)
        )
        tours = []
        for _, depot, stop, vehicle in driven[driven["origin"] >= n].tolist():
            stops = []
            while stop < n and stop in following:
                stops.append(stop)
                stop = following.pop(stop)
            tours.append(Tour(depot - n, vehicle, tuple(stops)))
        return tours


def to_program(model: Any) -> Program:
    net: Network = model.network
    form, pinned = _standard_form(model)
    column_of = {id(variable): column for column, variable in enumerate(form.columns)}
    node = {name: number for number, name in enumerate(net.nodes)}
    kind = {v.id: number for number, v in enumerate(net.arrays.instance.vehicle_types)}
    arcs = np.array(
        [
            (column_of[id(x)], node[i], node[j], kind[net.vehicles[k].id])
            for (i, j, k), x in model.x.items()
            if id(x) in column_of
        ],
        ARC,
    )
    # HiGHS's tolerances are absolute, so loads, lengths, rows and costs are brought near 1.
    unit = np.ones(len(form.columns))
    largest, longest = net.arrays.capacity.max(), max(net.length.values(), default=0.0) or 1.0
    for flow, size in (
        (model.to_deliver, largest),
        (model.picked_up, largest),
        (model.mileage, longest),
    ):
        unit[[column_of[id(v)] for v in flow.values() if id(v) in column_of]] = size
    matrix = form.A.tocsr() @ diags_array(unit)
    row_unit = abs(matrix).max(axis=1).toarray().ravel()
    row_unit[row_unit == 0] = 1.0
    side, rhs = np.array([row.bound_type for row in form.rows]), np.array(form.rhs) / row_unit
    cost = form.c.toarray()[0] * unit
    cost_unit = _cost_unit(cost, arcs)
    bounds = np.array([pinned.get(id(v), v.bounds) for v in form.columns], float).T
    return Program(
        cost=cost / cost_unit,
        cost_unit=cost_unit,
        offset=float(form.c_offset[0]),
        matrix=(diags_array(1 / row_unit) @ matrix).tocsr(),
        row_bounds=np.array([np.where(side <= 0, rhs, -np.inf), np.where(side >= 0, rhs, np.inf)]),
        column_bounds=np.where(np.isnan(bounds), [[-np.inf], [np.inf]], bounds) / unit,
        integers=np.flatnonzero([variable.is_integer() for variable in form.columns]),
        arcs=arcs,
        start=np.array([variable.value for variable in form.columns], float) / unit,
        takes_cuts=not net.per_vehicle,
    )


def _cost_unit(cost: Floats, arcs: Any) -> float:
    """A hundredth of a typical cheapest way into a site, since most arcs may be absurdly dear."""
    paid, largest = np.abs(cost[arcs["column"]]), float(np.abs(cost).max())
    if not paid.any():
        return largest / 1e4 or 1.0
    cheapest = np.full(arcs["destination"].max() + 1, np.inf)
    np.minimum.at(cheapest, arcs["destination"][paid > 0], paid[paid > 0])
    return max(
        float(np.quantile(cheapest[cheapest < np.inf], 0.5, method="lower")) / 100, largest / 1e12
    )


def _standard_form(model: Any) -> tuple[Any, dict[int, tuple[float, float]]]:
    if len(list(model.component_data_objects(pyo.Objective, active=True))) != 1:
        raise InputError("the model needs exactly one active objective")
    # A fixed variable would vanish into the constants, and its arc from the routes.
    fixed = [x for x in model.x.values() if x.fixed]
    try:
        for x in fixed:
            x.unfix()
        form = LinearStandardFormCompiler().write(
            model, format=StandardFormFormat.MIXED_STANDARD_FORM
        )
    except Exception as error:  # Pyomo raises several kinds, for what the user added.
        raise InputError(f"HiGHS cannot take this model, which must be linear: {error}") from None
    finally:
        for x in fixed:
            x.fix()
    return form, {id(x): (x.value, x.value) for x in fixed}
