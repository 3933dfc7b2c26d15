"""What it means for a load, a volume, a length or a time to fit."""

from lclrp_instances.instance import TOLERANCE


def exceeds(amount: float, limit: float | None) -> bool:
    return limit is not None and amount > limit * (1 + TOLERANCE)
