"""Territories: one depot for each customer on all days, by the vote of the days' own routes."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from lclrp._design.ledger import Ledger
from lclrp._design.pool import Homes, Pool
from lclrp._design.routing import BY_CARRIER, Routing
from lclrp._design.scenarios import DepotSet
from lclrp_instances.arrays import Ints
from lclrp_instances.sites import customer_of
from lclrp_runtime.clock import Clock

# In votes: what a depot loses for being twice as far as the nearest. It settles ties, and says
# where the customers of a full depot had best go.
_DISTANCE = 0.3


def customer_rows(ledger: Ledger) -> list[Ints]:
    """For each day, the number of each of its customers among those of all days."""
    numbers: dict[str, int] = {}
    return [
        np.array(
            [numbers.setdefault(customer_of(c.id), len(numbers)) for c in day.customers], np.int64
        )
        for day in ledger.days
    ]


def territories_of(ledger: Ledger, homes: Homes) -> dict[str, str] | None:
    """By the ids of customer and depot. None if some customer changes depot."""
    found: dict[str, str] = {}
    whole: dict[str, int] = {}
    for day, own in zip(ledger.days, homes, strict=True):
        for customer, g in zip(day.customers, own.tolist(), strict=True):
            if g == BY_CARRIER:
                continue
            if whole.setdefault(customer_of(customer.id), g) != g:
                return None
            found[customer.id] = ledger.depots[g].id
    return found


def draw(
    ledger: Ledger,
    depots: DepotSet,
    routings: Sequence[Routing | None],
    clock: Clock,
    stress: Mapping[int, int] = Counter(),
) -> Pool | None:
    """None if no territories were found that fit the depots' capacities.

    The vote of a day counts ten times more for each time that it is `stress`ed.
    """
    from lclrp_mip.assignment import assignment

    rows, own = customer_rows(ledger), np.array(sorted(depots))
    if not depots:
        return ledger.pool_for([np.full(len(numbers), BY_CARRIER) for numbers in rows])
    count = 1 + max(int(numbers.max(initial=0)) for numbers in rows)
    costs, loads = np.zeros((count, len(own))), []
    for day in ledger.working_days:
        arrays, routing = ledger.rent_free[day], routings[day]
        away = arrays.distances(arrays.customers + own, np.arange(arrays.customers)).T
        away = np.minimum(away, 1e100)
        farther = away / np.maximum(away.min(axis=1, keepdims=True), 1e-3 * away.mean() or 1.0)
        lost = _DISTANCE * np.log2(np.clip(farther, 1.0, 1e3))
        if routing is not None:
            lost += routing.homes[:, None] != own
        weight = max(float(ledger.shares[day]), 1e-3 / len(rows)) * 10.0 ** stress.get(day, 0)
        np.add.at(costs, rows[day], weight * lost)
        # What a full depot cannot take may go by carrier.
        flows = (goods * ~arrays.optional for goods in (arrays.delivery, arrays.pickup))
        loads += [(rows[day], goods) for goods in flows if goods.any()]
    choice = assignment(costs, loads, ledger.rent_free[0].depot_capacity[own], clock)
    return None if choice is None else ledger.pool_for([own[choice[numbers]] for numbers in rows])
