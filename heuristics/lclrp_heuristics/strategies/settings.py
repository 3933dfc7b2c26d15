"""How the default preset shares its budget out. Effort is iterations for each customer."""

from typing import NamedTuple


class BudgetSettings(NamedTuple):
    # Times the square root of a route's stops, this is the first temperature in legs. A long route
    # needs more heat, since changing its shape moves more customers at once.
    temperature_factor: float = 0.25

    # Additions that the surrogate may spend for each iteration of the budget, which is some per
    # cent of the time. Under a time limit, the budget is reckoned at the speed below.
    surrogate_work: int = 2000
    assumed_iterations_per_second: float = 3e5
    # The share of a time limit at which the surrogate stops, whatever work it has left.
    surrogate_share: float = 0.25
    # The effort and temperatures of the first descent, which only measures a leg's cost.
    probe_effort: int = 10
    probe_temperatures: tuple[float, float] = (0.02, 0.01)

    # The race's share of the budget. Most is left for the routes, where depots can still change.
    race_share: float = 0.3
    # With less effort than this, a large instance does better to trust the surrogate.
    race_effort: int = 2500
    # A population needs this many iterations for each pair of customers. With few customers, the
    # race and the population are always affordable.
    population_effort: int = 8
    few_customers: int = 250

    # The effort between two cuts into regions, and the most cuts, each of which costs a reload.
    epoch_effort: int = 40
    most_epochs: int = 60
    # The effort that cooling from the full temperature needs. With less, a run starts cooler.
    full_anneal_effort: int = 1500
    regions_end_temperature: float = 0.012
    # Lower than elsewhere, since all regions must be feasible at once.
    regions_infeasible_share: float = 0.2
    # In first penalties. In a large plan an overload is far from any room, and so is slow to mend.
    regions_least_penalty: float = 10

    # The factor on carriers' prices at the start of a run, and the share of the run over which it
    # falls to 1. A population's first member is run in so many stages for that.
    carrier_markup: float = 2.0
    markup_share: float = 0.5
    markup_stages: int = 6

    # In legs. Below this, the penalty for overload catches up with a vehicle's cost in time.
    dear_vehicle: float = 50
    # The probability that a run takes a dear fleet as given. The others may find a cheaper fleet.
    hold_fleet_probability: float = 0.7
    # The probability that a route trades vehicles with another, though a spare one is at hand.
    trade_probability: float = 0.4

    # The effort and first temperature of each attempt at a feasible plan from the user's start. The
    # first is a plain descent, and is the only one that most starts need.
    polishing: tuple[tuple[int, float], ...] = ((30, 1e-4), (100, 0.3))
    # In first penalties. It is high, so that a good plan is not traded for an infeasible one.
    polishing_penalty: float = 30
    # A start that beats the first descent by this share of its routes' cost is worth keeping, so a
    # single annealing run gives it only this share of the usual heat.
    good_start: float = 0.02
    gentle_heat: float = 0.15


BUDGET = BudgetSettings()
