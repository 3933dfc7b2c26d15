"""What handing a run to a worker costs, locally and through a Dask scheduler on loopback.

python benchmarks/overhead.py
"""

import tempfile
import time
from pathlib import Path

import distributed

import lclrp
from lclrp._solving.options import Options
from lclrp._study.jobs import Job
from lclrp._study.study import Study, Trial, run_study

RUNS = 200


def milliseconds_per_run(workers, scheduler=None):
    """Of wall time and of this process's time, for runs of no iterations on 100 customers."""
    instance, marks = lclrp.generate(100, 10), []
    options = Options(preset="paper", iterations=0, threads=1)
    trials = [
        Trial("g", "i", "none", Job(instance, options.replace(seed=s))) for s in range(2 * RUNS)
    ]

    def mark(progress):
        marks.append((time.perf_counter(), time.process_time()))

    with tempfile.TemporaryDirectory() as folder:
        run_study(
            Study("overhead", (), trials), Path(folder) / "runs.csv", workers, scheduler, mark
        )
    # The first half covers the workers' start.
    return [
        1000 * (end - start) / RUNS for start, end in zip(marks[-RUNS - 1], marks[-1], strict=True)
    ]


def main():
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    figures = {"in process": milliseconds_per_run(1), "2 local workers": milliseconds_per_run(2)}
    with distributed.LocalCluster(**options) as cluster:
        figures["2 Dask workers"] = milliseconds_per_run(2, cluster.scheduler_address)
    for name, (wall, own) in figures.items():
        print(f"{name}: {wall:.1f} ms a run, {own:.1f} ms of the coordinator's time")


if __name__ == "__main__":
    main()
