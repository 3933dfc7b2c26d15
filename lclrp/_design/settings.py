"""How a design spends its budget. Effort is iterations for each customer of each day routed."""

from typing import NamedTuple


class DesignSettings(NamedTuple):
    # With no limit given, each day gets so many of the search's first runs, up to a ceiling on all
    # days that takes some minutes, but never less than an effort that can tell networks apart.
    default_runs: int = 6
    # So many times more where the days share a fleet or territories, which also have to be found.
    default_coupling: int = 3
    default_ceiling: int = 30_000_000
    default_least_effort: int = 300
    # A day counts as having at least so many customers, so that tiny days are solved outright.
    least_size: int = 10
    # The effort of the first design, which only has to exist. Where it does not, it is multiplied.
    first_effort: int = 20
    # Up to so many customers in all, it is made in this process, before any worker has started.
    most_customers_at_home: int = 20_000
    # If it would take more than this share of a time limit, each day stops at its first plan.
    first_share: float = 0.25
    # So many days then try a set at a time. If most of them fail, the rest go on to a larger one.
    first_wave: int = 12

    # Each stage's share of the budget that is left when it starts, in their order. For a single
    # day, the search with free depots is the best tool, and takes the place of the mean day.
    mean_day_share: float = 0.03
    single_day_share: float = 0.4
    today_share: float = 0.1
    # Under a time limit, today is left out if even the first effort would take more than this.
    today_most_share: float = 0.6
    screening_share: float = 0.14
    race_share: float = 0.2
    # The polish gets the lower share where the questions would otherwise go unanswered.
    polish_share: tuple[float, float] = (0.4, 0.72)
    frontier_share: float = 0.65
    demand_share: float = 0.6
    questions_share: float = 0.75
    # Of the whole budget, for the two stages that follow the last polish.
    territories_share: float = 0.05
    growth_share: float = 0.05
    # With other prices or demands to try, the screening, race and polish keep this part of theirs.
    share_beside_frontier: float = 0.65
    # Of a time limit. What a finished proof leaves goes to the later stages.
    proof_share: float = 0.4
    # Processes take some seconds to start. Within a time limit this short, the search does without
    # them unless they are asked for, and those of the proof start while it runs.
    short_seconds: float = 10.0

    # Days that stand for light, usual and heavy ones. The busiest is screened on as well.
    screening_days: int = 3
    # The effort aims at so many sets for each candidate depot, within these bounds. Below them the
    # noise hides the differences, and above them the race does better.
    screened_per_depot: int = 8
    screening_effort: tuple[int, int] = (20, 150)
    # Sets between two updates of the estimate, and the best sets whose neighbours are candidates.
    batch: int = 8
    parents: int = 3
    # A set stays in while it is within this share of the leader's routing cost, plus so many
    # standard errors of the difference. The margin and the field shrink by the factor in each round
    # of the race, as longer runs are less noisy.
    margin: float = 0.05
    shrink: float = 0.5
    standard_errors: float = 2.0
    entrants: int = 12
    rounds: int = 3
    # Where the days are too many for a race, screening's winner alone may take this share.
    sole_entrant_share: float = 0.7
    # From this effort on, the whole search with its population beats one run of annealing.
    thorough_effort: int = 400
    # The share of the polish for each of the runner-up and the mean day's choice. The runner-up
    # gets it only if it is within this share of the leader's routing cost.
    rival_share: float = 0.15
    rival_margin: float = 0.006

    # With a fleet or territories, the shares of a round of the race and of the polish that go to
    # those. Networks then differ more by luck, so more of them are rivals.
    refining_shares: tuple[float, float] = (0.6, 0.55)
    contenders: int = 4
    contender_margin: float = 0.04
    # The least effort for which a further network is refined beside the leader.
    contender_effort: int = 60
    # The effort of the routes that vote on territories, how often those are drawn again, and the
    # share of refining for that where there is a fleet too.
    vote_effort: int = 60
    redrawings: int = 12
    redrawing_share: float = 0.4
    # The least and the most effort to find a plan for a day that has grown.
    growth_effort: tuple[int, int] = (30, 300)

    # The least effort for which a question is worth asking, and the most that it needs.
    question_effort: tuple[int, int] = (8, 1000)
    # Networks are sought with up to so many fewer and more depots than the design has.
    fewer: int = 8
    more: int = 3
    # With up to so many candidates, every number of depots is tried.
    few_depots: int = 8
    # If an answer beats the design, the questions are put again, up to so many times in all.
    question_rounds: int = 3


class FleetSettings(NamedTuple):
    # The effort with which a fleet is built, if a longer run follows.
    building_effort: int = 60
    # While it is built, a vehicle that one day adds is taken to be of use on one day in so many.
    shared_days: float = 10.0
    # A wave of days that is less than one in so many gets longer runs, up to so many times.
    leading_days: int = 16
    # Refining spends this share on building up to so many other fleets, each from a day within
    # this range, from busy to quiet.
    rebuilding_share: float = 0.4
    most_rebuilt: int = 12
    first_days: tuple[float, float] = (0.2, 0.8)
    # A vehicle never costs a day more than that of so many days. More would only upset the search.
    most_days: float = 20.0
    # The price of a vehicle that is not available, in the day's dearest trips to one customer.
    unavailable_trips: float = 4.0
    # Two vehicles may replace one, or one two, if that changes their capacity by such a factor.
    capacity_ratio: tuple[float, float] = (0.55, 1.8)
    # Added to the share of the days that a move disturbs, when moves are put in order.
    least_disturbance: float = 0.2
    # In that order, the weights of a move's own saving and of what its like has lost elsewhere.
    hope: float = 0.1
    likeness: float = 0.5
    # A move is not tried if all its days would take more than this share of the budget left.
    move_share: float = 0.5
    # Moves race so many at a time, and are judged after so many of their days.
    batch: int = 6
    stages: tuple[int, ...] = (1, 2, 4, 8, 32)
    # The effort of the first trial of each move, its factor for each further one, and its most.
    first_effort: int = 40
    effort_growth: int = 3
    most_effort: int = 1100


class TargetSettings(NamedTuple):
    # A set's shadow price is found in up to so many rounds, each with this share of the effort,
    # though no less than this. The rest of the effort is spent in these shares.
    rounds: int = 3
    round_share: float = 0.15
    least_effort: int = 10
    last_shares: tuple[float, ...] = (0.5, 0.2)
    # A round changes the price by at most this factor, and narrows it by so many bisections.
    step: float = 3.0
    bisections: int = 5
    # A set's least and most price, as factors of the general one.
    prices: tuple[float, float] = (1 / 81, 6561.0)
    # The search for a fleet stops so often to find the price again.
    fleet_turns: int = 2
    # In costs for each kg of the first design: the price that stands for CO2 alone.
    clean_price: float = 1e4
    # The shares of the budget left for the designs at that price, while none meets the target.
    clean_shares: tuple[float, ...] = (0.08, 0.3, 0.9)


DESIGN, FLEETS, TARGET = DesignSettings(), FleetSettings(), TargetSettings()
