"""Designs put together by hand from given routes, so that their answers can be worked out."""

import lclrp
from lclrp._checking.designs import days_digest, today_digest
from lclrp._checking.provenance import vouched
from lclrp_instances.design import NetworkRoutes
from lclrp_instances.networks import own_network
from lclrp_verify.days import over_days
from tiny import plan_of

# Each is a network's depots, and then the routes of Monday and of Tuesday.
ROWS = {
    "move": ("new", ["new van a b"], ["new van a"]),
    "keep": ("old", ["old van b a"], ["old van a"]),
    "today": ("old", ["old van a", "old van b"], ["old van a"]),
    "both": ("old new", ["old van b a"], ["new van a"]),
    "fixed": ("old new", ["old van b", "new van a"], ["new van a"]),
}


def two_days(opening_cost=4000, **changes):
    """A year has 100 days, and the horizon five years. Tuesday counts three times."""
    a = {"id": "a", "x": 90, "y": 0, "delivery": 6, "present_depot": "old"}
    b = {"id": "b", "x": 80, "y": 0, "delivery": 2, "present_depot": "old"}
    old = {"id": "old", "x": 0, "y": 0, "fixed_cost": 100, "closing_cost": 1000}
    new = {"id": "new", "x": 100, "y": 0, "fixed_cost": 50, "opening_cost": opening_cost}
    van = {"id": "van", "capacity": 10, "distance_cost": 1, "standing_cost": 20}
    monday = lclrp.Instance(
        name="Mon",
        customers=[a, b],
        depots=[old, new | {"handling_cost": 2, "trunk_cost": 4, "trunk_co2": 2}],
        vehicle_types=[van | {"fuel_empty": 0.5, "fuel_full": 0.5}],
        objective={"fuel_price": 0, "co2_per_litre": 2, "horizon_days": 500},
        units={"currency": "GBP", "days_per_year": 100},
    ).replace(**changes)
    return [monday, monday.replace(name="Tue", customers=monday.customers[:1], weight=3)]


def alone(days, depots, *routes, row=None):
    """A design with no other networks. Each day has a plan, or routes for `plan_of`."""
    plans = []
    for plan in (own if isinstance(own, lclrp.Plan) else plan_of(*own) for own in routes):
        used = {route.depot for route in plan.routes}
        plans.append(plan.replace(idle_depots=[d for d in depots.split() if d not in used] or None))
    figures = over_days(days, [*map(lclrp.verify, days, plans)])
    names = "cost", "cash", "running_cost", "standing_cost", "one_off_cost", "vehicles"
    return lclrp.Design(
        **{name: getattr(figures, name) for name in names},
        open_depots=depots.split(),
        co2=figures.mean.co2,
        worst_cost=figures.worst.cost,
        worst_co2=figures.worst.co2,
        row=row,
        days=[day.name for day in days],
        digest=days_digest(days),
        run={"version": "0", "method": "by hand"},
        plans=plans,
    )


def designed(days, chosen, **fields):
    """With a row for each of `ROWS`, numbered in that order, as if this process had made it."""
    each = {name: alone(days, *ROWS[name], row=row) for row, name in enumerate(ROWS, start=1)}
    networks = {name: own_network(design) for name, design in each.items()}
    others = [networks[name] for name in ("move", "keep", "both") if name != chosen]
    tables = {
        "today": networks["today"],
        "today_digest": today_digest(days),
        "keep": networks["keep"],
        "with_territories": networks["fixed"] if chosen == "both" else None,
        "alternatives": sorted(others, key=lambda network: network.cost),
        "rows": [
            NetworkRoutes(row=d.row, open_depots=d.open_depots, days=[p.routes for p in d.plans])
            for name, d in each.items()
            if name != chosen
        ],
    }
    return vouched(each[chosen].replace(**tables | fields))
