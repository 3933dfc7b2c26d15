"""Column generation with box-step stabilisation (Marsten, Hogan and Blankenship, 1975).

The customers' duals are held in a box around a stability centre. When pricing finds no more routes
and some dual is on the box's boundary, the centre moves there and that side of the box grows.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lclrp_instances.arrays import Floats
from lclrp_mip.branch_price.column_generation.inspection import inspect
from lclrp_mip.branch_price.column_generation.lagrangian import (
    correction_by_join,
    correction_by_ratio,
    raise_bounds,
)
from lclrp_mip.branch_price.column_generation.scaling import unit_is_too_small
from lclrp_mip.branch_price.column_generation.settings import ColumnGenerationSettings
from lclrp_mip.branch_price.column_generation.target import Target
from lclrp_mip.branch_price.master.lp import Master
from lclrp_mip.branch_price.master.pool import RoutePool
from lclrp_mip.branch_price.model.subproblem import Subproblem
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.pricing.parallel import Pricing
from lclrp_mip.branch_price.pricing.pricer import PricingResult, Stage

# The box of all other duals only keeps the master bounded. Its half-width starts at so many units
# for each customer, and grows by this factor.
_FIRST_LIMIT = 20
_LIMIT_GROWTH = 10
# No box grows beyond this multiple of the master's value, or rounding would swallow the bound.
_LAST_LIMIT = 1e4
# Rounds of each loop. Removed columns and errors of HiGHS could keep one going for ever, and ending
# it only leaves the bound lower.
_MOST_ROUNDS = 2_000


@dataclass(frozen=True)
class ColumnGeneration:
    """On one master. It raises the bounds of `node`, and calls `on_bound` after each new one.

    That gets the master, and duals under which no route has a negative reduced cost.
    """

    master: Master
    node: Node
    target: Target
    pricing: Pricing
    settings: ColumnGenerationSettings
    on_bound: Callable[[Master, Floats], None]

    def run(self, last_stage: Stage) -> None:
        """Add routes until `last_stage` finds no more, or the node's bound is high enough."""
        master, node, enough, settings = self.master, self.node, self.target.enough, self.settings
        n = len(node.centre)
        box = np.full(n, settings.first_box * max(np.abs(node.centre).mean(), master.unit))
        limit, value = _FIRST_LIMIT * n * master.unit, -math.inf
        stages = [each for each in Stage if each <= last_stage]
        for _ in range(_MOST_ROUNDS):
            floor, ceiling = np.full((2, len(master.rows.rows)), [[-limit], [limit]])
            floor[:n], ceiling[:n] = node.centre - box, node.centre + box
            master.set_box(floor, ceiling)
            for stage in stages if node.pool is None else [Stage.EXACT]:
                self._within_box(stage)
                on_boundary = master.slack > 1e-7
                of_customers, of_others = on_boundary[:n].any(), on_boundary[n:].any()
                # An integral solution cannot be branched on, so it must do without slack.
                wanted = self._is_progress(master.value - value) or master.is_integral()
                moving = of_others or (of_customers and wanted)
                # While the box is moving, a dearer stage pays only if it is likely to end the node.
                if moving and of_customers and master.value < enough:
                    break
            node.centre, value = master.duals[:n], master.value
            needs_exact = value >= enough and last_stage != Stage.EXACT
            if node.bound >= enough or needs_exact or not moving or unit_is_too_small(master):
                return
            box = np.where(on_boundary[:n], settings.box_growth * box, box)
            limit *= 1 if of_customers else _LIMIT_GROWTH
            size = max(abs(value - master.fixed_cost), n * master.unit)
            if max(limit, box.max()) > _LAST_LIMIT * size:
                if stage != last_stage:
                    self._within_box(last_stage)
                return

    def _within_box(self, stage: Stage) -> None:
        self.master.solve()
        if self.node.pool is None:
            self._by_labelling(stage)
        else:
            self._by_inspection(self.node.pool)

    def _by_labelling(self, stage: Stage) -> None:
        """Only a round of exact pricing over all subproblems gives a bound."""
        master, node, enough = self.master, self.node, self.target.enough
        subproblems, (support, _) = node.subproblems(master.model), master.support()
        self.pricing.graph.mark_used(support.tours)
        for _ in range(_MOST_ROUNDS if node.bound < enough else 0):
            value, duals = master.value, self._discounted_duals()
            results = self._price(duals, subproblems, stage)
            if stage == Stage.EXACT:
                joins = self.settings.corrects_by_join
                by_join = correction_by_join(master, results) if joins else -math.inf
                self._raise_bounds(duals, {r.subproblem: r.ratio for r in results}, by_join)
            improving = self._add(results)
            if not improving or node.bound >= enough:
                return
            if stage == Stage.EXACT and self._unproved() < self._tolerance():
                return
            self._partial_pricing(improving, min(stage, Stage.HEURISTIC))
            if stage != Stage.EXACT and not self._is_progress(value - master.value):
                return

    def _partial_pricing(self, subproblems: list[Subproblem], last_stage: Stage) -> None:
        """Price again only the subproblems that had routes, since most have none to add."""
        stages = [each for each in Stage if each <= last_stage]
        for _ in range(_MOST_ROUNDS):
            if not subproblems:
                return
            for stage in stages:
                if improving := self._add(
                    self._price(self._discounted_duals(), subproblems, stage)
                ):
                    break
            if stage == last_stage:
                subproblems = improving
            elif len(improving) < len(subproblems) / 2:
                stages = stages[1:]

    def _by_inspection(self, pool: RoutePool) -> None:
        master, node, cutoff = self.master, self.node, self.target.cutoff
        for _ in range(_MOST_ROUNDS if node.bound < cutoff else 0):
            ratios, found = inspect(pool, master, self.settings.inspected_routes)
            self._raise_bounds(master.duals, ratios)
            near = self._unproved() < self._tolerance()
            if node.bound >= cutoff or near or not master.add_and_solve(found):
                return

    def _price(
        self, duals: Floats, subproblems: list[Subproblem], stage: Stage
    ) -> list[PricingResult]:
        model, rows = self.master.model, self.master.rows
        return self.pricing.price(model, rows, duals, subproblems, stage, self.node.most_labels)

    def _add(self, results: list[PricingResult]) -> list[Subproblem]:
        """Solve again with the new routes, and return the subproblems that had any."""
        master = self.master
        found = {tour: master.model.cost(tour) for tour in self.pricing.tours(results)}
        if not master.add_and_solve(found):
            return []
        return [result.subproblem for result in results if result.ratio < -1e-8 * master.unit]

    def _raise_bounds(
        self, duals: Floats, ratios: dict[Subproblem, float], by_join: float = -math.inf
    ) -> None:
        by_ratio = correction_by_ratio(self.master, ratios)
        raise_bounds(self.node, self.master, duals, max(float(by_ratio.sum()), by_join))
        self.on_bound(self.master, duals + np.pad(by_ratio, (0, len(duals) - len(by_ratio))))

    def _tolerance(self) -> float:
        """How far the node's bound may stay below the master's value.

        It is 0 for an integral solution, which closes its node only if the bound reaches it.
        """
        if self.master.is_integral():
            return 0.0
        settings, target = self.settings, self.target
        gap = min(target.cutoff - target.tree_bound, settings.widest_gap * abs(self.master.value))
        return (settings.fixed_depots_tail if self.node.depots_fixed else settings.tail) * gap

    def _is_progress(self, gain: float) -> bool:
        return gain >= self.settings.stall * self._tolerance()

    def _unproved(self) -> float:
        """The master's value less the node's bound.

        A bound that is only the ceiling of an earlier enumeration does not count: it has no duals,
        so it cannot keep the next enumeration small.
        """
        node, own = self.node, self.master.dual_bound
        inherited = node.bound <= node.enumerated_below
        return float(self.master.value - (own.bound if own and inherited else node.bound))

    def _discounted_duals(self) -> Floats:
        """The duals, with the customers' lowered by as much in all as the bound can spare."""
        master, settings = self.master, self.settings
        spare = max(
            settings.discount * self._tolerance(),
            settings.surplus_discount * (master.value - self.target.enough),
        )
        duals, levels = master.duals.copy(), master.model.levels
        duals[: len(levels)] -= spare * levels / levels.sum()
        return duals
