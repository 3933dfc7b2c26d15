"""The search's totals, worked out again from its links and the instance, stop by stop."""

from collections import Counter

import numpy as np

from lclrp_heuristics.engine.tables import CO2


def recomputed(worker):
    """Each total by name, and the size of the numbers that go into it."""
    state, arrays = worker.state, worker.problem.arrays
    n, depots, vehicles = arrays.customers, state.depot, state.vehicle
    totals, loads, served, driven = Counter(), np.zeros((len(depots), 2)), [], 0.0
    starts, used = np.zeros(len(depots)), np.zeros(len(vehicles))
    weight, guide = (state.carbon.weight, state.carbon.guide) if state.carbon.capped else (1, 0)
    following, time = state.node["next"].tolist(), 0.0
    for r in np.flatnonzero(state.route["size"]).tolist():
        stops, g, k = [following[n + r]], state.node[n + r]["site"] - n, state.route[r]["vehicle"]
        while following[stops[-1]] != n + r and len(stops) <= n:
            stops.append(following[stops[-1]])
        vehicle, kind = vehicles[k], arrays.instance.vehicle_types[k]
        trips = [stops]
        if state.journeys is not None:
            trips = np.split(stops, np.flatnonzero(state.node["starts"][stops])[1:])
            assert len(trips) <= kind.max_trips, "too many trips"
        owns = [worker.problem.original[trip] for trip in trips]
        ring = np.array([n + g, *(site for trip in trips for site in (*trip, n + g))])
        legs = _lengths(state, ring[:-1], ring[1:])
        aboard = [_on_board(arrays.delivery[own], arrays.pickup[own]) for own in owns]
        load, handled = np.concatenate(aboard), np.sum([each[[0, -1]] for each in aboard], axis=0)
        rates = vehicle["per_distance"] + vehicle["per_load_distance"] * load
        totals["route_cost"] += vehicle["fixed_cost"] + legs @ rates
        money, co2 = arrays.handling_cost[g], arrays.handling_co2[g]
        totals["route_cost"] += (weight * money + guide * co2) * handled.sum()
        by_speed = least = arrays.least_speed_energy[k] * legs.sum()
        if arrays.by_speed:
            times, drags = (table[ring[:-1], ring[1:]] for table in (state.durations, state.drag))
            engine, drag = times.sum() / kind.speed_factor, drags.sum() * kind.speed_factor**2
            by_speed = max(least, kind.engine_fuel * engine + kind.drag_fuel * drag)
        totals["route_cost"] += vehicle["per_energy"] * (by_speed - least)
        full = load / kind.capacity
        energy = by_speed + legs @ ((1 - full) * kind.fuel_empty + full * kind.fuel_full)
        totals["co2"] += arrays.co2_per_energy[k] * energy + co2 * handled.sum()
        totals["load"] += sum(max(0.0, each.max() - vehicle["capacity"]) for each in aboard)
        totals["length"] += max(0.0, legs.sum() - vehicle["max_distance"])
        if state.resources is not None:
            drives = legs * state.scalars.pace
            if state.durations.size:
                drives = state.durations[ring[:-1], ring[1:]]
            duration, warp = _least_times(*_events(arrays, g, k, owns, drives / kind.speed_factor))
            if state.journeys is not None and (
                state.route[r]["split_windows"] or duration > vehicle["break_after"] * (1 - 1e-9)
            ):
                # Only labelling knows these. The verifier's checks the plans that come out.
                duration, warp = state.route[r]["resources"][:2]
            sites = np.concatenate([[n + g, n + g], *owns])
            restricted = (~arrays.permitted[sites]).any(axis=1).sum()
            restricted -= state.journeys is not None and not arrays.permitted[n + g].all()
            totals["route_cost"] += vehicle["per_duration"] * duration
            totals["lateness"] += warp
            totals["duration"] += max(0.0, duration - vehicle["max_duration"])
            for own in owns:
                volume = _on_board(arrays.delivery_volume[own], arrays.pickup_volume[own]).max()
                totals["volume"] += max(0.0, volume - vehicle["volume"])
            totals["site rules"] += 0 if arrays.permitted[sites, k].all() else restricted
            time += duration + arrays.earliest.max() + arrays.release.max()
        loads[g] += handled
        starts[g] += 1
        used[k] += 1
        served, driven = served + stops, driven + legs.sum()
    if state.journeys is not None:
        served += (carried := np.flatnonzero(state.journeys["carried"])).tolist()
        own = worker.problem.original[carried]
        assert arrays.optional[own].all(), "a customer is left to no carrier"
        totals["co2"] += (co2 := arrays.carrier_co2[own].sum())
        # A hot run marks all prices up alike.
        prices, true = state.journeys["carrier_cost"][:n].sum(), arrays.carrier_cost.sum()
        markup = prices / true if true else 1.0
        totals["route_cost"] += weight * markup * arrays.carrier_cost[own].sum() + guide * co2
    assert len(served) == len(set(served)) == state.scalars.members, "a customer is lost or doubled"
    _check_depot_rules(arrays.instance, starts)
    rooms = np.column_stack([depots["delivery_room"], depots["pickup_room"]])
    totals["depot load"] = np.maximum(0.0, loads - rooms).sum()
    totals["depot routes"] = np.maximum(0, starts - depots["available"]).sum()
    totals["depot_cost"] = depots["cost"] @ (starts > 0)
    totals["co2"] += state.depot_rates["cost"][CO2] @ (starts > 0)
    totals["fleet"] = np.maximum(0, used - vehicles["available"]).sum()
    return totals, _sizes(state, arrays, totals["route_cost"], loads.sum(), driven, time)


