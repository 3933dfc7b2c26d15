"""The networks that a decision turns on: the design's own, today's, and the best others."""

import math

from lclrp._cash import payback_days
from lclrp._outputs.checked import CheckedDesign
from lclrp._words import in_words
from lclrp_instances.days import present_depots
from lclrp_instances.design import FrontierPoint, Network
from lclrp_instances.networks import networks_of, own_network
from lclrp_verify.days import one_off_cost, one_off_share
from lclrp_verify.tolerance import exceeds


class Comparison:
    def __init__(self, checked: CheckedDesign) -> None:
        design, self._day, self.stated = checked.result, checked.instance, checked.origin.stated
        self.own, self.today = own_network(design), design.today
        self.present = present_depots(checked.days)
        self.stays = bool(self.present) and self._is_present(self.own)
        self.homes_known = any(c.present_depot for day in checked.days for c in day.customers)
        self.has_one_offs = any(d.opening_cost or d.closing_cost for d in self._day.depots)
        # Then today's depots must pay for the target too, and `keep` is no mere rerouting.
        self.today_is_above = exceeds((self.today and self.today.co2) or 0.0, design.max_co2)
        self.has_target = design.max_co2 is not None
        listed = [self.own, *(n for table, n in networks_of(design) if table != "today")]
        self.costed = sorted((n for n in listed if n.cost is not None), key=lambda n: n.cost or 0.0)
        # An older file has today's depots only if they happen to be among its alternatives.
        at_present = filter(self._is_present, self.costed) if self.present else iter(())
        self.keep = design.keep or next(at_present, None)
        # With a depot that is forced open, even `keep` is a move.
        self.rerouted = self.keep if self.keep and self._is_present(self.keep) else None
        # Better routes need no move, so they do not help to pay for one.
        bases = (self.rerouted, self.own if self.stays else None, self.today)
        self.base = next((n for n in bases if n and n.running_cost is not None), None)
        rivals = [n for n in self.costed if set(n.open_depots) != set(self.own.open_depots)]
        self.rival = rivals[0] if rivals else None
        paying = [n for n in rivals if (self.payback(n) or math.inf) < math.inf]
        self.quickest = min(paying, key=lambda n: self.payback(n) or 0.0, default=None)

    def _is_present(self, network: Network) -> bool:
        return set(network.open_depots) == set(self.present)

    @property
    def base_meets_target(self) -> bool:
        """Paybacks are then against meeting it with no move, which may cost more than today."""
        return self.has_target and self.base is not None and self.base is not self.today

    def payback(self, network: Network) -> float | None:
        """In days."""
        return payback_days(network, self.base)

    def is_own(self, network: Network) -> bool:
        if network.row is not None and self.own.row is not None:
            return network.row == self.own.row
        same_cost = math.isclose(network.cost or -1.0, self.own.cost or 0.0, abs_tol=1e-12)
        return same_cost and network.open_depots == self.own.open_depots

    def as_network(self, point: FrontierPoint) -> Network:
        once = one_off_cost(self._day, self.present, point.open_depots)
        return Network(
            open_depots=point.open_depots,
            co2=point.co2,
            cash=point.operating_cost,
            running_cost=point.operating_cost - one_off_share(self._day, once),
            one_off_cost=once,
            vehicles=point.vehicles,
            row=point.row,
        )

    def change(self, network: Network, apart_from: str | None = None, joint: str = "; ") -> str:
        """From the design's own depots, such as `open a; close b and c`."""
        own, other = self.own.open_depots, network.open_depots
        added = [depot for depot in other if depot not in (*own, apart_from)]
        groups = {
            "keep": [depot for depot in added if depot in self.present],
            "open": [depot for depot in added if depot not in self.present],
            "close": [depot for depot in own if depot not in (*other, apart_from)],
        }
        steps = (f"{verb} {in_words(ids, len(ids))}" for verb, ids in groups.items() if ids)
        return joint.join(steps)

    def failure(self, network: Network) -> str:
        """Why it has no cost."""
        if network.failed_day is None:
            return network.reason or "not costed"
        if network.proved:
            return f"{'stated not to' if self.stated else 'cannot'} serve {network.failed_day}"
        return f"no plan was found for {network.failed_day}"


def row_of(network: Network) -> str:
    """What follows its name in a sentence."""
    return "" if network.row is None else f" (row {network.row})"
