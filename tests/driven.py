"""Tiny instances with trips, breaks, several windows, own hours and speeds, and carriers."""

import itertools
import math
import random
from collections import defaultdict

import numpy as np

import lclrp
from lclrp_instances.arrays import Tour, to_arrays
from lclrp_verify.check import check
from oracle import efficient

FIELDS = ("trips", "release", "breaks", "windows", "hours", "speed", "buffer", "carriers")


def driven_instance(seed, customers=None, fields=FIELDS):
    """Each seed takes its own subset of the fields. All times are whole numbers."""
    draw = random.Random(f"driven {seed}")
    used = {field for field in fields if draw.random() < 0.5} or {draw.choice(fields)}
    count = customers or draw.choice([1, 2, 3, 3, 4, 4, 4])
    stops = [_customer(f"c{i}", draw, used) for i in range(count)]
    depots = [_depot(f"d{g}", draw, used) for g in range(draw.randint(1, 2))]
    types = [_type(f"v{k}", draw, used) for k in range(draw.randint(1, 2))]
    ids = [site["id"] for site in (*stops, *depots)]
    # Even lengths stay whole at twice the speed. They need not keep the triangle inequality.
    lengths = [[2 * draw.randint(1, 3) * (a != b) for b in ids] for a in ids]
    if draw.random() < 0.15:
        lengths[draw.randrange(count)][-1] = None
    timed = {"speed": 1} if draw.random() < 0.7 else {"durations": _durations(lengths, draw)}
    if len(types) > 1 and draw.random() < 0.2:
        draw.choice([*stops, *depots])["vehicle_types"] = ["v1"]
    return lclrp.Instance(
        name=f"driven-{seed}",
        customers=stops,
        depots=depots,
        vehicle_types=types,
        distance={"metric": "matrix", "ids": ids, "values": lengths, **timed},
        objective={
            "fuel_price": 1,
            "carbon_price": draw.choice([0, 0, 0.2]),
            "vehicle_weight": draw.choice([1, 1, 2]),
        },
        rules={
            "buffer": draw.randint(1, 3) * ("buffer" in used),
            "max_depots": draw.choice([None, None, 1]),
        },
    )


def _durations(lengths, draw):
    return [[length and 2 * draw.randint(0, 3) for length in row] for row in lengths]


def _customer(name, draw, used):
    row = {"id": name, "delivery": draw.randint(1, 6), "pickup": draw.choice([0, 0, 2, 5])}
    row |= {"service_time": draw.randint(0, 4), "delivery_volume": draw.randint(0, 3)}
    opens = draw.randint(0, 24)
    if "windows" in used and draw.random() < 0.7:
        starts = sorted(draw.sample(range(0, 44, 2), draw.randint(1, 3)))
        row["windows"] = [[start, start + draw.randint(0, 6)] for start in starts]
    elif draw.random() < 0.5:
        row |= {"earliest": opens, "latest": draw.choice([None, opens + draw.randint(4, 16)])}
    if "release" in used and draw.random() < 0.6:
        row["release"] = draw.randint(0, 12)
    if "carriers" in used and draw.random() < 0.7:
        row |= {"carrier_cost": draw.choice([0, 8, 20, 35, 90]), "carrier_co2": draw.randint(0, 9)}
    return row


def _depot(name, draw, used):
    return {
        "id": name,
        "fixed_cost": draw.choice([0, 10, 25]),
        "co2": draw.choice([0, 0, 5]),
        "capacity": draw.choice([None, None, 12]),
        "available": draw.choice([None, None, 1, 2]),
        "earliest": draw.randint(0, 2),
        "latest": draw.choice([None, 50, 60]),
        "handling_cost": draw.choice([0, 0, 0.5]),
        "reload_time": draw.randint(0, 4) * ("trips" in used),
    }


