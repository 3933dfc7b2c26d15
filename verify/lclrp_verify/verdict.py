"""What the verifier finds."""

from dataclasses import dataclass, field

from lclrp_instances.plan import Breakdown


@dataclass(frozen=True)
class Violation:
    """A broken rule.

    `constraint` is the paper's equation number, such as "17", or for a rule that the paper lacks,
    the name of the field that sets it. `amount` says by how much, in the rule's own unit.
    """

    constraint: str
    subject: str
    message: str
    amount: float

    def __str__(self) -> str:
        return f"({self.constraint}) {self.subject}: {self.message}"


@dataclass(frozen=True)
class Leg:
    """One drive between two sites. A missing road has `exists` false and counts as length 0."""

    origin: str
    destination: str
    distance: float
    load: float
    litres: float
    exists: bool = True


@dataclass(frozen=True)
class RouteFigures:
    """A route's recomputed figures. `number` counts the plan's routes from 1."""

    number: int
    depot: str
    vehicle_type: str
    legs: tuple[Leg, ...] = field(repr=False)
    delivery: float
    pickup: float
    peak_load: float
    distance: float
    litres: float


@dataclass(frozen=True)
class Verdict:
    """Every violation, and the plan's figures as recomputed from its routes. True if valid."""

    violations: tuple[Violation, ...]
    cost: float
    breakdown: Breakdown
    distance: float
    litres: float
    co2: float
    open_depots: tuple[str, ...]
    routes: tuple[RouteFigures, ...] = field(repr=False)

    @property
    def valid(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.valid
