"""How much a design gains from five times the time.

    python benchmarks/design.py [--days 20] [--customers 200] [--depots 15] [--seconds 300]

Each day draws its customers from a pool a quarter larger, with orders that vary by customer and by
day. The two runs of each network have different seeds, so they share no luck.
"""

import argparse
import random
import time

import lclrp


def generated_days(days, customers, depots, seed, limits=False):
    network = lclrp.generate(customers * 5 // 4, depots, seed, limits=limits)
    draw, instances = random.Random(seed), []
    for number in range(1, days + 1):
        level = draw.uniform(0.75, 1.25)
        orders = [
            customer.replace(
                delivery=round(customer.delivery * level * draw.uniform(0.7, 1.3)),
                pickup=round(customer.pickup * level * draw.uniform(0.7, 1.3)),
            )
            for customer in draw.sample(network.customers, customers)
        ]
        instances.append(network.replace(name=f"day {number}", customers=orders))
    return instances


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in {"days": 20, "customers": 200, "depots": 15, "networks": 1}.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--seconds", type=float, default=300)
    parser.add_argument(
        "--factor", type=float, default=5, help="the long run's time, in short runs"
    )
    parser.add_argument("--workers", type=int)
    parser.add_argument("--limits", action="store_true", help="with time windows and shifts")
    options = parser.parse_args()
    print(
        "| Network | Limit (s) | Took (s) | Mean cost | Above the long run | Sets tried | Depots |"
    )
    print("|---|---|---|---|---|---|---|")
    for network in range(options.networks):
        days = generated_days(
            options.days, options.customers, options.depots, network, options.limits
        )
        runs = []
        for seed, limit in enumerate((options.seconds, options.factor * options.seconds)):
            began = time.perf_counter()
            design = lclrp.design(days, time_limit=limit, seed=seed, workers=options.workers)
            runs.append((limit, time.perf_counter() - began, design))
        for limit, took, design in runs:
            print(
                f"| {network} | {limit:g} | {took:.1f} | {design.cost:,.1f}"
                f" | {design.cost / runs[-1][2].cost - 1:.3%} | {design.run.settings['sets_tried']}"
                f" | {' '.join(design.open_depots)} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
