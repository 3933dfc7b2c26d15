"""What it means for a load, a volume, a length or a time to fit."""

from lclrp_instances.instance import TOLERANCE


def exceeds(amount: float, limit: float | None) -> bool:
    return limit is not None and amount > limit * (1 + TOLERANCE)


def above(amount: float, limit: float) -> str:
    """An amount for a message: rounded, but never so far that it seems to fit."""
    rounded = (round(amount, places) for places in range(0 if amount >= 1e4 else 3, 17))
    return f"{next((r for r in rounded if exceeds(r, limit)), amount):.10g}"
