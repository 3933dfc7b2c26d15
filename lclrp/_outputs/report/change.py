"""What a plan or a design changes against today, for the map."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lclrp._outputs.checked import CheckedDesign, CheckedPlan
from lclrp._words import counted, in_words, sentences
from lclrp_instances.days import present_depots
from lclrp_instances.instance import Instance
from lclrp_instances.sites import customer_of
from lclrp_verify.serving import depots_by_customer
from lclrp_verify.verdict import Verdict


class Change(NamedTuple):
    """`present` are today's depots, and `homes` has each customer's, where that is known."""

    present: Sequence[str]
    homes: Mapping[str, str]
    words: str


def change_of_design(checked: CheckedDesign) -> Change:
    days, served = checked.days, depots_by_customer(checked.figures)
    return _change(present_depots(days), _homes(days), checked.result.open_depots, served)


def change_of_plan(checked: CheckedPlan) -> Change | None:
    """Today is the baseline, or else the present depots."""
    days, today = [checked.instance], checked.baseline
    present, homes = present_depots(days), _homes(days)
    if today is not None:
        present, homes = today.open_depots, {c: min(own) for c, own in _served(today).items()}
    if not present:
        return None
    return _change(present, homes, checked.verdict.open_depots, _served(checked.verdict))


def _homes(days: Sequence[Instance]) -> dict[str, str]:
    """Where the days disagree, the first counts."""
    visits = (visit for day in reversed(days) for visit in day.customers)
    return {customer_of(visit.id): visit.present_depot for visit in visits if visit.present_depot}


def _served(verdict: Verdict) -> dict[str, set[str]]:
    served: dict[str, set[str]] = {}
    for route in verdict.routes:
        for stop in route.customers:
            served.setdefault(customer_of(stop), set()).add(route.depot)
    return served


def _change(
    present: Sequence[str],
    homes: Mapping[str, str],
    opened: Sequence[str],
    served: Mapping[str, set[str]],
) -> Change:
    groups = {
        "Stays open": [depot for depot in opened if depot in present],
        "Opens": [depot for depot in opened if present and depot not in present],
        "Closes": [depot for depot in present if depot not in opened],
    }
    said = [f"{verb}: {in_words(depots)}." for verb, depots in groups.items() if depots]
    known = [(homes[name], depots) for name, depots in served.items() if name in homes and depots]
    moved = sum(home not in depots for home, depots in known)
    partly = sum(home in depots and len(depots) > 1 for home, depots in known)
    if known:
        more = f", and {partly:,} more for some orders" * bool(partly)
        said.append(
            f"Moving to another depot: {moved:,} of {counted(len(known), 'customer')}{more}."
        )
    if several := sum(len(depots) > 1 for depots in served.values()):
        said.append(f"Served from more than one depot: {counted(several, 'customer')}.")
    return Change(present, homes, sentences(*said))
