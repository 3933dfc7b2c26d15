"""One tiny design, held against enumeration: by the extensive form, and by search and branching."""

import math
import warnings
from collections import Counter
from unittest.mock import patch

import lclrp
from design_oracle import design_cost, network_costs
from lclrp._design import run
from lclrp._study.executors import Runner
from lclrp_instances.arrays import to_arrays
from lclrp_mip.extensive_form import reach
from tiny_designs import tiny_design


def run_design_case(seed):
    """Raises on any fault, and returns counts of what was checked."""
    days, territories = tiny_design(seed)
    if len(days) * len(days[0].depots) * len(days[0].vehicle_types) > 24:
        # The enumeration could take minutes.
        days, territories = tiny_design(seed, customers=3)
    costs = network_costs(days, territories)
    best = min(costs.values(), default=math.inf)
    found = checked_design(days, territories, costs, certify=seed % 3 > 0)
    assert math.isclose(found.cost if found else math.inf, best, rel_tol=1e-6), "not the optimum"
    with never_small():
        searched = checked_design(days, territories, costs, seed=seed, certify=True, time_limit=20)
    missed = (searched.cost if searched else math.inf) > best * (1 + 1e-6)
    return Counter({"designs": 2, "designs that the search missed": missed})


def never_small():
    return patch.object(reach, "MOST_DAYS", 0)


def checked_design(days, territories, costs, **options):
    """None if it finds none. Every cost, bound and proof in it must agree with `costs`."""
    best = min(costs.values(), default=math.inf)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            options = {"iterations": 3000, "workers": 1, **options}
            # A soak's process may have no children, and starting one for each proof is slow.
            with patch.object(run, "Runner", lambda *_, **__: Runner(1, None)):
                found = lclrp.design(days, territories=territories, **options)
        except lclrp.InfeasibleError as error:
            assert best == math.inf, f"called infeasible, but a design costs {best}: {error}"
            return None
        except lclrp.NoPlanFoundError:
            return None
    faults = [str(w.message) for w in caught if not isinstance(w.message, lclrp.InputWarning)]
    assert not faults, faults
    position = {depot.id: g for g, depot in enumerate(days[0].depots)}

    def network(of):
        return frozenset(position[name] for name in of.open_depots)

    tours = [to_arrays(day).tours(plan.routes) for day, plan in zip(days, found.plans, strict=True)]
    total = design_cost(days, network(found), tours, territories)
    assert math.isclose(found.cost, total, rel_tol=1e-9), f"costs {total}, not {found.cost}"
    assert found.lower_bound is not None or not options.get("certify")
    assert (found.lower_bound or 0) <= best * (1 + 1e-9), f"{found.lower_bound} is above {best}"
    assert found.status != "optimal" or found.cost <= best * (1 + 1e-6)
    changes = [each for change in found.site_changes for each in (change.alone, change.rearranged)]
    others = [found.keep, *found.alternatives, *found.by_count, *found.ruled_out, *changes]
    for other in filter(None, others):
        least = costs.get(network(other), math.inf)
        assert other.cost is None or other.cost >= least * (1 - 1e-9), f"{other} is below {least}"
        assert not other.proved or least == math.inf, f"{other} is possible, at {least}"
    return found
