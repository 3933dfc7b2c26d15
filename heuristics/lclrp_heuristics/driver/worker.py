"""One thread's search: compiled state, driven in short batches so that Python keeps the time."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from lclrp_heuristics.decisions import construction
from lclrp_heuristics.decisions.loop import compiled_loop
from lclrp_heuristics.decisions.operators.catalogue import pool_of
from lclrp_heuristics.driver import journeys
from lclrp_heuristics.driver.adapters import seed_numba
from lclrp_heuristics.driver.first_depots import first_depots, moved_to
from lclrp_heuristics.driver.own_rules import raise_any_fault
from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.savings import pairs_by_saving
from lclrp_heuristics.driver.scales import guessed_leg_cost, mean_leg_cost, penalty_floor, scales_of
from lclrp_heuristics.driver.settings import DRIVER
from lclrp_heuristics.driver.solution import NOTHING, Solution
from lclrp_heuristics.driver.state import new_high_level, new_route_pool, new_state
from lclrp_heuristics.driver.task import Allowance, Rules, Task
from lclrp_heuristics.driver.trace import Bests
from lclrp_heuristics.engine.carbon import CARBON
from lclrp_heuristics.engine.limits import DEPOT_ROUTES, FLEET, LIMITS
from lclrp_heuristics.engine.tables import CO2, COST, NONE, ROUTE_SUMMARY
from lclrp_instances.arrays import Flags
from lclrp_runtime.jit import Table
from lclrp_runtime.records import table

_TYPE_COSTS = ("fixed_cost", "per_distance", "per_load_distance", "per_duration", "per_energy")


@dataclass
class Worker:
    problem: Problem
    rules: Rules
    halt: threading.Event = field(default_factory=threading.Event)
    on_better: Callable[[Bests], None] = lambda bests: None
    iterations: int = 0
    seconds: float = 0.0

    def __post_init__(self) -> None:
        self.state = new_state(self.problem, self.rules)
        self._pool, self._members = pool_of(self.rules.preset, self.problem.arrays), NOTHING.stops
        self.high_level = new_high_level(self.rules, self._pool)
        self.route_pool = new_route_pool(self.rules)
        self._vehicle = self.state.vehicle.copy()
        self._vehicle["fixed_cost"] = self.problem.arrays.vehicle_cost
        self._batch, self._whole = 16, Allowance.of_all(self.problem)
        self._set_leg_cost(guessed_leg_cost(self.problem))
        # Under a cap on CO2, the price that each task starts with.
        self.carbon_price = float(self.state.carbon.unit)

    def run(self, task: Task) -> Solution:
        """The best feasible plan of the task, or else its last plan."""
        began = time.perf_counter()
        self.load(task)
        scalars, control, done = self.state.scalars, self.high_level.control, 0
        fleet_cost = 0 if task.fleet is None else task.fleet @ self.problem.arrays.vehicle_cost
        traced = self._finds_whole_plans(task)
        if traced and scalars.best_cost < math.inf:
            self.on_better(Bests.just_now(scalars.best_cost + fleet_cost))
        while True:
            if task.iterations is None:
                left = task.seconds - (time.perf_counter() - began)
                rate = self._batch / DRIVER.batch_seconds
                count = min(self._batch, math.ceil(left * rate))
                if count > 0:
                    control.progress = 1 - left / task.seconds
                    control.step = 1 / (rate * task.seconds)
            else:
                count = min(self._batch, task.iterations - done)
            if count <= 0 or self.halt.is_set():
                return self.solution(best=self._has_best and not task.keep_last)
            steps, took = self._run_batch(count)
            done += steps
            if traced and control.bests:
                found = self.high_level.best[: control.bests]
                ago = control.iteration - found["iteration"]
                self.on_better(Bests(found["cost"] + fleet_cost, ago, ago * (took / steps)))

    def _finds_whole_plans(self, task: Task) -> bool:
        """A region does so only if it is the only one, and hands back its best."""
        only = len(self._members) == self.problem.customers and not task.keep_last
        as_asked = task.max_co2 is None and task.carrier_markup == 1 and task.type_factors is None
        return as_asked and (task.allowance is None or only)

    @property
    def _has_best(self) -> bool:
        return bool(self.state.carbon.least_co2 < math.inf)

    def iterate(self, count: int) -> float:
        """Up to `count` iterations. Returns the sum of the prices of the accepted moves."""
        return compiled_loop(self._pool)(self.state, self.high_level, self.route_pool, count)

    def _run_batch(self, count: int) -> tuple[int, float]:
        """Returns the iterations done and their seconds, which size the next batch."""
        began, first = time.perf_counter(), int(self.high_level.control.iteration)
        self.iterate(count)
        if self.rules.own:
            raise_any_fault(self.rules.own, self.high_level.frames, self.state.own_routes)
        done, took = int(self.high_level.control.iteration) - first, time.perf_counter() - began
        self.iterations += done
        self.seconds += took
        fitting = int(done * DRIVER.batch_seconds / max(took, 1e-6))
        self._batch = max(1, min(4 * self._batch, fitting))
        return done, took

    def load(self, task: Task, at_random: bool = False) -> None:
        """Set the state up for a task. `at_random` builds the first plan as the paper does."""
        problem, state, control = self.problem, self.state, self.high_level.control
        random = np.random.default_rng(task.seed)
        state.scalars.random, control.random = random.integers(2**63, size=2)
        if self.rules.own:
            seed_numba(task.seed % 2**32)
        state.scalars.negligible = self.negligible
        control.progress, control.step = 0.0, 1 / (task.iterations or 1)
        control.start_temperature = task.start_temperature * self.leg_cost
        control.end_temperature = task.end_temperature * self.leg_cost
        control.leg_cost, control.infeasible_share = self.leg_cost, task.infeasible_share
        control.pinned_until, state.scalars.pinned = task.pinned_share, task.pinned_share > 0

        # Pooling walks the whole plan, so at this period it adds two steps to an iteration.
        pools = self.rules.pools_routes and task.allowance is None and task.type_factors is None
        control.pooling_period = max(50, problem.customers // 2) * pools
        floor = self._set_floors(task)
        task = self._set_depots(task, random)
        self._set_fleet(task)
        if problem.capped:
            self._set_cap(task, random)
        unplaced: Table = np.zeros(0, np.int32)
        if task.allowance is None and len(task.start.customers) < problem.customers:
            order = self._building_order(random)
            unplaced = order[~np.isin(order, task.start.customers)]
        if not self.rules.penalised:
            self._set_penalties(math.inf)
        elif not task.resume:
            self._set_penalties(DRIVER.building_penalty)
        if state.journeys is not None:
            journeys.mark_trips_and_carriers(state, problem, task)
            # No first customer pays for a vehicle, so a plan from nothing serves all that it can.
            from_nothing = len(unplaced) == problem.customers
            state.scalars.reluctance = DRIVER.reluctance * self.leg_cost * from_nothing
        construction.load(state, task.start.routes, task.start.stops)
        if task.by_savings and state.journeys is None:
            self._build_by_savings(unplaced)
        self._add_customers(unplaced[state.node["route"][unplaced] == NONE], at_random)
        self._members = members = np.concatenate([task.start.customers, unplaced])
        state.scalars.members = len(members)
        focus = task.focus if task.focus is not None and len(task.focus) else members
        state.members[: len(focus)], state.scalars.focus = focus, len(focus)
        self._release_depots(task)
        if self.rules.penalised and not task.resume:
            self._set_penalties(max(1.0, floor))
        control.start_cost = state.scalars.best_cost

    def _build_by_savings(self, customers: Table) -> None:
        """Limits on the number of routes are lifted meanwhile, since it starts with so many."""
        state, counts = self.state, [self.state.limit[i] for i in (DEPOT_ROUTES, FLEET)]
        penalties = [limit["penalty"] for limit in counts]
        for limit in counts:
            limit["penalty"] = 0.0
        if construction.add_customers(state, customers, construction.ALONE) == len(customers):
            state.scalars.members = len(customers)
            pairs = pairs_by_saving(self.problem, self.solution(best=False))
            while len(pairs) and not self.halt.is_set():
                pairs = pairs[construction.link_customers(state, pairs) :]
        for limit, penalty in zip(counts, penalties, strict=True):
            limit["penalty"] = penalty

    def _add_customers(self, unplaced: Table, at_random: bool) -> None:
        """Soon after a halt, what is left goes into vehicles by neighbourhood, which is quick."""
        state, add, deadline = self.state, construction.add_customers, math.inf
        placed = add(
            state, unplaced, construction.AT_RANDOM if at_random else construction.CHEAPEST
        )
        while not at_random and 0 < placed < len(unplaced):
            unplaced = unplaced[placed:]
            if self.halt.is_set():
                deadline = min(deadline, time.perf_counter() + DRIVER.grace_seconds)
            if time.perf_counter() > deadline:
                penalties, unplaced = state.limit["penalty"].copy(), np.sort(unplaced)
                self._set_penalties(math.inf)
                unplaced = unplaced[add(state, unplaced, construction.IN_ORDER) :]
                state.limit["penalty"] = penalties
            placed = add(state, unplaced, construction.CHEAPEST)

    def evaluate(self, plan: Solution) -> Solution:
        """The same plan, with its costs."""
        self.load(Task(seed=0, start=plan, resume=True))
        return self.solution(best=self._has_best)

    def solution(self, best: bool = True) -> Solution:
        """The best feasible plan since `load`, or the current one."""
        state, members = self.state, int(self.state.scalars.members)
        routes, stops = table(ROUTE_SUMMARY, members), np.zeros(members, np.int32)
        routes = routes[: construction.unload(state, routes, stops, best)].copy()
        # A task with a fleet of its own left the vehicles' fixed costs out.
        routes["cost"] += state.vehicle["prepaid"][routes["vehicle"]]
        depots = np.unique(routes["depot"])
        at_depots = state.depot_rates["cost"][:, depots].sum(axis=1)
        cost = float(routes["cost"].sum() + at_depots[COST])
        if own_fleet := self.problem.arrays.own_fleet:
            cost += own_fleet.cost(routes["depot"], routes["vehicle"])
        surcharge = 0.0 if best else float(state.limit["first_penalty"] @ state.limit["excess"])
        stops = stops[: routes["size"].sum()]
        plan = Solution(routes, stops, cost if best else math.inf, cost + surcharge)
        if state.journeys is not None:
            plan = journeys.with_trips_and_carriers(state, self.problem, plan, self._members, best)
        if not self.problem.capped:
            return plan
        co2 = float(routes["co2"].sum() + at_depots[CO2])
        co2 += self.problem.arrays.carrier_co2[self.problem.original[plan.carried]].sum()
        plan = replace(plan, co2=co2, uncapped_cost=plan.cost)
        if co2 <= self.problem.max_co2:
            return plan
        charge = DRIVER.excess_co2_price * self.carbon_price * (co2 - self.problem.max_co2)
        return replace(plan, cost=math.inf, penalised_cost=plan.penalised_cost + charge)

    def calibrate(self, plan: Solution) -> None:
        """Take the scale of temperatures and penalties from a feasible plan."""
        feasible = min(plan.cost, plan.uncapped_cost) < math.inf
        if feasible and (leg_cost := mean_leg_cost(self.problem, plan)) > 0:
            self._set_leg_cost(leg_cost)

    def _set_leg_cost(self, leg_cost: float) -> None:
        self.leg_cost, self.negligible = leg_cost, DRIVER.negligible * leg_cost
        scales = scales_of(self.problem)
        for row, limit in zip(self.state.limit, LIMITS, strict=True):
            typical, row["magnitude"] = getattr(scales, limit.unit)
            row["first_penalty"] = limit.legs * leg_cost / typical

    def _set_penalties(self, factor: float) -> None:
        self.state.limit["penalty"] = factor * self.state.limit["first_penalty"]

    def _set_floors(self, task: Task) -> float:
        """Under the penalties. Returns the floor, in first penalties."""
        limit, floor = self.state.limit, task.least_penalty or penalty_floor(self.problem)
        limit["least_penalty"] = floor * limit["first_penalty"]
        priced = task.least_penalty is None and self.state.journeys is None
        self.high_level.control.prices_fleet = priced
        self.state.vehicle["multiplier"] *= priced and task.resume
        if priced:
            limit[FLEET]["least_penalty"] *= DRIVER.priced_fleet_floor / floor
        return floor

    def _set_depots(self, task: Task, random: np.random.Generator) -> Task:
        """For the first plan. Returns the task, with a start that keeps the rules on depots."""
        problem, depot = self.problem, self.state.depot
        given = task.allowance or self._whole
        depot["available"], depot["cost"] = given.depot_available, given.depot_cost
        depot["delivery_room"], depot["pickup_room"] = given.delivery_room, given.pickup_room
        rates = self.state.depot_rates["cost"]
        rates[COST], rates[CO2] = given.depot_cost, given.depot_co2 * problem.capped
        allowed = problem.arrays.usable & given.allowed
        wanted = allowed & self._among(task.depots)
        depot["allowed"] = allowed & (wanted | ~rates.any(axis=0))
        # A user's start may have a depot that one which is forced open rules out.
        unusable = not problem.arrays.usable[task.start.routes["depot"]].all()
        if not (problem.depot_rules.bind or unusable) or task.allowance is not None:
            return task
        depot["allowed"] = first = first_depots(problem, wanted, task.start, random)
        if first[task.start.routes["depot"]].all():
            return task
        return replace(task, start=moved_to(problem, task.start, first))

    def _among(self, depots: frozenset[int] | None) -> Flags:
        among = np.full(len(self.state.depot), not depots)
        among[list(depots or ())] = True
        return among

    def _release_depots(self, task: Task) -> None:
        """For the loop, which watches the rules only if its depots together would break them."""
        problem, depot, scalars = self.problem, self.state.depot, self.state.scalars
        rules, given = problem.depot_rules, task.allowance or self._whole
        wanted = self._among(None if task.free_depots else task.depots)
        depot["allowed"] |= wanted & problem.arrays.usable & given.allowed
        watched = rules.bind and (task.allowance is not None or not rules.allow(depot["allowed"]))
        depot["contested"], depot["site"] = given.contested & watched, rules.site
        depot["free"], depot["barred"] = (depot["cost"] == 0) & ~depot["contested"], False
        scalars.contested, scalars.places = watched, given.places

    def _set_fleet(self, task: Task) -> None:
        problem, vehicle, scalars = self.problem, self.state.vehicle, self.state.scalars
        given = task.allowance or self._whole
        if task.fleet is None:
            vehicle["available"] = given.available if task.available is None else task.available
            scalars.most_routes = task.most_routes or len(self.state.route)
        else:
            vehicle["available"], scalars.most_routes = task.fleet, task.fleet.sum()
        vehicle["prepaid"] = problem.arrays.vehicle_cost * (task.fleet is not None)
        factors = 1.0 if task.type_factors is None else task.type_factors
        for name in _TYPE_COSTS:
            costs = self._vehicle[name] - (vehicle["prepaid"] if name == "fixed_cost" else 0.0)
            vehicle[name] = self.state.vehicle_rates[name][COST] = factors * costs
        scalars.least_fixed_cost = vehicle["fixed_cost"].min()
        scalars.least_per_distance = vehicle["per_distance"].min()
        if own_fleet := problem.arrays.own_fleet:
            spare, routes = self.state.spare_vehicles, task.start.routes
            # Regions run side by side, so each keeps to the vehicles that it has.
            spare[:] = own_fleet.owned if task.allowance is None else 0
            np.add.at(spare, (routes["depot"], routes["vehicle"]), task.allowance is not None)

    def _set_cap(self, task: Task, random: np.random.Generator) -> None:
        carbon, given = self.state.carbon, task.allowance or self._whole
        carbon.cap = given.max_co2 if task.max_co2 is None else task.max_co2
        price = self.carbon_price if task.carbon_price is None else task.carbon_price
        carbon.price = np.clip(price, *carbon.unit * np.array(CARBON.prices)) * self.rules.penalised
        carbon.kink, carbon.step, carbon.balance = random.choice(CARBON.kinks), CARBON.first_step, 0

    def _building_order(self, random: np.random.Generator) -> Table:
        """By regret: customers with most to lose from missing their nearest depot go first."""
        trips = np.sort(self.problem.round_trip[:, self.state.depot["allowed"]], axis=1)
        regret = trips[:, 1] - trips[:, 0] if trips.shape[1] > 1 else trips[:, 0]
        return np.argsort(-regret * random.uniform(0.8, 1.2, len(regret))).astype(np.int32)
