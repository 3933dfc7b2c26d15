"""One case: an instance, several runs on it, and all that must hold of their results."""

import math
import signal
import threading
import time
import warnings
from collections import Counter
from contextlib import suppress

import numpy as np

import lclrp
from lclrp_instances.arrays import to_arrays
from own import annealing, deal, last_or_any
from soak.audit import audited
from soak.emissions import with_cap
from soak.fronts import run_front
from soak.instances import soak_instance
from soak.research import run_constrained, run_proof
from soak.route_prices import run_route_prices

# The promise for a time limit and for Ctrl-C.
GRACE_SECONDS = 2.0
RELAXED = "it cannot finish the proof, since it relaxes"


def run_case(seed, quick):
    """Raises on any fault, and returns counts of what was checked. `quick` times nothing."""
    random, tally = np.random.default_rng(seed), Counter(cases=1)
    sizes = [(1, 8), (1, 8), (8, 40), (8, 40), (40, 160), (40, 160), (40, 160), (800, 1600)]
    customers = int(random.integers(*sizes[random.integers(len(sizes) - quick)]))
    instance = soak_instance(random, customers)
    _agreeing_runs(instance, random, tally, quick)
    # A generator of its own leaves the runs above as they are.
    (own,) = random.spawn(1)
    if own.random() < 0.3 and (plan := _any_plan(instance)):
        if customers < 400 and own.random() < 0.3:
            effort, threads = own.choice([100, 100 if quick else 1500]), int(own.integers(1, 3))
            run_front(instance, tally, iterations=int(effort * (customers + 20)), threads=threads)
        _agreeing_runs(with_cap(own, instance, plan), own, tally, quick)
        tally["caps"] += 1
    (own,) = random.spawn(1)
    if customers < 30 and own.random() < 0.4 and (plan := _any_plan(instance, 30)):
        [run_proof, run_constrained][own.integers(2)](instance, plan, own, tally)
    if customers < 400 and own.random() < 0.06:
        _with_own_rules(instance, own, tally)
    if customers < 400 and own.random() < 0.4 and (plan := _any_plan(instance)) and plan.routes:
        run_route_prices(instance, plan, own, tally)
    return tally


def _with_own_rules(instance, random, tally):
    options = {"selection": last_or_any, "acceptance": annealing, "iterations": 20_000}
    if not to_arrays(instance).has_journeys:
        options |= {"operators": [deal], "preset": str(random.choice(["default", "paper"]))}
    _checked_run(instance, options, tally, timed=False)
    tally["runs with own rules"] += 1


def _any_plan(instance, iterations=2000):
    with warnings.catch_warnings(action="ignore"), suppress(lclrp.LclrpError):
        return lclrp.solve(instance, iterations=iterations, threads=1)


def _agreeing_runs(instance, random, tally, quick):
    outcomes = []
    has_journeys = to_arrays(instance).has_journeys
    has_trips = any(vehicle.max_trips > 1 for vehicle in instance.vehicle_types)
    tally["with journeys"] += has_journeys
    for options in _runs(random, len(instance.customers), quick):
        paper, mip = options.get("preset") == "paper", options.get("method") == "mip"
        if (paper and has_journeys) or (mip and has_trips):
            continue
        tally["mip runs with journeys"] += mip and has_journeys
        try:
            outcomes.append(_checked_run(instance, options, tally, timed=not quick))
        except Exception as error:
            error.add_note(f"in {instance!r}, with {instance.rules} and {options}")
            raise
    if random.random() < 0.3:
        outcomes.append(_from_a_spoilt_start(instance, random, tally))
    cheapest, highest = min(cost for cost, _ in outcomes), max(bound for _, bound in outcomes)
    assert highest <= cheapest * (1 + 1e-9), f"the bound {highest} is above a plan of {cheapest}"


