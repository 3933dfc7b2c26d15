"""Routes in bulk, and their coefficients in the master's rows."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from lclrp_instances.arrays import Arrays, Floats, Tour
from lclrp_mip.branch_price.rows import AnyRow, Row, SubsetCut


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
    def arcs(self) -> Any:
        """How often each route uses each arc."""
        size = self._n + 1
        numbers = np.roll(self._nodes, 1) * size + self._nodes
        return csr_array(
            (np.ones(len(numbers)), (self._route, numbers)), (len(self.tours), size**2)
        )

    @cached_property
    def visits(self) -> Floats:
        counts = np.zeros((len(self.tours), self._n + 1))
        np.add.at(counts, (self._route, self._nodes), 1)
        return counts[:, :-1]

    def pairs(self, cut: SubsetCut) -> Floats:
        """`cut.count` of every route."""
        kind = np.zeros(self._n + 1, np.int8)
        kind[list(cut.memory)], kind[list(cut.customers)] = 1, 2
        kinds = kind[self._nodes]
        hits = np.flatnonzero(kinds == 2)
        stretch = np.cumsum(kinds == 0)[hits]
        _, first, counts = np.unique(stretch, return_index=True, return_counts=True)
        return np.bincount(self._route[hits[first]], counts // 2, len(self.tours)).astype(float)


class Rows:
    """A list of rows, with what they need to meet many routes at once."""

    def __init__(self, arrays: Arrays, rows: Sequence[AnyRow]) -> None:
        self.rows = rows
        self.low, self.high = (
            np.array([getattr(r, end) for r in rows], float) for end in ("low", "high")
        )
        self.subset_cuts = {i: row for i, row in enumerate(rows) if isinstance(row, SubsetCut)}
        blank = Row(np.zeros(0, np.int64), np.zeros(0))
        plain = [row if isinstance(row, Row) else blank for row in rows]
        self.opening = np.zeros((len(rows), arrays.depots))
        self.from_depot = np.ones((len(rows), arrays.depots), bool)
        self.on_vehicle = np.ones((len(rows), arrays.vehicles), bool)
        for index, row in enumerate(plain):
            if row.opening is not None:
                self.opening[index] = row.opening
            if row.depot is not None:
                self.from_depot[index] = np.arange(arrays.depots) == row.depot
            if row.vehicle is not None:
                self.on_vehicle[index] = np.arange(arrays.vehicles) == row.vehicle
        starts = np.cumsum([0, *(len(row.arcs) for row in plain)])
        weights, arcs = (
            np.concatenate([getattr(r, part) for r in plain]) for part in ("weights", "arcs")
        )
        self.arcs = csr_array((weights, arcs, starts), (len(rows), (arrays.customers + 1) ** 2))
        self._by_arc = self.arcs.T.tocsr()

    def coefficients(self, columns: Columns) -> Floats:
        """By route and row."""
        values: Floats = (columns.arcs @ self._by_arc).toarray()
        values *= self.from_depot.T[columns.depot] & self.on_vehicle.T[columns.vehicle]
        for index, cut in self.subset_cuts.items():
            values[:, index] = columns.pairs(cut)
        return values

    def arc_prices(self, duals: Floats, depot: int, vehicle: int) -> Floats:
        active = np.flatnonzero(duals * self.from_depot[:, depot] * self.on_vehicle[:, vehicle])
        prices: Floats = duals[active] @ self.arcs[active]
        return prices
