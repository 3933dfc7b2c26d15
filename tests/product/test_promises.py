"""What a release stored or offered still works. Add to the samples and names; never change them."""

import inspect
from pathlib import Path

import pytest
import typer

import lclrp
from lclrp._cli.main import app
from lclrp._study.cases import known_cases
from lclrp._study.journal import read_rows

pytestmark = pytest.mark.quick

STORED = Path(__file__).parents[1] / "stored"


@pytest.mark.parametrize("instance_file", ["instance-1.json", "instance-1.xlsx", "instance-1"])
@pytest.mark.parametrize("plan_file", ["plan-1.json", "plan-1.csv", "plan-1.xlsx", "plan-1.sol"])
def test_stored_instances_and_plans_open(instance_file, plan_file):
    instance = lclrp.read(STORED / instance_file)
    verdict = lclrp.verify(instance, lclrp.read_plan(STORED / plan_file, instance))
    assert verdict.valid
    assert verdict.cost == pytest.approx(lclrp.read_plan(STORED / "plan-1.json").cost)


@pytest.mark.parametrize("instance_file", ["instance-2.json", "instance-2.xlsx", "instance-2"])
@pytest.mark.parametrize("plan_file", ["plan-2.json", "plan-2.csv", "plan-2.xlsx"])
def test_stored_limits_open(instance_file, plan_file):
    instance = lclrp.read(STORED / instance_file)
    assert instance == lclrp.read(STORED / "instance-2.json")
    verdict = lclrp.verify(instance, lclrp.read_plan(STORED / plan_file, instance))
    assert verdict.valid
    assert verdict.cost == pytest.approx(lclrp.read_plan(STORED / "plan-2.json").cost)


@pytest.mark.parametrize(
    ("name", "read"),
    [(f"instance-{n}.json", lclrp.read) for n in (1, 2)]
    + [(f"plan-{n}.json", lclrp.read_plan) for n in (1, 2)],
)
def test_stored_json_loses_nothing(name, read, tmp_path):
    lclrp.write(read(STORED / name), tmp_path / name)
    assert (tmp_path / name).read_text() == (STORED / name).read_text()


def test_a_stored_design_opens_whole_and_verifies(tmp_path):
    design = lclrp.read_design(STORED / "design-1.json")
    lclrp.write(design, tmp_path / "again.json", lclrp.read_days(STORED / "days-1"))
    assert (tmp_path / "again.json").read_text() == (STORED / "design-1.json").read_text()


def test_a_stored_front_opens_whole_and_verifies(tmp_path):
    front = lclrp.read_front(STORED / "front-1.json")
    lclrp.write(front, tmp_path / "again.json", lclrp.read(STORED / "instance-3.json"))
    assert (tmp_path / "again.json").read_text() == (STORED / "front-1.json").read_text()


def test_a_stored_proof_still_proves_its_plan_optimal():
    instance, plan = lclrp.read(STORED / "instance-3.json"), lclrp.read_plan(STORED / "plan-3.json")
    verdict = lclrp.verify(instance, plan, proof=STORED / "proof-1.json")
    assert verdict.valid and verdict.checked_bound == pytest.approx(plan.cost)


def test_stored_runs_open():
    rows = read_rows(STORED / "runs-1.csv")
    assert [(row.strategy, row.status) for row in rows] == [
        ("exact", "optimal"),
        ("default", "feasible"),
    ]


def public_surface():
    for name in lclrp.__all__:
        item = getattr(lclrp, name)
        yield name
        if inspect.isfunction(item):
            for place, argument in enumerate(inspect.signature(item).parameters.values()):
                positional = argument.kind is argument.POSITIONAL_OR_KEYWORD
                yield f"{name}({f'{place}:' if positional else ''}{argument.name})"
        for fields in ("model_fields", "__dataclass_fields__"):
            yield from (f"{name}.{field}" for field in getattr(item, fields, ()))
    for name, command in typer.main.get_command(app).commands.items():
        for option in command.params:
            flags = (*option.opts, *option.secondary_opts)
            yield from (f"{name}:{flag}" for flag in flags if flag.startswith("--"))


def test_released_names_remain():
    assert set((STORED / "public-names.txt").read_text().split()) <= set(public_surface())


def test_the_kept_plans_verify_and_beat_the_paper(data):
    paths = sorted((Path(__file__).parents[2] / "benchmarks" / "plans").glob("*/*.sol"))
    assert paths
    for path in paths:
        case = known_cases()[path.parent.name, path.stem]
        instance = case.load(data)
        verdict = lclrp.verify(instance, lclrp.read_plan(path, instance))
        assert verdict.valid and case.compare(verdict.cost) < 0, path
