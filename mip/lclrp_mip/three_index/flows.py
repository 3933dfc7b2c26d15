"""The model's continuous variables, whose values all follow from the routes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lclrp_instances.arrays import Arrays, Floats
from lclrp_mip.three_index.timetable import Times, Timetable, times_of

FLOWS = (
    *("to_deliver", "picked_up", "mileage", "to_visit"),
    *("volume_to_deliver", "volume_picked_up", *Times._fields),
)


def flows_in(model: Any) -> dict[str, Any]:
    """The flows that this model has. Where it lacks one, a user may have taken the name."""
    return {name: model.component(name) for name in FLOWS if name in model.built_components}


def index_of(flow: str, i: str, j: str, k: str) -> tuple[str, ...]:
    """The index of the flow's variable that belongs to x[i, j, k]."""
    return (i, j) if flow == "to_visit" else (j, k) if flow == "wait" else (i, j, k)


def flows_along(
    arrays: Arrays,
    tables: Sequence[Timetable],
    light: NDArray[np.bool_],
    kind: int,
    sites: Sequence[int],
) -> dict[str, Floats]:
    """The value of each flow on each arc of a route, which runs from a depot back to it."""
    stops, legs = list(sites[1:-1]), arrays.matrix[sites[:-1], sites[1:]]

    def ahead(amounts: NDArray[Any]) -> Floats:
        return np.append(amounts[stops][::-1].cumsum()[::-1], 0.0)

    def behind(amounts: Floats) -> Floats:
        return np.append(0.0, amounts[stops].cumsum())

    flows = {
        "to_deliver": ahead(arrays.delivery),
        "picked_up": behind(arrays.pickup),
        "mileage": np.where(legs < np.inf, legs, 0.0).cumsum(),
        "to_visit": ahead(light),
        "volume_to_deliver": ahead(arrays.delivery_volume),
        "volume_picked_up": behind(arrays.pickup_volume),
    }
    if tables:
        times = times_of(arrays, kind, tables[kind], sites)
        flows |= zip(Times._fields, map(np.array, times), strict=True)
    return flows
