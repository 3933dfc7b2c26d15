"""Where the two directions of the labelling meet. Every choice finds the same least rate."""

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from lclrp_mip.branch_price.settings import PRICING


class Measure(Enum):
    """What is halved: a route's levels, the time of day, or the longest duration."""

    LEVEL = "level"
    CLOCK = "clock"
    DURATION = "duration"


class Halving(NamedTuple):
    """The first direction takes `share` of the measure."""

    measure: Measure = Measure.LEVEL
    share: float = 0.5


BY_LEVEL = Halving()


@dataclass
class Halver:
    """Learns which halving needs the fewest labels, for one depot and vehicle type.

    That depends on which limit ends the routes of low reduced cost, so it is found by trial.
    """

    shares: dict[Measure, float]
    measure: Measure = Measure.LEVEL
    searches: int = 0

    @property
    def best(self) -> Halving:
        return Halving(self.measure, self.shares[self.measure])

    def trials(self) -> list[Halving]:
        """The halvings to try before the next search; mostly none."""
        due = len(self.shares) > 1 and self.searches % PRICING.searches_between_trials == 0
        self.searches += 1
        return [Halving(*pair) for pair in self.shares.items()] if due else []

    def balance(self, halving: Halving, labels: tuple[int, int]) -> None:
        """Move the meeting point towards the direction that had more labels."""
        first, second = labels
        shift = PRICING.balancing_step * (second - first) / (first + second)
        self.shares[halving.measure] = min(1.0, max(0.0, halving.share + shift))
