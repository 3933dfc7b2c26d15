"""Routes in bulk, and their coefficients in the master's rows."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from lclrp_instances.arrays import Arrays, Floats, Ints, Tour
from lclrp_mip.branch_price.arcs import Prices
from lclrp_mip.branch_price.cut_bits import CutBits
from lclrp_mip.branch_price.rows import AnyRow, RoundingCut, Row, SubsetCut

Flags = NDArray[np.bool_]


class Columns:
    def __init__(self, arrays: Arrays, tours: Sequence[Tour]) -> None:
        self.tours, self._n = tours, arrays.customers
        self.depot = np.array([tour.depot for tour in tours], np.int64)
        self.vehicle = np.array([tour.vehicle for tour in tours], np.int64)
        # Every route's arrivals, the last at the depot; each is the next arc's origin.
        self._nodes = np.fromiter(chain.from_iterable((*t.stops, self._n) for t in tours), np.int64)
        sizes = np.array([len(tour.stops) + 1 for tour in tours], np.int64)
        self._route = np.repeat(np.arange(len(tours)), sizes)

    @cached_property
    def _legs(self) -> Ints:
        return np.roll(self._nodes, 1) * (self._n + 1) + self._nodes

    @cached_property
    def arcs(self) -> Any:
        """How often each route uses each arc."""
        entries = np.ones(len(self._legs)), (self._route, self._legs)
        return csr_array(entries, (len(self.tours), (self._n + 1) ** 2))

    @cached_property
    def arrivals(self) -> Any:
        """How often each route arrives at each node."""
        entries = np.ones(len(self._nodes)), (self._route, self._nodes)
        return csr_array(entries, (len(self.tours), self._n + 1))

    @cached_property
    def visits(self) -> Floats:
        counts: Floats = self.arrivals.toarray()[:, :-1]
        return counts

    def pairs(self, members: Flags, remembered: Flags) -> Floats:
        """By subset cut and route, given the cuts' customers by node and their memories by arc."""
        hits = members[:, self._nodes]
        total = hits.cumsum(axis=1, dtype=np.int32)
        # No cut remembers the depot, so the count starts afresh with each route.
        forgotten = np.maximum.accumulate((total - hits) * ~remembered[self._legs].T, axis=1)
        second = hits & ((total - forgotten) & 1 == 0)
        starts = np.searchsorted(self._route, np.arange(len(self.tours)))
        pairs: Floats = np.add.reduceat(second, starts, axis=1, dtype=float)
        return pairs


class Rows:
    """A list of rows, with what they need to meet many routes at once."""

    def __init__(self, arrays: Arrays, rows: Sequence[AnyRow]) -> None:
        self.rows = rows
        self.low, self.high = (
            np.array([getattr(r, end) for r in rows], float) for end in ("low", "high")
        )
        self.subset_cuts = {i: row for i, row in enumerate(rows) if isinstance(row, SubsetCut)}
        nodes, cuts = arrays.customers + 1, len(self.subset_cuts)
        self.cut_bits = CutBits(nodes, self.subset_cuts)
        self._members = np.zeros((cuts, nodes), bool)
        self._remembered = np.zeros((nodes**2, cuts), bool)
        for number, cut in enumerate(self.subset_cuts.values()):
            self._members[number, list(cut.customers)] = True
            self._remembered[cut.arcs[0] * nodes + cut.arcs[1], number] = True
        rounding = {i: row for i, row in enumerate(rows) if isinstance(row, RoundingCut)}
        self.rounding_cuts = np.array(list(rounding), np.int64)
        self.divisors = np.array([cut.divisor for cut in rounding.values()], np.int64)
        self.rounding_weights = np.zeros((len(rounding), arrays.customers + 1), np.int64)
        for weights, rounded in zip(self.rounding_weights, rounding.values(), strict=True):
            for customer, weight in rounded.weights:
                weights[customer] = weight
        blank = Row(np.zeros(0, np.int64), np.zeros(0))
        plain = [row if isinstance(row, Row) else blank for row in rows]
        self.opening = np.zeros((len(rows), arrays.depots))
        self.from_depot = np.ones((len(rows), arrays.depots), bool)
        self.on_vehicle = np.ones((len(rows), arrays.vehicles))
        self._per_route = np.zeros((len(rows), arrays.vehicles))
        self._arrivals = np.zeros((len(rows), arrays.customers + 1))
        for index, row in enumerate(plain):
            if row.arrivals is not None:
                self._arrivals[index] = row.arrivals
            if row.per_route is not None:
                self._per_route[index] = row.per_route
            if row.opening is not None:
                self.opening[index] = row.opening
            if row.depot is not None:
                self.from_depot[index] = np.arange(arrays.depots) == row.depot
            if row.vehicle is not None:
                self.on_vehicle[index] = np.arange(arrays.vehicles) == row.vehicle
            if row.by_vehicle is not None:
                self.on_vehicle[index] = row.by_vehicle
        self._starts = np.cumsum([0, *(len(row.arcs) for row in plain)], dtype=np.int64)
        self._weights = np.concatenate([row.weights for row in plain])
        self._arcs = np.concatenate([row.arcs for row in plain])
        shape = (len(rows), (arrays.customers + 1) ** 2)
        self._by_arc = csr_array((self._weights, self._arcs, self._starts), shape).T.tocsr()

    def coefficients(self, columns: Columns) -> Floats:
        """By route and row."""
        values: Floats = (columns.arcs @ self._by_arc).toarray()
        values += columns.arrivals @ self._arrivals.T + self._per_route.T[columns.vehicle]
        values *= self.from_depot.T[columns.depot] * self.on_vehicle.T[columns.vehicle]
        if (cuts := list(self.subset_cuts)) and columns.tours:
            values[:, cuts] = columns.pairs(self._members, self._remembered).T
        if len(self.rounding_cuts):
            sums = columns.arrivals @ self.rounding_weights.T
            values[:, self.rounding_cuts] = np.floor(sums / self.divisors)
        return values

    def prices(self, duals: Floats, depot: int, vehicle: int) -> Prices:
        applying = duals * self.from_depot[:, depot] * self.on_vehicle[:, vehicle]
        visits = applying @ self._arrivals
        visits[-1] += applying @ self._per_route[:, vehicle]
        return Prices(self._starts, self._arcs, self._weights, applying, visits)

    def paid(self, duals: Floats, depot: int, vehicle: int) -> Floats:
        """What the duals pay for each arc, leaving subset and rounding cuts aside."""
        prices = self.prices(duals, depot, vehicle)
        paid: Floats = (self._by_arc @ prices.duals).reshape(len(prices.visits), -1) + prices.visits
        return paid
