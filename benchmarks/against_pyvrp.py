"""lclrp beside PyVRP on the routing files: one thread each, the same time, both verified.

The two run at once, so that each meets the same machine.

    python benchmarks/against_pyvrp.py DATA [--only NAME_OR_GROUP ...] [--time-factor F]
"""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean

import numpy as np
import pyvrp

import lclrp
from lclrp._study.cases import cases_of
from lclrp._study.tables import Table
from lclrp_heuristics.search import warm_up
from lclrp_instances.arrays import Tour, to_arrays

GROUPS = ("cvrp", "hfvrp", "vrpspd", "vrptw", "mdvrptw", "sdvrptw", "vrpspdtw")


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


def run_pyvrp(instance, seconds):
    """Its set-up is not counted against it."""
    arrays = to_arrays(instance)
    data = pyvrp_data(arrays)
    best = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), seed=0, collect_stats=False).best
    tours = [
        Tour(
            *divmod(route.vehicle_type(), arrays.vehicles),
            tuple(stop.idx for stop in route if stop.is_client()),
        )
        for route in best.routes()
    ]
    verdict = lclrp.verify(instance, lclrp.Plan(routes=arrays.routes(tours)))
    return verdict.cost if verdict.valid else None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="*")
    parser.add_argument("--time-factor", type=float, default=1.0)
    arguments = parser.parse_args()
    rows = []
    with ProcessPoolExecutor(1) as rival:
        rival.submit(time.sleep, 0).result()
        for case in cases_of(*GROUPS):
            if arguments.only and not {case.name, case.group} & set(arguments.only):
                continue
            instance = case.load(arguments.data)
            seconds = arguments.time_factor * min(len(instance.customers) / 10, 100)
            warm_up("default", case.group.endswith("tw"), savings=True)
            theirs = rival.submit(run_pyvrp, instance, seconds)
            costs = {"lclrp": lclrp.solve(instance, time_limit=seconds, threads=1).cost}
            costs["PyVRP"] = theirs.result()
            gaps = {f"{k} gap %": c and 100 * (c / case.reference - 1) for k, c in costs.items()}
            rows.append(
                {"group": case.group, "instance": case.name, "seconds": seconds, **costs, **gaps}
            )
    for group in GROUPS:
        own = [row for row in rows if row["group"] == group and row["PyVRP"] is not None]
        if own:
            means = {name: fmean(row[name] for row in own) for name in list(own[0])[3:]}
            rows.append({"group": group, "instance": f"mean of {len(own)}", **means})
    print(Table("", rows).markdown())


if __name__ == "__main__":
    main()
