"""The trade-off between operating cost and CO2, among networks and their routes."""

from collections.abc import Sequence

from lclrp._cash import at_carbon_price, cost_per_tonne
from lclrp._design.choosing import choose, polish
from lclrp._design.ledger import Ledger
from lclrp._design.routing import Routing
from lclrp._design.rows import Rows, figures_of
from lclrp._design.scenarios import DepotSet
from lclrp._design.settings import DESIGN
from lclrp._design.small import Exact
from lclrp._design.trials import Trials
from lclrp_instances.design import FrontierPoint
from lclrp_instances.instance import TOLERANCE

# The share of each price's budget for the routes, which is what choosing its depots leaves.
_POLISH_SHARE = 1 - DESIGN.screening_share - DESIGN.race_share
# Two points whose cash differs by less than this share count as equally dear.
_SAME_CASH = 1e-5


def at_other_prices(trials: Trials, prices: Sequence[float]) -> list[Ledger]:
    """Design again at each price of carbon, from all that is known. Every ledger gains from all."""
    own, ledgers = trials.ledger, list[Ledger]()
    for done, price in enumerate(prices):
        if not trials.budget.left:
            break
        # Equal parts of the first budget, each as a share of what is then left.
        share = DESIGN.frontier_share / (len(prices) - done * DESIGN.frontier_share)
        ledger = own.for_days([at_carbon_price(day, price) for day in own.days])
        ledger.set_target(own.max_co2, own.shadow_price)
        for earlier in (own, *ledgers):
            ledger.absorb(earlier)
        priced = trials.on(ledger, f"at a carbon price of {price:g}: ")
        Exact(priced).solve(own.territories)
        choose(priced, [depots for _, depots in ledger.ranking()[: DESIGN.parents]], share)
        polish(priced, _POLISH_SHARE * share)
        ledgers.append(ledger)
        own.absorb(ledger)
    return ledgers


def frontier(rows: Rows, others: Sequence[Ledger]) -> tuple[FrontierPoint, ...]:
    """The winners at the prices searched. Any other network was routed with no regard to CO2."""
    own, spots = rows.ledger, dict[tuple[float, float], tuple[DepotSet, Sequence[Routing]]]()
    for ledger in (own, *others):
        if ledger is not own:
            ledger.absorb(own)
        if (depots := ledger.leader()) and (selection := ledger.selection(depots)):
            network = figures_of(own, depots, selection.routings)
            spot = network.cash or 0.0, network.co2 or 0.0
            spots.setdefault(spot, (depots, selection.routings))
    hull: list[tuple[float, float]] = []
    for spot in sorted(spots):
        if hull and spot[1] >= hull[-1][1] * (1 - TOLERANCE):
            continue
        if hull and spot[0] <= hull[-1][0] * (1 + _SAME_CASH):
            hull.pop()
        while len(hull) > 1 and cost_per_tonne(hull[-2], hull[-1]) >= cost_per_tonne(
            hull[-1], spot
        ):
            hull.pop()
        hull.append(spot)
    return tuple(
        FrontierPoint(
            **rows.network(*spots[spot]).model_dump(include={"open_depots", "vehicles", "row"}),
            operating_cost=spot[0],
            co2=spot[1],
            cost_per_tonne=cost_per_tonne(hull[number - 1], spot) if number else None,
        )
        for number, spot in enumerate(hull)
    )
