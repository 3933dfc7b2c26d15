"""Where to draw each site, and each depot's colour."""

from collections.abc import Sequence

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
    if instance.coordinates == ("x", "y"):
        return np.array([[site.x, site.y] for site in instance.sites])
    points = degrees(instance)
    points[:, 0] *= np.cos(np.radians(points[:, 1].mean()))
    return points


def degrees(instance: Instance) -> Floats:
    """Longitude and latitude."""
    points = np.array([[site.lon, site.lat] for site in instance.sites], float)
    return unwrapped(points, instance.depots[0].lon or 0.0)


def unwrapped(points: Floats, first: float) -> Floats:
    """With longitudes near the `first`, so that a network across the date line stays together."""
    return points - np.outer(np.round((points[:, 0] - first) / 360), [360, 0])


def in_one_frame(days: Sequence[Instance], first: int) -> list[Floats]:
    """Each day's `positions`. Inferred ones are turned to fit the sites that are placed already."""
    if all(day.coordinates for day in days):
        return [*map(positions, days)]
    placed: dict[tuple[type, str], Floats] = {}
    keys = [[(type(site), site.id) for site in day.sites] for day in days]
    for day, own in ((days[d], keys[d]) for d in (first, *range(len(days)))):
        if not (known := np.array([key in placed for key in own])).all():
            points = positions(day)
            if known.any():
                target = np.array([placed[key] for key in own if key in placed])
                points -= points[known].mean(axis=0)
                left, _, right = np.linalg.svd(points[known].T @ (target - target.mean(axis=0)))
                points = points @ left @ right + target.mean(axis=0)
            placed = dict(zip(own, points, strict=True)) | placed
    return [np.array([placed[key] for key in own]) for own in keys]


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
