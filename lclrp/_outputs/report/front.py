"""What the page of a front is given. Its points share the sites, and any route that they can."""

from itertools import groupby
from typing import Any

from lclrp._outputs import fronts, proofs
from lclrp._outputs.carriers import carrier_table
from lclrp._outputs.checked import Backdrop, CheckedFront, CheckedPoint, RoadShapes, route_key
from lclrp._outputs.driving import has_trips
from lclrp._outputs.emissions import factor_table
from lclrp._outputs.horizon import Horizon
from lclrp._outputs.money import Money, cash_parts, co2_parts
from lclrp._outputs.report.charts import Point, line_chart
from lclrp._outputs.report.map_data import Day, map_of
from lclrp._outputs.report.render import render
from lclrp._outputs.timetable import trip_names
from lclrp._units import Shown, headed
from lclrp._words import counted, figure, in_words, rounded_down, sentences


def front_page(checked: CheckedFront, shapes: RoadShapes, backdrop: Backdrop) -> str:
    instance, shared, shown = checked.instance, checked.all_routes, Shown(checked.instance)
    table = fronts.point_table(checked)
    drawn = map_of([Day(None, instance, shared, shapes)], backdrop, with_times=False)
    index = {route_key(route): number for number, route in enumerate(shared.routes)}
    depot = {each.id: number for number, each in enumerate(instance.depots)}
    drawn.data["plans"] = [
        {
            "routes": [index[route_key(route)] for route in point.verdict.routes],
            "open": [depot[name] for name in point.verdict.open_depots],
            **_figures(checked, number, point),
        }
        for number, point in enumerate(checked.points, start=1)
    ]
    carriers = carrier_table(instance, shared)
    if carriers.rows:
        drawn.data["carriers"] = carriers.rows
    left = {name: number for number, name in enumerate(shared.by_carrier)}
    named = any(route.vehicle for point in checked.points for route in point.verdict.routes)
    for plan, point in zip(drawn.data["plans"], checked.points, strict=True):
        # Points may share a route, and yet give it to different vehicles.
        plan |= {"vehicles": trip_names(point.verdict.routes)} if named else {}
        plan |= {"carriers": [left[name] for name in point.verdict.by_carrier]} if left else {}
    spots = [Point(shown.co2(p.verdict.co2), p.verdict.cost) for p in reversed(checked.points)]
    bound = [Point(shown.co2(kg), cost) for kg, cost in _staircase(checked)]
    return render(
        "front.html",
        title=f"{instance.name}: cost and CO2",
        note=instance.note,
        reading=checked.reading,
        decision=fronts.front_decision(checked),
        headlines={},
        chart=line_chart(spots, bound, taller=110),
        points=table,
        carriers=carriers.rows and carriers.headings,
        supported=[point.supported for point in checked.points],
        stated=checked.origin.stated,
        cash=headed(Money(instance).names[0], shown.money),
        shown=shown,
        day=None,
        verdict=shared,
        map=drawn,
        factors=factor_table([instance]),
        forced=proofs.forced_depots(instance),
        verified=proofs.what_was_checked(instance),
        run=checked.result.run,
    )


def _figures(checked: CheckedFront, number: int, point: CheckedPoint) -> dict[str, Any]:
    shown, verdict, first = Shown(checked.instance), point.verdict, checked.points[0].verdict
    sign = "" if Money(checked.instance).weighted else Horizon(checked.instance).sign
    by = f", by {counted(verdict.vehicles, 'vehicle')}" * has_trips(checked.instance)
    driven = f"{counted(len(verdict.routes), 'route')} from {in_words(verdict.open_depots)}{by}."
    left = f"{counted(len(verdict.by_carrier), 'customer')} left to a carrier."
    said = [driven * bool(verdict.routes), left * bool(verdict.by_carrier)]
    if number > 1:
        dearer = f" ({verdict.cost / first.cost - 1:.1%})" if first.cost else ""
        said.append(
            f"Against the cheapest, it costs {sign}{figure(verdict.cost - first.cost)}{dearer}"
            f" more and emits {1 - verdict.co2 / first.co2:.1%} less."
        )
    if point.lower_bound and checked.result.status != "complete":
        stated = "The file states that no" if checked.origin.stated else "No"
        least = sign + rounded_down(point.lower_bound)
        said.append(f"{stated} plan this clean costs less than {least}.")
    costs = cash_parts(verdict.cash_breakdown, verdict) | {"Total": verdict.cash}
    emissions = co2_parts(verdict.emissions) | {"Total": verdict.co2}
    co2 = f"{figure(shown.co2(verdict.co2))} {shown.co2_unit} of CO2"
    return {
        "title": f"Point {number}: cost {sign}{figure(verdict.cost)}, {co2}",
        "words": sentences(*said) if any(said[:2]) else "",
        "costs": [[name, figure(cash)] for name, cash in costs.items()],
        "emissions": [[name, figure(shown.co2(kg))] for name, kg in emissions.items()],
    }


def _staircase(checked: CheckedFront) -> list[tuple[float, float]]:
    """From the cleanest point to the cheapest: each kg of CO2 with the bound just beyond it."""
    front, cleanest = checked.result, checked.points[-1]
    low, high = cleanest.verdict.co2, checked.points[0].verdict.co2
    if front.status == "complete" or not cleanest.lower_bound:
        return []
    ends = [
        (high if s.max_co2 is None else min(s.max_co2, high), s.lower_bound) for s in front.bounds
    ]
    corners = [(low, cleanest.lower_bound)]
    for kg in sorted({end for end, _ in ends if end >= low}):
        beyond = max((bound for end, bound in ends if end > kg), default=0.0)
        corners.append((kg, beyond if beyond > 0 else corners[-1][1]))
        if beyond <= 0:
            break
    return [corner for corner, _ in groupby(corners)]
