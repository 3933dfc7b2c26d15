"""Lists of pairs of cost and CO2, the cheapest first: which are efficient, and which to keep."""

from collections.abc import Iterable

from lclrp._checking.verify import require_valid
from lclrp_heuristics.search import Point
from lclrp_instances.arrays import Arrays, Tour
from lclrp_instances.instance import TOLERANCE
from lclrp_instances.plan import OPTIMAL_GAP

MOST_POINTS = 100
_TOLERANCES = [digit * 10.0**power for power in range(-6, 0) for digit in (1, 2, 5)]


def verified(arrays: Arrays, tours: list[Tour]) -> Point:
    plan = arrays.plan(tours)
    verdict = require_valid(arrays.instance, plan, "the solver's plan")
    return Point(verdict.cost, verdict.co2, tours)


def next_cap(point: Point) -> float:
    """The most that a plan may emit to count as cleaner than this one."""
    return point.co2 * (1 - OPTIMAL_GAP)


def efficient(points: Iterable[Point]) -> list[Point]:
    kept: list[Point] = []
    for point in sorted(points):
        if kept and not point.co2 < next_cap(kept[-1]):
            continue
        while kept and point.cost <= kept[-1].cost * (1 + TOLERANCE):
            kept.pop()
        kept.append(point)
    return kept


def thinned(points: list[Point], tolerance: float | None) -> tuple[list[Point], float]:
    """With the tolerance, which is 0 if none is left out. None takes the least that is needed."""
    kept = points
    for tried in [0.0, *_TOLERANCES] if tolerance is None else [tolerance]:
        kept = [points[-1]]
        for point in points[-2::-1]:
            if point is points[0] or kept[-1].cost > point.cost * (1 + tried):
                kept.append(point)
        if len(kept) <= MOST_POINTS:
            break
    return kept[::-1], tried if len(kept) < len(points) else 0.0
