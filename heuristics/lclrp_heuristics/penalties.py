"""Penalties that rise while a limit is mostly broken and fall while it is mostly kept."""

from lclrp_heuristics.control import Strategy
from lclrp_heuristics.core.tables import State
from lclrp_runtime.jit import Row, inline

PERIOD = 100
_RISE, _FALL, _URGENT_RISE = 1.08, 0.96, 1.5
_LAG = 1.05
_LEAST, _MOST = 0.02, 1e18


@inline
def adapt_penalties(s: State, strategy: Strategy) -> None:
    control, totals, now, base = strategy.control, s.totals, s.penalty, strategy.base_penalty
    control.violated_load += totals.overloaded_routes > 0
    control.violated_length += totals.overlong_routes > 0
    control.violated_depot += totals.overloaded_depots > 0
    control.violated_fleet += totals.extra_vehicles > 0
    if control.iteration % PERIOD:
        return
    # A run whose best feasible plan lags far behind at half time must catch up before it ends.
    lagging = s.facts.best_cost > totals.depot_cost + _LAG * totals.route_cost
    rise = _URGENT_RISE if control.progress > 0.5 and lagging else _RISE
    now.overload = _next(control, now.overload, base.overload, control.violated_load, rise)
    now.overlength = _next(control, now.overlength, base.overlength, control.violated_length, rise)
    now.depot_overload = _next(
        control, now.depot_overload, base.depot_overload, control.violated_depot, rise
    )
    now.extra_vehicle = _next(
        control, now.extra_vehicle, base.extra_vehicle, control.violated_fleet, rise
    )
    control.violated_load = control.violated_length = 0
    control.violated_depot = control.violated_fleet = 0


@inline
def _next(control: Row, penalty: float, base: float, violated: int, rise: float) -> float:
    penalty *= rise if violated > control.tolerated * PERIOD else _FALL
    return min(max(penalty, _LEAST * base), _MOST * base)
