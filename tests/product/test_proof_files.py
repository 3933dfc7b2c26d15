"""`--proof`, as a referee would try it: true files pass, and each kind of false one is caught."""

import json
import subprocess
import sys

import pytest

import lclrp
from driven import driven_instance
from helpers import cli
from lclrp_instances import proof as proof_format
from tiny import plan_of


@pytest.fixture(scope="module")
def proved(tmp_path_factory):
    """Its proof has branches, and cuts of several kinds."""
    folder, instance = tmp_path_factory.mktemp("proved"), lclrp.generate(14, 3, seed=4)
    lclrp.write(instance, folder / "instance.json")
    outputs = "--out", folder / "plan.json", "--proof", folder / "proof.json"
    result = cli("solve --method branch-price --threads 1", folder / "instance.json", *outputs)
    assert "not checked yet" in result.output
    return folder, instance, lclrp.read_plan(folder / "plan.json")


def faults(proved, here, change, instance=None):
    folder, usual, plan = proved
    data = json.loads((folder / "proof.json").read_text())
    change(data)
    (here / "changed.json").write_text(json.dumps(data))
    routes = plan if instance is None else lclrp.Plan(routes=plan.routes)
    verdict = lclrp.verify(instance or usual, routes, proof=here / "changed.json")
    return " ".join(map(str, verdict.violations))


def leaves(data):
    return [node["leaf"] for node in data["tree"] if "leaf" in node]


def test_a_true_proof_is_checked_with_the_solvers_and_their_libraries_absent(proved):
    folder, _, plan = proved
    absent = ["lclrp_mip", "lclrp_heuristics", "highspy", "pyomo"]
    program = f"import sys; sys.modules.update(dict.fromkeys({absent})); import lclrp.__main__"
    arguments = "verify", "instance.json", "plan.json", "--proof", "proof.json"
    command = [sys.executable, "-c", f"{program}; lclrp.__main__.main()", *arguments]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    assert plan.status == "optimal" and "Checked lower bound" in result.stdout
    assert "So the plan is optimal." in " ".join(result.stdout.split())
    assert "was not checked" in cli("verify", folder / "instance.json", folder / "plan.json").stdout


def test_a_wrong_dual_is_caught_whichever_way_it_is_wrong(proved, here):
    def shifted(amount):
        def change(data):
            for leaf in leaves(data):
                leaf["customers"][3] += amount

        return change

    assert not faults(proved, here, shifted(0))
    assert "negative reduced cost" in faults(proved, here, shifted(1))
    assert "proves only" in faults(proved, here, shifted(-1))


def test_a_missing_or_spare_subtree_is_caught(proved, here):
    assert "subtree is missing" in faults(proved, here, lambda data: data["tree"].pop())
    assert "subtree is missing" in faults(proved, here, lambda data: data["tree"].clear())
    assert "complete before" in faults(proved, here, lambda d: d["tree"].append(d["tree"][-1]))

    def without_root(data):
        assert "branch" in data["tree"].pop(0)

    assert faults(proved, here, without_root)


@pytest.mark.parametrize(
    ("kind", "value"),
    [("capacity", 99.0), ("link", 0.0), ("deliveries", 0.5), ("depot cover", 9.0)],
)
def test_an_invalid_cut_is_caught(proved, here, kind, value):
    fields = {"customers": [0, 1], "depot": 0, "weights": [0.0] * 3, "value": value}
    row = {name: fields[name] for name in proof_format._FIELDS_BY_KIND[kind]} | {"kind": kind}
    found = faults(proved, here, lambda data: data["rows"].append(row))
    assert f"({kind}) may cut off a plan" in found


