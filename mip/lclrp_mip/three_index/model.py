"""Equations (1) to (17), each under its number. docs/three-index.md explains the repairs.

x[i, j, k]   vehicle k, or one of type k, drives from i to j
y[g]         depot g is open
z[i, g]      depot g serves customer i
by_carrier[i]   its carrier does, if it has one

The paper's load Q[i, j, k] is `to_deliver` plus `picked_up`.
"""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import pyomo.environ as pyo

from lclrp_instances.arrays import Arrays
from lclrp_mip.fields import THREE_INDEX
from lclrp_mip.three_index.fleet_rows import add_site_rules, add_volume
from lclrp_mip.three_index.messages import pyomo_log_as_warnings
from lclrp_mip.three_index.network import Network
from lclrp_mip.three_index.objective import add_objective
from lclrp_mip.three_index.rows import add_rows, by_carrier, entering, leaving
from lclrp_mip.three_index.side_constraints import note_as_built
from lclrp_mip.three_index.strengthening import order_vehicles, strengthen
from lclrp_mip.three_index.time_rows import add_time

Model: TypeAlias = Any


@pyomo_log_as_warnings()
def build(arrays: Arrays, per_vehicle: bool = False) -> Model:
    THREE_INDEX.require(arrays.instance)
    net = Network(arrays, per_vehicle)
    m = pyo.ConcreteModel(name="lclrp")
    m.network = net
    m.I = pyo.Set(initialize=list(net.customers), dimen=1)
    m.J = pyo.Set(initialize=list(net.depots), dimen=1)
    m.K = pyo.Set(initialize=list(net.vehicles), dimen=1)
    m.E = pyo.Set(initialize=list(net.length), dimen=2)
    m.between_depots = pyo.Set(initialize=[(g, h) for g in m.J for h in m.J], dimen=2)
    m.x = pyo.Var(m.E | m.between_depots, m.K, domain=pyo.Binary)
    m.y = pyo.Var(m.J, domain=pyo.Binary)
    m.z = pyo.Var(m.I, m.J, domain=pyo.Binary)
    if net.optional:
        m.by_carrier = pyo.Var(list(net.optional), domain=pyo.Binary)
    m.to_deliver = pyo.Var(m.E, m.K, domain=pyo.NonNegativeReals)
    m.picked_up = pyo.Var(m.E, m.K, domain=pyo.NonNegativeReals)
    # Time comes first, since the objective prices it.
    for part in (add_time, add_objective, _routing, _subtours, _depots, _loads):
        part(m, net)
    for part in (_beyond_the_paper, _rules, add_volume, add_site_rules):
        part(m, net)
    (order_vehicles if per_vehicle else strengthen)(m, net)
    m.route_count = pyo.Expression(m.J, m.K, rule=leaving)
    note_as_built(m)
    m.built_components = {part.local_name for part in m.component_objects()}
    return m


def _routing(m: Model, net: Network) -> None:
    @add_rows(m, "eq03_visit_once", m.I)
    def _(j: str) -> Any:
        return sum(entering(m, j, k) for k in m.K) + by_carrier(m, j) == 1

    @add_rows(m, "eq04_fleet", m.K)
    def _(k: str) -> Any:
        most = 1 if net.per_vehicle else net.vehicles[k].available
        return most is None or sum(leaving(m, g, k) for g in m.J) <= min(most, len(m.I))

    add_rows(m, "eq05_no_depot_link", m.between_depots, m.K)(lambda g, h, k: m.x[g, h, k] == 0)
    add_rows(m, "eq06_balance", m.I | m.J, m.K)(lambda i, k: entering(m, i, k) == leaving(m, i, k))


def _subtours(m: Model, net: Network) -> None:
    """The flows of (16) leave only cycles of customers with no goods; count those as goods."""
    m.to_visit = pyo.Var(m.E if net.light else [], domain=pyo.NonNegativeReals)

    @add_rows(m, "eq07_no_subtour", m.I if net.light else [])
    def _(j: str) -> Any:
        arriving = sum(m.to_visit[i, j] for i in net.before[j])
        counted = 1 - by_carrier(m, j) if j in net.light else 0
        return arriving - sum(m.to_visit[j, i] for i in net.after[j]) == counted

    @add_rows(m, "eq07_count_on_route", m.E if net.light else [])
    def _(i: str, j: str) -> Any:
        return m.to_visit[i, j] <= len(net.light) * sum(m.x[i, j, k] for k in m.K)


