"""Designs with a fleet and one-off costs: how well seeds agree, and what a year takes.

python benchmarks/design_in_cash.py seeds ORDERS     about 20 minutes
python benchmarks/design_in_cash.py year             about 10 minutes
"""

import argparse
import sys
import tempfile
from pathlib import Path

import lclrp
from lclrp_instances.sheets.writing.files import write_csv
from lclrp_instances.sheets.writing.instance_tables import dated_tables
from sections.bench import Bench, gap, markdown
from sections.networks import generated_days, with_leases

SEEDS, SHORT_SECONDS, LONG_SECONDS, YEAR_SECONDS = 5, 120, 600, 540


def figures(design):
    return {
        "Depots": ", ".join(design.open_depots),
        "Vehicles": sum(sum(own.values()) for own in design.vehicles.values()),
        "Cost": design.cost,
    }


def seeds(orders):
    plain = {"max_trips": 1, "break_after": None, "break_time": None}
    days = [
        day.replace(vehicle_types=[kind.replace(**plain) for kind in day.vehicle_types])
        for day in lclrp.read_days(orders)
    ]
    runs = [*((seed, SHORT_SECONDS) for seed in range(SEEDS)), (SEEDS, LONG_SECONDS)]
    designs = []
    for seed, limit in runs:
        designs.append(lclrp.design(days, time_limit=limit, seed=seed, workers=2))
        print(f"seed {seed}: {designs[-1].cost:.1f}, {designs[-1].vehicles}", file=sys.stderr)
    return [
        {
            "Seed": seed,
            "Limit, s": limit,
            **figures(design),
            "Above the long run, %": gap(design.cost, designs[-1].cost),
        }
        for (seed, limit), design in zip(runs, designs, strict=True)
    ]


def year(folder, seconds):
    """From a folder of CSV files to a design's file, in a fresh process."""
    days = with_leases(generated_days(250, 400, 10, seed=0, limits=True))
    (orders := folder / "orders").mkdir()
    for name, rows in dated_tables(days[0], days).items():
        write_csv(orders / f"{name}.csv", rows)
    limit = ("--time-limit", seconds) if seconds else ()
    usage = Bench(folder, folder, False).command("design", orders, *limit, "--out", "design.json")
    design = lclrp.read_design(folder / "design.json")
    return [
        {
            **figures(design),
            "Against today, %": gap(design.cost, design.today.cost) if design.today.cost else "",
            "Other networks costed": len(design.alternatives),
            "Start to exit, s": f"{usage.seconds:.0f}",
            "Peak memory, MB": f"{usage.megabytes:,.0f}",
        }
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["seeds", "year"])
    parser.add_argument("orders", type=Path, nargs="?")
    parser.add_argument("--time-limit", type=float, default=YEAR_SECONDS, help="0 for none")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if arguments.part == "seeds":
            print(markdown(seeds(arguments.orders)))
        else:
            print(markdown(year(Path(folder), arguments.time_limit)))


if __name__ == "__main__":
    main()
