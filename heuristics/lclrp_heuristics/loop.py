"""The hyper-heuristic's loop: choose an operator, apply it, accept or undo, and learn."""

import math

from lclrp_heuristics.acceptance.rules import acceptance_chance
from lclrp_heuristics.control import Strategy
from lclrp_heuristics.core.chance import uniform
from lclrp_heuristics.core.journal import commit, save_as_best, undo
from lclrp_heuristics.core.ledger import rebook_all
from lclrp_heuristics.core.pricing import change_between, is_feasible
from lclrp_heuristics.core.tables import MOST_WORK, State
from lclrp_heuristics.harvest import Harvest, harvest_routes
from lclrp_heuristics.operators.catalogue import apply_operator
from lclrp_heuristics.penalties import adapt_penalties
from lclrp_heuristics.selection.rules import choose, learn
from lclrp_runtime.jit import by_reference, entry, inline

_REBOOK_PERIOD = 4096


@entry
def iterate(state: State, high_level: Strategy, harvest: Harvest, iterations: int) -> float:
    """Run the loop, and return the sum of the priced changes of the accepted moves.

    It stops early if its work runs out; `control.iteration` tells how far it came.
    """
    s, strategy = by_reference(state), by_reference(high_level)
    control, priced_total = strategy.control, 0.0
    stop_at = s.facts.work + MOST_WORK
    for _ in range(iterations):
        cost, work = _cost(s), s.facts.work
        if work > stop_at:
            break
        chosen = choose(strategy)
        operator = strategy.operator[chosen]
        priced = apply_operator(s, operator.code)
        change = change_between(s.totals_before, s.totals, s.penalty)
        if s.facts.removed or not abs(change) + abs(priced) < math.inf:
            # A limit that was kept as priced can be broken by a rounding error as recomputed.
            undo(s)
            change = priced = 0.0
        elif abs(change) <= s.facts.negligible:
            change = 0.0
        learn(strategy, chosen, -change, cost, 10 + s.facts.work - work)
        if uniform(control) < acceptance_chance(strategy, change, cost, s.facts.best_cost):
            operator.accepted += s.facts.touched > 0
            priced_total += priced
            commit(s)
            if is_feasible(s.totals) and _cost(s) < s.facts.best_cost - s.facts.negligible:
                if s.facts.best_cost == math.inf:
                    control.start_cost = _cost(s)
                operator.new_best += 1
                save_as_best(s)
        else:
            undo(s)
        control.progress += control.step
        _housekeeping(s, strategy, harvest)
    return priced_total


@inline
def _cost(s: State) -> float:
    return float(s.totals.route_cost + s.totals.depot_cost)


@inline
def _housekeeping(s: State, strategy: Strategy, harvest: Harvest) -> None:
    control, totals = strategy.control, s.totals
    if control.penalised:
        adapt_penalties(s, strategy)
    if control.harvest_period and control.iteration % control.harvest_period == 0:
        surcharge = s.penalty.overload * totals.overload
        surcharge += s.penalty.depot_overload * totals.depot_overload
        surcharge += s.penalty.extra_vehicle * totals.extra_vehicles
        harvest_routes(s, harvest, _cost(s) + surcharge)
    if control.iteration % _REBOOK_PERIOD == 0:
        rebook_all(s)
        commit(s)
