"""A Pyomo model as plain matrices in its own units, which a process can be sent."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lclrp_instances.arrays import Arrays, Floats, Ints, Tour
from lclrp_mip.three_index.flows import FLOWS
from lclrp_mip.three_index.timetable import Timetable

# An x, with the column of each of its flows; -1 where the model has none.
ARC = np.dtype(
    [(name, np.int32) for name in ("column", "origin", "destination", "vehicle", *FLOWS)]
)


@dataclass(frozen=True)
class Program:
    """Minimise `offset + cost @ columns`.

    `column_bounds` include what every valid plan keeps anyway. `added_rows` and `added_columns`
    mark a user's, and the row `max_co2`, whose terms can be as far apart in size. `opened[g]`,
    `served[i, g]` and `carried[i]` are the columns of y, z and `by_carrier`, or -1. `light` marks
    the customers that `to_visit` counts. `start` is NaN where unknown.
    """

    cost: Floats
    offset: float
    matrix: Any
    row_bounds: Floats
    column_bounds: Floats
    integer: NDArray[np.bool_]
    added_rows: NDArray[np.bool_]
    added_columns: NDArray[np.bool_]
    arcs: Any
    opened: Ints
    served: Ints
    carried: Ints
    light: NDArray[np.bool_]
    start: Floats
    per_vehicle: bool
    timetables: list[Timetable]

    def driven(self, values: Floats) -> Any:
        return self.arcs[values[self.arcs["column"]] > 0.5]

    def left_to_carriers(self, values: Floats) -> Ints:
        return np.flatnonzero((self.carried >= 0) & (values[self.carried] > 0.5))

    def paths(self, arrays: Arrays, values: Floats) -> list[Any]:
        """The arcs of each route in order. A cycle that misses the depots is left out."""
        driven, n = self.driven(values), arrays.customers
        leaving = {origin: at for at, origin in enumerate(driven["origin"].tolist()) if origin < n}
        paths = []
        for first in np.flatnonzero(driven["origin"] >= n).tolist():
            path = [first]
            while (stop := int(driven["destination"][path[-1]])) in leaving:
                path.append(leaving.pop(stop))
            paths.append(driven[path])
        return paths


def tour_of(arrays: Arrays, path: Any) -> Tour:
    depot, vehicle = int(path["origin"][0]) - arrays.customers, int(path["vehicle"][0])
    return Tour(depot, vehicle, tuple(path["origin"][1:].tolist()))


def sites_of(path: Any) -> list[int]:
    return [*path["origin"].tolist(), int(path["destination"][-1])]
