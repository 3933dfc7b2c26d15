"""Where the parts of small charts go, so that a page needs no library. charts.html draws them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from lclrp_verify.verdict import RouteFigures


class Point(NamedTuple):
    x: float
    y: float
    label: str = ""


class Tick(NamedTuple):
    place: float
    label: str


class LineChart(NamedTuple):
    """In pixels from the top left. The line steps from each point to the next."""

    points: list[Point]
    across: list[Tick]
    up: list[Tick]
    # A second line, for a bound.
    beneath: Sequence[Point] = ()
    width: int = 520
    height: int = 260
    # The corner of the axes, and the room beyond their ends.
    left: int = 78
    base: int = 218
    edge: int = 16


def load_profile(route: RouteFigures) -> list[Point]:
    """The end of each leg: the share of the way that is driven, and of the capacity on board."""
    points, driven, capacity = [], 0.0, route.capacity
    for leg in route.legs:
        driven += leg.distance / route.distance if route.distance else 1 / len(route.legs)
        points.append(Point(driven, leg.load / capacity))
    return points


def ticks(values: Sequence[float]) -> list[float]:
    low, high = min(values), max(values)
    span = high - low if high - low > 1e-9 * abs(high) else 0.02 * abs(high) or 1.0
    power = 10 ** math.floor(math.log10(span / 4))
    step = next(power * factor for factor in (1, 2, 5, 10) if span / (power * factor) <= 5)
    first = math.floor(low / step)
    return [step * n for n in range(first, max(math.ceil(high / step), first + 1) + 1)]


def line_chart(
    points: Sequence[Point], beneath: Sequence[Point] = (), taller: int = 0
) -> LineChart:
    both = [*points, *beneath]
    across, up = ticks([p.x for p in both]), ticks([p.y for p in both])
    frame = LineChart([], [], [])
    frame = frame._replace(height=frame.height + taller, base=frame.base + taller)

    def x(value: float) -> float:
        share = (value - across[0]) / (across[-1] - across[0])
        return round(frame.left + share * (frame.width - frame.left - 2 * frame.edge), 1)

    def y(value: float) -> float:
        share = (value - up[0]) / (up[-1] - up[0])
        return round(frame.base - share * (frame.base - frame.edge), 1)

    return frame._replace(
        points=[Point(x(point.x), y(point.y), point.label) for point in points],
        beneath=[Point(x(point.x), y(point.y)) for point in beneath],
        across=[Tick(x(value), f"{value:,.10g}") for value in across],
        up=[Tick(y(value), f"{value:,.10g}") for value in up],
    )
