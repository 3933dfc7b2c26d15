"""The search's running totals and priced changes, held against a recomputation as it runs."""

from collections import Counter
from contextlib import contextmanager
from unittest.mock import patch

import numpy as np

from lclrp_heuristics.driver.worker import Worker
from lclrp_heuristics.engine.limits import LIMITS
from soak.recomputation import recomputed

# Iterations between two audits, for each customer. Counting makes a failure repeat.
_PERIOD = 2
_iterate = Worker.iterate


@contextmanager
def audited(tally: Counter):
    """Audits split the search's batches, which does not change its course."""

    def iterate_with_audits(worker, count):
        done, period = worker.high_level.control.iteration, 101 + _PERIOD * worker.problem.customers
        # Loading the solver asks for no iterations, of a worker that has no plan yet.
        if done % period or not count:
            _iterate(worker, min(count, int(-done % period)))
        else:
            _audit_one_iteration(worker)
            tally["audits"] += 1
        assert not worker.state.scalars.false_gains, "a move priced as a saving saved nothing"

    with patch.object(Worker, "iterate", iterate_with_audits):
        yield


def _audit_one_iteration(worker):
    state, operators = worker.state, worker.high_level.operator
    names, calls = [limit.name for limit in LIMITS], operators["calls"].copy()
    prices = {
        "route_cost": 1,
        "depot_cost": 1,
        **dict(zip(names, state.limit["penalty"].tolist(), strict=True)),
    }
    before, sizes = recomputed(worker)
    rates = state.carbon.weight, state.carbon.guide
    multipliers, used = state.vehicle["multiplier"].copy(), state.vehicle["used"].copy()
    priced = _iterate(worker, 1)
    after, later_sizes = recomputed(worker)
    kept = dict(zip(names, state.limit["excess"], strict=True))
    kept |= {name: state.totals[name] for name in ("route_cost", "depot_cost")}
    own = [compiled.rule.name for compiled in worker.rules.own.operators]
    operator = [*worker.rules.operators, *own][(operators["calls"] - calls).argmax()]
    place = f"iteration {worker.high_level.control.iteration}, {operator}"
    change, noise = multipliers @ (state.vehicle["used"] - used), 1e-12 * multipliers.sum()
    for name, price in prices.items():
        amount, size = after[name], max(sizes[name], later_sizes[name])
        assert abs(kept[name] - amount) <= 1e-9 * size, (
            f"{place}: {name} is {amount}, not {kept[name]}"
        )
        if price < np.inf:
            change, noise = change + price * (amount - before[name]), noise + 1e-12 * price * size
        else:
            assert amount <= 1e-12 * size, f"{place}: {name} is {amount} at an infinite penalty"
    if (carbon := state.carbon).capped:
        assert abs(carbon.co2 - after["co2"]) <= 1e-9 * after["co2"], (
            f"{place}: CO2 is not {carbon.co2}"
        )
        mixed = carbon.weight * carbon.cost + carbon.guide * carbon.co2
        total = after["route_cost"] + after["depot_cost"]
        assert abs(mixed - total) <= 1e-9 * total, f"{place}: its own cost is not {carbon.cost}"
    if rates != (carbon.weight, carbon.guide):
        # The price of carbon changed after the move.
        return
    assert abs(priced - change) <= noise, f"{place}: priced at {priced}, but it came to {change}"
