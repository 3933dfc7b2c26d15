"""Rows for time windows and the duration of routes. All flows are 0 on an arc that is not driven.

clock[i, j, k]     how long after i's window opens its service starts
wait[j, k]         waiting at j, beyond what the arc into j always causes
elapsed[i, j, k]   the time from the route's departure to the end of the arc
"""

from collections.abc import Callable
from typing import Any

import pyomo.environ as pyo

from lclrp_instances.arrays import Floats
from lclrp_mip.three_index.network import Network
from lclrp_mip.three_index.rows import add_rows
from lclrp_mip.three_index.timetable import Timetable


def add_time(m: Any, net: Network) -> None:
    """Also `duration[k]`, the total of the routes of k, which the objective prices."""
    if not net.timetables:
        return
    step, has_clock = _by_arc(net, lambda table: table.step), net.timetables[0].has_clock
    if has_clock:
        _windows(m, net)

    def waited(j: str, k: str) -> Any:
        return m.wait[j, k] if has_clock else 0

    def duration(m: Any, k: str) -> Any:
        on_arcs = pyo.quicksum(step[i, j, k] * m.x[i, j, k] for i, j in m.E)
        return on_arcs + sum(waited(j, k) for j in m.I)

    m.duration = pyo.Expression(m.K, rule=duration)
    m.on_shift = pyo.Set(initialize=list(net.most_duration), dimen=1)
    m.elapsed = pyo.Var(m.E, m.on_shift, domain=pyo.NonNegativeReals)

    @add_rows(m, "elapsed_flow", m.I, m.on_shift)
    def _(i: str, k: str) -> Any:
        so_far = sum(m.elapsed[h, i, k] for h in net.before[i]) + waited(i, k)
        onward = sum(step[i, j, k] * m.x[i, j, k] for j in net.after[i])
        return sum(m.elapsed[i, j, k] for j in net.after[i]) == so_far + onward

    @add_rows(m, "elapsed_first_leg", m.E, m.on_shift)
    def _(i: str, j: str, k: str) -> Any:
        return i in net.customers or m.elapsed[i, j, k] == step[i, j, k] * m.x[i, j, k]

    @add_rows(m, "max_duration", m.E, m.on_shift)
    def _(i: str, j: str, k: str) -> Any:
        return m.elapsed[i, j, k] <= net.most_duration[k] * m.x[i, j, k]


def _windows(m: Any, net: Network) -> None:
    shift, slack = _by_arc(net, lambda table: table.shift), _by_arc(net, lambda table: table.slack)

    def most_wait(j: str, k: str) -> float:
        return float(net.timetables[net.kind[k]].most_wait[net.site[j]])

    m.clock = pyo.Var(m.E, m.K, domain=pyo.NonNegativeReals)
    m.wait = pyo.Var(m.I, m.K, bounds=lambda m, j, k: (0, most_wait(j, k)))

    def arrival(j: str, k: str) -> Any:
        return sum(m.clock[i, j, k] + shift[i, j, k] * m.x[i, j, k] for i in net.before[j])

    def start(j: str, k: str) -> Any:
        return sum(m.clock[j, h, k] for h in net.after[j])

    add_rows(m, "service_time", m.I, m.K)(lambda j, k: arrival(j, k) <= start(j, k))
    add_rows(m, "earliest", m.I, m.K)(lambda j, k: start(j, k) <= arrival(j, k) + m.wait[j, k])
    add_rows(m, "latest", m.E, m.K)(
        lambda i, j, k: m.clock[i, j, k] <= slack[i, j, k] * m.x[i, j, k]
    )


def _by_arc(net: Network, part: Callable[[Timetable], Floats]) -> dict[tuple[str, str, str], float]:
    matrices = {k: part(net.timetables[kind]).tolist() for k, kind in net.kind.items()}
    return {
        (i, j, k): own[net.site[i]][net.site[j]]
        for k, own in matrices.items()
        for i, j in net.length
    }
