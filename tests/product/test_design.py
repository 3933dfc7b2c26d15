"""Designs against enumeration, their answers on cases worked by hand, and the command."""

import itertools
import json
import math
import os
import random
import signal
from contextlib import nullcontext
from statistics import fmean

import openpyxl
import pytest

import lclrp
from helpers import cli
from lclrp._design import first, proof, run, small
from lclrp._design.mean_day import mean_day
from lclrp._outputs.decision import design_decision
from lclrp._publishing.checked import checked_design
from lclrp._study.executors import Runner, WorkerError
from limited import limited_instance
from oracle import optimum
from tiny import random_instance

pytestmark = pytest.mark.filterwarnings("ignore::lclrp.InputWarning")
# On the usual seeds, the days alone would choose different depots, so the proof has to branch.
SEEDS = range(int(os.environ.get("LCLRP_TEST_INSTANCES", 0))) or (0, 17, 20, 23)

# These fill two depots of 10 exactly, but no split of them does.
UNPACKABLE = {1: 8, 2: 5, 3: 4, 4: 3}


def decision(days, found):
    return design_decision(checked_design(days, found))


def design(days, **options):
    return lclrp.design(days, **{"iterations": 6000, "workers": 1, **options})


@pytest.fixture(autouse=True)
def searched(monkeypatch):
    """These days are small enough to be solved outright, which would leave the search untested."""
    monkeypatch.setattr(small, "is_small", lambda *_: False)


@pytest.fixture
def proof_at_home(monkeypatch):
    """Saves starting a process for each of many tiny proofs."""
    monkeypatch.setattr(run, "Runner", lambda *_, **__: Runner(1, None))


def tiny_days(seed):
    """Three days of one random network, with rents that make the days disagree."""
    draw = random.Random(seed)
    network = (limited_instance if seed % 3 == 2 else random_instance)(seed, customers=5)
    depots = [depot.replace(fixed_cost=draw.choice([0, 10, 25, 60])) for depot in network.depots]
    if network.distance.metric == "euclidean":
        near = draw.choice(network.customers)
        depots.append(depots[0].replace(id="near", x=near.x, y=near.y + 1, status="candidate"))
    weights = network.objective.replace(depot_weight=1)
    return [
        network.replace(
            name=f"day {number}",
            customers=draw.sample(network.customers, draw.randint(number > 0, 5) or 2),
            depots=depots,
            objective=weights.replace(fuel_price=draw.choice([2.5, 4])),
        )
        for number in range(3)
    ]


def enumerated(days):
    """The mean of the days' optima, for every set of depots that their statuses allow."""
    choices = [
        ("open", "closed") if d.status == "candidate" else (d.status,) for d in days[0].depots
    ]
    costs = {}
    for statuses in itertools.product(*choices):
        depots = [d.replace(status=s) for d, s in zip(days[0].depots, statuses, strict=True)]
        each = {day.name: optimum(day.replace(depots=depots))[0] for day in days}
        costs[tuple(d.id for d in depots if d.status == "open")] = each
    return costs


def networks_of(found):
    changes = [n for c in found.site_changes for n in (c.alone, c.rearranged)]
    return filter(None, [*found.alternatives, *found.by_count, *found.ruled_out, *changes])


@pytest.mark.parametrize("iterations", [0, 6000])
@pytest.mark.parametrize("seed", SEEDS)
def test_design_and_bound_equal_brute_force(proof_at_home, seed, iterations):
    """With no iterations the search has next to nothing, so the proof must find the design too."""
    days = tiny_days(seed)
    costs = enumerated(days)
    means = {depots: fmean(each.values()) for depots, each in costs.items()}
    best = min(means.values())
    try:
        found = design(days, iterations=iterations, certify=True)
    except (lclrp.InfeasibleError, lclrp.NoPlanFoundError) as error:
        assert best == math.inf or (not iterations and isinstance(error, lclrp.NoPlanFoundError))
        return
    assert found.status == "optimal"
    assert found.cost == pytest.approx(best, rel=1e-6)
    assert best * (1 - 1e-6) <= found.lower_bound <= best * (1 + 1e-9)
    for network in networks_of(found):
        if network.cost is not None:
            assert network.cost >= means[network.open_depots] * (1 - 1e-9)
        if network.proved:
            assert costs[network.open_depots][network.failed_day] == math.inf


