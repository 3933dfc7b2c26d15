"""How far a given plan can be from optimal."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from lclrp._checking.depot_proofs import depot_bounds
from lclrp._checking.provenance import vouched
from lclrp._checking.verify import expect, finished, require_valid
from lclrp._solving.cancelling import cancellable
from lclrp._solving.left_out import warn_of_design_costs
from lclrp._solving.options import PROOF_SECONDS, Options
from lclrp._solving.shortfalls import TOO_SHORT
from lclrp_instances.doubts import warn_of_doubts
from lclrp_instances.errors import InputError
from lclrp_instances.instance import TOLERANCE, Instance
from lclrp_instances.plan import DepotProof, Plan
from lclrp_runtime.interrupt import Interruption
from lclrp_runtime.progress import Listener, Progress, ignore


@dataclass(frozen=True)
class Certificate:
    """What `certify` proved about a plan.

    Attributes:
        plan: The given routes, with the lower bound and the gap filled in.
        better: A cheaper plan, if one turned up during the proof. Otherwise `None`.
    """

    plan: Plan
    better: Plan | None

    @property
    def status(self) -> str | None:
        """`optimal` if the bound shows that no plan is cheaper, and otherwise `feasible`."""
        return self.plan.status

    @property
    def cost(self) -> float | None:
        """The cost of the given plan."""
        return self.plan.cost

    @property
    def lower_bound(self) -> float | None:
        """A cost that no plan can go below, or `None` if none was proved."""
        return self.plan.lower_bound

    @property
    def gap(self) -> float | None:
        """`(cost - lower_bound) / cost`: at most this share of the cost could be saved."""
        return self.plan.gap

    @property
    def depot_proofs(self) -> tuple[DepotProof, ...]:
        """For each candidate depot, whether the given plan's choice is proved right."""
        return self.plan.depot_proofs or ()


def certify(
    instance: Instance,
    plan: Plan,
    *,
    time_limit: float | None = PROOF_SECONDS,
    method: Literal["mip", "branch-price"] | None = None,
    threads: int | None = None,
    proof: str | Path | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> Certificate:
    """Verify a plan, and prove how far from optimal it can be.

    A short search from the plan comes first, and then an exact method proves a lower bound on the
    cost of every plan. It also bounds the plans that decide each depot the other way. At the time
    limit or on Ctrl-C, the bounds reached so far are returned; after Ctrl-C,
    `certificate.plan.run.interrupted` is set.

    Args:
        instance: The problem.
        plan: The plan to judge. It may come from any solver.
        time_limit: Seconds for the whole call, compiling and loading apart. With `None`, it runs
            until it has a proof.
        method: The exact method. By default, `branch-price`.
        threads: By default, one for each core that the process may use.
        proof: A file in which to write the proof of the bound, for `verify` to check.
        progress: Called with a `Progress` from time to time during the run.
        cancel: An event that any thread may set, to end the run as Ctrl-C does.

    Returns:
        The plan with its bound and its proofs about depots, and a cheaper plan if one turned up.

    Raises:
        InputError: An argument cannot be used.
        InvalidPlanError: The plan is not valid.
    """
    began = time.perf_counter()
    if method not in (None, "mip", "branch-price"):
        raise InputError(f"method: should be 'mip' or 'branch-price', not {method!r}")
    options = Options(method=method or "branch-price", time_limit=time_limit, threads=threads)
    expect(instance, Instance)
    warn_of_doubts(instance)
    with cancellable(cancel) as interrupted:
        listener, path = progress or ignore, None if proof is None else Path(proof)
        return run_certification(instance, plan, options, listener, began, interrupted, path)


def run_certification(
    instance: Instance,
    plan: Plan,
    options: Options,
    listener: Listener,
    began: float,
    interrupted: Interruption | None = None,
    proof: Path | None = None,
) -> Certificate:
    cost = require_valid(instance, plan).cost
    warn_of_design_costs(instance)
    from lclrp._solving.pipeline import run_pipeline

    options = options.replace(certify=True)
    best = run_pipeline(
        instance, options, plan, listener, began, interrupted, search_from_start=True, proof=proof
    )
    bound = None if best.lower_bound is None else (best.lower_bound, str(best.bound_method))
    # The search's history is that of the best plan, not of the given one.
    history = {"operators": (), "trace": (), "costs": (), "runner_up_depots": ()}
    run = best.run and best.run.replace(
        method="certify",
        settings={name: value for name, value in best.run.settings.items() if name != TOO_SHORT},
        stopped_by=None,
        **dict.fromkeys(["runner_up_cost", "last_tonne_cost", "cheaper_cost", "cheaper_co2"]),
        **history,
    )
    cheaper = best.cost is not None and best.cost < cost * (1 - TOLERANCE)
    bounds = depot_bounds(instance, best)
    judged = finished(instance, plan.routes, run, bound, bounds, plan.idle_depots, plan.schedule)
    return Certificate(vouched(judged), best if cheaper else None)
