"""One instance in the bound by zones: its master, the cores that feed it, and its proofs."""

import copy
import math
from dataclasses import replace
from functools import reduce

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Ints, Tour
from lclrp_mip.branch_price.model.relaxation import Relaxation, in_words
from lclrp_mip.branch_price.pricing.pricer import Stage
from lclrp_mip.counts import ROOM
from lclrp_mip.location import Bounds, Costs, Location
from lclrp_mip.shares import Shares
from lclrp_mip.validity import verified_cost
from lclrp_mip.zones.master import Duals, Master
from lclrp_mip.zones.pdhg import Program
from lclrp_mip.zones.routes import Routes
from lclrp_mip.zones.settings import Phase, ZoneSettings
from lclrp_mip.zones.zone import Pricers, Zone


class Day:
    """A route either stays in its depot's zone, or is at least as long as that zone's `_radius`."""

    def __init__(
        self, arrays: Arrays, start: list[Tour] | None, pricers: Pricers, settings: ZoneSettings
    ) -> None:
        """Each vehicle of `arrays` makes one trip."""
        self._arrays, self._pricers, self._settings = arrays, pricers, settings
        self._shares = shares = Shares(arrays)
        wide = min(settings.zone, arrays.customers)
        trips = shares.lengths.out + shares.lengths.back
        order = np.argsort(trips, axis=1, kind="stable")
        self._nearest = order[:, :wide].copy()
        outside = np.take_along_axis(trips, order[:, wide : wide + 1], axis=1)
        self._radius = outside.min(axis=1, initial=math.inf)
        self._depots = np.flatnonzero(arrays.usable).tolist()
        self._radial, self.location = shares.table(1.0), Location(arrays)
        # What each customer seems to cost beyond geometry. At first it aims at the start's cost.
        self._local = np.zeros(arrays.customers)
        if start and (cost := verified_cost(arrays, start)) < math.inf:
            *_, relaxed = self.location.ascent(Costs(self._radial, arrays.depot_cost))
            self._local += settings.first_guess * max(0.0, cost - relaxed.value) / arrays.customers
        self.master = Master(self.location, self._radial + self._local, settings.master)
        self._cores: dict[int, Zone] = {}
        # For each depot and type: its relaxation, the rounds until it is searched again, and its
        # searches in vain in a row.
        self._relaxations, self._pause, self._failures = np.zeros(
            (3, arrays.depots, arrays.vehicles), int
        )
        self._phase = settings.phases[0]
        self._relaxations[:] = self._phase.relaxation

    def restricted(self, opened: list[int], shut: list[int]) -> "Day":
        """A copy, with these depots forced open or shut."""
        day, arrays = copy.copy(self), self.location.arrays
        forced_open, usable = arrays.forced_open.copy(), arrays.usable.copy()
        forced_open[opened], usable[shut] = True, False
        day.location = Location(replace(arrays, forced_open=forced_open, usable=usable))
        day.master = self.master.restricted(day.location)
        day._depots, day._relaxations = np.flatnonzero(usable).tolist(), self._relaxations.copy()
        return day

    def enter(self, phase: Phase) -> None:
        """Drops the routes that the phase's pricing might not allow."""
        arrays, routes, before, self._phase = self._arrays, self.master.routes, self._phase, phase
        if phase.neighbourhood > before.neighbourhood:
            routes = routes.only(routes.are_elementary())
        if phase.relaxation < before.relaxation:
            self._relaxations[:] = phase.relaxation
            capacities = ROOM * arrays.capacity[routes.route["vehicle"]]
            routes = routes.only(routes.peak_loads(arrays) <= capacities)
        self.master.routes = routes

    def _zone(self, depot: int, customers: Ints) -> Zone:
        pricers, relaxations = self._pricers, self._relaxations[depot]
        ng, route = self._phase.neighbourhood, self.master.routes.route
        zone = Zone(self._arrays, depot, customers, pricers, relaxations, ng, self._settings)
        zone.favour(self.master.routes.only((route["depot"] == depot) & (route["value"] > 0)))
        return zone

    def choose_cores(self) -> None:
        """Each has the customers that its depot is likeliest to serve."""
        master, routes, n = self.master, self.master.routes, self._arrays.customers
        shares = master.duals.shares
        pairs, values = (routes.each_stop("depot"), routes.stops), routes.each_stop("value")
        local = np.bincount(routes.stops, values * (shares - self._radial)[pairs], n)
        served = np.bincount(routes.stops, values, n)
        self._local = np.where(served > 0.5, local / np.maximum(served, 0.5), self._local)
        excess = self._radial + self._local - shares - master.links
        excess[pairs] -= master.unit
        excess = np.take_along_axis(excess, self._nearest, axis=1)[self._depots] / master.unit
        cores = [
            self._nearest[g, np.sort(own.argsort(kind="stable")[:size])]
            for g, own, size in zip(self._depots, excess, self._core_sizes(excess), strict=True)
        ]
        self.release_cores()
        zones = self._pricers.threads.map(self._zone, self._depots, cores)
        self._cores.update(zip(self._depots, zones, strict=True))

    def release_cores(self) -> None:
        """They take much memory."""
        self._cores = {}

    def _core_sizes(self, excess: Floats) -> Ints:
        """For the customers of low excess, as far as memory allows."""
        ladder = np.minimum(self._settings.cores, excess.shape[1])
        for most in np.linspace(self._settings.most_excess, -1, 50):
            sizes: Ints = ladder[np.searchsorted(ladder[:-1], (excess < most).sum(axis=1))]
            if sizes @ sizes <= self._settings.most_pairs:
                break
        return sizes

    def priced(self, stage: Stage) -> Program:
        """The master, with the routes that one round of pricing adds."""
        settings, master = self._settings, self.master
        shares, surcharges = master.feasible(master.duals).shares, master.duals.surcharges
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

        found = self._pricers.threads.map(price, self._depots)
        master.add([routes for own in found for routes in own])
        return master.program(self._ceilings(surcharges))

    def _ceilings(self, surcharges: Floats) -> Floats:
        """The shares that hold for routes which leave their zones."""
        ceilings = self._shares.table(1.0, surcharges, self._radius)
        return np.where(self.location.arrays.usable[:, None], ceilings, math.inf)

    def proved(self, duals: Duals, loss: float) -> Duals:
        """With shares that on no route add up to more than its cost and surcharge.

        It searches no longer once that costs about the share `loss` of the bound.
        """
        location, surcharges, weights = self.location, duals.surcharges, self.location.weights
        shares = self._shares.table(1.0, surcharges)
        wanted = np.minimum(duals.shares, self._ceilings(surcharges))
        tolerated = loss * np.abs(duals.prices).sum() / len(self._depots)

        def prove(g: int) -> list[Routes]:
            own, prices, room = self._nearest[g], wanted[g].copy(), location.rooms[g]
            holds, new = self._zone(g, own).lower(prices, surcharges[g], weights, room, tolerated)
            prices = np.where(np.isinf(shares[g]), math.inf, prices)[own]
            # The two kinds of share cannot be mixed, so the better is taken whole.
            most = wanted[g, own]
            if holds and np.minimum(prices, most).sum() > np.minimum(shares[g, own], most).sum():
                shares[g, own] = prices
            return new

        found = self._pricers.threads.map(prove, self._depots)
        self.master.add([routes for own in found for routes in own])
        return duals._replace(shares=shares)

    @property
    def relaxed(self) -> str:
        """What pricing overlooks, in words."""
        loosest = self._relaxations[self._depots].max(axis=0)
        return in_words(self._arrays, tuple(map(Relaxation, loosest)))

    def reduced_costs(self, duals: Duals) -> Floats:
        """Of the depots."""
        relaxed = next(self.location.ascent(self.master.costs(duals), duals.prices))
        reduced: Floats = relaxed.reduced + relaxed.price_of_room * self.location.rooms
        return reduced

    def bounds(self, duals: Duals, shifts: Floats | float = 0.0) -> Bounds:
        """With the depots' fixed costs raised by `shifts`. It holds if the duals are proved."""
        costs = self.master.costs(duals)
        ascent = self.location.ascent(costs._replace(depots=costs.depots + shifts), duals.prices)
        return reduce(Bounds.joined, map(self.location.bounds, ascent))
