"""The time of `lclrp roads` on a map, with an empty cache and then with the map prepared.

    python benchmarks/roads.py monaco.osm.pbf 43.727 7.410 43.750 7.435 [--sites 1000]

The sites are drawn between these degrees: south, west, north and east.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import lclrp


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path)
    parser.add_argument("degrees", type=float, nargs=4)
    parser.add_argument("--sites", type=int, default=1000)
    options = parser.parse_args()
    (south, west, north, east), draw = options.degrees, random.Random(0).uniform
    sites = [
        {"id": f"s{number}", "lat": draw(south, north), "lon": draw(west, east)}
        for number in range(options.sites)
    ]
    instance = lclrp.Instance(
        customers=[site | {"delivery": 1} for site in sites[10:]],
        depots=sites[:10],
        vehicle_types=[{"id": "van", "capacity": 50, "distance_cost": 1}],
        distance={"metric": "haversine"},
    )
    with tempfile.TemporaryDirectory() as folder:
        lclrp.write(instance, Path(folder, "sites.json"))
        command = [sys.executable, "-m", "lclrp", "roads", "sites.json", "--out", "roads.json"]
        command += ["--osm", options.map.resolve()]
        environment = {**os.environ, "LCLRP_CACHE": folder}
        for cache in ("empty", "prepared"):
            began = time.perf_counter()
            subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
            print(f"{cache} cache: {time.perf_counter() - began:.1f} s")


if __name__ == "__main__":
    main()
