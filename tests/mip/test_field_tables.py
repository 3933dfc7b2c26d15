"""Each exact method's table of fields: complete, shown in the manual, and acted on."""

import math
import runpy
from pathlib import Path
from typing import Annotated

import numpy as np
import pytest

import lclrp
from helpers import Listener, branch_price, three_index
from lclrp._outputs.proofs import relaxation
from lclrp._solving.incumbent import Incumbent
from lclrp_instances.arrays import to_arrays
from lclrp_instances.fields import About, declared
from lclrp_instances.instance import TABLES, Instance, Objective, Rules, VehicleType
from lclrp_instances.plan import Run
from lclrp_mip import location_bound
from lclrp_mip.branch_price.tree import search
from lclrp_mip.events import Bound, Failed
from lclrp_mip.fields import (
    BRANCH_PRICE,
    LOCATION,
    THREE_INDEX,
    Treatment,
    refuses,
    relaxed_in_bound,
    relaxes,
)
from lclrp_mip.three_index import solve
from lclrp_mip.zones import bound as zones
from lclrp_verify import check as verifier
from lclrp_verify.verdict import Violation
from oracle import all_plans, optimum
from tiny import plan_of

METHODS = [THREE_INDEX, BRANCH_PRICE, LOCATION]
RECORDS = {"instance": Instance, "objective": Objective, "rules": Rules, **TABLES}


@pytest.mark.parametrize("method", METHODS, ids=lambda table: table.method)
def test_a_table_has_every_field_and_no_other(method):
    fields = {f"{table}.{name}" for table in RECORDS for name in RECORDS[table].model_fields}
    assert set(method.rules) == fields
    unused = {name for name, rule in method.rules.items() if rule.treatment == Treatment.NO_BEARING}
    labels = {
        f"{table}.{field.name}"
        for table, record in RECORDS.items()
        for field in declared(record).values()
        if field.design_only or not field.in_digest
    }
    assert unused == labels | {"instance.format"}


def test_the_manual_shows_the_tables():
    derived = runpy.run_path(str(Path(__file__).parents[2] / "docs" / "derived.py"))
    page = derived["METHODS_PAGE"].read_text("utf-8")
    assert f"\n\n{derived['table_of_methods']()}\n" in page, "run python docs/derived.py"


class LimitedVehicle(VehicleType):
    """Two limits that no solver knows. Only the second depends on the order of a route's stops."""

    max_stops: Annotated[int | None, About("The most customers on a route.")] = None
    max_first_leg: Annotated[float | None, About("The longest first leg.")] = None


def with_limit(instance, **limit):
    types = [LimitedVehicle(**dict(kind), **limit) for kind in instance.vehicle_types]
    return instance.model_copy(update={"vehicle_types": tuple(types)})


@pytest.fixture
def new_limits(monkeypatch):
    """What adding the limits takes: the verifier's rule, and a row in each table."""
    usual = verifier._leg_violations

    def violations(route, vehicle, *more):
        yield from usual(route, vehicle, *more)
        amounts = {"max_stops": len(route.legs) - 1, "max_first_leg": route.legs[0].distance}
        for name, amount in amounts.items():
            if (limit := getattr(vehicle, name, None)) is not None and amount > limit:
                yield Violation(name, "a route", "is over the limit", amount - limit)

    monkeypatch.setattr(verifier, "_leg_violations", violations)
    for method in METHODS:
        for name in ("max_stops", "max_first_leg"):
            monkeypatch.setitem(method.rules, f"vehicle_types.{name}", relaxes("left out"))


def one_van(seed, customers):
    instance = lclrp.generate(customers, 2, seed)
    depots = [depot.replace(capacity=None) for depot in instance.depots]
    return instance.replace(depots=depots, vehicle_types=instance.vehicle_types[-1:])


def binding_limit(instance, name):
    """A limit that the optimum without it breaks."""
    routes = lclrp.verify(instance, optimum(instance)[1]).routes
    if name == "max_stops":
        return {name: max(len(route.legs) for route in routes) - 2}
    return {name: 0.999 * max(route.legs[0].distance for route in routes)}


