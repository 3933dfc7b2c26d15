"""The best plan and the best bound of a run so far, and what is handed over at its end."""

import math
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from lclrp._checking.provenance import vouched
from lclrp._checking.verify import finished
from lclrp._solving.shortfalls import PROOF_WRITTEN, TOO_SHORT, cap_not_met
from lclrp_instances.arrays import Arrays, Floats, Tour
from lclrp_instances.codes import Trouble
from lclrp_instances.errors import InfeasibleError, InputError, NoPlanFoundError
from lclrp_instances.notes import warn
from lclrp_instances.plan import OPTIMAL_GAP, Plan, Run, Setting
from lclrp_instances.proof import write_proof
from lclrp_mip.events import Bound
from lclrp_mip.fields import note_if_relaxed
from lclrp_mip.proof_log import ProofLog
from lclrp_mip.validity import verified_cost
from lclrp_verify.tolerance import exceeds


@dataclass
class Incumbent:
    arrays: Arrays
    tours: list[Tour] | None = None
    cost: float = math.inf
    # The three-index model's columns for these tours.
    values: Floats | None = None
    bound: Bound | None = None
    depot_bounds: Floats | None = None
    # Why an exact solver stopped early, and what it noted for the record of the run.
    failure: str | None = None
    notes: dict[str, Setting] = field(default_factory=dict)
    # Where the solver's objective is not the plan's cost, its latest plan is its best.
    takes_latest: bool = False
    start_changes: tuple[str, ...] = ()
    # Where no plan keeps a cap: the one of least CO2, with that as its cost and in its bound.
    cleanest: Plan | None = None
    # The solver's steps, if a proof's file is asked for.
    proof_log: ProofLog | None = None

    def offer(self, tours: list[Tour], values: Floats | None = None) -> None:
        cost = verified_cost(self.arrays, tours)
        if cost < self.cost or (self.takes_latest and cost < math.inf):
            self.tours, self.values, self.cost = tours, values, cost

    @property
    def bound_is_contradicted(self) -> bool:
        bounds = [] if self.bound is None else [self.bound.value]
        if self.depot_bounds is not None and self.tours is not None:
            used = self.arrays.forced_open.astype(int)
            used[[tour.depot for tour in self.tours]] = 1
            bounds.append(self.depot_bounds[used, np.arange(len(used))].max())
        return max(bounds, default=0.0) > self.cost * (1 + OPTIMAL_GAP) + 1e-300

    @property
    def cap_is_out_of_reach(self) -> bool:
        least = self.cleanest and self.cleanest.lower_bound
        return exceeds(least or 0.0, self.arrays.max_co2)

    def write_proof(self, path: Path) -> None:
        """The bound becomes that of the file, whatever else was reached."""
        if self.tours is None or self.proof_log is None:
            return
        proof, bound = self.proof_log.proof(self.cost)
        self.bound = Bound(bound, "branch-and-price")
        try:
            write_proof(path, proof)
            self.notes[PROOF_WRITTEN] = True
        except InputError as error:
            warn(Trouble.PROOF_NOT_WRITTEN, f"the proof is lost, but not the plan: {error}")

    def verified_plan(self, run: Run) -> Plan:
        """The plan to hand over, or the error that says why there is none."""
        if self.tours is None:
            raise self._why_no_plan(run)
        if self.failure:
            warn(Trouble.SOLVER_STOPPED, f"the exact solver stopped: {self.failure}")
        if self.bound:
            relaxed = note_if_relaxed(self.arrays.instance, self.bound.method)
            run = run.replace(settings=run.settings | relaxed)
        routes = self.arrays.routes(self.tours)
        return vouched(finished(self.arrays.instance, routes, run, self.bound, self.depot_bounds))

    def _why_no_plan(self, run: Run) -> BaseException:
        if run.interrupted:
            return KeyboardInterrupt()
        proved = self.bound is not None and self.bound.value == math.inf
        if (cleanest := self.cleanest) is not None:
            return cap_not_met(
                self.arrays.max_co2, cleanest.cost or 0.0, cleanest.lower_bound, proved
            )
        if self.bound is not None and proved:
            return InfeasibleError(f"no feasible plan exists: proved by the {self.bound.method}")
        advice = "allow more time"
        if TOO_SHORT in run.settings:
            return NoPlanFoundError(f"the time limit ran out before there was a plan; {advice}")
        if run.method == "ehh":
            advice += ", or try method 'branch-price', which can prove that there is none"
        if self.failure:
            advice = f"the exact solver stopped: {self.failure}"
        return NoPlanFoundError(f"no feasible plan was found, though one may exist; {advice}")
