"""Phases of column generation on the depots' cores, each followed by a proof and its bound."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Ints, Tour
from lclrp_mip.branch_price.model.relaxation import Relaxation, in_words
from lclrp_mip.branch_price.pricing.pricer import Stage
from lclrp_mip.counts import ROOM, least_depots
from lclrp_mip.events import Emit, Note
from lclrp_mip.location import Bounds, Costs, Location
from lclrp_mip.shares import Shares
from lclrp_mip.validity import verified_cost
from lclrp_mip.zones.master import Master
from lclrp_mip.zones.routes import Routes
from lclrp_mip.zones.settings import ZoneSettings
from lclrp_mip.zones.zone import Pricers, Zone

METHOD = "facility location with route prices"


def zone_sizes(arrays: Arrays, start: list[Tour] | None, settings: ZoneSettings) -> tuple[int, int]:
    """Of the core, in which routes are sought, and of the zone in which shares are proved."""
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
        self._depots = np.flatnonzero(arrays.usable).tolist()
        self._radial, self._location = shares.table(1.0), Location(arrays)
        # What each customer seems to cost beyond geometry. At first it aims at the start's cost.
        self._local = np.zeros(arrays.customers)
        if start and (cost := verified_cost(arrays, start) + refund) < math.inf:
            *_, relaxed = self._location.ascent(Costs(self._radial, arrays.depot_cost))
            self._local += settings.first_guess * max(0.0, cost - relaxed.value) / arrays.customers
        self.master = Master(self._location, self._radial + self._local, settings.master)
        self._cores: dict[int, Zone] = {}
        # For each depot and type: its relaxation, the rounds until it is searched again, and its
        # searches in vain in a row.
        self._relaxations, self._pause, self._failures = np.zeros(
            (3, arrays.depots, arrays.vehicles), int
        )

    def bounds(self) -> Iterator[Bounds]:
        """Each is at least the one before."""
        settings, master, location = self._settings, self.master, self._location
        best, was_relaxed = Bounds(0.0, np.zeros((2, self._arrays.depots))), None
        for relaxed, rounds, discount in settings.phases:
            if relaxed != was_relaxed:
                self._relax(was_relaxed := relaxed)
            for number in range(rounds):
                if number % settings.core_period == 0:
                    self._choose_cores()
                thorough = (number + 1) % settings.thorough_period == 0
                last = (number + 1) % settings.core_period == 0
                self._round(Stage.EXACT if last else Stage.HEURISTIC if thorough else Stage.GREEDY)
            master.solve(settings.master.last_restarts)
            costs = master.costs(self.proved_shares(discount))
            for found in location.ascent(costs, master.prices):
                best = best.joined(location.bounds(found))
            yield best

    def _relax(self, one_load: bool) -> None:
        arrays, routes = self._arrays, self.master.routes
        self._relaxations[:] = Relaxation.ONE_LOAD if one_load else Relaxation.EXACT
        fits = routes.peak_loads(arrays) <= ROOM * arrays.capacity[routes.route["vehicle"]]
        self.master.routes = routes.only(fits)

    def _zone(self, depot: int, customers: Ints) -> Zone:
        pricers, relaxations = self._pricers[len(customers)], self._relaxations[depot]
        return Zone(self._arrays, depot, customers, pricers, relaxations, self._settings)

    def _choose_cores(self) -> None:
        """Each has the customers that its depot is likeliest to serve."""
        master, routes, n = self.master, self.master.routes, self._arrays.customers
        pairs, values = (routes.each_stop("depot"), routes.stops), routes.each_stop("value")
        local = np.bincount(routes.stops, values * (master.shares - self._radial)[pairs], n)
        served = np.bincount(routes.stops, values, n)
        self._local = np.where(served > 0.5, local / np.maximum(served, 0.5), self._local)
        excess = self._radial + self._local - master.shares - master.links
        excess[pairs] -= master.unit
        order = np.take_along_axis(excess, self._nearest, axis=1).argsort(axis=1, kind="stable")
        cores = np.take_along_axis(self._nearest, np.sort(order[:, : self._core]), axis=1)
        self._cores.clear()
        zones = self._threads.map(self._zone, self._depots, cores[self._depots])
        self._cores.update(zip(self._depots, zones, strict=True))

    def _round(self, stage: Stage) -> None:
        settings, master = self._settings, self.master
        shares, surcharges = master.feasible_shares(), master.surcharges
        self._pause -= 1

        def price(g: int) -> list[Routes]:
            core, new = self._cores[g], []
            for k in core.vehicles:
                if self._pause[g, k] <= 0 or stage != Stage.GREEDY:
                    if found := core.search(k, stage, shares[g], surcharges[g, k]):
                        best = np.arange(len(found.ratios)) < settings.new_routes
                        new.append(found.routes.only(best))
                    failed = not (found and len(found.ratios))
                    self._failures[g, k] = (self._failures[g, k] + 1) * failed
                    self._pause[g, k] = min(self._failures[g, k], settings.longest_pause)
            return new

        master.add([routes for own in self._threads.map(price, self._depots) for routes in own])
        master.solve(settings.master.restarts)

    def proved_shares(self, discount: float = 0.0) -> Floats:
        """By depot and customer. On no route do they add up to more than its cost and surcharge."""
        master, location, surcharges = self.master, self._location, self.master.surcharges
        shares, wanted = self._shares.table(1.0, surcharges), master.feasible_shares()
        wanted -= discount * np.abs(wanted)
        wanted = np.minimum(wanted, self._shares.table(1.0, surcharges, self._radius))
        tolerated = max(self._settings.small_loss, discount / 2) * np.abs(master.prices).sum()

        def prove(g: int) -> list[Routes]:
            own, prices = self._nearest[g], wanted[g].copy()
            zone, room = self._zone(g, own), location.rooms[g]
            holds, new = zone.lower(
                prices, surcharges[g], location.weights, room, tolerated / len(self._depots)
            )
            prices = np.where(np.isinf(shares[g]), math.inf, prices)[own]
            # The two kinds of share cannot be mixed, so the better is taken whole.
            most = wanted[g, own]
            if holds and np.minimum(prices, most).sum() > np.minimum(shares[g, own], most).sum():
                shares[g, own] = prices
            return new

        master.add([routes for own in self._threads.map(prove, self._depots) for routes in own])
        loosest = self._relaxations[self._depots].max(axis=0)
        self._emit(Note("relaxed", in_words(self._arrays, tuple(map(Relaxation, loosest)))))
        return shares
