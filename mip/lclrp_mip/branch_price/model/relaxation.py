"""Relaxations of pricing, chosen for each vehicle type to keep its labels few.

Under each, every feasible route stays feasible, and costs and emits no more, so the bounds hold.
"""

import math
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property

import numpy as np

from lclrp_instances.arrays import Arrays, Flags, Floats, Ints, Tour
from lclrp_mip.branch_price.model.settings import ModelSettings
from lclrp_mip.branch_price.model.subproblem import MainResource, SubproblemData, exact_unit


class Relaxation(IntEnum):
    """Each includes those before it. `_OVERLOOKED` says what it leaves out."""

    EXACT = 0
    ONE_LOAD = 1
    ONE_FLOW = 2
    ROUNDED = 3
    NO_WINDOWS = 4


# One for each vehicle type.
Relaxations = tuple[Relaxation, ...]

_OVERLOOKED = {
    Relaxation.ONE_LOAD: "the smaller of deliveries and pickups takes no room",
    Relaxation.ONE_FLOW: "the smaller of deliveries and pickups takes no room and no detour",
    Relaxation.ROUNDED: "loads are rounded down, and other limits hold only on average",
    Relaxation.NO_WINDOWS: "loads are rounded down, windows are ignored, and stops may repeat",
}


def in_words(arrays: Arrays, relaxations: Relaxations) -> str:
    """For the record of the run. Empty if nothing is overlooked."""
    names: dict[Relaxation, list[str]] = {}
    for kind, relaxation in zip(arrays.instance.vehicle_types, relaxations, strict=True):
        names.setdefault(relaxation, []).append(kind.id)
    return "; ".join(f"on {', '.join(names[s])}, {_OVERLOOKED[s]}" for s in sorted(names) if s)


@dataclass(frozen=True, eq=False)
class RoundedData(SubproblemData):
    """The one flow of `real`, rounded down to integer units for one type, so that more labels tie.

    `arrays` lacks the limits that are dropped. What is rounded off is charged for the shortest
    path.
    """

    real: SubproblemData = field(kw_only=True)
    vehicle: int = field(kw_only=True)

    @cached_property
    def _unit(self) -> float:
        amounts = self.real.delivery + self.real.pickup
        room = min(self.arrays.capacity[self.vehicle], amounts.sum())
        if common := exact_unit(amounts, room, self.settings.levels):
            return common
        # With few significant bits, equal numbers of units add up to the very same float.
        mantissa, exponent = math.frexp(room / self.settings.levels or 1.0)
        return math.ldexp(round(64 * mantissa) / 64, exponent)

    def _rounded(self, amounts: Floats) -> Floats:
        return np.minimum(np.floor(amounts / self._unit) * self._unit, amounts)

    @cached_property
    def delivery(self) -> Floats:
        return self._rounded(self.real.delivery)

    @cached_property
    def pickup(self) -> Floats:
        return self._rounded(self.real.pickup)

    @cached_property
    def servable(self) -> Flags:
        return self.real.servable

    @cached_property
    def shortest(self) -> tuple[Floats, Floats]:
        return self.real.shortest

    @cached_property
    def main_resource(self) -> MainResource:
        """Its capacity comes from `real`, so it still reflects the limits that are dropped."""
        if not self.real.weight_is_scarcest:
            return self.real.main_resource
        units = np.minimum((self.delivery + self.pickup) / self._unit, 2 * self.settings.levels)
        return self.real.with_levels(np.maximum(1, units.round()).astype(np.int64))

    @cached_property
    def coarse_resource(self) -> MainResource:
        return self.main_resource


