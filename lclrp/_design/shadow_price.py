"""The Lagrange multiplier of a target for the mean CO2, which each set of depots has its own of."""

import math

from lclrp._design.ledger import Candidate, Ledger
from lclrp._design.settings import TARGET


def tune(ledger: Ledger, candidate: Candidate) -> None:
    """To the price at which the routings so far just meet the target, as in column generation.

    Where they are all on one side of it, the price takes a long step, and the fleet is built anew.
    """
    (depots, pool), price = candidate, ledger.shadow_price_of(candidate.depots)
    most, fleets = ledger.co2_left(depots), {}

    def is_above(tried: float) -> bool:
        choice = pool.choice(depots, tried)
        assert choice is not None
        best = choice.best(None)
        if (above := best.co2 > most) and not best.shortage:
            co2 = best.co2 + math.fsum(ledger.depot_co2[[*depots]])
            ledger.above_target.add((best.cost + ledger.rent(depots), co2))
        fleets[above] = best.fleet
        return above

    if pool.unserved(depots):
        ledger.tuned.add(depots)
        return
    least, highest = (ledger.shadow_price * factor for factor in TARGET.prices)
    low, high = max(price / TARGET.step, least), min(price * TARGET.step, highest)
    if bracketed := is_above(low) and not is_above(high):
        for _ in range(TARGET.bisections):
            middle = math.sqrt(low * high)
            low, high = (middle, high) if is_above(middle) else (low, middle)
    new = ledger.shadow_prices[depots] = high if True in fleets else low
    if bracketed or new == price:
        ledger.tuned.add(depots)
    elif depots not in ledger.tuned:
        pool.fitted.discard(depots)
    for fleet in fleets.values() if ledger.owns_vehicles else ():
        pool.selection(depots, fleet)
