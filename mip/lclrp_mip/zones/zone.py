"""One depot and the customers nearest to it: seeking routes, and proving shares."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Ints, Tour
from lclrp_mip.branch_price.model.columns import Rows
from lclrp_mip.branch_price.model.relaxation import Hierarchy, Relaxation, Relaxations
from lclrp_mip.branch_price.model.rows import routes as route_count
from lclrp_mip.branch_price.model.rows import visits
from lclrp_mip.branch_price.model.subproblem import Subproblem, has_resources
from lclrp_mip.branch_price.pricing.ng import NgNeighbourhoods
from lclrp_mip.branch_price.pricing.parallel import PricerPool
from lclrp_mip.branch_price.pricing.pricer import (
    Pricer,
    PricingProblem,
    Stage,
    TooManyLabelsError,
)
from lclrp_mip.branch_price.pricing.reduced_graph import ReducedGraph
from lclrp_mip.counts import ROOM
from lclrp_mip.zones.routes import ROUTE, Routes
from lclrp_mip.zones.settings import ZoneSettings
from lclrp_runtime.records import table


class Pricers(PricerPool):
    """One for each thread, for the zones of all these days."""

    def __init__(self, days: Sequence[Arrays], threads: int, settings: ZoneSettings) -> None:
        self.threads, self._rows = ThreadPoolExecutor(threads), dict[int, Rows]()
        arrays = max(days, key=has_resources)
        widest = min(settings.zone, max(day.customers for day in days))
        super().__init__(
            Pricer(arrays, settings.pricing, settings.most_labels, widest) for _ in range(threads)
        )

    def rows(self, part: Arrays) -> Rows:
        """They count the visits to each customer, and the routes."""
        if (n := part.customers) not in self._rows:
            self._rows[n] = Rows(part, [*(visits(n, i) for i in range(n)), route_count(n)])
        return self._rows[n]


class Found(NamedTuple):
    """Routes of negative reduced cost, the best first, as in `PricingResult`."""

    routes: Routes
    levels: Ints
    top: int
    joins: Ints
    ratios: Floats

    def deficits(self, filled: float) -> tuple[Floats, float]:
        """After an exact search: what to take off the prices so that no route is negative.

        All lose a common ratio on each level. A point of concatenation whose own ratio is worse
        makes up the rest, for the longest route. Also returns about what that costs the bound, if
        the depot has room for the share `filled` of these customers.
        """
        ratios, room = np.append(-self.ratios, 0.0), filled * self.levels.sum()
        common = ratios[min(int(room / max(self.top, 1)), len(self.joins))]
        amounts, rest = common * self.levels, np.maximum(0.0, ratios[:-1] - common) * self.top
        amounts[self.joins] += rest
        return amounts, float(common * room + rest.sum())


@dataclass(eq=False)
class Zone:
    """Prices and routes go by the numbers of the `whole`. `relaxations` are loosened in place."""

    whole: Arrays
    depot: int
    customers: Ints
    pricers: Pricers
    relaxations: Ints
    neighbourhood: int
    settings: ZoneSettings

    def __post_init__(self) -> None:
        self._arrays = part = self.whole.part(self.customers, self.depot)
        self._hierarchy = Hierarchy(part, self.settings.model)
        self.relaxations[:] = self._relaxations
        self._graph = ReducedGraph(part, self.settings.pricing)
        self._ng = NgNeighbourhoods(part, self.neighbourhood)
        self.vehicles = np.flatnonzero(self._hierarchy.real.servable[0].any(axis=1)).tolist()

    @property
    def _relaxations(self) -> Relaxations:
        """Those that make a difference here."""
        return tuple(self._hierarchy.for_all_types(Relaxation(r))[0] for r in self.relaxations)

    @cached_property
    def _smallest_ng(self) -> NgNeighbourhoods:
        return NgNeighbourhoods(self._arrays, self.settings.pricing.smallest_ng)

    def favour(self, routes: Routes) -> None:
        """Puts the arcs of these routes into the graph of the heuristics."""
        places = np.full(self.whole.customers, -1)
        places[self.customers] = np.arange(len(self.customers))
        parts = np.split(places[routes.stops], routes.route["stops"].cumsum()[:-1])
        self._graph.mark_used(Tour(0, 0, tuple(stops[stops >= 0])) for stops in parts)

    def lower(
        self, prices: Floats, surcharges: Floats, weights: Floats, room: float, tolerated: float
    ) -> tuple[bool, list[Routes]]:
        """Lowers `prices` in place until no route here is negative. False if labels run out.

        Each type's last search proves it. Those before mend the prices at less loss to the bound.
        """
        filled, new = min(1.0, room / (weights[self.customers].sum() or 1.0)), list[Routes]()
        mending = self.settings.mending
        for k in sorted(self.vehicles, key=lambda k: -self._arrays.capacity[k]):
            in_vain = None
            for number, stage in enumerate([*mending, Stage.EXACT]):
                if stage == in_vain:
                    continue
                if (found := self.search(k, stage, prices, surcharges[k])) is None:
                    return False, new
                new.append(routes := found.routes)
                amounts, loss = found.deficits(filled)
                if number == len(mending) or (stage == Stage.EXACT and loss <= tolerated):
                    break
                in_vain = stage if stage != Stage.EXACT and loss <= tolerated else None
                reduced = routes.route["cost"] + surcharges[k] - routes.sums(prices[routes.stops])
                prices -= routes.deficits(reduced, weights, routes.stops, len(prices))
            prices[self.customers] -= amounts
        prices -= 1e-12 * float(np.abs(prices[self.customers]).max())
        return True, new

    def search(self, vehicle: int, stage: Stage, prices: Floats, surcharge: float) -> Found | None:
        """Routes also pay the `surcharge`. None if labels run out under every relaxation."""
        # This ends: each pass but the last relaxes the type by a step.
        while True:
            try:
                return self._search(vehicle, stage, prices[self.customers], surcharge)
            except TooManyLabelsError:
                if (looser := self._hierarchy.looser(self._relaxations, vehicle)) is None:
                    return None
                self.relaxations[vehicle] = looser[vehicle]

    def _duals(self, vehicle: int, prices: Floats, surcharge: float) -> Floats:
        """Rounded loads could overfill a vehicle, so its fixed cost is then charged by weight."""
        part = self._arrays
        if self.relaxations[vehicle] >= Relaxation.ROUNDED:
            fixed = part.vehicle_cost[vehicle] + surcharge
            filled = max(part.delivery, part.pickup, key=np.sum) / (part.capacity[vehicle] * ROOM)
            prices, surcharge = prices - fixed * np.minimum(filled, 1.0), surcharge - fixed
        return np.append(prices, -surcharge)

    def _search(self, vehicle: int, stage: Stage, prices: Floats, surcharge: float) -> Found:
        data = self._hierarchy[self._relaxations].data[vehicle]
        rows = self.pricers.rows(self._arrays)
        ng = self._smallest_ng if self.relaxations[vehicle] == Relaxation.NO_WINDOWS else self._ng
        duals = self._duals(vehicle, prices, surcharge)
        problem = PricingProblem(data, ng, rows, duals, Subproblem(0, vehicle))
        with self.pricers.lent() as pricer:
            found = pricer.price(problem, stage, graph=self._graph)
        if stage == Stage.EXACT:
            self._graph.mark_used(found.tours())
        levels = problem.resource(stage).levels * data.servable[0, vehicle]
        new = table(ROUTE, len(found.ratios))
        if len(new):
            sums = np.add.reduceat(np.array([levels, prices])[:, found.stops], found.starts[:-1], 1)
            new["cost"] = found.ratios * sums[0] + sums[1] - surcharge
            new["depot"], new["vehicle"], new["stops"] = self.depot, vehicle, np.diff(found.starts)
        return Found(
            Routes(new, self.customers[found.stops]),
            levels,
            problem.top(stage),
            found.joins,
            found.ratios,
        )
