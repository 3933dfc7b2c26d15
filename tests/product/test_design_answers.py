"""The search's fleets, territories, growth and levels of demand, on cases worked by hand."""

import pytest

import lclrp
from lclrp._design import routing, small

pytestmark = pytest.mark.filterwarnings("ignore::lclrp.InputWarning")
VAN = {"id": "van", "capacity": 10, "distance_cost": 1}


@pytest.fixture(autouse=True)
def searched(monkeypatch):
    monkeypatch.setattr(small, "is_small", lambda *_: False)


def design(days, **options):
    return lclrp.design(days, **{"iterations": 8000, "workers": 1, **options})


def line(*orders, depots, vehicles=(VAN,), present=None, **fields):
    """Days on a line. Each is a dictionary from a customer's position to its order."""
    return [
        lclrp.Instance(
            name=f"day {number}",
            customers=[
                {"id": f"at {x}", "x": x, "y": 0, "delivery": q, "present_depot": present}
                for x, q in day.items()
            ],
            depots=[{"id": name, "y": 0, **more} for name, more in depots.items()],
            vehicle_types=vehicles,
            **fields,
        )
        for number, day in enumerate(orders)
    ]


@pytest.mark.parametrize(("peak_weight", "owned"), [(1, 1), (5, 2)])
def test_a_vehicle_is_owned_only_if_the_peak_comes_often(peak_weight, owned):
    fleet = [VAN | {"standing_cost": 10}, VAN | {"id": "hired", "fixed_cost": 25}]
    usual, peak = line({1: 9}, {1: 9, 2: 9}, depots={"home": {"x": 0}}, vehicles=fleet)
    found = design([usual.replace(weight=4), peak.replace(weight=peak_weight)])
    assert found.vehicles["home"]["van"] == owned and found.standing_cost == 10 * owned
    peak_cost = 6 + 25 * (owned == 1)
    assert found.cost == pytest.approx(
        10 * owned + (8 + peak_weight * peak_cost) / (4 + peak_weight)
    )


def test_available_limits_the_sum_of_the_depots_fleets():
    depots = {"west": {"x": 0}, "east": {"x": 100}}
    for available, cost in ((2, 2 + 2), (1, 1 + (2 + 198) / 2)):
        fleet = [VAN | {"standing_cost": 1, "available": available}]
        assert design(line({1: 5}, {99: 5}, depots=depots, vehicles=fleet)).cost == cost


@pytest.mark.parametrize(("horizon", "chosen"), [(10, "old"), (1000, "new")])
def test_a_move_is_made_only_if_it_pays_back(horizon, chosen):
    depots = {
        "old": {"x": 0, "fixed_cost": 10, "closing_cost": 100},
        "new": {"x": 9, "fixed_cost": 10, "opening_cost": 400},
    }
    found = design(line({10: 5}, depots=depots, present="old", objective={"horizon_days": horizon}))
    assert found.open_depots == (chosen,)
    assert (found.keep.cost, found.today.cost, found.keep.vehicles) == (30, 30, {"old": {"van": 1}})
    (moved,) = (n for n in (found, *found.alternatives) if n.open_depots == ("new",))
    assert (moved.running_cost, moved.one_off_cost) == (12, 500)
    assert moved.cost == pytest.approx(12 + 500 / horizon)


def test_an_idle_depot_is_kept_if_closing_it_costs_more():
    depots = {
        "far": {"x": 90, "fixed_cost": 1, "present": True, "closing_cost": 50},
        "near": {"x": 0},
    }
    found = design(line({1: 5}, depots=depots, objective={"horizon_days": 10}))
    assert (found.open_depots, found.cost) == (("far", "near"), 3)


@pytest.mark.parametrize("most_sites", [1200, 0], ids=["one matrix", "depot by depot"])
def test_territories_cost_what_the_free_design_says(monkeypatch, most_sites):
    monkeypatch.setattr(routing, "MOST_SITES_IN_MATRIX", most_sites)
    depots = {"west": {"x": 0}, "east": {"x": 10}}
    orders = {1: 5, 4: 5}, {9: 5, 4: 5}, {1: 5, 4: 5}, {3: 5, 4: 5}
    days = line(*orders, depots=depots, vehicles=[VAN | {"fixed_cost": 5}])
    free, fixed = design(days), design(days, territories=True)
    assert free.territories is None and fixed.with_territories is None
    assert free.cost == (3 * 13 + 17) / 4
    assert fixed.cost == free.with_territories.cost == (3 * 13 + 20) / 4
    routes = (route for plan in fixed.plans for route in plan.routes)
    assert all(fixed.territories[c] == route.depot for route in routes for c in route.customers)


def test_territories_keep_within_the_capacity_of_every_day():
    depots = {"west": {"x": 0, "capacity": 10}, "east": {"x": 20, "capacity": 10}}
    days = line({1: 4, 2: 4}, {1: 4, 2: 4}, {1: 4, 2: 4}, {1: 7, 2: 7}, depots=depots)
    assert design(days, territories=True).territories == {"at 1": "west", "at 2": "east"}


def test_growth_ends_first_at_the_fleet_and_then_at_the_depot():
    fleet = [VAN | {"standing_cost": 5}]
    days = line({1: 3}, {1: 4, 2: 4}, depots={"home": {"x": 0, "capacity": 12}}, vehicles=fleet)
    found = design(days, iterations=40_000)
    growth, held = found.growth, found.growth_with_fleet
    assert (growth.holds, growth.fails, growth.proved) == (0.5, 0.501, True)
    assert growth.failed_day == "day 1" and "depots together hold 12" in growth.reason
    assert 0.22 <= held.holds <= 0.25 < held.fails and not held.proved
    assert "another 'van' at home" in held.reason and held.days_checked == 2


def test_each_level_of_demand_has_its_best_network_and_the_regret():
    depots = {
        "small": {"x": 0, "fixed_cost": 1, "capacity": 2},
        "medium": {"x": 0, "fixed_cost": 4, "capacity": 4},
        "large": {"x": 0, "fixed_cost": 9, "capacity": 8},
    }
    found = design(line({1: 4}, depots=depots), demand=[0.5, 1, 2, 3], iterations=20_000)
    low, same, high, impossible = found.demand_levels
    assert (low.best.open_depots, low.regret, low.kept.row) == (("small",), 3, found.row)
    assert (same.best.cost, same.regret) == (found.cost, 0)
    assert (high.best.open_depots, high.kept.proved, high.regret) == (("large",), True, None)
    assert impossible.best is None and impossible.kept.proved
