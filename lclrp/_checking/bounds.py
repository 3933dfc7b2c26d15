"""A plan's lower bound, held against the file that is said to prove it."""

from dataclasses import replace
from pathlib import Path

from lclrp_instances.files import naming
from lclrp_instances.instance import Instance
from lclrp_instances.plan import OPTIMAL_GAP, Plan
from lclrp_instances.proof import read_proof
from lclrp_runtime import machine
from lclrp_runtime.progress import Listener, Progress, ignore
from lclrp_verify.verdict import Verdict, Violation

# Each may hold some hundreds of MB of labels.
_MOST_THREADS = 8


def with_checked_bound(
    instance: Instance, plan: Plan, verdict: Verdict, path: Path, listener: Listener = ignore
) -> Verdict:
    proof = read_proof(path)
    from lclrp_verify.proof.problem import InvalidProofError
    from lclrp_verify.proof.tree import proved_bound

    def heard(share: float) -> None:
        listener(Progress("checking the proof", fraction=share))

    heard(0.0)
    try:
        with naming(path):
            bound = proved_bound(instance, proof, min(machine.cores(), _MOST_THREADS), heard)
    except InvalidProofError as error:
        fault = Violation("proof", str(path), f"does not hold for this instance: {error}", 1)
        return replace(verdict, violations=(*verdict.violations, fault))
    faults = []
    if (claimed := plan.lower_bound or 0.0) - bound > OPTIMAL_GAP * claimed:
        message = f"claims {claimed:.12g}, but {path} proves only {bound:.12g}"
        faults.append(Violation("lower_bound", "lower_bound", message, claimed - bound))
    if verdict.valid and bound - verdict.cost > OPTIMAL_GAP * bound:
        message = f"seems to prove {bound:.12g}, which this plan refutes; that is a bug in lclrp"
        fault = Violation("proof", str(path), message, bound - verdict.cost)
        return replace(verdict, violations=(fault,))
    return replace(verdict, violations=(*verdict.violations, *faults), checked_bound=bound)
