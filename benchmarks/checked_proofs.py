"""Proofs' files for public instances: the time to find each, and to check it.

python benchmarks/checked_proofs.py small FOLDER    Prins, with 20 and 50 customers
python benchmarks/checked_proofs.py medium FOLDER   Prins, with 100 customers
python benchmarks/checked_proofs.py paper FOLDER    the paper's values that no plan can reach

Each instance, plan and proof is kept in results/proofs, for `lclrp verify --proof`.
"""

import argparse
import sys
import time
from fnmatch import fnmatch
from pathlib import Path

import lclrp
from lclrp._study.cases import known_cases
from sections.bench import markdown

# The seconds for each proof, and the instances.
PARTS = {
    "small": (600, ["prins/[25]0-*"]),
    "medium": (60, ["prins/100-*"]),
    "paper": (120, ["table-8/C50-5-2*bis", "table-8/C200-10-2*", "table-8/C200-10-3"]),
}


def measure(case, options):
    instance, stem = case.load(options.data), options.out / f"{case.group}-{case.name}"
    proof = Path(f"{stem}.proof.json")
    limits = {"time_limit": options.seconds, "threads": options.threads}
    plan = lclrp.solve(instance, method="branch-price", proof=proof, **limits)
    lclrp.write(instance, f"{stem}.json")
    lclrp.write(plan, f"{stem}.plan.json")
    began = time.perf_counter()
    verdict = lclrp.verify(instance, plan, proof=proof)
    if not verdict.valid:
        raise SystemExit(f"{stem}: {verdict.violations}")
    return {
        "Instance": f"{case.group} {case.name}",
        "Reference": case.reference,
        "Cost": plan.cost,
        "Checked bound": verdict.checked_bound,
        "Gap %": "optimal" if plan.status == "optimal" else 100 * plan.gap,
        "Found, s": f"{plan.run.seconds:.0f}",
        "Checked, s": f"{time.perf_counter() - began:.0f}",
        "kB": f"{proof.stat().st_size // 1000:,}",
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("data", type=Path, help="the folder of benchmark files")
    parser.add_argument("--only", nargs="+", metavar="GROUP/NAME", help="such as 'prins/50-*'")
    parser.add_argument("--seconds", type=float, help="in place of the part's limit")
    parser.add_argument("--threads", type=int, default=1, help="for finding a proof")
    parser.add_argument("--out", type=Path, default=Path("results/proofs"))
    options, rows = parser.parse_args(), []
    seconds, patterns = PARTS[options.part]
    options.seconds = options.seconds or seconds
    options.out.mkdir(parents=True, exist_ok=True)
    for (group, name), case in known_cases().items():
        if any(fnmatch(f"{group}/{name}", each) for each in options.only or patterns):
            rows.append(measure(case, options))
            print(rows[-1], file=sys.stderr, flush=True)
    print(markdown(rows))


if __name__ == "__main__":
    main()
