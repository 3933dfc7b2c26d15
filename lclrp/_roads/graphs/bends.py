"""The edges' `geometry`: a Shapely line, its text in GraphML, or a list of points."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from lclrp_instances.arrays import Floats, Ints
from lclrp_instances.codes import Assumed
from lclrp_instances.notes import warn

_LINE = re.compile(r"\s*LINESTRING\s*Z?M?\s*\(([^()]*)\)\s*", re.IGNORECASE)


def bends_of(
    geometries: Sequence[Any], convert: Callable[[Floats], Floats] | None, name: str
) -> tuple[Ints, Floats]:
    """Where each edge's points start, and all the points. No cost depends on them."""
    counts, lines, unread = np.zeros(len(geometries) + 1, np.int64), [np.zeros((0, 2))], 0
    for edge, geometry in enumerate(geometries):
        if geometry is None or (isinstance(geometry, str) and not geometry):
            continue
        if convert is None or (line := _points(geometry)) is None:
            unread += 1
        else:
            counts[edge + 1] = len(line)
            lines.append(line)
    if unread:
        cause = "is not a line" if convert else "cannot be turned into degrees"
        warn(
            Assumed.STRAIGHT_LINES,
            f"{name}: the 'geometry' of {unread:,} of its edges {cause}; they are drawn straight",
        )
    points = np.concatenate(lines)
    return np.cumsum(counts), convert(points) if convert and len(points) else points


def _points(geometry: Any) -> Floats | None:
    try:
        if not isinstance(geometry, str):
            points = np.asarray(getattr(geometry, "coords", geometry), float)
        elif found := _LINE.fullmatch(geometry):
            words = found[1].replace(",", " ").split()
            points = np.array(words, float).reshape(found[1].count(",") + 1, -1)
        else:
            return None
    except (TypeError, ValueError, NotImplementedError):
        return None
    whole = points.ndim == 2 and min(points.shape) >= 2 and np.isfinite(points).all()
    return points[:, :2] if whole else None
