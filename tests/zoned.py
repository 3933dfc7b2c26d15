"""The bound by zones, with zones so small that a tiny instance needs all of its parts."""

from lclrp_instances.arrays import to_arrays
from lclrp_mip.branch_price.model.relaxation import Relaxation
from lclrp_mip.location_bound import location_bounds
from lclrp_mip.trips import as_single_trips
from lclrp_mip.zones.bound import ZoneBound
from lclrp_mip.zones.settings import Phase, ZoneSettings

PHASES = (Phase(Relaxation.ONE_LOAD, 2, 3, rough=True), Phase(Relaxation.EXACT, 8, 3))


def zones_of(instance, plan, core, zone, phases=PHASES, **settings):
    """None if the facility-location bound shows that there is no plan."""
    arrays = to_arrays(instance)
    start = plan and arrays.tours(plan.routes)
    single = as_single_trips(arrays, start)
    if [*location_bounds(single)][-1].value == float("inf"):
        return None
    settings = {"leaf_phases": (), "node_rounds": 3, "settling_rounds": 3} | settings
    settings = ZoneSettings(phases=(*phases,), cores=(1, core), zone=zone, **settings)
    return ZoneBound([(single, start, 1.0)], settings)


def last_bounds(zones, cutoff=float("inf")):
    """With a `cutoff`, each depot gets a tree of its own."""
    return [*zones.bounds(lambda _: None, cutoff, decides=True)][-1]
