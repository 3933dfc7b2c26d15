"""Solving the extensive form, with every design checked and costed by the verifier."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from lclrp_instances.arrays import Floats, Tour, to_arrays
from lclrp_instances.instance import Instance
from lclrp_instances.plan import OPTIMAL_GAP, Plan
from lclrp_mip.extensive_form.model import Model
from lclrp_mip.extensive_form.reach import heeds_co2
from lclrp_mip.extensive_form.routes import listed_routes
from lclrp_runtime.clock import Clock
from lclrp_verify.check import check
from lclrp_verify.days import DaysFigures, fleet_faults, over_days
from lclrp_verify.tolerance import exceeds

# A bound's error goes by the dearest column. If that costs more than so many times the best
# solution, the program is solved again without it.
_MOST_SPREAD = 4
# Solves of one program. Ordinary numbers need a few.
MOST_ROUNDS = 200


class Outcome(NamedTuple):
    """The best design found, and a `bound` below which no design costs.

    It is `optimal`, or `infeasible`, or else the solver stopped first, as a rule for the clock.
    With no design, `tours` is None and `cost` is infinite. From `least_co2`, both `bound` and
    `cost` are the mean kg of CO2.
    """

    bound: float = 0.0
    cost: float = math.inf
    # All that are paid for, whether used or idle.
    depots: frozenset[int] = frozenset()
    # By day.
    tours: tuple[tuple[Tour, ...], ...] | None = None

    @property
    def optimal(self) -> bool:
        return self.tours is not None and self.bound >= self.cost * (1 - OPTIMAL_GAP)

    @property
    def infeasible(self) -> bool:
        return self.bound == math.inf


class ExtensiveForm:
    """For days that are `aligned`, and that `is_small` accepts. It lists their routes at once.

    Only one that is `capped` can limit or minimise the mean CO2. A day's own cap always holds.
    """

    def __init__(self, days: Sequence[Instance], clock: Clock, capped: bool = False) -> None:
        self._days, self._clock = [to_arrays(day) for day in days], clock
        self._by_co2 = heeds_co2(days, capped)
        listed = (listed_routes(day, clock, self._by_co2) for day in self._days)
        self._routes = [routes for routes in listed if routes is not None]

    def solve(
        self,
        territories: bool,
        depots: frozenset[int] | None = None,
        clock: Clock | None = None,
        max_co2: float = math.inf,
    ) -> Outcome:
        """With `depots`, for that network alone: one that breaks a status or a rule is infeasible.

        `clock` takes the place of the first one, for this call. `max_co2` limits the mean CO2.
        """
        return self._solve(territories, depots, clock or self._clock, max_co2, cleanest=False)

    def least_co2(self, territories: bool, clock: Clock | None = None) -> Outcome:
        """A design with the least mean CO2, whatever it costs."""
        return self._solve(territories, None, clock or self._clock, math.inf, cleanest=True)

    def _solve(
        self,
        territories: bool,
        depots: frozenset[int] | None,
        clock: Clock,
        max_co2: float,
        cleanest: bool,
    ) -> Outcome:
        if (cleanest or max_co2 < math.inf) and not self._by_co2:
            raise ValueError("the routes were listed by cost alone; make the form with capped=True")
        if len(self._routes) < len(self._days):
            return Outcome()
        model = Model(self._days, self._routes, territories, depots, max_co2)
        if cleanest:
            model.turn_to_co2()
        values, bound = _minimise(model, clock)
        if values is None:
            return Outcome(bound)
        network = model.depots(values)
        if not all(day.instance.weight for day in self._days):
            model.turn_to_weightless_days(values)
            better, _ = _minimise(model, clock)
            values = values if better is None else better
        tours = model.tours(values)
        figures = self._verified(network, tours)
        if figures is None or exceeds(figures.mean.co2, max_co2):
            return Outcome(bound)
        value = figures.mean.co2 if cleanest else figures.cost
        # A bound that a verified design contradicts is worth nothing.
        return Outcome(bound if bound <= value else 0.0, value, network, tours)

    def _verified(
        self, network: frozenset[int], tours: Sequence[Sequence[Tour]]
    ) -> DaysFigures | None:
        days, verdicts = [arrays.instance for arrays in self._days], []
        for day, arrays, own in zip(days, self._days, tours, strict=True):
            idle = [day.depots[g].id for g in sorted(network - {tour.depot for tour in own})]
            verdicts.append(check(day, Plan(routes=arrays.routes(own), idle_depots=tuple(idle))))
        figures = over_days(days, verdicts)
        valid = all(verdict.valid for verdict in verdicts)
        return figures if valid and not any(fleet_faults(days[0], figures)) else None


def _minimise(model: Model, clock: Clock) -> tuple[Floats | None, float]:
    """The best solution that exceeds no limit, and a bound.

    Each round adds a cut or drops the dearest column.
    """
    best, cost, bound = None, math.inf, 0.0
    for _ in range(MOST_ROUNDS):
        answer, dearest = model.program.solve(clock, ceiling=cost * (1 + OPTIMAL_GAP))
        # The best solution is still in the program, and any with a dropped column is dearer.
        if answer.bound <= cost:
            bound = max(bound, answer.bound)
        if answer.values is None:
            break
        excessive = model.cut_off_excesses(answer.values)
        if not excessive and (new := float(answer.values @ model.program.costs)) < cost:
            best, cost = answer.values, new
        if not answer.finished or (not excessive and dearest <= _MOST_SPREAD * cost):
            break
    return best, bound
