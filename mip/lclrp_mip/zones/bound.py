"""Phases of improving the depots' prices, each followed by a proof of them and its bound."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Tour
from lclrp_mip.branch_price.model.relaxation import Relaxation, Relaxations, in_words
from lclrp_mip.branch_price.pricing.pricer import Stage
from lclrp_mip.counts import fleet_sizes, least_depots
from lclrp_mip.events import Emit, Note
from lclrp_mip.location_bound import Bounds, Location, least_shares
from lclrp_mip.shares import Shares
from lclrp_mip.validity import verified_cost
from lclrp_mip.zones.settings import ZoneSettings
from lclrp_mip.zones.zone import Pricers, Zone

METHOD = "facility location with route prices"


def zone_sizes(arrays: Arrays, start: list[Tour] | None, settings: ZoneSettings) -> tuple[int, int]:
    """Of the core, in which prices are improved, and of the zone in which they are proved."""
    depots = len({tour.depot for tour in start}) if start else least_depots(arrays)
    each = arrays.customers / max(1, depots)
    wide = int(min(np.clip(settings.zone_factor * each, *settings.zone_limits), arrays.customers))
    affordable = math.sqrt(settings.most_pairs / arrays.usable.sum())
    return int(min(max(settings.core_factor * each, settings.least_core), affordable, wide)), wide


class ZoneBound:
    """A route either stays in its depot's zone, or is at least as long as that zone's `_radius`."""

    def __init__(
        self,
        emit: Emit,
        arrays: Arrays,
        shares: Shares,
        start: list[Tour] | None,
        settings: ZoneSettings,
        threads: int = 1,
        sizes: tuple[int, int] | None = None,
        refund: float = 0.0,
    ) -> None:
        """Each vehicle of `arrays` makes one trip.

        `refund` is what their price of carbon comes to, for a plan at the cap.
        """
        self._settings, threads = settings, min(threads, settings.most_threads)
        self._emit, self._arrays, self._shares = emit, arrays, shares
        self._threads = ThreadPoolExecutor(threads)
        self._core, wide = sizes = sizes or zone_sizes(arrays, start, settings)
        trips = shares.lengths.out + shares.lengths.back
        order = np.argsort(trips, axis=1, kind="stable")
        self._nearest = order[:, :wide].copy()
        outside = np.take_along_axis(trips, order[:, wide : wide + 1], axis=1)
        self._radius = outside.min(axis=1, initial=math.inf)
        self._pricers = {size: Pricers(arrays, size, threads, settings) for size in set(sizes)}
        self.surcharges, self._fleet = np.zeros(arrays.vehicles), np.array(fleet_sizes(arrays))
        # Until a proof, these are only guesses. The first ones aim at the cost of the start.
        self._prices, self._most = shares.table(1.0), shares.table(1.0, radius=self._radius)
        cost = verified_cost(arrays, start) + refund if start else math.inf
        if cost < math.inf:
            missed = max(0.0, cost - self._settle(Location(arrays, self._prices)))
            self._prices += settings.first_guess * missed / arrays.customers
        self._location = Location(arrays, self._prices)
        self._value, self._unit = (
            self._settle(self._location),
            float(least_shares(arrays, self._prices).mean()),
        )
        self._wanted, self._opened = self._location.wants * 1.0, self._location.opened * 1.0
        self._cores: list[Zone] = []
        self._rounds = 0

    def _settle(self, location: Location) -> float:
        return max(bounds.value for bounds in location.ascent(self._prices))

    def bounds(self) -> Iterator[Bounds]:
        """Each is at least the one before."""
        two_flows = self._arrays.delivery.any() and self._arrays.pickup.any()
        best = Bounds(0.0, np.zeros((2, self._arrays.depots)))
        for relaxed, rounds, discount in self._settings.phases:
            if not self._cores or (two_flows and self._cores[0].relaxed != relaxed):
                self._begin(relaxed)
            for _ in range(rounds):
                self._round()
            for bounds in self._proved(discount):
                risen, best = bounds.value > best.value, best.joined(bounds)
                if risen:
                    yield best
            yield best

    def _zone(self, depot: int, size: int, relaxed: bool, most: Floats) -> Zone:
        customers, pricers = self._nearest[depot, :size], self._pricers[size]
        zone = Zone(
            self._arrays, depot, customers, pricers, self.surcharges, relaxed, self._settings
        )
        zone.bid(self._prices[depot, customers], most[depot, customers])
        return zone

    def _begin(self, relaxed: bool) -> None:
        self._cores, self._rounds, most = [], 0, self._ceilings()
        depots = np.flatnonzero(self._arrays.usable).tolist()
        self._cores += self._threads.map(lambda g: self._zone(g, self._core, relaxed, most), depots)

    def _ceilings(self) -> Floats:
        """A price far above the location problem's multiplier gains nothing, and slows pricing."""
        return np.minimum(
            self._most, self._location.net_prices + self._settings.margin * self._unit
        )

    def _round(self) -> None:
        pace = 1 / (1 + self._rounds / self._settings.half_life)
        self._rounds += 1
        stage = Stage.GREEDY if self._rounds % self._settings.thorough_period else Stage.HEURISTIC
        most, step = self._ceilings(), pace * self._settings.first_step * self._unit

        def improve(core: Zone) -> Floats:
            own = core.depot, core.customers
            fleet = core.improve(self._wanted[own], most[own], step, stage)
            self._prices[own] = core.prices
            return fleet * float(self._opened[core.depot])

        self._charge(np.sum(list(self._threads.map(improve, self._cores)), axis=0), step)
        for _ in range(self._settings.location_steps):
            self._location.step(self._prices, pace * self._settings.first_aim, self._value)
            self._wanted += self._settings.wanting_weight * (self._location.wants - self._wanted)
            self._opened += self._settings.wanting_weight * (self._location.opened - self._opened)

    def _charge(self, used: Floats, step: float) -> None:
        """A subgradient step on the fleet limits' multipliers, in place, since zones share them."""
        excess = np.clip(used / np.maximum(self._fleet, 1) - 1, -1.0, 1.0)
        stops = self._arrays.customers / max(used.sum(), 1.0)
        charges = np.maximum(
            0.0, self.surcharges + self._settings.surcharge_step * step * stops * excess
        )
        self.surcharges[:] = charges * (self._fleet < self._arrays.customers)

    def _proved(self, discount: float) -> Iterator[Bounds]:
        credit = float(self.surcharges @ self._fleet) * (1 + 1e-12)
        for bounds in self._location.ascent(self.proved_shares(discount), self._settings.last_aim):
            yield Bounds(bounds.value - credit, bounds.by_depot - credit)

    def proved_shares(self, discount: float = 0.0) -> Floats:
        """By depot and customer. On no route do they add up to more than its cost and surcharge."""
        shares = self._shares.table(1.0, self.surcharges)
        self._most = self._shares.table(1.0, self.surcharges, self._radius)
        most = self._ceilings()

        def prove(core: Zone) -> Relaxations:
            zone = self._zone(core.depot, self._nearest.shape[1], core.relaxed, most)
            zone.take_routes(core)
            if (prices := zone.proved_prices(discount)) is not None:
                own = zone.depot, zone.customers
                prices = np.where(np.isinf(shares[own]), math.inf, prices)
                # One large deficit lowers all prices. The two kinds of share cannot be mixed.
                if np.minimum(prices, most[own]).sum() > np.minimum(shares[own], most[own]).sum():
                    shares[own] = prices
            core.take_routes(zone)
            return zone.relaxations

        loosest = np.max(list(self._threads.map(prove, self._cores)), axis=0)
        self._emit(Note("relaxed", in_words(self._arrays, tuple(map(Relaxation, loosest)))))
        return shares
