import subprocess
import sys

import pytest

import lclrp
from tiny import plan_of


def test_importing_and_help_load_nothing_heavy():
    script = (
        "import sys, lclrp, lclrp._cli.main\n"
        "print({'numba', 'pyomo', 'matplotlib', 'scipy', 'highspy', 'openpyxl'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "script.py").write_text(
        "import lclrp\n"
        "instance = lclrp.generate(4, 2)\n"
        "print(lclrp.solve(instance, method='mip').status)\n"
        "print(len(lclrp.sweep(instance, demand=[1, 0.5], workers=2, iterations=100)))\n"
    )
    assert subprocess.check_output([sys.executable, tmp_path / "script.py"]) == b"optimal\n2\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"time_limit": -1}, "time_limit"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"threads": 0}, "threads"),
        ({"method": "magic"}, "'ehh', 'mip' or 'branch-price'"),
        ({"start": "plan.json"}, "read_plan"),
    ],
)
def test_bad_arguments(network, arguments, message):
    with pytest.raises(lclrp.InputError, match=message):
        lclrp.solve(network, **arguments)


def test_constructors_raise_our_own_error():
    with pytest.raises(lclrp.InputError, match="delivery: should be at least 0"):
        lclrp.Customer(id="a", delivery=-1)
    with pytest.raises(lclrp.InputError, match="pickup: has shape"):
        lclrp.from_arrays(
            customers=[(0, 1)], depots=[(0, 0)], delivery=1, pickup=[1, 2], vehicle_types=[]
        )


def test_an_invalid_start_is_refused(network):
    with pytest.raises(lclrp.InvalidPlanError, match=r"start plan is invalid: \(17\)"):
        lclrp.solve(network, start=plan_of("west van b a"))


def test_a_wrong_plan_from_the_search_does_not_leave(network, monkeypatch):
    from lclrp_heuristics.problem import Problem
    from lclrp_instances.arrays import Tour

    monkeypatch.setattr(Problem, "tours", lambda self, solution: [Tour(0, 0, (1, 0))])
    with pytest.raises(lclrp.InvalidPlanError):
        lclrp.solve(network)


def test_an_exact_method_out_of_time_returns_its_start_or_says_none_found():
    instance = lclrp.generate(40, 3)
    start = lclrp.solve(instance, iterations=500)
    assert lclrp.solve(instance, method="mip", start=start, time_limit=0.05).routes == start.routes
    with pytest.raises(lclrp.NoPlanFoundError):
        lclrp.solve(instance, method="mip", warm_start=False, time_limit=0.05)


def test_plot_draws_each_route_and_takes_names_as_text(network):
    figure = lclrp.plot(network.replace(name=r"$\bad{$"), plan_of("west van a", "west van b"))
    figure.canvas.draw()
    assert len(figure.axes[0].lines) == 2


def test_a_missing_extra_is_named(network, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(lclrp.InputError, match=r"lclrp\[plot\]"):
        lclrp.plot(network)
