"""Today's network, costed beside a new plan."""

from lclrp._checking.verify import expect, verify
from lclrp_instances.codes import Doubted
from lclrp_instances.errors import InvalidPlanError, listing
from lclrp_instances.fields import declared
from lclrp_instances.instance import TABLES, Instance
from lclrp_instances.notes import warn
from lclrp_instances.plan import Plan, bare
from lclrp_verify.verdict import Verdict

# Real networks overload vehicles and depots and run late, and can still be costed. Other faults
# leave a cost that belongs to another task.
_LIMITS = {"4", "11", "13", "17", "site", "max_depots", "max_co2"} | {
    name for record in TABLES.values() for name, field in declared(record).items() if field.limit
}


def cost_baseline(instance: Instance, baseline: Plan) -> Verdict:
    """At the instance's prices, with the depots that its routes use or that must be open."""
    expect(baseline, Plan)
    depots = [d.replace(status="candidate") if d.status == "closed" else d for d in instance.depots]
    verdict = verify(instance.replace(depots=depots), bare(baseline))
    faults = [str(violation) for violation in verdict.violations]
    driven = len(verdict.routes) == len(baseline.routes)
    if not driven or any(v.constraint not in _LIMITS for v in verdict.violations):
        raise InvalidPlanError(f"the baseline cannot be compared: {listing(faults)}")
    if faults:
        message = f"the baseline breaks limits: {listing(faults)}"
        late = any(violation.constraint == "latest" for violation in verdict.violations)
        if late and any(vehicle.time_cost for vehicle in instance.vehicle_types):
            message += (
                "\n  A late route is paid from its depot's opening, so its cost may be too high."
            )
        warn(Doubted.BASELINE_BREAKS_LIMITS, message)
    return verdict
