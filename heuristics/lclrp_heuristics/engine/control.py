"""What the high level knows. It sees costs and counts, never routes: the paper's domain barrier."""

from typing import NamedTuple

from lclrp_runtime.jit import Row, Table
from lclrp_runtime.records import layout

# One row for each operator in the pool. Rates are fitness improvement rates (FIR): the share of
# the current cost that a call saved. `gains` and `losses` add up the positive and negative ones.
OPERATOR = layout(
    f8="weight credit gains losses angle pheromone reward effort",
    i8="code address calls improved worsened accepted new_best",
)

# One row for each operator that may follow another.
PAIR = layout(f8="rates memory", i8="calls")

# One row for each new best plan of a batch of iterations. `control.bests` counts them.
BEST = layout(f8="cost", i8="iteration")

# `stall` is the paper's counter Q. `progress` runs from 0 to 1 and grows by `step` an iteration.
# Temperatures and `leg_cost` are in money. `change` is that of the last move, and `tolerance` the
# answer of a user's acceptance rule. `own_rules` and an operator's `address` lead to a user's code.
CONTROL = layout(
    f8="progress step start_cost start_temperature end_temperature leg_cost infeasible_share"
    " pinned_until change tolerance",
    i8="selection acceptance iteration stall previous pooling_period bests own_rules[2]",
    u8="random",
    b1="penalised prices_fleet",
)


class HighLevel(NamedTuple):
    operator: Table
    pair: Table
    best: Table
    frames: Table
    control: Row
