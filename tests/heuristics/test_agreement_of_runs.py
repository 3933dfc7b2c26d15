"""With no budget given, the search stops on evidence and says what it was."""

from unittest.mock import patch

import pytest

import lclrp
from helpers import cli
from lclrp_heuristics.strategies import agreement
from oracle import optimum


def test_a_small_case_stops_once_three_runs_agree():
    instance = lclrp.generate(6, 3)
    plan = lclrp.solve(instance, threads=1)
    assert plan.run.stopped_by == "agreement"
    assert plan.run.costs == pytest.approx([optimum(instance)[0]] * 3)
    assert plan.run.iterations < agreement.ceiling(6) / 5
    assert lclrp.solve(instance, threads=1).run.operators == plan.run.operators


@pytest.mark.parametrize(
    ("costs", "reason"),
    [
        ([100, 100], None),
        ([100, 101, 100.01, 100], "agreement"),
        ([101, 101, 101.01, 100], None),
        ([100, 101, 102, 101], None),
        ([100, 101, 102, 101, 103], "stall"),
        ([float("inf")] * 6, None),
    ],
)
def test_reasons_to_stop(costs, reason):
    assert agreement._reason_to_stop(costs) == reason


@pytest.mark.parametrize("is_hard", [False, True])
def test_agreement_on_a_hard_fleet_is_tried_up_to_the_ceiling(monkeypatch, is_hard):
    monkeypatch.setattr(agreement, "first_run", lambda customers: 300)
    monkeypatch.setattr(agreement, "has_hard_fleet", lambda *_: is_hard)
    monkeypatch.setattr(agreement, "_reason_to_stop", lambda costs: "agreement")
    monkeypatch.setattr(agreement, "AGREEMENT", 1.0)
    run = lclrp.solve(lclrp.generate(40, 3), threads=1).run
    assert (run.stopped_by, run.iterations > 0.9 * 40 * 300) == ("agreement", is_hard)


def test_runs_that_disagree_end_at_the_ceiling_with_the_best_plan():
    with patch.object(agreement, "first_run", lambda customers: 300):
        plan = lclrp.solve(lclrp.generate(150, 5), threads=1)
    assert plan.run.stopped_by == "ceiling"
    assert len(plan.run.costs) >= 3
    assert plan.cost <= min(plan.run.costs) + 1e-6
    assert plan.run.iterations <= 40 * 300


def test_the_runner_up_has_other_depots_and_is_no_better_than_their_optimum():
    instance = lclrp.generate(6, 3)
    plan = lclrp.solve(instance, iterations=40_000, threads=1)
    rivals = plan.run.runner_up_depots
    assert (plan.run.stopped_by, plan.run.costs) == ("limit", ())
    assert rivals and rivals != plan.open_depots
    depots = [d.replace(status="open" if d.id in rivals else "closed") for d in instance.depots]
    assert (
        plan.cost <= optimum(instance.replace(depots=depots))[0] <= plan.run.runner_up_cost + 1e-6
    )


def test_the_terminal_the_report_and_the_plan_give_the_evidence(here):
    lclrp.write(lclrp.generate(6, 3), "small.json")
    printed = cli("solve small.json --out plan.json --report report.html").stdout
    for text in (printed, (here / "report.html").read_text()):
        assert "3 of 3 independent runs reached this cost." in text
        assert "The best plan found with other depots (d" in text
    assert len(lclrp.read_plan("plan.json").run.costs) == 3


def test_larger_cases_go_on_when_a_longer_run_beats_the_runs_that_agree():
    instance = lclrp.generate(150, 5)
    with (
        patch.object(agreement, "first_run", lambda customers: 300),
        patch.object(agreement, "_reason_to_stop", lambda costs: "agreement"),
    ):
        plan = lclrp.solve(instance, threads=1)
    assert plan.run.stopped_by == "ceiling"
    assert plan.cost < min(plan.run.costs) * (1 - agreement.AGREEMENT)
