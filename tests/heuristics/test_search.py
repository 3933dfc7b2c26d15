import pytest

import lclrp
from lclrp._study.cases import known_cases
from oracle import optimum
from tiny import random_instance


@pytest.mark.parametrize(
    ("customers", "preset", "threads"),
    [(40, "default", 1), (40, "default", 3), (40, "paper", 2), (1500, "default", 2)],
)
def test_seed_iterations_and_threads_repeat_a_run(customers, preset, threads):
    instance = lclrp.generate(customers, 6)
    first, second, other = (
        lclrp.solve(instance, preset=preset, threads=threads, iterations=30_000, seed=seed)
        for seed in (1, 1, 2)
    )
    assert (first.routes, first.run.operators) == (second.routes, second.run.operators)
    assert first.run.operators != other.run.operators
    assert sum(operator.calls for operator in first.run.operators) == first.run.iterations <= 30_000
    costs = [point.cost for point in first.run.trace]
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] == pytest.approx(first.cost)


@pytest.mark.parametrize("selection", ["qs", "as", "sfs", "ncs"])
@pytest.mark.parametrize("acceptance", ["ala", "aea", "gd", "sa"])
def test_each_of_the_papers_strategies_solves_a_tiny_instance(selection, acceptance):
    instance = lclrp.generate(5, 2, seed=3)
    rules = {"selection": selection, "acceptance": acceptance, "smallest_fit": False}
    plan = lclrp.solve(instance, preset="paper", iterations=20_000, **rules)
    assert plan.cost == pytest.approx(optimum(instance)[0])
    assert len(plan.run.operators) == 15


def test_the_paper_preset_takes_the_smallest_vehicle_that_fits(network):
    van = network.vehicle_types[0]
    instance = network.replace(
        customers=network.customers[:1],
        vehicle_types=[van, van.replace(id="lorry", capacity=30, fixed_cost=1)],
    )
    assert lclrp.solve(instance, preset="paper").routes[0].vehicle_type == "van"
    assert lclrp.solve(instance).routes[0].vehicle_type == "lorry"


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_a_start_is_improved_and_never_lost(preset):
    instance = lclrp.generate(60, 4)
    poor = lclrp.solve(instance, preset="paper", iterations=0)
    good = lclrp.solve(instance, preset=preset, start=poor, iterations=20_000)
    assert good.cost < 0.8 * poor.cost
    assert lclrp.solve(instance, preset=preset, start=good, iterations=5).cost <= good.cost


@pytest.mark.parametrize("iterations", [0, 1, 7, 100])
def test_a_very_small_budget_still_gives_a_plan(iterations):
    plan = lclrp.solve(lclrp.generate(30, 3), iterations=iterations, threads=4)
    assert plan.run.iterations <= iterations


def test_distances_on_the_sphere_without_a_matrix():
    flat = lclrp.generate(1300, 5)

    def on_globe(site):
        return site.replace(x=None, y=None, lat=40 + site.y / 100, lon=site.x / 100)

    instance = flat.replace(
        customers=[*map(on_globe, flat.customers)],
        depots=[*map(on_globe, flat.depots)],
        distance={"metric": "haversine", "detour": 1.3},
    )
    plan = lclrp.solve(instance, iterations=3000)
    assert plan.run.trace[-1].cost == pytest.approx(plan.cost)


@pytest.mark.parametrize("seed", range(15))
def test_the_search_and_the_verifier_agree_on_every_feature(seed):
    instance = random_instance(seed, customers=25)
    fleet = [v.replace(available=v.available and 12) for v in instance.vehicle_types]
    fleet[0] = fleet[0].replace(available=None, max_distance=None)
    plan = lclrp.solve(instance.replace(vehicle_types=fleet), iterations=5000, threads=2)
    assert plan.run.trace[-1].cost == pytest.approx(plan.cost)


@pytest.mark.parametrize("preset", ["default", "paper"])
@pytest.mark.parametrize(
    ("group", "name", "cost"),
    [
        ("table-2", "G21x5", 424.90),
        ("table-3", "G22x5", 653.80),
        ("table-4", "C20-5-2", 682.22),
        ("table-7", "M27x5", 35212.07),
        ("table-8", "C20-5-2b", 4088.21),
        ("prins", "20-5-1", 54793),
    ],
)
def test_published_values_are_reached(data, preset, group, name, cost):
    instance = known_cases()[group, name].load(data)
    # The paper, too, reports the best of several runs.
    runs = range(3 if preset == "paper" else 1)
    best = min(lclrp.solve(instance, preset=preset, threads=2, seed=seed).cost for seed in runs)
    assert round(best, 2) == cost


@pytest.mark.parametrize(
    ("customers", "selection", "crossing"),
    [(99, "uniform", True), (799, "uniform", False), (800, "thrift", False)],
)
def test_the_size_decides_the_default_pool_and_selection(customers, selection, crossing):
    run = lclrp.solve(lclrp.generate(customers, 2), iterations=100, threads=1).run
    assert run.settings["selection"] == selection
    assert ("cross_and_mend" in {operator.name for operator in run.operators}) == crossing
