"""What a strategy asks of a worker: one run of the loop."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lclrp_heuristics.decisions.acceptance.rules import Acceptance
from lclrp_heuristics.decisions.operators.catalogue import operator_names
from lclrp_heuristics.decisions.selection.rules import Selection
from lclrp_heuristics.driver.own_rules import OwnRules
from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.solution import NOTHING, Solution
from lclrp_instances.arrays import Floats, Ints
from lclrp_runtime.jit import Table


@dataclass(frozen=True)
class Rules:
    """The three decisions, as they hold for all of a worker's tasks."""

    preset: str
    # Names from the preset's pool.
    operators: Sequence[str]
    selection: Selection
    acceptance: Acceptance
    # Whether limits may be broken at a penalty. If not, every plan stays feasible.
    penalised: bool
    smallest_fit: bool = False
    pools_routes: bool = False
    own: OwnRules = field(default_factory=OwnRules)


def default_rules(smallest_fit: bool = False) -> Rules:
    operators = operator_names("default")
    return Rules("default", operators, Selection.THRIFT, Acceptance.GEOMETRIC, True, smallest_fit)


class Allowance(NamedTuple):
    """What a task on one region may use of each depot and vehicle type."""

    delivery_room: Floats
    pickup_room: Floats
    depot_cost: Floats
    depot_available: Ints
    available: Ints
    allowed: Table
    # The depots that `site` and `max_depots` make it choose among, and how many of them it may use.
    contested: Table
    places: int
    depot_co2: Floats
    max_co2: float

    @classmethod
    def of_all(cls, problem: Problem) -> "Allowance":
        room, rules = problem.depot_capacity, problem.depot_rules
        return cls(
            delivery_room=room,
            pickup_room=room,
            depot_cost=problem.depot_cost,
            depot_available=problem.depot_available,
            available=problem.available,
            allowed=rules.usable,
            contested=rules.contested,
            places=rules.places,
            depot_co2=problem.depot_co2,
            max_co2=problem.max_co2,
        )


@dataclass(frozen=True)
class Task:
    seed: int
    # The run lasts for `iterations`, or if that is None, for `seconds`.
    iterations: int | None = None
    seconds: float = 0.0
    # The routes to start from. Customers that they lack are inserted, unless this is a region.
    start: Solution = NOTHING
    allowance: Allowance | None = None
    # Whether the first plan comes from the savings method, and not from cheapest insertion.
    by_savings: bool = False
    # The customers that moves start from. None is all.
    focus: Table | None = None
    # In units of the cost of a typical leg.
    start_temperature: float = 0.1
    end_temperature: float = 0.005
    # Each penalty adapts so that this share of the plans visited break its limit.
    infeasible_share: float = 0.5
    # No penalty falls below this multiple of its first value. None lets the size decide, and
    # gives limited vehicle types a Lagrange multiplier.
    least_penalty: float | None = None
    # To go on with an annealing run: keep the worker's penalties, and return the last plan in place
    # of the best.
    resume: bool = False
    keep_last: bool = False
    # The depots that may be used; none is all. With `free_depots`, they bind only the first plan.
    # They need not keep `site` and `max_depots`, and nor need `start`. The worker's plans do.
    depots: frozenset[int] | None = None
    free_depots: bool = False
    # With so many routes in use, only a customer that no route can reach gets a new one.
    most_routes: int | None = None
    # The share of the run for which every route keeps its vehicle type.
    pinned_share: float = 0.0
    # The number of vehicles of each type, which are then paid for whether they are used or not.
    fleet: Ints | None = None
    # The most vehicles of each type, and factors on their costs, in place of the instance's. With
    # factors, the result's costs are not the true ones.
    available: Ints | None = None
    type_factors: Floats | None = None
    # A factor on the carriers' prices while it runs. Its result is costed at the true ones.
    carrier_markup: float = 1.0
    # Under a cap on CO2: another cap to aim at, and a first price in place of the worker's.
    max_co2: float | None = None
    carbon_price: float | None = None
