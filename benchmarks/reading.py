"""CPU seconds to read a workbook of 50,000 rows, in each checkout given.

python benchmarks/reading.py [CHECKOUT ...]
"""

import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import openpyxl

ROWS = 50_000
RUNS = 3
# In a process of its own, so that loading Pint and openpyxl is counted.
TIMING = """
import sys, time, warnings
import lclrp
warnings.simplefilter("ignore")
began = time.process_time()
try:
    lclrp.read(sys.argv[1])
    print(time.process_time() - began)
except lclrp.InputError:
    print("nan")
"""


def write_case(path: Path, demand: str, customers: int, as_text: bool) -> None:
    draw = random.Random(1)
    places = [(draw.uniform(51, 54), draw.uniform(-3, 0)) for _ in range(customers)]
    rows: list[list[object]] = [["Customer", "Latitude", "Longitude", demand, "Returns (kg)"]]
    for row in range(ROWS):
        amount = draw.randint(1, 190) / (1000 if "(t)" in demand else 1)
        lat, lon = (round(degrees, 5) for degrees in places[row % customers])
        rows.append([f"c{row % customers}", lat, lon, f"{amount} kg" if as_text else amount, 5])
    sheets: dict[str, list[list[object]]] = {
        "customers": rows,
        "depots": [["id", "lat", "lon", "fixed_cost"], ["hub", 52.5, -1.5, 200]],
        "vehicle_types": [["id", "Payload (kg)", "Cost per km"], ["van", 1000, 0.3]],
    }
    book = openpyxl.Workbook(write_only=True)
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        for cells in table:
            sheet.append(cells)
    book.save(path)


def seconds(checkout: Path, workbook: Path) -> float:
    folders = [checkout / name for name in ("", "heuristics", "mip", "verify", "instances")]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, folders))}
    command = [sys.executable, "-c", TIMING, str(workbook)]
    run = subprocess.run(command, env=environment, cwd=checkout, capture_output=True, check=True)
    return float(run.stdout)


def main() -> None:
    checkouts = [Path(name).resolve() for name in sys.argv[1:]] or [Path(__file__).parents[1]]
    cases = {
        "nothing to convert": ("Demand (kg)", ROWS, False),
        "tonnes to kg": ("Demand (t)", ROWS, False),
        "a unit in each cell": ("Demand", ROWS, True),
        "five order lines each": ("Demand (kg)", ROWS // 5, False),
    }
    print(f"the least of {RUNS} runs, in", ", ".join(checkout.name for checkout in checkouts))
    with tempfile.TemporaryDirectory() as folder:
        workbook = Path(folder) / "network.xlsx"
        for name, case in cases.items():
            write_case(workbook, *case)
            best = (min(seconds(each, workbook) for _ in range(RUNS)) for each in checkouts)
            print(f"{name:24}", *(f"{time:8.2f}".replace("    nan", "refused") for time in best))


if __name__ == "__main__":
    main()
