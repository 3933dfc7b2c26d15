"""One tiny design, held against enumeration: by the extensive form, and by search and branching."""

import math
import warnings
from collections import Counter
from contextlib import contextmanager
from unittest.mock import patch

import lclrp
from design_oracle import costs_under, design_figures, network_costs
from driven import driven_instance
from lclrp._design import proof, run
from lclrp._study.executors import Runner
from lclrp_instances.arrays import to_arrays
from lclrp_mip.extensive_form import reach
from lclrp_mip.zones.settings import ZoneSettings
from tiny_designs import capped_design, tiny_design
from zoned import PHASES


def run_design_case(seed):
    """Raises on any fault, and returns counts of what was checked."""
    problem, options = capped_case(seed) if seed % 5 < 2 else (_case(seed), {})
    best = min(problem[2].values(), default=math.inf)
    found = checked_design(*problem, certify=seed % 3 > 0, **options)
    if not any(to_arrays(day).has_journeys for day in problem[0]):
        assert math.isclose(found.cost if found else math.inf, best, rel_tol=1e-6), "not optimal"
    with never_small(jointly=seed % 4 < 2):
        searched = checked_design(*problem, seed=seed, certify=True, time_limit=20, **options)
    missed = (searched.cost if searched else math.inf) > best * (1 + 1e-6)
    return Counter({"designs": 2, "designs that the search missed": missed})


def _case(seed):
    days, territories = tiny_design(seed, base=driven_instance(seed, 3) if seed % 2 else None)
    if len(days) * len(days[0].depots) * len(days[0].vehicle_types) > 24:
        # The enumeration could take minutes.
        days, territories = tiny_design(seed, customers=3)
    return days, territories, network_costs(days, territories)


def capped_case(seed):
    """One in four has no target for the mean, though its days may have a cap."""
    days, territories, pairs, max_co2 = capped_design(seed)
    if seed % 4 == 0:
        return (days, territories, costs_under(pairs, math.inf)), {}
    return (days, territories, costs_under(pairs, max_co2)), {"max_co2": max_co2}


@contextmanager
def never_small(jointly=False):
    """With `jointly`, the proof takes the route prices too, as for large days."""
    phases = tuple(phase._replace(rounds=8) for phase in PHASES)
    settings = ZoneSettings(phases=phases, leaf_phases=(), node_rounds=4, settling_rounds=4)
    with (
        patch.object(reach, "MOST_DAYS", 0),
        patch.object(proof, "_JOINT_FROM", 0 if jointly else math.inf),
        patch.object(ZoneSettings, "for_many_days", lambda _: settings),
    ):
        yield


def checked_design(days, territories, costs, **options):
    """None if it finds none. Every cost, bound and proof in it must agree with `costs`.

    With the option `max_co2`, they are the costs under that cap.
    """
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
    total, co2 = design_figures(days, network(found), tours, territories)
    assert math.isclose(found.co2, co2, rel_tol=1e-9), f"emits {co2}, not {found.co2}"
    assert co2 <= options.get("max_co2", math.inf) * (1 + 1e-9), f"{co2} is over the cap"
    assert math.isclose(found.cost, total, rel_tol=1e-9), f"costs {total}, not {found.cost}"
    assert found.lower_bound is not None or not options.get("certify")
    assert (found.lower_bound or 0) <= best * (1 + 1e-9), f"{found.lower_bound} is above {best}"
    assert found.status != "optimal" or found.cost <= best * (1 + 1e-6)
    changes = [each for change in found.site_changes for each in (change.alone, change.rearranged)]
    others = [*found.alternatives, *found.by_count, *found.ruled_out, *changes]
    # Today's network is costed even if it misses a target.
    if found.keep and (found.keep.co2 or 0) <= options.get("max_co2", math.inf):
        others.append(found.keep)
    for other in filter(None, others):
        least = costs.get(network(other), math.inf)
        assert other.cost is None or other.cost >= least * (1 - 1e-9), f"{other} is below {least}"
        assert not other.proved or least == math.inf, f"{other} is possible, at {least}"
    return found
