"""The quick proofs of infeasibility must be true."""

import math
import random
from pathlib import Path

import pytest

import lclrp
from lclrp_verify.obstacles import obstacles
from oracle import optimum


def packing(goods, fleet, depots=(None,)):
    """`goods` has deliveries and pickups; `fleet` has capacities and counts."""
    return lclrp.Instance(
        customers=[
            {"id": f"c{n}", "x": n, "y": 1, "delivery": delivery, "pickup": pickup}
            for n, (delivery, pickup) in enumerate(goods)
        ],
        depots=[{"id": f"d{n}", "x": 0, "y": 0, "capacity": c} for n, c in enumerate(depots)],
        vehicle_types=[
            {"id": f"v{n}", "capacity": capacity, "available": count, "distance_cost": 1}
            for n, (capacity, count) in enumerate(fleet)
        ],
    )


def test_three_customers_need_the_two_trucks():
    path = Path(__file__).parents[1] / "faults" / "files" / "large-customers-shortfall.json"
    with pytest.raises(lclrp.InfeasibleError, match=r"3 customers .*'truck'.* 2 available .* 2 of"):
        lclrp.solve(lclrp.read(path))


@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (packing([(0, 9)] * 3, [(10, 2), (4, None)]), "pickup of 9 or more"),
        (packing([(9, 0), (9, 0), (3, 0)], [(10, 2), (2, None)]), "can take at most 2"),
        (packing([(9, 0), (4, 0), (4, 0), (4, 0)], [(10, 2), (3, None)]), "can hold only 20"),
        (packing([(6, 0)] * 3, [(10, None)], [10, 10, 5]), "depot 'd0' or 'd1', and these"),
    ],
)
def test_a_shortfall_is_named(instance, reason):
    (found,) = obstacles(instance)
    assert reason in found
    assert optimum(instance)[0] == math.inf


def test_no_feasible_instance_is_called_infeasible():
    proved = 0
    for seed in range(1500):
        draw = random.Random(seed)
        unit = draw.choice([1, 0.1, 1e-6, 0.37e12])

        def amount(least, most, draw=draw, unit=unit):
            return unit * draw.randint(least, most) * draw.choice([1, 1, 1, 1 + 9e-10])

        flows = draw.choice([(1, 0), (0, 1), (1, 1)])
        goods = [[flow * amount(0, 9) for flow in flows] for _ in range(draw.randint(2, 4))]
        fleet = [(amount(8, 12), draw.choice([1, 2, 2, None])), (amount(1, 7), draw.choice([0, 3]))]
        depots = draw.choice([[None], [amount(8, 14), amount(0, 12), amount(0, 6)]])
        instance = packing(goods, fleet, depots)
        if reasons := obstacles(instance):
            assert optimum(instance)[0] == math.inf, (seed, reasons)
            proved += "which needs" in reasons[0]
    assert proved > 50
