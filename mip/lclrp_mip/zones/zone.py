"""One depot and the customers nearest to it: improving their prices, and proving them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Ints
from lclrp_mip.branch_price.columns import Rows
from lclrp_mip.branch_price.lending import Lender
from lclrp_mip.branch_price.memory import Memory
from lclrp_mip.branch_price.pricing import EXACT, GREEDY, Effort, Priced, Pricer, TooManyLabelsError
from lclrp_mip.branch_price.relaxation import Ladder, Step
from lclrp_mip.branch_price.rows import routes, visits
from lclrp_mip.branch_price.settings import PRICING
from lclrp_mip.branch_price.shortlist import Shortlist
from lclrp_mip.counts import ROOM
from lclrp_mip.zones.pool import ROUTE, ascend, chosen, empty, joined
from lclrp_mip.zones.settings import ZONES
from lclrp_runtime.records import table


class Pricers(Lender):
    """One for each thread, for zones of one size. The rows count visits, and routes by type."""

    def __init__(self, arrays: Arrays, size: int, threads: int, most_labels: int) -> None:
        kinds = [routes(size, vehicle=k) for k in range(arrays.vehicles)]
        part = arrays.part(np.arange(size), 0)
        self.rows = Rows(part, [*(visits(size, i) for i in range(size)), *kinds])
        super().__init__(Pricer(arrays, most_labels, size) for _ in range(threads))


@dataclass(eq=False)
class Zone:
    """`customers` are in order of distance. Routes also pay the `surcharges` of their types."""

    whole: Arrays
    depot: int
    customers: Ints
    pricers: Pricers
    surcharges: Floats
    relaxed: bool

    def __post_init__(self) -> None:
        self._arrays = part = self.whole.part(self.customers, self.depot)
        self._ladder, self._shortlist = Ladder(part), Shortlist(part)
        self._memory = Memory(part, ZONES.neighbourhood)
        self.steps = self._ladder.steps(Step.ROOMLESS if self.relaxed else Step.EXACT)
        self._vehicles = np.flatnonzero(self._ladder.real.servable[0].any(axis=1)).tolist()
        self._pool = empty(part.customers)
        goods = self.whole.delivery + self.whole.pickup
        sizes = goods[self.customers] / (goods.mean() or 1.0) + ZONES.even_share
        self._pool.customer["size"] = sizes
        # For each type: rounds until it is searched again, and its searches in vain in a row.
        self._pause, self._failures = np.zeros((2, part.vehicles), int)

    @cached_property
    def _short_memory(self) -> Memory:
        return Memory(self._arrays, PRICING.bare_neighbourhood)

    @property
    def prices(self) -> Floats:
        prices: Floats = self._pool.customer["price"]
        return prices

    def bid(self, bids: Floats, most: Floats) -> None:
        self._pool.customer["bid"], self._pool.customer["most"] = bids, most
        self._ascend()

    def _ascend(self, step: float = 0.0, steps: int = 0) -> None:
        starts = np.append(0, self._pool.route["stops"].cumsum())
        ascend(self._pool, starts, self.surcharges, step, steps)

    def improve(self, wanted: Floats, most: Floats, step: float, effort: Effort) -> Floats:
        """Find routes that the prices overpay, and move the bids. This proves nothing.

        Returns the vehicles of each type that the wanted customers ask for.
        """
        self._pool.customer["wanted"], self._pool.customer["most"] = wanted, most
        self._pause -= 1
        for vehicle in self._vehicles:
            if self._pause[vehicle] <= 0 or effort != GREEDY:
                try:
                    failed = not len(self._search(vehicle, effort).rates)
                except TooManyLabelsError:
                    self.steps, failed = (
                        self._ladder.looser(self.steps, vehicle) or self.steps,
                        False,
                    )
                self._failures[vehicle] = (self._failures[vehicle] + 1) * failed
                self._pause[vehicle] = min(self._failures[vehicle], ZONES.longest_pause)
        self._ascend(step, ZONES.price_steps)
        known = self._pool.route
        if len(known) > (room := ZONES.routes_per_customer * len(self.customers)):
            places = np.lexsort((known["rate"], known["usage"] == 0)).argsort()
            self._pool = chosen(self._pool, places < ZONES.kept_share * room)
        return np.bincount(known["vehicle"], known["usage"], self._arrays.vehicles).astype(float)

    def take_routes(self, other: "Zone") -> None:
        """Of the same depot, as far as they lie in this zone, and the relaxation they came from."""
        pool, size = other._pool, len(self.customers)
        self.steps = other.steps
        owner = np.repeat(np.arange(len(pool.route)), pool.route["stops"])
        inside = np.bincount(owner, pool.stops >= size, len(pool.route)) == 0
        self._pool = chosen(pool, inside)._replace(customer=self._pool.customer)

    def proved_prices(self, discount: float) -> Floats | None:
        """No route within the zone costs less than these. None if labels run out at every step."""
        self.bid(self.prices - discount * np.abs(self.prices), self._pool.customer["most"])
        # This ends: each pass but the last relaxes a type by a step.
        while True:
            try:
                return self._lowered(max(ZONES.small_deficit, discount / 2))
            except TooManyLabelsError as error:
                if (steps := self._ladder.looser(self.steps, error.vehicle)) is None:
                    return None
                self.steps = steps

    def _lowered(self, small_deficit: float) -> Floats:
        """Each type's last search is exact, and the least of their prices holds for all."""
        proved: Floats = self._pool.customer["most"].copy()
        for effort, searches in ZONES.proof_searches:
            for vehicle in self._vehicles:
                goods = self._ladder[self.steps].goods[vehicle]
                levels = goods.scales[effort != EXACT].levels * goods.servable[0, vehicle]
                for _ in range(searches):
                    prices = self.prices.copy()
                    deficits = self._search(vehicle, effort).rate * levels
                    self._ascend()
                    if -deficits.sum() <= small_deficit * np.abs(prices).sum():
                        break
                if effort == EXACT:
                    proved = np.minimum(proved, prices + deficits)
        proved = np.minimum(proved, self.prices)
        return proved - 1e-12 * float(np.abs(proved).max())

    def _duals(self, vehicle: int) -> Floats:
        """Rounded loads could overfill a vehicle, so its fixed cost is then charged by weight."""
        part, charges = self._arrays, self.surcharges.copy()
        if self.steps[vehicle] < Step.ROUNDED:
            return np.concatenate([self.prices, -charges])
        fixed = part.vehicle_cost[vehicle] + charges[vehicle]
        filled = max(part.delivery, part.pickup, key=np.sum) / (part.capacity[vehicle] * ROOM)
        charges[vehicle] -= fixed
        return np.concatenate([self.prices - fixed * np.minimum(filled, 1.0), -charges])

    def _search(self, vehicle: int, effort: Effort) -> Priced:
        goods, rows = self._ladder[self.steps].goods[vehicle], self.pricers.rows
        memory = self._short_memory if self.steps[vehicle] == Step.BARE else self._memory
        duals = self._duals(vehicle)
        most = ZONES.quick_labels if self.relaxed and self.steps[vehicle] < Step.ROUNDED else None
        with self.pricers.lent() as pricer:
            found = pricer.price(
                goods,
                memory,
                rows,
                duals,
                0,
                vehicle,
                effort,
                most_labels=most,
                shortlist=self._shortlist,
            )
        if len(found.rates):
            levels = goods.scales[effort != EXACT].levels
            by_customer = np.array([levels, self.prices, self._pool.customer["size"]])
            level, paid, size = np.add.reduceat(by_customer[:, found.stops], found.starts[:-1], 1)
            new = table(ROUTE, len(found.rates))
            new["cost"] = found.rates * level + paid - self.surcharges[vehicle]
            new["size"], new["vehicle"], new["stops"] = size, vehicle, np.diff(found.starts)
            self._pool = joined(self._pool, new, found.stops)
        return found
