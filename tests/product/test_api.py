import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import lclrp
from tiny import plan_of


def test_importing_and_help_load_nothing_heavy():
    script = (
        "import sys, lclrp, lclrp._cli.main\n"
        "heavy = {'numba', 'pyomo', 'matplotlib', 'scipy', 'highspy', 'openpyxl', 'jinja2'}\n"
        "heavy |= {'networkx', 'pyproj'}\n"
        "print(heavy & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_the_command_hears_ctrl_c_before_it_loads_a_library():
    script = "import sys, lclrp.__main__\nprint({'numpy', 'pydantic', 'typer'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
    assert all(getattr(lclrp, name) for name in lclrp.__all__) and "solve" in dir(lclrp)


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


def test_a_wrong_plan_from_the_search_does_not_leave(network, monkeypatch):
    from lclrp_heuristics.driver.problem import Problem
    from lclrp_instances.arrays import Tour

    monkeypatch.setattr(Problem, "tours", lambda self, solution: [Tour(0, 0, (1, 0))])
    with pytest.raises(lclrp.InvalidPlanError):
        lclrp.solve(network)


def test_an_exact_method_out_of_time_returns_its_start_or_says_none_found():
    instance = lclrp.generate(40, 3)
    start = lclrp.solve(instance, iterations=500)
    assert lclrp.solve(instance, method="mip", start=start, time_limit=0.05).cost <= start.cost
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


@pytest.mark.parametrize("short", [np.float16, np.float32])
def test_short_floats_are_the_decimals_they_show(short):
    tenths, fleet = np.full(10, 0.1, short), [{"capacity": short(1), "distance_cost": short(0.3)}]
    sites = {"customers": np.full((10, 2), 0.7, short), "depots": [(0, 0)]}
    for delivery in (tenths, [*tenths[:9], 0.1], pd.Series(tenths), short(0.1)):
        instance = lclrp.from_arrays(**sites, delivery=delivery, vehicle_types=fleet)
        assert {(c.x, c.delivery) for c in instance.customers} == {(0.7, 0.1)}
    assert instance.vehicle_types[0].distance_cost == 0.3
    assert len(lclrp.solve(instance, iterations=2000).routes) == 1
    columns = {"x": np.arange(10), "y": tenths, "delivery": tenths}
    for table in (columns, pd.DataFrame(columns), pd.DataFrame(columns).astype({"x": "Float32"})):
        instance = lclrp.from_tables(table, [{"x": 0, "y": 0}], fleet)
        assert {(c.y, c.delivery) for c in instance.customers} == {(0.1, 0.1)}
    matrix = lclrp.Distance(metric="matrix", ids=["a", "b"], values=tenths[:4].reshape(2, 2))
    assert matrix.values == ((0.1, 0.1), (0.1, 0.1))


@pytest.mark.parametrize(
    ("size", "arguments", "message"),
    [
        (5, {"depot_cost": [9]}, r"matrix: is 5 x 5, .* 3 customers .* 1 depot \(by 'depot_cost'"),
        (5, {"depots": [(0, 0)]}, "matrix: is 5 x 5"),
        (3, {}, "matrix: is 3 x 3, .* at least one depot"),
        (5, {"depot_cost": [9], "depot_capacity": [5, 5]}, "depot_cost: has shape"),
        (4, {"pickup": [1, 1]}, "pickup: has shape"),
        (5, {"pickup": [1] * 4, "depot_cost": [9]}, "delivery: has shape"),
        (4, {"delivery": [[1, 1], [1, 1]]}, "delivery: has shape"),
    ],
)
def test_a_wrong_shape_is_blamed_on_its_argument(size, arguments, message):
    given = {"delivery": [1, 1, 1], "vehicle_types": [{"capacity": 5}], **arguments}
    with pytest.raises(lclrp.InputError, match=f"^{message}"):
        lclrp.from_arrays(matrix=np.ones((size, size)), **given)


def test_geojson_is_in_degrees_or_says_that_it_is_not(network, tmp_path):
    path, plan = tmp_path / "a.geojson", plan_of("west van a b")
    with pytest.warns(lclrp.InputWarning, match="plain x and y"):
        lclrp.write(plan, path, network)
    assert "not the longitude and latitude" in json.loads(path.read_text())["note"]
    placed = network.replace(
        customers=[c.replace(lat=52, lon=-1) for c in network.customers],
        depots=[d.replace(lat=52, lon=-2) for d in network.depots],
    )
    lclrp.write(plan, path, placed)
    written = json.loads(path.read_text())
    assert "note" not in written
    assert written["features"][0]["geometry"]["coordinates"][:2] == [[-2, 52], [-1, 52]]
