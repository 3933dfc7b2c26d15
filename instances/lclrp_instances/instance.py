"""The problem's data. docs/formats.md gives the meaning and default of every field."""

from typing import Any, Literal, Self

from pydantic import model_validator

from lclrp_instances.consistency import MOST_CUSTOMERS, MOST_DEPOTS, faults, has_travel_times
from lclrp_instances.distance import EARTH_RADIUS_KM, Distance, Rounding
from lclrp_instances.errors import listing
from lclrp_instances.fleet import VehicleType
from lclrp_instances.notes import Note
from lclrp_instances.objective import Objective
from lclrp_instances.record import Record
from lclrp_instances.sites import Customer, Depot, Site
from lclrp_instances.units import Units

# The solvers and the verifier take an instance and its parts from this one module.
__all__ = [
    "EARTH_RADIUS_KM",
    "MOST_CUSTOMERS",
    "MOST_DEPOTS",
    "SPARSE_FIELDS",
    "TOLERANCE",
    "Customer",
    "Depot",
    "Distance",
    "Instance",
    "Objective",
    "Rounding",
    "Site",
    "Units",
    "VehicleType",
    "doubts_raised",
    "has_travel_times",
    "positions",
    "reading_notes",
]

# A load, a volume, a length or a time fits if it is at most limit * (1 + TOLERANCE).
TOLERANCE = 1e-9

# Files leave these out where they have their defaults, so that a plain problem has a plain file.
SPARSE_FIELDS: dict[str, tuple[str, ...]] = {
    "customers": (
        "earliest",
        "latest",
        "service_time",
        "delivery_volume",
        "pickup_volume",
        "vehicle_types",
    ),
    "depots": ("earliest", "latest", "handling_cost", "handling_co2", "vehicle_types", "available"),
    "vehicle_types": ("volume", "max_duration", "time_cost", "energy"),
}


class Instance(Record):
    """A problem to solve: customers, candidate depots, vehicle types, distances and prices.

    Numbers are in any one consistent set of units. Each part may be given as a record or as a
    dictionary, and is checked at once: bad data raises `InputError`. An instance cannot be changed,
    but `replace` makes a changed copy.

    Attributes:
        format: The version of the file format, `lclrp-instance/1`.
        name: A title for plans and reports. Default `unnamed`.
        note: Free text that commands and reports show. Default: none.
        customers: The places to visit, up to 50,000.
        depots: The sites to choose from, 1 to 1,000.
        vehicle_types: The kinds of vehicle to choose from, 1 to 100.
        distance: How distances are found. Default: straight lines between `x` and `y`.
        objective: Prices and weights. Default: every weight 1, and no price on CO2.
        units: The units and the currency in which results are shown. They change no cost, so two
            instances that differ only in them are equal. Default: none are named.
    """

    # Not fields, so that they are neither compared nor stored.
    __slots__ = ("__doubts__", "__found__", "__reading__")

    format: Literal["lclrp-instance/1"] = "lclrp-instance/1"
    name: str = "unnamed"
    note: str | None = None
    customers: tuple[Customer, ...]
    depots: tuple[Depot, ...]
    vehicle_types: tuple[VehicleType, ...]
    distance: Distance = Distance()
    objective: Objective = Objective()
    units: Units | None = None

    def replace(self, **changes: Any) -> Self:
        """Return a checked copy with some fields changed.

        Args:
            **changes: New values, by the names of their fields.

        Returns:
            The copy. The original stays as it is.

        Raises:
            InputError: A field is unknown, or a value cannot be used.
        """
        copy = super().replace(**changes)
        doubts_raised(copy).update(doubts_raised(self))
        reading_notes(copy).extend(reading_notes(self))
        return copy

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
        return tuple(value for name, value in self if name != "units")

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


def doubts_raised(instance: Instance) -> set[str]:
    """The warnings that the user has had about this instance, to be added to."""
    raised: set[str] = getattr(instance, "__doubts__", set())
    object.__setattr__(instance, "__doubts__", raised)
    return raised


def reading_notes(instance: Instance) -> list[Note]:
    """How the instance's tables were read, to be added to. Empty if it did not come from tables."""
    notes: list[Note] = getattr(instance, "__reading__", [])
    object.__setattr__(instance, "__reading__", notes)
    return notes


def positions(instance: Instance) -> tuple[dict[str, int], dict[str, int], dict[str, int]]:
    """The row of each id among the customers, the depots and the vehicle types."""
    return (
        {customer.id: row for row, customer in enumerate(instance.customers)},
        {depot.id: row for row, depot in enumerate(instance.depots)},
        {vehicle.id: row for row, vehicle in enumerate(instance.vehicle_types)},
    )
