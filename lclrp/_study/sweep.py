"""Solving one instance under several prices or levels of demand."""

import itertools
import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from lclrp._cash import cost_per_tonne, for_cash
from lclrp._checking.provenance import vouched
from lclrp._checking.verify import expect, finished, verify, without_costs
from lclrp._solving.cancelling import cancellable
from lclrp._solving.left_out import warn_of_design_costs
from lclrp._solving.options import Options, cores
from lclrp._solving.shortfalls import LOST_WORKER, is_unsearched, unsearched_among
from lclrp._study.executors import Runner, WorkerError
from lclrp._study.jobs import Job
from lclrp_instances.arrays import plan_with
from lclrp_instances.codes import Assumed, Ignored, Trouble
from lclrp_instances.days import with_demand
from lclrp_instances.decimals import as_shown
from lclrp_instances.doubts import warn_of_doubts
from lclrp_instances.errors import InputError
from lclrp_instances.instance import TOLERANCE, Instance
from lclrp_instances.notes import warn
from lclrp_instances.plan import Plan, bare
from lclrp_runtime.progress import Progress, ignore


@dataclass(frozen=True)
class Scenario:
    """One combination of prices and demand in a `sweep`, with its best plan.

    Attributes:
        carbon_price: Money for each kg of CO2.
        fuel_price: Money for each litre, or `None` if the instance needs none.
        demand: The factor on every delivery and pickup, and on their volumes.
        instance: The instance with these values.
        plan: The best plan found, or `None`.
        failure: Why there is no plan, if there is none.
        operating_cost: The plan's cost in cash at the original prices, with no charge for carbon
            and no weights, by which scenarios can be compared.
        on_frontier: True unless another plan for the same demand wins in operating cost or CO2 and
            loses in neither.
        electricity_price: Money for each kWh, or `None` if the instance needs none.
        cost_per_tonne: On the frontier, the extra operating cost for each tonne of CO2 that it
            avoids against the next cheaper plan there. `None` for the cheapest, and off it.
    """

    carbon_price: float
    fuel_price: float | None
    demand: float
    instance: Instance
    plan: Plan | None = None
    failure: str | None = None
    operating_cost: float | None = None
    on_frontier: bool = False
    electricity_price: float | None = None
    cost_per_tonne: float | None = None


