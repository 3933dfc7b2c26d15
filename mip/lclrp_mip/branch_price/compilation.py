"""Compiling the labelling once, before a solver's process needs it."""

import importlib
from dataclasses import replace
from functools import cache

import numpy as np

from lclrp_instances.arrays import to_arrays
from lclrp_instances.generate import generate


@cache
def load_solver(resources: bool) -> None:
    for module in ("lclrp_mip.branch_price.tree.search", "lclrp_mip.zones.bound"):
        importlib.import_module(module)
    warm_up(resources)


def warm_up(resources: bool = False) -> None:
    """With `resources`, the machine code for instances with time or volume."""
    from lclrp_mip.branch_price.enumeration.paths import enumerate_routes
    from lclrp_mip.branch_price.master.pool import RoutePool, rank1_duals
    from lclrp_mip.branch_price.model.columns import Rows
    from lclrp_mip.branch_price.model.rows import formulation_rows
    from lclrp_mip.branch_price.model.subproblem import Subproblem, SubproblemData
    from lclrp_mip.branch_price.pricing.ng import NgNeighbourhoods
    from lclrp_mip.branch_price.pricing.pricer import Pricer, PricingProblem, Stage
    from lclrp_mip.branch_price.tree.settings import Settings

    arrays, settings, only = to_arrays(generate(3, 1)), Settings(), Subproblem(0, 0)
    if resources:
        arrays = replace(arrays, max_duration=np.ones(arrays.vehicles))
    rows = Rows(arrays, formulation_rows(arrays))
    duals = np.zeros(len(rows.rows))
    data, ng = SubproblemData(arrays, settings.model), NgNeighbourhoods(arrays, arrays.customers)
    pricer, problem = (
        Pricer(arrays, settings.pricing, 100),
        PricingProblem(data, ng, rows, duals, only),
    )
    pricer.price(problem, Stage.EXACT, ng_bounds=True)
    if routes := enumerate_routes(pricer, problem, 0.0):
        RoutePool({only: routes}, 0.0).reduced(only, rows, duals, rank1_duals(rows, duals), 0.0)
