"""Selection and acceptance against values worked from their formulas."""

import math

import numba
import numpy as np
import pytest

import lclrp
from lclrp_heuristics.decisions.acceptance.rules import Acceptance, acceptance_probability
from lclrp_heuristics.decisions.operators.catalogue import operator_names
from lclrp_heuristics.decisions.selection.rules import WARM_UP, Selection, choose, learn
from lclrp_heuristics.decisions.selection.thrift import THRIFT
from lclrp_heuristics.driver.problem import Problem
from lclrp_heuristics.driver.task import Rules
from lclrp_heuristics.driver.worker import Worker
from lclrp_heuristics.engine.rng import uniform
from lclrp_heuristics.strategies.presets.paper import paper_iterations
from lclrp_instances.arrays import to_arrays


@numba.njit
def credit(high_level, operator, saving, work):
    """On a plan of cost 100, so that a saving of 1 is a rate of 0.01."""
    learn(high_level, operator, saving, 100.0, work)


@numba.njit
def probability(high_level, change):
    return acceptance_probability(high_level, change, 200.0, 180.0)


@numba.njit
def pick(high_level):
    return choose(high_level, 0.0, 0.0)


@numba.njit
def draw(control):
    return uniform(control)


def next_random(high_level):
    state = high_level.control.random
    value = draw(high_level.control)
    high_level.control.random = state
    return value


def new(selection=Selection.UNIFORM, acceptance=Acceptance.GD):
    rules = Rules("paper", operator_names("paper")[:4], selection, acceptance, False, False)
    return Worker(Problem(to_arrays(lclrp.generate(3, 1))), rules).high_level


def test_quantum_rotation_favours_the_operator_that_gained():
    high_level = new(Selection.QS)
    credit(high_level, 0, 0.0, 1)
    assert high_level.operator["weight"] == pytest.approx([0.5] * 4)
    credit(high_level, 1, 8.0, 1)
    turns = math.pi * np.array([-0.25, 0.75, -0.25, -0.25]) / 150
    assert high_level.operator["weight"] == pytest.approx(np.sin(math.pi / 4 + turns) ** 2)
    for _ in range(500):
        credit(high_level, 1, 8.0, 1)
    assert high_level.operator["weight"] == pytest.approx([0.05, 0.95, 0.05, 0.05])


def test_ant_credit_mixes_the_pair_with_the_operator():
    high_level = new(Selection.AS)
    for operator, saving in ((1, 4.0), (1, 2.0)):
        credit(high_level, operator, saving, 1)
    alpha = next_random(high_level)
    credit(high_level, 1, 6.0, 1)
    pheromone = 0.85 * (0.85 * 0.04 + 0.03) + 0.04
    after_itself = 0.9 * 0.02 + 0.04
    expected = alpha * after_itself + (1 - alpha) * pheromone
    assert high_level.operator["credit"] == pytest.approx([0, expected, 0, 0])


def test_frog_leaps_and_the_floor_of_equation_26():
    high_level = new(Selection.SFS)
    leap = next_random(high_level) * 0.05
    credit(high_level, 2, 5.0, 1)
    floor = (leap + 4e-6) / 40
    assert high_level.operator["weight"] == pytest.approx([floor, floor, leap, floor])


def test_competition_turns_from_the_elite_as_the_search_stalls():
    high_level = new(Selection.NCS)
    for operator, saving in ((0, -3.0), (1, -2.0), (2, 6.0), (2, 2.0), (2, -1.0), (3, 1.0)):
        credit(high_level, operator, saving, 1)
    assert high_level.operator["credit"] == pytest.approx([-0.03, -0.02, 0.03, 0.01])
    assert high_level.operator["weight"] == pytest.approx([0, 0, 0.03, 0.01])
    for _ in range(4):
        credit(high_level, 3, 0.0, 1)
    assert high_level.operator["weight"].tolist() == [1, 1, 0, 0]


def test_thrift_pays_for_savings_per_work():
    high_level = new(Selection.THRIFT)
    high_level.control.leg_cost = 10.0
    for _ in range(THRIFT.period // 2):
        credit(high_level, 0, 1.0, 0)
        credit(high_level, 1, 1.0, 2 * THRIFT.overhead)
    even, earned = THRIFT.even_share / 4, 1 - THRIFT.even_share
    assert high_level.operator["weight"] == pytest.approx(
        even + earned * np.array([0.75, 0.25, 0, 0])
    )


def test_choice_is_even_in_the_warm_up_and_by_weight_after_it():
    high_level = new(Selection.SFS)
    high_level.operator["weight"] = [3, 0, 1, 0]
    for iteration, shares in ((WARM_UP - 1, [0.25] * 4), (WARM_UP, [0.75, 0, 0.25, 0])):
        high_level.control.iteration = iteration
        counts = np.bincount([pick(high_level) for _ in range(4000)], minlength=4)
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
    high_level = new(acceptance=rule)
    control = high_level.control
    control.stall, control.start_cost, control.progress = stall, 200.0, 0.25
    control.start_temperature, control.end_temperature = 16.0, 1.0
    assert probability(high_level, change) == pytest.approx(expected)
    assert probability(high_level, -1.0) == 1


def test_annealing_with_no_gain_yet_accepts_nothing_worse():
    high_level = new(acceptance=Acceptance.SA)
    high_level.control.start_cost = 180.0
    assert probability(high_level, 1.0) == 0


def test_the_papers_iteration_limit():
    assert (paper_iterations(20, 5, 5), paper_iterations(200, 10, 40)) == (80_000, 312_500)
