"""Making carriers seem dearer while a run is hot.

A long route beats the carriers only once it is well planned. At their true prices, annealing gives
up rough routes before they get that far, and no single move brings one back.
"""

from dataclasses import replace

import numpy as np

from lclrp_heuristics.driver.solution import Solution
from lclrp_heuristics.driver.task import Task
from lclrp_heuristics.driver.worker import Worker
from lclrp_heuristics.driver.workers import Job
from lclrp_heuristics.strategies.settings import BUDGET


def markup_at(progress: float) -> float:
    return float(BUDGET.carrier_markup ** max(0.0, 1 - progress / BUDGET.markup_share))


def with_markup(task: Task) -> Job:
    """The same run in stages, each with the markup at its start."""
    count = BUDGET.markup_stages
    temperatures = np.geomspace(task.start_temperature, task.end_temperature, count + 1)

    def job(worker: Worker) -> Solution:
        plan = task.start
        for stage in range(count):
            own = replace(
                task,
                seed=task.seed // (1 + stage),
                iterations=task.iterations and task.iterations // count,
                seconds=task.seconds / count,
                start=plan,
                start_temperature=temperatures[stage],
                end_temperature=temperatures[stage + 1],
                carrier_markup=markup_at(stage / count),
                resume=stage > 0,
            )
            plan = worker.run(own)
        return plan

    return job
