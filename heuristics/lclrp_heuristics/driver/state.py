"""Allocating one thread's tables, since compiled code allocates nothing."""

import math

import numpy as np

from lclrp_heuristics.decisions.operators.catalogue import operator_names
from lclrp_heuristics.decisions.own_rules import FRAME_SIZE
from lclrp_heuristics.decisions.selection.quantum import START_ANGLE
from lclrp_heuristics.driver.journeys import journey_tables
from lclrp_heuristics.driver.own_rules import routes_frame
from lclrp_heuristics.driver.problem import ROOM, Problem
from lclrp_heuristics.driver.scales import guessed_leg_cost
from lclrp_heuristics.driver.settings import DRIVER
from lclrp_heuristics.driver.task import Rules
from lclrp_heuristics.engine import control, route_pool, tables
from lclrp_heuristics.engine.carbon import CARBON
from lclrp_heuristics.engine.limits import LIMIT_COLUMNS, LIMITS
from lclrp_heuristics.engine.resources import type_bits
from lclrp_instances.instance import EARTH_RADIUS_KM
from lclrp_runtime.jit import Row, Table
from lclrp_runtime.records import row, table

_ROUNDING = {
    "none": tables.ROUND_NONE,
    "up": tables.ROUND_UP,
    "down": tables.ROUND_DOWN,
    "nearest": tables.ROUND_NEAREST,
}


