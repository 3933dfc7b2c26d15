"""The depots that one would choose from the mean day alone."""

import math
import pickle
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean, geometric_mean

from lclrp._cash import with_cap
from lclrp._design.routing import Job, routing_of
from lclrp._design.scenarios import DepotSet, Scenarios
from lclrp._design.settings import DESIGN
from lclrp._design.trials import Trials
from lclrp_instances.days import goods_of
from lclrp_instances.fields import ORDERS
from lclrp_instances.instance import Customer, Instance, fields_of
from lclrp_verify.obstacles import obstacles

# Two, so that one unlucky search does not make the mean day look a worse guide than it is.
_ATTEMPTS = 2


def mean_day(days: Sequence[Instance]) -> Instance:
    """The customers of the most usual day, with their mean orders, scaled to the mean total.

    Where all days have the same customers, each simply has its mean order. A day with everyone who
    ever orders would have more stops than any real day.
    """
    weights = [day.weight for day in days]
    usual = fmean([*map(goods_of, days)], weights)
    base = min((day for day in days if day.customers), key=lambda day: abs(goods_of(day) - usual))
    visits: dict[str, list[tuple[Customer, float]]] = defaultdict(list)
    for day in days:
        for customer in day.customers:
            # A customer who orders only on days of no weight still has a mean order.
            visits[customer.id].append((customer, day.weight or 1e-9 * max(weights)))
    goods: list[dict[str, float]] = [{} for _ in base.customers]
    for field in fields_of(*ORDERS):
        orders = [[getattr(visit, field) for visit, _ in visits[c.id]] for c in base.customers]
        means = [
            fmean(amounts, [weight for _, weight in visits[c.id]])
            for c, amounts in zip(base.customers, orders, strict=True)
        ]
        total = fmean(
            [math.fsum(getattr(c, field) for c in day.customers) for day in days], weights
        )
        factor = total / (math.fsum(means) or 1.0)
        for own, mean, amounts in zip(goods, means, orders, strict=True):
            # No more than its largest order, which is known to fit a vehicle.
            own[field] = min(factor * mean, max(amounts))
    customers = [c.replace(**own) for c, own in zip(base.customers, goods, strict=True)]
    return base.replace(name="the mean day", weight=1, customers=customers)


def mean_day_choice(trials: Trials) -> DepotSet | None:
    """For a single day this is the ordinary search, and its routes count."""
    ledger, single = trials.ledger, len(trials.ledger.days) == 1
    trials.begin("solving the day" if single else "solving the mean day")
    mean = ledger if single else Scenarios([mean_day(ledger.days)], ["mean"], ledger.present)
    mean.counts_co2 = ledger.counts_co2
    day = mean.emitting_alone(0)
    if ledger.max_co2 < math.inf:
        day = with_cap(day, min(ledger.max_co2, max(ledger.day_caps)))
    share = DESIGN.single_day_share if single else DESIGN.mean_day_share
    iterations = int(share * trials.budget.left / _ATTEMPTS)
    if not iterations or obstacles(day):
        return None
    packed = pickle.dumps(day)
    jobs = [Job(packed, None, trials.seed(n), iterations, thorough=True) for n in range(_ATTEMPTS)]
    outcomes = [outcome for outcome in trials.run(jobs).values() if outcome.routing]
    found = [outcome.routing for outcome in outcomes if outcome.routing]
    if outcomes and ledger.max_co2 < math.inf:
        ledger.shadow_price = geometric_mean(outcome.shadow_price for outcome in outcomes)
    for routing in found if single else ():
        ledger.offer(0, routing_of(ledger.rent_free[0], routing.tours))
        ledger.count_as_routed(routing.depots | ledger.forced)
    if not found:
        return None
    price = day.objective.carbon_price
    chosen = min(found, key=lambda r: r.operating_cost + price * r.co2).depots | ledger.forced
    return ledger.extended(chosen, (g for g in sorted(ledger.usable) if ledger.mean_rents[g] < 0))
