"""One thread's search: compiled state, driven in short batches so that Python keeps the time."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from lclrp_heuristics import control, harvest
from lclrp_heuristics.acceptance.rules import Acceptance
from lclrp_heuristics.core import tables
from lclrp_heuristics.core.tables import row, table
from lclrp_heuristics.loop import iterate
from lclrp_heuristics.operators.catalogue import DEFAULT_POOL, Operator
from lclrp_heuristics.problem import NOTHING, Problem, Solution
from lclrp_heuristics.selection.quantum import START_ANGLE
from lclrp_heuristics.selection.rules import Selection
from lclrp_heuristics.starts import AT_RANDOM, CHEAPEST, IN_ORDER, TRIP, add_customers, load, unload
from lclrp_instances.arrays import Floats, Ints
from lclrp_runtime.jit import Table

_BATCH_SECONDS = 0.03
# How long the first plan is still built with care once the time is up.
_GRACE_SECONDS = 0.5
_HARVEST_ENTRIES = 2**17


@dataclass(frozen=True)
class Rules:
    """The high level's make-up. Without `penalised`, every plan stays feasible."""

    pool: Sequence[Operator]
    selection: Selection
    acceptance: Acceptance
    penalised: bool
    smallest_fit: bool
    harvesting: bool = False


def default_rules(smallest_fit: bool) -> Rules:
    return Rules(DEFAULT_POOL, Selection.THRIFT, Acceptance.GEOMETRIC, True, smallest_fit)


class Limits(NamedTuple):
    """What a search may use of each depot and vehicle type."""

    delivery_room: Floats
    pickup_room: Floats
    depot_cost: Floats
    available: Ints
    allowed: Table


@dataclass(frozen=True)
class Task:
    """One run of the loop, for `iterations` or else for `seconds`.

    It starts from the routes of `start`, and inserts the customers that those lack. Temperatures
    are in units of the cost of a typical leg. Penalties aim at a `tolerated` share of plans that
    break each limit. A task on part of a plan has `limits` of its own; one with a `focus` starts
    its moves from those customers. One that continues an annealing run may `resume` with the
    penalties that the worker has reached, and `keep_last` plan instead of the best. One
    that is `roaming` is built on `depots`, and may then use any. With `most_routes` in use, only a
    customer that no route can reach gets a new one. One with a `fleet` has only so many vehicles of
    each type, and they are paid for whether it uses them or not.
    """

    seed: int
    iterations: int | None = None
    seconds: float = 0.0
    start: Solution = NOTHING
    depots: frozenset[int] | None = None
    hot: float = 0.1
    cold: float = 0.005
    tolerated: float = 0.5
    limits: Limits | None = None
    resume: bool = False
    keep_last: bool = False
    focus: Table | None = None
    most_routes: int | None = None
    roaming: bool = False
    fleet: Ints | None = None


