"""What several trips do to a design's fleet, and what a buffer does to its late stops.

python benchmarks/trips_and_buffers.py ORDERS     about 6 minutes
"""

import argparse
from pathlib import Path

import lclrp
from sections.bench import markdown

SECONDS, BUFFER_HOURS = 120, 0.25


def with_one_trip(day):
    return day.replace(vehicle_types=[kind.replace(max_trips=1) for kind in day.vehicle_types])


def with_buffer(day):
    return day.replace(rules=day.rules.replace(buffer=BUFFER_HOURS))


def figures(days):
    design = lclrp.design(days, time_limit=SECONDS, workers=2)
    pairs = zip(days, design.plans, strict=True)
    routes = [route for day, plan in pairs for route in lclrp.verify(day, plan).routes]
    late = sum(len(route.late_if_slower) for route in routes)
    return {
        "Depots": ", ".join(design.open_depots),
        "Vehicles": sum(sum(own.values()) for own in design.vehicles.values()),
        "Routes": len(routes),
        "Cost a day": design.cost,
        "Late if 10% slower": f"{late} of {sum(len(route.customers) for route in routes):,}",
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("orders", type=Path)
    days = lclrp.read_days(parser.parse_args().orders)
    variants = {
        "One trip": [*map(with_one_trip, days)],
        "As given": days,
        "With a buffer of 15 minutes": [*map(with_buffer, days)],
    }
    print(markdown([{"Rules": name, **figures(own)} for name, own in variants.items()]))


if __name__ == "__main__":
    main()
