"""The rows of the master: the formulation's constraints, cuts, and branching constraints."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from lclrp_instances.arrays import Arrays, Flags, Floats, Ints, SideConstraint, Tour
from lclrp_instances.depot_rules import DepotRules
from lclrp_mip.branch_price.model.costs import dearest_plan
from lclrp_mip.branch_price.model.extras import Extras
from lclrp_mip.capacity_cuts import reliefs
from lclrp_mip.counts import ROOM, least_depots, least_vehicles, own_weight, vehicle_shares
from lclrp_mip.validity import WHOLE_TOLERANCE

# Of the cap's row. HiGHS refuses far larger ones, and a column with this one is as good as barred.
LARGEST_COEFFICIENT = 1e8
# A cap of 0 is scaled like one of this share of the most that a plan could emit.
_CAP_OF_NOTHING = 1e-3
# The kind of a row that every feasible route keeps on its own, so that a proof can do without it.
IMPLIED = "implied"


@dataclass(frozen=True, eq=False)
class Row:
    """A robust row, whose dual is priced on arcs: low <= sum over routes + `on_depots` @ y <= high.

    A route from `depot` on `vehicle` (None: any) has as its coefficient the `weights` of the `arcs`
    that it uses, plus the `arrivals` of the vertices that it enters, plus `per_route` of its type;
    all times `by_vehicle` of its type. Arc (i, j) has the number i * (n + 1) + j, where vertex n is
    the route's depot. To that come `own_arrivals`, by depot, type and vertex, and `per_co2` times
    its CO2, whose dual is a price of carbon. With a `load_step`, it counts instead the whole steps
    in its load. That is not robust, but it is priced only where two labels are joined.

    `on_carriers`, by customer, and `on_fleets`, by depot and type, are those of the `Extras`.

    A row that `is_cut` is removed when its dual is 0. Its `kind` is its name in a proof's file.
    """

    arcs: Ints
    weights: Floats
    low: float = -math.inf
    high: float = math.inf
    depot: int | None = None
    vehicle: int | None = None
    on_depots: Floats | None = None
    is_cut: bool = False
    by_vehicle: Floats | None = None
    arrivals: Floats | None = None
    per_route: Floats | None = None
    own_arrivals: Floats | None = None
    per_co2: float = 0.0
    load_step: float = 0.0
    on_carriers: Floats | None = None
    on_fleets: Floats | None = None
    kind: str = ""

    def within(self, low: float, high: float) -> "Row":
        return replace(self, low=low, high=high)


@dataclass(frozen=True, eq=False)
class SubsetRowCut:
    """At most one route visits two of three `customers` (Jepsen et al., 2008).

    It has a limited arc memory (Pecin, Contardo, Desaulniers and Uchoa, 2017): the edges among the
    three, and those in `memory`. A route forgets a visit on any other arc, which only weakens the
    cut.
    """

    customers: frozenset[int]
    memory: frozenset[tuple[int, int]]
    low = -math.inf
    high = 1.0
    is_cut = True

    @cached_property
    def arcs(self) -> Ints:
        """The tails and the heads of the arcs in its memory."""
        pairs = {*combinations(self.customers, 2), *self.memory}
        return np.array(sorted(pairs | {(j, i) for i, j in pairs})).T

    @cached_property
    def nodes(self) -> Ints:
        return np.unique(self.arcs)


@dataclass(frozen=True)
class Rank1Cut:
    """A Chvátal-Gomory rank-1 cut on the partitioning rows, with full memory.

    `weights` pairs each customer with the numerator of its multiplier, which is below `divisor`.
    Labelling cannot price it, so only nodes with enumerated routes have one.
    """

    weights: frozenset[tuple[int, int]]
    divisor: int
    low = -math.inf
    is_cut = True

    @property
    def high(self) -> float:
        return sum(weight for _, weight in self.weights) // self.divisor


AnyRow = Row | SubsetRowCut | Rank1Cut


def on_arcs(n: int, origins: Any, destinations: Any, **fields: Any) -> Row:
    arcs = np.ravel(np.asarray(origins) * (n + 1) + np.asarray(destinations)).astype(np.int64)
    return Row(arcs, np.ones(len(arcs)), **fields)


def on_arrivals(weights: Any, **fields: Any) -> Row:
    return Row(np.zeros(0, np.int64), np.zeros(0), arrivals=np.asarray(weights, float), **fields)


def visits(n: int, customer: int | list[int], **fields: Any) -> Row:
    return on_arrivals(np.isin(np.arange(n + 1), customer), **fields)


def routes(n: int, **fields: Any) -> Row:
    return visits(n, n, **fields)


def entries(members: Any, **fields: Any) -> Row:
    """The flow into a set of customers from outside it."""
    outside = np.flatnonzero(~np.append(members, False))
    return on_arcs(
        len(members), outside[:, None], np.flatnonzero(members), kind="capacity", **fields
    )


def arcs_of(n: int, tour: Tour) -> Row:
    """Counts the arcs of a route. A plan uses them all only if it has that route."""
    return on_arcs(n, [n, *tour.stops], [*tour.stops, n], depot=tour.depot, vehicle=tour.vehicle)


def customer_cover(n: int, depot: int, customers: list[int], **fields: Any) -> Row:
    """The depot does not serve all of these customers."""
    return visits(n, customers, depot=depot, high=len(customers) - 1.0, kind="link", **fields)


def linking_cut(arrays: Arrays, customer: int, depot: int) -> Row:
    """Equation (10): a depot serves a customer no more than it is open."""
    on_depots = -np.eye(arrays.depots)[depot]
    return visits(
        arrays.customers,
        customer,
        depot=depot,
        on_depots=on_depots,
        high=0.0,
        is_cut=True,
        kind="link",
    )


def has_opening_decision(arrays: Arrays) -> Flags:
    """The depots whose y is 1 just if they start a route.

    One with no fixed cost has y = 1, unless that could keep another from opening or break a rule.
    """
    counts = (arrays.depot_cost > 0) | (arrays.capped & (arrays.depot_co2 > 0))
    for rule in arrays.side_constraints:
        counts |= rule.opened != 0
    dear = arrays.usable & ~arrays.forced_open & counts
    return dear | DepotRules(arrays).contested


def formulation_rows(arrays: Arrays) -> list[AnyRow]:
    """The rows of the root. The first n are the partitioning rows, one for each customer."""
    n = arrays.customers
    rows: list[AnyRow] = [
        visits(n, i, low=1.0, high=1.0, on_carriers=own if arrays.optional[i] else None)
        for i, own in enumerate(np.eye(n))
    ]
    # Depot capacities, scaled so that the largest coefficient is 1.
    for g in np.flatnonzero(arrays.usable).tolist():
        on_depots = -np.eye(arrays.depots)[g]
        for kind, amounts in flows(arrays).items():
            room = min(arrays.depot_capacity[g] * ROOM, amounts.sum() * ROOM)
            if amounts.any():
                unit = amounts.max()
                weights = np.append(amounts / unit, 0.0)
                held = on_depots * room / unit
                rows.append(on_arrivals(weights, high=0.0, depot=g, on_depots=held, kind=kind))
    # The vehicles available, by type and by depot, and their trips.
    for k in np.flatnonzero(arrays.available < n).tolist():
        rows.append(vehicles(arrays, vehicle=k, high=arrays.available[k], kind="available"))
    for g in np.flatnonzero(arrays.usable & (arrays.depot_available < n)).tolist():
        on_depots = -np.eye(arrays.depots)[g] * arrays.depot_available[g]
        rows.append(
            vehicles(arrays, depot=g, on_depots=on_depots, high=0.0, kind="depot available")
        )
    for g, k in np.argwhere(Extras(arrays).fleets).tolist():
        on_fleets = -min(arrays.max_trips[k], n) * fleets_of(arrays, g, k)
        rows.append(routes(n, depot=g, vehicle=k, on_fleets=on_fleets, high=0.0))
    # An open depot starts a route.
    for g in np.flatnonzero(has_opening_decision(arrays)).tolist():
        rows.append(
            routes(n, depot=g, on_depots=-np.eye(arrays.depots)[g], low=0.0, kind="depot in use")
        )
    # One depot to a site, and the most depots.
    for site in np.flatnonzero(np.bincount(arrays.site[arrays.usable]) > 1).tolist():
        sizes = arrays.usable & (arrays.site == site)
        rows.append(depot_count(sizes.astype(float), "site").within(-math.inf, 1.0))
    if DepotRules(arrays).count_binds:
        rows.append(
            depot_count(arrays.usable.astype(float), "max_depots").within(
                -math.inf, arrays.max_depots
            )
        )
    if arrays.capped and arrays.max_co2 < (most := dearest_plan(arrays.emissions)):
        rows.append(carbon_cap(arrays, arrays.max_co2 or _CAP_OF_NOTHING * most))
    rows += [side_row(arrays, rule) for rule in arrays.side_constraints]
    # Valid inequalities: the fewest routes and depots, and enough depot capacity in total.
    rows.append(routes(n, low=least_vehicles(arrays), kind="capacity"))
    rows.append(depot_count(arrays.usable.astype(float)).within(least_depots(arrays), math.inf))
    if own_weight(arrays) > 0:
        rooms = np.minimum(arrays.depot_capacity * ROOM / own_weight(arrays), 1.0)
        rows.append(depot_count(rooms * arrays.usable).within(1.0, math.inf))
    if arrays.optional.any():
        shares = vehicle_shares(arrays)
        (relief,) = reliefs(shares, np.ones((1, n), bool))
        rows.append(routes(n, on_carriers=relief, low=np.ceil(shares.sum(axis=0).max(initial=1.0))))
    return rows


def fleets_of(arrays: Arrays, depot: int | None = None, vehicle: int | None = None) -> Floats:
    """By depot and type: 1 for these, where None is any."""
    chosen = np.zeros((arrays.depots, arrays.vehicles))
    chosen[slice(None) if depot is None else depot, slice(None) if vehicle is None else vehicle] = 1
    return chosen


def vehicles(
    arrays: Arrays, depot: int | None = None, vehicle: int | None = None, **fields: Any
) -> Row:
    """Counts a type with one trip by its routes, and any other by its variable."""
    row = routes(arrays.customers, depot=depot, vehicle=vehicle, **fields)
    if (single := arrays.max_trips == 1).all():
        return row
    kinds = single * fleets_of(arrays, None, vehicle)[0]
    return replace(row, by_vehicle=kinds, on_fleets=fleets_of(arrays, depot, vehicle))


def flows(arrays: Arrays) -> dict[str, Floats]:
    return {"deliveries": arrays.delivery, "pickups": arrays.pickup}


def depot_count(weights: Floats, kind: str = "depot cover") -> Row:
    return Row(np.zeros(0, np.int64), np.zeros(0), on_depots=weights, kind=kind)


def carbon_cap(arrays: Arrays, size: float) -> Row:
    """Scaled so that `size` kg count as much as all the customers' visits."""
    scale = arrays.customers / size
    on_depots = np.minimum(scale * arrays.depot_co2, LARGEST_COEFFICIENT)
    row = depot_count(on_depots, "max_co2").within(-math.inf, scale * arrays.max_co2 * ROOM)
    on_carriers = np.minimum(scale * arrays.carrier_co2, LARGEST_COEFFICIENT)
    return replace(row, per_co2=scale, on_carriers=on_carriers)


