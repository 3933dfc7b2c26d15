"""The problem's data. docs/formats.md gives the meaning and default of every field."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from lclrp_instances.decimals import as_shown
from lclrp_instances.errors import listing
from lclrp_instances.record import LARGEST_NUMBER, Amount, Id, Number, Positive, Record

# A load, a volume, a length or a time fits if it is at most limit * (1 + TOLERANCE).
TOLERANCE = 1e-9
EARTH_RADIUS_KM = 6371.0088
MOST_CUSTOMERS = 50_000
MOST_DEPOTS = 1_000
MOST_VEHICLE_TYPES = 100

# Without the per-value Python check of Amount: a matrix has millions of entries.
_Length = Annotated[float, Field(allow_inf_nan=False, ge=0, le=LARGEST_NUMBER)]
_Matrix = Annotated[tuple[tuple[_Length | None, ...], ...], BeforeValidator(as_shown)]

Rounding = Literal["none", "up", "down", "nearest"]


class Site(Record):
    """A place on the map: what customers and depots have in common.

    Attributes:
        id: A name, unique in its table.
        x: Position to the east on a flat map, in units of distance. Needed for `euclidean`
            distances.
        y: Position to the north on a flat map.
        lat: Latitude in degrees. Needed for `haversine` distances.
        lon: Longitude in degrees.
    """

    id: Id
    x: Number | None = None
    y: Number | None = None
    lat: Annotated[Number, Field(ge=-90, le=90)] | None = None
    lon: Annotated[Number, Field(ge=-180, le=180)] | None = None


class Customer(Site):
    """A place that one route must visit once, to deliver goods, pick them up, or both.

    Attributes:
        id: A name, unique among the customers. With a matrix, no depot may have it either.
        x: Position to the east on a flat map, in units of distance. Needed for `euclidean`
            distances.
        y: Position to the north on a flat map.
        lat: Latitude in degrees. Needed for `haversine` distances.
        lon: Longitude in degrees.
        delivery: Goods brought from the depot, in the unit of vehicle capacity, such as kg.
        pickup: Goods taken back to the depot, in the same unit. Default 0.
        earliest: Service starts no sooner; a vehicle that is early waits. In the instance's unit of
            time, such as hours after midnight. Default 0.
        latest: Service starts no later, though it may end later. Default: no limit.
        service_time: How long service takes. Default 0.
        delivery_volume: Room that the delivery takes, in the unit of vehicle volume, such as
            pallets. Default 0.
        pickup_volume: Room that the pickup takes. Default 0.
        vehicle_types: Ids of the vehicle types that may call. Default: all.
    """

    delivery: Amount
    pickup: Amount = 0.0
    earliest: Amount = 0.0
    latest: Amount | None = None
    service_time: Amount = 0.0
    delivery_volume: Amount = 0.0
    pickup_volume: Amount = 0.0
    vehicle_types: tuple[Id, ...] | None = None

    @model_validator(mode="after")
    def _window_is_in_order(self) -> Self:
        _check_window(self.earliest, self.latest)
        return self


class Depot(Site):
    """A site where routes may start and end. It is paid for only if it is open.

    Attributes:
        id: A name, unique among the depots.
        x: Position to the east on a flat map, in units of distance. Needed for `euclidean`
            distances.
        y: Position to the north on a flat map.
        lat: Latitude in degrees. Needed for `haversine` distances.
        lon: Longitude in degrees.
        capacity: Limit of the total delivery of its routes, and separately of their total pickup,
            in units of goods. Default: no limit.
        fixed_cost: Money paid if it is open, for the period that the plan covers. Default 0.
        co2: Kg of CO2 emitted if it is open, for the same period. Default 0.
        status: `candidate` (the default) lets the solver decide, `open` is paid for even if idle,
            and `closed` may not be used.
        earliest: No route leaves sooner. In the instance's unit of time. Default 0.
        latest: No route returns later. Default: no limit.
        handling_cost: Money for each unit of goods delivered from it, and each unit picked up to
            it. Default 0.
        handling_co2: Kg of CO2 for each such unit. Default 0.
        vehicle_types: Ids of the vehicle types that may be based here. Default: all.
        available: The most routes that may start here, of all types together. Default: no limit.
    """

    capacity: Amount | None = None
    fixed_cost: Amount = 0.0
    co2: Amount = 0.0
    status: Literal["candidate", "open", "closed"] = "candidate"
    earliest: Amount = 0.0
    latest: Amount | None = None
    handling_cost: Amount = 0.0
    handling_co2: Amount = 0.0
    vehicle_types: tuple[Id, ...] | None = None
    available: Annotated[int, Field(ge=0)] | None = None

    @model_validator(mode="after")
    def _window_is_in_order(self) -> Self:
        _check_window(self.earliest, self.latest)
        return self


def _check_window(earliest: float, latest: float | None) -> None:
    if latest is not None and latest < earliest:
        raise ValueError(
            f"the window ends before it starts: latest ({latest:.10g}) is below earliest"
            f" ({earliest:.10g}); past midnight, count on, as in 22 to 30 hours"
        )


class VehicleType(Record):
    """A kind of vehicle. Each route is driven by one vehicle of one type.

    Attributes:
        id: A name, unique among the vehicle types.
        capacity: The most goods on board at any moment, in the unit of deliveries. Above 0.
        fixed_cost: Money for each route. Default 0.
        distance_cost: Money for each unit of distance, fuel apart. Default 0.
        fuel_empty: Litres for each unit of distance with no load: 9 litres per 100 km is 0.09.
            Default 0.
        fuel_full: The same at full capacity, and at least `fuel_empty`. In between, the rate is
            linear in the load. Default 0.
        available: The most routes of this type, over all depots. Default: no limit.
        max_distance: The longest route, in units of distance. Default: no limit.
        volume: The most room taken at any moment, in the unit of `delivery_volume`. Default: no
            limit.
        max_duration: The longest time from a route's departure to its return, waiting and service
            included. Default: no limit.
        time_cost: Money for each unit of a route's duration, such as wages by the hour. Default 0.
        energy: `fuel` (the default) or `electricity`, with which `fuel_empty` and `fuel_full` are
            kWh for each unit of distance.
    """

    id: Id
    capacity: Positive
    fixed_cost: Amount = 0.0
    distance_cost: Amount = 0.0
    fuel_empty: Amount = 0.0
    fuel_full: Amount = 0.0
    available: Annotated[int, Field(ge=0)] | None = None
    max_distance: Amount | None = None
    volume: Amount | None = None
    max_duration: Amount | None = None
    time_cost: Amount = 0.0
    energy: Literal["fuel", "electricity"] = "fuel"

    @model_validator(mode="after")
    def _load_saves_no_fuel(self) -> Self:
        if self.fuel_full < self.fuel_empty:
            raise ValueError(
                f"fuel_full ({self.fuel_full:g}) is below fuel_empty ({self.fuel_empty:g});"
                " give both, equal if load makes no difference"
            )
        return self


class Distance(Record):
    """How far apart the sites are.

    Attributes:
        metric: `euclidean` (the default) for straight lines between `x` and `y`, `haversine` for km
            over the globe between `lat` and `lon`, or `matrix` for a table.
        scale: With `euclidean`, a factor on every length. Default 1.
        rounding: With `euclidean`, how a scaled length is made whole: `none` (the default), `up`,
            `down` or `nearest`.
        detour: With `haversine`, road distance over straight-line distance. Default 1.
        ids: With `matrix`, the site of each row and column.
        values: With `matrix`, the distances. A row is an origin, `None` is no road, and the
            diagonal is ignored. They need not be symmetric.
        speed: Distance for each unit of time, such as km per hour. This or `durations` is needed
            once any window, service time, `max_duration` or `time_cost` is used.
        durations: With `matrix`, travel times laid out like `values`, in place of `speed`.
    """

    metric: Literal["euclidean", "haversine", "matrix"] = "euclidean"
    scale: Positive = 1.0
    rounding: Rounding = "none"
    detour: Positive = 1.0
    ids: tuple[Id, ...] | None = None
    values: _Matrix | None = Field(default=None, repr=False)
    speed: Positive | None = None
    durations: _Matrix | None = Field(default=None, repr=False)

    @model_validator(mode="after")
    def _fields_suit_metric(self) -> Self:
        for name, metric in _METRIC_OF_FIELD.items():
            if metric != self.metric and getattr(self, name) != Distance.model_fields[name].default:
                raise ValueError(f"'{name}' belongs to metric '{metric}', not '{self.metric}'")
        if self.speed is not None and self.durations is not None:
            raise ValueError("give 'speed' or 'durations', not both")
        if self.speed is not None and self.speed < 1 / LARGEST_NUMBER:
            raise ValueError(f"'speed' should be at least {1 / LARGEST_NUMBER:g}")
        if self.metric != "matrix":
            return self
        if self.ids is None or self.values is None:
            raise ValueError("a matrix needs both 'ids' and 'values'")
        if len(self.values) != len(self.ids):
            raise ValueError(f"'values' has {len(self.values)} rows for {len(self.ids)} ids")
        for name, row in zip(self.ids, self.values, strict=True):
            if len(row) != len(self.ids):
                raise ValueError(f"row '{name}' has {len(row)} values for {len(self.ids)} ids")
        if self.durations is not None:
            _check_durations(self.ids, self.values, self.durations)
        return self


def _check_durations(ids: Sequence[str], values: _Matrix, durations: _Matrix) -> None:
    if len(durations) != len(ids):
        raise ValueError(f"'durations' has {len(durations)} rows for {len(ids)} ids")
    for origin, lengths, times in zip(ids, values, durations, strict=True):
        if len(times) != len(ids):
            raise ValueError(
                f"'durations' row '{origin}' has {len(times)} values for {len(ids)} ids"
            )
        if None not in times:
            continue
        for destination, length, time in zip(ids, lengths, times, strict=True):
            if time is None and length is not None and origin != destination:
                raise ValueError(
                    f"'durations' has no time from '{origin}' to '{destination}', where there is"
                    " a road"
                )


_METRIC_OF_FIELD = {
    "scale": "euclidean",
    "rounding": "euclidean",
    "detour": "haversine",
    "ids": "matrix",
    "values": "matrix",
    "durations": "matrix",
}


class Objective(Record):
    """The prices and weights that make one cost of a plan. A weight of 0 leaves its term out.

    Attributes:
        depot_weight: Factor on the costs of depots. Default 1.
        vehicle_weight: Factor on the costs of vehicles, distance and fuel apart. Default 1.
        distance_weight: Factor on the costs of distance. Default 1.
        fuel_weight: Factor on the cost of fuel. Default 1.
        fuel_price: Money for each litre. Needed if a vehicle type burns fuel.
        co2_per_litre: Kg of CO2 from each litre. Default 2.68, as for diesel.
        carbon_price: Money for each kg of CO2: 80 per tonne is 0.08. Default 0.
        electricity_price: Money for each kWh, weighted by `fuel_weight`. Needed if a vehicle type
            is electric.
        co2_per_kwh: Kg of CO2 from each kWh. Needed if a vehicle type is electric.
    """

    depot_weight: Amount = 1.0
    vehicle_weight: Amount = 1.0
    distance_weight: Amount = 1.0
    fuel_weight: Amount = 1.0
    fuel_price: Amount | None = None
    co2_per_litre: Amount = 2.68
    carbon_price: Amount = 0.0
    electricity_price: Amount | None = None
    co2_per_kwh: Amount | None = None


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
_TIME_FIELDS = {"earliest", "latest", "service_time", "max_duration", "time_cost"}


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
    """

    # Not a field, so that it is neither compared nor stored.
    __slots__ = ("__doubts__",)

    format: Literal["lclrp-instance/1"] = "lclrp-instance/1"
    name: str = "unnamed"
    note: str | None = None
    customers: tuple[Customer, ...]
    depots: tuple[Depot, ...]
    vehicle_types: tuple[VehicleType, ...]
    distance: Distance = Distance()
    objective: Objective = Objective()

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

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name!r}: {len(self.customers)} customers,"
            f" {len(self.depots)} depots, {len(self.vehicle_types)} vehicle types>"
        )

    __str__ = __repr__

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        faults = [
            *self._table_faults(),
            *self._position_faults(),
            *self._price_faults(),
            *self._time_faults(),
            *self._site_rule_faults(),
        ]
        if faults:
            raise ValueError(listing(faults))
        return self

    def _table_faults(self) -> Iterator[str]:
        for table, rows, least, most in (
            ("customers", self.customers, 0, MOST_CUSTOMERS),
            ("depots", self.depots, 1, MOST_DEPOTS),
            ("vehicle_types", self.vehicle_types, 1, MOST_VEHICLE_TYPES),
        ):
            if len(rows) < least:
                yield f"{table}: at least one is needed"
            if len(rows) > most:
                yield f"{table}: {len(rows):,} are more than the limit of {most:,}"
            for name in _repeated(row.id for row in rows):
                yield f"{table}: id '{name}' is repeated"

    def _price_faults(self) -> Iterator[str]:
        burning = (v for v in self.vehicle_types if v.energy == "fuel")
        if self.objective.fuel_price is None and any(v.fuel_full for v in burning):
            yield "objective.fuel_price: is needed, since vehicle types have fuel rates"
        electric = [v.id for v in self.vehicle_types if v.energy == "electricity"]
        for name in ("electricity_price", "co2_per_kwh"):
            if electric and getattr(self.objective, name) is None:
                yield f"objective.{name}: is needed, since vehicle type '{electric[0]}' is electric"

    def _time_faults(self) -> Iterator[str]:
        if not has_travel_times(self) and (use := first_use_of_time(dict(self))):
            yield f"distance: 'speed' or 'durations' is needed, since {use}"

    def _site_rule_faults(self) -> Iterator[str]:
        known = [vehicle.id for vehicle in self.vehicle_types]
        for table in ("customers", "depots"):
            for number, site in enumerate(getattr(self, table)):
                for name in site.vehicle_types or ():
                    if name not in known:
                        yield (
                            f"{table}[{number}] (id {site.id!r}).vehicle_types: there is no"
                            f" vehicle type '{name}'; the types are {', '.join(known)}"
                        )

    def _position_faults(self) -> Iterator[str]:
        if self.distance.ids is None:
            metric = self.distance.metric
            needed = ("x", "y") if metric == "euclidean" else ("lat", "lon")
            for site in self.sites:
                if missing := [name for name in needed if getattr(site, name) is None]:
                    kind = type(site).__name__.lower()
                    yield f"{kind} '{site.id}': {metric} distance needs {' and '.join(missing)}"
            return
        for name in _repeated(self.distance.ids):
            yield f"distance.ids: '{name}' is repeated"
        for name in sorted({c.id for c in self.customers} & {d.id for d in self.depots}):
            yield f"'{name}' names a customer and a depot; with a matrix, ids must differ"
        known = set(self.distance.ids)
        for site in self.sites:
            if site.id not in known:
                yield f"distance.ids: '{site.id}' is missing"


