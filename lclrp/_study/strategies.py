"""Ways to solve, by name: `default`, `qs-gd`, `default-as`, `mip`, `branch-price`."""

from typing import get_args

from lclrp._solving.options import Acceptance, Options, Selection
from lclrp_instances.errors import InputError

_PROOF_SECONDS = 300


def strategy_options(name: str) -> Options:
    """A selection and an acceptance rule mean the paper's preset."""
    first, _, second = name.partition("-")
    if name in ("mip", "branch-price"):
        return Options.parse({"method": name, "time_limit": _PROOF_SECONDS})
    if name in ("default", "paper"):
        return Options.parse({"preset": name})
    if first == "default" and second in get_args(Selection):
        return Options.parse({"selection": second})
    if first in get_args(Selection) and second in get_args(Acceptance):
        return Options.parse({"preset": "paper", "selection": first, "acceptance": second})
    raise InputError(
        f"unknown strategy '{name}'; use default, paper, mip, branch-price, default-SELECTION, or"
        f" SELECTION-ACCEPTANCE from {', '.join(get_args(Selection))}"
        f" and {', '.join(get_args(Acceptance))}"
    )
