"""Changing the depots of journeys."""

from lclrp_heuristics.decisions.operators.depots import is_paid_for, nearby_depot
from lclrp_heuristics.decisions.operators.journeys.ruin import routed_customer, ruin_and_recreate
from lclrp_heuristics.decisions.operators.settings import JOURNEYS, OPERATORS
from lclrp_heuristics.engine.edits import move_anchor
from lclrp_heuristics.engine.pricing import change_so_far
from lclrp_heuristics.engine.rng import uniform
from lclrp_heuristics.engine.tables import NONE, State
from lclrp_heuristics.engine.totals import refresh_on
from lclrp_heuristics.engine.undo import touch
from lclrp_runtime.jit import kernel


@kernel
def rebase(s: State, r: int, depot: int, vehicle: int) -> None:
    touch(s, r)
    move_anchor(s, r, depot, s.node[s.scalars.customers + r].prev)
    refresh_on(s, r, vehicle)


@kernel
def trade_depots(s: State) -> float:
    """A vehicle goes to a nearby depot, and strings mend it.

    A closed depot also takes the place of the vehicle's own, or draws those that it suits better.
    """
    customer = routed_customer(s)
    r = s.node[customer].route
    if r == NONE:
        return 0.0
    home = s.route[r].depot
    target = nearby_depot(s, customer, home)
    if target == NONE:
        return 0.0
    opening = not is_paid_for(s.depot[target])
    rebase(s, r, target, NONE)
    if opening or uniform(s.scalars) < JOURNEYS.closing_probability:
        adding = opening and uniform(s.scalars) < OPERATORS.added_depot_probability
        for other in s.order[: s.scalars.routes]:
            depot, vehicle, before = s.route[other].depot, s.route[other].vehicle, change_so_far(s)
            if depot == home or (adding and depot != target):
                rebase(s, other, target, NONE)
                if adding and change_so_far(s) > before:
                    rebase(s, other, depot, vehicle)
    if change_so_far(s) < 0:
        return change_so_far(s)
    return ruin_and_recreate(s, customer, OPERATORS.after_crossing)
