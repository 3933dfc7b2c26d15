"""Turning the Pyomo model, with whatever a user added, into a `Program`."""

from typing import Any

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from lclrp_instances.arrays import Floats
from lclrp_instances.errors import InputError
from lclrp_instances.instance import TOLERANCE
from lclrp_mip.counts import ROOM
from lclrp_mip.three_index.flows import flows_in, index_of
from lclrp_mip.three_index.network import Network
from lclrp_mip.three_index.program import ARC, Program
from lclrp_mip.three_index.rows import by_carrier


def to_program(model: Any) -> tuple[Program, list[Any]]:
    """Also the variable of each column."""
    net: Network = model.network
    form = _standard_form(model)
    variables = list(form.columns)
    column_of = {id(variable): column for column, variable in enumerate(variables)}
    arcs = _arcs(model, column_of)
    side, rhs = np.array([row.bound_type for row in form.rows]), np.array(form.rhs, float)
    bounds = np.array([(v.value, v.value) if v.fixed else v.bounds for v in variables], float).T
    bounds = np.where(np.isnan(bounds), [[-np.inf], [np.inf]], bounds)
    _limit(bounds[1], arcs, net)
    built: set[str] = model.built_components
    rows = [row.constraint for row in form.rows]
    if "max_co2" in built:
        # It is treated as a user's row, which does not get the verifier's tolerance by itself.
        rhs[[row is model.component("max_co2") for row in rows]] += TOLERANCE * net.arrays.max_co2
    program = Program(
        cost=form.c.toarray()[0],
        offset=float(form.c_offset[0]),
        matrix=form.A.tocsr(),
        row_bounds=np.array([np.where(side <= 0, rhs, -np.inf), np.where(side >= 0, rhs, np.inf)]),
        column_bounds=bounds,
        integer=np.array([variable.is_integer() for variable in variables]),
        added_rows=_added(model, built - {"max_co2"}, rows),
        added_columns=_added(model, built, variables),
        arcs=arcs,
        opened=np.array([column_of.get(id(model.y[g]), -1) for g in net.depots]),
        served=np.array(
            [[column_of.get(id(model.z[i, g]), -1) for g in net.depots] for i in net.customers]
        ),
        carried=np.array([column_of.get(id(by_carrier(model, i)), -1) for i in net.customers], int),
        light=net.is_light,
        start=np.array([variable.value for variable in variables], float),
        per_vehicle=net.per_vehicle,
        timetables=net.timetables,
    )
    program.matrix.eliminate_zeros()
    return program, variables


def _added(model: Any, built: set[str], parts: list[Any]) -> NDArray[np.bool_]:
    own = {id(model.component(name)) for name in built}
    return np.array([id(part.parent_component()) not in own for part in parts])


def _arcs(model: Any, column_of: dict[int, int]) -> Any:
    net: Network = model.network
    present = {index: column_of[id(x)] for index, x in model.x.items() if id(x) in column_of}
    arcs = np.full(len(present), -1, ARC)
    arcs["column"] = list(present.values())
    arcs["origin"] = [net.site[i] for i, _, _ in present]
    arcs["destination"] = [net.site[j] for _, j, _ in present]
    arcs["vehicle"] = [net.kind[k] for _, _, k in present]
    for name, family in flows_in(model).items():
        if columns := {index: column_of.get(id(flow), -1) for index, flow in family.items()}:
            arcs[name] = [columns.get(index_of(name, *index), -1) for index in present]
    return arcs


def _limit(upper: Floats, arcs: Any, net: Network) -> None:
    """Lower the bounds of arcs and flows to what a valid plan can have."""
    arrays, tables = net.arrays, net.timetables
    for kind, reach in enumerate(net.reaches):
        own = arcs[arcs["vehicle"] == kind]
        ends = own["origin"], own["destination"]
        drivable = reach.arcs[ends]
        for field, limit in (
            ("column", 1.0),
            ("to_deliver", reach.delivery * ROOM),
            ("picked_up", reach.pickup * ROOM),
            ("mileage", reach.length * ROOM),
            ("volume_to_deliver", min(arrays.volume[kind], arrays.delivery_volume.sum()) * ROOM),
            ("volume_picked_up", min(arrays.volume[kind], arrays.pickup_volume.sum()) * ROOM),
            ("elapsed", arrays.max_duration[kind] * ROOM),
            ("clock", tables[kind].slack[ends] if tables else 0.0),
        ):
            most = np.where(drivable, limit, 0.0)
            present = own[field] >= 0
            np.minimum.at(upper, own[field][present], most[present])
    # All vehicle types share this flow.
    counted = arcs["to_visit"][arcs["to_visit"] >= 0]
    upper[counted] = np.minimum(upper[counted], len(net.light))


def _standard_form(model: Any) -> Any:
    if len(list(model.component_data_objects(pyo.Objective, active=True))) != 1:
        raise InputError("the model needs exactly one active objective")
    # Pyomo turns a fixed variable into a constant, and a fixed arc would be missing from its route.
    fixed = [v for part in (model.x, *flows_in(model).values()) for v in part.values() if v.fixed]
    try:
        for variable in fixed:
            variable.unfix()
        return LinearStandardFormCompiler().write(
            model, format=StandardFormFormat.MIXED_STANDARD_FORM
        )
    except Exception as error:  # Pyomo raises several kinds, for what the user added.
        raise InputError(f"HiGHS cannot take this model, which must be linear: {error}") from None
    finally:
        for variable in fixed:
            variable.fix()
