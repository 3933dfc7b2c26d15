"""The search's running totals and priced changes, held against a recomputation as it runs."""

from collections import Counter
from contextlib import contextmanager
from unittest.mock import patch

import numpy as np

from lclrp_heuristics import worker
from lclrp_heuristics.loop import iterate

# Iterations between two audits, for each customer. Counting makes a failure repeat.
_PERIOD = 2
_AMOUNTS = ("overload", "overlength", "depot_overload")


@contextmanager
def audited(tally: Counter):
    """Audits split the search's batches, which does not change its course."""

    def iterate_with_audits(state, strategy, harvest, count):
        control, period = strategy.control, 101 + _PERIOD * int(state.facts.customers)
        if control.iteration % period:
            iterate(state, strategy, harvest, min(count, int(-control.iteration % period)))
        else:
            _audit_one_iteration(state, strategy, harvest)
            tally["audits"] += 1
        assert not state.facts.false_gains, "a move that was priced as a saving saved nothing"

    with patch.object(worker, "iterate", iterate_with_audits):
        yield


def _audit_one_iteration(state, strategy, harvest):
    penalty, calls = state.penalty.copy(), strategy.operator["calls"].copy()
    before, sizes = _recomputed(state)
    priced = iterate(state, strategy, harvest, 1)
    after, later_sizes = _recomputed(state)
    operator = strategy.operator["code"][strategy.operator["calls"] > calls]
    place = f"iteration {strategy.control.iteration}, operator {operator}"
    change = noise = 0.0
    for name, amount in after.items():
        size = max(sizes[name], later_sizes[name])
        kept = state.totals["extra_vehicles" if name == "extra_vehicle" else name]
        assert abs(kept - amount) <= 1e-9 * size, f"{place}: {name} is {amount}, not {kept}"
        price = 1.0 if name.endswith("cost") else penalty[name]
        if price < np.inf:
            change, noise = change + price * (amount - before[name]), noise + 1e-12 * price * size
        else:
            assert amount <= 1e-12 * size, f"{place}: {name} is {amount} at an infinite penalty"
    assert abs(priced - change) <= noise, f"{place}: priced at {priced}, but it came to {change}"


def _recomputed(state):
    """Each total from the links alone, and the size of the numbers that go into it."""
    n, depots, vehicles = state.facts.customers, state.depot, state.vehicle
    totals = dict.fromkeys(("route_cost", *_AMOUNTS), 0.0)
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
        totals["overload"] += max(0.0, load.max() - vehicle["capacity"])
        totals["overlength"] += max(0.0, legs.sum() - vehicle["max_distance"])
        loads[depot] += load[0], load[-1]
        starts[depot] += 1
        used[state.route[r]["vehicle"]] += 1
        served, driven = served + stops, driven + legs.sum()
    assert len(served) == len(set(served)) == state.facts.members, "a customer is lost or doubled"
    rooms = np.column_stack([depots["delivery_room"], depots["pickup_room"]])
    totals["depot_overload"] = np.maximum(0.0, loads - rooms).sum()
    totals["depot_cost"] = depots["cost"] @ (starts > 0)
    totals["extra_vehicle"] = np.maximum(0, used - vehicles["available"]).sum()
    # On its way, an operator may have used the longest road, the dearest vehicle or any depot.
    driven += state.matrix.max(initial=0.0)
    dearest = (vehicles["per_distance"] + vehicles["per_load_distance"] * loads.sum()).max()
    sizes = {
        "route_cost": totals["route_cost"] + dearest * driven + vehicles["fixed_cost"].max(),
        "depot_cost": depots["cost"].sum(),
        "overload": loads.sum(),
        "depot_overload": loads.sum(),
        "overlength": driven * (vehicles["max_distance"].min() < np.inf),
        "extra_vehicle": float(vehicles["available"].min() < n),
    }
    return totals, sizes


def _lengths(state, origins, destinations):
    if state.matrix.size:
        return state.matrix[origins, destinations]
    a, b = state.site[origins], state.site[destinations]
    exact = state.facts.scale * np.sqrt((a["x"] - b["x"]) ** 2 + (a["y"] - b["y"]) ** 2)
    rounded = np.ceil(exact - 1e-9), np.floor(exact + 1e-9), np.floor(exact + 0.5)
    return (exact, *rounded)[state.facts.rounding]
