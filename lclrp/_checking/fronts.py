"""Checking a front against its instance, and what follows for each point from the others."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from lclrp._cash import at_carbon_price, cost_per_tonne
from lclrp._checking.verify import verify
from lclrp_instances.codes import Ignored
from lclrp_instances.digest import digest_of
from lclrp_instances.errors import InvalidPlanError, listing
from lclrp_instances.front import Front
from lclrp_instances.instance import Instance
from lclrp_instances.notes import warn
from lclrp_instances.plan import OPTIMAL_GAP
from lclrp_verify.tolerance import exceeds
from lclrp_verify.verdict import Verdict


def require_valid_front(instance: Instance, front: Front) -> list[Verdict]:
    """Each point's verdict, with no charge for carbon."""
    instance = at_carbon_price(instance, 0.0)
    verdicts = [verify(instance, plan) for plan in front.plans]
    faults = [f"point {n}: {fault}" for n, v in enumerate(verdicts, 1) for fault in v.violations]
    if faults := faults or [*_false_claims(front, verdicts)]:
        raise InvalidPlanError(f"the front is invalid: {listing(faults)}")
    return verdicts


def _false_claims(front: Front, verdicts: Sequence[Verdict]) -> Iterator[str]:
    """A bound cannot be checked from routes, but it must not contradict them."""
    for number, (before, point) in enumerate(pairwise(verdicts), start=2):
        if point.cost <= before.cost or point.co2 >= before.co2:
            yield f"point {number}: is not both dearer and cleaner than point {number - 1}"
    for number, point in enumerate(verdicts, start=1):
        if (bound := bound_at(front, point.co2) or 0.0) > point.cost * (1 + OPTIMAL_GAP):
            yield f"bounds: {bound:.12g} is above the cost of point {number}"
        if (front.least_co2 or 0.0) > point.co2 * (1 + OPTIMAL_GAP):
            yield f"least_co2: {front.least_co2:.12g} is above the CO2 of point {number}"
    if not 0 <= front.tolerance < 1:
        yield f"tolerance: should be a share from 0 to under 1, not {front.tolerance:g}"
    elif front.tolerance and front.status == "complete":
        yield "status: is 'complete', but its tolerance says that points were left out"


def without_stale_claims(instance: Instance, front: Front) -> Front:
    """What was proved with a depot closed, say, does not hold with it open."""
    claims = front.status == "complete" or front.bounds or front.least_co2 is not None
    if not claims or front.digest in (None, digest_of(instance)):
        return front
    message = "the front's status and bounds are for other data, forced depots or cap on CO2"
    warn(Ignored.STALE_BOUND, f"{message}; left out")
    return front.replace(status="partial", bounds=(), least_co2=None)


def bound_at(front: Front, co2: float) -> float | None:
    """On the cost of all plans that emit no more than this."""
    holding = (step.lower_bound for step in front.bounds if not exceeds(co2, step.max_co2))
    return max(holding, default=None)


def supported(pairs: Sequence[tuple[float, float]]) -> set[int]:
    """The indices on the lower convex hull of cost and CO2. One on an edge ties at that price."""
    hull: list[int] = []
    for index, pair in enumerate(pairs):
        while len(hull) > 1 and exceeds(
            cost_per_tonne(pairs[hull[-2]], pairs[hull[-1]]), cost_per_tonne(pairs[hull[-2]], pair)
        ):
            hull.pop()
        hull.append(index)
    return set(hull)
