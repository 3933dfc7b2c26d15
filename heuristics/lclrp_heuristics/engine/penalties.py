"""Penalties that rise while a limit is mostly broken and fall while it is mostly kept."""

from typing import NamedTuple

from lclrp_heuristics.engine.limits import FLEET
from lclrp_heuristics.engine.pricing import plan_cost
from lclrp_heuristics.engine.tables import State
from lclrp_runtime.jit import Row, inline


class PenaltySettings(NamedTuple):
    # Iterations between two updates: enough to tell how often a limit is broken.
    period: int = 100
    # Factors for one update. The rise is the faster, since only feasible plans are results.
    rise: float = 1.08
    fall: float = 0.96
    # A run of more iterations than this takes smaller steps, down to a share of the above. Large
    # ones would swing the penalty while one overload is still on its way to where there is room.
    brisk_run: int = 120_000
    least_step: float = 0.1
    # In temperatures: the step of a limited type's multiplier.
    multiplier_step: float = 0.1
    # The factor in the second half of a run whose best feasible plan is missing, or has routes that
    # cost a share `lag` more than the current plan's. It must become feasible before it ends.
    urgent_rise: float = 1.5
    lag: float = 0.05
    # In first penalties. There, an excess in the ninth digit outweighs a depot of a billion legs.
    ceiling: float = 1e18


PENALTIES = PenaltySettings()


@inline
def adapt_penalties(s: State, control: Row) -> None:
    for i in range(FLEET + 1):
        s.limit[i].infeasible_iterations += s.limit[i].broken > 0
    if control.iteration % PENALTIES.period:
        return
    lagging = s.scalars.best_cost > plan_cost(s) + PENALTIES.lag * s.totals.route_cost
    step = min(max(PENALTIES.brisk_run * control.step, PENALTIES.least_step), 1.0)
    rise = PENALTIES.rise ** (1.0 if lagging else step)
    if lagging and control.progress > 0.5:
        rise = PENALTIES.urgent_rise
    fall = PENALTIES.fall**step
    for limit in s.limit:
        too_often = limit.infeasible_iterations > control.infeasible_share * PENALTIES.period
        penalty = max(limit.penalty * (rise if too_often else fall), limit.least_penalty)
        limit.penalty = min(penalty, PENALTIES.ceiling * limit.first_penalty)
        limit.infeasible_iterations = 0
    if control.prices_fleet:
        _adapt_multipliers(s, control)


@inline
def _adapt_multipliers(s: State, control: Row) -> None:
    """A route that gives up a scarce vehicle earns its price, so none has to take it at once."""
    cooled = (control.end_temperature / control.start_temperature) ** control.progress
    step = PENALTIES.multiplier_step * control.start_temperature * cooled
    for vehicle in s.vehicle:
        excess = min(max(vehicle.used - vehicle.available, -1), 1)
        vehicle.multiplier = max(0.0, vehicle.multiplier + step * excess)
