"""The tuning of the tree, and the settings of all parts together. Any values give valid bounds."""

from typing import NamedTuple

from lclrp_mip.branch_price.branching.settings import BranchingSettings
from lclrp_mip.branch_price.column_generation.settings import ColumnGenerationSettings
from lclrp_mip.branch_price.cuts.settings import CutSettings
from lclrp_mip.branch_price.enumeration.settings import EnumerationSettings
from lclrp_mip.branch_price.master.settings import MasterSettings
from lclrp_mip.branch_price.model.settings import ModelSettings
from lclrp_mip.branch_price.pricing.settings import PricingSettings


class SearchSettings(NamedTuple):
    # Work on a node stops once its bound is ahead of the next lowest node's by this share of that
    # one's gap, since the time may run out before the rest matters.
    lead: float = 0.5
    # Branching comes before more subset-row cuts if both children gain this share of the gap.
    good_branching_gain: float = 0.1
    # Under a field that is relaxed, solutions are excluded one by one. That settles a handful of
    # customers, and hardly moves the bound for more, so the proof ends after so many.
    most_exclusions: int = 300


class CutAndPriceSettings(NamedTuple):
    # Tailing off: cutting stops after so many rounds, or once two rounds together close less than
    # `stall` of the gap, which counts as at most `widest_gap` of the master's value.
    most_rounds: int = 25
    stall: float = 0.06
    widest_gap: float = 0.1
    # With more customers, the first rounds take so long that a bound is proved before them.
    bound_first_above: int = 80
    # If exact pricing lowers the master's value by this share of the gap, the cuts were separated
    # from the wrong solution, and cutting starts again with the next stage of pricing.
    missed_share: float = 0.25
    # ng-neighbourhoods grow only while pricing needs fewer labels than this.
    labels_for_ng_growth: int = 60_000


class RelaxationSettings(NamedTuple):
    # With more customers, the root starts from a relaxation, which prices faster.
    relax_above: int = 30
    # A node leaves its relaxation if pricing needs fewer labels than this,
    few_labels: int = 20_000
    # or its gap is below this multiple of the cost that the relaxation takes off the incumbent,
    explained_gap: float = 3
    # or a tighter one would forbid this share of the routes in use.
    infeasible_share: float = 0.1
    # Labels for each customer that one direction may take before its type is relaxed further, since
    # many quick nodes gain more than a few slow ones; and the factor for a node that gets more.
    first_labels: int = 3000
    label_growth: int = 6
    # It gets them too if the looser relaxation has lowered its master by this share of its gap.
    lost_share: float = 0.2
    # The share of a route's cost that rounding its loads is taken to overlook, fuel apart.
    rounding_loss: float = 0.005
    # Pairs of labels and cuts: while pricing needs fewer labels, a node's allowance of subset-row
    # cuts may grow by so many. It grows only once `used_share` of it is active.
    allowance_steps: tuple[tuple[int, int], ...] = ((20_000, 64), (60_000, 32), (150_000, 16))
    used_share: float = 0.7
    most_allowance: int = 200


class DepotProofSettings(NamedTuple):
    # The share of the work that goes to a depot's proof while a gap is left, before it is decided
    # and after. The first is higher, since the gap needs those nodes too. Without a gap, the proofs
    # get as many nodes as the gap took, and `last_nodes` more.
    share_to_decide: float = 0.65
    share: float = 0.25
    last_nodes: int = 40
    # Work is counted in labels, and the rest of a node's processing as so many more.
    labels_per_node: int = 100_000
    # A depot's alternatives are bounded at these shares above the incumbent: to decide it, and then
    # for a first margin. In the end they are bounded at `ceiling` times its cost.
    least_margin: float = 0.0002
    first_margin: float = 0.005
    ceiling: float = 2
    # Turns of a depot whose decision is not yet proved, for each turn of one whose decision is.
    turns_for_unproved: int = 8


class Settings(NamedTuple):
    """The tree hands each part its own."""

    model: ModelSettings = ModelSettings()
    master: MasterSettings = MasterSettings()
    pricing: PricingSettings = PricingSettings()
    cuts: CutSettings = CutSettings()
    enumeration: EnumerationSettings = EnumerationSettings()
    column_generation: ColumnGenerationSettings = ColumnGenerationSettings()
    branching: BranchingSettings = BranchingSettings()
    cut_and_price: CutAndPriceSettings = CutAndPriceSettings()
    relaxation: RelaxationSettings = RelaxationSettings()
    search: SearchSettings = SearchSettings()
    depot_proofs: DepotProofSettings = DepotProofSettings()

    def for_a_file(self) -> "Settings":
        """Without enumeration, subset-row cuts slow down every later node, so fewer are taken."""
        return self._replace(
            column_generation=self.column_generation._replace(corrects_by_join=False),
            relaxation=self.relaxation._replace(allowance_steps=((10_000, 64), (20_000, 32))),
        )
