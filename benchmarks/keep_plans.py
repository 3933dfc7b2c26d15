"""Store a study's plans that beat their reference in benchmarks/plans, if none there is cheaper.

python benchmarks/keep_plans.py DATA RUNS.csv ...
"""

import sys
from pathlib import Path

import lclrp
from lclrp._study.journal import plan_path, read_rows
from lclrp._study.summary import case_of

PLANS = Path(__file__).parent / "plans"


def main():
    data, *studies = map(Path, sys.argv[1:])
    for study in studies:
        for row in read_rows(study):
            case = case_of(row)
            if case.reference and row.cost and case.compare(row.cost) < 0:
                instance, kept = case.load(data), PLANS / row.group / f"{row.instance}.sol"
                if not kept.exists() or lclrp.read_plan(kept, instance).cost > row.cost:
                    kept.parent.mkdir(parents=True, exist_ok=True)
                    lclrp.write(lclrp.read_plan(plan_path(study, row.key)), kept, instance)


if __name__ == "__main__":
    main()
