"""The search's running totals and priced changes, held against a recomputation as it runs."""

from collections import Counter
from contextlib import contextmanager
from unittest.mock import patch

import numpy as np

from lclrp_heuristics.driver.worker import Worker
from lclrp_heuristics.engine.limits import LIMITS

# Iterations between two audits, for each customer. Counting makes a failure repeat.
_PERIOD = 2
_iterate = Worker.iterate


@contextmanager
def audited(tally: Counter):
    """Audits split the search's batches, which does not change its course."""

    def iterate_with_audits(worker, count):
        done, period = worker.high_level.control.iteration, 101 + _PERIOD * worker.problem.customers
        if done % period:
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
    before, sizes = _recomputed(state)
    priced = _iterate(worker, 1)
    after, later_sizes = _recomputed(state)
    kept = dict(zip(names, state.limit["excess"], strict=True))
    kept |= {name: state.totals[name] for name in ("route_cost", "depot_cost")}
    operator = worker.rules.operators[(operators["calls"] - calls).argmax()]
    place = f"iteration {worker.high_level.control.iteration}, {operator}"
    change = noise = 0.0
    for name, price in prices.items():
        amount, size = after[name], max(sizes[name], later_sizes[name])
        assert abs(kept[name] - amount) <= 1e-9 * size, (
            f"{place}: {name} is {amount}, not {kept[name]}"
        )
        if price < np.inf:
            change, noise = change + price * (amount - before[name]), noise + 1e-12 * price * size
        else:
            assert amount <= 1e-12 * size, f"{place}: {name} is {amount} at an infinite penalty"
    assert abs(priced - change) <= noise, f"{place}: priced at {priced}, but it came to {change}"


def _recomputed(state):
    """Each total from the links alone, and the size of the numbers that go into it."""
    n, depots, vehicles = state.scalars.customers, state.depot, state.vehicle
    totals = dict.fromkeys(("route_cost", "load", "length"), 0.0)
    loads, served = np.zeros((len(depots), 2)), []
    starts, used = np.zeros(len(depots)), np.zeros(len(vehicles))
    following, driven = state.node["next"].tolist(), 0.0
    for r in np.flatnonzero(state.route["size"]).tolist():
        stops, depot = [following[n + r]], state.node[n + r]["site"] - n
        while following[stops[-1]] != n + r and len(stops) <= n:
            stops.append(following[stops[-1]])
        vehicle, sites = vehicles[state.route[r]["vehicle"]], state.site[stops]
        legs = _lengths(state, [n + depot, *stops], [*stops, n + depot])
        load = np.append(0, sites["pickup"].cumsum())
        load += np.append(sites["delivery"][::-1].cumsum()[::-1], 0)
        rates = vehicle["per_distance"] + vehicle["per_load_distance"] * load
        totals["route_cost"] += vehicle["fixed_cost"] + legs @ rates
        totals["load"] += max(0.0, load.max() - vehicle["capacity"])
        totals["length"] += max(0.0, legs.sum() - vehicle["max_distance"])
        loads[depot] += load[0], load[-1]
        starts[depot] += 1
        used[state.route[r]["vehicle"]] += 1
        served, driven = served + stops, driven + legs.sum()
    assert len(served) == len(set(served)) == state.scalars.members, "a customer is lost or doubled"
    rooms = np.column_stack([depots["delivery_room"], depots["pickup_room"]])
    totals["depot load"] = np.maximum(0.0, loads - rooms).sum()
    totals["depot_cost"] = depots["cost"] @ (starts > 0)
    totals["fleet"] = np.maximum(0, used - vehicles["available"]).sum()
    # On its way, an operator may have used the longest road, the dearest vehicle or any depot.
    driven += state.matrix.max(initial=0.0)
    dearest = (vehicles["per_distance"] + vehicles["per_load_distance"] * loads.sum()).max()
    sizes = {
        "route_cost": totals["route_cost"] + dearest * driven + vehicles["fixed_cost"].max(),
        "depot_cost": depots["cost"].sum(),
        "load": loads.sum(),
        "depot load": loads.sum(),
        "length": driven * (vehicles["max_distance"].min() < np.inf),
        "fleet": float(vehicles["available"].min() < n),
    }
    return totals, sizes


def _lengths(state, origins, destinations):
    if state.matrix.size:
        return state.matrix[origins, destinations]
    a, b = state.site[origins], state.site[destinations]
    exact = state.scalars.scale * np.sqrt((a["x"] - b["x"]) ** 2 + (a["y"] - b["y"]) ** 2)
    rounded = np.ceil(exact - 1e-9), np.floor(exact + 1e-9), np.floor(exact + 0.5)
    return (exact, *rounded)[state.scalars.rounding]
