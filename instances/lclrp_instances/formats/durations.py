"""Whether a file's times can matter. Durations are not modelled, so they must not."""

import numpy as np

from lclrp_instances.arrays import to_arrays
from lclrp_instances.instance import Instance


def longest_drive(instance: Instance) -> float:
    """No route is longer than one that leaves every site by its longest road."""
    arrays, sites = to_arrays(instance), np.arange(len(instance.sites))
    longest = sum(float(arrays.distances(sites[i : i + 1], sites).max()) for i in range(len(sites)))
    return longest / instance.distance.scale
