"""A warning for a site that is far from all others, as swapped coordinates make it."""

import warnings

import numpy as np

from lclrp_instances.arrays import to_arrays
from lclrp_instances.errors import InputWarning
from lclrp_instances.instance import Instance

_TIMES_USUAL = 10


def warn_of_outliers(instance: Instance) -> None:
    if instance.distance.metric != "haversine" or len(instance.sites) < 4:
        return
    arrays = to_arrays(instance)
    from_centre = np.linalg.norm(arrays.points - np.median(arrays.points, axis=0), axis=1)
    everything = np.arange(len(from_centre))
    centre = np.argmin(from_centre, keepdims=True)
    km = arrays.distances(centre, everything)[0] / instance.distance.detour
    usual = max(float(np.quantile(km, 0.75, method="lower")), 5.0)
    for index in np.flatnonzero(km > _TIMES_USUAL * usual)[:5]:
        site = instance.sites[index]
        warnings.warn(
            f"{type(site).__name__.lower()} '{site.id}' is {km[index]:,.0f} km from the middle of"
            " the other sites; are its latitude and longitude swapped?",
            InputWarning,
            stacklevel=2,
        )
