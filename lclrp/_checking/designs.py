"""Checking a design against its days."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Sequence

from lclrp._cash import is_weighted
from lclrp._checking.provenance import known_verdicts
from lclrp._checking.verify import expect, verify
from lclrp._words import counted
from lclrp_instances.codes import Ignored
from lclrp_instances.days import aligned, day_names, present_depots
from lclrp_instances.design import Design, FrontierPoint, Network
from lclrp_instances.digest import digest_of
from lclrp_instances.errors import InputError, InvalidPlanError, listing
from lclrp_instances.instance import Instance
from lclrp_instances.networks import networks_of, with_each_network
from lclrp_instances.notes import warn
from lclrp_instances.plan import OPTIMAL_GAP
from lclrp_verify.claims import agrees
from lclrp_verify.days import DaysFigures, fleet_faults, one_off_cost, one_off_share, over_days
from lclrp_verify.tolerance import exceeds
from lclrp_verify.verdict import Verdict

# What a design and `DaysFigures` both have, and older files lack.
CASH_FIELDS = ("cash", "running_cost", "standing_cost", "one_off_cost")


def expect_days(days: object) -> list[Instance]:
    many = isinstance(days, Iterable) and not isinstance(days, Instance | str)
    listed: list[Instance] = [*days] if many else [days]  # type: ignore[misc, list-item]
    if not listed:
        raise InputError("days: give at least one")
    for day in listed:
        expect(day, Instance)
    return listed


def days_digest(days: Sequence[Instance]) -> str:
    parts = [*map(digest_of, days)]
    if any(depot.opening_cost or depot.closing_cost for depot in days[0].depots):
        parts += present_depots(days)
    return hashlib.sha256(" ".join(parts).encode()).hexdigest()[:16]


def today_digest(days: Sequence[Instance]) -> str:
    """Of what bears on today's network alone, and so is not in `days_digest`."""
    homes = [[customer.present_depot for customer in day.customers] for day in days]
    named = {home for day in homes for home in day}
    only_marked = [depot for depot in present_depots(days) if depot not in named]
    return hashlib.sha256(json.dumps([*homes, *only_marked]).encode()).hexdigest()[:16]


def days_of(days: Sequence[Instance], design: Design) -> list[Instance]:
    """As the design was made for them: aligned, and with the depots that it proposed."""
    if not isinstance(design, Design):
        raise InputError(
            f"expected lclrp.Design, not {type(design).__name__}; lclrp.read_design opens a file"
        )
    if not len(days) == len(design.plans) == len(design.days):
        raise InvalidPlanError(
            f"the design has {counted(len(design.plans), 'plan')}, for {counted(len(days), 'day')}"
        )
    names = day_names(days)
    if names != [*design.days] and sorted(names) == sorted(design.days):
        raise InvalidPlanError(f"give the days in the design's order: {', '.join(design.days)}")
    days = aligned(days, design.days)
    known = {depot.id for depot in days[0].depots}
    if not (lacking := [depot for depot in design.proposed if depot.id not in known]):
        return days
    try:
        return [day.replace(depots=[*day.depots, *lacking]) for day in days]
    except InputError as error:
        raise InvalidPlanError(
            f"the design's proposed depots do not fit these days: {error}"
        ) from None


def require_valid_design(days: Sequence[Instance], design: Design) -> list[Verdict]:
    """Each day's verdict. For the other networks the digest stands, until one is adopted."""
    days = days_of(days, design)
    same_days = design.digest == days_digest(days)
    if same_days and (known := known_verdicts(design)):
        return [*known]
    verdicts = [verify(day, plan) for day, plan in zip(days, design.plans, strict=True)]
    if faults := faults_of(days, design, verdicts):
        raise InvalidPlanError(f"the design is invalid: {listing(faults)}")
    if not same_days:
        raise InvalidPlanError(
            "the design's plans are valid, but it was made for other data or other forced depots,"
            " so its bound and its alternatives may not hold; give the same input and options"
        )
    return verdicts


def faults_of(days: Sequence[Instance], design: Design, verdicts: Sequence[Verdict]) -> list[str]:
    faults = []
    for name, verdict in zip(design.days, verdicts, strict=True):
        faults += [f"{name}: {violation}" for violation in verdict.violations]
        if set(verdict.open_depots) != set(design.open_depots):
            faults.append(f"{name}: its plan pays for other depots than the design has")
    return faults or [*_false_claims(days, design, verdicts), *_unknown_names(days, design)]


def as_it_stands(days: Sequence[Instance], design: Design, figures: DaysFigures) -> Design:
    """A valid design as it may be shown for these days: without what may no longer hold."""
    present = present_depots(days)
    design = _in_cash(days, present, design, figures)
    if not (design.today or present) or design.today_digest == today_digest(days):
        return design
    reason = "the present depots have changed since the design was made"
    if design.today is None:
        reason = "the design was made without costing it"
    elif present and design.today_digest is None:
        reason = "the design's file does not record the present depots that it was costed for"
    reason += "; run design again"
    warn(Ignored.STALE_TODAY, f"today is left out: {reason}")
    today = Network(open_depots=present, reason=reason) if present else None
    # It does not depend on which of today's depots serves whom.
    keep = design.keep if design.keep and set(design.keep.open_depots) == set(present) else None
    return design.model_copy(update={"today": today, "keep": keep})


