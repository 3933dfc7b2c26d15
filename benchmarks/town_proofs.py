"""Proved gaps on random networks in towns: skewed orders, cheap depots and few lorries.

python benchmarks/town_proofs.py [--customers N ...] [--networks N] [--time-limit S]
"""

import argparse

import numpy as np

import lclrp
from lclrp._study.tables import Table

FIELDS = "id capacity fixed_cost distance_cost fuel_empty fuel_full max_distance"
FLEET = [
    ("van", 1300, 120, 0.1, 0.085, 0.115, 400),
    ("7.5t", 3000, 190, 0.16, 0.15, 0.2, 350),
    ("18t", 9500, 270, 0.24, 0.21, 0.3, 300),
]


def network(customers, seed):
    draw = np.random.default_rng([customers, seed])
    towns = draw.uniform(10, 150, (int(draw.integers(5, 8)), 2))
    shares = draw.dirichlet(np.full(len(towns), 3.0))

    def places(count, spread):
        centres = towns[draw.choice(len(towns), count, p=shares)]
        return (centres + draw.normal(0, spread, (count, 2))).round(1).tolist()

    orders = np.minimum(draw.lognormal(6.05, 0.7, customers), 2800).round().tolist()
    fleet = [dict(zip(FIELDS.split(), kind, strict=True)) for kind in FLEET]
    fleet[-1]["available"] = customers // 30
    return lclrp.Instance(
        customers=[
            {
                "id": f"c{i}",
                "x": x,
                "y": y,
                "delivery": orders[i],
                "pickup": int(draw.integers(301)),
            }
            for i, (x, y) in enumerate(places(customers, 9))
        ],
        depots=[
            {
                "id": f"d{i}",
                "x": x,
                "y": y,
                "capacity": int(sum(orders) * draw.uniform(0.3, 0.7)),
                "fixed_cost": customers * int(draw.integers(3, 8)),
            }
            for i, (x, y) in enumerate(places(8, 12))
        ],
        vehicle_types=fleet,
        objective={"fuel_price": 1.45, "carbon_price": 0.08},
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--customers", type=int, nargs="+", default=[45, 60])
    parser.add_argument("--networks", type=int, default=4)
    parser.add_argument("--time-limit", type=float, default=60.0)
    arguments, rows = parser.parse_args(), []
    for size in arguments.customers:
        for seed in range(1, arguments.networks + 1):
            instance = network(size, seed)
            plan = lclrp.solve(instance, certify=True, time_limit=arguments.time_limit, threads=2)
            decided = sum(proof.decision != "undecided" for proof in plan.depot_proofs)
            row = {"customers": size, "seed": seed, "cost": plan.cost, "gap %": 100 * plan.gap}
            rows.append(row | {"depots decided": decided})
    print(Table("Networks in towns", rows).markdown())


if __name__ == "__main__":
    main()
