"""lclrp beside PyVRP on the single-depot files: one thread each, the same time, both verified.

The two run at once, so that each meets the same machine.

    python benchmarks/against_pyvrp.py DATA [--only NAME ...] [--time-factor F]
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
from lclrp_instances.arrays import Tour, to_arrays

GROUPS = ("cvrp", "hfvrp", "vrpspd")


def pyvrp_data(arrays):
    """PyVRP takes whole numbers, so fractions are scaled up.

    Loads are scaled with the costs, which keeps its load penalties in their working range.
    """
    n = arrays.customers
    order = np.roll(np.arange(n + 1), 1)
    matrix = arrays.matrix[np.ix_(order, order)]
    scale = 1 if (matrix == matrix.round()).all() else 1000
    rate = 1 if (arrays.per_distance == arrays.per_distance.round()).all() else 100
    load = scale * rate
    lengths = (scale * matrix).round().astype(np.int64)
    clients = [
        pyvrp.Client(i + 1, delivery=[round(load * q)], pickup=[round(load * p)])
        for i, (q, p) in enumerate(zip(arrays.delivery, arrays.pickup, strict=True))
    ]
    types = [
        pyvrp.VehicleType(
            num_available=int(min(arrays.available[k], n)),
            capacity=[round(load * arrays.capacity[k])],
            fixed_cost=round(scale * rate * arrays.vehicle_cost[k]),
            unit_distance_cost=round(rate * arrays.per_distance[k]),
            max_distance=int(min(scale * arrays.max_distance[k], 2**60)),
        )
        for k in range(arrays.vehicles)
    ]
    locations = [
        pyvrp.Location(s.x or 0, s.y or 0) for s in (arrays.instance.sites[i] for i in order)
    ]
    return pyvrp.ProblemData(
        locations, clients, [pyvrp.Depot(0)], types, [lengths], [np.zeros_like(lengths)]
    )


def run_pyvrp(instance, seconds):
    """Its set-up is not counted against it."""
    arrays = to_arrays(instance)
    data = pyvrp_data(arrays)
    best = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), seed=0, collect_stats=False).best
    tours = [
        Tour(0, route.vehicle_type(), tuple(stop.idx for stop in route if stop.is_client()))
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
        lclrp.solve(lclrp.generate(5, 1), iterations=10)
        for case in cases_of(*GROUPS):
            if arguments.only and case.name not in arguments.only:
                continue
            instance = case.load(arguments.data)
            seconds = arguments.time_factor * min(len(instance.customers) / 10, 120)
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
