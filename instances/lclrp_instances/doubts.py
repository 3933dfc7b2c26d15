"""Warnings about data that can be used, but is probably not what was meant."""

import math
from collections.abc import Iterable, Iterator
from typing import Any
from weakref import WeakKeyDictionary, finalize

import numpy as np

from lclrp_instances import plausibility
from lclrp_instances.arrays import Arrays, Floats, to_arrays
from lclrp_instances.codes import Doubted
from lclrp_instances.day_doubts import doubts_of_the_day
from lclrp_instances.instance import EARTH_RADIUS_KM, Instance, Origin
from lclrp_instances.notes import Note, emit, warning

_TIMES_USUAL = 10
_MOST_SITES_NAMED = 5
_MOST_ZEROS_TRIED = 500
_LARGEST_INTEGERS = {float(2**bits - less) for bits in (15, 16, 31, 32, 63, 64) for less in (0, 1)}


# Like Python's own registry of warnings: what the user has heard of each instance and its copies.
_heard: WeakKeyDictionary[Origin, set[object]] = WeakKeyDictionary()
# By the identity of the instance, since hashing a large matrix is slow too.
_found: dict[int, tuple[Note, ...]] = {}


def warn_of_doubts(instance: Instance) -> None:
    for doubt in unheard(instance):
        emit(doubt)


def unheard(instance: Instance, more: Iterable[Note] = ()) -> list[Note]:
    """Gives each doubt once for an instance and the copies that `replace` makes of it."""
    heard = _heard.setdefault(instance.origin, set())
    doubts = (*doubts_of(instance), *more)
    # The figures of lopsided costs move with every change of a price.
    topics = {d.code if d.code == Doubted.LOPSIDED_COSTS else d: d for d in doubts}
    news = [doubt for topic, doubt in topics.items() if topic not in heard]
    heard.update(topics)
    return news


def doubts_of(instance: Instance) -> tuple[Note, ...]:
    """Found once, since every output shows them, and a large matrix takes seconds."""
    if id(instance) not in _found:
        _found[id(instance)] = tuple(_doubts(instance))
        finalize(instance, _found.pop, id(instance), None)
    return _found[id(instance)]


def _doubts(instance: Instance) -> list[Note]:
    if not instance.customers:
        return []
    arrays = to_arrays(instance)
    doubts = [*_free_driving(arrays)]
    if instance.distance.metric == "euclidean":
        doubts += plausibility.degrees_as_x_and_y(arrays)
    if instance.distance.metric == "haversine":
        doubts += _swapped_coordinates(arrays)
    if instance.distance.metric == "matrix":
        doubts += [*_zeros(arrays), *_stand_ins(arrays)]
        doubts += plausibility.matrix_against_the_map(arrays)
    doubts += [*plausibility.far_depots(arrays, doubts)]
    doubts += plausibility.demand_against_the_fleet(arrays)
    doubts += [*plausibility.dear_carbon(arrays), *plausibility.own_fuels(instance)]
    doubts += doubts_of_the_day(instance)
    costs = plausibility.rough_costs(arrays, with_standing=True)
    return [*doubts, *plausibility.lopsided(costs, estimated=True)]


def _free_driving(arrays: Arrays) -> Iterator[Note]:
    usable = arrays.available > 0
    rates = arrays.per_distance + arrays.per_load_distance + arrays.per_duration
    rates += arrays.per_energy * (arrays.engine_fuel + arrays.drag_fuel)
    if not usable.any() or rates[usable].any():
        return
    fleet = [vehicle for vehicle in arrays.instance.vehicle_types if vehicle.available != 0]
    causes = []
    if any(vehicle.distance_cost for vehicle in fleet):
        causes.append("a distance_weight of 0")
    if any(vehicle.uses_energy for vehicle in fleet):
        causes.append("prices and weights that put no cost on fuel or its CO2")
    cause = " and ".join(causes) or "no distance_cost and no fuel rates"
    text = f"with {cause}, driving is free; distance only breaks ties between plans of equal cost"
    yield warning(Doubted.FREE_DRIVING, text)


def _swapped_coordinates(arrays: Arrays) -> Iterator[Note]:
    sites, points = arrays.instance.sites, arrays.points
    centre = points[np.argmin(np.linalg.norm(points - np.median(points, axis=0), axis=1))]

    def from_centre(lat: Floats, lon: Floats) -> Floats:
        cosine = np.cos(lat) * (np.cos(lon) * centre[0] + np.sin(lon) * centre[1])
        angle: Floats = np.arccos(np.clip(cosine + np.sin(lat) * centre[2], -1, 1))
        return EARTH_RADIUS_KM * angle

    def far_beyond(share: float) -> Floats:
        return km - _TIMES_USUAL * max(float(np.quantile(km, share, method="lower")), 5.0)

    lat, lon = np.radians(np.array([(site.lat, site.lon) for site in sites], dtype=float)).T
    km = from_centre(lat, lon)
    # Among few sites, or many swapped ones, being far is weak evidence. That a swap brings the
    # site home is strong.
    suspect = (far_beyond(0.5) > 0) & (_TIMES_USUAL * from_centre(lon, lat) < km)
    if len(sites) >= 4:
        suspect |= far_beyond(0.75) > 0
    for index in np.flatnonzero(suspect)[:_MOST_SITES_NAMED]:
        site = sites[index]
        yield warning(
            Doubted.SWAPPED_COORDINATES,
            f"{type(site).__name__.lower()} '{site.id}' is {km[index]:,.0f} km from the middle of"
            " the other sites; is its position right, or are its latitude and longitude swapped, or"
            " theirs?",
            site.id,
        )