@dataclass(frozen=True, eq=False)
class RouteModel:
    """The set of columns of a master, and their costs. Both tuples go by vehicle type."""

    arrays: Arrays
    relaxations: Relaxations
    data: tuple[SubproblemData, ...]

    @property
    def servable(self) -> Flags:
        """By depot, vehicle type and customer. No relaxation changes it."""
        return self.data[0].servable

    @property
    def levels(self) -> Ints:
        """The customers' levels on the first type, for uses that need just one set of them."""
        return self.data[0].main_resource.levels

    def cost(self, tour: Tour) -> float:
        return self.data[tour.vehicle].cost(tour)

    def co2(self, tour: Tour) -> float:
        return self.data[tour.vehicle].co2(tour)

    def fits(self, tour: Tour) -> bool:
        return self.data[tour.vehicle].fits(tour)


def _without_windows(arrays: Arrays) -> Arrays:
    by_site, by_type = np.zeros(len(arrays.earliest)), np.zeros(arrays.vehicles)
    return replace(
        arrays,
        earliest=by_site,
        latest=by_site + np.inf,
        windows=np.tile([0.0, np.inf], (arrays.customers, 1, 1)),
        release=by_site,
        shift_start=by_type,
        shift_end=by_type + np.inf,
        max_duration=by_type + np.inf,
    )


class Hierarchy:
    """The relaxations that make a difference on this instance, each with its data built once.

    `ONE_LOAD` is labelled in one direction only, so it is left out if pricing must be
    `bidirectional`.
    """

    def __init__(
        self, arrays: Arrays, settings: ModelSettings, bidirectional: bool = False
    ) -> None:
        self._arrays, self._settings = arrays, settings
        two_flows = bool(arrays.delivery.any() and arrays.pickup.any())
        self._one_flow = SubproblemData(arrays, settings, one_load=two_flows)
        self.real = SubproblemData(arrays, settings) if two_flows else self._one_flow
        self._unrounded = {Relaxation.EXACT: self.real}
        if two_flows and arrays.load_matters and not bidirectional:
            self._unrounded[Relaxation.ONE_LOAD] = SubproblemData(
                arrays, settings, one_load=True, true_fuel=True
            )
        if two_flows:
            self._unrounded[Relaxation.ONE_FLOW] = self._one_flow
        self._useful = [*self._unrounded, Relaxation.ROUNDED, Relaxation.NO_WINDOWS]
        self._rounded: dict[tuple[Relaxation, int], SubproblemData] = {}

    def for_all_types(self, wanted: Relaxation) -> Relaxations:
        """`wanted`, or the next looser one if the hierarchy lacks it."""
        looser = min(other for other in self._useful if other >= wanted)
        # An instance with only one flow has nothing to relax short of rounding.
        if looser >= Relaxation.ROUNDED > wanted:
            looser = Relaxation.EXACT
        return (looser,) * self._arrays.vehicles

    def __getitem__(self, relaxations: Relaxations) -> RouteModel:
        data = tuple(self._data(own, vehicle) for vehicle, own in enumerate(relaxations))
        return RouteModel(self._arrays, relaxations, data)

    def looser(self, relaxations: Relaxations, vehicle: int) -> Relaxations | None:
        """With this type at its next looser relaxation. None if it is at the loosest."""
        if not (looser := [other for other in self._useful if other > relaxations[vehicle]]):
            return None
        return (*relaxations[:vehicle], min(looser), *relaxations[vehicle + 1 :])

    def tighter(self, relaxation: Relaxation) -> Relaxation:
        tighter = [other for other in self._useful if other < relaxation]
        return max(tighter, default=Relaxation.EXACT)

    def _data(self, relaxation: Relaxation, vehicle: int) -> SubproblemData:
        if relaxation <= Relaxation.ONE_FLOW:
            return self._unrounded.get(relaxation, self._one_flow)
        if (relaxation, vehicle) not in self._rounded:
            none = np.full(self._arrays.vehicles, np.inf)
            arrays = replace(self._arrays, max_distance=none, volume=none)
            if relaxation == Relaxation.NO_WINDOWS:
                arrays = _without_windows(arrays)
            self._rounded[relaxation, vehicle] = RoundedData(
                arrays, self._settings, one_load=True, real=self._one_flow, vehicle=vehicle
            )
        return self._rounded[relaxation, vehicle]