def has_travel_times(instance: Instance) -> bool:
    return instance.distance.speed is not None or instance.distance.durations is not None


def first_use_of_time(tables: Mapping[str, Any]) -> str | None:
    """In words, the first field among these tables' records that calls for travel times."""
    for table, fields in SPARSE_FIELDS.items():
        for field in filter(_TIME_FIELDS.__contains__, fields):
            for row in tables.get(table, ()):
                value = getattr(row, field)
                if value or (value is not None and field in ("latest", "max_duration")):
                    return f"{table[:-1].replace('_', ' ')} '{row.id}' has '{field}'"
    return None


def doubts_raised(instance: Instance) -> set[str]:
    """The warnings that the user has had about this instance, to be added to."""
    raised: set[str] = getattr(instance, "__doubts__", set())
    object.__setattr__(instance, "__doubts__", raised)
    return raised


def positions(instance: Instance) -> tuple[dict[str, int], dict[str, int], dict[str, int]]:
    """The row of each id among the customers, the depots and the vehicle types."""
    return (
        {customer.id: row for row, customer in enumerate(instance.customers)},
        {depot.id: row for row, depot in enumerate(instance.depots)},
        {vehicle.id: row for row, vehicle in enumerate(instance.vehicle_types)},
    )


def _repeated(names: Iterable[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]