def _zeros(arrays: Arrays) -> Iterator[Note]:
    matrix, sites = arrays.matrix, arrays.instance.sites
    zero = matrix == 0
    np.fill_diagonal(zero, False)
    if not zero.any():
        return
    positive = (matrix > 0) & (matrix < np.inf)

    def doubt(question: str, subject: str = "") -> Note:
        advice = "0 is a road of no length, and null or NaN is no road"
        return warning(Doubted.ZERO_DISTANCES, f"{question} {advice}", subject)

    if not positive.any():
        yield doubt("every distance in the matrix is 0; was it filled in?")
    elif len(sites) > 2 and (zero & positive.T).sum() >= 0.45 * len(sites) * (len(sites) - 1):
        yield doubt("half of the matrix is 0; was only one triangle filled in?")
    elif len(sites) > 3 and len(empty := np.flatnonzero(zero.sum(axis=1) == len(sites) - 1)):
        for name in (sites[index].id for index in empty[:_MOST_SITES_NAMED]):
            yield doubt(f"every distance from '{name}' is 0; was its row filled in?", name)
    elif pair := _zero_between_places(arrays, zero, matrix[positive]):
        origin, destination = (sites[index].id for index in pair)
        others = f", like {more:,} more," if (more := int(zero.sum()) - 1) else ""
        yield doubt(
            f"the distance from '{origin}' to '{destination}'{others} is 0, though they seem to be"
            " different places; is this an adjacency matrix, with 0 for no edge?"
        )


def _zero_between_places(arrays: Arrays, zero: Any, lengths: Floats) -> tuple[int, int] | None:
    """Two sites at one place are about as far from each other site. These two are not."""
    matrix, customers, zero = arrays.matrix, arrays.customers, zero.copy()
    # A way back that is free from every customer stands for routes that end at their last stop.
    free_return = zero[:customers, customers:].all(axis=0)
    zero[:customers, customers:] &= ~free_return
    # A few zeros may come from rounding, so they need a large difference to count.
    margin = float(np.median(lengths)) * (1e-6 if zero.mean() > 0.2 else 0.5)
    pairs, unweighted = np.argwhere(zero), (lengths == 1).all()
    for origin, destination in pairs[:: len(pairs) // _MOST_ZEROS_TRIED + 1].tolist():
        direct = np.r_[matrix[origin], matrix[:, destination]]
        by_the_zero = np.r_[matrix[destination], matrix[:, origin]]
        if unweighted or ((direct > by_the_zero + margin) & (direct < np.inf)).any():
            return origin, destination
    return None


def _stand_ins(arrays: Arrays) -> Iterator[Note]:
    """The few largest values, if they stand far above all others."""
    matrix, sites = arrays.matrix, arrays.instance.sites

    def largest_below(limit: float) -> float:
        return float(matrix.max(where=matrix < limit, initial=0.0))

    least, typed = largest_below(np.inf), True
    for _ in range(3):
        if not least:
            return
        ordinary, typed = largest_below(least), typed and _looks_typed(least)
        gap = 5 if typed else 1000
        if least > gap * ordinary and (ordinary or (typed and least >= 99999)):
            break
        if not typed:
            return
        least = ordinary
    else:
        return
    # One table may hold several stand-ins, one far above another.
    while _looks_typed(ordinary) and 0 < 5 * largest_below(ordinary) < ordinary:
        least, ordinary = ordinary, largest_below(ordinary)
    origins, destinations = np.nonzero((matrix >= least) & (matrix < np.inf))
    origin, destination = origins[0], destinations[0]
    others = f", like {len(origins) - 1:,} more," if len(origins) > 1 else ""
    yield warning(
        Doubted.STAND_IN_DISTANCE,
        f"the distance {matrix[origin, destination]:.15g} from '{sites[origin].id}' to"
        f" '{sites[destination].id}'{others} seems to stand for no road, but counts as a road of"
        " that length; for no road write null, or NaN in an array, or '-' in a table",
    )


def _looks_typed(value: float) -> bool:
    """A row of nines, a power of ten, or the end of an integer type's range."""
    if value < 999:
        return False
    power = 10.0 ** round(math.log10(value))
    return value in _LARGEST_INTEGERS or power - 1 <= value <= power
