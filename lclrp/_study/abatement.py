"""What it costs to avoid CO2."""

KG_PER_TONNE = 1000


def cost_per_tonne(cheaper: tuple[float, float], cleaner: tuple[float, float]) -> float:
    """Each is an operating cost and its kg of CO2."""
    return KG_PER_TONNE * (cleaner[0] - cheaper[0]) / (cheaper[1] - cleaner[1])
