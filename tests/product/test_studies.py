import subprocess
import sys
import time
from contextlib import ExitStack

import pytest

import lclrp
from helpers import COMMAND, cli
from lclrp._study.cases import cases_of
from lclrp._study.comparison import points, significance
from lclrp._study.journal import read_rows
from lclrp._study.study import check_bounds
from tiny import plan_of

BENCH = "bench experiment-3 --data data --only C20-5-1,C20-5-2,P111112 --iterations 30000"


@pytest.fixture(autouse=True)
def _own_benchmark_files(here):
    """Generated stand-ins under the public files' names."""
    for seed, case in enumerate(cases_of("table-7", "table-8", "table-9")):
        if case.name in ("C20-5-1", "C20-5-2", "P111112", "O117x14"):
            made = lclrp.generate(20, 2, seed)
            spots = [f"{site.x} {site.y}" for site in (*made.depots, *made.customers)]
            amounts = [customer.delivery for customer in made.customers]
            path = here / "data" / case.file
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(
                "\n".join(map(str, [20, 2, *spots, 70, 400, 400, *amounts, 90, 90, 10, 1]))
            )


def results(path):
    return sorted((row.key, row.cost, row.iterations, row.settings) for row in read_rows(path))


def wait_for_rows(path, count, process):
    while not (path.exists() and len(read_rows(path)) >= count):
        assert process.poll() is None
        time.sleep(0.02)


def test_a_killed_study_resumes_with_no_row_lost_or_doubled(here):
    output = cli(f"{BENCH} --seeds 2 --workers 1 --out whole.csv").stdout
    assert all(word in output for word in ("deviation", "paper mean", "fuel cost", "p after Holm"))
    assert len(list(here.glob("whole.figure-?.png"))) == 4
    with subprocess.Popen(
        [*COMMAND, *f"{BENCH} --seeds 2 --workers 2 --out cut.csv".split()]
    ) as study:
        wait_for_rows(here / "cut.csv", 3, study)
        study.kill()
    kept = read_rows(here / "cut.csv")
    with (here / "cut.csv").open("a") as file:
        file.write("experiment-3,table-8,C20-5")
    cli(f"{BENCH} --seeds 2 --workers 1 --out cut.csv")
    assert read_rows(here / "cut.csv")[: len(kept)] == kept
    assert results(here / "cut.csv") == results(here / "whole.csv")
    assert len(kept) < len(results(here / "cut.csv")) == 26


def test_other_settings_or_data_are_not_mixed_in(here):
    line = "bench experiment-2 --data data --only O117x14 --seeds 1 --workers 1"
    assert "Ranking points" in cli(f"{line} --iterations 50").stdout
    assert "other settings" in cli(f"{line} --iterations 60", expect=2).stderr
    path = next(here.rglob("coordOr117.dat"))
    path.write_text(path.read_text().replace("400", "401"))
    assert "other data" in cli(f"{line} --iterations 50", expect=2).stderr


def test_a_cluster_that_loses_a_worker_gives_the_local_rows(here):
    import distributed

    cli(f"{BENCH} --seeds 2 --workers 1 --out local.csv")
    options = {"n_workers": 0, "host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with ExitStack() as stack:
        address = stack.enter_context(distributed.LocalCluster(**options)).scheduler_address
        worker = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            address,
            "--host",
            "127.0.0.1",
        ]
        worker += ["--nthreads", "1", "--no-nanny", "--no-dashboard"]
        (here / "elsewhere").mkdir()
        workers = [subprocess.Popen(worker, cwd=here / "elsewhere") for _ in range(2)]
        for process in workers:
            stack.callback(process.wait)
            stack.callback(process.kill)
        stack.enter_context(distributed.Client(address)).wait_for_workers(2, timeout=120)
        line = f"{BENCH} --seeds 2 --scheduler {address} --out cluster.csv"
        with subprocess.Popen([*COMMAND, *line.split()]) as study:
            wait_for_rows(here / "cluster.csv", 3, study)
            workers[0].kill()
            assert len(read_rows(here / "cluster.csv")) < 26
    assert study.returncode == 0
    assert results(here / "cluster.csv") == results(here / "local.csv")


def test_validation_scores_strategies_and_a_folder_of_plans(here):
    (here / "rival").mkdir()
    lclrp.write(lclrp.solve(lclrp.generate(5, 2, 0)), "rival/generated-5-2-0.json")
    lclrp.write(plan_of("d1 small c1"), "rival/generated-5-2-1.json")
    cli("validate --customers 5 --depots 2 --instances 3 --seeds 1 --workers 1 --plans rival")
    summary = (here / "validation.summary.csv").read_text().splitlines()
    assert summary[1].startswith("default,3,3,0,100.0,")
    assert summary[-1].startswith("plans in rival,3,3,2,33.3")
    rows = read_rows(here / "validation.csv")
    with pytest.raises(lclrp.LclrpError, match="above a plan"):
        check_bounds([rows[0], rows[0].replace(cost=rows[0].cost - 1, lower_bound=None)])


def test_ranking_points_with_a_tie():
    costs = {name: float(cost) for name, cost in zip("abcdefghij", "1134567899", strict=True)}
    assert list(points(costs).values()) == [10, 10, 6, 5, 4, 3, 2, 1, 0, 0]


def test_a_strategy_that_always_wins_on_six_instances(here):
    cli("bench experiment-3 --data data --only C20-5-1 --iterations 5 --seeds 1 --workers 1")
    row = read_rows(here / "experiment-3.csv")[0]
    rows = [
        row.replace(instance=f"i{number}", strategy=name, cost=100 + worse * number)
        for number in range(1, 7)
        for name, worse in (("good", 0), ("bad", 1), ("same", 0))
    ]
    lines = significance(rows, "", lambda row: row.strategy).rows
    assert [line["p value"] for line in lines] == pytest.approx([2 / 64, 1, 2 / 64])
    assert lines[0]["p after Holm"] == pytest.approx(6 / 64)


def test_a_suite_takes_other_files_of_its_folder(here):
    sites = "1 0 3 0 6\n2 4 3 0 6\n3 4 0 0 6\n4 0 0\n5 50 50\n"
    folder = here / "data" / "cordeau"
    folder.mkdir()
    (folder / "p04.txt").write_text(f"2 3 3 2\n0 10\n0 10\n{sites}")
    (folder / "mine").write_text(f"2 3 3 2\n0 10\n0 10\n{sites}")
    (folder / "windows.txt").write_text(f"6 3 3 2\n0 10\n0 10\n{sites}")
    only = "--only p04,mine,windows"
    result = cli(f"bench cordeau --data data {only} --iterations 500 --workers 1")
    rows = [
        (r.instance, r.status, bool(r.gap_to_reference)) for r in read_rows(here / "cordeau.csv")
    ]
    assert rows == [
        ("p04", "feasible", True),
        ("mine", "feasible", False),
    ]
    assert "left out: " in result.stderr
