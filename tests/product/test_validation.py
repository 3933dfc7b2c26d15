"""`bench` and `validate` in Python, and a user's own instances and heuristics."""

import threading
from pathlib import Path

import pytest
from scipy.stats import mannwhitneyu

import lclrp
from helpers import cli
from lclrp._study.comparison import runs_compared, times_compared
from lclrp._study.journal import read_rows
from oracle import optimum
from shuttled import shuttle_day
from tiny import plan_of, small_network

pytestmark = pytest.mark.usefixtures("here")

QUICK = {"iterations": 300, "workers": 1}


def one_each(instance, seed):
    """A vehicle for each customer."""
    depot, vehicle = instance.depots[0].id, instance.vehicle_types[0].id
    return plan_of(*(f"{depot} {vehicle} {c.id}" for c in instance.customers))


def networks(count):
    return [small_network().replace(name=f"n{i}") for i in range(count)]


def by(rows, key="strategy"):
    return {row[key]: row for row in rows}


def test_a_function_is_timed_verified_and_measured_against_the_optimum(here):
    def erratic(instance, seed):
        return [plan_of("west van a b"), plan_of("west van a"), None][seed]

    two, heuristics = networks(2), {"one each": one_each, "erratic": erratic}
    with pytest.warns(lclrp.InputWarning, match="'erratic' on n. with seed 1 is invalid"):
        study = lclrp.validate(two, heuristics=heuristics, strategies=["default"], **QUICK)
    summary, best = by(study.tables["Summary"]), optimum(two[0])[0]
    gap = 100 * (lclrp.verify(two[0], one_each(two[0], 0)).cost / best - 1)
    assert summary["one each"]["mean gap %"] == pytest.approx(gap) and gap > 1
    assert (summary["default"]["hit rate %"], summary["one each"]["hit rate %"]) == (100, 0)
    assert (summary["erratic"]["runs"], summary["erratic"]["no valid plan"]) == (6, 4)
    assert all(run["seconds"] is not None for run in study.runs)
    assert all((study.plan(run) is not None) == run["verified"] for run in study.runs)
    assert study.tables["Strategies compared"][0]["a better"] == 2
    assert "## Runs compared" in str(study) and not [*here.iterdir()]


def test_own_files_and_a_folder_of_several_timed_runs(here):
    (here / "mine").mkdir()
    good, poor = plan_of("west van a b"), plan_of("west van a", "west van b")
    for name in ("north", "south.v2"):
        lclrp.write(small_network(), f"mine/{name}.json")
    plans = {"north.sol": good, "north.7.json": poor, "south.v2.csv": poor, "x.sol": good}
    for name, plan in plans.items():
        lclrp.write(plan, f"mine/{name}", small_network())
    (here / "mine/times.csv").write_text("file,seconds\nnorth.sol,1\nnorth.7.json,4\n")
    line = "validate mine/north.json mine/south.v2.json --plans mine --workers 1 --iterations 300"
    said = cli(f"{line} --strategies default").stderr
    assert "lacks 1 plan, of south.v2" in said and "no time is given for south.v2.csv" in said
    assert "x.sol" in said and not (here / "validation.instances").exists()
    runs = [
        (r.instance, r.seed, r.status, r.seconds) for r in read_rows(here / "validation.scored.csv")
    ]
    assert runs == [
        ("north", 0, "feasible", 1),
        ("north", 7, "feasible", 4),
        ("south.v2", 0, "feasible", None),
        ("south.v2", 7, "missing", None),
    ]
    assert "plans in mine,4,4,1,25.0," in (here / "validation.summary.csv").read_text()
    assert "other settings" in cli(f"{line} --run-limit 9", expect=2).stderr
    assert "for generated" in cli(f"{line} --customers 5", expect=2).stderr


@pytest.mark.quick
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("n0.sol,1", "line 1: expected the headings"),
        ("file,seconds\nn0.sol,1,5", "line 2: expected something like"),
        ("file,seconds\nn0.sol,-1", "line 2: expected something like"),
        ("file,seconds\nn0,1", "line 2: 'n0' is not a file"),
        ("file,seconds\nn0.sol,1\n\nn0.sol,2", "line 4: 'n0.sol' is given twice"),
    ],
)
def test_faulty_times_are_refused_before_any_proof(here, text, message):
    lclrp.write(plan_of("west van a b"), "n0.sol", small_network())
    (here / "times.csv").write_text(text)
    with pytest.raises(lclrp.InputError, match=f"times.csv: {message}"):
        lclrp.validate(networks(1), heuristics={"mine": here})


