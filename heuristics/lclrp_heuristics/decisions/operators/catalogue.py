"""The operators of each preset. Each is named by its file in this folder and its function."""

from collections.abc import Callable, Sequence
from importlib import import_module

from lclrp_heuristics.decisions.operators.settings import JOURNEYS
from lclrp_heuristics.decisions.sizes import LARGE_SEARCH, MEDIUM_SEARCH
from lclrp_heuristics.engine.tables import State
from lclrp_instances.arrays import Arrays
from lclrp_runtime.jit import inline

POOLS = {
    "default": (
        "ruin.strings",
        "ruin.short_strings",
        "ruin.long_strings",
        "ruin.drop_route",
        "ruin.new_route",
        "cross_and_mend.cross_and_mend",
        "trade_depots.trade_depots",
        "turn_route.turn_route",
        "exchange_strings.exchange_strings",
        "exchange_strings.exchange_short_strings",
        "random_moves.random_moves",
    ),
    # The default preset's, for an instance that has journeys.
    "journeys": (
        "journeys.ruin.strings",
        "journeys.ruin.short_strings",
        "journeys.ruin.drop_route",
        "journeys.ruin.new_route",
        "journeys.exchanges.cross_and_mend",
        "journeys.exchanges.move_trip",
        "journeys.exchanges.turn_route",
        "journeys.depots.trade_depots",
        "journeys.random_moves.random_moves",
    ),
    "paper": (
        "inside.inside_2opt",
        "inter.inter_2opt",
        "inside.inside_swap",
        "inter.inter_swap",
        "inside.inside_shift",
        "inter.inter_shift",
        "mutations.inside_2opt_m",
        "mutations.inside_or_opt",
        "mutations.inter_shift_m",
        "mutations.inter_swap_m",
        "shaw.shaw",
        "mutations.decompose",
        "mutations.merge",
        "depots.add_swap",
        "relocation.relocation",
    ),
}


def compiled_operators(pool: str) -> tuple[str, ...]:
    """The pool's own, and then the one that calls a user's, which knows nothing of journeys."""
    return POOLS[pool] + ("own.own",) * (pool != "journeys")


def pool_of(preset: str, arrays: Arrays) -> str:
    return "journeys" if arrays.has_journeys else preset


def operator_names(pool: str) -> list[str]:
    """As results show them. An operator's place in this list is its code."""
    return [operator.rpartition(".")[2] for operator in POOLS[pool]]


def operators_for(preset: str, arrays: Arrays, with_resources: bool) -> list[str]:
    """Without those that do not earn their time on such an instance.

    On all but small ones, exchanges gain most. They are blind to time, spare vehicles and the
    order of the loads, so operators that see those stay where they matter.
    """
    large = arrays.customers >= LARGE_SEARCH
    plain = arrays.customers >= MEDIUM_SEARCH and not with_resources
    tiny = arrays.has_journeys and arrays.customers <= JOURNEYS.few_customers
    # Trips are short, and a vehicle that costs nothing need be neither emptied nor filled.
    trips = arrays.customers >= MEDIUM_SEARCH and arrays.max_trips.max() > 1
    free_trips = trips and not (arrays.vehicle_cost.any() or arrays.optional.any())
    idle = {
        "long_strings": not (large and with_resources),
        "drop_route": (plain or free_trips) and arrays.vehicles == 1,
        "new_route": (plain or free_trips) and arrays.vehicles == 1,
        "cross_and_mend": plain or trips,
        "random_moves": arrays.customers >= MEDIUM_SEARCH or not (arrays.capped or tiny),
        "move_trip": arrays.max_trips.max() == 1,
        "trade_depots": arrays.usable.sum() < 2,
        "turn_route": (plain or trips) and not arrays.load_matters,
    }
    return [name for name in operator_names(pool_of(preset, arrays)) if not idle.get(name)]


def dispatcher(operators: Sequence[str]) -> Callable[[State, int], float]:
    """A compiled function that calls one of these operators, chosen by its place among them."""
    file, _, name = operators[0].rpartition(".")
    first: Callable[[State], float] = getattr(import_module(f"{__package__}.{file}"), name)
    if len(operators) == 1:
        return inline(lambda s, code: first(s))
    others = dispatcher(operators[1:])
    return inline(lambda s, code: first(s) if code == 0 else others(s, code - 1))
