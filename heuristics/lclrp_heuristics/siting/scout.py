"""Proposes depot sets, and learns from each routed one how far to trust the estimate."""

import itertools
import math
from collections.abc import Callable

import numpy as np

from lclrp_heuristics.core.tables import row, table
from lclrp_heuristics.problem import Problem, Solution
from lclrp_heuristics.siting.location import FACILITY, WALK, Location, explore
from lclrp_instances.arrays import Floats

DepotSet = frozenset[int]

_MOST_POINTS = 800
_KEPT = 400
# An alternative is worth a try if it is predicted within this share of the routing cost.
_PLAUSIBLE = 0.06
_WAVE, _TIGHT_PER_WAVE, _MOST_FAILURES = 8, 2, 24
_STAGE_WORK = 100_000_000
_MOST_NEIGHBOURS = 300
# The estimate counts a full vehicle's round trip, which real routes over- or undershoot.
_WEIGHTS = (1.0, 0.6, 1.5)


class Scout:
    """A set's estimate is its fixed cost plus a weight times its haulage."""

    def __init__(self, problem: Problem, seed: int, halted: Callable[[], bool] = bool) -> None:
        self._halted = halted
        self._random = np.random.default_rng(seed)
        self._depots = np.flatnonzero(problem.arrays.usable)
        amount = max(problem.delivery, problem.pickup, key=np.sum)
        haul = _haul_costs(problem)[:, self._depots]
        # Customers are numbered by neighbourhood, so a run of customers makes one point.
        starts = np.arange(0, problem.customers, -(-problem.customers // _MOST_POINTS))
        facility = table(FACILITY, len(self._depots))
        facility["cost"] = problem.depot_cost[self._depots]
        walk = row(WALK)
        walk.demand = max(float(amount.sum()), 1e-300)
        facility["capacity"] = np.clip(problem.depot_capacity[self._depots], 1e-300, walk.demand)
        walk.random = self._random.integers(2**63)
        walk.first_stride = 0.15 * haul.min(axis=1).sum() / max(float(amount.sum()), 1e-100)
        self._location = Location(
            haul=np.ascontiguousarray(np.add.reduceat(haul, starts).T),
            amount=np.add.reduceat(amount, starts),
            facility=facility,
            cheapest=np.zeros(len(starts)),
            server=np.zeros(len(starts), np.int64),
            walk=walk,
        )
        self._problem, self._capacity = problem, problem.depot_capacity.tolist()
        self._hauls: dict[DepotSet, float] = {}
        self._costs: dict[DepotSet, float] = {}
        self._failed: dict[DepotSet, float] = {}
        self._expanded: set[DepotSet] = set()
        self.everything: DepotSet = frozenset(self._depots.tolist())

    def survey(self, work: float) -> list[DepotSet]:
        """Anneal once for each weight, within about `work` additions; return each one's best."""
        count, points = self._location.haul.shape
        steps = int(min(500 + 25 * count**2, 2 + work / (len(_WEIGHTS) * count * points)))
        self._explore(self.everything, 1, 1.0, 1.0)
        typical = self._hauls[self.everything] + np.median(self._location.facility["cost"])
        best = [self.everything]
        for weight in _WEIGHTS:
            scale = max(float(typical), 1e-100) / count
            self._explore(best[-1], steps, weight, scale)
            best.append(min(self._hauls, key=lambda s: self._fixed(s) + weight * self._hauls[s]))
        return list(dict.fromkeys(best[1:]))

    def record(self, depots: DepotSet, plan: Solution) -> None:
        """Learn from a search that was allowed these depots."""
        if plan.cost == math.inf:
            self._failed[depots] = self.room(depots)
            return
        idle = self._fixed(depots - plan.depots)
        for used, cost in ((depots, plan.cost + idle), (plan.depots, plan.cost)):
            self._costs[used] = min(cost, self._costs.get(used, cost))
            if used not in self._hauls:
                self._explore(used, 1, 1.0, 1.0)

    def propose(self) -> list[tuple[DepotSet, float]]:
        """Some untried sets with their predicted cost, the most promising first."""
        costs, failed = self._costs, self._failed
        for depots in sorted(costs or failed, key=lambda s: costs.get(s, -self.room(s)))[:3]:
            self._add_neighbours(depots)
        untried = [depots for depots in self._hauls if depots not in costs and depots not in failed]
        if not untried:
            return []
        # Sets with room enough on paper look cheap even if the goods cannot be packed into them.
        enough = min(map(self.room, costs), default=math.inf)
        too_little = max((room for room in failed.values() if room < enough), default=-1.0)
        doubts = _TIGHT_PER_WAVE if len(failed) < _MOST_FAILURES else 0
        predicted, wave = self._predict(costs, untried), []
        for index in np.argsort(predicted, kind="stable"):
            tight = self.room(untried[index]) <= too_little
            doubts -= tight
            if not tight or doubts >= 0:
                wave.append((untried[index], predicted[index]))
            if len(wave) == _WAVE:
                break
        return wave

    def room(self, depots: DepotSet) -> float:
        return sum(self._capacity[depot] for depot in sorted(depots))

    def alternatives(self, depots: DepotSet, count: int) -> list[DepotSet]:
        """The likeliest sets that differ from this one by a depot opened, closed or moved."""
        self._add_neighbours(depots)
        self._explore(depots, 1, 1.0, 1.0)
        near = [s for s in self._hauls if s != depots and len(s - depots) < 2 > len(depots - s)]
        if not near:
            return []
        own, *predicted = self._predict(self._costs, [depots, *near])
        bar = own + _PLAUSIBLE * max(0.0, own - self._fixed(depots))
        order = np.argsort(predicted, kind="stable")[:count]
        return [near[index] for index in order if predicted[index] <= bar or index == order[0]]

    def _predict(self, costs: dict[DepotSet, float], sets: list[DepotSet]) -> Floats:
        """Ridge regression of the estimate's error on the haulage and on each depot."""
        if not costs:
            return np.array([self._fixed(depots) + self._hauls[depots] for depots in sets])
        least = min(costs.values())
        tried = [s for s in costs if costs[s] <= 1.15 * least]
        unit = 0.05 * np.mean([self._hauls[s] for s in tried]) + 1e-100

        def features(group: list[DepotSet]) -> tuple[Floats, Floats]:
            members = np.zeros((len(group), self._problem.arrays.depots))
            for index, depots in enumerate(group):
                members[index, list(depots)] = 1.0
            hauls = np.array([self._hauls[s] for s in group])
            columns = np.column_stack([members, members.sum(axis=1), hauls / unit])
            return columns, members @ self._problem.depot_cost + hauls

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
        for index in self._random.permutation(len(pairs))[:_MOST_NEIGHBOURS]:
            closed, opened = pairs[index]
            other = (depots | {opened}) - {closed, -1}
            if (
                other
                and other not in self._hauls
                and self.room(other) >= self._location.walk.demand
            ):
                self._explore(other, 1, 1.0, 1.0)

    def _explore(self, depots: DepotSet, steps: int, weight: float, scale: float) -> None:
        facility, walk = self._location.facility, self._location.walk
        facility["open"] = facility["kept_open"] = [g in depots for g in self._depots]
        facility["toll"] = facility["kept_toll"] = 0.0
        # In stages, between which Ctrl-C and the clock are heard.
        stages = 1 + steps * self._location.haul.size // _STAGE_WORK
        temperatures = scale * np.geomspace(0.5, 0.01, stages + 1) if steps > 1 else (1.0, 1.0)
        for hot, cold in itertools.pairwise(temperatures):
            walk.weight, walk.hot, walk.cold = weight, hot, cold
            rows = min(steps, max(10, _KEPT // stages))
            seen, hauls = np.zeros((rows, len(facility)), np.bool_), np.zeros(rows)
            for index in range(
                min(rows, explore(self._location, -(-steps // stages), seen, hauls))
            ):
                found = frozenset(self._depots[seen[index]].tolist())
                self._hauls[found] = max(float(hauls[index]), self._hauls.get(found, 0.0))
            if self._halted():
                return

    def _fixed(self, depots: DepotSet) -> float:
        return float(self._problem.depot_cost[list(depots)].sum())


def _haul_costs(problem: Problem) -> Floats:
    """Each customer's share of a round trip from each depot, on the most economical vehicle."""
    arrays = problem.arrays
    amount = np.maximum(problem.delivery, problem.pickup)
    capacity = np.minimum(arrays.capacity, amount.sum() or np.inf)
    half_full = problem.per_distance + arrays.per_load_distance * capacity / 2
    best = np.argmin(half_full / capacity)
    share = np.maximum(amount / capacity[best], 0.5 / problem.customers)
    haul: Floats = problem.round_trip * (half_full[best] * share)[:, None]
    return haul
