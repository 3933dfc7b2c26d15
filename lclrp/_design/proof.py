"""A lower bound on the mean cost of every design, by branching on depots.

A node stands for the sets that hold its `opened` depots and lie within its `allowed` ones. Under
any such set, a day costs at least its own optimum when it pays for the opened depots and for those
other allowed ones that it uses. So the mean of bounds on those optima holds for the whole node.
A day pays the standing cost of the vehicles that it drives, which the fleet must have.
docs/design.md has the full argument.
"""

import heapq
import itertools
import math
import pickle
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from statistics import fmean

from lclrp._design.routing import Routing, routing_of
from lclrp._design.scenarios import DepotSet, with_depots
from lclrp._design.trials import Trials
from lclrp._study.bounding import BoundJob, JointJob, Proved, prove, prove_jointly
from lclrp._study.executors import Runner, WorkerError
from lclrp_instances.codes import Trouble
from lclrp_instances.notes import warn
from lclrp_instances.plan import OPTIMAL_GAP
from lclrp_runtime.clock import Clock

# A day or a node is done within these shares of its best plan. Both are within what `optimal` asks,
# and wider than the gap at which branch-and-price stops.
_DAY_GAP, _NODE_GAP = 0.3 * OPTIMAL_GAP, 0.6 * OPTIMAL_GAP
# The share of the time left for the days of the root, on which all else builds, and of other nodes.
_ROOT_SHARE, _NODE_SHARE = 0.8, 0.3
# The same for the route prices of all days at once. They are for days of so many customers, and for
# so many in all, which keeps their tables within memory.
_JOINT_SHARE, _JOINT_FROM, _MOST_JOINT_CUSTOMERS = 0.97, 70, 20_000
# Customers for each second and thread, at which their first bound comes. Until then they give none.
_JOINT_PACE = 40


@dataclass
class _Node:
    opened: DepotSet
    allowed: DepotSet
    bounds: list[float]
    # Days whose solver has ended, or has had its time.
    spent: set[int] = field(default_factory=set)


