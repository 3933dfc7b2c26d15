"""Pyomo logs to standard output, where it would spoil a command's own output."""

import logging
import subprocess
import sys

import pytest

import lclrp
from lclrp_mip.three_index.messages import pyomo_log_as_warnings

# In a process of its own: pytest's log handlers would silence Pyomo's.
SCRIPT = """
import warnings
import lclrp
from lclrp._cli.main import app

warnings.simplefilter("ignore", lclrp.InputWarning)
for name in ("free", "empty"):
    plan = lclrp.solve_model(lclrp.build_model(lclrp.read(f"{name}.json")))
    lclrp.write(plan, "plan.json")
    app(["verify", f"{name}.json", "plan.json", "--mip"], standalone_mode=False)
    for out in ("a.lp", "a.mps"):
        app(["export", f"{name}.json", "--out", out], standalone_mode=False)
"""


def test_nothing_of_pyomo_is_shown_where_nothing_is_wrong(here, network):
    weights = ("depot_weight", "vehicle_weight", "distance_weight", "fuel_weight", "fuel_price")
    lclrp.write(network.replace(objective=dict.fromkeys(weights, 0)), "free.json")
    lclrp.write(network.replace(customers=[]), "empty.json")
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], capture_output=True, text=True, check=True, timeout=300
    )
    assert done.stderr.count("Wrote") == 4
    assert done.stdout.count("model agrees") == 2
    assert "WARNING" not in done.stdout
    assert "Pyomo" not in done.stderr


def test_any_other_message_becomes_a_warning(monkeypatch):
    monkeypatch.setattr(logging.getLogger(), "handlers", [])
    with pytest.warns(RuntimeWarning, match="Pyomo: look out"), pyomo_log_as_warnings():
        logging.getLogger("pyomo.core").warning("look\n  out")
