"""The operators of each preset. Each is named by its file in this folder and its function."""

from collections.abc import Callable, Sequence
from importlib import import_module

from lclrp_heuristics.decisions.sizes import LARGE_SEARCH
from lclrp_heuristics.engine.tables import State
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
        "depots.relocation",
    ),
}
_ONLY_WHEN_LARGE = ("long_strings", "drop_route")


def operator_names(preset: str) -> list[str]:
    """As results show them. An operator's place in this list is its code."""
    return [operator.partition(".")[2] for operator in POOLS[preset]]


def operators_for(preset: str, customers: int) -> list[str]:
    large = customers >= LARGE_SEARCH
    return [name for name in operator_names(preset) if large or name not in _ONLY_WHEN_LARGE]


def dispatcher(operators: Sequence[str]) -> Callable[[State, int], float]:
    """A compiled function that calls one of these operators, chosen by its place among them."""
    file, _, name = operators[0].partition(".")
    first: Callable[[State], float] = getattr(import_module(f"{__package__}.{file}"), name)
    if len(operators) == 1:
        return inline(lambda s, code: first(s))
    others = dispatcher(operators[1:])
    return inline(lambda s, code: first(s) if code == 0 else others(s, code - 1))
