"""The tuning of the choice of depots. Effort is iterations for each customer."""

from typing import NamedTuple


class SitingSettings(NamedTuple):
    # Customers are merged into at most so many points, which bounds the time of one estimate.
    most_points: int = 800
    # With more candidates than this a dive finds the first set, and if it opens more than this,
    # annealing has nothing to add.
    many_depots: int = 30
    # In legs. A depot that costs more is not opened only to relieve an overload.
    dear_depot: float = 500
    # Weights on the transport cost. The estimate counts a full vehicle's round trip, which real
    # routes over- or undershoot, so sets are sought under each.
    weights: tuple[float, ...] = (1.0, 0.6, 1.5)
    # The surrogate's first and last temperature, in shares of a typical cost for one depot.
    temperatures: tuple[float, float] = (0.5, 0.01)
    # The probability that one of its steps changes a site's size, and then another's.
    resizing: float = 0.35
    # Where the rules forbid opening all depots, the set that stands in has so many times the room.
    spare_room: float = 1.5
    # Under `max_depots`, each depot of a large instance keeps room for so many mean customers.
    # Routes can seldom fill them all to the brim, and no other depot may open to take the rest.
    kept_free: float = 0.7
    # Sets that are remembered from one annealing run, as candidates for the race.
    kept_sets: int = 400
    # Additions between two looks at the clock: about a tenth of a second.
    stage_work: int = 100_000_000
    # Neighbouring sets that are estimated around a good one. With many depots there are thousands.
    most_neighbours: int = 300
    # An alternative is worth a try if it is predicted within this share of the routing cost.
    plausible: float = 0.06
    # Only sets within this factor of the best train the regression; far worse ones mislead it.
    trusted_range: float = 1.15
    # Sets that are tried between two updates of the regression. Of those, so many may have no more
    # room than a set that could not be packed, until so many such failures have been seen.
    batch: int = 8
    tight_in_batch: int = 2
    most_failures: int = 24

    # The effort of a set's first run, just enough to rank it, and those runs' share of the race.
    first_effort: int = 40
    first_share: float = 0.45
    # A larger budget makes those runs longer. The surrogate ranks sets better than noisy runs do.
    most_first_runs: int = 48
    # Each later round has runs so many times as long, for fewer sets.
    rounds: int = 3
    growth: int = 3
    # A set stays in while it is within this share of the leader's routing cost. The margin shrinks
    # by the factor in each round, as longer runs become less noisy.
    first_margin: float = 0.08
    margin_factor: float = 0.6
    # Sets that go on to the population.
    finalists: int = 4
    # In legs, for the first runs and for the longer ones.
    end_temperatures: tuple[float, float] = (0.02, 0.015)


SITING = SitingSettings()
