"""Setting the model's variables from a plan, valid or not."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from lclrp_instances.plan import Route
from lclrp_mip.three_index.flows import flows_along, flows_in, index_of
from lclrp_mip.three_index.network import Network
from lclrp_verify.verdict import Violation


def assign(model: Any, routes: Sequence[Route]) -> list[Violation]:
    """Give every variable a value, and return what the model has no variable for."""
    net: Network = model.network
    for family in (model.x, model.y, model.z, *flows_in(model).values()):
        for variable in family.values():
            if not variable.fixed:
                variable.set_value(0, skip_validation=True)
    faults, used = [], Counter[str]()
    rank = {i: number for number, i in enumerate(net.customers)}
    by_first_stop = sorted(
        enumerate(routes, 1), key=lambda r: [rank.get(i, 0) for i in r[1].customers]
    )
    for number, route in by_first_stop:
        vehicles = net.indices_of_type.get(route.vehicle_type)
        stops = [i for i in route.customers if i in net.customers]
        subject = f"route {number}"
        if len(stops) < len(route.customers):
            faults.append(Violation("3", subject, "the model has no such customer", 1))
        if route.depot not in net.node_of_depot:
            faults.append(Violation("11", subject, "the model has no such depot", 1))
        elif not vehicles:
            faults.append(Violation("4", subject, "the model has no such vehicle", 1))
        else:
            k = vehicles[used[route.vehicle_type] % len(vehicles)]
            used[route.vehicle_type] += 1
            for i, j in _drive(model, net.node_of_depot[route.depot], stops, k):
                rule = "3" if i == j else "road"
                faults.append(Violation(rule, subject, f"the model has no arc ({i}, {j})", 1))
    visited = {i for route in routes for i in route.customers}
    for i in net.optional:
        _set(model.by_carrier[i], int(i not in visited))
    for g, depot in net.depots.items():
        if depot.status == "open":
            _set(model.y[g], 1)
    return faults


def _drive(model: Any, depot: str, stops: list[str], k: str) -> list[tuple[str, str]]:
    net: Network = model.network
    _set(model.y[depot], 1)
    if not stops:
        _add(model.x[depot, depot, k], 1)
        return []
    nodes, families, missing = [depot, *stops, depot], flows_in(model), []
    sites = [net.site[i] for i in nodes]
    flows = flows_along(net.arrays, net.timetables, net.is_light, net.kind[k], sites)
    for at, (i, j) in enumerate(pairwise(nodes)):
        if j != depot:
            _set(model.z[j, depot], 1)
        if (i, j) not in net.length:
            missing.append((i, j))
            continue
        _add(model.x[i, j, k], 1)
        for name, family in families.items():
            if (index := index_of(name, i, j, k)) in family:
                _add(family[index], float(flows[name][at]))
    return missing


def _set(variable: Any, value: float) -> None:
    if not variable.fixed:
        variable.set_value(value, skip_validation=True)


def _add(variable: Any, amount: float) -> None:
    _set(variable, variable.value + amount)
