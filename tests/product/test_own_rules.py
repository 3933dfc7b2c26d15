"""A user's selection rule, acceptance rule and operator."""

import math
import sys

import numpy as np
import pytest

import lclrp
from driven import driven_instance
from helpers import cli
from lclrp_runtime.own_rules import OwnRule
from limited import limited_instance
from oracle import optimum
from own import annealing, deal, last_or_any

INSTANCE = lclrp.generate(12, 3)


def solved(instance=INSTANCE, **options):
    return lclrp.solve(instance, **{"iterations": 1500, "threads": 1} | options)


def test_all_three_steer_a_run_that_repeats_on_two_threads():
    options = {"selection": last_or_any, "acceptance": annealing, "operators": [deal], "threads": 2}
    plan, again = solved(**options), solved(**options)
    *usual, own = plan.run.operators
    assert own.name == "deal" and own.improved and own.calls > 3 * sum(o.calls for o in usual)
    assert (plan.routes, plan.run.operators) == (again.routes, again.run.operators)
    assert plan.run.trace[-1].cost == pytest.approx(plan.cost)
    assert plan.run.settings["selection"].startswith("own.py:last_or_any@")


def test_an_acceptance_rule_decides_what_is_kept():
    def savings(rule):
        """Each undoes some rise that was kept."""
        return sum(operator.improved for operator in solved(acceptance=rule).run.operators)

    assert savings(lambda state: math.inf) > 10 * savings(lambda state: 0)


@pytest.mark.parametrize(("seed", "preset"), [(1, "default"), (4, "paper")])
def test_an_operator_is_priced_with_every_limit(seed, preset):
    instance = limited_instance(seed, customers=5)
    plan = solved(instance, operators=deal, preset=preset, smallest_fit=False, iterations=4000)
    assert plan.cost == pytest.approx(optimum(instance)[0]) == plan.run.trace[-1].cost


def raises_late(state):
    if state.iteration == 500:
        raise ValueError("too late")
    return 0


def reads_too_far(pair):
    pair.first[0] = pair.first[len(pair.first)]
    return pair.first, pair.second


def uses_python(state):
    return len(input())


@pytest.mark.parametrize(
    ("option", "function", "cause"),
    [
        ("selection", raises_late, r"'raises_late' in .*failed at line \d+: ValueError: too late"),
        ("selection", lambda state: state.operators, r"returned \d+, but the operators are 0 to"),
        ("selection", lambda state: 0.5, "should always return an operator's number"),
        ("selection", uses_python, r"Numba cannot compile it at line \d+: .*'input'"),
        ("selection", lambda state, other: 0, "should take one argument"),
        ("selection", "best", "should be one of qs"),
        ("acceptance", lambda state: math.nan, "returned nan"),
        ("acceptance", lambda state: True, "the greatest rise in cost"),
        ("operators", reads_too_far, r"failed at line \d+: IndexError"),
        ("operators", lambda pair: (pair.first, pair.first), r"customer \d+ twice"),
        ("operators", lambda pair: (pair.first - 99, pair.second), "without being given it"),
        ("operators", lambda pair: pair.first, "two arrays or lists"),
    ],
)
def test_a_faulty_function_gives_a_clear_error(option, function, cause):
    with pytest.raises(lclrp.InputError, match=cause):
        solved(**{option: function})


def test_an_operator_is_refused_for_journeys():
    with pytest.raises(lclrp.InputError, match="cannot change plans with trips"):
        solved(driven_instance(0, 3, ["trips"]), operators=[deal])


@pytest.mark.quick
def test_a_faulty_file_is_named_with_its_line(here):
    lclrp.write(INSTANCE, "instance.json")
    (here / "broken.py").write_text("x = 1\ny = 1 / 0\n")
    (here / "empty.py").write_text("")
    for name, cause in {
        "broken.py:f": "broken.py, line 2: ZeroDivisionError",
        "empty.py:f": "defines no 'f'",
        "absent.py:f": "no file 'absent.py'",
    }.items():
        assert cause in cli("solve instance.json --selection", name, expect=2).output


def test_a_study_takes_a_rule_from_a_file_and_refuses_to_mix_its_versions(here):
    (rules := here / "my-rules.py").write_text("def first(state):\n    return 0\n")
    options = {
        "strategies": ["my-rules.py:first-gd", "qs-gd"],
        "iterations": 200,
        "out": "runs.csv",
    }
    for _ in range(2):
        study = lclrp.bench([INSTANCE], workers=2, **options)
        assert {run["strategy"] for run in study.runs} == {"first-gd", "qs-gd"}
    rules.write_text("def first(state):\n    return 1\n")
    with pytest.raises(lclrp.InputError, match="other settings"):
        lclrp.bench([INSTANCE], **options)


def test_a_rules_version_follows_the_constants_that_it_captures():
    def with_limit(limit):
        def helper():
            return limit

        return OwnRule.of(lambda state: helper()).label

    assert with_limit(1.0) == with_limit(1.0) != with_limit(2.0)
    assert with_limit(np.zeros(2)) != with_limit(np.ones(2))


def test_a_rules_file_imports_its_neighbours_and_a_missing_rule_is_named(here, monkeypatch):
    monkeypatch.setattr("sys.path", [*sys.path])
    (here / "sub").mkdir()
    (here / "sub" / "lclrp_test_limit.py").write_text("LIMIT = 3.0")
    (here / "sub" / "r.py").write_text("from lclrp_test_limit import *\nrule = lambda state: LIMIT")
    assert OwnRule.of("sub/r.py:rule").function(None) == 3
    with pytest.raises(lclrp.InputError, match=r"defines no 'other'$"):
        solved(acceptance="sub/r.py:other")
