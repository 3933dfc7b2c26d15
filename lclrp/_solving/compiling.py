"""Compiling the machine code that a run needs, and no other."""

from lclrp_instances.arrays import Arrays
from lclrp_runtime import machine
from lclrp_runtime.progress import Listener


def compile_solvers(arrays: Arrays, preset: str | None, pricing: bool, listener: Listener) -> bool:
    """For the search with this preset, and for branch-and-price. False if all was in the cache."""
    if preset is None and not pricing:
        return False
    from lclrp_heuristics.driver.resources import needs_resources
    from lclrp_heuristics.strategies.settings import BUDGET
    from lclrp_heuristics.strategies.siting.settings import SITING
    from lclrp_runtime.jit.ahead import WarmUp, compile_ahead

    # The paper's preset borrows the default's loop where it finds no feasible start.
    presets = {None: (), "default": ("default",), "paper": ("paper", "default")}[preset]
    savings = preset == "default" and arrays.customers > BUDGET.few_customers
    search, features = "lclrp_heuristics.search", (needs_resources(arrays), savings)
    needed = [WarmUp(search, (name, *features)) for name in presets]
    if preset == "default" and machine.cores() > 1:
        needed.append(WarmUp(search, (preset, *features, False)))
    if preset == "default" and arrays.usable.sum() > SITING.many_depots:
        needed.append(WarmUp("lclrp_heuristics.strategies.siting.diving"))
    if pricing:
        needed.append(
            WarmUp("lclrp_mip.branch_price.compilation", (arrays.timed or arrays.has_volume,))
        )
    return compile_ahead(needed, listener)