def test_a_changed_instance_never_gets_the_old_bound(proved, here):
    folder, instance, plan = proved
    kinds, depots = instance.vehicle_types, instance.depots
    for changes in (
        {"vehicle_types": [k.replace(fixed_cost=k.fixed_cost - 1) for k in kinds]},
        {"vehicle_types": [k.replace(capacity=2 * k.capacity) for k in kinds]},
        {"depots": [d.replace(fixed_cost=d.fixed_cost - 1) for d in depots]},
        {"depots": [*depots, depots[0].replace(id="free", fixed_cost=0)]},
        {"customers": instance.customers[1:]},
    ):
        verdict = lclrp.verify(instance.replace(**changes), plan, proof=folder / "proof.json")
        assert {"proof", "lower_bound"} & {fault.constraint for fault in verdict.violations}
        assert (verdict.checked_bound or 0) < plan.lower_bound - 0.5


def test_a_false_proof_exits_with_1_and_a_damaged_one_with_2(proved, here, monkeypatch):
    folder, *_ = proved
    verify = "verify", folder / "instance.json", folder / "plan.json", "--proof", "changed.json"
    faults(proved, here, lambda data: data["tree"].pop())
    assert "the bound is not proved" in cli(*verify, expect=1).output
    text = (folder / "proof.json").read_text()
    for damaged, cause in {
        text[: len(text) // 2]: "cut short",
        text.replace('"customers":[', '"customers":[NaN,', 1): "customers[0]",
        text.replace("proof/1", "proof/2"): "newer version",
        (folder / "plan.json").read_text(): "expected 'lclrp-proof/1'",
        "[" * 100_000: "not usable JSON",
    }.items():
        (here / "changed.json").write_text(damaged)
        output = cli(*verify, expect=2).output
        assert "changed.json" in output and cause in output
    monkeypatch.setattr(proof_format, "LARGEST_PROOF_BYTES", 100)
    assert "more than the limit" in cli(*verify, expect=2).output


def test_a_run_with_no_time_for_a_bound_still_writes_what_it_claims(proved, here):
    _, instance, plan = proved
    with lclrp.collect_warnings():
        judged = lclrp.certify(instance, plan, time_limit=1e-3, proof="short.json").plan
    assert lclrp.verify(instance, judged, proof="short.json").checked_bound == judged.lower_bound


def test_what_a_proof_cannot_hold_is_refused_before_any_search(here):
    small = lclrp.generate(3, 1)
    for instance, options, cause in (
        (small, {}, "needs the method"),
        (small, {"method": "mip"}, "needs the method"),
        (lclrp.generate(301, 1), {"certify": True}, "at most 300"),
        (driven_instance(1, 4, ["carriers"]), {"certify": True}, "customers.carrier_cost"),
    ):
        with pytest.raises(lclrp.InputError, match=cause):
            lclrp.solve(instance, proof="proof.json", **options)
    with pytest.raises(lclrp.InputError, match="no folder"):
        lclrp.solve(small, certify=True, proof="absent/proof.json")
    assert not [*here.iterdir()]


def test_a_tiny_load_beside_large_ones_is_not_costed_below_its_bound(here):
    tiny, goods = 2.0**-30, {"a": 600, "b": 100.3}
    customers = [{"id": name, "x": 0, "y": 0, "delivery": size} for name, size in goods.items()]
    instance = lclrp.Instance(
        customers=[*customers, {"id": "c", "x": 1000, "y": 0, "delivery": tiny}],
        depots=[{"id": "d", "x": 0, "y": 0}],
        vehicle_types=[{"id": "v", "capacity": 1024, "fuel_full": 1024}],
        objective={"fuel_price": 1e6},
    )
    tree = [{"leaf": {"customers": [-1e-9, -1e-9, tiny * (1e9 - 1)]}}]
    (here / "p.json").write_text(json.dumps({"format": "lclrp-proof/1", "rows": [], "tree": tree}))
    verdict = lclrp.verify(instance, plan_of("d v a b c"), proof="p.json")
    assert verdict.valid and 0.9 < verdict.checked_bound <= verdict.cost


def test_a_bound_above_a_valid_plan_is_never_called_checked(proved, monkeypatch):
    folder, instance, plan = proved
    monkeypatch.setattr("lclrp_verify.proof.tree.proved_bound", lambda *_: 1.01 * plan.cost)
    verdict = lclrp.verify(instance, plan, proof=folder / "proof.json")
    assert verdict.checked_bound is None and "refutes" in str(verdict.violations[0])
