"""The problem's data. Each field is declared once, with an `About`."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import Field, InstanceOf, model_validator
from pydantic.json_schema import SkipJsonSchema

from lclrp_instances.consistency import MOST_CUSTOMERS, MOST_DEPOTS, faults, has_travel_times
from lclrp_instances.distance import EARTH_RADIUS_KM, Distance, Rounding
from lclrp_instances.errors import listing
from lclrp_instances.fields import About, Declared, Quantity, declared
from lclrp_instances.fleet import VehicleType
from lclrp_instances.notes import Note
from lclrp_instances.objective import Objective
from lclrp_instances.record import Amount, Id
from lclrp_instances.rules import Rules
from lclrp_instances.sites import Customer, Depot, Site
from lclrp_instances.units import Units

# The solvers and the verifier take an instance and its parts from this one module.
__all__ = [
    "EARTH_RADIUS_KM",
    "MOST_CUSTOMERS",
    "MOST_DEPOTS",
    "TABLES",
    "TOLERANCE",
    "Customer",
    "Depot",
    "Distance",
    "Instance",
    "Objective",
    "Origin",
    "Rounding",
    "Rules",
    "Site",
    "Units",
    "VehicleType",
    "fields_of",
    "has_travel_times",
    "positions",
]

# A load, a volume, a length or a time fits if it is at most limit * (1 + TOLERANCE).
TOLERANCE = 1e-9

# The tables with a row for each id.
TABLES: dict[str, type[Declared]] = {
    "customers": Customer,
    "depots": Depot,
    "vehicle_types": VehicleType,
}


@dataclass(frozen=True, eq=False)
class Origin:
    """What an instance and the copies that `replace` makes of it have in common."""

    # How its tables were read. Empty if it did not come from tables.
    notes: tuple[Note, ...] = ()
    # Its `.sol` files are then written in that challenge's format.
    is_monterrey: bool = False


class Instance(Declared):
    """A problem to solve: customers, candidate depots, vehicle types, distances and prices.

    Numbers are in any one consistent set of units. Each part may be given as a record or as a
    dictionary, and is checked at once: bad data raises `InputError`. An instance cannot be changed,
    but `replace` makes a changed copy. Two that differ only in `date`, `units` or `origin` are
    equal.
    """

    format: Annotated[Literal["lclrp-instance/1"], About("The version of the file format.")] = (
        "lclrp-instance/1"
    )
    name: Annotated[
        str, About("A title for plans and reports.", headings="title", in_digest=False)
    ] = "unnamed"
    date: Annotated[
        Id | None,
        About("The day or scenario whose orders it holds, as `design` names it.", in_digest=False),
    ] = None
    weight: Annotated[
        Amount,
        About(
            "The day's share in every mean of a design. A day of weight 0 must still be served.",
            Quantity.FACTOR,
            headings="dayweight scenarioweight probability",
            design_only=True,
        ),
    ] = 1.0
    note: Annotated[
        str | None,
        About("Free text that commands and reports show.", headings="notes", in_digest=False),
    ] = None
    customers: Annotated[tuple[Customer, ...], About("The places to visit, up to 50,000.")]
    depots: Annotated[tuple[Depot, ...], About("The sites to choose from, 1 to 1,000.")]
    vehicle_types: Annotated[
        tuple[VehicleType, ...], About("The kinds of vehicle to choose from, 1 to 100.")
    ]
    distance: Annotated[
        Distance, About("How distances are found.", unset="straight lines between `x` and `y`")
    ] = Distance()
    objective: Annotated[
        Objective, About("Prices and weights.", unset="every weight 1, and no price on CO2")
    ] = Objective()
    rules: Annotated[Rules, About("Limits on a plan as a whole.", unset="none")] = Rules()
    units: Annotated[
        Units | None,
        About("The units and the currency in which results are shown.", in_digest=False),
    ] = None
    origin: Annotated[
        SkipJsonSchema[InstanceOf[Origin]],
        About("How it was read, for `check`. It is not stored.", in_digest=False),
    ] = Field(default_factory=Origin, exclude=True)

    @property
    def sites(self) -> tuple[Site, ...]:
        """Customers, then depots."""
        return (*self.customers, *self.depots)

    @property
    def coordinates(self) -> tuple[str, str] | None:
        """The fields, east then north, that place every site on a map; None if there are none."""
        choices = [("lon", "lat"), ("x", "y")]
        for pair in reversed(choices) if self.distance.metric == "euclidean" else choices:
            if all(getattr(site, name) is not None for site in self.sites for name in pair):
                return pair
        return None

    def _problem(self) -> tuple[object, ...]:
        return tuple(value for name, value in self if name not in ("date", "units", "origin"))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self._problem() == other._problem()

    def __hash__(self) -> int:
        return hash(self._problem())

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name!r}: {len(self.customers)} customers,"
            f" {len(self.depots)} depots, {len(self.vehicle_types)} vehicle types>"
        )

    __str__ = __repr__

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        if found := faults(self):
            raise ValueError(listing(found))
        return self


def fields_of(*quantities: Quantity) -> tuple[str, ...]:
    """The names of the fields, in any table or among the settings, that measure one of these."""
    records = (*TABLES.values(), Objective, Distance)
    fields = (field for record in records for field in declared(record).values())
    return tuple(dict.fromkeys(field.name for field in fields if field.quantity in quantities))


def positions(instance: Instance) -> tuple[dict[str, int], dict[str, int], dict[str, int]]:
    """The row of each id among the customers, the depots and the vehicle types."""
    return (
        {customer.id: row for row, customer in enumerate(instance.customers)},
        {depot.id: row for row, depot in enumerate(instance.depots)},
        {vehicle.id: row for row, vehicle in enumerate(instance.vehicle_types)},
    )
