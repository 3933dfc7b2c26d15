"""lclrp beside PyVRP on routing files: one thread each, the same time, both verified.

The two run at once, so that each meets the same machine.
"""

import math
import warnings
from importlib.metadata import version
from itertools import groupby
from statistics import fmean

import numpy as np
import pyvrp
from loky import ProcessPoolExecutor

import lclrp
from lclrp._study.cases import cases_of, known_cases
from lclrp_instances.arrays import Tour, to_arrays
from sections.bench import Figures, gap, markdown
from sections.search import SECONDS_PER_CUSTOMER

GROUPS = {
    "cvrp": "Capacity only, the X instances",
    "hfvrp": "Mixed fleet",
    "vrpspdtw": "Pickup, delivery and time windows",
    "multi-trip": "Several trips, windows and release times",
    "optional": "Windows and optional customers",
}
# PyVRP's authors publish these sets, so it reads them itself.
OWN_SETS = ("multi-trip", "optional")


def pyvrp_data(arrays):
    """PyVRP takes whole numbers, so fractions are scaled up.

    Loads are scaled with the costs, which keeps its load penalties in their working range. Travel
    times are rounded up, so that its plans are on time unrounded too.
    """
    n, m = arrays.customers, arrays.depots
    order = np.roll(np.arange(n + m), m)
    matrix = arrays.matrix[np.ix_(order, order)]
    scale = 1 if (matrix == matrix.round()).all() else 1000
    # With one rate for all types, costs are counted in that rate.
    per_distance = arrays.per_distance / (arrays.per_distance[0] if arrays.vehicles == 1 else 1)
    rate = 1 if (per_distance == per_distance.round()).all() else 100
    load, tick = scale * rate, scale * (arrays.instance.distance.speed or 0)
    lengths = (scale * matrix).round().astype(np.int64)
    times = np.ceil(tick * arrays.travel_times[np.ix_(order, order)] - 1e-6).astype(np.int64)

    def window(site):
        limits = {"tw_early": arrays.earliest[site], "tw_late": arrays.latest[site]}
        return {name: round(tick * time) for name, time in limits.items() if time < np.inf}

    clients = [
        pyvrp.Client(
            m + i,
            delivery=[round(load * arrays.delivery[i])],
            pickup=[round(load * arrays.pickup[i])],
            service_duration=round(tick * arrays.service_time[i]),
            **window(i),
        )
        for i in range(n)
    ]
    # Site rules become a matrix for each type, as PyVRP's own reader makes them.
    profiles = [lengths] if not arrays.has_site_rules else []
    for barred in ~arrays.permitted[order].T if arrays.has_site_rules else ():
        avoided = (barred[:, None] | barred) & ~np.eye(n + m, dtype=bool)
        profiles.append(np.where(avoided, pyvrp.constants.MAX_VALUE, lengths))
    types = [
        pyvrp.VehicleType(
            num_available=int(min(arrays.available[k], arrays.depot_available[g], n)),
            capacity=[round(load * arrays.capacity[k])],
            start_depot=g,
            end_depot=g,
            fixed_cost=round(scale * rate * arrays.vehicle_cost[k]),
            unit_distance_cost=round(rate * per_distance[k]),
            max_distance=int(min(scale * arrays.max_distance[k], 2**60)),
            shift_duration=int(min((tick or 1) * arrays.max_duration[k], 2**60)),
            profile=k if arrays.has_site_rules else 0,
            **window(n + g),
        )
        for g in range(m)
        for k in range(arrays.vehicles)
    ]
    sites = [arrays.instance.sites[i] for i in order]
    locations = [pyvrp.Location(site.x or 0, site.y or 0) for site in sites]
    depots = [pyvrp.Depot(g) for g in range(m)]
    return pyvrp.ProblemData(locations, clients, depots, types, profiles, [times] * len(profiles))


def run_pyvrp(instance, seconds, file=None):
    """Its set-up is not counted against it."""
    arrays = to_arrays(instance)
    data = pyvrp.read(file, round_func="dimacs") if file else pyvrp_data(arrays)
    best = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), seed=0, collect_stats=False).best
    tours = [
        Tour(*divmod(route.vehicle_type(), arrays.vehicles), ()).with_trips(
            [stop.idx for stop in trip if stop.is_client()]
            for _, trip in groupby(route, lambda stop: stop.trip)
        )
        for route in best.routes()
    ]
    verdict = lclrp.verify(instance, arrays.plan(tours))
    return verdict.cost if verdict.valid else None


def run_lclrp(instance, seconds):
    try:
        return lclrp.solve(instance, time_limit=seconds, threads=1).cost
    except lclrp.NoPlanFoundError:
        return None


def race(bench, rival, case):
    """The gaps of lclrp and of PyVRP. One that finds no valid plan has an infinite gap."""
    instance = case.load(bench.data)
    seconds = bench.seconds(SECONDS_PER_CUSTOMER * len(instance.customers))
    # Compiling and loading come first, so that PyVRP does not have the machine to itself.
    with warnings.catch_warnings(action="ignore"):
        run_lclrp(instance, 1e-3)
    file = bench.data / case.file if case.group in OWN_SETS else None
    theirs = rival.submit(run_pyvrp, instance, seconds, file)
    costs = run_lclrp(instance, seconds), theirs.result()
    return [math.inf if cost is None else gap(cost, case.reference) for cost in costs]


def measure(bench):
    rows, name = [], f"PyVRP {version('pyvrp')}"
    with ProcessPoolExecutor(1) as rival:
        rival.submit(run_pyvrp, lclrp.generate(3, 1), 0.01).result()
        for group, title in GROUPS.items():
            # Those of thousands of customers are left to `scale`.
            cases = [
                case for case in cases_of(group) if ("belgium", case.name) not in known_cases()
            ]
            races = [race(bench, rival, case) for case in bench.some(cases[::-1])]
            both = [(ours, theirs) for ours, theirs in races if max(ours, theirs) < math.inf]
            leads = [0 if ours == theirs else round(theirs - ours, 2) for ours, theirs in races]
            rows.append(
                {
                    "Set": title,
                    "Instances": len(races),
                    "lclrp, mean gap %": fmean(ours for ours, _ in both) if both else None,
                    f"{name}, mean gap %": fmean(theirs for _, theirs in both) if both else None,
                    "lclrp ahead": sum(lead > 0 for lead in leads),
                    "Level": leads.count(0),
                    "Behind": sum(lead < 0 for lead in leads),
                    "Left out of the means, as one had no plan": len(races) - len(both) or None,
                }
            )
    ahead, level, behind = (
        sum(row[key] for row in rows) for key in ("lclrp ahead", "Level", "Behind")
    )
    headline = (
        f"On routing instances, with the same time as {name}, it is ahead on {ahead}, level on"
        f" {level} and behind on {behind}."
    )
    return Figures({"pyvrp": markdown(rows)}, [headline])
