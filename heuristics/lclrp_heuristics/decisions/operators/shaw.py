"""The paper's Shaw mutation."""

import math

from lclrp_heuristics.decisions.operators.ruin import rebuild, remove
from lclrp_heuristics.decisions.operators.settings import OPERATORS
from lclrp_heuristics.engine.edits import random_customer
from lclrp_heuristics.engine.rng import below, uniform
from lclrp_heuristics.engine.tables import State
from lclrp_heuristics.engine.totals import refresh
from lclrp_heuristics.engine.undo import touch, undo
from lclrp_runtime.jit import kernel


@kernel
def shaw(s: State) -> float:
    """Neighbouring customers leave a quarter to a half of the routes, and are put back."""
    seed = random_customer(s)
    routes = max(1, int(s.scalars.routes * (1 + uniform(s.scalars)) / 4 + 0.5))
    most = OPERATORS.shaw_for_each_route * routes + below(s.scalars, OPERATORS.shaw_extra + 1)
    most = min(s.neighbours.shape[1], most)
    for i in range(-1, most):
        customer = seed if i < 0 else s.neighbours[seed, i]
        r = s.node[customer].route
        if s.slot[r].touched or s.scalars.touched < routes:
            touch(s, r)
            remove(s, customer)
            refresh(s, r)
    change = rebuild(s)
    if change < math.inf and change > -math.inf:
        return change
    undo(s)
    return 0.0