@pytest.mark.parametrize("seed", SEEDS)
def test_the_search_alone_finds_the_best_design_and_the_best_of_each_size(seed):
    days = tiny_days(seed)
    means = {depots: fmean(each.values()) for depots, each in enumerated(days).items()}
    with pytest.raises(lclrp.LclrpError) if min(means.values()) == math.inf else nullcontext():
        found = design(days, iterations=20_000)
        assert found.cost == pytest.approx(min(means.values()))
        for network in found.by_count:
            least = min(c for s, c in means.items() if len(s) == len(network.open_depots))
            assert (network.cost or math.inf) == pytest.approx(least)


def line(*orders, depots=None, **changes):
    """Days on a line. Each is a dictionary from a customer's position to its order."""
    depots = depots or [("west", 0, 10, 10), ("east", 100, 10, 10), ("hub", 50, 30, None)]
    network = lclrp.Instance(
        customers=[],
        depots=[{"id": n, "x": x, "y": 0, "fixed_cost": f, "capacity": q} for n, x, f, q in depots],
        vehicle_types=[{"id": "van", "capacity": 10, "distance_cost": 1}],
    ).replace(**changes)
    return [
        network.replace(
            name=name,
            customers=[{"id": f"at {x}", "x": x, "y": 0, "delivery": q} for x, q in day.items()],
        )
        for name, day in zip(("Mon", "Tue", "Wed"), orders, strict=False)
    ]


def test_each_day_pays_for_every_depot_and_its_plan_verifies_alone():
    days = line({1: 5}, {98: 5}, {})
    found = design(days)
    assert found.open_depots == ("west", "east")
    assert [plan.cost for plan in found.plans] == [22, 24, 20]
    assert (found.cost, found.worst_cost) == (22, 24)
    assert [plan.idle_depots for plan in found.plans] == [("east",), ("west",), ("west", "east")]
    assert found.vehicles == {"west": {"van": 1}, "east": {"van": 1}}
    assert lclrp.verify(days[0], found.plans[0], mip=True).valid
    assert not lclrp.verify(days[0], found.plans[0].replace(idle_depots=None)).valid
    for wrong in ("west", "nowhere"):
        assert not lclrp.verify(
            days[0], lclrp.Plan(routes=found.plans[0].routes, idle_depots=[wrong])
        )


def test_what_it_costs_to_close_or_open_each_site():
    found = design(line({1: 5}, {98: 5}))
    changes = {
        (c.action, c.depot): (c.alone.cost, c.rearranged.open_depots) for c in found.site_changes
    }
    assert changes == {
        ("close", "west"): (10 + (198 + 4) / 2, ("east", "hub")),
        ("close", "east"): (10 + (2 + 196) / 2, ("west", "hub")),
        ("open", "hub"): (50 + 3, ("west", "east", "hub")),
    }
    assert [network.cost for network in found.by_count] == [109, 23, 53]


def test_the_mean_days_choice_is_ruled_out_by_the_peak():
    days = line({1: 2, 2: 2}, {1: 7, 2: 7})
    assert [customer.delivery for customer in mean_day(days).customers] == [4.5, 4.5]
    found = design(days)
    assert found.open_depots == ("west", "hub")
    ruled_out = found.mean_day
    assert (ruled_out.open_depots, ruled_out.failed_day, ruled_out.proved) == (
        ("west",),
        "Tue",
        True,
    )
    assert ruled_out in found.ruled_out and "4 short" in ruled_out.reason


def test_a_set_that_cannot_be_packed_is_proved_out_only_by_a_proof(proof_at_home):
    depots = [("one", 0, 1, 10), ("two", 0, 1, 10), ("large", 0, 50, None)]
    days = line({1: 1}, UNPACKABLE, depots=depots)
    for certify in (False, True):
        found = design(days, certify=certify)
        (pair,) = (n for n in found.ruled_out if n.open_depots == ("one", "two"))
        assert (pair.failed_day, pair.proved) == ("Tue", certify)
        assert ("may exist" in pair.reason) != certify


