"""A small design, solved exactly before any search."""

import itertools
import math
from collections.abc import Iterable

from lclrp._cash import with_cap
from lclrp._design.routing import routing_of
from lclrp._design.scenarios import DepotSet
from lclrp._design.trials import Trials
from lclrp_mip.extensive_form import ExtensiveForm, is_small
from lclrp_runtime.clock import Clock

# Of the time that is left. The search needs the rest, should the exact method not finish.
_SHARE, _ALTERNATIVE_SHARE = 0.5, 0.1
_MOST_SETTLED = 32


class Exact:
    def __init__(self, trials: Trials) -> None:
        self._trials, self._form = trials, None
        if is_small(trials.ledger.days, capped := trials.ledger.counts_co2):
            trials.begin("solving the design exactly")
            self._form = ExtensiveForm(
                trials.ledger.days, _part(trials.budget.clock, _SHARE), capped
            )

    def solve(self, territories: bool, depots: DepotSet | None = None) -> float | None:
        """Enter its design in the ledger, and return its bound: infinite if there is no design."""
        if self._form is None:
            return None
        ledger, clock = self._trials.ledger, self._trials.budget.clock
        clock = _part(clock, _SHARE if depots is None else _ALTERNATIVE_SHARE)
        outcome = self._form.solve(territories, depots, clock, ledger.max_co2)
        if outcome.tours is not None:
            routings = [*map(routing_of, ledger.rent_free, outcome.tours)]
            pool = ledger.pool_for([r.homes for r in routings]) if territories else ledger.free
            for day, routing in enumerate(routings):
                ledger.offer(day, routing)
            pool.enter(outcome.depots, routings)
            if territories:
                ledger.drawn[outcome.depots] = pool
            ledger.count_as_routed(outcome.depots)
            self._trials.note_leader()
        return outcome.bound

    def least_co2(self) -> float | None:
        """A bound on the mean CO2 of every design."""
        if self._form is None:
            return None
        clock = _part(self._trials.budget.clock, _SHARE)
        return self._form.least_co2(self._trials.ledger.territories, clock).bound

    def settle(self, sets: Iterable[DepotSet]) -> None:
        """Give each set its best design, or name a day that it provably cannot serve."""
        ledger, clock = self._trials.ledger, self._trials.budget.clock
        for depots in itertools.islice(sets, _MOST_SETTLED if self._form else 0):
            if clock.expired or ledger.refutation(depots):
                continue
            if self.solve(ledger.territories, depots) == math.inf and ledger.admits(depots):
                for day in ledger.free.unserved(depots):
                    if (
                        ExtensiveForm([with_cap(ledger.days[day], None).replace(weight=1)], clock)
                        .solve(False, depots)
                        .infeasible
                    ):
                        ledger.refuted[depots] = day, "no routes keep every limit"
                        break


def _part(clock: Clock, share: float) -> Clock:
    return clock.until(clock.seconds + share * (clock.limit - clock.seconds))
