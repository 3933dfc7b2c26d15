"""The population's tuning. Temperatures are in legs, and effort is iterations for each customer."""

from typing import NamedTuple


class Schedule(NamedTuple):
    """How an offspring is annealed. The effort is for each customer that its change affects."""

    start_temperature: float
    effort: int


class PopulationSettings(NamedTuple):
    # Members: this factor times the square root of the budget's effort, within the bounds. Beyond
    # `large` customers there are fewer, since each needs a longer run.
    size_factor: float = 0.1
    size_bounds: tuple[int, int] = (2, 32)
    large: int = 600
    # The share of the budget for the first members: a base, one more for so many customers, and a
    # ceiling. The larger the instance, the more a long run gives against many offspring.
    initial_share: tuple[float, int, float] = (0.25, 1500, 0.5)
    # Powers of two by which a first member's temperature is varied. The right one depends on the
    # instance's geometry, so each member tries its own.
    initial_spread: tuple[float, float] = (-0.3, 1.7)
    initial_end_temperature: float = 0.035
    initial_infeasible_share: float = 0.7
    # The probability that a fresh run may change its depots as it cools, and the same for an
    # offspring, whose short run can seldom make a new depot pay.
    free_depots_probability: float = 0.7
    offspring_free_depots_probability: float = 0.3
    # The same for a first member of a large instance, which mostly strays from the race's winner.
    large_free_depots_probability: float = 0.2

    # The race for fleets gets this share of the budget, if that buys enough trials, and the first
    # members then get less.
    fleet_race_share: float = 0.45
    least_fleet_trials: int = 8
    initial_share_with_race: float = 0.3
    # A trial's effort, and the powers of two by which its temperature is varied. It is hot, since
    # large vehicles cost more for each leg and so freeze first.
    fleet_trial_effort: int = 240
    fleet_trial_spread: tuple[float, float] = (0.5, 2.3)
    fleet_release_temperature: float = 0.45
    # The probability that a trial has one vehicle fewer of a type. If not, it may have one more, at
    # a discount within the bounds. Annealing drops a large vehicle more readily than it adds one.
    fewer_vehicles_probability: float = 0.3
    fleet_discounts: tuple[float, float] = (0.05, 0.35)
    # The share of the first members that may have one fleet.
    one_fleet_share: float = 0.5

    # The larger the change, the hotter and longer its repair: a crossover joins good routes, a new
    # depot needs new routes around it, and reheating must melt a part that has settled.
    crossover: Schedule = Schedule(0.1, 50)
    depot_move: Schedule = Schedule(0.15, 60)
    reheat: Schedule = Schedule(0.3, 120)
    end_temperature: float = 0.01
    # Borrowed trips seldom fit into the vehicles' days as they are. Short trips also freeze early,
    # so with trips, all runs end this many times as hot.
    trip_crossover: Schedule = Schedule(0.35, 50)
    warmth_with_trips: float = 3.5
    # Powers of two by which a crossover's temperature is varied in a mixed fleet, whose
    # routes are packed to fit their types and so need more heat to change.
    crossover_spread: tuple[float, float] = (0, 2.5)
    # Attempts at a crossover that keeps within a limited fleet.
    crossover_draws: int = 4
    # Most offspring come from crossover, which is the cheapest.
    depot_move_probability: float = 0.15
    reheat_probability: float = 0.12
    # With several vehicle types, the share of offspring in which a route gets another. The repair
    # reaches so many neighbours of its customers, and keeps all types for this share of its time.
    fleet_move_probability: float = 0.04
    fleet_move: Schedule = Schedule(0.5, 40)
    fleet_move_neighbours: int = 15
    pinned_share: float = 0.7
    # Customers, or about three routes; and powers of two by which the temperature is varied.
    reheated_customers: int = 30
    reheat_spread: tuple[float, float] = (-1, 2.5)
    # The probability that the second parent has the first's depots and number of routes, so that
    # its routes fit.
    similar_parent_probability: float = 0.4
    # Routes. More would make an offspring's repair as long as a fresh run.
    most_exchanged_routes: int = 12
    # Depot sets near a plan's own that are worth trying.
    alternatives: int = 24

    # In shares of the routing cost: how much worse a parent is rated for each e-fold of offspring
    # that failed to improve on it. It is small, so that only near equals take over its turns.
    staleness: float = 0.003
    # The share of the population that may be of one kind before those are the first to be replaced.
    crowded_share: float = 0.25
    # With vehicles this full, annealing seldom finds so few routes by itself, and soon leaves them.
    tight_fill: float = 0.85

    # Fresh runs are started after so many offspring for each member have left the better half as
    # it was, unless the run is near its end, when they could no longer catch up.
    stall: float = 3
    least_time_left: float = 0.3
    # A run with free depots gets three times this effort, and starts half as hot again.
    restart_effort: int = 150
    restart_end_temperature: float = 0.03
    # The probability that a fresh run aims at one route fewer, where that would be a tight fit.
    fewer_routes_probability: float = 0.5
    # An untried set of depots gets a run if it is predicted within this share of the routing cost.
    promising: float = 0.03


POPULATION = PopulationSettings()