def new_state(problem: Problem, rules: Rules) -> tables.State:
    n, routes, vehicle = problem.customers, problem.customers + 1, _vehicles(problem)
    arrays, depots = problem.arrays, problem.arrays.depots
    with_resources = problem.resources is not None
    node = tables.JOURNEY_NODE if arrays.has_journeys else tables.node_layout(with_resources)
    route = tables.route_layout(with_resources, arrays.has_journeys)
    rings = max(2, min(routes, DRIVER.most_rings // depots))
    lists = ("order", "touched", "unsaved", "removed", "members", "scratch")
    depot, depot_rates = table(tables.DEPOT, depots), table(tables.DEPOT_RATES, 2, depots)
    depot["handling_cost"] = depot_rates["handling_cost"][tables.COST] = arrays.handling_cost
    depot_rates["handling_cost"][tables.CO2] = arrays.handling_co2
    vehicle_rates = table(tables.VEHICLE, 2, len(vehicle))
    vehicle_rates[tables.COST] = vehicle
    for name in tables.RATE_COLUMNS if problem.capped else ():
        vehicle_rates[name][tables.CO2] = getattr(arrays.emissions, name)
    return tables.State(
        site=problem.site,
        resources=problem.resources,
        durations=np.ascontiguousarray(problem.durations),
        drag=np.ascontiguousarray(problem.drag),
        matrix=np.ascontiguousarray(problem.matrix),
        neighbours=problem.neighbours,
        closeness=problem.closeness,
        near_depots=np.ascontiguousarray(problem.near_depots),
        vehicle=vehicle,
        depot=depot,
        vehicle_rates=vehicle_rates,
        depot_rates=depot_rates,
        spare_vehicles=np.zeros((depots if arrays.own_fleet else 0, len(vehicle)), np.int64),
        limit=table(tables.LIMIT, len(LIMITS)),
        node=table(node, n + routes),
        route=table(route, routes),
        slot=table(tables.SLOT, routes),
        node_before=table(node, n + routes),
        route_before=table(route, routes),
        ring=table(tables.RING, rings * (rules.preset == "paper"), depots),
        draft=table(tables.DRAFT, routes),
        edit=table(tables.EDIT, 2 * n),
        node_drafted=table(node, n),
        **{name: np.zeros(routes, np.int32) for name in lists},
        best_next=np.zeros(n + routes, np.uint32),
        own_routes=routes_frame(rules.own, problem.original, depots),
        **journey_tables(problem, vehicle),
        scalars=_scalars(problem, vehicle, rules.smallest_fit),
        totals=row(tables.TOTALS),
        carbon=_carbon(problem),
    )


def _vehicles(problem: Problem) -> Table:
    """Fixed costs and availability are left to each task."""
    arrays, vehicle = problem.arrays, table(tables.VEHICLE, problem.arrays.vehicles)
    for name in LIMIT_COLUMNS:
        vehicle[name] = getattr(arrays, name) * ROOM
    for name in (*tables.RATE_COLUMNS, *tables.TIME_COLUMNS):
        vehicle[name] = getattr(arrays, name)
    if not arrays.timed:
        vehicle["break_after"] = math.inf
    clocks = vehicle[[*tables.TIME_COLUMNS]].tolist()
    vehicle["clock"], vehicle["max_trips"] = [*map(clocks.index, clocks)], arrays.max_trips
    # The problem has its own of these, which keep plans off missing roads and break ties.
    vehicle["max_distance"], vehicle["per_distance"] = problem.max_distance, problem.per_distance
    vehicle["bit_low"], vehicle["bit_high"] = type_bits(arrays).T
    vehicle["extra_cost"] = arrays.own_fleet.extra_cost if arrays.own_fleet else 0.0
    return vehicle


def _carbon(problem: Problem) -> Row:
    carbon, (least, customers) = row(tables.CARBON), CARBON.period
    carbon.capped, carbon.cap = problem.capped, math.inf
    carbon.period = max(least, problem.customers // customers)
    if problem.capped:
        carbon.unit = guessed_leg_cost(problem) / guessed_leg_cost(problem.priced(math.inf))
    return carbon


def _scalars(problem: Problem, vehicle: Table, smallest_fit: bool) -> Row:
    scalars, spec = row(tables.SCALARS), problem.arrays.instance.distance
    scalars.customers, scalars.smallest_fit = problem.customers, smallest_fit
    scalars.symmetric, scalars.shortcuts = problem.symmetric, problem.shortcuts
    scalars.pace, scalars.has_durations = problem.pace, problem.durations.size > 0
    scalars.has_own_fleet = problem.arrays.own_fleet is not None
    scalars.has_carriers = problem.arrays.optional.any()
    scalars.most_trips = vehicle["max_trips"].max()
    scalars.by_speed = problem.arrays.by_speed
    scalars.least_per_distance = problem.per_distance.min()
    scalars.largest_capacity = vehicle["capacity"].max() * ROOM
    scalars.rounding, scalars.scale = _ROUNDING[spec.rounding], spec.scale
    scalars.metric = tables.MATRIX if problem.matrix.size else tables.PLANE
    if spec.metric == "haversine" and not problem.matrix.size:
        scalars.metric, scalars.scale = tables.SPHERE, 2 * EARTH_RADIUS_KM * spec.detour
    return scalars


def new_high_level(rules: Rules, pool: str) -> control.HighLevel:
    count, codes = len(rules.operators) + len(rules.own.operators), operator_names(pool)
    operators, state = table(control.OPERATOR, count), row(control.CONTROL)
    operators["code"] = len(codes)
    operators["code"][: len(rules.operators)] = [codes.index(name) for name in rules.operators]
    operators["address"][len(rules.operators) :] = [o.adapter.address for o in rules.own.operators]
    state["own_rules"] = [own.adapter.address if own else 0 for own in rules.own[:2]]
    operators["angle"], operators["weight"] = START_ANGLE, math.sin(START_ANGLE) ** 2
    state.selection, state.acceptance = rules.selection, rules.acceptance
    state.penalised = rules.penalised
    pairs, bests = table(control.PAIR, count, count), table(control.BEST, DRIVER.batch_bests)
    return control.HighLevel(operators, pairs, bests, np.zeros((2, FRAME_SIZE)), state)


def new_route_pool(rules: Rules) -> route_pool.RoutePool:
    entries = DRIVER.pool_entries if rules.pools_routes else 1
    stops = np.zeros(8 * entries, np.int32)
    return route_pool.RoutePool(table(route_pool.ENTRY, entries), stops, row(route_pool.FILL))