def sweep(
    instance: Instance,
    *,
    carbon_price: Sequence[float] | None = None,
    fuel_price: Sequence[float] | None = None,
    electricity_price: Sequence[float] | None = None,
    demand: Sequence[float] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> list[Scenario]:
    """Solve an instance under every combination of the prices and demands given.

    Each scenario takes the best of all scenarios' plans, searches on from it, and takes the best
    again. On Ctrl-C the scenarios keep what they have, and `plan.run.interrupted` is set.

    Args:
        instance: The problem. Whatever is not swept keeps its value.
        carbon_price: Prices for each kg of CO2.
        fuel_price: Prices for each litre. A vehicle type with a price of its own keeps that, with
            a warning, here and for electricity.
        electricity_price: Prices for each kWh, if some vehicle type is electric.
        demand: Factors on every delivery and pickup and their volumes, such as 1.2.
        time_limit: Seconds for each scenario.
        iterations: Iterations for each scenario.
        seed: The seed of the search's random choices.
        workers: How many scenarios to solve at once. By default, one for each core.
        scheduler: The address of a Dask scheduler, to solve them on a cluster.
        progress: Called with a `Progress` as scenarios finish.
        cancel: An event that any thread may set, to end the run as Ctrl-C does.

    Returns:
        A scenario for each combination. One that has no plan says why in `failure`.

    Raises:
        InputError: Nothing is swept, or a value cannot be used.
        NoPlanFoundError: `cancel` came before any search had ended.
    """
    expect(instance, Instance)
    scenarios = _scenarios(instance, carbon_price, fuel_price, electricity_price, demand)
    # If driving is free in any scenario, it is so at the lowest prices.
    cheapest = min(
        scenarios, key=lambda s: (s.fuel_price or 0.0, s.electricity_price or 0.0, s.carbon_price)
    ).instance
    warn_of_doubts(cheapest)
    warn_of_design_costs(instance)
    options = Options(time_limit=time_limit, iterations=iterations, seed=seed, threads=1)
    half = options.replace(
        time_limit=time_limit and time_limit / 2, iterations=iterations and iterations // 2
    )
    done, workers = 0, cores() if workers is None else workers
    listener = progress or ignore
    with cancellable(cancel) as interrupted:
        try:
            with Runner(workers, scheduler, listener, time_limit=time_limit) as runner:
                for step in range(2):
                    seeded = half.replace(seed=seed + step)
                    jobs = [Job(s.instance, seeded, s.plan) for s in scenarios]
                    for index, outcome in runner.outcomes(jobs, interrupted):
                        scenarios[index] = replace(
                            scenarios[index], plan=outcome.plan, failure=outcome.failure
                        )
                        done += 1
                        listener(Progress("solving scenarios", fraction=done / len(jobs) / 2))
                    scenarios = _shared(scenarios)
        except (KeyboardInterrupt, WorkerError) as error:
            if not any(scenario.plan for scenario in scenarios):
                raise
            if lost := str(error) if isinstance(error, WorkerError) else "":
                warn(Trouble.LOST_WORKER, f"{lost}; these are the plans so far")
            scenarios = [_cut_short(scenario, lost) for scenario in _shared(scenarios)]
    if count := sum(is_unsearched(scenario.plan) for scenario in scenarios):
        warn(Trouble.UNSEARCHED, unsearched_among(count, "scenarios"))
    return _compared(instance, [replace(s, plan=s.plan and vouched(s.plan)) for s in scenarios])


def _scenarios(
    instance: Instance,
    carbon_price: Sequence[float] | None,
    fuel_price: Sequence[float] | None,
    electricity_price: Sequence[float] | None,
    demand: Sequence[float] | None,
) -> list[Scenario]:
    given = {
        "demand": demand,
        "fuel_price": fuel_price,
        "electricity_price": electricity_price,
        "carbon_price": carbon_price,
    }
    if all(values is None for values in given.values()):
        raise InputError(
            "give values for the carbon price, the fuel or electricity price, or demand"
        )
    if electricity_price is not None and all(v.energy == "fuel" for v in instance.vehicle_types):
        raise InputError("electricity_price: changes nothing, since no vehicle type is electric")
    prices = instance.objective
    usual = (1.0, prices.fuel_price, prices.electricity_price, prices.carbon_price)
    axes: list[list[float | None]] = []
    for (name, values), default in zip(given.items(), usual, strict=True):
        if isinstance(values, int | float):
            values = [values]
        if values is not None and not (len(values) and all(0 <= v < math.inf for v in values)):
            raise InputError(f"{name}: give one or more numbers, none below 0")
        axes.append([default] if values is None else [*dict.fromkeys(map(float, as_shown(values)))])
    scenarios = []
    for factor, fuel, electricity, carbon in itertools.product(*axes):
        assert factor is not None and carbon is not None
        varied = with_demand(instance, factor).replace(
            objective=prices.replace(
                fuel_price=fuel, electricity_price=electricity, carbon_price=carbon
            )
        )
        scenarios.append(Scenario(carbon, fuel, factor, varied, electricity_price=electricity))
    for energy in ("fuel", "electricity"):
        if given[f"{energy}_price"] is not None:
            _mind_own_prices(instance, energy)
    if axes[0] != [1.0] and any(c.carrier_cost is not None for c in instance.customers):
        warn(Assumed.CARRIER_PRICE, "a carrier's price and CO2 stay the same at every demand")
    return scenarios


def _mind_own_prices(instance: Instance, energy: str) -> None:
    users = [v for v in instance.vehicle_types if v.energy == energy and v.uses_energy]
    own = [f"'{v.id}'" for v in users if v.fuel_price is not None]
    if own and len(own) == len(users):
        raise InputError(
            f"{energy}_price: changes nothing, since every vehicle type that uses {energy} has a"
            " fuel_price of its own; leave that blank for the types whose price is to vary"
        )
    if own:
        warn(
            Ignored.OWN_PRICE,
            f"{energy}_price is not swept for the vehicle types with a fuel_price of their own:"
            f" {', '.join(own)}",
        )


def _shared(scenarios: list[Scenario]) -> list[Scenario]:
    """Each with the cheapest of all plans that are valid for it; ties go to less CO2."""
    plans = {s.plan.routes: s.plan for s in scenarios if s.plan is not None}
    result = []
    for scenario in scenarios:
        verdicts = [
            (verify(scenario.instance, plan_with(scenario.instance, routes)), routes)
            for routes in plans
        ]
        valid = [(verdict, routes) for verdict, routes in verdicts if verdict.valid]
        if valid:
            least = min(verdict.cost for verdict, _ in valid) * (1 + TOLERANCE)
            routes = min(valid, key=lambda pair: (pair[0].cost > least, pair[0].co2))[1]
            if scenario.plan is None or scenario.plan.routes != routes:
                run = plans[routes].run
                plan = finished(scenario.instance, routes, run and without_costs(run))
                scenario = replace(scenario, plan=plan, failure=None)
        result.append(scenario)
    return result


def _cut_short(scenario: Scenario, lost_worker: str) -> Scenario:
    plan = scenario.plan
    if plan is None or plan.run is None:
        return replace(scenario, failure=scenario.failure or lost_worker or "interrupted")
    run = plan.run.replace(interrupted=True)
    if lost_worker:
        run = plan.run.replace(settings=plan.run.settings | {LOST_WORKER: lost_worker})
    return replace(scenario, plan=plan.replace(run=run))


def _compared(original: Instance, scenarios: list[Scenario]) -> list[Scenario]:
    common = for_cash(original).objective
    spots = {}
    for index, scenario in enumerate(scenarios):
        if scenario.plan is not None:
            priced = scenario.instance.replace(objective=common)
            verdict = verify(priced, bare(scenario.plan))
            spots[index] = (verdict.cost, verdict.co2)
    for index, spot in spots.items():
        rivals = (spots[i] for i in spots if scenarios[i].demand == scenarios[index].demand)
        beaten = any(_dominates(rival, spot) for rival in rivals)
        scenarios[index] = replace(scenarios[index], operating_cost=spot[0], on_frontier=not beaten)
    for index, spot in spots.items():
        own = scenarios[index]
        peers = (
            spots[i]
            for i in spots
            if scenarios[i].on_frontier and scenarios[i].demand == own.demand
        )
        dirtier = [peer for peer in peers if peer[1] > spot[1] * (1 + TOLERANCE)]
        if own.on_frontier and dirtier:
            scenarios[index] = replace(own, cost_per_tonne=cost_per_tonne(max(dirtier), spot))
    return scenarios


def _dominates(a: tuple[float, float], b: tuple[float, float]) -> bool:
    no_worse = all(x <= y * (1 + TOLERANCE) for x, y in zip(a, b, strict=True))
    return no_worse and any(x < y * (1 - TOLERANCE) for x, y in zip(a, b, strict=True))
