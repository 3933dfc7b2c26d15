"""What a proof says about the depots, and what it had to overlook, in words."""

import math
from collections.abc import Sequence

from lclrp._outputs.text import figure, in_words
from lclrp_instances.plan import DepotProof, Plan

_ORDER = ("open", "undecided", "closed")


def in_order(plan: Plan) -> list[DepotProof]:
    """The open depots first, and within each kind the closest calls."""
    proofs = plan.depot_proofs or ()
    return sorted(proofs, key=lambda proof: (_ORDER.index(proof.decision), proof.margin or 0.0))


def claim(proof: DepotProof) -> str:
    if proof.margin is None:
        return "undecided"
    # Rounded down to the digits that are shown, so that the claim stays true.
    scale = 100 if proof.margin >= 1 else 10 ** (3 - math.floor(math.log10(proof.margin)))
    word = "without" if proof.decision == "open" else "that uses"
    least = figure(math.floor(proof.margin * scale) / scale)
    return f"every plan {word} it costs at least {least} more"


def are_all_proved(proofs: Sequence[DepotProof] | None) -> bool:
    return bool(proofs) and all(proof.margin is not None for proof in proofs or ())


def summary(plan: Plan) -> str:
    """Empty if nothing was asked about any depot."""
    if not (proofs := plan.depot_proofs):
        return ""
    if are_all_proved(proofs):
        return "The choice of depots is proved."
    undecided = [proof.depot for proof in proofs if proof.margin is None]
    proved = f"{len(proofs) - len(undecided):,} of {len(proofs):,}"
    return f"The choice is proved for {proved} depots, and undecided for {in_words(undecided)}."


def relaxation(plan: Plan) -> list[str]:
    """A sentence, if the proof was relaxed and that may have left a gap."""
    relaxed = plan.run.settings.get("relaxed") if plan.run else None
    if not relaxed or plan.lower_bound is None or plan.status == "optimal":
        return []
    return [
        f"There were too many routes to list, so parts of the bound overlook limits: {relaxed}."
    ]
