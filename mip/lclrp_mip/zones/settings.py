"""What the bound by zones is tuned with. No value here can make a bound false."""

from collections.abc import Sequence
from typing import NamedTuple

from lclrp_instances.arrays import Arrays
from lclrp_mip.branch_price.model.relaxation import Relaxation
from lclrp_mip.branch_price.model.settings import ModelSettings
from lclrp_mip.branch_price.pricing.pricer import Stage
from lclrp_mip.branch_price.pricing.settings import PricingSettings
from lclrp_mip.zones.pdhg import Effort


class Phase(NamedTuple):
    """So many `rounds` of column generation, and then a proof of the shares.

    `neighbourhood` is the size of the ng-neighbourhoods. A `rough` phase searches no core exactly,
    and its proof accepts a larger loss.
    """

    relaxation: Relaxation
    neighbourhood: int
    rounds: int = 36
    rough: bool = False


class MasterSettings(NamedTuple):
    # Beyond so many routes for each customer, the unused ones of highest reduced cost go.
    routes_per_customer: int = 12
    # In a round.
    effort: Effort = Effort(restarts=2, steps=100)
    # In mean prices: the weight of the duals' steps against the primal ones, and how far a round
    # may move the price of a customer of the mean size.
    weight: float = 2.4
    box: float = 0.08
    # Knapsack cuts on the depots that are kept, and the least violation of a new one.
    cuts: int = 12
    violation: float = 0.002
    # The weight of one round in the smoothed duals.
    smoothing: float = 0.2


class ZoneSettings(NamedTuple):
    # Customers in a zone. It should reach so far that a route which leaves it is too dear.
    zone: int = 1500
    # A core takes the first of these sizes that holds the customers who seem to cost at most so
    # many mean shares too much at its depot.
    cores: tuple[int, ...] = (100, 140, 200, 280, 400, 560, 800)
    most_excess: float = 0.35
    # Pairs of customers in all cores, which stay in memory at about 35 bytes each.
    most_pairs: int = 32_000_000
    # The first duals add this share of the gap between the plan and the bound from geometry.
    first_guess: float = 0.7
    # Routes taken from one search.
    new_routes: int = 60
    # Rounds between two searches with the second heuristic. Rounds between two choices of the
    # cores, the last of which searches them exactly.
    thorough_period: int = 6
    core_period: int = 12
    # Rounds for which a type that yields no routes may be left out.
    longest_pause: int = 4
    # Each ends with a bound. The first is rough, so that it comes soon.
    phases: tuple[Phase, ...] = (
        Phase(Relaxation.ONE_LOAD, 8, rough=True),
        Phase(Relaxation.ONE_LOAD, 12),
        Phase(Relaxation.ONE_LOAD, 12),
    )
    # For the leaf of least bound, once its depots are integral.
    leaf_phases: tuple[Phase, ...] = (Phase(Relaxation.EXACT, 12), Phase(Relaxation.EXACT, 12))
    # Rough rounds at a node, which starts from its parent's master. A proof then loses about the
    # usual share of the estimate. If that would be too much, more rounds come first.
    node_rounds: int = 12
    usual_loss: float = 0.006
    settling_rounds: int = 24
    # A depot that is this far from open and from shut is worth a branch.
    least_fraction: float = 0.05
    # The bound's tree has so many nodes to itself. Then each of its proofs is followed by so many
    # steps in the depots' trees.
    nodes_before_probing: int = 8
    probing_steps: int = 2
    # For the masters of all nodes. Fewer than half of them are alive at once.
    node_bytes: int = 500_000_000
    # The searches that may come before the last one of a proof. An exact one is itself the last if
    # the depots together would lose only this share of the bound, or in a rough phase the second.
    mending: tuple[Stage, ...] = (Stage.HEURISTIC, Stage.HEURISTIC, Stage.EXACT, Stage.EXACT)
    small_loss: float = 0.002
    rough_loss: float = 0.03
    # Labels that one search may take before its type is relaxed further.
    most_labels: int = 1_500_000
    # Each thread holds up to 600 MB for its pricers and the zone that it proves.
    most_threads: int = 3
    master: MasterSettings = MasterSettings()
    model: ModelSettings = ModelSettings()
    pricing: PricingSettings = PricingSettings()

    def most_nodes(self, days: Sequence[Arrays]) -> int:
        """A master has three tables by depot and customer, and its routes."""
        routes = 100 * self.master.routes_per_customer
        return self.node_bytes // sum(day.customers * (24 * day.depots + routes) for day in days)

    def for_many_days(self) -> "ZoneSettings":
        """The days share a short time, and each is smaller, so it needs fewer rounds."""
        first, *later = self.phases
        return self._replace(
            phases=(first._replace(rounds=24), first._replace(rounds=12, rough=False), *later),
            most_excess=0.1,
        )
