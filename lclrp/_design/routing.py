"""One day routed from one set of depots: the unit of work, for any process or machine."""

import copy
import functools
import math
import pickle
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from lclrp._checking.verify import require_valid, verify
from lclrp._design.scenarios import DepotSet
from lclrp._solving.compiling import load
from lclrp._solving.options import Options
from lclrp_heuristics.search import (
    MOST_SITES_IN_MATRIX,
    Rerouted,
    Settings,
    reroute,
    search,
    warm_up_for,
)
from lclrp_instances.arrays import Arrays, Floats, Ints, OwnFleet, Tour, to_arrays
from lclrp_mip.access import can_drive
from lclrp_runtime.clock import Clock
from lclrp_runtime.jit.ahead import WarmUp
from lclrp_runtime.progress import Listener
from lclrp_verify.verdict import Verdict

# In place of a depot. It suits any territory.
BY_CARRIER = -1


@dataclass(frozen=True, eq=False)
class Routing:
    """One day's verified routes. Neither cost has the carbon charge, and cash has no weights."""

    tours: tuple[Tour, ...]
    operating_cost: float
    co2: float
    cash: float
    depots: DepotSet
    # By depot and type, the owned vehicles that it drives, and what those cost to own.
    owned: dict[tuple[int, int], int]
    standing_cost: float
    customers: int

    @functools.cached_property
    def homes(self) -> Ints:
        """The depot of each customer, or `BY_CARRIER`."""
        homes = np.full(self.customers, BY_CARRIER)
        for tour in self.tours:
            homes[[*tour.stops]] = tour.depot
        return homes

    def fits(self, fleet: Ints) -> bool:
        return all(count <= fleet[cell] for cell, count in self.owned.items())


NO_ROUTES = Routing((), 0.0, 0.0, 0.0, frozenset(), {}, 0.0, 0)


def routing_of(arrays: Arrays, tours: Iterable[Tour], verdict: Verdict | None = None) -> Routing:
    """Without a `verdict`, the tours must be valid."""
    tours = tuple(sorted(tours))
    if verdict is None:
        verdict = require_valid(arrays.instance, arrays.plan(tours), "a day's plan")
    standing = [vehicle.standing_cost for vehicle in arrays.instance.vehicle_types]
    return Routing(
        tours=tours,
        operating_cost=math.fsum(cost for term, cost in verdict.breakdown if term != "carbon"),
        co2=verdict.co2,
        cash=verdict.cash,
        depots=frozenset(tour.depot for tour in tours),
        owned=dict(Counter((t.depot, t.vehicle) for t in tours if standing[t.vehicle])),
        standing_cost=math.fsum(standing[tour.vehicle] for tour in tours),
        customers=arrays.customers,
    )


@dataclass(frozen=True)
class Job:
    # The pickled instance, which is quick to send again and by which a worker knows it.
    day: bytes
    # None leaves the choice to the search.
    depots: DepotSet | None
    seed: int
    iterations: int
    # Whether to run the whole search, and not one run of annealing. It may go by `seconds`.
    thorough: bool = False
    seconds: float | None = None
    start: tuple[Tour, ...] | None = None
    # Whether to stop at the first plan that keeps every limit and pays for no extra vehicle.
    hasty: bool = False
    # By type, what each route costs more. Or else the vehicles that each depot owns.
    hire: Floats | None = None
    own_fleet: OwnFleet | None = None
    # The depot of each customer, if that is fixed.
    homes: Ints | None = None
    # The customers around which to search. None is all.
    focus: Ints | None = None
    # On top of the day's own price of carbon; and the most that the routes may emit.
    shadow_price: float = 0.0
    max_co2: float = math.inf


@dataclass(frozen=True)
class Outcome:
    routing: Routing | None
    iterations: int
    # Seconds in the loop, and in all else. A whole search does not tell them apart.
    seconds: float
    overhead: float | None
    customers: int
    # Of a whole search under a cap: about the price of carbon at which that is just met.
    shadow_price: float


@functools.lru_cache(maxsize=64)
def unpacked(day: bytes) -> Arrays:
    arrays = as_searched(to_arrays(pickle.loads(day)))
    if arrays.instance.distance.metric == "matrix":
        # Kept, so that the copies for each set of depots share it.
        _ = arrays.travel_times
    return arrays


def as_searched(arrays: Arrays) -> Arrays:
    """With a fleet, if only an empty one, so that all jobs of a design need one machine code."""
    owned = any(vehicle.standing_cost for vehicle in arrays.instance.vehicle_types)
    if not (owned or arrays.handling_co2.any()):
        return arrays
    nothing = np.zeros((arrays.depots, arrays.vehicles), np.int64)
    return replace(arrays, own_fleet=OwnFleet(nothing, np.zeros(arrays.vehicles)))


def load_worker(warm_ups: list[WarmUp]) -> None:
    """Unlike `load` itself, this makes a worker import what its jobs need."""
    load(warm_ups)


