"""What the bound by zones is tuned with. No value here can make a bound false."""

from typing import NamedTuple

from lclrp_mip.branch_price.model.settings import ModelSettings
from lclrp_mip.branch_price.pricing.settings import PricingSettings


class Phase(NamedTuple):
    """So many `rounds` of column generation, and then a proof of the shares.

    If `relaxed`, pricing takes `Relaxation.ONE_LOAD`. The proof takes `discount` off all shares,
    which leaves far fewer labels, and seldom a negative route that calls for another search.
    """

    relaxed: bool
    rounds: int
    discount: float = 0.0


class MasterSettings(NamedTuple):
    # Beyond so many routes for each customer, the unused ones of highest reduced cost go.
    routes_per_customer: int = 12
    # Steps between two restarts, and restarts in a round and before a proof.
    steps: int = 100
    restarts: int = 2
    last_restarts: int = 10
    # In mean shares: the weight of the duals' steps against the primal ones, and how far a round
    # may move the price of a customer of the mean size.
    weight: float = 3.0
    box: float = 0.1


class ZoneSettings(NamedTuple):
    # A core and a zone have so many times the customers of an open depot, within the limits. The
    # zone must reach so far that geometry alone makes those outside it too dear.
    core_factor: float = 2.5
    least_core: int = 200
    zone_factor: float = 8
    zone_limits: tuple[int, int] = (1000, 1500)
    # Pairs of customers in all cores, which stay in memory at about 60 bytes each.
    most_pairs: int = 16_000_000
    # Customers in an ng-neighbourhood.
    neighbourhood: int = 8
    # The first duals add this share of the gap between the plan and the bound from geometry.
    first_guess: float = 0.7
    # Routes taken from one search.
    new_routes: int = 60
    # Rounds between two searches with the second heuristic. Rounds between two choices of the
    # cores, the last of which searches them exactly.
    thorough_period: int = 4
    core_period: int = 12
    # Rounds for which a type that yields no routes may be left out.
    longest_pause: int = 4
    # Each ends with a bound. The first is rough, so that it comes soon.
    phases: tuple[Phase, ...] = (
        Phase(True, 24, 0.02),
        Phase(True, 36, 0.001),
        Phase(True, 36),
        Phase(False, 36),
        Phase(False, 36),
    )
    # A proof searches a type so many times at most, and no more once the depots together would
    # lose only this share of the bound, or half of the discount.
    proof_searches: int = 3
    small_loss: float = 0.002
    # Labels that one search may take before its type is relaxed further.
    most_labels: int = 600_000
    # Each thread holds up to 600 MB for the zone that it proves.
    most_threads: int = 4
    master: MasterSettings = MasterSettings()
    model: ModelSettings = ModelSettings()
    pricing: PricingSettings = PricingSettings()