def _depots(m: Model, net: Network) -> None:
    def driven(i: str, j: str) -> Any:
        return sum(m.x[i, j, k] for k in m.K) if (i, j) in net.length else 0

    add_rows(m, "eq08_one_depot", m.I)(
        lambda i: sum(m.z[i, g] for g in m.J) + by_carrier(m, i) == 1
    )

    @add_rows(m, "eq09_open_depot_serves", m.J)
    def _(g: str) -> Any:
        return net.depots[g].status == "open" or sum(m.z[i, g] for i in m.I) >= m.y[g]

    add_rows(m, "eq10_served_from_open", m.I, m.J)(lambda i, g: m.z[i, g] <= m.y[g])
    add_rows(m, "eq11_leave_open_depot", m.J, m.I)(lambda g, i: driven(g, i) <= m.y[g])

    @add_rows(m, "eq12_same_depot", m.I, m.I, m.J)
    def _(i: str, j: str, g: str) -> Any:
        elsewhere = sum(m.z[j, h] for h in m.J if h != g)
        return i == j or driven(i, j) + driven(j, i) + m.z[i, g] + elsewhere <= 2

    add_rows(m, "eq12_first_stop", m.I, m.J)(lambda i, g: driven(g, i) <= m.z[i, g])
    add_rows(m, "eq12_last_stop", m.I, m.J)(lambda i, g: driven(i, g) <= m.z[i, g])

    def fits(amount: dict[str, float]) -> Callable[[str], Any]:
        def row(g: str) -> Any:
            if (capacity := net.depots[g].capacity) is None:
                return True
            room = min(capacity, sum(amount.values()))
            return sum(amount[i] * m.z[i, g] for i in m.I) <= room * m.y[g]

        return row

    add_rows(m, "eq13_depot_delivery", m.J)(fits(net.delivery))
    add_rows(m, "eq13_depot_pickup", m.J)(fits(net.pickup))


def _loads(m: Model, net: Network) -> None:
    def into(flow: Any, nodes: Iterable[str], k: str) -> Any:
        return sum(flow[i, j, k] for j in nodes for i in net.before[j])

    def out_of(flow: Any, nodes: Iterable[str], k: str) -> Any:
        return sum(flow[i, j, k] for i in nodes for j in net.after[i])

    def handled(amount: dict[str, float], customers: Iterable[str], k: str) -> Any:
        return sum(amount[i] * entering(m, i, k) for i in customers)

    @add_rows(m, "eq14_first_load", m.K)
    def _(k: str) -> Any:
        return out_of(m.to_deliver, m.J, k) == handled(net.delivery, m.I, k)

    @add_rows(m, "eq15_last_load", m.K)
    def _(k: str) -> Any:
        return into(m.picked_up, m.J, k) == handled(net.pickup, m.I, k)

    @add_rows(m, "eq16_delivery_flow", m.I, m.K)
    def _(j: str, k: str) -> Any:
        left = handled(net.delivery, [j], k)
        return into(m.to_deliver, [j], k) == out_of(m.to_deliver, [j], k) + left

    @add_rows(m, "eq16_pickup_flow", m.I, m.K)
    def _(j: str, k: str) -> Any:
        taken = handled(net.pickup, [j], k)
        return into(m.picked_up, [j], k) + taken == out_of(m.picked_up, [j], k)

    @add_rows(m, "eq17_vehicle_capacity", m.E, m.K)
    def _(i: str, j: str, k: str) -> Any:
        load = m.to_deliver[i, j, k] + m.picked_up[i, j, k]
        return load <= net.most_load[k] * m.x[i, j, k]


def _beyond_the_paper(m: Model, net: Network) -> None:
    @add_rows(m, "depot_status", m.J)
    def _(g: str) -> Any:
        status = net.depots[g].status
        return status == "candidate" or m.y[g] == int(status == "open")

    # `mileage[i, j, k]` is the length of the route on arrival at j.
    limited = [k for k, vehicle in net.vehicles.items() if vehicle.max_distance is not None]
    m.limited = pyo.Set(initialize=limited, dimen=1)
    m.mileage = pyo.Var(m.E, m.limited, domain=pyo.NonNegativeReals)

    @add_rows(m, "mileage_flow", m.I | m.J, m.limited)
    def _(i: str, k: str) -> Any:
        so_far = 0 if i in net.depots else sum(m.mileage[h, i, k] for h in net.before[i])
        onward = sum(net.length[i, j] * m.x[i, j, k] for j in net.after[i])
        return sum(m.mileage[i, j, k] for j in net.after[i]) == so_far + onward

    @add_rows(m, "mileage_first_leg", m.E, m.limited)
    def _(i: str, j: str, k: str) -> Any:
        return i in net.customers or m.mileage[i, j, k] >= net.length[i, j] * m.x[i, j, k]

    @add_rows(m, "max_distance", m.E, m.limited)
    def _(i: str, j: str, k: str) -> Any:
        return m.mileage[i, j, k] <= net.most_length[k] * m.x[i, j, k]


def _rules(m: Model, net: Network) -> None:
    """A site's row goes by its first depot."""
    sites: dict[str, list[str]] = {}
    for g, depot in net.depots.items():
        if depot.site is not None:
            sites.setdefault(depot.site, []).append(g)
    if sizes := {depots[0]: depots for depots in sites.values()}:
        add_rows(m, "site", m.J)(lambda g: g not in sizes or sum(m.y[h] for h in sizes[g]) <= 1)
    if (most := net.arrays.max_depots) < len(m.J):
        add_rows(m, "max_depots")(lambda: sum(m.y[g] for g in m.J) <= most)
    if net.arrays.capped:
        add_rows(m, "max_co2")(lambda: m.co2 <= net.arrays.max_co2)
