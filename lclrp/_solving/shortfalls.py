"""Runs that could not do their work: what their record notes, and what is said of them."""

from lclrp_instances.codes import Trouble
from lclrp_instances.design import Design
from lclrp_instances.errors import InfeasibleError, LclrpError, NoPlanFoundError
from lclrp_instances.front import Front
from lclrp_instances.notes import warn
from lclrp_instances.plan import Plan, Setting
from lclrp_verify.tolerance import exceeds

# Iterations for each customer. Polishing a start and the first descent take 40, and try no depots.
_LEAST_EFFORT = 50

# The names of notes among a run's settings.
TOO_SHORT, LOST_WORKER, PROOF_WRITTEN = "too_short_to_search", "lost_worker", "proof_written"


def note_if_too_short(
    iterations: int, planned: int | None, customers: int, by_time_limit: bool
) -> dict[str, Setting]:
    few = iterations < min(_LEAST_EFFORT * customers, planned or float("inf")) and planned != 0
    return {TOO_SHORT: True} if few and by_time_limit else {}


def is_unsearched(result: Plan | Design | Front | None) -> bool:
    if result is None or result.run is None:
        return False
    return TOO_SHORT in result.run.settings and result.status not in ("optimal", "complete")


def unsearched(result: Plan | Design | Front) -> str:
    """A sentence, or nothing if the search ran."""
    if result.run is None or not is_unsearched(result):
        return ""
    plans = [result] if isinstance(result, Plan) else result.plans
    plans = plans[:1] if isinstance(result, Front) else plans
    stops = sum(len(route.customers) for plan in plans for route in plan.routes)
    return (
        f"The time limit left next to no time to search ({result.run.iterations:,} iterations for"
        f" {stops:,} stops), so this {type(result).__name__.lower()} may be far from the best;"
        " allow more time."
    )


def warn_if_unsearched(result: Plan | Design | Front) -> None:
    if sentence := unsearched(result):
        warn(Trouble.UNSEARCHED, f"t{sentence[1:-1]}")


def unsearched_among(count: int, noun: str) -> str:
    return (
        f"the time limit left next to no time to search in {count:,} of the {noun}, so their plans"
        " may be far from the best; allow more time"
    )


def cap_not_met(
    cap: float, found: float, least: float | None, proved: bool = False, result: str = "plan"
) -> LclrpError:
    """`least` is a bound on CO2. Even one below the cap may come with a `proved` lack of plans."""
    figures = f"the least CO2 found is {found:,.7g} kg, and "
    if least:
        figures += f"it is proved that no {result} emits less than {least:,.7g} kg"
    else:
        figures += "no least amount was proved"
    if proved or exceeds(least or 0.0, cap):
        return InfeasibleError(f"no {result} can keep the cap of {cap:,.7g} kg of CO2: {figures}")
    return NoPlanFoundError(
        f"no {result} was found within the cap of {cap:,.7g} kg of CO2, though one may exist:"
        f" {figures}; raise the cap, or allow more time"
    )
