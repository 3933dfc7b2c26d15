"""Rows for volume, for the vehicle types that a site admits, and for a depot's number of routes."""

from typing import Any

import pyomo.environ as pyo

from lclrp_mip.three_index.network import Network
from lclrp_mip.three_index.rows import add_rows, entering, leaving


def add_volume(m: Any, net: Network) -> None:
    """Two flows like those of (16), for the vehicles whose volume can run out."""
    if not net.most_volume:
        return
    m.volume_limited = pyo.Set(initialize=list(net.most_volume), dimen=1)
    m.volume_to_deliver = pyo.Var(m.E, m.volume_limited, domain=pyo.NonNegativeReals)
    m.volume_picked_up = pyo.Var(m.E, m.volume_limited, domain=pyo.NonNegativeReals)

    def gain(flow: Any, j: str, k: str) -> Any:
        arriving = sum(flow[i, j, k] for i in net.before[j])
        return sum(flow[j, h, k] for h in net.after[j]) - arriving

    @add_rows(m, "delivery_volume", m.I, m.volume_limited)
    def _(j: str, k: str) -> Any:
        left = net.customers[j].delivery_volume * entering(m, j, k)
        return gain(m.volume_to_deliver, j, k) + left == 0

    @add_rows(m, "pickup_volume", m.I, m.volume_limited)
    def _(j: str, k: str) -> Any:
        taken = net.customers[j].pickup_volume * entering(m, j, k)
        return gain(m.volume_picked_up, j, k) == taken

    @add_rows(m, "volume", m.E, m.volume_limited)
    def _(i: str, j: str, k: str) -> Any:
        on_board = m.volume_to_deliver[i, j, k] + m.volume_picked_up[i, j, k]
        return on_board <= net.most_volume[k] * m.x[i, j, k]


def add_site_rules(m: Any, net: Network) -> None:
    def admitted(i: str, k: str) -> Any:
        return bool(net.arrays.permitted[net.site[i], net.kind[k]]) or leaving(m, i, k) == 0

    def few_enough_routes(g: str) -> Any:
        if (most := net.depots[g].available) is None:
            return True
        return sum(leaving(m, g, k) for k in m.K) <= min(most, len(m.I)) * m.y[g]

    if net.arrays.has_site_rules:
        add_rows(m, "vehicle_types", m.I | m.J, m.K)(admitted)
    if any(depot.available is not None for depot in net.depots.values()):
        add_rows(m, "available", m.J)(few_enough_routes)
