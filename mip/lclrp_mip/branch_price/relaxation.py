"""What pricing may overlook on each vehicle type, so that it has fewer labels to keep.

Every real route stays feasible and costs no more, so all bounds stay true.
"""

import math
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lclrp_instances.arrays import Arrays, Floats, Tour
from lclrp_mip.branch_price.goods import Goods, Scale
from lclrp_mip.branch_price.settings import PRICING


class Step(IntEnum):
    """Each overlooks what the one before it does, and more."""

    EXACT = 0
    ROOMLESS = 1
    ONE_FLOW = 2
    ROUNDED = 3
    BARE = 4


Steps = tuple[Step, ...]

_OVERLOOKED = {
    Step.ROOMLESS: "the smaller of deliveries and pickups takes no room",
    Step.ONE_FLOW: "the smaller of deliveries and pickups takes no room and no detour",
    Step.ROUNDED: "loads are rounded down, and other limits hold only on average",
    Step.BARE: "loads are rounded down, windows are ignored, and stops may repeat",
}


def in_words(arrays: Arrays, steps: Steps) -> str:
    """For the record of the run. Empty if nothing is overlooked."""
    names: dict[Step, list[str]] = {}
    for kind, step in zip(arrays.instance.vehicle_types, steps, strict=True):
        names.setdefault(step, []).append(kind.id)
    return "; ".join(f"on {', '.join(names[s])}, {_OVERLOOKED[s]}" for s in sorted(names) if s)


@dataclass(frozen=True, eq=False)
class RoundedGoods(Goods):
    """One type's view of the one flow in `real`, in whole units, so that many labels are alike.

    `arrays` lacks the limits that are overlooked. What is rounded off rides the shortest way.
    """

    real: Goods
    vehicle: int

    @cached_property
    def _unit(self) -> float:
        amounts = self.real.delivery + self.real.pickup
        room = min(self.arrays.capacity[self.vehicle], amounts.sum())
        if 0 < room < 2**50 and (amounts == amounts.round()).all():
            common = float(np.gcd.reduce(amounts.astype(np.int64)))
            if room / common <= PRICING.exact_levels_factor * PRICING.rounded_levels:
                return common
        # With few significant bits, equal numbers of units add up to the very same float.
        mantissa, exponent = math.frexp(room / PRICING.rounded_levels or 1.0)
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
    def servable(self) -> NDArray[np.bool_]:
        return self.real.servable

    @cached_property
    def shortest(self) -> tuple[Floats, Floats]:
        return self.real.shortest

    @cached_property
    def scales(self) -> dict[bool, Scale]:
        """The highest level is that of a real route, so it keeps some of every limit."""
        scale = self.real.scales[False]
        if self.real.is_heavy:
            units = np.minimum(
                (self.delivery + self.pickup) / self._unit, 2 * PRICING.rounded_levels
            )
            scale = self.real.scale_of(np.maximum(1, units.round()).astype(np.int64))
        return {False: scale, True: scale}


@dataclass(frozen=True, eq=False)
class Relaxation:
    """The routes that a master knows: `goods` and `steps` go by vehicle type."""

    arrays: Arrays
    steps: Steps
    goods: tuple[Goods, ...]

    def cost(self, tour: Tour) -> float:
        return self.goods[tour.vehicle].cost(tour)

    def fits(self, tour: Tour) -> bool:
        return self.goods[tour.vehicle].fits(tour)


class Ladder:
    """Makes each relaxation once, and leaves out the steps that would change nothing.

    Pricing that `halves_time` needs both directions, so it has no roomless step.
    """

    def __init__(self, arrays: Arrays, halves_time: bool = False) -> None:
        self._arrays = arrays
        two_flows = bool(arrays.delivery.any() and arrays.pickup.any())
        self._one_flow = Goods(arrays, two_flows)
        self.real = Goods(arrays, False) if two_flows else self._one_flow
        self._whole = {Step.EXACT: self.real}
        if two_flows and arrays.per_load_distance.any() and not halves_time:
            self._whole[Step.ROOMLESS] = Goods(arrays, True, burns_fuel=True)
        if two_flows:
            self._whole[Step.ONE_FLOW] = self._one_flow
        self._rungs = [*self._whole, Step.ROUNDED, Step.BARE]
        self._rounded: dict[tuple[Step, int], Goods] = {}

    def steps(self, step: Step) -> Steps:
        """All types at this step, or at the one that stands for it."""
        looser = min(rung for rung in self._rungs if rung >= step)
        one_flow = looser >= Step.ROUNDED > step
        return (Step.EXACT if one_flow else looser,) * self._arrays.vehicles

    def __getitem__(self, steps: Steps) -> Relaxation:
        goods = tuple(self._goods(step, vehicle) for vehicle, step in enumerate(steps))
        return Relaxation(self._arrays, steps, goods)

    def looser(self, steps: Steps, vehicle: int) -> Steps | None:
        step = min((rung for rung in self._rungs if rung > steps[vehicle]), default=None)
        return None if step is None else (*steps[:vehicle], step, *steps[vehicle + 1 :])

    def tighter(self, step: Step) -> Step:
        return max((rung for rung in self._rungs if rung < step), default=Step.EXACT)

    def _goods(self, step: Step, vehicle: int) -> Goods:
        if step <= Step.ONE_FLOW:
            return self._whole.get(step, self._one_flow)
        if (step, vehicle) not in self._rounded:
            none = np.full(self._arrays.vehicles, np.inf)
            arrays = replace(self._arrays, max_distance=none, volume=none)
            if step == Step.BARE:
                always = np.zeros(len(arrays.earliest))
                arrays = replace(arrays, earliest=always, latest=always + np.inf, max_duration=none)
            self._rounded[step, vehicle] = RoundedGoods(arrays, True, self._one_flow, vehicle)
        return self._rounded[step, vehicle]
