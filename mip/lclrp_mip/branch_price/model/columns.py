"""Routes in bulk, and their coefficients in the master's rows."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from lclrp_instances.arrays import Arrays, Flags, Floats, Ints, Tour
from lclrp_mip.branch_price.model.cut_bits import CutBits
from lclrp_mip.branch_price.model.extras import Extras
from lclrp_mip.branch_price.model.rows import AnyRow, Rank1Cut, Row, SubsetRowCut


class RobustDuals(NamedTuple):
    """The duals that apply to one subproblem, with the rows' arcs in compressed sparse form.

    `visits` has, by vertex, the sum of the duals that are earned by entering it.
    """

    starts: Ints
    arcs: Ints
    weights: Floats
    duals: Floats
    visits: Floats


class Columns:
    """Some routes, as sparse incidence matrices over arcs and vertices."""

    def __init__(self, arrays: Arrays, tours: Sequence[Tour]) -> None:
        self.tours, self._n = tours, arrays.customers
        self._subproblems = arrays.depots, arrays.vehicles
        self.depot = np.array([tour.depot for tour in tours], np.int64)
        self.vehicle = np.array([tour.vehicle for tour in tours], np.int64)
        # The heads of all routes' arcs. Each route ends at the depot, where the next one starts.
        self._nodes = np.fromiter(chain.from_iterable((*t.stops, self._n) for t in tours), np.int64)
        sizes = np.array([len(tour.stops) + 1 for tour in tours], np.int64)
        self._route = np.repeat(np.arange(len(tours)), sizes)

    @cached_property
    def _arc_numbers(self) -> Ints:
        return np.roll(self._nodes, 1) * (self._n + 1) + self._nodes

    @cached_property
    def arcs(self) -> Any:
        """How often each route uses each arc."""
        entries = np.ones(len(self._arc_numbers)), (self._route, self._arc_numbers)
        return csr_array(entries, (len(self.tours), (self._n + 1) ** 2))

    @cached_property
    def arrivals(self) -> Any:
        """How often each route enters each vertex."""
        entries = np.ones(len(self._nodes)), (self._route, self._nodes)
        return csr_array(entries, (len(self.tours), self._n + 1))

    @cached_property
    def visits(self) -> Floats:
        counts: Floats = self.arrivals.toarray()[:, :-1]
        return counts

    def total(self, by_arrival: Floats) -> Floats:
        """By route: the sum over the vertices that it enters, from a table by depot and type."""
        own = by_arrival[self.depot[self._route], self.vehicle[self._route], self._nodes]
        return np.bincount(self._route, own, len(self.tours)).astype(float)

    def subset_row_coefficients(self, members: Flags, remembered: Flags) -> Floats:
        """By cut and route. `members` is by cut and vertex, and `remembered` by arc and cut."""
        hits = members[:, self._nodes]
        total = hits.cumsum(axis=1, dtype=np.int32)
        # No cut remembers the depot, so the count starts afresh with each route.
        forgotten = np.maximum.accumulate((total - hits) * ~remembered[self._arc_numbers].T, axis=1)
        second = hits & ((total - forgotten) & 1 == 0)
        starts = np.searchsorted(self._route, np.arange(len(self.tours)))
        pairs: Floats = np.add.reduceat(second, starts, axis=1, dtype=float)
        return pairs

    def counts(self, usage: Floats) -> Floats:
        """The routes by depot and type, when each has this value in the master."""
        counts = np.zeros(self._subproblems)
        np.add.at(counts, (self.depot, self.vehicle), usage)
        return counts

    def arc_flow(self, usage: Floats) -> Floats:
        """By tail and head, when each route has this value in the master."""
        flow: Floats = (usage @ self.arcs).reshape(self._n + 1, -1)
        return flow


class Rows:
    """Some rows, as matrices that give the coefficients of many routes at once."""

    def __init__(self, arrays: Arrays, rows: Sequence[AnyRow]) -> None:
        self.rows = rows
        self.low, self.high = (
            np.array([getattr(r, end) for r in rows], float) for end in ("low", "high")
        )
        self.subset_row_cuts = {
            i: row for i, row in enumerate(rows) if isinstance(row, SubsetRowCut)
        }
        nodes, cuts = arrays.customers + 1, len(self.subset_row_cuts)
        self.cut_bits = CutBits(nodes, self.subset_row_cuts)
        self._members = np.zeros((cuts, nodes), bool)
        self._remembered = np.zeros((nodes**2, cuts), bool)
        for number, cut in enumerate(self.subset_row_cuts.values()):
            self._members[number, list(cut.customers)] = True
            tails, heads = cut.arcs
            self._remembered[tails * nodes + heads, number] = True
        rank1 = {i: row for i, row in enumerate(rows) if isinstance(row, Rank1Cut)}
        self.rank1_cuts = np.array(list(rank1), np.int64)
        self.divisors = np.array([cut.divisor for cut in rank1.values()], np.int64)
        self.rank1_weights = np.zeros((len(rank1), arrays.customers + 1), np.int64)
        for weights, rank1_cut in zip(self.rank1_weights, rank1.values(), strict=True):
            for customer, weight in rank1_cut.weights:
                weights[customer] = weight
        blank = Row(np.zeros(0, np.int64), np.zeros(0))
        robust = [row if isinstance(row, Row) else blank for row in rows]
        self.per_co2: Floats = np.array([row.per_co2 for row in robust])
        self._load_steps: Floats = np.array([row.load_step for row in robust])
        self._load_cuts = np.flatnonzero(self._load_steps)
        self.goods: Floats = np.append(arrays.delivery + arrays.pickup, 0.0)
        self.on_depots = np.zeros((len(rows), arrays.depots))
        self.from_depot = np.ones((len(rows), arrays.depots), bool)
        self.on_vehicle = np.ones((len(rows), arrays.vehicles))
        self._per_route = np.zeros((len(rows), arrays.vehicles))
        self._arrivals = np.zeros((len(rows), arrays.customers + 1))
        self._own_arrivals = dict[int, Floats]()
        for index, row in enumerate(robust):
            if row.own_arrivals is not None:
                self._own_arrivals[index] = row.own_arrivals
            if row.arrivals is not None:
                self._arrivals[index] = row.arrivals
            if row.per_route is not None:
                self._per_route[index] = row.per_route
            if row.on_depots is not None:
                self.on_depots[index] = row.on_depots
            if row.depot is not None:
                self.from_depot[index] = np.arange(arrays.depots) == row.depot
            if row.vehicle is not None:
                self.on_vehicle[index] = np.arange(arrays.vehicles) == row.vehicle
            if row.by_vehicle is not None:
                self.on_vehicle[index] = row.by_vehicle
        self._starts = np.cumsum([0, *(len(row.arcs) for row in robust)], dtype=np.int64)
        self._weights = np.concatenate([row.weights for row in robust])
        self._arcs = np.concatenate([row.arcs for row in robust])
        shape = (len(rows), (arrays.customers + 1) ** 2)
        self._by_arc = csr_array((self._weights, self._arcs, self._starts), shape).T.tocsr()

    def on_extras(self, extras: Extras) -> Floats:
        """By row and variable."""
        table = np.zeros((len(self.rows), len(extras)))
        for own, row in zip(table, self.rows if len(extras) else (), strict=False):
            if isinstance(row, Row) and not (row.on_carriers is None and row.on_fleets is None):
                own[:] = extras.joined(row.on_carriers, row.on_fleets)
        return table

    def coefficients(self, columns: Columns) -> Floats:
        """By route and row, CO2 apart."""
        values: Floats = (columns.arcs @ self._by_arc).toarray()
        values += columns.arrivals @ self._arrivals.T + self._per_route.T[columns.vehicle]
        if len(self._load_cuts):
            loads = (columns.arrivals @ self.goods)[:, None]
            values[:, self._load_cuts] = np.floor(loads / self._load_steps[self._load_cuts])
        values *= self.from_depot.T[columns.depot] * self.on_vehicle.T[columns.vehicle]
        for index, table in self._own_arrivals.items():
            values[:, index] += columns.total(table)
        if (cuts := list(self.subset_row_cuts)) and columns.tours:
            values[:, cuts] = columns.subset_row_coefficients(self._members, self._remembered).T
        if len(self.rank1_cuts):
            sums = columns.arrivals @ self.rank1_weights.T
            values[:, self.rank1_cuts] = np.floor(sums / self.divisors)
        return values

    def carbon_price(self, duals: Floats) -> float:
        return -float(duals @ self.per_co2)

    def load_penalties(self, duals: Floats, depot: int) -> Floats:
        """For each of the depot's active route load cuts: its step, and what each step costs."""
        cuts = self._load_cuts
        cuts = cuts[self.from_depot[cuts, depot] & (duals[cuts] < 0)]
        return np.column_stack([self._load_steps[cuts], -duals[cuts]])

    def robust_duals(self, duals: Floats, depot: int, vehicle: int) -> RobustDuals:
        applying = duals * self.from_depot[:, depot] * self.on_vehicle[:, vehicle]
        visits = applying @ self._arrivals
        visits[-1] += applying @ self._per_route[:, vehicle]
        for index, table in self._own_arrivals.items():
            visits += duals[index] * table[depot, vehicle]
        return RobustDuals(self._starts, self._arcs, self._weights, applying, visits)

    def arc_duals(self, duals: Floats, depot: int, vehicle: int) -> Floats:
        """By tail and head: what the duals of the robust rows take off an arc's cost."""
        own = self.robust_duals(duals, depot, vehicle)
        by_arc: Floats = (self._by_arc @ own.duals).reshape(len(own.visits), -1) + own.visits
        return by_arc
