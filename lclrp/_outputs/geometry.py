"""Where to draw each site, and each depot's colour."""

import numpy as np

from lclrp_instances.arrays import Floats, to_arrays
from lclrp_instances.instance import Instance

COLOURS = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"),
    *("#56b4e9", "#7b3294", "#8c6d31", "#b2182b", "#4d9221"),
)


def positions(instance: Instance) -> Floats:
    """Customers, then depots, on a plane where both axes have one scale."""
    if instance.coordinates is None:
        return _from_distances(to_arrays(instance).matrix)
    east, north = instance.coordinates
    points = np.array([[getattr(site, east), getattr(site, north)] for site in instance.sites])
    if east == "lon":
        # Measured from the first site, so that a network across the date line stays together.
        points[:, 0] = (points[:, 0] - points[0, 0] + 180) % 360 - 180
        points[:, 0] *= np.cos(np.radians(points[:, 1].mean()))
    return points


def _from_distances(matrix: Floats) -> Floats:
    """Classical multidimensional scaling."""
    lengths = np.minimum(matrix, matrix.T)
    known = np.isfinite(lengths)
    squares = np.where(known, lengths, lengths[known].max()) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    axes = (vectors * np.sqrt(np.maximum(values, 0.0)))[:, ::-1]
    return np.pad(axes, ((0, 0), (0, 1)))[:, :2]


def depot_colours(open_depots: tuple[str, ...]) -> dict[str, str]:
    return {name: COLOURS[number % len(COLOURS)] for number, name in enumerate(open_depots)}
