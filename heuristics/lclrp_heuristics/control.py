"""What the high level knows. It sees costs and counts, never routes: the paper's domain barrier."""

from typing import NamedTuple

from lclrp_heuristics.core.tables import layout
from lclrp_runtime.jit import Row, Table

# One row for each operator in the pool. Rates are fitness improvement rates (FIR): the share of
# the current cost that a call saved. `gains` and `losses` add up the positive and negative ones.
OPERATOR = layout(
    f8="weight credit gains losses angle pheromone reward effort",
    i8="code calls improved worsened accepted new_best",
)

# One row for each operator that may follow another.
PAIR = layout(f8="rates memory", i8="calls")

# `stall` is the paper's counter Q. `progress` runs from 0 to 1 and grows by `step` an iteration.
# `violated_*` count the iterations of this period that ended with that kind of violation.
CONTROL = layout(
    f8="progress step start_cost hot cold leg_cost tolerated",
    i8="selection acceptance iteration stall previous harvest_period"
    " violated_load violated_length violated_depot violated_fleet",
    u8="random",
    b1="penalised",
)


class Strategy(NamedTuple):
    operator: Table
    pair: Table
    control: Row
    base_penalty: Row
