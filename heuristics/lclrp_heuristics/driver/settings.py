"""The tuning of how the loop is run."""

from typing import NamedTuple


class DriverSettings(NamedTuple):
    # Seconds of compiled code between two looks at the clock. Each look costs about 0.1 ms.
    batch_seconds: float = 0.03
    # New best plans that a batch can record. It ends early once it has found so many.
    batch_bests: int = 2048
    # Points that a run's trace keeps, which then adds under 100 kB to its plan's file.
    trace_points: int = 1000
    # Seconds between two reports of progress, which is also how soon Ctrl-C is noticed.
    poll_seconds: float = 0.1
    # Seconds for which the first plan is still built with care once the time is up.
    grace_seconds: float = 0.5
    # The factor on penalties while a first plan is built, so that it is feasible if it can be.
    building_penalty: float = 1e12
    # In legs: what a carrier seems to cost more meanwhile. It is far below those penalties.
    reluctance: float = 1e6
    # A penalty's floor, in first penalties, is 1 for so many customers, within the bounds. Without
    # one a route could vanish, and leave an overload far from any room. In a small plan room is
    # near, and low penalties help.
    firm_penalty_customers: int = 400
    floor_bounds: tuple[float, float] = (0.05, 2.5)
    # Types are unlike if one carries so many times what another does. The floor is then 1 for
    # fewer customers, up to a bound, since a large vehicle that is given up seldom comes back.
    unlike_capacities: float = 3
    firm_fleet_customers: int = 50
    highest_fleet_floor: float = 1.5
    # The floor for exceeding the fleet, where multipliers do most of that penalty's work.
    priced_fleet_floor: float = 0.002
    # Where plans are compared, CO2 above a cap is charged at this multiple of its first price.
    excess_co2_price: float = 2
    # In legs. A smaller change in cost counts as none, so rounding errors make no new best plan.
    negligible: float = 1e-9
    # Sites. Beyond so many, computing a distance is quicker than fetching it from a matrix.
    most_sites_in_matrix: int = 1200
    # Nearest customers that each one knows; enough for a ruin to reach several routes.
    neighbours: int = 64
    # Of those, the savings method links a customer to the nearest. More seldom change its plan.
    savings_neighbours: int = 40
    # The share of the smallest real cost that all free driving counts for, to break ties.
    tie_break: float = 1e-8
    # Prices of a route from a depot that the paper's preset keeps: 24 MB for each thread.
    most_rings: int = 2**20
    # Places in the hash table of routes, which takes 8 MB for each thread.
    pool_entries: int = 2**17
    # Routes that are kept of those: so many, and more for each customer. Their plans were within
    # this share of the best plan's routing cost.
    elite_routes: tuple[int, int] = (5000, 10)
    elite_margin: float = 0.03


DRIVER = DriverSettings()
