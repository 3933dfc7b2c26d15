"""Signs of a wrong unit or a wrong column: sizes that do not go together."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Ints
from lclrp_instances.codes import Doubted
from lclrp_instances.instance import Instance, Objective, Site
from lclrp_instances.notes import Note, warning

_LOPSIDED = 100
_TIMES_USUAL = 10
_TIMES_A_PRICE = 25
# Orders in tonnes against a payload in kg are about a thousandth of it, or less.
_TINY_ORDER = 1 / 300
# Enough for an order of magnitude, and quick at any size.
_SAMPLE = 40
_MOST_NAMED = 5
# For the customers of one town, a depot some way out is no surprise.
_FAR_KM = 150.0
DEGREES_AS_DISTANCES = (
    "x and y look like degrees, but are used as distances on a flat map; if they are degrees, give"
    " them as lat and lon"
)


def look_like_degrees(points: Sequence[tuple[float, float]], widest: float = 10) -> bool:
    """Fractions within the range of degrees, close together and well away from the origin."""
    if len(points) < 2 or not np.isfinite(array := np.array(points, dtype=float)).all():
        return False
    reach, span = np.abs(array).max(axis=0), np.ptp(array, axis=0).max()
    fractional = np.mean((np.round(array, 1) != array) & (array % 0.25 != 0)) >= 0.5
    few = len(points) == 2 and span > 1
    if few or not fractional or reach.max() > 180 or reach.min() > 90 or not span:
        return False
    # Few flat maps lie wholly to the west of their origin, as the Americas do.
    western = (array.max(axis=0) < -30).any() and span <= 6 * widest
    return bool(
        western or (span <= widest and np.abs(array).min(axis=0).max() > 30 * span / widest)
    )


def may_be_degrees(points: Sequence[tuple[float, float]]) -> bool:
    """With enough sites to go by, a whole continent's width is allowed."""
    # A few random points may huddle by chance, but they have more digits than a map gives.
    firm = len(points) > 9 or (len(points) > 3 and (np.round(points, 7) == points).all())
    return look_like_degrees(points, 25 if firm else 10)


def degrees_as_x_and_y(arrays: Arrays) -> Iterator[Note]:
    instance = arrays.instance
    named = instance.distance.scale != 1 or (instance.units and instance.units.distance)
    if not named and may_be_degrees(arrays.points[:, :2].tolist()):
        yield warning(Doubted.DEGREES_AS_XY, DEGREES_AS_DISTANCES)


def _sample(arrays: Arrays) -> Ints:
    return np.arange(arrays.customers)[:: math.ceil(arrays.customers / _SAMPLE)]


def _depots(arrays: Arrays) -> Ints:
    return arrays.customers + np.flatnonzero(arrays.usable)


def _median(values: Floats) -> float:
    finite = values[np.isfinite(values)]
    return float(np.quantile(finite, 0.5, method="lower")) if finite.size else 0.0


def far_depots(arrays: Arrays, named: Sequence[Note]) -> Iterator[Note]:
    """`named` has the doubts so far, so that a depot with swapped degrees is named once."""
    sample, depots = _sample(arrays), _depots(arrays)
    between = arrays.distances(sample, sample)
    width = float(between.max(where=np.isfinite(between), initial=0.0))
    if arrays.instance.distance.metric == "haversine":
        limit, unit = max(3 * width, _FAR_KM), " km"
    else:
        # A few customers may lie close together by chance.
        limit, unit = width * _TIMES_USUAL * (1 if arrays.customers >= 8 else 5), ""
    if not limit or not depots.size or (arrays.customers < 3 and not unit):
        return
    for index in depots[arrays.distances(depots, sample).min(axis=1) > limit][:_MOST_NAMED]:
        nearest = arrays.distances(np.array([index]), np.arange(arrays.customers)).min()
        name = arrays.instance.sites[index].id
        if limit < nearest < np.inf and not any(doubt.subject == name for doubt in named):
            yield warning(
                Doubted.FAR_DEPOT,
                f"depot '{name}' is {nearest:,.0f}{unit} from the nearest customer, far more than"
                " the customers are from one another; is its position right, and in their unit?",
                name,
            )


def matrix_against_the_map(arrays: Arrays) -> Iterator[Note]:
    """A road is never shorter than the straight line, and seldom thrice as long."""
    instance, sample = arrays.instance, np.append(_sample(arrays), _depots(arrays)[:5])
    unit = instance.units.distance if instance.units else None
    sites: list[Site] = [instance.sites[index] for index in sample]
    if unit not in ("km", "mi") or any(site.lat is None or site.lon is None for site in sites):
        return
    lat, lon = np.radians(np.array([(site.lat, site.lon) for site in sites], dtype=float)).T
    cosine = np.outer(np.sin(lat), np.sin(lat)) + np.outer(np.cos(lat), np.cos(lat)) * np.cos(
        lon[:, None] - lon
    )
    straight = np.arccos(np.clip(cosine, -1, 1)) * {"km": 6371, "mi": 3959}[unit]
    ratio = _median(arrays.distances(sample, sample)[straight > 1] / straight[straight > 1])
    if ratio and not 0.95 <= ratio <= _TIMES_USUAL:
        yield warning(
            Doubted.MATRIX_UNIT,
            f"the matrix is taken to be in {unit}, but its distances are typically"
            f" {ratio:,.2f} times"
            " the straight line between the coordinates; is it in another unit?",
        )


