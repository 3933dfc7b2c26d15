"""Proving a front complete, by the epsilon-constraint method (Haimes, Lasdon and Wismer, 1971).

No pair is missing if each plan is the cheapest of all that are cleaner than the one before it, and
no plan is cleaner than the last. Each of those claims is one run of branch-and-price.
"""

import math
import pickle
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from lclrp._cash import for_co2, with_cap
from lclrp._front.points import efficient, next_cap, verified
from lclrp._study.bounding import BoundJob, Proved, prove
from lclrp._study.executors import Runner, WorkerError
from lclrp_heuristics.search import Point
from lclrp_instances.arrays import Arrays
from lclrp_instances.codes import Trouble
from lclrp_instances.front import FrontBound
from lclrp_instances.notes import warn
from lclrp_instances.plan import OPTIMAL_GAP
from lclrp_runtime.clock import Clock
from lclrp_runtime.progress import Listener, Progress

# A claim gets so many times its even share of the time, since most need less than that.
_OVERBOOKING = 3
# But it gets at least a second for so many pairs of customers, or it would give no bound at all.
_PAIRS_IN_A_SECOND = 1500
# One that ran out of time is tried again if it can have so many times as long.
_RETRY = 1.5


class _Claim(NamedTuple):
    """That no plan within `cap` is cheaper than `point`. With no cap, that none is cleaner."""

    cap: float | None
    point: Point


class Proof:
    def __init__(self, arrays: Arrays, points: list[Point]) -> None:
        self._arrays, self.points = arrays, points
        self._packed = pickle.dumps(arrays.instance)
        # By cap, as in a claim: the bound so far, and the seconds that it was last given.
        self._bounds: dict[float | None, float] = {}
        self._given: dict[float | None, float] = {}
        self._failures: set[str] = set()

    @property
    def is_complete(self) -> bool:
        return not self._open_claims()

    @property
    def least_co2(self) -> float | None:
        # That no plan emits less than nothing needs no proof.
        least = self._bounds.get(None) if self.points[-1].co2 else 0.0
        return None if least is None else min(least, self.points[-1].co2)

    @property
    def steps(self) -> tuple[FrontBound, ...]:
        """The staircase beneath the front."""
        steps: list[FrontBound] = []
        for cap in sorted((cap for cap in self._bounds if cap is not None), reverse=True):
            bound = min(self._bounds[cap], self._best_known(cap))
            if bound > (steps[-1].lower_bound if steps else 0.0):
                steps.append(FrontBound(max_co2=cap if cap < math.inf else None, lower_bound=bound))
        return tuple(steps)

    def run(self, runner: Runner, clock: Clock, listener: Listener) -> None:
        """This ends: a claim is tried again only with more time, and plans are finitely many."""

        def report(_: Progress | None = None) -> None:
            count = f"{len(self.points) + 1 - len(self._open_claims())} of {len(self.points) + 1}"
            phase = f"proving the front complete: {count}"
            listener(Progress(phase, clock.seconds, fraction=clock.seconds / clock.limit))

        try:
            while not clock.expired:
                caps: list[float | None] = []
                jobs = self._jobs(caps, clock, runner.slots)
                for index, found in runner.results(prove, jobs, clock, report, 1):
                    self._take(caps[index], found)
                if not caps:
                    break
        except WorkerError as error:
            self._failures.add(str(error))
        for failure in sorted(self._failures):
            warn(Trouble.SOLVER_STOPPED, f"the exact solver stopped: {failure}")

    def _open_claims(self) -> list[_Claim]:
        caps = [self._arrays.max_co2, *map(next_cap, self.points)]
        claims = [_Claim(*pair) for pair in zip(caps, self.points, strict=False)]
        return [c for c in (*claims, _Claim(None, self.points[-1])) if not self._holds(c)]

    def _holds(self, claim: _Claim) -> bool:
        if claim.cap is None:
            return self._bounds.get(None, 0.0) >= next_cap(claim.point)
        looser = (b for cap, b in self._bounds.items() if cap is not None and cap >= claim.cap)
        return max(looser, default=0.0) >= claim.point.cost * (1 - OPTIMAL_GAP)

    def _best_known(self, cap: float | None) -> float:
        if cap is None:
            return self.points[-1].co2
        return min((point.cost for point in self.points if point.co2 <= cap), default=math.inf)

    def _jobs(self, caps: list[float | None], clock: Clock, slots: int) -> Iterator[BoundJob]:
        """Made as workers fall free, each once. `caps` gets the cap of each."""
        least = self._arrays.customers**2 / _PAIRS_IN_A_SECOND
        while claims := [claim for claim in self._open_claims() if claim.cap not in caps]:
            left = 0.97 * (clock.limit - clock.seconds) - 0.3
            share = _OVERBOOKING * left / math.ceil(len(claims) / slots)
            seconds = min(left, max(share, least))
            claims = [c for c in claims if seconds > _RETRY * self._given.get(c.cap, 0.0)]
            if not claims:
                return
            cap, point = max(claims, key=self._urgency)
            caps.append(cap)
            self._given[cap] = seconds
            change = for_co2
            if cap is not None:
                change = partial(with_cap, max_co2=cap if cap < math.inf else None)
            near = sorted(self.points, key=lambda other: abs(other.co2 - point.co2))[:20]
            columns = tuple({tour for other in near for tour in other.tours})
            yield BoundJob(self._packed, change, (*point.tours,), seconds, 0.0, False, columns)

    def _urgency(self, claim: _Claim) -> float:
        """For a short proof: the ends, and then by the area that a claim adds to the bound."""
        if claim.cap is None or claim.point is self.points[0]:
            return math.inf
        tried = [cap for cap in self._given if cap is not None]
        looser = (self._best_known(cap) for cap in tried if cap > claim.cap)
        tighter = max((cap for cap in tried if cap < claim.cap), default=self.points[-1].co2)
        return (claim.point.cost - max(looser, default=0.0)) * (claim.cap - tighter)

    def _take(self, cap: float | None, found: Proved) -> None:
        self.points = efficient([*self.points, *(verified(self._arrays, t) for t in found.plans)])
        self._bounds[cap] = max(found.value, self._bounds.get(cap, 0.0))
        if found.failure:
            self._failures.add(found.failure)
        for each, bound in [*self._bounds.items()]:
            if bound > self._best_known(each) * (1 + OPTIMAL_GAP) + 1e-300:
                self._failures.add("its bound was above a verified plan, and was dropped")
                del self._bounds[each]