def side_row(arrays: Arrays, rule: SideConstraint) -> Row:
    """Scaled so that its largest coefficient is about 1, and widened by twice its tolerance."""
    n, co2 = arrays.customers, rule.co2 and rule.co2 * arrays.max_co2
    sizes = [np.abs(own).max() for own in (rule.opened, rule.routes, rule.served, rule.carried)]
    scale = 1 / (max(*sizes, co2 / n) or rule.co2 or 1.0)
    most = np.abs(rule.opened).sum() + n * sum(sizes[1:])
    limit = rule.limit + 2 * WHOLE_TOLERANCE * most + (ROOM - 1) * co2
    arrivals = np.zeros((arrays.depots, arrays.vehicles, n + 1))
    arrivals[:, :, :n], arrivals[:, :, n] = rule.served[:, None], rule.routes
    on_depots, on_carriers = (
        np.minimum(scale * (own + rule.co2 * emitted), LARGEST_COEFFICIENT)
        for own, emitted in ((rule.opened, arrays.depot_co2), (rule.carried, arrays.carrier_co2))
    )
    return replace(
        depot_count(on_depots, "").within(-math.inf, scale * limit),
        own_arrivals=scale * arrivals if arrivals.any() else None,
        on_carriers=on_carriers,
        per_co2=scale * rule.co2,
    )
