"""Instances and rows that make pricing's rules of dominance matter."""

import random
from itertools import permutations

import numpy as np

import lclrp
from lclrp_mip.branch_price.model import rows
from lclrp_mip.branch_price.model.columns import Columns, Rows
from lclrp_mip.branch_price.model.subproblem import Subproblem, SubproblemData
from lclrp_mip.branch_price.pricing.pricer import Pricer, PricingProblem, Stage
from lclrp_mip.branch_price.tree.settings import Settings

N = 6
SETTINGS = Settings()


def data_of(arrays, **relaxation):
    return SubproblemData(arrays, SETTINGS.model, **relaxation)


def pricer_for(arrays, most_labels, **settings):
    return Pricer(arrays, SETTINGS.pricing._replace(**settings), most_labels)


def price(pricer, data, ng, table, duals, depot, vehicle, *halfway, **options):
    """Exact pricing of one subproblem."""
    problem = PricingProblem(data, ng, table, duals, Subproblem(depot, vehicle))
    return pricer.price(problem, Stage.EXACT, *halfway, **options)


def crowded_instance(seed):
    """Long routes with many orders, whose times and volumes differ by little and end near a limit.

    Here a path often looks better than another that only a late window or a last pallet favours.
    """
    draw = random.Random(f"crowded {seed}")
    ids = [*(f"c{i}" for i in range(N)), "depot"]
    bulky, pickups = seed % 4 == 3, draw.choice([0, 1])
    customers = []
    for name in ids[:N]:
        opens = draw.choice([0, draw.randint(0, 30)])
        customers.append(
            {
                "id": name,
                "delivery": draw.randint(1, 2),
                "pickup": pickups * draw.randint(0, 2),
                "delivery_volume": bulky * draw.randint(0, 4),
                "pickup_volume": bulky * draw.randint(0, 4),
                "earliest": opens * (not bulky),
                "latest": None if bulky else draw.choice([None, opens + draw.randint(3, 20)]),
                "service_time": draw.randint(0, 1),
            }
        )
    vehicle = {"id": "van", "capacity": 12, "fuel_empty": 1, "fuel_full": draw.choice([1, 2])}
    vehicle |= [
        {},
        {"time_cost": draw.choice([1, 3])},
        {"max_duration": draw.randint(16, 24), "time_cost": draw.choice([0, 0, 1])},
        {"volume": draw.randint(7, 11)},
    ][seed % 4]
    values, durations = ([[draw.randint(0, 6) for _ in ids] for _ in ids] for _ in range(2))
    if bulky:
        durations = [[0] * len(ids)] * len(ids)
    return lclrp.Instance(
        customers=customers,
        depots=[{"id": "depot", "latest": draw.choice([40, 1000])}],
        vehicle_types=[vehicle],
        distance={"metric": "matrix", "ids": ids, "values": values, "durations": durations},
        objective={"fuel_price": 1},
    )


def interrupted_instance(seed):
    """The same with releases, with two windows at some customers, or with both."""
    draw = random.Random(f"interrupted {seed}")
    instance, customers = crowded_instance(4 * seed + seed % 3), []
    releases, closures = [(True, False), (False, True), (True, True)][seed // 3 % 3]
    for customer in instance.customers:
        if releases and draw.random() < 0.6:
            customer = customer.replace(release=draw.randint(1, 16))
        if closures and draw.random() < 0.6:
            starts = draw.randint(0, 14), draw.randint(18, 32)
            windows = [(start, start + draw.randint(0, 7)) for start in starts]
            customer = customer.replace(earliest=0, latest=None, windows=windows)
        customers.append(customer)
    return instance.replace(customers=customers)


def random_subset_row_cut(draw, customers):
    legs = draw.sample(list(permutations(range(customers), 2)), draw.choice([0, 3, 12]))
    return rows.SubsetRowCut(frozenset(draw.sample(range(customers), 3)), frozenset(legs))


def random_rows(arrays, draw):
    """A row for every arc, so that any order of the customers can be the cheapest."""
    arcs = [rows.on_arcs(N, i, j) for i, j in permutations(range(N + 1), 2)]
    triples = [random_subset_row_cut(draw, N) for _ in range(draw.choice([0, 0, 4]))]
    return Rows(arrays, [*rows.formulation_rows(arrays), *arcs, *triples])


def assert_each_route_has_a_join(priced, data, tours, reduced, error=1e-7):
    """Each real route visits a customer at which pricing found a ratio no higher than its own."""
    by_join = np.zeros(data.arrays.customers)
    by_join[priced.joins] = priced.ratios
    visits = Columns(data.arrays, tours).visits
    ratios = reduced / (visits @ data.main_resource.levels)
    assert ((visits * by_join).min(axis=1) <= ratios + error).all()