def demand_against_the_fleet(arrays: Arrays) -> Iterator[Note]:
    goods, capacities = (
        np.maximum(arrays.delivery, arrays.pickup),
        arrays.capacity[arrays.available > 0],
    )
    if not goods.any() or not capacities.size or arrays.has_volume:
        return
    order, smallest = float(goods[goods > 0].mean()), float(capacities.min())
    if order < _TINY_ORDER * smallest and goods.sum() < smallest / 2:
        yield warning(
            Doubted.TINY_ORDERS,
            f"the mean order is {order:,.4g} and all together are {goods.sum():,.6g}, but the"
            f" smallest vehicle holds {smallest:,.10g}; are orders and capacities in the same"
            " unit?",
        )
    elif (usual := _median(goods[goods > 0])) > _TIMES_USUAL * capacities.max():
        yield warning(
            Doubted.HUGE_ORDERS,
            f"a usual order is {usual:,.6g}, but the largest vehicle holds"
            f" {capacities.max():,.10g};"
            " are orders for one day, and in the unit of the capacities?",
        )


def rough_costs(arrays: Arrays, with_standing: bool = False) -> dict[str, float]:
    """The parts of a plan's cost, to within a small factor, without making a plan.

    A leased vehicle is not free, so `with_standing` adds a standing cost for each route.
    """
    sample, depots = _sample(arrays), _depots(arrays)
    types = np.flatnonzero(arrays.available > 0)
    if not depots.size or not types.size:
        return {}
    goods = max(arrays.delivery.sum(), arrays.pickup.sum())
    # The depots that are forced open, then the cheapest, until they have room.
    order = np.lexsort((arrays.depot_cost, ~arrays.forced_open))
    order = order[arrays.usable[order]]
    count = int(np.searchsorted(np.cumsum(arrays.depot_capacity[order]), goods)) + 1
    opened = order[: max(count, int(arrays.forced_open.sum()))]
    # Out and back for each route, and from each customer to its nearest.
    to_depot = _median(arrays.distances(sample, arrays.customers + opened).min(axis=1))
    between = arrays.distances(sample, np.arange(arrays.customers))
    to_next = _median(np.where(between > 0, between, np.inf).min(axis=1))
    routes = np.maximum(1, np.ceil(goods / arrays.capacity[types]))
    distance = 2 * routes * to_depot + arrays.customers * to_next
    hours = arrays.service_time.sum() + distance / (arrays.instance.distance.speed or np.inf)
    vehicles = routes * arrays.vehicle_cost[types] + hours * arrays.per_duration[types]
    if with_standing:
        standing = np.array([vehicle.standing_cost for vehicle in arrays.instance.vehicle_types])
        vehicles += routes * standing[types]
    rate = arrays.per_distance + arrays.per_load_distance * arrays.capacity / 2
    driving = distance * rate[types]
    best = np.argmin(vehicles + driving)
    handling = arrays.handling_cost[opened].min() * (arrays.delivery.sum() + arrays.pickup.sum())
    return {
        "depots": float(arrays.depot_cost[opened].sum() + handling),
        "vehicles": float(vehicles[best]),
        "driving": float(driving[best]),
    }


def lopsided(parts: Mapping[str, float], estimated: bool) -> Iterator[Note]:
    """The part that is a hundred times the rest, if any."""
    name = max(parts, key=lambda part: parts[part], default="")
    rest = math.fsum(cost for part, cost in parts.items() if part != name)
    if 0 < _LOPSIDED * rest <= parts.get(name, 0):
        times = parts[name] / rest
        size = f"will be some {float(f'{times:.1g}'):,.0f}" if estimated else f"is {times:,.0f}"
        yield warning(
            Doubted.LOPSIDED_COSTS,
            f"the cost of {name} {size} times all other costs; are all costs for the same period,"
            " and all distances and prices in one unit?",
            name,
        )


def dear_carbon(arrays: Arrays) -> Iterator[Note]:
    prices = arrays.instance.objective
    litres = [(prices.fuel_price, prices.co2_per_litre)] + [
        (vehicle.fuel_price, factor)
        for vehicle, factor in zip(
            arrays.instance.vehicle_types, arrays.co2_per_energy, strict=True
        )
        if vehicle.energy == "fuel"
    ]
    for price, factor in litres:
        if price and (charge := prices.carbon_price * factor) > _TIMES_A_PRICE * price:
            yield warning(
                Doubted.DEAR_CARBON,
                f"a carbon_price of {prices.carbon_price:g} for each kg adds {charge:,.4g} to a"
                f" litre that costs {price:g}; is it a price for each tonne?",
            )
            return


def own_fuels(instance: Instance) -> Iterator[Note]:
    """A type's own price in pence beside the objective's in pounds; a factor of the wrong scope."""
    prices = instance.objective
    for vehicle in instance.vehicle_types:
        name = "fuel_price" if vehicle.energy == "fuel" else "electricity_price"
        if 0 < _TIMES_A_PRICE * (usual := getattr(prices, name) or 0) < (vehicle.fuel_price or 0):
            yield warning(
                Doubted.ODD_SIZE,
                f"vehicle type '{vehicle.id}' has a fuel_price of {vehicle.fuel_price:g}, but the"
                f" {name} of the others is {usual:g}; are both in the same unit?",
                vehicle.id,
            )
    burning = (v for v in instance.vehicle_types if v.energy == "fuel" and v.uses_energy)
    by_default = prices.co2_per_litre == Objective().co2_per_litre
    if (prices.co2_scope, by_default) == ("well to wheel", True) and any(
        vehicle.co2_per_litre is None for vehicle in burning
    ):
        yield warning(
            Doubted.CO2_SCOPE,
            f"co2_scope is 'well to wheel', but co2_per_litre is {prices.co2_per_litre:g}, which is"
            " diesel's at the tailpipe; give a factor from well to wheel",
        )
