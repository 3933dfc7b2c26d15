"""A target for the mean CO2: setting it, finding a first design within it, and what it cost."""

import math

from lclrp._cash import at_carbon_price, cost_per_tonne
from lclrp._design.choosing import choose, polish
from lclrp._design.first import first_design
from lclrp._design.ledger import Ledger
from lclrp._design.networks import route_networks
from lclrp._design.rows import figures_of
from lclrp._design.scenarios import DepotSet
from lclrp._design.settings import DESIGN, TARGET
from lclrp._design.trials import Trials

# A design that is only just above the target counts as this share above, or noise would choose it.
_LEAST_STEP = 0.01


def mean_co2(ledger: Ledger, depots: DepotSet) -> float:
    """Of the set's best routings, whether or not they meet the target."""
    choice = ledger.choice(depots)
    return math.inf if choice is None else figures_of(ledger, depots, choice[1].routings).co2 or 0.0


def set_target(ledger: Ledger, max_co2: float) -> None:
    """The ledger has a design without it, whose cost for each kg is the first shadow price."""
    leader = ledger.leader()
    assert leader is not None
    cost, co2 = ledger.cost(leader), mean_co2(ledger, leader)
    ledger.set_target(max_co2, (ledger.routing_cost(leader) or cost or 1.0) / (co2 or 1.0))
    if co2 > max_co2:
        ledger.above_target.add((cost, co2))
    ledger.tried[leader] = set()


def meet_target(trials: Trials, sets: list[DepotSet]) -> float:
    """With these sets, or else by designing for CO2 alone. Returns the least mean CO2 found."""
    ledger, least = trials.ledger, math.inf
    trials.begin("meeting the target for CO2")
    route_networks(trials, sets, DESIGN.first_effort)
    price = TARGET.clean_price * ledger.shadow_price
    clean = ledger.for_days([at_carbon_price(day, price) for day in ledger.days])
    for share in TARGET.clean_shares:
        if ledger.leader() is not None or not trials.budget.left:
            break
        clean.absorb(ledger)
        clean.free.fitted.clear()
        own = trials.on(clean, "seeking the least CO2: ")
        with trials.budget.share(share):
            seeds = first_design(own, essential=False)
            if clean.leader() is not None:
                choose(own, seeds, 1.0)
                polish(own, 1.0)
        if (leader := clean.leader()) is not None:
            least, tried = mean_co2(clean, leader), dict(ledger.tried)
            ledger.absorb(clean)
            # Its other sets were routed with no regard to cost.
            ledger.tried = tried
            ledger.count_as_routed(leader)
    trials.note_leader()
    return min([least, *(mean_co2(ledger, depots) for depots in ledger.tried)])


def last_tonne_cost(ledger: Ledger, cost: float, co2: float) -> float | None:
    """Against the design above the target that saves most for each kg more."""
    cheaper = [spot for spot in ledger.above_target if spot[0] < cost and spot[1] > co2]
    best = max(
        cheaper, key=lambda s: (cost - s[0]) / max(s[1] - co2, _LEAST_STEP * co2), default=None
    )
    return best and cost_per_tonne(best, (cost, co2))
