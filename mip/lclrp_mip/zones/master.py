"""The master LP at scale. Only its duals are used, and nothing rests on their being optimal.

A round moves them only a little, which stabilises column generation.
"""

import copy
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lclrp_instances.arrays import Flags, Floats, Ints
from lclrp_mip.counts import fleet_sizes
from lclrp_mip.location import Costs, Location, least_shares
from lclrp_mip.zones.pdhg import Program, Variables
from lclrp_mip.zones.routes import Routes, joined
from lclrp_mip.zones.settings import MasterSettings


class Duals(NamedTuple):
    """`shares`, by depot and customer, are what a visit takes off a route's cost.

    They are the customers' `prices`, less the duals of the linking rows and of the depots' rooms.
    The others are those of the limits on the numbers of routes, and of the cuts on depots.
    """

    prices: Floats
    shares: Floats
    by_depot: Floats
    by_type: Floats
    of_cuts: Floats

    @property
    def surcharges(self) -> Floats:
        """On each route, by depot and type."""
        return self.by_depot[:, None] + self.by_type


class Master:
    """Its rows are the customers', the `links` by depot and customer, and the limits.

    The limits are each depot's room and routes, each type's routes, the rules on depots and the
    cuts on them. The first duals are those of the facility-location problem on the shares `guess`.

    The latest `duals` exploit whatever routes are still missing. Their `smoothed` mean leaves far
    fewer routes negative, so that is the one to prove.
    """

    def __init__(self, location: Location, guess: Floats, settings: MasterSettings) -> None:
        self._location, self._settings = location, settings
        self._arrays = arrays = location.arrays
        self.unit = float(least_shares(arrays, guess).mean()) or 1.0
        self.routes = joined([])
        self._keys = np.random.default_rng(0).integers(2**63, size=arrays.customers, dtype="u8")
        self._most_routes = np.minimum(arrays.depot_available, arrays.customers)
        self._on_depots, self._limits = self._limit_rows()
        self._of_limits, self._cuts = np.zeros(len(self._limits)), slice(-settings.cuts, None)
        *_, first = location.ascent(Costs(guess, arrays.depot_cost))
        self._prices = first.prices + first.price_of_room * location.weights
        self._of_limits[: arrays.depots] = first.rents + first.price_of_room
        self.opened = first.opened
        # The usual size of a dual, which includes the depots' fixed costs.
        self.scale = max(self.unit, float(np.abs(self._prices).mean()))
        self.links = np.zeros(guess.shape)
        self.links = np.maximum(0.0, self._duals().shares - guess)
        self.duals = self.smoothed = self._duals()

    def _duals(self) -> Duals:
        arrays, of_limits = self._arrays, self._of_limits.copy()
        ends = np.cumsum([arrays.depots, arrays.depots, arrays.vehicles])
        rents, by_depot, by_type, _ = np.split(of_limits, ends)
        shares = self._prices - np.outer(rents, self._location.weights) - self.links
        return Duals(self._prices, shares, by_depot, by_type, of_limits[self._cuts])

    def restricted(self, location: Location) -> "Master":
        """A copy, in which more depots are forced open or shut."""
        master = copy.deepcopy(self, {id(self._location): location, id(self._arrays): self._arrays})
        master.routes = self.routes.only(location.arrays.usable[self.routes.route["depot"]])
        return master

    def costs(self, duals: Duals) -> Costs:
        """The surcharges are paid back for all routes allowed, and the cuts are dualised."""
        depots = self._arrays.depot_cost - duals.by_depot * self._most_routes
        depots += duals.of_cuts @ self._on_depots[self._cuts]
        refund = (
            duals.by_type @ fleet_sizes(self._arrays) + duals.of_cuts @ self._limits[self._cuts]
        )
        return Costs(duals.shares, depots, -float(refund))

    def add_cut(self, place: int, weights: Floats, least: float) -> None:
        """The open depots' weights add up to at least so much."""
        self._on_depots[self._cuts][place], self._limits[self._cuts][place] = -weights, -least

    def _pairs(self) -> Ints:
        """Each stop's place in a table by depot and customer."""
        pairs: Ints = self.routes.each_stop("depot") * len(self._prices) + self.routes.stops
        return pairs

    def _reduced_costs(self, duals: Duals) -> Floats:
        route, paid = self.routes.route, self.routes.sums(duals.shares.ravel()[self._pairs()])
        reduced: Floats = route["cost"] + duals.surcharges[route["depot"], route["vehicle"]] - paid
        return reduced

    def feasible(self, duals: Duals) -> Duals:
        """With the shares lowered until none of its own routes is negative."""
        weights, size = self._location.weights, self.links.size
        lost = self.routes.deficits(self._reduced_costs(duals), weights, self._pairs(), size)
        return duals._replace(shares=duals.shares - lost.reshape(self.links.shape))

    def settled(self) -> Duals:
        """The duals to prove."""
        return self.feasible(self.smoothed)

    def add(self, found: list[Routes]) -> None:
        """Of routes with the same depot, type and customers, the cheapest takes all their value."""
        routes = joined([self.routes, *found])
        route = routes.route
        kinds = route["depot"] * self._arrays.vehicles + route["vehicle"]
        keys = routes.sums(self._keys[routes.stops]) + kinds.astype("u8")
        order = np.argsort(route["cost"], kind="stable")
        _, firsts, groups = np.unique(keys[order], return_index=True, return_inverse=True)
        route["value"][order[firsts]] = np.bincount(groups, route["value"][order])
        self.routes = routes.only(np.isin(np.arange(len(route)), order[firsts]))
        if len(firsts) > (room := self._settings.routes_per_customer * len(self._prices)):
            reduced, used = self._reduced_costs(self.duals), self.routes.route["value"] > 0
            self.routes = self.routes.only(used | (reduced <= np.partition(reduced, room)[room]))

    def _has_link(self) -> Flags:
        has_row = self.links.ravel() > 0
        has_row[self._pairs()] = True
        return has_row

    def program(self, ceilings: Floats) -> Program:
        """No proof could keep a share above its ceiling, so the prices are held below those."""
        arrays, settings, route = self._arrays, self._settings, self.routes.route
        n, count, pairs, has_row = arrays.customers, len(route), self._pairs(), self._has_link()
        linked = np.flatnonzero(has_row)
        # Bounds on a price stand for artificial variables, and for the customer's carrier.
        reach = settings.box * self.scale * (self._location.weights + 1) / 2
        rise = np.clip((ceilings - self.duals.shares).min(axis=0), -reach, reach)
        carriers = np.where(arrays.optional, arrays.carrier_cost, np.inf)
        highest = np.minimum(self._prices + rise, carriers)
        others = np.zeros(len(linked) + len(self._limits))
        return Program(
            self._matrix(has_row.cumsum()[pairs] - 1, linked // n),
            np.append(route["cost"], arrays.depot_cost),
            np.concatenate([np.ones(n), np.zeros(len(linked)), -self._limits]),
            Variables(
                np.append(route["value"], self.opened),
                np.append(np.zeros(count), self._location.arrays.forced_open),
                np.append(np.full(count, np.inf), self._location.arrays.usable),
            ),
            Variables(
                np.concatenate([self._prices, self.links.ravel()[linked], self._of_limits]),
                np.append(self._prices - reach, others),
                np.append(highest, others + np.inf),
            ),
        )

    def take(self, x: Floats, u: Floats) -> None:
        """A solution of its last program."""
        settings, route, n = self._settings, self.routes.route, len(self._prices)
        route["value"], self.opened = np.split(x, [len(route)])
        self._prices, links, self._of_limits[:] = np.split(u, [n, -len(self._of_limits)])
        self.links.flat[np.flatnonzero(self._has_link())] = links
        self.duals = self._duals()
        both = zip(self.smoothed, self.duals, strict=True)
        self.smoothed = Duals(*(old + settings.smoothing * (new - old) for old, new in both))

    def _matrix(self, links: Ints, depots: Ints) -> sparse.csr_array:
        """Rows say "at least". `links` has each stop's linking row, and those have `depots`."""
        arrays, routes, route = self._arrays, self.routes, self.routes.route
        n, m, count = arrays.customers, arrays.depots, len(route)
        columns, first = np.arange(count), n + len(depots)
        owners, (limits, limited) = np.repeat(columns, route["stops"]), self._on_depots.nonzero()
        few = self._most_routes[route["depot"]] < n
        scarce = self._limits[2 * m + route["vehicle"]] < n
        entries = [
            (routes.stops, owners, 1.0),
            (n + links, owners, -1.0),
            (n + np.arange(len(depots)), count + depots, 1.0),
            (first + route["depot"], columns, -routes.sums(self._location.weights[routes.stops])),
            (first + m + route["depot"][few], columns[few], -1.0),
            (first + 2 * m + route["vehicle"][scarce], columns[scarce], -1.0),
            (first + limits, count + limited, -self._on_depots[limits, limited]),
        ]
        spread = (np.broadcast_arrays(*entry) for entry in entries)
        rows, places, values = map(np.concatenate, zip(*spread, strict=True))
        shape = first + len(self._limits), count + m
        return sparse.csr_array((values, (rows.astype(np.int32), places.astype(np.int32))), shape)

    def _limit_rows(self) -> tuple[Floats, Floats]:
        """The coefficients of the depots' y in rows that say "at most", and their right sides."""
        arrays, location = self._arrays, self._location
        sites = np.flatnonzero(np.bincount(arrays.site[arrays.usable]) > 1)
        blocks: list[tuple[Floats, Floats | float]] = [
            (-np.diag(location.rooms), 0.0),
            (-np.diag(self._most_routes * (self._most_routes < arrays.customers)), 0.0),
            (np.zeros((arrays.vehicles, arrays.depots)), np.array(fleet_sizes(arrays), float)),
            (1.0 * (arrays.site == sites[:, None]), 1.0),
            (np.ones((1, arrays.depots)), min(arrays.max_depots, arrays.depots)),
            (-np.ones((1, arrays.depots)), -location.least),
            (np.zeros((self._settings.cuts, arrays.depots)), 0.0),
        ]
        sides = [np.broadcast_to(side, len(rows)) for rows, side in blocks]
        return np.vstack([rows for rows, _ in blocks]), np.concatenate(sides, dtype=float)