def _type(name, draw, used):
    row = {
        "id": name,
        "capacity": draw.choice([6, 8, 14]),
        "volume": draw.choice([None, None, 4]),
        "fixed_cost": draw.choice([0, 12, 30]),
        "distance_cost": draw.choice([0.5, 1]),
        "fuel_empty": draw.choice([0.1, 0.3]),
        "fuel_full": draw.choice([0.3, 0.9]),
        "engine_fuel": draw.choice([0, 0, 0.2]),
        "drag_fuel": draw.choice([0, 0, 0.1]),
        "time_cost": draw.choice([0, 0.5, 1]),
        "available": draw.choice([None, None, 1, 2]),
        "max_duration": draw.choice([None, None, 30, 45]),
        "max_distance": draw.choice([None, None, 26]),
    }
    if "trips" in used:
        row["max_trips"] = draw.choice([1, 2, 2, 3, 9])
    if "breaks" in used and draw.random() < 0.8:
        row |= {"break_after": draw.randint(3, 12), "break_time": draw.randint(1, 4)}
    if "hours" in used:
        row |= {"earliest": draw.choice([0, 3, 8]), "latest": draw.choice([None, 36, 48])}
    if "speed" in used:
        row["speed_factor"] = draw.choice([0.5, 1, 2])
    return row


def efficient_plans(instance):
    """As (cost, co2, plan), the cheapest first, by trying every plan.

    The verifier costs each vehicle's day. `test_journeys.py` holds its times against brute force.
    """
    arrays, kept = to_arrays(instance), []
    for _, co2, tours, _ in _plans(instance, arrays):
        if not kept or co2 < kept[-1][1] * (1 - 1e-6):
            verdict = check(instance, plan := arrays.plan(tours))
            if verdict.valid:
                kept = [each for each in kept if each[0] < verdict.cost * (1 - 1e-9)]
                kept.append((verdict.cost, verdict.co2, plan))
    return kept


def optimum(instance):
    """The least cost and its plan."""
    cost, _, plan = next(iter(efficient_plans(instance)), (math.inf, None, None))
    return cost, plan


def optima_by_depot(instance):
    """The least cost without each depot, and with it."""
    arrays = to_arrays(instance)
    least = np.full((2, arrays.depots), math.inf)
    for cost, _, tours, paid in _plans(instance, arrays):
        cases = [int(g in paid) for g in range(arrays.depots)], range(arrays.depots)
        if (cost < least[cases]).any() and check(instance, arrays.plan(tours)).valid:
            least[cases] = np.minimum(least[cases], cost)
    return least


def _plans(instance, arrays):
    """Cost, CO2, tours and paid depots, the cheapest first. Only each tour by itself is valid."""
    options, plans = _journeys(instance, arrays), []
    for cost, co2, tours in _covers(frozenset(range(arrays.customers)), options):
        paid = {tour.depot for tour in tours} | {*arrays.forced_open.nonzero()[0].tolist()}
        cost += sum(arrays.depot_cost[g] for g in paid)
        plans.append((cost, co2 + sum(arrays.depot_co2[g] for g in paid), tours, paid))
    return sorted(plans)


def all_journeys(instance):
    """The cost and CO2 of each feasible tour, without those of its depot."""
    arrays, found = to_arrays(instance), {}
    depots = [d.model_copy(update={"fixed_cost": 0, "co2": 0}) for d in instance.depots]
    bare = instance.model_copy(update={"depots": tuple(depots)})
    for size, g, k in itertools.product(
        range(1, arrays.customers + 1), range(arrays.depots), range(arrays.vehicles)
    ):
        counts = range(min(size, instance.vehicle_types[k].max_trips))
        splits = [s for count in counts for s in itertools.combinations(range(1, size), count)]
        for stops in itertools.permutations(range(arrays.customers), size):
            for tour in (Tour(g, k, stops, reloads) for reloads in splits):
                verdict = check(bare, lclrp.Plan(routes=arrays.routes([tour])))
                if all(fault.message == "is not visited" for fault in verdict.violations):
                    found[tour] = verdict.cost, verdict.co2
    return found


def _journeys(instance, arrays):
    """By set of customers: the cost, CO2 and tours of each way to serve them, depots apart."""
    found, options = defaultdict(list), defaultdict(list)
    for tour, figures in all_journeys(instance).items():
        found[frozenset(tour.stops), tour.depot, tour.vehicle].append((*figures, (tour,)))
    for (customers, _, _), own in found.items():
        options[customers] += efficient(own)
    for i in arrays.optional.nonzero()[0].tolist():
        options[frozenset([i])].append((arrays.carrier_cost[i], arrays.carrier_co2[i], ()))
    return options


def _covers(left, options):
    if not left:
        yield 0.0, 0.0, ()
        return
    for customers, own in options.items():
        if min(left) in customers and customers <= left:
            for rest, first in itertools.product(_covers(left - customers, options), own):
                yield tuple(a + b for a, b in zip(first, rest, strict=True))