def _in_cash(
    days: Sequence[Instance], present: Sequence[str], design: Design, figures: DaysFigures
) -> Design:
    """With the sums that an older file lacks. Its networks' cash follows from one carbon price."""
    weighted = any(map(is_weighted, days))
    price, *other_prices = {day.objective.carbon_price for day in days}

    def in_cash(network: Network) -> Network:
        cash = network.cash
        if cash is None and network.co2 is not None and not (weighted or other_prices):
            cash = (network.cost or 0.0) - price * network.co2
        if cash is None or network.running_cost is not None:
            return network
        once = one_off_cost(days[0], present, network.open_depots)
        running = cash - one_off_share(days[0], once)
        return network.replace(cash=cash, running_cost=running, one_off_cost=once)

    own: dict[str, object] = {name: getattr(figures, name) for name in CASH_FIELDS}
    if design.cash is None and weighted:
        # Its frontier has the weights in it.
        own["frontier"] = ()
    return with_each_network(design, in_cash).model_copy(update=own)


def _unknown_names(days: Sequence[Instance], design: Design) -> Iterable[str]:
    levels = [n for level in design.demand_levels for n in (level.best, level.kept) if n]
    networks = [*networks_of(design), *(("demand_levels", network) for network in levels)]
    fleets: list[tuple[str, Network | FrontierPoint]] = [*networks]
    fleets += (("frontier", point) for point in design.frontier)
    depots = [(t, d) for t, row in fleets for d in (*row.open_depots, *(row.vehicles or ()))]
    depots += (("site_changes", change.depot) for change in design.site_changes)
    depots += (("rows", depot) for row in design.rows for depot in row.open_depots)
    depots += (("territories", depot) for depot in (design.territories or {}).values())
    depots += (("run", depot) for depot in design.run.runner_up_depots)
    depots += (("plans", proof.depot) for p in design.plans for proof in p.depot_proofs or ())
    types = [(t, k) for t, row in fleets for own in (row.vehicles or {}).values() for k in own]
    failed = [(table, network.failed_day) for table, network in networks if network.failed_day]
    for table in ("growth", "growth_with_fleet"):
        if (limit := getattr(design, table)) and limit.failed_day:
            failed.append((table, limit.failed_day))
    for lack, named, known in (
        ("the days have no depot", depots, {depot.id for depot in days[0].depots}),
        ("the days have no vehicle type", types, {kind.id for kind in days[0].vehicle_types}),
        ("the design has no day", failed, set(design.days)),
    ):
        for table, name in dict.fromkeys(named):
            if name not in known:
                yield f"{table}: {lack} '{name}'"
    numbers = Counter([design.row, *(row.row for row in design.rows)])
    yield from (f"rows: row {row} is given twice" for row, count in numbers.items() if count > 1)
    for row in design.rows:
        if len(row.days) != len(days):
            yield f"rows: row {row.row} has routes for {counted(len(row.days), 'day')}"


def _false_claims(
    days: Sequence[Instance], design: Design, verdicts: Sequence[Verdict]
) -> Iterable[str]:
    true = over_days(days, verdicts)
    cost = true.cost
    figures = {"co2": true.mean.co2, "worst_cost": true.worst.cost, "worst_co2": true.worst.co2}
    for name in ("cost", *CASH_FIELDS):
        figures[name] = getattr(true, name)
    for name, figure in figures.items():
        if (claimed := getattr(design, name)) is not None and not agrees(claimed, figure):
            yield f"{name}: claims {claimed:.12g}, but the plans give {figure:.12g}"
    if exceeds(co2 := true.mean.co2, design.max_co2):
        yield f"max_co2: the plans emit a mean of {co2:.12g} kg, over its {design.max_co2:.12g}"
    if design.co2_cut is not None:
        today = design.today and design.today.co2
        if design.max_co2 is None:
            yield "co2_cut: is given without max_co2"
        elif today and 1 - co2 / today < design.co2_cut - OPTIMAL_GAP:
            yield f"co2_cut: claims {design.co2_cut:g}, but the cut is {1 - co2 / today:.6g}"
    if design.vehicles != true.vehicles:
        yield "vehicles: the plans need others"
    yield from (f"vehicles: {fault}" for fault in fleet_faults(days[0], true))
    for customer, depots in true.served_from.items() if design.territories is not None else ():
        if depots != {home := (design.territories or {}).get(customer)}:
            served = " and ".join(sorted(depots))
            yield f"territories: gives '{customer}' to {home}, but it is served from {served}"
    bound = design.lower_bound
    if bound is not None and bound > cost and not agrees(bound, cost):
        yield f"lower_bound: {bound:.12g} is above the design's own cost"
    claimed_gap = OPTIMAL_GAP if design.status == "optimal" else design.gap
    if claimed_gap is not None and (bound is None or cost - bound > (claimed_gap + 1e-9) * cost):
        yield "its status or its gap is not supported by its lower bound"
