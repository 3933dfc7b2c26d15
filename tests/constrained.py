"""Random side constraints, each as a row of the model and as a test of a plan."""

import random
from collections import Counter
from dataclasses import dataclass

import pyomo.environ as pyo

import lclrp


@dataclass
class Rule:
    """`terms` has a coefficient for each of some counts, which are named as in the model."""

    terms: dict
    low: float | None
    high: float | None

    def add_to(self, model):
        net = model.network

        def count(name, *index):
            index = tuple(net.node_of_depot[at[1]] if isinstance(at, tuple) else at for at in index)
            return model.component(name)[index] if index else model.component(name)

        body = sum(factor * count(*key) for key, factor in self.terms.items())
        # A depot with no road has no routes to count, and Pyomo takes no row without a variable.
        body += 0.0 * model.y[model.J.first()]
        name = f"rule_{len([*model.component_objects()])}"
        model.add_component(name, pyo.Constraint(expr=(self.low, body, self.high)))

    def holds(self, counts):
        value = _value(self.terms, counts)
        return (self.low is None or value >= self.low) and (self.high is None or value <= self.high)


def counts_of(instance, plan, verdict):
    counts = Counter(("route_count", ("depot", r.depot), r.vehicle_type) for r in plan.routes)
    counts.update(("y", ("depot", g)) for g in verdict.open_depots)
    counts.update(("z", i, ("depot", r.depot)) for r in plan.routes for i in r.customers)
    visited = {i for route in plan.routes for i in route.customers}
    counts.update(("by_carrier", c.id) for c in instance.customers if c.id not in visited)
    counts["co2",] = verdict.co2
    return counts


def _value(terms, counts):
    return sum(factor * counts[key] for key, factor in terms.items())


def random_rule(instance, kept, broken, draw: random.Random):
    """One that the plan `kept` keeps, and if some tries can manage it, `broken` does not."""
    depots = [("depot", depot.id) for depot in instance.depots]
    kinds = [
        [("y", g) for g in depots],
        [("route_count", g, kind.id) for g in depots for kind in instance.vehicle_types],
        [("z", customer.id, g) for g in depots for customer in instance.customers],
        [("by_carrier", c.id) for c in instance.customers if c.carrier_cost is not None],
    ]
    kept, broken = (counts_of(instance, p, lclrp.verify(instance, p)) for p in (kept, broken))
    for _ in range(20):
        keys = [key for kind in draw.sample(kinds, 2) for key in kind] or kinds[0]
        chosen = draw.sample(keys, draw.randint(1, min(4, len(keys))))
        terms = {key: draw.choice([1, 1, -1, 2, -3, 0.5]) for key in chosen}
        if kept["co2",] and draw.random() < 0.3:
            terms["co2",] = 4 / kept["co2",]
            rule = Rule(terms, None, _value(terms, kept) + 1e-3)
        else:
            value = _value(terms, kept)
            rule = Rule(terms, *draw.choice([(None, value), (value, None), (value, value)]))
        if not rule.holds(broken):
            break
    return rule