def route_day(job: Job, clock: Clock, listener: Listener) -> Outcome:
    arrays = unpacked(job.day).priced(job.shadow_price)
    # For a worker that has joined late, so that its first job is timed like its others.
    load([warm_up_for(arrays)])
    left = clock.limit - clock.seconds
    clock = Clock(
        limit=max(1e-3, min(left, job.seconds or math.inf)), interrupted=clock.interrupted
    )
    # These are set in place, since `replace` would lose the matrices.
    vars(arrays)["max_co2"] = min(arrays.max_co2, max(job.max_co2, 0.0))
    if job.depots is not None:
        vars(arrays)["usable"] = np.isin(np.arange(arrays.depots), [*job.depots])
    if job.hire is not None:
        vars(arrays)["vehicle_cost"] = arrays.vehicle_cost + job.hire
    if job.own_fleet is not None:
        vars(arrays)["own_fleet"] = job.own_fleet
    if job.homes is None:
        run = _search(job, arrays, clock, listener)
    else:
        run = _in_territories(_trimmed(job, job.homes), job.homes, arrays, clock, listener)
    routing = None if run.tours is None else routing_of(arrays, run.tours)
    seconds = clock.seconds if job.thorough else run.seconds
    overhead = None if job.thorough else clock.seconds - seconds
    return Outcome(routing, run.iterations, seconds, overhead, arrays.customers, run.carbon_price)


def _search(job: Job, arrays: Arrays, clock: Clock, listener: Listener) -> Rerouted:
    if not can_drive(arrays):
        by_carriers = verify(arrays.instance, arrays.plan([]))
        return Rerouted([] if by_carriers.valid else None, 0, 0.0)
    if not job.thorough:
        how = job.start, listener, job.hasty, job.focus
        return reroute(arrays, job.seed, job.iterations, clock, *how)
    options = Options().completed(arrays.customers)
    settings = Settings(
        preset="default",
        selection=str(options.selection),
        acceptance=str(options.acceptance),
        smallest_fit=False,
        seed=job.seed,
        threads=1,
        iterations=None if job.seconds else job.iterations,
    )
    result = search(arrays, settings, clock, [*job.start] if job.start else None, listener)
    return Rerouted(result.tours, result.iterations, clock.seconds, result.carbon_price)


def _trimmed(job: Job, homes: Ints) -> Job:
    """Each route of the start goes to the depot of most of its stops, and loses the others."""
    tours = []
    for tour in job.start or ():
        depot = int(np.bincount(homes[[*tour.stops]] + 1).argmax()) - 1
        trips = ([i for i in trip if homes[i] == depot] for trip in tour.trips)
        tours += [tour._replace(depot=depot).with_trips(trips)] * (depot != BY_CARRIER)
    return replace(job, start=tuple(tours) or None)


def _in_territories(
    job: Job, homes: Ints, arrays: Arrays, clock: Clock, listener: Listener
) -> Rerouted:
    if arrays.customers + arrays.depots > MOST_SITES_IN_MATRIX:
        return _depot_by_depot(job, homes, arrays, clock, listener)
    walled, territory = copy.copy(arrays), np.append(homes, np.arange(arrays.depots))
    vars(walled)["usable"] = np.isin(np.arange(arrays.depots), homes)
    # With no road between two territories, the depots can still share a limited fleet.
    vars(walled)["matrix"] = np.where(territory[:, None] == territory, walled.matrix, np.inf)
    return _search(job, walled, clock, listener)


def _depot_by_depot(
    job: Job, homes: Ints, arrays: Arrays, clock: Clock, listener: Listener
) -> Rerouted:
    """For a day too large for one matrix. A depot gets the vehicles that the others leave."""
    tours, iterations, seconds = [*(job.start or ())], 0, 0.0
    for depot in np.unique(homes[homes != BY_CARRIER]).tolist():
        own, others = np.flatnonzero(homes == depot), [t for t in tours if t.depot != depot]
        taken = np.bincount([tour.vehicle for tour in others], minlength=arrays.vehicles)
        part = replace(arrays.part(own, depot), available=np.maximum(arrays.available - taken, 0))
        start = tuple(
            tour._replace(depot=0, stops=tuple(np.searchsorted(own, tour.stops).tolist()))
            for tour in tours
            if tour.depot == depot
        )
        share = len(own) / len(homes)
        part = replace(part, max_co2=share * arrays.max_co2)
        its_job = replace(
            job, iterations=math.ceil(share * job.iterations), start=start or None, focus=None
        )
        left = clock.limit - clock.seconds
        limit = left * len(own) / (homes >= depot).sum() if job.seconds else left
        its_clock = Clock(limit=max(1e-3, limit), interrupted=clock.interrupted)
        run = _search(its_job, part, its_clock, listener)
        iterations, seconds = iterations + run.iterations, seconds + run.seconds
        if run.tours is None:
            return Rerouted(None, iterations, seconds)
        tours = others + [
            t._replace(depot=depot, stops=tuple(own[[*t.stops]].tolist())) for t in run.tours
        ]
    return Rerouted(tours, iterations, seconds)
