"""The cost line of a .sol file, which public files give in several units and precisions."""

import math
from pathlib import Path

from lclrp_instances.codes import Doubted
from lclrp_instances.instance import Instance, has_travel_times
from lclrp_instances.notes import warn
from lclrp_instances.plan import Plan, bare
from lclrp_verify.check import check
from lclrp_verify.claims import agrees
from lclrp_verify.verdict import Verdict

_MONTERREY_TOLERANCE = 1e-4


def settle_cost(path: Path, instance: Instance, plan: Plan) -> Plan:
    """With the routes' own cost, if the stated one is that in other words. Otherwise unchanged."""
    if (stated := plan.cost) is None or stated <= 0:
        return plan
    verdict = check(instance, bare(plan))
    if not verdict.cost or agrees(stated, verdict.cost):
        return plan
    if instance.origin.is_monterrey:
        close = abs(stated - verdict.cost) <= _MONTERREY_TOLERANCE
        return plan.replace(cost=verdict.cost) if close else plan
    # Some files print one decimal, and some print more than their coordinates can bear out.
    same = abs(stated - verdict.cost) < min(0.005, 1e-6 * stated)
    if same or (not stated.is_integer() and stated == round(verdict.cost, 1)):
        return plan.replace(cost=verdict.cost)
    in_whole_numbers = _has_priced_fleet(instance) or has_travel_times(instance)
    if in_whole_numbers and (scale := _scale(stated, instance, verdict)):
        _warn(
            f"{path}: the cost {stated:.15g} is written on a scale of {scale:,} to 1, and stands"
            f" for {stated / scale:.2f}"
        )
        return plan.replace(cost=verdict.cost)
    if has_travel_times(instance) and _is_cut_off(stated, instance, plan):
        _warn(
            f"{path}: the cost {stated:.15g} is for distances cut off after one decimal; with the"
            f" instance's own, the routes cost {verdict.cost:.2f}"
        )
        return plan.replace(cost=verdict.cost)
    if rounding := _other_rounding(stated, instance, plan):
        _warn(f"{path}: the cost {stated:.15g} would be right with --rounding {rounding}")
    return plan


def _has_priced_fleet(instance: Instance) -> bool:
    """As a mixed-fleet file gives it: counted vehicles, of several types or with costs."""
    first, *others = fleet = instance.vehicle_types
    priced = bool(others or first.fixed_cost or first.distance_cost != 1)
    return priced and all(vehicle.available is not None for vehicle in fleet)


def _scale(stated: float, instance: Instance, verdict: Verdict) -> int | None:
    power = round(math.log10(stated) - math.log10(verdict.cost))
    if not 1 <= power <= 9:
        return None
    scale: int = 10**power
    # Solvers that count in whole numbers round each leg to thousandths.
    rates = {vehicle.id: vehicle.distance_cost for vehicle in instance.vehicle_types}
    slack = 0.5 / scale + sum(
        rates[route.vehicle_type] * abs(leg.distance - round(leg.distance, 3))
        for route in verdict.routes
        for leg in route.legs
    )
    close = abs(stated / scale - verdict.cost) <= slack or agrees(stated / scale, verdict.cost)
    return scale if close else None


def _is_cut_off(stated: float, instance: Instance, plan: Plan) -> bool:
    """CVRPLIB gives Solomon's files with solutions that are costed in this way."""
    if instance.distance.metric != "euclidean" or instance.distance.scale != 1:
        return False
    tenths = instance.replace(distance=instance.distance.replace(scale=10, rounding="down"))
    return math.isclose(10 * stated, check(tenths, plan).cost, rel_tol=1e-9)


def _other_rounding(stated: float, instance: Instance, plan: Plan) -> str | None:
    if instance.distance.metric == "euclidean":
        for rounding in ("none", "nearest"):
            other = instance.replace(distance=instance.distance.replace(rounding=rounding))
            if agrees(stated, check(other, plan).cost):
                return rounding
    return None


def _warn(message: str) -> None:
    warn(Doubted.STATED_COST, message)
