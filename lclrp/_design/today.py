"""Today's network: the present depots, with each customer at the one that serves it now."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lclrp._cash import for_cash
from lclrp._checking.verify import verify
from lclrp._design.fleets import improve_fleet
from lclrp._design.ledger import Ledger
from lclrp._design.networks import route_networks
from lclrp._design.pool import Homes
from lclrp._design.routing import Routing, routing_of
from lclrp._design.settings import DESIGN
from lclrp._design.territories import territories_of
from lclrp._design.trials import Attempt, Trials
from lclrp._words import counted
from lclrp_instances.codes import Assumed
from lclrp_instances.fields import LOAD_QUANTITIES, declared
from lclrp_instances.instance import TABLES, Instance, VehicleType, positions
from lclrp_instances.notes import warn
from lclrp_instances.record import Record
from lclrp_instances.sheets.reading.log import some
from lclrp_verify.days import fleet_faults, over_days


class Today(NamedTuple):
    """With `routings`, the `reason` names the limits that they break."""

    routings: Sequence[Routing] | None
    reason: str | None = None
    failed_day: int | None = None


UNCOSTED = Today(None, "the run was too short to cost it")


def present_homes(ledger: Ledger) -> Homes | None:
    """None if no customer names its present depot."""
    customers = [customer for day in ledger.days for customer in day.customers]
    if not any(customer.present_depot for customer in customers):
        return None
    if unknown := dict.fromkeys(c.id for c in customers if not c.present_depot):
        message = "no present depot is named, so today the nearest of today's depots serves"
        warn(Assumed.NO_PRESENT_DEPOT, f"{message}: {some(unknown)}")
    depots, number, homes = np.array(sorted(ledger.present)), positions(ledger.days[0])[1], []
    for arrays in ledger.rent_free:
        own = np.array([number.get(c.present_depot or "", -1) for c in arrays.instance.customers])
        if len(unnamed := np.flatnonzero(own < 0)):
            own[unnamed] = depots[
                arrays.distances(arrays.customers + depots, unnamed).argmin(axis=0)
            ]
        homes.append(own.astype(np.int64))
    return homes


def route_today(trials: Trials, homes: Homes | None, essential: bool = False) -> Today:
    """By the same search as the design's, but for cash, as a firm's own routes are."""
    ledger, budget = trials.ledger, trials.budget
    share = DESIGN.today_share * (2 if ledger.owns_vehicles else 1)
    effort = max(DESIGN.first_effort, DESIGN.today_share * trials.effort_left())
    # Half of today's days would be of no use, and the design needs the time more.
    most = DESIGN.today_most_share * trials.effort_left()
    if budget.iterations is None and not (essential or trials.affordable(most, effort)):
        return UNCOSTED
    with budget.share(share):
        days = [for_cash(arrays.instance) for arrays in ledger.rent_free]
        if homes is not None:
            # With the customers' depots fixed, a depot's capacity leaves nothing to decide.
            days = [_without_capacity(day) for day in days]
        own = _ledger(trials, days, homes)
        route_networks(trials.on(own, ""), [ledger.present], effort)
        if (failed := own.unserved(ledger.present)) and not budget.clock.expired:
            for day in failed:
                days[day] = without_limits(_without_capacity(days[day]))
            earlier, own = own, _ledger(trials, days, homes)
            own.absorb(earlier)
            lifted = own.candidate(ledger.present)
            trials.on(own, "").route(Attempt(lifted, day, effort, None) for day in failed)
        if ledger.owns_vehicles:
            improve_fleet(trials.on(own, ""), own.candidate(ledger.present))
    if choice := own.choice(ledger.present):
        return _checked(ledger, choice[1].routings, homes)
    if budget.clock.expired:
        return UNCOSTED
    reason = "no plan was found, even with the limits on time and vehicles lifted"
    return Today(None, reason, own.unserved(ledger.present)[0])


def _ledger(trials: Trials, days: Sequence[Instance], homes: Homes | None) -> Ledger:
    trials.begin("costing today's network")
    ledger = Ledger([*days], trials.ledger.names, territories=homes is not None)
    if homes is not None:
        ledger.drawn[trials.ledger.present] = ledger.pool_for(homes)
    return ledger


def _checked(ledger: Ledger, found: Sequence[Routing], homes: Homes | None) -> Today:
    """Against the real days. Routes that keep every limit count for the design too."""
    pairs = [*zip(ledger.rent_free, (routing.tours for routing in found), strict=True)]
    verdicts = [verify(arrays.instance, arrays.plan(own)) for arrays, own in pairs]
    routings = [routing_of(*pair, verdict) for pair, verdict in zip(pairs, verdicts, strict=True)]
    pool = ledger.free
    if ledger.territories and homes is not None and territories_of(ledger, homes) is not None:
        pool = ledger.pool_for(homes)
    for day in (day for day in ledger.working_days if verdicts[day]):
        ledger.offer(day, routings[day])
    if faults := [
        (n, v.violations[0]) for n, v in zip(ledger.names, verdicts, strict=True) if not v
    ]:
        name, fault = faults[0]
        return Today(
            routings,
            f"it breaks limits on {counted(len(faults), 'day')}, and is costed all the same;"
            f" on {name}, {fault.subject}: {fault.message}",
        )
    if above := [d for d, r in enumerate(routings) if r.co2 > ledger.co2_left(ledger.present, d)]:
        return Today(
            routings,
            f"it is above max_co2 on {counted(len(above), 'day')}, and is costed all the same",
        )
    for shortage in fleet_faults(ledger.days[0], over_days(ledger.days, verdicts)):
        return Today(routings, f"{shortage}, and it is costed all the same")
    if ledger.admits(keep := ledger.present | ledger.forced):
        pool.enter(keep, routings)
        if pool.homes is not None:
            ledger.drawn.setdefault(keep, pool)
        if ledger.cost(keep) < np.inf:
            ledger.count_as_routed(keep)
    return Today(routings)


def _without_capacity(day: Instance) -> Instance:
    depots = tuple(depot.replace(capacity=None) for depot in day.depots)
    return day.model_copy(update={"depots": depots})


def without_limits(instance: Instance) -> Instance:
    """Real networks run late and hire more vehicles, and can still be costed."""
    return instance.replace(
        **{table: [_lifted(row) for row in getattr(instance, table)] for table in TABLES}
    )


def _lifted(row: Record) -> Record:
    """Loads must still fit, and a type of which there is none stays out."""
    fields = declared(type(row)).values()
    limits = {f.name for f in fields if f.limit and f.quantity not in LOAD_QUANTITIES}
    if "break_after" in limits:
        limits.add("break_time")
    if isinstance(row, VehicleType) and row.available == 0:
        limits.remove("available")
    return row.replace(**dict.fromkeys(limits))