class Proof:
    def __init__(self, trials: Trials, runner: Runner, clock: Clock) -> None:
        self._trials, self._ledger, self._runner, self._clock = trials, trials.ledger, runner, clock
        self._packed = [pickle.dumps(self._ledger.alone(day)) for day in self._ledger.every_day]
        self._open: list[tuple[float, int, _Node]] = []
        self._ticket = itertools.count()
        # The least bound of the nodes that can be taken no further.
        self._settled = math.inf
        # That of all days at once, which holds for every node.
        self._floor = 0.0
        self._failures: set[str] = set()
        self._broken = False

    def lower_bound(self) -> float:
        """It runs until the gap is closed, the clock runs out, or no node can be improved."""
        ledger, days = self._ledger, self._ledger.every_day
        # A depot that costs nothing may as well be open, since it can stay idle.
        free = {
            g
            for g in ledger.usable
            if ledger.admits(ledger.usable) and ledger.rents[:, g].max() <= 0
        }
        root = self._node(ledger.forced | free, ledger.usable, [0.0] * len(days))
        # First a quick bound for every day, since one day without any would spoil the mean.
        self._solve(root, ledger.working_days, 0.0, _ROOT_SHARE, cheap=True)
        self._solve_jointly(root)
        self._push(root)
        while self._open and not (self._clock.expired or self._broken):
            if max(self._open[0][0], self._floor) >= self._cost * (1 - _NODE_GAP):
                break
            node = heapq.heappop(self._open)[2]
            for child in self._successors(node, _ROOT_SHARE if node is root else _NODE_SHARE):
                self._push(child)
        for failure in sorted(self._failures):
            warn(Trouble.SOLVER_STOPPED, f"the exact solver stopped: {failure}")
        return self._report()

    def _report(self, at_hand: float = math.inf) -> float:
        bound = min(at_hand, self._settled, self._open[0][0] if self._open else math.inf)
        bound = max(bound, self._floor)
        self._trials.lower_bound = min(bound, self._cost)
        return bound

    @property
    def _cost(self) -> float:
        assert self._trials.cost is not None
        return self._trials.cost

    def _node(self, opened: DepotSet, allowed: DepotSet, inherited: list[float]) -> _Node:
        node = _Node(opened, allowed, inherited)
        rents = (self._rent(node, day, opened) for day in self._ledger.every_day)
        node.bounds = [*map(max, inherited, rents)]
        return node

    def _rent(self, node: _Node, day: int, used: DepotSet) -> float:
        """The least of any set of the node that has these depots."""
        gains = (g for g in node.allowed if self._ledger.rents[day, g] < 0)
        return self._ledger.rent(node.opened.union(used, gains), day)

    def _mean(self, values: Sequence[float]) -> float:
        return math.inf if math.inf in values else math.fsum(self._ledger.shares * values)

    def _push(self, node: _Node) -> None:
        if self._ledger.admits(node.opened):
            heapq.heappush(self._open, (self._mean(node.bounds), -next(self._ticket), node))

    def _best(self, node: _Node, day: int) -> tuple[float, Routing | None]:
        """The day's cheapest known plan within the node, and its cost there."""
        ledger = self._ledger
        costed = (
            (ledger.free.hired_price(day, routing) + self._rent(node, day, routing.depots), routing)
            for routing in ledger.free.within(node.allowed, day)
            if ledger.admits(routing.depots | node.opened)
        )
        return min(costed, key=lambda pair: pair[0], default=(math.inf, None))

    def _successors(self, node: _Node, share: float) -> list[_Node]:
        """The node itself with better bounds, or its two halves, or nothing."""
        ledger = self._ledger
        costs, routings = zip(*(self._best(node, day) for day in ledger.every_day), strict=True)
        if math.inf in costs:
            tolerance = 0.0
            days = [day for day in ledger.working_days if costs[day] == math.inf]
        else:
            used = node.opened.union(*(routing.depots for routing in routings))
            used = ledger.extended(used, (g for g in node.allowed if ledger.mean_rents[g] < 0))
            if ledger.cost(used) < self._cost:
                ledger.count_as_routed(used)
                self._trials.note_leader()
            # If the days' own plans are far cheaper than the design, only branching can help. If
            # they are far dearer, a rough bound is enough. Neither calls for solving them exactly.
            tolerance = abs(self._cost - self._mean(costs)) / 2
            if node.opened == node.allowed and self._mean(costs) < self._cost:
                tolerance = 0.0
            days = [
                day
                for day in ledger.working_days
                if node.bounds[day] < costs[day] - max(tolerance, _DAY_GAP * costs[day])
            ]
        if days := [day for day in days if day not in node.spent]:
            self._solve(node, days, tolerance, share)
            return [node]
        if node.opened == node.allowed:
            self._settled = min(self._settled, self._mean(node.bounds))
            return []

        def dispute(g: int) -> tuple[float, float]:
            """The rent that the days which do not use a depot escape, though others need it."""
            users = fmean(routing is not None and g in routing.depots for routing in routings)
            rent = abs(float(ledger.mean_rents[g]))
            return rent * (1 - users) * (users > 0), rent

        g = max(sorted(node.allowed - node.opened), key=dispute)
        return [
            self._node(node.opened, node.allowed - {g}, node.bounds),
            self._node(node.opened | {g}, node.allowed, node.bounds),
        ]

    def _solve(
        self, node: _Node, days: list[int], tolerance: float, share: float, cheap: bool = False
    ) -> None:
        clock, slots = self._clock, self._runner.slots
        end = clock.seconds + share * (clock.limit - clock.seconds)

        def jobs() -> Iterator[BoundJob]:
            """Made as workers fall free, so that the time which one day leaves goes to the rest."""
            for done, day in enumerate(days):
                seconds = (end - clock.seconds) / math.ceil((len(days) - done) / slots)
                best = self._best(node, day)[1]
                limits = max(seconds, 0.02), tolerance, cheap
                change = partial(with_depots, opened=node.opened, allowed=node.allowed)
                yield BoundJob(self._packed[day], change, best.tours if best else None, *limits)

        results = self._runner.results(prove, jobs(), clock, self._trials.report, 1)
        try:
            for index, found in results:
                self._take(node, days[index], found, cheap)
                self._report(self._mean(node.bounds))
        except WorkerError as error:
            self._failures.add(str(error))
            self._broken = True

    def _solve_jointly(self, root: _Node) -> None:
        """Route prices for all days at once, where they are too large to be solved one by one."""
        ledger, clock = self._ledger, self._clock
        days = [day for day in ledger.working_days if ledger.shares[day]]
        sizes = [len(ledger.days[day].customers) for day in days]
        seconds, threads = _JOINT_SHARE * (clock.limit - clock.seconds), self._runner.slots
        most = min(_MOST_JOINT_CUSTOMERS, _JOINT_PACE * seconds * min(threads, 2))
        if not days or max(sizes) < _JOINT_FROM or sum(sizes) > most:
            return
        together, rest = [], [*root.bounds]
        for day in days:
            # A day that drives no routes keeps its own bound.
            if (routing := self._best(root, day)[1]) and routing.tours:
                alone = with_depots(ledger.alone(day), root.opened, root.allowed)
                together.append((alone, [*routing.tours], float(ledger.shares[day])))
                rest[day] = ledger.rebate(day, root.allowed)
        job = JointJob(together, seconds, threads)
        jobs, others = [job] * bool(together), self._mean(rest)
        try:
            for _, value in self._runner.results(prove_jointly, jobs, clock, self._trials.report):
                if value + others > self._cost * (1 + OPTIMAL_GAP):
                    self._failures.add("its bound was above a verified plan, and was dropped")
                else:
                    self._floor = value + others
        except WorkerError as error:
            self._failures.add(str(error))
            self._broken = True

    def _take(self, node: _Node, day: int, found: Proved, cheap: bool) -> None:
        ledger, before = self._ledger, (node.bounds[day], self._best(node, day)[0])
        for tours in found.plans:
            ledger.offer(day, routing_of(ledger.rent_free[day], tours))
        cost = self._best(node, day)[0]
        value = found.value + ledger.rebate(day, node.allowed)
        if value > cost * (1 + OPTIMAL_GAP) + 1e-300:
            self._failures.add("its bound was above a verified plan, and was dropped")
        else:
            node.bounds[day] = max(node.bounds[day], min(value, cost))
        if node.bounds[day] == math.inf and ledger.admits(node.allowed):
            reason = "branch-and-price finds that no routes keep every limit"
            if not ledger.refutation(node.allowed, [day]):
                ledger.refuted[node.allowed] = day, reason
        if found.failure:
            self._failures.add(found.failure)
        # A run that changed nothing is not repeated, so every node's turns come to an end.
        if not cheap and (found.spent or before == (node.bounds[day], cost)):
            node.spent.add(day)
