"""The default search on large generated instances: speed by size and threads, memory, and quality.

python benchmarks/scaling.py [--long SECONDS]
"""

import argparse
import resource
import time

import lclrp


def iteration_rate(customers, threads):
    """Iterations a second while routes are being improved, which leaves the set-up out."""
    seen = []
    instance = lclrp.generate(customers, customers // 100)
    lclrp.solve(instance, time_limit=12, threads=threads, progress=seen.append)
    first, *_, last = (progress for progress in seen if progress.phase == "improving routes")
    return (last.iterations - first.iterations) / (last.seconds - first.seconds)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--long", type=float, default=600.0, help="0 measures only speed")
    arguments = parser.parse_args()
    lclrp.solve(lclrp.generate(3, 2))
    rates = {(n, threads): iteration_rate(n, threads) for n in (1000, 10_000) for threads in (1, 2)}
    for n in (1000, 10_000):
        speed_up = rates[n, 2] / rates[n, 1]
        print(
            f"{n} customers: {1e6 / rates[n, 1]:.1f} us an iteration; two threads {speed_up:.2f}x"
        )
    instance = lclrp.generate(10_000, 100)
    for seconds in (60.0, arguments.long) if arguments.long else ():
        began = time.perf_counter()
        plan = lclrp.solve(instance, time_limit=seconds, threads=2)
        took, peak = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        figures = f"cost {plan.cost:.0f}, {len(plan.open_depots)} depots, peak {peak / 1024:.0f} MB"
        print(f"limit {seconds:.0f} s: {took:.1f} s, {figures}", flush=True)


if __name__ == "__main__":
    main()
