"""The default search on large instances: speed by size and threads, memory, and quality.

python benchmarks/scaling.py [FILE [--limits S ...]]

Without a file it times iterations on generated instances. With one, it solves that for each limit.
"""

import argparse
import resource
import time

import lclrp
from lclrp._solving.compiling import compile_solvers
from lclrp_instances.arrays import to_arrays
from lclrp_runtime.progress import ignore


def iteration_rate(customers, threads):
    """Iterations a second while routes are being improved, which leaves the set-up out."""
    seen = []
    instance = lclrp.generate(customers, customers // 100)
    lclrp.solve(instance, time_limit=12, threads=threads, progress=seen.append)
    first, *_, last = (progress for progress in seen if progress.phase == "improving routes")
    return (last.iterations - first.iterations) / (last.seconds - first.seconds)


def time_iterations():
    for customers in (1000, 10_000):
        alone, paired = (iteration_rate(customers, threads) for threads in (1, 2))
        speed = f"{1e6 / alone:.1f} us an iteration; two threads {paired / alone:.2f}x"
        print(f"{customers} customers: {speed}")


def compare_limits(instance, limits):
    compile_solvers(to_arrays(instance), "default", False, ignore)
    for seconds in limits:
        began = time.perf_counter()
        plan = lclrp.solve(instance, time_limit=seconds, threads=2)
        took, peak = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        figures = f"cost {plan.cost:.0f}, {len(plan.open_depots)} depots, peak {peak / 1024:.0f} MB"
        print(f"limit {seconds:.0f} s: {took:.1f} s, {figures}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?")
    parser.add_argument("--limits", type=float, nargs="+", default=[120, 1200])
    arguments = parser.parse_args()
    lclrp.solve(lclrp.generate(3, 2))
    if arguments.file:
        compare_limits(lclrp.read(arguments.file), arguments.limits)
    else:
        time_iterations()


if __name__ == "__main__":
    main()