@pytest.mark.parametrize("name", ["max_stops", "max_first_leg"])
@pytest.mark.parametrize("seed", range(3))
def test_under_a_relaxed_limit_plans_keep_it_and_proofs_are_true(name, seed, new_limits):
    plain = one_van(seed, 3)
    instance = with_limit(plain, **binding_limit(plain, name))
    verdicts = [verifier.check(instance, plan) for plan in all_plans(plain)]
    least = np.full((2, len(plain.depots)), math.inf)
    for verdict in filter(None, verdicts):
        for number, depot in enumerate(plain.depots):
            case = int(depot.id in verdict.open_depots), number
            least[case] = min(least[case], verdict.cost)
    best = least.min()
    assert best > optimum(plain)[0]
    tree = branch_price(instance, decides=True, enumeration={"first_threshold": math.inf})
    for proof in (three_index(instance), branch_price(instance), tree):
        assert (proof.cost, proof.bound) == pytest.approx((best, best), rel=1e-6)
        assert (proof.by_depot <= least * (1 + 1e-9)).all()


def test_a_relaxed_limit_that_no_plan_keeps_is_proved_infeasible(new_limits):
    instance = with_limit(one_van(0, 2), max_stops=0)
    for proof in (three_index(instance), branch_price(instance)):
        assert proof.cost == proof.bound == math.inf


@pytest.mark.parametrize(
    ("module", "limit", "method"),
    [(solve, "MOST_ROUNDS", three_index), (search, "MOST_DEPTH", branch_price)],
)
def test_an_unfinished_proof_names_the_relaxed_limit(
    module, limit, method, new_limits, monkeypatch
):
    plain, failures, hear = one_van(0, 3), [], Listener.__call__
    instance = with_limit(plain, max_stops=1)
    best = min(v.cost for plan in all_plans(plain) if (v := verifier.check(instance, plan)))

    def noting(self, event):
        return failures.append(event.reason) if isinstance(event, Failed) else hear(self, event)

    monkeypatch.setattr(Listener, "__call__", noting)
    monkeypatch.setattr(module, limit, 1)
    assert method(instance).bound < best * (1 - 1e-6)
    assert failures == ["it cannot finish the proof, since it relaxes vehicle_types.max_stops"]


@pytest.mark.parametrize("name", [solve.METHOD, search.METHOD, location_bound.METHOD, zones.METHOD])
def test_a_plan_names_the_fields_that_its_bound_relaxes(name, network, new_limits):
    assert "max_stops" not in relaxed_in_bound(with_limit(network), name)
    best = Incumbent(to_arrays(with_limit(network, max_stops=2)), bound=Bound(1.0, name))
    best.offer(best.arrays.tours(plan_of("west van a b").routes))
    plan = best.verified_plan(Run(version="0", method="mip", seconds=0))
    assert "vehicle_types.max_stops" in plan.run.settings["relaxed_fields"]
    assert "vehicle_types.max_stops" in relaxation(plan)[0]


def test_a_model_for_the_user_warns_of_a_relaxed_field(network, new_limits):
    with pytest.warns(RuntimeWarning, match="relaxes vehicle_types.max_stops"):
        lclrp.build_model(with_limit(network, max_stops=1))


@pytest.mark.parametrize(
    ("table", "method"),
    [(THREE_INDEX, "mip"), (BRANCH_PRICE, "branch-price"), (LOCATION, "branch-price")],
)
def test_a_refused_field_is_named_if_it_is_used(table, method, network, monkeypatch):
    monkeypatch.setitem(table.rules, "depots.handling_cost", refuses("it has no row for it"))
    table.require(network)
    west, east = network.depots
    instance = network.replace(depots=[west, east.replace(handling_cost=1)])
    with pytest.raises(lclrp.InputError, match=r"depots.handling_cost \(it has no row for it\)"):
        lclrp.solve(instance, method=method)


@pytest.mark.parametrize("method", [three_index, branch_price])
def test_a_field_with_no_row_is_refused(method, network):
    with pytest.raises(lclrp.InputError, match=r"does not take vehicle_types\.max_stops"):
        method(with_limit(network, max_stops=1))