def _check_depot_rules(instance, starts):
    """These have no penalty, so no plan on the way may break them."""
    paid = [d for d, n in zip(instance.depots, starts, strict=True) if n or d.status == "open"]
    sites = [depot.site for depot in paid if depot.site is not None]
    assert len(sites) == len(set(sites)), f"two depots of one site are open: {sites}"
    assert len(paid) <= (instance.rules.max_depots or np.inf), f"{len(paid)} depots are open"


def _sizes(state, arrays, route_cost, goods, driven, time):
    """On its way, an operator may have used the longest road, the dearest vehicle or any depot."""
    vehicles, longest = state.vehicle, state.matrix.max(initial=0.0)
    driven += longest
    time += max(longest * state.scalars.pace, state.durations.max(initial=0.0))
    dearest = (vehicles["per_distance"] + vehicles["per_load_distance"] * goods).max() * driven
    dearest += vehicles["fixed_cost"].max() + arrays.per_duration.max() * time
    dearest += arrays.carrier_cost.max()
    by_speed = vehicles["engine_fuel"] * time + vehicles["drag_fuel"] * state.drag.max(initial=0.0)
    dearest += (vehicles["per_energy"] * by_speed).max()
    return {
        "route_cost": route_cost + dearest + state.depot["handling_cost"].max() * goods,
        "depot_cost": state.depot["cost"].sum(),
        "load": goods,
        "length": driven * (vehicles["max_distance"].min() < np.inf),
        "lateness": time,
        "duration": time,
        "volume": arrays.delivery_volume.sum() + arrays.pickup_volume.sum(),
        "site rules": arrays.customers * arrays.has_site_rules,
        "depot load": goods,
        "depot routes": float(state.depot["available"].min() < arrays.customers),
        "fleet": float(vehicles["available"].min() < arrays.customers),
    }


def _on_board(received, handed_over):
    return np.append(0, handed_over.cumsum()) + np.append(received[::-1].cumsum()[::-1], 0)


def _events(arrays, g, k, trips, drives):
    """When each departure, service and the last return may start, and the times between them."""
    depot, opens, closes, steps, ways = arrays.customers + g, [], [], [], iter(drives.tolist())
    for own in trips:
        if steps:
            steps[-1] += arrays.reload_time[depot]
        opens += [max(arrays.earliest[depot], arrays.shift_start[k], arrays.release[own].max())]
        opens += arrays.earliest[own].tolist()
        closes += [np.inf if arrays.has_journeys else arrays.latest[depot]]
        closes += arrays.latest[own].tolist()
        steps += [service + next(ways) for service in (0.0, *arrays.service_time[own].tolist())]
    return [*opens, 0.0], [*closes, min(arrays.latest[depot], arrays.shift_end[k])], steps


def _least_times(opens, closes, steps):
    """The duration and the time warp of a route that leaves at the best moment."""

    def driven(clock):
        waiting = warp = 0.0
        for step, earliest, latest in zip(steps, opens[1:], closes[1:], strict=True):
            waiting += max(0.0, earliest - clock - step)
            warp += max(0.0, clock + step - latest)
            clock = min(max(clock + step, earliest), latest)
        return waiting, warp

    # Leaving later saves waiting, until it adds lateness to the least that there must be.
    waiting, warp = driven(opens[0])
    later = min(opens[0] + waiting, closes[0])
    departure = max(opens[0], later - (driven(later)[1] - warp))
    return sum(steps) + driven(departure)[0], warp


def _lengths(state, origins, destinations):
    if state.matrix.size:
        return state.matrix[origins, destinations]
    a, b = state.site[origins], state.site[destinations]
    exact = state.scalars.scale * np.sqrt((a["x"] - b["x"]) ** 2 + (a["y"] - b["y"]) ** 2)
    rounded = np.ceil(exact - 1e-9), np.floor(exact + 1e-9), np.floor(exact + 0.5)
    return (exact, *rounded)[state.scalars.rounding]