@dataclass
class Worker:
    problem: Problem
    rules: Rules
    halt: threading.Event = field(default_factory=threading.Event)
    on_better: Callable[[float], None] = lambda cost: None
    iterations: int = 0
    seconds: float = 0.0

    def __post_init__(self) -> None:
        self.state = self.problem.new_state(self.rules.smallest_fit)
        count = len(self.rules.pool)
        operators = table(control.OPERATOR, count)
        operators["code"], operators["angle"] = self.rules.pool, START_ANGLE
        operators["weight"] = math.sin(START_ANGLE) ** 2
        knobs = row(control.CONTROL)
        knobs.selection, knobs.acceptance = self.rules.selection, self.rules.acceptance
        knobs.penalised = self.rules.penalised
        pairs = table(control.PAIR, count, count)
        self.strategy = control.Strategy(operators, pairs, knobs, row(tables.PENALTY))
        entries = _HARVEST_ENTRIES if self.rules.harvesting else 1
        self.harvest = harvest.Harvest(
            table(harvest.ENTRY, entries),
            np.zeros(8 * entries, np.int32),
            row(harvest.FILL),
        )
        self._batch = 16
        self._set_scale(_guess_leg_cost(self.problem))

    def run(self, task: Task) -> Solution:
        """The best feasible plan of the task, or else its last plan."""
        began = time.perf_counter()
        self.load(task)
        state, knobs, done = self.state, self.strategy.control, 0
        reported = math.inf
        while True:
            if state.facts.best_cost < reported and task.limits is None:
                reported = state.facts.best_cost
                self.on_better(float(reported) + self._paid_for_fleet(task))
            now = time.perf_counter()
            if task.iterations is None:
                left = task.seconds - (now - began)
                rate = self._batch / _BATCH_SECONDS
                count = min(self._batch, math.ceil(left * rate))
                if count > 0:
                    knobs.progress, knobs.step = 1 - left / task.seconds, 1 / (rate * task.seconds)
            else:
                count = min(self._batch, task.iterations - done)
            if count <= 0 or self.halt.is_set():
                return self.solution(best=state.facts.best_cost < math.inf and not task.keep_last)
            first = int(knobs.iteration)
            iterate(state, self.strategy, self.harvest, count)
            count, took = int(knobs.iteration) - first, time.perf_counter() - now
            done += count
            self.iterations += count
            self.seconds += took
            self._batch = max(
                1, min(4 * self._batch, int(count * _BATCH_SECONDS / max(took, 1e-6)))
            )

    def load(self, task: Task, at_random: bool = False) -> None:
        problem, state, knobs = self.problem, self.state, self.strategy.control
        random = np.random.default_rng(task.seed)
        state.facts.random, knobs.random = random.integers(2**63, size=2)
        state.facts.negligible = self.negligible
        state.facts.most_routes = task.most_routes or len(state.route)
        knobs.progress, knobs.step = 0.0, 1 / (task.iterations or 1)
        knobs.hot, knobs.cold = task.hot * self.leg_cost, task.cold * self.leg_cost
        knobs.leg_cost, knobs.tolerated = self.leg_cost, task.tolerated
        knobs.harvest_period = max(50, problem.customers) if self.rules.harvesting else 0
        self._set_limits(task)
        loose: Table = np.zeros(0, np.int32)
        if task.limits is None and len(task.start.stops) < problem.customers:
            order = self._building_order(random)
            missing = np.ones(problem.customers, bool)
            missing[task.start.stops] = False
            loose = order[missing[order]]
        if not self.rules.penalised:
            self._set_penalties(math.inf)
        elif not task.resume:
            self._set_penalties(1e12)
        load(state, task.start.trips, task.start.stops)
        self._add_customers(loose, at_random)
        members = np.concatenate([task.start.stops, loose])
        state.members[: len(members)] = members
        state.facts.members = state.facts.focus = len(members)
        if task.roaming:
            state.depot["allowed"] = problem.arrays.usable
        if self.rules.penalised and not task.resume:
            self._set_penalties(1.0)
        knobs.start_cost = state.facts.best_cost
        if task.focus is not None and len(task.focus):
            state.members[: len(task.focus)], state.facts.focus = task.focus, len(task.focus)

    def _add_customers(self, loose: Table, at_random: bool) -> None:
        """Soon after a halt, what is left goes into vehicles by neighbourhood, which is quick."""
        state, penalty = self.state, self.state.penalty.copy()
        placed = add_customers(state, loose, AT_RANDOM if at_random else CHEAPEST)
        deadline = math.inf
        while not at_random and 0 < placed < len(loose):
            loose = loose[placed:]
            if self.halt.is_set():
                deadline = min(deadline, time.perf_counter() + _GRACE_SECONDS)
            if time.perf_counter() > deadline:
                self._set_penalties(math.inf)
                loose = np.sort(loose)
                loose = loose[add_customers(state, loose, IN_ORDER) :]
                for name in tables.PENALTY.names or ():
                    state.penalty[name] = penalty[name]
            placed = add_customers(state, loose, CHEAPEST)

    def evaluate(self, plan: Solution) -> Solution:
        """The same plan, with its cost and score."""
        self.load(Task(seed=0, start=plan, resume=True))
        return self.solution(best=self.state.facts.best_cost < math.inf)

    def solution(self, best: bool = True) -> Solution:
        members = int(self.state.facts.members)
        trips, stops = table(TRIP, members), np.zeros(members, np.int32)
        trips = trips[: unload(self.state, trips, stops, best)].copy()
        prepaid = (self.problem.arrays.vehicle_cost - self.state.vehicle["fixed_cost"])[
            trips["vehicle"]
        ]
        trips["cost"] += prepaid
        if best:
            cost = float(
                trips["cost"].sum() + self.state.depot["cost"][np.unique(trips["depot"])].sum()
            )
            return Solution(trips, stops, cost, cost)
        totals, base = self.state.totals, self.strategy.base_penalty
        score = totals.route_cost + totals.depot_cost + base.extra_vehicle * totals.extra_vehicles
        score += prepaid.sum() + sum(
            base[name] * totals[name] for name in ("overload", "overlength", "depot_overload")
        )
        return Solution(trips, stops, math.inf, float(score))

    def calibrate(self, plan: Solution) -> None:
        """Take the scale of temperatures and penalties from a plan."""
        if plan.cost == math.inf:
            return
        total = float(plan.trips["cost"].sum())
        driving = total - float(self.problem.arrays.vehicle_cost[plan.trips["vehicle"]].sum())
        if total > 0:
            self._set_scale(
                (driving if driving > 0 else total) / (len(plan.stops) + len(plan.trips))
            )

    def _set_scale(self, leg_cost: float) -> None:
        self.leg_cost, self.negligible = leg_cost, 1e-9 * leg_cost
        problem, base = self.problem, self.strategy.base_penalty
        amount = float(np.maximum(problem.delivery, problem.pickup).mean()) or 1.0
        base.overload = base.depot_overload = 2 * leg_cost / amount
        base.overlength = (
            10
            * leg_cost
            / (float(np.median(problem.site["remoteness"][: problem.customers])) or 1.0)
        )
        base.extra_vehicle = 10 * leg_cost

    def _set_limits(self, task: Task) -> None:
        problem, depot = self.problem, self.state.depot
        room, usable = problem.depot_capacity, problem.arrays.usable
        limits = task.limits or Limits(room, room, problem.depot_cost, problem.available, usable)
        depot["delivery_room"], depot["pickup_room"] = limits.delivery_room, limits.pickup_room
        depot["cost"], self.state.vehicle["available"] = limits.depot_cost, limits.available
        vehicle = self.state.vehicle
        vehicle["fixed_cost"] = problem.arrays.vehicle_cost
        if task.fleet is not None:
            vehicle["fixed_cost"], vehicle["available"] = 0.0, task.fleet
            self.state.facts.most_routes = task.fleet.sum()
        self.state.facts.least_fixed_cost = vehicle["fixed_cost"].min()
        depot["allowed"] = usable & limits.allowed
        if task.depots is not None:
            chosen = np.isin(np.arange(len(depot)), list(task.depots))
            depot["allowed"] &= chosen | (depot["cost"] == 0)

    def _paid_for_fleet(self, task: Task) -> float:
        return 0.0 if task.fleet is None else float(task.fleet @ self.problem.arrays.vehicle_cost)

    def _building_order(self, random: np.random.Generator) -> Table:
        """Customers with most to lose from missing their nearest depot go first."""
        trips = np.sort(self.problem.round_trip[:, self.state.depot["allowed"]], axis=1)
        regret = trips[:, 1] - trips[:, 0] if trips.shape[1] > 1 else trips[:, 0]
        return np.argsort(-regret * random.uniform(0.8, 1.2, len(regret))).astype(np.int32)

    def _set_penalties(self, factor: float) -> None:
        for name in tables.PENALTY.names or ():
            self.state.penalty[name] = factor * self.strategy.base_penalty[name]


def _guess_leg_cost(problem: Problem) -> float:
    arrays = problem.arrays
    rate = (problem.per_distance + arrays.per_load_distance * arrays.capacity / 2).mean()
    leg = np.median(problem.site["remoteness"][: problem.customers]) / 5
    return float(rate * leg or arrays.vehicle_cost.max() or problem.depot_cost.max() or 1.0)
