"""Low-carbon location-routing: which depots to open, and which routes to drive.

All that is public is named here. docs/api.md is the guide, and docs/reference.md the reference.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lclrp._checking.adopt import adopt
    from lclrp._checking.verify import verify
    from lclrp._design.design import design
    from lclrp._front.front import front
    from lclrp._publishing.cost_to_serve import cost_to_serve
    from lclrp._publishing.files import write
    from lclrp._publishing.graph import to_graph
    from lclrp._publishing.plot import plot
    from lclrp._publishing.report import report
    from lclrp._reading.build import from_arrays, from_tables
    from lclrp._reading.check import Reading, check
    from lclrp._reading.files import example, read, read_days, read_design, read_front, read_plan
    from lclrp._reading.inspection import Inspection, inspect
    from lclrp._roads.fill import roads
    from lclrp._solving.certify import Certificate, certify
    from lclrp._solving.model import build_model, solve_model
    from lclrp._solving.solve import solve
    from lclrp._study.bench import bench
    from lclrp._study.result import StudyResult
    from lclrp._study.sweep import Scenario, sweep
    from lclrp._study.validation import validate
    from lclrp._version import __version__
    from lclrp_instances.design import Design
    from lclrp_instances.errors import (
        InfeasibleError,
        InputError,
        InputWarning,
        InvalidPlanError,
        LclrpError,
        NoPlanFoundError,
    )
    from lclrp_instances.front import Front
    from lclrp_instances.generate import generate
    from lclrp_instances.instance import (
        Customer,
        Depot,
        Distance,
        Instance,
        Objective,
        Rules,
        VehicleType,
    )
    from lclrp_instances.notes import Note, collect_warnings
    from lclrp_instances.plan import Plan, Route
    from lclrp_runtime.own_rules import RoutePair, SearchState
    from lclrp_runtime.progress import Progress
    from lclrp_verify.verdict import Verdict, Violation

__all__ = [
    "Certificate",
    "Customer",
    "Depot",
    "Design",
    "Distance",
    "Front",
    "InfeasibleError",
    "InputError",
    "InputWarning",
    "Inspection",
    "Instance",
    "InvalidPlanError",
    "LclrpError",
    "NoPlanFoundError",
    "Note",
    "Objective",
    "Plan",
    "Progress",
    "Reading",
    "Route",
    "RoutePair",
    "Rules",
    "Scenario",
    "SearchState",
    "StudyResult",
    "VehicleType",
    "Verdict",
    "Violation",
    "__version__",
    "adopt",
    "bench",
    "build_model",
    "certify",
    "check",
    "collect_warnings",
    "cost_to_serve",
    "design",
    "example",
    "from_arrays",
    "from_tables",
    "front",
    "generate",
    "inspect",
    "plot",
    "read",
    "read_days",
    "read_design",
    "read_front",
    "read_plan",
    "report",
    "roads",
    "solve",
    "solve_model",
    "sweep",
    "to_graph",
    "validate",
    "verify",
    "write",
]

# Each name is imported on first use, so that the command can hear Ctrl-C before it loads anything.
_HOMES = {
    "lclrp._checking.adopt": "adopt",
    "lclrp._checking.verify": "verify",
    "lclrp._design.design": "design",
    "lclrp._front.front": "front",
    "lclrp._publishing.cost_to_serve": "cost_to_serve",
    "lclrp._publishing.files": "write",
    "lclrp._publishing.graph": "to_graph",
    "lclrp._publishing.plot": "plot",
    "lclrp._publishing.report": "report",
    "lclrp._reading.build": "from_arrays from_tables",
    "lclrp._reading.check": "Reading check",
    "lclrp._reading.files": "example read read_days read_design read_front read_plan",
    "lclrp._reading.inspection": "Inspection inspect",
    "lclrp._roads.fill": "roads",
    "lclrp._solving.certify": "Certificate certify",
    "lclrp._solving.model": "build_model solve_model",
    "lclrp._solving.solve": "solve",
    "lclrp._study.bench": "bench",
    "lclrp._study.result": "StudyResult",
    "lclrp._study.sweep": "Scenario sweep",
    "lclrp._study.validation": "validate",
    "lclrp._version": "__version__",
    "lclrp_instances.design": "Design",
    "lclrp_instances.errors": (
        "InfeasibleError InputError InputWarning InvalidPlanError LclrpError NoPlanFoundError"
    ),
    "lclrp_instances.front": "Front",
    "lclrp_instances.generate": "generate",
    "lclrp_instances.instance": "Customer Depot Distance Instance Objective Rules VehicleType",
    "lclrp_instances.notes": "Note collect_warnings",
    "lclrp_instances.plan": "Plan Route",
    "lclrp_runtime.own_rules": "RoutePair SearchState",
    "lclrp_runtime.progress": "Progress",
    "lclrp_verify.verdict": "Verdict Violation",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names.split():
                return globals().setdefault(name, getattr(importlib.import_module(module), name))
        raise AttributeError(f"module 'lclrp' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