def test_a_day_that_nothing_can_serve_is_named():
    with pytest.raises(lclrp.InfeasibleError, match="Tue: customer 'at 1' has a delivery of 11"):
        design(line({1: 5}, {1: 11}))
    tight = [("one", 0, 1, 10), ("two", 0, 1, 10)]
    with pytest.raises(lclrp.NoPlanFoundError, match="for Tue, even with every depot"):
        design(line({1: 1}, UNPACKABLE, depots=tight))


def served_from(day, *depots):
    pairs = zip(day.customers, depots, strict=True)
    return day.replace(customers=[c.replace(present_depot=depot) for c, depot in pairs])


@pytest.mark.parametrize(("vans", "cost"), [(None, 20 + 198 + 196), (1, 20 + 198 + 2 * 196)])
def test_today_keeps_each_customer_at_its_depot_and_shares_the_fleet(vans, cost):
    fleet = [
        {"id": "van", "capacity": 10, "distance_cost": 1, "available": vans},
        {"id": "hired", "capacity": 10, "distance_cost": 2},
    ]
    (day,) = line({1: 5, 98: 5}, vehicle_types=fleet)
    today = design(served_from(day, "east", "west")).today
    assert (today.open_depots, today.cost, today.reason) == (("west", "east"), cost, None)


def test_today_is_costed_though_it_breaks_limits_or_is_not_wholly_known():
    fleet = [{"id": "van", "capacity": 10, "distance_cost": 1, "max_distance": 120}]
    (day,) = line({1: 5, 98: 5}, vehicle_types=fleet)
    with pytest.warns(lclrp.InputWarning, match="nearest of today's depots serves: 'at 98'"):
        today = design(served_from(day, "west", None)).today
    assert today.cost == 10 + 196 and "length 196 is 76 over" in today.reason


def test_the_frontier_prices_each_tonne():
    fleet = [
        {"id": name, "capacity": 10, "fixed_cost": cost, "fuel_empty": rate, "fuel_full": rate}
        for name, cost, rate in [("old", 0, 10), ("new", 10, 5), ("newest", 40, 2)]
    ]
    days = line({1: 5}, vehicle_types=fleet, objective={"fuel_price": 0, "co2_per_litre": 1})
    found = design(days, carbon_price=[2, 9])
    assert found.cost == 10
    points = [(p.operating_cost, p.co2, p.cost_per_tonne) for p in found.frontier]
    assert points == [(10, 20, None), (20, 10, 1000), (50, 4, 5000)]
    swept = lclrp.sweep(days[0], carbon_price=[0, 2, 9], iterations=400, workers=1)
    assert [scenario.cost_per_tonne for scenario in swept] == [None, 1000, 5000]


def test_days_must_share_their_depots_in_any_order():
    one, other = line({1: 5}, {98: 5})
    assert design([one, other.replace(depots=other.depots[::-1])]).cost == 23
    dearer = [other.depots[0].replace(fixed_cost=11), other.depots[1]]
    with pytest.raises(lclrp.InputError) as error:
        design([one, other.replace(depots=dearer)])
    assert "Tue: lacks depot 'hub', which is in Mon" in str(error.value)
    assert "Tue: depot 'west' has fixed_cost 11.0, but 10.0 in Mon" in str(error.value)


def generated():
    network = lclrp.generate(30, 5)
    return [network.replace(name=f"day {n}", customers=network.customers[n::2]) for n in (0, 1)]


def without_run(found):
    return found.model_dump(exclude={"run"})


def test_a_cluster_gives_the_local_design():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, processes=False, **options
    ) as cluster:
        remote = design(generated(), scheduler=cluster.scheduler_address)
    assert without_run(remote) == without_run(design(generated()))


