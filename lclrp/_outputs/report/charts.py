"""Small SVG charts, so that a page needs no library and no network."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from lclrp._outputs.report.markup import Markup, tag
from lclrp_verify.verdict import RouteFigures

_WIDTH, _HEIGHT, _LEFT, _BOTTOM, _EDGE = 520, 260, 78, 42, 16


class Point(NamedTuple):
    x: float
    y: float
    label: str


def bar(share: float | None, colour: str = "#0072b2") -> Markup:
    if share is None:
        return Markup("-")
    fill = tag("i", style=f"width:{min(share, 1.0):.1%};background:{colour}")
    return tag("span", tag("span", fill, class_="bar"), f"{share:.0%}", class_="share")


def load_profile(route: RouteFigures, capacity: float, colour: str) -> Markup:
    """Load against distance; the top edge is the vehicle's capacity."""
    path, driven = "M0 30", 0.0
    for leg in route.legs:
        driven += leg.distance / route.distance if route.distance else 1 / len(route.legs)
        path += f"V{30 - 30 * leg.load / capacity:.1f}H{200 * driven:.1f}"
    area = tag("path", d=path + "V30Z", fill=colour)
    return tag("svg", area, viewBox="0 0 200 30", class_="load", role="img", aria_label="load")


def ticks(values: Sequence[float]) -> list[float]:
    low, high = min(values), max(values)
    span = high - low if high - low > 1e-9 * abs(high) else 0.02 * abs(high) or 1.0
    power = 10 ** math.floor(math.log10(span / 4))
    step = next(power * factor for factor in (1, 2, 5, 10) if span / (power * factor) <= 5)
    first = math.floor(low / step)
    return [step * n for n in range(first, max(math.ceil(high / step), first + 1) + 1)]


def line_chart(
    points: Sequence[Point], x_title: str, y_title: str, numbered: bool = False
) -> Markup:
    """Steps down from point to point; with `numbered`, each point is marked and named."""
    across, up = ticks([p.x for p in points]), ticks([p.y for p in points])
    base = _HEIGHT - _BOTTOM

    def x(value: float) -> float:
        share = (value - across[0]) / (across[-1] - across[0])
        return round(_LEFT + share * (_WIDTH - _LEFT - 2 * _EDGE), 1)

    def y(value: float) -> float:
        return round(base - (value - up[0]) / (up[-1] - up[0]) * (base - _EDGE), 1)

    parts = [
        tag("text", x_title, x=(_WIDTH + _LEFT) / 2, y=_HEIGHT - 6, text_anchor="middle"),
        tag(
            "text", y_title, transform=f"translate(12 {base / 2}) rotate(-90)", text_anchor="middle"
        ),
    ]
    for tick in up:
        parts.append(tag("path", d=f"M{_LEFT} {y(tick)}H{x(across[-1])}", class_="grid"))
        parts.append(tag("text", f"{tick:,.10g}", x=_LEFT - 6, y=y(tick) + 4, text_anchor="end"))
    parts += [tag("text", f"{t:,.10g}", x=x(t), y=base + 16, text_anchor="middle") for t in across]
    steps = "".join(f"H{x(point.x)}V{y(point.y)}" for point in points[1:])
    parts.append(tag("path", d=f"M{x(points[0].x)} {y(points[0].y)}{steps}", class_="line"))
    for point in points if numbered else ():
        parts.append(tag("circle", cx=x(point.x), cy=y(point.y), r=4.5))
        parts.append(tag("text", point.label, x=x(point.x) + 7, y=y(point.y) - 6))
    label = f"{y_title} against {x_title}"
    return tag(
        "svg",
        *parts,
        viewBox=f"0 0 {_WIDTH} {_HEIGHT}",
        class_="chart",
        role="img",
        aria_label=label,
    )
