"""Run seeded cases in processes under a watchdog, and say how to repeat each that fails."""

import argparse
import itertools
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import lclrp
from soak.watchdog import outcomes, warm_up


def main():
    parser = argparse.ArgumentParser(prog="soak", description=__doc__)
    parser.add_argument("--minutes", type=float, default=20.0, help="start no case after this")
    parser.add_argument("--first", type=int, default=0, help="the first case's seed")
    parser.add_argument("--cases", type=int, default=10**9, help="stop after so many")
    parser.add_argument("--processes", type=int, default=2)
    parser.add_argument("--watchdog", type=float, default=180.0, help="seconds for one case")
    parser.add_argument("--quick", action="store_true", help="small cases, and no check of times")
    parser.add_argument("--designs", action="store_true", help="only designs, one for each seed")
    arguments = parser.parse_args()
    if not arguments.quick:
        for limits in (False, True):
            lclrp.solve(lclrp.generate(3, 2, limits=limits), method="branch-price", iterations=10)
            lclrp.solve(lclrp.generate(300, 2, limits=limits), iterations=20_000)
        warm_up()
    end = time.monotonic() + 60 * arguments.minutes
    seeds = iter(range(arguments.first, arguments.first + arguments.cases))

    def supervise(_):
        tally = Counter()
        in_time = itertools.takewhile(lambda _: time.monotonic() < end, seeds)
        for seed, outcome in outcomes(in_time, arguments):
            if isinstance(outcome, str):
                again = f"--first {seed} --cases 1" + " --quick" * arguments.quick
                again += " --designs" * arguments.designs
                print(f'Case {seed} failed.\n{outcome}Repeat it: make soak SOAK="{again}"\n')
                sys.stdout.flush()
                outcome = Counter(cases=1, failed=1)
            tally += outcome
        return tally

    with ThreadPoolExecutor(arguments.processes) as pool:
        tally = sum(pool.map(supervise, range(arguments.processes)), Counter())
    cases, failed = tally.pop("cases", 0), tally.pop("failed", 0)
    print("Checked:", ", ".join(f"{count:,} {name}" for name, count in sorted(tally.items())))
    print(f"{cases - failed} passed, {failed} failed")
    sys.exit(1 if failed or not cases else 0)


if __name__ == "__main__":
    main()
