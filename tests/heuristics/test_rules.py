"""Selection and acceptance against values worked from their formulas."""

import math

import numba
import numpy as np
import pytest

import lclrp
from lclrp_heuristics.acceptance.rules import Acceptance, acceptance_chance
from lclrp_heuristics.core.chance import uniform
from lclrp_heuristics.operators.catalogue import PAPER_POOL
from lclrp_heuristics.presets.paper import paper_iterations
from lclrp_heuristics.problem import Problem
from lclrp_heuristics.selection import thrift
from lclrp_heuristics.selection.rules import WARM_UP, Selection, choose, learn
from lclrp_heuristics.worker import Rules, Worker
from lclrp_instances.arrays import to_arrays


@numba.njit
def credit(strategy, operator, saving, work):
    """On a plan of cost 100, so that a saving of 1 is a rate of 0.01."""
    learn(strategy, operator, saving, 100.0, work)


@numba.njit
def chance(strategy, change):
    return acceptance_chance(strategy, change, 200.0, 180.0)


@numba.njit
def pick(strategy):
    return choose(strategy)


@numba.njit
def draw(control):
    return uniform(control)


def next_random(strategy):
    state = strategy.control.random
    value = draw(strategy.control)
    strategy.control.random = state
    return value


def new(selection=Selection.UNIFORM, acceptance=Acceptance.GD):
    rules = Rules(PAPER_POOL[:4], selection, acceptance, False, False)
    return Worker(Problem(to_arrays(lclrp.generate(3, 1))), rules).strategy


def test_quantum_rotation_favours_the_operator_that_gained():
    strategy = new(Selection.QS)
    credit(strategy, 0, 0.0, 1)
    assert strategy.operator["weight"] == pytest.approx([0.5] * 4)
    credit(strategy, 1, 8.0, 1)
    turns = math.pi * np.array([-0.25, 0.75, -0.25, -0.25]) / 150
    assert strategy.operator["weight"] == pytest.approx(np.sin(math.pi / 4 + turns) ** 2)
    for _ in range(500):
        credit(strategy, 1, 8.0, 1)
    assert strategy.operator["weight"] == pytest.approx([0.05, 0.95, 0.05, 0.05])


def test_ant_credit_mixes_the_pair_with_the_operator():
    strategy = new(Selection.AS)
    for operator, saving in ((1, 4.0), (1, 2.0)):
        credit(strategy, operator, saving, 1)
    alpha = next_random(strategy)
    credit(strategy, 1, 6.0, 1)
    pheromone = 0.85 * (0.85 * 0.04 + 0.03) + 0.04
    after_itself = 0.9 * 0.02 + 0.04
    expected = alpha * after_itself + (1 - alpha) * pheromone
    assert strategy.operator["credit"] == pytest.approx([0, expected, 0, 0])


def test_frog_leaps_and_the_floor_of_equation_26():
    strategy = new(Selection.SFS)
    leap = next_random(strategy) * 0.05
    credit(strategy, 2, 5.0, 1)
    floor = (leap + 4e-6) / 40
    assert strategy.operator["weight"] == pytest.approx([floor, floor, leap, floor])


def test_competition_turns_from_the_elite_as_the_search_stalls():
    strategy = new(Selection.NCS)
    for operator, saving in ((0, -3.0), (1, -2.0), (2, 6.0), (2, 2.0), (2, -1.0), (3, 1.0)):
        credit(strategy, operator, saving, 1)
    assert strategy.operator["credit"] == pytest.approx([-0.03, -0.02, 0.03, 0.01])
    assert strategy.operator["weight"] == pytest.approx([0, 0, 0.03, 0.01])
    for _ in range(4):
        credit(strategy, 3, 0.0, 1)
    assert strategy.operator["weight"].tolist() == [1, 1, 0, 0]


def test_thrift_pays_for_savings_per_work():
    strategy = new(Selection.THRIFT)
    strategy.control.leg_cost = 10.0
    for _ in range(thrift.PERIOD // 2):
        credit(strategy, 0, 1.0, 0)
        credit(strategy, 1, 1.0, 2 * thrift.OVERHEAD)
    even, earned = thrift.EVEN_SHARE / 4, 1 - thrift.EVEN_SHARE
    assert strategy.operator["weight"] == pytest.approx(
        even + earned * np.array([0.75, 0.25, 0, 0])
    )


def test_choice_is_even_in_the_warm_up_and_by_weight_after_it():
    strategy = new(Selection.SFS)
    strategy.operator["weight"] = [3, 0, 1, 0]
    for iteration, shares in ((WARM_UP - 1, [0.25] * 4), (WARM_UP, [0.75, 0, 0.25, 0])):
        strategy.control.iteration = iteration
        counts = np.bincount([pick(strategy) for _ in range(4000)], minlength=4)
        assert counts / 4000 == pytest.approx(shares, abs=0.03)


@pytest.mark.parametrize(
    ("rule", "stall", "change", "expected"),
    [
        (Acceptance.ALA, 1, 5.0, 0.25),
        (Acceptance.ALA, 3, 5.0, 1),
        (Acceptance.AEA, 5, 4.0, math.exp(-2 / 5)),
        (Acceptance.AEA, 0, 4.0, 0),
        (Acceptance.GD, 0, 15.0, 1),
        (Acceptance.GD, 0, 15.1, 0),
        (Acceptance.SA, 0, 3.0, math.exp(-3 / 15)),
        (Acceptance.GEOMETRIC, 0, 4.0, math.exp(-4 / 8)),
    ],
)
def test_acceptance(rule, stall, change, expected):
    strategy = new(acceptance=rule)
    control = strategy.control
    control.stall, control.start_cost, control.progress = stall, 200.0, 0.25
    control.hot, control.cold = 16.0, 1.0
    assert chance(strategy, change) == pytest.approx(expected)
    assert chance(strategy, -1.0) == 1


def test_annealing_with_no_gain_yet_accepts_nothing_worse():
    strategy = new(acceptance=Acceptance.SA)
    strategy.control.start_cost = 180.0
    assert chance(strategy, 1.0) == 0


def test_the_papers_iteration_limit():
    assert (paper_iterations(20, 5, 5), paper_iterations(200, 10, 40)) == (80_000, 312_500)
