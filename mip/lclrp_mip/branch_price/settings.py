"""What branch-and-price is tuned with, stage by stage. No value here can make a bound false.

A unit is the cost in which a node's master counts: about what one customer costs.
"""

from typing import NamedTuple


class PricingSettings(NamedTuple):
    # Levels in a full vehicle. More give tighter completion bounds, but each is a row of cells to
    # fill. The heuristic searches need no tight bounds, so they take fewer.
    levels: int = 100
    coarse_levels: int = 48
    # With time or long routes, many more labels share a cell, so finer levels repay their rows.
    fine_levels: int = 200
    # They are also taken if rounding adds this share to the levels of a full vehicle.
    inflation: float = 0.15
    # A flow below this share of the other seldom fills a vehicle, and adds nothing to the levels.
    # Room for it would let the completion bounds count on far more stops than any route has.
    lopsided: float = 0.7
    # Looking ahead takes a step for each level and arc. It starts once a search needs a label for
    # so many steps, and `least_crowd` in all. It ends when `thinning` times the labels are fewer.
    steps_per_label: int = 30
    least_crowd: int = 30_000
    thinning: int = 4
    # Ways home that it keeps for each level and customer.
    ways: int = 12
    # What it charges on length to heed `max_distance`, as a share of the cost of distance.
    toll: float = 0.5
    # Units in a full vehicle whose loads are rounded. Each stop can hide one unit of its load.
    rounded_levels: int = 100
    # Times as many levels are accepted if that makes each level an exact amount of goods.
    exact_levels_factor: float = 1.2
    # Arcs into each customer from its nearest neighbours, in the first and second heuristic search.
    greedy_arcs: int = 8
    heuristic_arcs: int = 12
    # Further arcs into each customer that routes used lately. These lead from cluster to cluster.
    recent_arcs: int = 5
    # An exact search takes about so many times the labels of a heuristic, which gives up sooner.
    exact_labels_factor: int = 6
    # Routes returned for one depot and type. More are much alike, and only slow the master down.
    most_routes: int = 25
    # Customers in an ng-neighbourhood, at first and at most. Each one can double the labels.
    first_neighbourhood: int = 6
    largest_neighbourhood: int = 14
    # The same where a vehicle holds so many mean customers. Cuts do more for such long routes.
    long_route: int = 15
    long_route_neighbourhoods: tuple[int, int] = (4, 8)
    # The same in the loosest relaxation, where it does not grow.
    bare_neighbourhood: int = 3
    # In choosing near arcs, waiting counts as this share of the distance that could be driven in
    # that time (Vidal, Crainic, Gendreau and Prins, 2013).
    waiting_weight: float = 0.2
    # Searches of one depot and type between two trials of the ways to halve its routes. A trial
    # costs up to three heuristic searches.
    searches_between_trials: int = 30
    # The most that one search moves the point where the directions meet, as a share of the whole.
    # Labels grow exponentially with a direction's share, so the steps are small.
    balancing_step: float = 0.06
    # Pairs of a depot and a type whose times are kept. Each takes 1.4 MB at 300 customers.
    kept_timetables: int = 100


class GenerationSettings(NamedTuple):
    # Routes added to the master in one round: enough for all depots and types to contribute.
    new_routes: int = 150
    # Half the width of the box around each customer's price, as a share of the mean price. A narrow
    # box stops prices from swinging. It is multiplied by `box_growth` where a price reaches it.
    first_box: float = 0.08
    box_growth: float = 3
    # The limit on all other duals, in units for each customer, and its factor when one reaches it.
    first_limit: float = 20
    limit_growth: float = 10
    # No limit grows beyond this multiple of the master's value: with larger duals, rounding errors
    # would swallow the bound.
    last_limit: float = 1e4
    # Rounds of each loop. Dropped routes and errors of HiGHS could keep one going for ever, and
    # ending it only leaves the node's bound lower.
    most_rounds: int = 2_000
    # The tolerance: a node's bound may stay below the master's value by this share of the search's
    # gap, since the last rounds gain little. The gap counts as at most `widest_gap` of that value.
    tail: float = 0.1
    widest_gap: float = 0.05
    # The share once the depots are settled, when a split gains less than that.
    settled_tail: float = 0.04
    # Shares of the tolerance. Prices are lowered by the first, which hides routes that barely help.
    # A round that gains less than the second counts as no progress.
    discount: float = 0.3
    stall: float = 0.1
    # Where the master's value is above the cutoff, prices are lowered by this share of the surplus:
    # the bound still closes the node, and pricing has fewer routes to look at.
    surplus_discount: float = 0.9


