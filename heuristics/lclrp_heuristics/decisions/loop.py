"""The hyper-heuristic's loop: choose an operator, apply it, accept or undo, and learn."""

import math
from collections.abc import Callable
from functools import cache

from lclrp_heuristics.decisions.acceptance.rules import acceptance_probability, tolerance
from lclrp_heuristics.decisions.operators.catalogue import compiled_operators, dispatcher
from lclrp_heuristics.decisions.selection.rules import choose, learn
from lclrp_heuristics.engine.carbon import adapt_price, correction, measure
from lclrp_heuristics.engine.control import HighLevel
from lclrp_heuristics.engine.depot_rules import bar_depots, count_places
from lclrp_heuristics.engine.penalties import adapt_penalties
from lclrp_heuristics.engine.pricing import change_so_far, is_feasible, plan_cost
from lclrp_heuristics.engine.rng import uniform
from lclrp_heuristics.engine.route_pool import RoutePool, pool_routes
from lclrp_heuristics.engine.tables import MOST_WORK, State
from lclrp_heuristics.engine.totals import rebook_all
from lclrp_heuristics.engine.undo import commit, is_new_best, save_as_best, undo
from lclrp_runtime.jit import by_reference, entry, inline

Loop = Callable[[State, HighLevel, RoutePool, int], float]

# Iterations between two fresh sums of the totals, which keep their rounding errors from growing.
_REBOOK_PERIOD = 4096
# They are also summed afresh once they have been so many times as large, as when a vehicle priced
# at 1e12 was tried. The rounding error of that size would otherwise stay in them.
_REBOOK_RATIO = 1e4
# The work of an iteration apart from its operator.
_OWN_WORK = 10


@cache
def compiled_loop(name: str) -> Loop:
    """Each pool of operators has a loop of its own, so that a run compiles no others."""
    apply_operator = dispatcher(compiled_operators(name))

    def iterate(state: State, tables: HighLevel, pool: RoutePool, iterations: int) -> float:
        """Run the loop, and return the sum of the priced changes of the accepted moves.

        It stops early if its work, or its room for new bests, runs out. `control.iteration` tells
        how far it came.
        """
        s, high_level = by_reference(state), by_reference(tables)
        priced_total, stop_at = 0.0, s.scalars.work + MOST_WORK
        high_level.control.bests = 0
        for _ in range(iterations):
            cost, work = _cost(s), s.scalars.work
            if work > stop_at or high_level.control.bests == len(high_level.best):
                break
            if s.scalars.contested:
                bar_depots(s)
            chosen = choose(high_level, cost, s.scalars.best_cost)
            draw = uniform(high_level.control)
            rise = tolerance(high_level, draw, cost, s.scalars.best_cost)
            s.scalars.tolerance = rise + s.scalars.negligible
            s.scalars.own_operator = high_level.operator[chosen].address
            priced = apply_operator(s, high_level.operator[chosen].code)
            priced_total += _accept_or_undo(s, high_level, chosen, priced, cost, work, draw)
            _housekeeping(s, high_level, pool)
        return priced_total

    iterate.__qualname__ = f"iterate_{name}"
    return entry(iterate)


@inline
def _accept_or_undo(
    s: State, high_level: HighLevel, chosen: int, priced: float, cost: float, work: int, draw: float
) -> float:
    """`cost` and `work` are from before the move. Returns its price if it is kept, or else 0."""
    control, operator = high_level.control, high_level.operator[chosen]
    change, own_cost, co2 = change_so_far(s), s.carbon.cost, s.carbon.co2
    if s.carbon.capped and s.scalars.touched + s.scalars.flips and not s.scalars.removed:
        own_cost, co2 = measure(s)
        change += correction(s, control, co2)
    against_rules = s.scalars.contested and count_places(s) < 0
    # A limit that was kept as priced can be broken by a rounding error as recomputed.
    if s.scalars.removed or against_rules or not abs(change) + abs(priced) < math.inf:
        undo(s)
        change, priced, own_cost, co2 = 0.0, 0.0, s.carbon.cost, s.carbon.co2
    elif abs(change) <= s.scalars.negligible:
        change = 0.0
    learn(high_level, chosen, -change, cost, _OWN_WORK + s.scalars.work - work)
    # The price of carbon can make a plan seem worse that is the best so far within the cap.
    best = s.scalars.best_cost
    aspires = s.carbon.capped and co2 <= s.carbon.cap and own_cost < best and is_feasible(s)
    if not (aspires or draw < acceptance_probability(high_level, change, cost, best)):
        undo(s)
        return 0.0
    moved = s.scalars.touched + s.scalars.flips > 0
    operator.accepted += moved
    if s.totals.highest > _REBOOK_RATIO * _cost(s):
        rebook_all(s)
    commit(s)
    s.carbon.cost, s.carbon.co2 = own_cost, co2
    if (moved or not s.carbon.capped) and is_new_best(s):
        if s.scalars.best_cost == math.inf:
            control.start_cost = plan_cost(s)
        operator.new_best += 1
        save_as_best(s)
        found = high_level.best[control.bests]
        found.cost, found.iteration = s.scalars.best_cost, control.iteration
        control.bests += 1
    return priced


@inline
def _cost(s: State) -> float:
    return float(s.totals.route_cost + s.totals.depot_cost)


@inline
def _housekeeping(s: State, high_level: HighLevel, pool: RoutePool) -> None:
    control = high_level.control
    control.progress += control.step
    s.scalars.pinned = control.progress < control.pinned_until
    if control.penalised:
        adapt_penalties(s, control)
        if s.carbon.capped:
            adapt_price(s, control)
    if control.pooling_period and control.iteration % control.pooling_period == 0:
        pool_routes(s, pool)
    if control.iteration % _REBOOK_PERIOD == 0:
        rebook_all(s)
        commit(s)
