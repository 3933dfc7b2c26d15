"""From bounds on the plans with and without each depot to what they prove about one plan."""

import numpy as np

from lclrp_instances.arrays import Floats
from lclrp_instances.instance import Instance, positions
from lclrp_instances.plan import OPTIMAL_GAP, DepotProof, Plan
from lclrp_verify.verdict import Verdict


def depot_proofs(instance: Instance, verdict: Verdict, bounds: Floats) -> tuple[DepotProof, ...]:
    """`bounds` is as in `DepotBounds`. A depot that is forced open or closed is no decision."""
    proofs, cost = [], verdict.cost
    for depot, (without, with_it) in zip(instance.depots, bounds.T.tolist(), strict=True):
        if depot.status != "candidate":
            continue
        is_open = depot.id in verdict.open_depots
        # The bound is infinite where the other choice leaves no plan, and files hold no infinity.
        margin = min((without if is_open else with_it) - cost, cost)
        if margin > OPTIMAL_GAP * cost:
            proofs.append(
                DepotProof(depot=depot.id, decision="open" if is_open else "closed", margin=margin)
            )
        else:
            proofs.append(DepotProof(depot=depot.id, decision="undecided"))
    return tuple(proofs)


def depot_bounds(instance: Instance, plan: Plan) -> Floats | None:
    """The bounds behind a plan's proofs, which also hold for any other plan of the instance."""
    if plan.depot_proofs is None or plan.cost is None:
        return None
    bounds, (_, place, _) = np.zeros((2, len(instance.depots))), positions(instance)
    for proof in plan.depot_proofs:
        if proof.margin is not None:
            bounds[int(proof.decision == "closed"), place[proof.depot]] = plan.cost + proof.margin
    return bounds