@pytest.mark.quick
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"instances": []}, "at least one instance"),
        ({"instances": networks(1) * 2}, "two instances are named 'n0'"),
        ({"instances": [3]}, "expected lclrp.Instance"),
        ({"strategies": {"a": {"selecton": "as"}}}, "strategy 'a': .*did you mean 'selection'"),
        ({"strategies": {"a": {"seed": 1}}}, "sets 'seed' itself"),
        ({"strategies": [{"selection": "as"}]}, "or a dictionary like"),
        ({"strategies": {"exact": "default"}}, "'exact' is taken"),
        ({"heuristics": {"default": one_each}}, "'default' is taken"),
        ({"heuristics": {"a": "nowhere"}}, "no such folder"),
        ({"heuristics": {"a": lambda *_: []}}, "should return lclrp.Plan"),
        ({"seeds": 0}, "seeds: should be at least 1"),
        ({"out": "runs.txt"}, "must end in .csv"),
    ],
)
def test_faulty_arguments_are_refused(arguments, message):
    with pytest.raises(lclrp.InputError, match=message):
        lclrp.validate(**{"instances": networks(1)} | arguments)


def test_the_papers_preset_is_left_out_where_it_cannot_plan():
    study = lclrp.validate(shuttle_day(), seeds=1, time_limit=20, **QUICK)
    assert [run["strategy"] for run in study.runs] == ["exact", "default"]
    with pytest.raises(lclrp.InputError, match="shuttle, by 'qs-gd': the preset 'paper'"):
        lclrp.bench([shuttle_day()], strategies=["qs-gd"], **QUICK)


def test_bench_takes_options_and_any_names_and_resumes(here):
    instance = lclrp.generate(20, 3).replace(name="=a/b | \u00e9")
    own = {"selection": "as", "iterations": 200}
    strategies = {"+Ants": own, "+ants": "qs-gd"}
    first = lclrp.bench([instance], strategies=strategies, seeds=2, out="r.csv", **QUICK)
    run = by(first.runs)["+Ants"]
    alone = lclrp.solve(instance, **own, seed=run["seed"], threads=1)
    assert first.plan(run).routes == alone.routes and first.plan(run).run.trace
    again = lclrp.bench([instance], strategies=strategies, seeds=2, out="r.csv", **QUICK)
    assert again.runs == first.runs and len([*(here / "r.plans").iterdir()]) == 4
    with pytest.raises(lclrp.InputError, match=r"runs of '\+Ants' were made with other settings"):
        lclrp.bench([instance], strategies={"+Ants": "default"}, out="r.csv", **QUICK)


def test_a_cancelled_study_returns_the_runs_that_ended():
    cancel = threading.Event()

    def progress(state):
        if state.fraction and "runs done" in state.phase:
            cancel.set()

    study = lclrp.bench(networks(3), progress=progress, cancel=cancel, **QUICK)
    assert study.interrupted and [run["instance"] for run in study.runs] == ["n0"]
    with pytest.raises(lclrp.NoPlanFoundError):
        lclrp.validate(networks(1), heuristics={"mine": one_each}, cancel=cancel)


def test_the_tests_of_times_and_of_runs():
    lclrp.bench(networks(1), out="r.csv", **QUICK)
    (row,) = read_rows(Path("r.csv"))
    rows = [
        row.replace(instance=f"i{n}", strategy=name, seconds=factor**n)
        for n in range(1, 7)
        for name, factor in (("slow", 4), ("quick", 2))
    ]
    (line,) = times_compared(rows).rows
    assert (line["b quicker"], line["p value"]) == (6, pytest.approx(2 / 64))
    assert line["a's time over b's"] == pytest.approx(2**3.5)
    costs = {"ours": [1, 2, 3, 5], "same": [1, 2, 3, 5], "mine": [4, 6, 7, None]}
    rows = [row.replace(strategy=name, cost=cost) for name in costs for cost in costs[name]]
    first, _ = runs_compared(rows, ["mine"]).rows
    assert (first["a"], first["b"], first["a wins %"]) == ("ours", "mine", 100 * 15 / 16)
    assert first["p value"] == pytest.approx(mannwhitneyu([1, 2, 3, 5], [4, 6, 7, 99]).pvalue)
    assert first["p after Holm"] == pytest.approx(2 * first["p value"])
    tied = [row.replace(strategy=name, cost=cost) for name, cost in [("a", 1), ("b", 2)] * 3]
    assert runs_compared(tied, ["a"]).rows[0]["p value"] == pytest.approx(2 / 20)
