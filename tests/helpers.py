"""Running the command line, and the exact solvers without a process of their own."""

import math
import sys
from dataclasses import dataclass, field
from unittest.mock import patch

import numpy as np
from typer.testing import CliRunner

from lclrp._cli.main import app
from lclrp._study.executors import Runner
from lclrp_instances.arrays import to_arrays
from lclrp_mip.events import Bound, Branched, DepotBounds, Failed, Found, Note, Priced
from lclrp_mip.proof_log import ProofLog
from lclrp_mip.validity import verified_cost

COMMAND = [sys.executable, "-m", "lclrp"]


def cli(line, *more, expect=0):
    result = CliRunner().invoke(app, [*line.split(), *map(str, more)], catch_exceptions=False)
    assert result.exit_code == expect, result.output
    return result


def in_this_process(module):
    """The module's jobs. Starting a process for each proof is slow, and a soak's may have none."""
    return patch(f"{module}.Runner", lambda *_, **__: Runner(1, None))


@dataclass
class Listener:
    """Collects a solver's events."""

    instance: object
    cost: float = math.inf
    bounds: list = field(default_factory=lambda: [0.0])
    notes: dict = field(default_factory=dict)
    by_depot: object = 0.0
    steps: list = field(default_factory=list)
    tolerates_failure: bool = False

    def __call__(self, event):
        assert self.tolerates_failure or not isinstance(event, Failed), event
        if isinstance(event, Found):
            self.cost = min(self.cost, verified_cost(to_arrays(self.instance), event.tours))
        elif isinstance(event, Bound):
            self.bounds.append(event.value)
        elif isinstance(event, DepotBounds):
            self.by_depot = np.maximum(self.by_depot, event.values)
        elif isinstance(event, Note):
            self.notes[event.name] = event.value
        elif isinstance(event, Branched | Priced):
            self.steps.append(event)

    @property
    def bound(self):
        return max(self.bounds)


def three_index(instance, start=None, per_vehicle=False):
    from lclrp_mip.three_index.solve import solve_instance

    heard = Listener(instance)
    tours = start and to_arrays(instance).tours(start.routes)
    solve_instance(heard, to_arrays(instance), tours, per_vehicle, cautious=False)
    return heard


def branch_price(instance, start=None, **options):
    """With `options`, the tree alone. Without, the facility-location bound comes first.

    An option is an argument of the tree, or a part's name with the settings to change in it.
    """
    from lclrp_mip.branch_price.solve import solve_instance
    from lclrp_mip.branch_price.tree.search import Tree
    from lclrp_mip.branch_price.tree.settings import Settings

    heard = Listener(instance, tolerates_failure=options.pop("tolerates_failure", False))
    arrays = to_arrays(instance)
    tours = start and arrays.tours(start.routes)
    if options:
        parts = {
            name: usual._replace(**options.pop(name, {}))
            for name, usual in Settings()._asdict().items()
        }
        Tree(heard, arrays, Settings(**parts), **options).search(tours, [], 0.0)
    else:
        solve_instance(heard, to_arrays(instance), tours, [], threads=1, cautious=False)
    return heard


def proof_from(heard, steps=None):
    """The proof and its bound, from all of a recording tree's steps or from the first so many."""
    log = ProofLog(to_arrays(heard.instance))
    for step in heard.steps[:steps]:
        log.take(step)
    return log.proof(heard.cost)
