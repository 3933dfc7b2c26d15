"""The operators' tuning. Compiled code reads these as constants."""

from typing import NamedTuple


class Ruin(NamedTuple):
    """How many customers are removed on average, and the most that go in one string."""

    mean_removed: float
    longest: float


class OperatorSettings(NamedTuple):
    # The sizes of Christiaens and Vanden Berghe (2020).
    strings: Ruin = Ruin(10.0, 10.0)
    # Half the cost of the above, for repairs among many neighbouring routes.
    short_strings: Ruin = Ruin(5.0, 3.0)
    # Long enough to move a whole stretch of a long route.
    long_strings: Ruin = Ruin(15.0, 30.0)
    # Smaller than usual, since the operator has changed or emptied routes already.
    after_crossing: Ruin = Ruin(8.0, 10.0)
    after_dropping: Ruin = Ruin(6.0, 10.0)
    # Larger than usual, since a new vehicle pays only if it draws enough customers.
    for_new_route: Ruin = Ruin(12.0, 15.0)
    # Customers. Emptying a longer route is slow and hardly ever accepted.
    most_dropped: int = 40
    # The probability that a string has a gap of customers who stay, and that the gap ends at each
    # of them. The second gives gaps of ten customers on average.
    gap_probability: float = 0.5
    gap_end_probability: float = 0.1

    # The probability of passing over a position, which varies the greedy insertion; and the odds of
    # inserting at random, largest first, farthest first and nearest first. As in that paper.
    blink_probability: float = 0.01
    # Moves in one call of `random_moves`, and the neighbours that a customer may move beside.
    most_random_moves: int = 4
    random_move_neighbours: int = 8
    order_odds: tuple[int, int, int, int] = (4, 4, 2, 1)
    # Customers. Insertion tries the routes of so many neighbours, so its time does not grow with
    # the instance.
    insertion_neighbours: int = 20
    # Routes. Up to so many, trying them all is cheap enough to do before a new one is started.
    few_routes: int = 60

    # Over the mean stops of a route, this is the share of ruins that are mended without a draft.
    # Those try every place on a route at its true price, which takes longer the longer it is.
    undrafted_stops: float = 2.0
    # A draft tries the places beside so many neighbours at least, and at most. In between, it stops
    # at one whose way there and back is so many times the best detour.
    draft_neighbours: tuple[int, int] = (4, 16)
    draft_reach: float = 3.0

    # An exchange of strings starts from up to so many customers, until it finds a move that may be
    # accepted, and links each to up to so many neighbours.
    exchange_draws: int = 10
    exchange_neighbours: int = 20
    # The most customers in its two strings together. Short ones are quicker to try, and long ones
    # reshape routes.
    exchanged: int = 80
    exchanged_short: int = 12

    # Customers. Beyond so many, a pass of 2-opt over a route takes as long as ten other moves.
    longest_for_2opt: int = 24

    # Tails are crossed with one of so many nearest customers, since far ones give long new legs. So
    # many draws are made to find one on another route.
    crossing_neighbours: int = 12
    crossing_draws: int = 4
    # The probability of stopping at each depot, going outwards, so that most draws are the nearest.
    nearest_depot_probability: float = 0.7
    # The probability that closed depots take part in a draw. They would crowd out the open ones.
    closed_depot_probability: float = 0.5
    # The probability that a newly opened depot joins the others, and does not replace one. Adding
    # is the rarer, since it must also earn the depot's whole cost.
    added_depot_probability: float = 0.25

    # The paper's Shaw mutation removes so many customers for each route that it may change, and up
    # to so many more. The paper gives no number, and fewer do worse.
    shaw_for_each_route: int = 4
    shaw_extra: int = 9


class JourneySettings(NamedTuple):
    # Draws for a customer who is on a route, where others go by carrier.
    seed_draws: int = 8
    # The probability that a ruin takes a nearby customer back from its carrier, and the factor on
    # their number for a new route, which pays only if it draws many.
    recall_probability: float = 0.7
    recalls_for_new_route: float = 3.0
    # For each customer removed, the probability that a reload is added or dropped in its place.
    reload_probability: float = 0.02
    # The probability that strings mend a trip's move that would be refused as it is.
    mending_probability: float = 0.2
    # The probability that all of a depot's vehicles follow one that leaves for another open depot.
    closing_probability: float = 0.1
    # Where estimates can be wrong, so many places may be tried at their true price.
    offers: int = 3
    # Ways through breaks and windows that are kept at one stop. There are seldom more than four.
    most_labels: int = 64
    # Up to so many customers, random moves earn their time even without a cap.
    few_customers: int = 12


OPERATORS, JOURNEYS = OperatorSettings(), JourneySettings()
