"""A surrogate model of what a set of depots costs, which learns from each set that is routed."""

import itertools
import math
from collections.abc import Callable

import numpy as np

from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.solution import Solution
from lclrp_heuristics.engine.facility_location import FACILITY, WALK, Location, explore
from lclrp_heuristics.strategies.siting.diving import dive
from lclrp_heuristics.strategies.siting.estimates import (
    planned_amounts,
    planned_rooms,
    service_costs,
)
from lclrp_heuristics.strategies.siting.settings import SITING
from lclrp_instances.arrays import Floats
from lclrp_runtime.records import row, table

DepotSet = frozenset[int]


class Surrogate:
    """A set's estimate is its fixed cost plus a weight times its transport cost.

    Under a cap on CO2 these are Lagrangian costs, at a `carbon_price`.
    """

    def __init__(
        self,
        problem: Problem,
        seed: int,
        halted: Callable[[], bool] = bool,
        carbon_price: float = 0.0,
    ) -> None:
        self._halted, self._carbon_price, self._refund = halted, carbon_price, 0.0
        if problem.capped:
            self._refund, problem = carbon_price * problem.max_co2, problem.priced(carbon_price)
        self._random = np.random.default_rng(seed)
        self._depots = np.flatnonzero(problem.arrays.usable)
        amount = planned_amounts(problem)
        service_cost = service_costs(problem)[:, self._depots]
        # Customers are numbered by neighbourhood, so a run of customers makes one point.
        starts = np.arange(0, problem.customers, -(-problem.customers // SITING.most_points))
        facility = table(FACILITY, len(self._depots))
        facility["cost"] = problem.depot_cost[self._depots]
        walk, rooms = row(WALK), planned_rooms(problem)
        walk.demand = max(float(amount.sum()), 1e-300)
        facility["capacity"] = np.clip(rooms[self._depots], 1e-300, walk.demand)
        walk.random = self._random.integers(2**63)
        walk.first_step = 0.15 * service_cost.min(axis=1).sum() / max(float(amount.sum()), 1e-100)
        rules = problem.depot_rules
        facility["site"], facility["contested"] = (
            rules.site[self._depots],
            rules.contested[self._depots],
        )
        walk.places = rules.places * rules.bind
        walk.resizing = SITING.resizing * (len(set(facility["site"])) < len(facility))
        self._location = Location(
            service_cost=np.ascontiguousarray(np.add.reduceat(service_cost, starts).T),
            amount=np.add.reduceat(amount, starts),
            facility=facility,
            cheapest=np.zeros(len(starts)),
            server=np.zeros(len(starts), np.int64),
            walk=walk,
        )
        self._problem, self._capacity = problem, rooms.tolist()
        self._transport: dict[DepotSet, float] = {}
        self._costs: dict[DepotSet, float] = {}
        self._failed: dict[DepotSet, float] = {}
        self._expanded: set[DepotSet] = set()
        self.everything: DepotSet = frozenset(self._depots.tolist())
        # All depots, or as many as the rules allow: those that are central, if they have the room.
        self.widest = self.everything
        if rules.bind:
            remoteness = np.zeros(len(rooms))
            remoteness[self._depots] = service_cost.sum(axis=0)
            widest = rules.cheapest(remoteness, rules.most)
            widest = rules.with_room(widest, rooms, SITING.spare_room * walk.demand, remoteness)
            self.widest = frozenset(np.flatnonzero(widest).tolist())

    def initial_sets(self, work: float) -> list[DepotSet]:
        """Anneal once for each weight, within about `work` additions; return each one's best."""
        count, points = self._location.service_cost.shape
        best = [self.widest]
        if count > SITING.many_depots:
            best = [dive(self._problem, work, self._halted)]
            self._explore(best[0], 1, 1.0, 1.0)
            if len(best[0]) > SITING.many_depots:
                return best
        steps = int(min(500 + 25 * count**2, 2 + work / (len(SITING.weights) * count * points)))
        self._explore(self.widest, 1, 1.0, 1.0)
        typical = self._transport[self.widest] + np.median(self._location.facility["cost"])
        for weight in SITING.weights:
            scale = max(float(typical), 1e-100) / count
            self._explore(best[-1], steps, weight, scale)
            best.append(
                min(self._transport, key=lambda s: self._fixed(s) + weight * self._transport[s])
            )
        return list(dict.fromkeys(best[1:]))

    def record(self, depots: DepotSet, plan: Solution) -> None:
        """Learn from a search that was allowed these depots."""
        if plan.cost == math.inf:
            if depots:
                self._failed[depots] = self.room(depots)
            return
        idle, own = self._fixed(depots - plan.depots), plan.cost + self._carbon_price * plan.co2
        for used, cost in ((depots, own + idle), (plan.depots, own)):
            if not used:
                continue
            self._costs[used] = min(cost, self._costs.get(used, cost))
            if used not in self._transport:
                self._explore(used, 1, 1.0, 1.0)

    def propose(self) -> list[tuple[DepotSet, float]]:
        """Some untried sets with their predicted cost, the most promising first."""
        costs, failed = self._costs, self._failed
        for depots in sorted(costs or failed, key=lambda s: costs.get(s, -self.room(s)))[:3]:
            self._add_neighbours(depots)
        untried = [
            depots for depots in self._transport if depots not in costs and depots not in failed
        ]
        if not untried:
            return []
        # Sets with room enough on paper look cheap even if the goods cannot be packed into them.
        enough = min(map(self.room, costs), default=math.inf)
        too_little = max((room for room in failed.values() if room < enough), default=-1.0)
        tight_left = SITING.tight_in_batch if len(failed) < SITING.most_failures else 0
        predicted, batch = self._predict(costs, untried), []
        for index in np.argsort(predicted, kind="stable"):
            tight = self.room(untried[index]) <= too_little
            tight_left -= tight
            if not tight or tight_left >= 0:
                batch.append((untried[index], predicted[index] - self._refund))
            if len(batch) == SITING.batch:
                break
        return batch

    def room(self, depots: DepotSet) -> float:
        return sum(self._capacity[depot] for depot in sorted(depots))

    def alternatives(self, depots: DepotSet, count: int) -> list[DepotSet]:
        """The likeliest sets that differ from this one by a depot opened, closed or moved."""
        if not depots:
            return [self.widest]
        self._add_neighbours(depots)
        self._explore(depots, 1, 1.0, 1.0)
        near = [s for s in self._transport if s != depots and len(s - depots) < 2 > len(depots - s)]
        if not near:
            return []
        own, *predicted = self._predict(self._costs, [depots, *near])
        bar = own + SITING.plausible * max(0.0, own - self._fixed(depots))
        order = np.argsort(predicted, kind="stable")[:count]
        return [near[index] for index in order if predicted[index] <= bar or index == order[0]]

    def _predict(self, costs: dict[DepotSet, float], sets: list[DepotSet]) -> Floats:
        """Ridge regression of the estimate's error on the transport cost and on each depot."""
        if not costs:
            return np.array([self._fixed(depots) + self._transport[depots] for depots in sets])
        least = min(costs.values())
        tried = [s for s in costs if costs[s] <= SITING.trusted_range * least]
        unit = 0.05 * np.mean([self._transport[s] for s in tried]) + 1e-100

        def features(group: list[DepotSet]) -> tuple[Floats, Floats]:
            members = np.zeros((len(group), self._problem.arrays.depots))
            for index, depots in enumerate(group):
                members[index, list(depots)] = 1.0
            transport = np.array([self._transport[s] for s in group])
            columns = np.column_stack([members, members.sum(axis=1), transport / unit])
            return columns, members @ self._problem.depot_cost + transport

        known, estimates = features(tried)
        errors = np.array([costs[s] for s in tried]) - estimates
        centre = known.mean(axis=0)
        known -= centre
        gram = known @ known.T + np.eye(len(tried))
        slopes = known.T @ np.linalg.solve(gram, errors - errors.mean())
        unknown, estimates = features(sets)
        predicted: Floats = estimates + errors.mean() + (unknown - centre) @ slopes
        return predicted

    def _add_neighbours(self, depots: DepotSet) -> None:
        if depots in self._expanded:
            return
        self._expanded.add(depots)
        pairs = list(itertools.product([-1, *depots], [-1, *(self.everything - depots)]))
        if self._problem.depot_rules.bind:
            pairs = self._allowed(depots, pairs)
        for index in self._random.permutation(len(pairs))[: SITING.most_neighbours]:
            closed, opened = pairs[index]
            other = (depots | {opened}) - {closed, -1}
            if (
                other
                and other not in self._transport
                and self.room(other) >= self._location.walk.demand
            ):
                self._explore(other, 1, 1.0, 1.0)

    def _allowed(self, depots: DepotSet, pairs: list[tuple[int, int]]) -> list[tuple[int, int]]:
        """Of the pairs of a depot to close and one to open, where -1 is none."""
        rules = self._problem.depot_rules
        everyone = np.arange(len(rules.site))
        members = np.isin(everyone, list(depots))
        joins = {g: rules.may_join(members & (everyone != g)) | rules.forced for g in (-1, *depots)}
        return [(closed, opened) for closed, opened in pairs if opened < 0 or joins[closed][opened]]

    def _explore(self, depots: DepotSet, steps: int, weight: float, scale: float) -> None:
        facility, walk = self._location.facility, self._location.walk
        facility["open"] = facility["kept_open"] = [g in depots for g in self._depots]
        facility["multiplier"] = facility["kept_multiplier"] = 0.0
        # In stages, between which the clock is read.
        stages = 1 + steps * self._location.service_cost.size // SITING.stage_work
        temperatures = (
            scale * np.geomspace(*SITING.temperatures, stages + 1) if steps > 1 else (1.0, 1.0)
        )
        walk.weight = weight
        for first, last in itertools.pairwise(temperatures):
            walk.start_temperature, walk.end_temperature = first, last
            rows = min(steps, max(10, SITING.kept_sets // stages))
            seen, transport = np.zeros((rows, len(facility)), np.bool_), np.zeros(rows)
            for index in range(
                min(rows, explore(self._location, -(-steps // stages), seen, transport))
            ):
                found = frozenset(self._depots[seen[index]].tolist())
                self._transport[found] = max(
                    float(transport[index]), self._transport.get(found, 0.0)
                )
            if self._halted():
                return

    def _fixed(self, depots: DepotSet) -> float:
        return float(self._problem.depot_cost[list(depots)].sum())
