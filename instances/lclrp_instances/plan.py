"""A plan: its routes, and what is known of its cost and of the run that made it."""

from typing import Annotated, Literal

from pydantic import Field

from lclrp_instances.record import Id, Record

# A plan is optimal once a proved bound is within this share of its cost.
OPTIMAL_GAP = 1e-6

Figure = Annotated[float, Field(allow_inf_nan=False)]
Setting = str | int | float | bool | None


class Route(Record):
    depot: Id
    vehicle_type: Id
    customers: tuple[Id, ...]


class Breakdown(Record):
    """The weighted terms of the objective; they add up to the cost."""

    depots: Figure
    vehicles: Figure
    distance: Figure
    fuel: Figure
    carbon: Figure


class OperatorStatistics(Record):
    name: str
    calls: int
    improved: int
    accepted: int
    new_best: int


class TracePoint(Record):
    seconds: Figure
    iterations: int
    cost: Figure


class Run(Record):
    version: str
    method: str
    seed: int | None = None
    settings: dict[str, Setting] = Field(default_factory=dict)
    seconds: Figure = 0.0
    iterations: int = 0
    interrupted: bool = False
    operators: tuple[OperatorStatistics, ...] = Field(default=(), repr=False)
    trace: tuple[TracePoint, ...] = Field(default=(), repr=False)


class Plan(Record):
    format: Literal["lclrp-plan/1"] = "lclrp-plan/1"
    instance: str | None = None
    status: Literal["feasible", "optimal"] | None = None
    cost: Figure | None = None
    lower_bound: Figure | None = None
    gap: Figure | None = None
    bound_method: str | None = None
    bound_instance: str | None = None
    open_depots: tuple[Id, ...] | None = None
    breakdown: Breakdown | None = None
    distance: Figure | None = None
    litres: Figure | None = None
    co2: Figure | None = None
    routes: tuple[Route, ...]
    run: Run | None = None

    def __repr__(self) -> str:
        figures = [f"{len(self.routes)} routes"]
        if self.cost is not None:
            figures.append(f"cost {self.cost:.10g}")
        if self.gap is not None:
            figures.append("optimal" if self.status == "optimal" else f"gap {self.gap:.2%}")
        return f"<Plan: {', '.join(figures)}>"

    __str__ = __repr__
