"""The front of a tiny instance, by the epsilon-constraint method on a list of all its routes."""

import math
from typing import NamedTuple

from lclrp._cash import without_design_costs
from lclrp._front.points import efficient, next_cap, verified
from lclrp_heuristics.search import Point
from lclrp_instances.arrays import Arrays
from lclrp_instances.front import FrontBound
from lclrp_mip.extensive_form import ExtensiveForm, is_small
from lclrp_runtime.clock import Clock

# Each point takes a MIP. With more customers, the search and branch-and-price are quicker.
MOST_CUSTOMERS, _MOST_POINTS = 7, 300


class Enumerated(NamedTuple):
    points: list[Point]
    # With the least CO2, if the front is proved complete.
    bounds: tuple[FrontBound, ...] = ()
    least_co2: float | None = None


def enumerated(arrays: Arrays, clock: Clock) -> Enumerated:
    days = [without_design_costs(arrays.instance)]
    if not (0 < arrays.customers <= MOST_CUSTOMERS and is_small(days, capped=True)):
        return Enumerated([])
    form, cap = ExtensiveForm(days, clock, capped=True), arrays.max_co2
    points: list[Point] = []
    bounds: list[FrontBound] = []
    for _ in range(_MOST_POINTS):
        outcome = form.solve(False, max_co2=cap)
        if outcome.tours is not None:
            points.append(verified(arrays, [*outcome.tours[0]]))
        if outcome.optimal and outcome.bound > (bounds[-1].lower_bound if bounds else 0.0):
            step = {"max_co2": cap if cap < math.inf else None, "lower_bound": outcome.bound}
            bounds.append(FrontBound.parse(step))
        if points and (outcome.infeasible or (outcome.optimal and not points[-1].co2)):
            return Enumerated(efficient(points), tuple(bounds), min(cap, points[-1].co2))
        if not outcome.optimal:
            break
        cap = next_cap(points[-1])
    return Enumerated(efficient(points))
