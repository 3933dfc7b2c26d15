"""Seconds to a proof by the three-index model: the first customers and 3 depots of coord20-5-1.

python benchmarks/three_index.py DATA [--time-limit S]
"""

import argparse
from pathlib import Path

import lclrp
from lclrp._study.cases import known_cases
from lclrp._study.tables import Table


def outcome(instance, seconds, per_vehicle, warm):
    try:
        plan = lclrp.solve(
            instance,
            method="mip",
            time_limit=seconds,
            per_vehicle=per_vehicle,
            warm_start=warm,
            threads=1,
        )
    except lclrp.NoPlanFoundError:
        return "no plan"
    return plan.run.seconds if plan.status == "optimal" else f"gap {plan.gap:.0%}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--time-limit", type=float, default=60.0)
    arguments = parser.parse_args()
    whole = known_cases()["table-8", "C20-5-1"].load(arguments.data)
    lclrp.solve(lclrp.generate(3, 2))
    forms = {
        f"per {index}, {start}": (index == "vehicle", start == "warm")
        for index in ("type", "vehicle")
        for start in ("warm", "cold")
    }
    rows = []
    for size in (4, 6, 8, 10, 12, 14):
        instance = whole.replace(customers=whole.customers[:size], depots=whole.depots[:3])
        row = {name: outcome(instance, arguments.time_limit, *form) for name, form in forms.items()}
        # A form that ran out of time is not tried on larger instances.
        forms = {name: form for name, form in forms.items() if isinstance(row[name], float)}
        rows.append({"customers": size, **row})
    print(Table("", rows).markdown())


if __name__ == "__main__":
    main()
