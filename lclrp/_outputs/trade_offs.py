"""Words for a table whose rows trade cost against CO2."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from lclrp._outputs.horizon import Horizon, whole
from lclrp._words import in_words
from lclrp_verify.verdict import Verdict

_MOST_NAMED = 3


class Option(NamedTuple):
    """`fleet` is by vehicle type, and `carried` counts the customers left to a carrier."""

    cost: float
    co2: float
    depots: Sequence[str]
    fleet: Mapping[str, int]
    carried: int = 0


def option_of(verdict: Verdict, cost: float) -> Option:
    fleet = {kind.id: kind.vehicles for kind in verdict.vehicle_types}
    return Option(cost, verdict.co2, verdict.open_depots, fleet, len(verdict.by_carrier))


def steps(options: Sequence[Option]) -> list[str]:
    """The first one's depots, and then what changes from each to the next."""
    first = [in_words(option.depots, 12) or "no depot" for option in options[:1]]
    return first + [what_changes(*pair) for pair in pairwise(options)]


def what_changes(before: Option, after: Option) -> str:
    """Such as `open a; close b; e-van +2, lorry -1`."""
    depots = {
        "open": [depot for depot in after.depots if depot not in before.depots],
        "close": [depot for depot in before.depots if depot not in after.depots],
    }
    fleet = Counter(after.fleet)
    fleet.subtract(before.fleet)
    said = [f"{verb} {in_words(ids, _MOST_NAMED)}" for verb, ids in depots.items() if ids]
    said.append(", ".join(f"{kind} {count:+}" for kind, count in fleet.most_common() if count))
    if carried := after.carried - before.carried:
        said.append(f"by carrier {carried:+}")
    same = (before.cost, before.co2) == (after.cost, after.co2)
    return "; ".join(filter(None, said)) or ("nothing" if same else "routes only")


def trade_off(cheapest: Option, cleanest: Option, horizon: Horizon) -> str:
    """A sentence. The second emits less than the first."""
    avoided, extra = cheapest.co2 - cleanest.co2, cleanest.cost - cheapest.cost
    share = f" ({extra / cheapest.cost:.1%})" if cheapest.cost else ""
    return (
        f"From the cheapest to the cleanest, CO2 falls by {horizon.emissions(avoided)} a"
        f" {horizon.period} ({avoided / cheapest.co2:.1%}), and the cost rises by"
        f" {horizon.money(extra)} a {horizon.period}{share}:"
        f" {horizon.sign}{whole(1000 * extra / avoided)} for each tonne avoided."
    )


def cheapest_at(carbon_price: float, options: Sequence[Option]) -> int:
    costs = [option.cost + carbon_price * option.co2 for option in options]
    return costs.index(min(costs))
