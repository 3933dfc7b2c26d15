"""Watching an exact solver: its plans are verified, and its bounds are held against them."""

import math
import threading
import time
import warnings
from contextlib import closing
from dataclasses import dataclass, field

from lclrp_instances.arrays import Arrays, Floats, Tour
from lclrp_instances.plan import OPTIMAL_GAP, Plan, Setting
from lclrp_mip.events import Bound, Event, Failed, Found, Note, Phase
from lclrp_runtime.process import events_of
from lclrp_runtime.progress import Listener, Progress, ignore
from lclrp_verify.check import check


def verified_cost(arrays: Arrays, tours: list[Tour]) -> float:
    """Infinite unless the plan is valid."""
    verdict = check(arrays.instance, Plan(routes=arrays.routes(tours)))
    return verdict.cost if verdict.valid else math.inf


@dataclass
class Proof:
    """The best plan and the best bound so far. `began` is a `perf_counter` reading."""

    arrays: Arrays
    began: float
    time_limit: float = math.inf
    pressed: threading.Event = field(default_factory=threading.Event)
    listener: Listener = ignore
    tours: list[Tour] | None = None
    values: Floats | None = None
    cost: float = math.inf
    bound: Bound | None = None
    failure: str | None = None
    notes: dict[str, Setting] = field(default_factory=dict)
    # Where the solver's objective is not the plan's cost, its latest plan is its best.
    takes_latest: bool = False
    _phase: str = "starting the solver"

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.began

    @property
    def halted(self) -> bool:
        return self.pressed.is_set() or self.seconds >= self.time_limit

    def offer(self, tours: list[Tour], values: Floats | None = None) -> None:
        cost = verified_cost(self.arrays, tours)
        if cost < self.cost or (self.takes_latest and cost < math.inf):
            self.tours, self.values, self.cost = tours, values, cost

    def run(self, module: str, function: str, **arguments: object) -> None:
        """Call a solver until it ends or the time is up; once more, cautiously, if it errs."""
        for cautious in (False, True):
            if self.halted:
                return
            with closing(
                events_of(module, function, {**arguments, "cautious": cautious})
            ) as events:
                for event in events:
                    self._take(event)
                    if self.halted or self._contradicted():
                        break
            if not self._contradicted():
                return
            warnings.warn(
                f"the solver's bound is above a verified plan of cost {self.cost:.10g}, so it was"
                + (" dropped" if cautious else " dropped and the solver run again more cautiously"),
                RuntimeWarning,
                stacklevel=2,
            )
            self.bound, self.notes["bound_contradicted"] = None, True

    def _contradicted(self) -> bool:
        return self.bound is not None and self.bound.value > self.cost * (1 + OPTIMAL_GAP) + 1e-300

    def _take(self, event: Event | None) -> None:
        match event:
            case Found():
                self.offer(event.tours, event.values)
            case Bound() if self.bound is None or event.value > self.bound.value:
                self.bound = event
            case Phase():
                self._phase = event.name
            case Note():
                self.notes[event.name] = event.value
            case Failed():
                self.failure = event.reason
        cost = None if self.tours is None else self.cost
        bound = None if self.bound is None else min(self.bound.value, self.cost)
        fraction = self.seconds / self.time_limit if self.time_limit < math.inf else None
        self.listener(Progress(self._phase, self.seconds, cost, bound, fraction=fraction))