class MasterSettings(NamedTuple):
    # Numbers of routes, each a constant plus so many for each row. Above the first, the simplex
    # method is slow, and the master is cut down to the second. A node hands the third on.
    crowded: tuple[int, int] = (600, 4)
    thinned: tuple[int, int] = (300, 2)
    inherited: tuple[int, int] = (300, 3)
    # In units. HiGHS refuses far larger costs, and a column at this one is never worth using.
    dearest_column: float = 1e12
    # A solve takes some hundred pivots, so this many mean that HiGHS is cycling.
    most_pivots: int = 200_000
    # The least and most units that a customer may cost, since HiGHS's tolerances are absolute.
    fewest_units: float = 0.03
    most_units: float = 1e4
    # As a share of the least cost of a column. A value below it comes from HiGHS's tolerance.
    noise: float = 1e-9
    # Changes of unit in one node. Each spans powers of ten, so these reach any number in an input.
    most_refits: int = 40
    # As a share of a customer's cost: the unit for a second try where a whole solution does not
    # close its node. It makes HiGHS see smaller differences.
    fine_unit: float = 1e-2
    # First prices share a route's cost by goods. Each stop also counts as this share of the route's
    # mean goods, since a call takes a detour however little it brings.
    even_share: float = 0.4


class CutSettings(NamedTuple):
    # Rounds of cuts in one turn of a node. They end sooner once two rounds together close less than
    # `stall` of the gap, which counts as at most `widest_gap` of the master's value.
    most_rounds: int = 25
    stall: float = 0.06
    widest_gap: float = 0.1
    # With more customers, the first rounds take so long that a bound is proved before them.
    bound_first_above: int = 80
    # If exact pricing lowers the master's value by this share of the gap, the cuts were chosen for
    # the wrong solution, and cutting starts again with more effort in pricing.
    missed_share: float = 0.25
    # By how much a solution must break a cut, in routes or depots. Less hardly moves the bound.
    link_violation: float = 0.02
    depot_cover_violation: float = 0.02
    customer_cover_violation: float = 0.1
    subset_violation: float = 0.08
    # The same as a share of one vehicle's limit.
    mean_limit_violation: float = 0.005
    # The same as a share of the fleet or the depots that the goods need.
    cover_violation: float = 0.002
    # Fleets or sets of depots that are listed at most, and that one linear program starts with.
    most_covers: int = 300_000
    covers_at_once: int = 40
    # Cuts of each kind in one round, which keeps the master small. Links are for each depot: the
    # first number, or one for so many customers as the second if that is more.
    links: tuple[int, int] = (10, 8)
    capacity_cuts: int = 20
    fleet_cuts: int = 15
    subset_cuts: int = 20
    # Mixed-fleet cuts: the least violation, in vehicles with the most points, and the share of
    # their customers that two of one round may have in common.
    fleet_violation: float = 0.03
    fleet_overlap: float = 0.8
    # Their points come from so many of the capacities, each cut into up to so many parts. No cut
    # asks for more points than the last.
    fleet_sizes: int = 8
    fleet_parts: int = 4
    most_points: int = 2_000
    # Subset cuts of one round that may share a customer. More would cut off the same routes.
    subset_cuts_per_customer: int = 2
    # ng-neighbourhoods grow only while pricing needs fewer labels than this.
    labels_for_memory: int = 60_000
    # Subset cuts slow pricing down, so they wait for a round with fewer other cuts than this.
    few_other_cuts: int = 5
    # Pairs of labels and cuts: while pricing needs fewer labels, so many more subset cuts may bind.
    # A node gets more only after it has used `used_share` of those it may have.
    subset_stages: tuple[tuple[int, int], ...] = ((20_000, 64), (60_000, 32), (150_000, 16))
    used_share: float = 0.7
    # Subset cuts in all, and those that may remember one customer.
    most_subset_cuts: int = 200
    cuts_in_mind: int = 60
    # The most violated triples that one round chooses from.
    triples: int = 2_000