def test_the_command_writes_the_contracts_format_and_reads_it_back(here):
    for day in line({1: 5}, {98: 5}):
        lclrp.write(day, f"{day.name}.json")
    days = "Tue.json Mon.json"
    printed = cli(
        f"design {days} --iterations 4000 --workers 2 --certify --out d.json --out d.xlsx"
    ).stdout
    assert "Status: optimal" in printed and "Use 2 of 3 sites: west and east." in printed
    stored = json.loads((here / "d.json").read_text())
    assert (stored["format"], stored["cost"]) == ("lclrp-design/1", 23)
    assert [(p["format"], p["instance"]) for p in stored["plans"]] == [
        ("lclrp-plan/1", "Tue"),
        ("lclrp-plan/1", "Mon"),
    ]
    assert [cell.value for cell in openpyxl.load_workbook("d.xlsx")["days"]["D"]] == [
        "cost",
        24,
        22,
    ]
    cli(f"verify {days} d.json")
    cli(f"report {days} d.json --out r.html")
    assert "it is proved that no network costs less" in " ".join(printed.split())
    assert "file states that no network costs less" in (here / "r.html").read_text()
    assert "is not visited" in cli("verify Mon.json Tue.json d.json", expect=1).stderr
    assert "other forced depots" in cli(f"report {days} d.json --close hub", expect=1).stderr
    for claim in ({"cost": 22}, {"lower_bound": 20}, {"vehicles": {}}, {"open_depots": ["west"]}):
        (here / "false.json").write_text(json.dumps(stored | claim))
        assert "the design is invalid" in cli(f"verify {days} false.json", expect=1).stderr


@pytest.mark.parametrize("phase", ["screening", "proving", "costing other"])
def test_ctrl_c_at_any_stage_keeps_a_verified_design_and_a_true_bound(proof_at_home, here, phase):
    days = line({1: 5}, {98: 5})

    def press(progress):
        if progress.phase.startswith(phase):
            signal.raise_signal(signal.SIGINT)

    found = design(days, certify=True, progress=press)
    assert found.run.interrupted and (found.lower_bound or 0) <= 23 <= found.cost
    lclrp.report(days, found, "r.html")


@pytest.mark.parametrize("stage", ["proof", "search"])
def test_a_worker_that_dies_costs_only_its_stage(proof_at_home, monkeypatch, stage):
    def die(*_):
        raise WorkerError("a worker failed")

    monkeypatch.setattr(*{"proof": (proof, "prove"), "search": (Runner, "results")}[stage], die)
    days = line({1: 5}, {98: 5})
    with pytest.warns(RuntimeWarning, match="a worker failed"):
        found = design(days, certify=True)
    assert found.status == "feasible" and not found.run.interrupted
    assert ("worker was lost" in decision(days, found)[2]) == (stage == "search")


def test_a_bound_above_a_verified_plan_is_dropped(proof_at_home, monkeypatch):
    monkeypatch.setattr(proof, "prove", lambda *_: proof.Proved(1e6))
    with pytest.warns(RuntimeWarning, match="above a verified plan"):
        assert design(line({1: 5}, {98: 5}), certify=True).lower_bound <= 23


def test_in_haste_every_day_gets_a_plan_and_hard_days_get_more_depots(monkeypatch):
    monkeypatch.setattr(first, "DESIGN", first.DESIGN._replace(first_share=0.0))
    monkeypatch.setattr(run, "improve", lambda *_: None)
    fleet = [{"id": "van", "capacity": 10, "distance_cost": 1, "max_distance": 20}]
    days = line({1: 5, 2: 4}, {98: 5}, {3: 1}, vehicle_types=fleet)
    found = lclrp.design(days, time_limit=600, workers=1)
    # Without haste, each of the three days would get 200.
    assert found.open_depots == ("west", "east") and found.run.iterations < 600


def test_a_limit_that_ends_before_every_day_has_a_plan_is_named(monkeypatch):
    monkeypatch.setattr(first, "DESIGN", first.DESIGN._replace(most_customers_at_home=0))
    with pytest.raises(lclrp.NoPlanFoundError, match="time limit ran out when 0 of 2 days"):
        lclrp.design(generated(), time_limit=1e-9, workers=1)


def test_days_in_other_units_are_refused_in_either_order(network):
    weekly = network.replace(name="week", units={"period": "week"})
    for days in ([network, weekly], [weekly, network]):
        with pytest.raises(lclrp.InputError, match=r"units.period is (week|day), but"):
            design(days)


def test_a_proof_names_the_depots_that_were_ruled_out(network, proof_at_home):
    west, east = network.depots
    day = network.replace(depots=[west, east.replace(status="closed")])
    sites, _, certainty = decision([day], design([day], certify=True))
    assert "with east ruled out" in sites
    assert "proved that, with east ruled out, no network costs less" in certainty