def _from_a_spoilt_start(instance, random, tally):
    """Most of the customers, dealt out at random."""
    names = [customer.id for customer in instance.customers]
    parts = np.array_split(random.permutation(names)[len(names) // 8 :], 1 + len(names) // 6)
    several = any(vehicle.max_trips > 1 for vehicle in instance.vehicle_types)
    routes = [
        lclrp.Route(
            depot=instance.depots[random.integers(len(instance.depots))].id,
            vehicle_type=instance.vehicle_types[random.integers(len(instance.vehicle_types))].id,
            customers=part.tolist(),
            vehicle=f"{number // 2}" if several else None,
        )
        for number, part in enumerate(parts)
    ]
    options = {"start": lclrp.Plan(routes=routes), "iterations": min(200 * len(names), 20_000)}
    tally["repaired starts"] += 1
    return _checked_run(instance, options, tally, timed=False)


def _runs(random, customers, quick):
    def search(**options):
        return {"seed": int(random.integers(100)), "threads": int(random.integers(1, 3)), **options}

    effort = random.choice([100, 300] if quick else [100, 1000, 1000, 3000, 8000])
    # An iteration takes a millisecond if 1,500 customers share one route.
    iterations = int(min(effort * (customers + 20), 60_000 if customers > 400 else 1_000_000))
    yield search(iterations=iterations, smallest_fit=bool(random.random() < 0.1))
    if customers < 12 and random.random() < 0.3 and not quick:
        yield search()
    if random.random() < 0.6:
        yield search(
            preset="paper",
            selection=str(random.choice(["qs", "as", "sfs", "ncs"])),
            acceptance=str(random.choice(["ala", "aea", "gd", "sa"])),
            smallest_fit=bool(random.random() < 0.5),
            iterations=min(iterations // 5, 3_000_000 // customers),
        )
    methods = ["mip"] * (customers < 12) + ["branch-price"] * (customers < 40)
    for method in methods:
        if random.random() < 0.7:
            yield search(method=method, warm_start=bool(random.random() < 0.5), time_limit=4.0)
    if random.random() < 0.12 and not quick:
        seconds = float(random.uniform(0.1, 3))
        limits = [{"time_limit": seconds}, {"time_limit": 60.0, "ctrl_c_after": seconds}]
        ways = [{}, {"preset": "paper"}, {"certify": True}, {"method": "branch-price"}]
        ways += [{"method": "mip"}] * (customers < 100)
        yield search(**limits[random.integers(2)], **ways[random.integers(len(ways))])


def _is_expected(warning, options):
    """Only a time limit may leave no time to search, and only a relaxed field may end a proof."""
    unsearched = getattr(warning, "code", "") == "unsearched" and "time_limit" in options
    return unsearched or RELAXED in str(warning) or isinstance(warning, lclrp.InputWarning)


def _checked_run(instance, options, tally, timed):
    """The plan's cost and the bound, which are infinite for no plan and for proof of none."""
    options = dict(options)
    after = options.pop("ctrl_c_after", None)
    ctrl_c = threading.Timer(after or 0, signal.raise_signal, [signal.SIGINT])
    began, plan, bound = time.perf_counter(), None, 0.0
    with audited(tally), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            if after:
                ctrl_c.start()
            plan = lclrp.solve(instance, **options)
        except lclrp.InfeasibleError:
            bound = math.inf
        except lclrp.NoPlanFoundError as error:
            assert "solver stopped" not in str(error) or RELAXED in str(error), error
        except KeyboardInterrupt:
            assert after
        finally:
            ctrl_c.cancel()
    late = time.perf_counter() - began - (after or options.get("time_limit", math.inf))
    assert late < GRACE_SECONDS or not timed, f"the run ended {late:.1f} s late"
    faults = [str(w.message) for w in caught if not _is_expected(w.message, options)]
    assert not faults, faults
    tally[f"{options.get('method', options.get('preset', 'default'))} runs"] += 1
    tally["Ctrl-C"] += bool(after)
    if plan is None:
        return math.inf, bound
    verdict = lclrp.verify(instance, plan)
    assert verdict.valid, verdict.violations
    if plan.run.trace and plan.lower_bound is None and "method" not in options:
        claimed = plan.run.trace[-1].cost
        # Where driving is free, the search breaks ties by a tiny share of the least other cost.
        arrays = to_arrays(instance)
        costs = [*arrays.vehicle_cost, *arrays.depot_cost, *arrays.carrier_cost]
        noise = 1e-12 + 1e-6 * min(filter(None, costs), default=0.0) * (plan.cost == 0)
        assert math.isclose(claimed, plan.cost, rel_tol=1e-6, abs_tol=noise), (
            f"the search's best cost is {claimed}, but the verifier's is {plan.cost}"
        )
    tally.update(plans=1, bounds=plan.lower_bound is not None)
    return plan.cost, plan.lower_bound or 0.0