class PoolSettings(NamedTuple):
    # The reach is the gap within which routes are listed, in costs of a customer. A failure
    # multiplies it by `retreat`. Otherwise it moves by the ratio of the routes wanted to those
    # found, to the power `steering`, since their number grows about as its sixth power. It
    # rises by `advance` at most.
    first_reach: float = 0.8
    retreat: float = 0.7
    wanted_routes: int = 150_000
    steering: float = 0.14
    advance: float = 1.2
    # The reach is stretched by up to this factor if the list then closes the node's whole gap.
    stretch: float = 1.1
    # Any other list must beat branching by these shares of the reach and of the node's gap.
    least_gain: float = 0.35
    least_gain_of_gap: float = 0.1
    # Listing is given up beyond so many labels or stops for a depot and type, or bytes in all.
    most_tails: int = 300_000
    most_heads: int = 600_000
    most_stops: int = 6_000_000
    most_bytes: int = 30_000_000
    # Or beyond so many comparisons of orders, which are many where stops share an address.
    most_comparisons: int = 20_000_000
    # Nothing is listed if latest times are widened by more than this share of a typical leg.
    blur: float = 1e-4
    # A list is copied if less than this share of it is left. Until then, nodes share it.
    shortening: float = 0.8
    # Routes of one depot and type in one round.
    new_routes: int = 60
    # The share of the usual tolerance that is left to a node with a list, whose rounds are quick.
    tail: float = 0.2
    # Rounding cuts: the least violation, the most in one round and for one customer, and how often
    # each of their places is chosen anew.
    violation: float = 0.05
    cuts: int = 60
    cuts_per_customer: int = 5
    sweeps: int = 2


class BranchingSettings(NamedTuple):
    # The number of open depots is branched on if it is this far from whole. Nearer, one child would
    # hardly differ from its parent.
    depot_count_fraction: float = 0.1
    # Candidates of each kind that are tried on the master, at two short solves each: routes of a
    # depot or of a type, routes of both, a customer's depot or type, edges, clusters, and arcs.
    route_counts: int = 3
    pair_counts: int = 2
    assignments: int = 3
    edges: int = 8
    clusters: int = 3
    arcs: int = 5
    # Clusters are also tried for the largest type alone, if it holds so many times as much as
    # another in use. Whether a lorry goes to a town matters more than how often any vehicle does.
    lorry_ratio: float = 2
    # A split comes before more subset cuts if it lifts both children by this share of the gap.
    good_gain: float = 0.1
    # Rounds of such solves: how many of the best candidates go on, and the pivots for each solve.
    trials: tuple[tuple[int, int], ...] = ((100, 25), (6, 150))


class TreeSettings(NamedTuple):
    # A node is closed within this share of the best plan's routing cost. `optimal` asks for less.
    closed_gap: float = 2e-7
    # With more customers, a relaxation gives the first bound, since it prices faster.
    relax_above: int = 30
    # A node leaves that relaxation once its gap is below this multiple of the cost that the
    # relaxation leaves out of the best plan, or at once if pricing needs fewer labels than this.
    explained_gap: float = 3
    few_relaxed_labels: int = 20_000
    # Or if a tighter step would bar this share of the master's routes, or if its depots are settled
    # and its gap is below this share of the routes' cost.
    barred_share: float = 0.1
    narrow_gap: float = 0.015
    # Labels for each customer that one search may take before its type is relaxed further, since
    # many quick nodes gain more than a few slow ones. A node that needs more gets this many times
    # as many, up to the whole store.
    first_labels: int = 3000
    label_growth: int = 6
    # It gets them too if the looser step has lowered its master by this share of its gap.
    lost_share: float = 0.2
    # The share of a route's cost that rounding its loads is taken to overlook, fuel apart.
    rounding_loss: float = 0.005
    # A node's turn ends once it is ahead of the lowest other node by this share of that one's gap.
    lead: float = 0.5
    # The bounds by depot take a pass over all open nodes, so so many nodes delay them by a turn.
    nodes_per_summary: int = 500
    # A node whose bound rose by less than this share of its gap is split, not priced once more.
    least_gain: float = 1e-3


class DecisionSettings(NamedTuple):
    # The share of the work that goes to other depots than the best plan's while a gap is left.
    # After that, they get as many turns as the gap took, and this many more.
    share: float = 0.25
    last_turns: int = 40
    # Work is counted in labels, and the rest of a turn as so many more.
    turn_labels: int = 100_000
    # A depot's rivals are first bounded at this share above the best plan. Once they are, their
    # margin is multiplied by `growth`, until their bound is `ceiling` times the best plan's cost.
    first_margin: float = 0.005
    growth: float = 2
    ceiling: float = 2
    # Turns of an undecided depot for each of a decided one.
    turns_for_undecided: int = 4


DECISION = DecisionSettings()
PRICING = PricingSettings()
GENERATION = GenerationSettings()
MASTER = MasterSettings()
POOL = PoolSettings()
CUTS = CutSettings()
BRANCHING = BranchingSettings()
TREE = TreeSettings()
