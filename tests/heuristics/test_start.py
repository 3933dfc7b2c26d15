"""Starting from yesterday's plan, which may no longer fit."""

import pytest

import lclrp

INSTANCE = lclrp.generate(40, 3)


@pytest.fixture(scope="module")
def yesterday():
    return lclrp.solve(INSTANCE, iterations=40_000, threads=1)


def with_first_route(plan, **changes):
    return lclrp.Plan(routes=[plan.routes[0].replace(**changes), *plan.routes[1:]])


def repaired(instance, start, **options):
    with pytest.warns(lclrp.InputWarning, match="the start plan") as caught:
        plan = lclrp.solve(instance, start=start, iterations=3000, threads=1, **options)
    assert lclrp.verify(instance, plan).valid
    assert not lclrp.verify(instance, lclrp.Plan(routes=start.routes)).valid
    assert [str(w.message) for w in caught] == [
        f"the start plan: {change}" for change in plan.run.start_changes
    ]
    return plan


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_two_swapped_stops_are_put_back_by_a_short_run(preset):
    instance = lclrp.generate(300, 5)
    good = lclrp.solve(instance, iterations=150_000, threads=1)
    for place, route in enumerate(good.routes[:20]):
        a, b, *others = route.customers if len(route.customers) > 4 else (None, None)
        routes = list(good.routes)
        routes[place] = route.replace(customers=(b, a, *others)) if others else route
        spoilt = lclrp.verify(instance, lclrp.Plan(routes=routes))
        if spoilt.valid and spoilt.cost > good.cost + 1:
            break
    assert spoilt.cost > good.cost + 1
    start = lclrp.Plan(routes=routes)
    plan = lclrp.solve(instance, preset=preset, smallest_fit=False, start=start, iterations=18_000)
    assert plan.cost <= good.cost + 1e-6
    assert plan.run.start_changes == ()


@pytest.mark.parametrize(
    "options", [{}, {"preset": "paper"}, {"method": "branch-price", "time_limit": 1.0}]
)
def test_customers_that_came_and_went(yesterday, options):
    gone, *others = INSTANCE.customers
    today = INSTANCE.replace(customers=[*others, gone.replace(id="new")])
    plan = repaired(today, yesterday, **options)
    assert plan.run.start_changes == (
        f"customers left out, as they are not in the instance: '{gone.id}'",
        "customers added: 'new'",
    )
    assert plan.cost < 1.02 * yesterday.cost


def test_an_overload_is_mended_and_named(yesterday):
    name, most = yesterday.routes[0].customers[0], max(v.capacity for v in INSTANCE.vehicle_types)
    customers = [c.replace(delivery=most) if c.id == name else c for c in INSTANCE.customers]
    plan = repaired(INSTANCE.replace(customers=customers), yesterday)
    assert plan.run.start_changes[0].startswith("route 1 is mended: load")


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"depot": "sold"}, "as 'sold' is not in the instance"),
        ({"vehicle_type": "cart"}, "route 1 gets another vehicle, as 'cart' is gone"),
        ({"customers": ["nobody"]}, "route 1 is left out"),
    ],
)
def test_names_that_are_gone(yesterday, changes, said):
    assert said in repaired(INSTANCE, with_first_route(yesterday, **changes)).run.start_changes[0]


def test_a_second_visit_is_dropped(yesterday):
    twice = yesterday.routes[0].customers + yesterday.routes[1].customers[:1]
    changes = repaired(INSTANCE, with_first_route(yesterday, customers=twice)).run.start_changes
    assert f"customers kept on their first visit only: '{twice[-1]}'" in changes


def test_routes_leave_a_depot_that_has_closed(yesterday):
    shut = yesterday.routes[0].depot
    depots = [d.replace(status="closed") if d.id == shut else d for d in INSTANCE.depots]
    plan = repaired(INSTANCE.replace(depots=depots), yesterday)
    assert f"as '{shut}' cannot be used" in plan.run.start_changes[0]


def test_a_depot_that_a_forced_one_rules_out_is_left(yesterday):
    used = yesterday.routes[0].depot
    forced = next(d.id for d in INSTANCE.depots if d.id != used)
    depots = [
        d.replace(status="open", capacity=None) if d.id == forced else d for d in INSTANCE.depots
    ]
    plan = repaired(INSTANCE.replace(depots=depots, rules={"max_depots": 1}), yesterday)
    assert plan.open_depots == (forced,)


def test_a_plan_for_another_instance_is_refused(yesterday):
    customers = [c.replace(id=f"other {c.id}") for c in INSTANCE.customers]
    with pytest.raises(lclrp.InvalidPlanError, match="for another instance"):
        lclrp.solve(INSTANCE.replace(customers=customers), start=yesterday)
