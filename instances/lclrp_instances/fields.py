"""What is declared of each field, beside its type and its default.

Reading, writing, conversion of units, `check`, the solvers' columns, the digest and the manual's
tables are all derived from these declarations.
"""

import textwrap
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache
from typing import Any

from lclrp_instances.record import Record


class Quantity(Enum):
    """What a field measures, which settles its units and how its cells are read."""

    TEXT = auto()
    COUNT = auto()
    FACTOR = auto()
    COORDINATE = auto()
    DEGREES = auto()

    # Goods, and the second load: as ordered, as carried, and as summed over a plan's period.
    ORDER = auto()
    ORDER_VOLUME = auto()
    PAYLOAD = auto()
    PAYLOAD_VOLUME = auto()
    THROUGHPUT = auto()
    WEIGHT_OF_ONE = auto()

    LEG_LENGTH = auto()
    ROUTE_LENGTH = auto()
    SPEED = auto()

    TIME_OF_DAY = auto()
    WINDOWS = auto()
    STOP_DURATION = auto()
    LEG_DURATION = auto()
    ROUTE_DURATION = auto()

    MONEY_ONCE = auto()
    MONEY_PER_PERIOD = auto()
    MONEY_PER_VEHICLE = auto()
    MONEY_PER_ROUTE = auto()
    MONEY_PER_DROP = auto()
    MONEY_PER_GOODS = auto()
    MONEY_PER_DISTANCE = auto()
    MONEY_PER_TIME = auto()
    MONEY_PER_LITRE = auto()
    MONEY_PER_KWH = auto()
    MONEY_PER_CO2 = auto()

    ENERGY_PER_DISTANCE = auto()
    ENERGY_PER_TIME = auto()
    ENERGY_OF_DRAG = auto()
    CO2_PER_PERIOD = auto()
    CO2_PER_DROP = auto()
    CO2_PER_GOODS = auto()
    CO2_PER_LITRE = auto()
    CO2_PER_KWH = auto()


ORDERS = (Quantity.ORDER, Quantity.ORDER_VOLUME)
LOAD_QUANTITIES = (*ORDERS, Quantity.PAYLOAD, Quantity.PAYLOAD_VOLUME, Quantity.THROUGHPUT)
DURATIONS = (Quantity.STOP_DURATION, Quantity.LEG_DURATION, Quantity.ROUTE_DURATION)
TIMES = (Quantity.TIME_OF_DAY, *DURATIONS)
RATES_BY_DISTANCE = (Quantity.MONEY_PER_DISTANCE, Quantity.ENERGY_PER_DISTANCE)
# What a depot or a vehicle type adds to money or CO2, fuel apart.
COSTS = (
    Quantity.MONEY_ONCE,
    Quantity.MONEY_PER_PERIOD,
    Quantity.MONEY_PER_VEHICLE,
    Quantity.MONEY_PER_ROUTE,
    Quantity.MONEY_PER_GOODS,
    Quantity.MONEY_PER_DISTANCE,
    Quantity.MONEY_PER_TIME,
    Quantity.CO2_PER_PERIOD,
    Quantity.CO2_PER_GOODS,
)


@dataclass(frozen=True)
class About:
    """Goes in a field's `Annotated` type.

    Attributes:
        meaning: For the reference, the manual's tables and a workbook's help sheet.
        quantity: What it measures.
        headings: Its other names in a spreadsheet, without case or spaces, the likeliest first.
        column: Its name in `Arrays`, if the solvers take it as it stands.
        limit: Whether it is a limit, which `None` lifts.
        unset: What its default means, if the value does not say.
        label: Its name in a sentence. By default, its own name with spaces.
        in_digest: Whether it bears on which plans are valid, or on what they cost.
        design_only: Whether only `design` counts it, so that no plan's cost has it.
        sparse: Whether files leave it out at its default. A new field must be, so that an
            instance which does not use it is stored as before.
    """

    meaning: str
    quantity: Quantity = Quantity.TEXT
    headings: str = ""
    column: str | None = None
    limit: bool = False
    unset: str | None = None
    label: str | None = None
    in_digest: bool = True
    design_only: bool = False
    sparse: bool = True


@dataclass(frozen=True)
class Declaration(About):
    """All that is known of one field."""

    name: str = ""
    default: Any = None
    needed: bool = False

    @property
    def words(self) -> str:
        return self.label or self.name.replace("_", " ")

    @property
    def default_text(self) -> str:
        if self.needed:
            return "needed"
        if self.unset or self.default is None:
            return self.unset or ("no limit" if self.limit else "none")
        return f"`{self.default}`" if isinstance(self.default, str) else f"{self.default:g}"


class Declared(Record):
    """A record whose every field has an `About`. Its docstring gains their list."""

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        super().__pydantic_init_subclass__(**options)
        entries = (
            f"{field.name}: {field.meaning}" + ("" if field.needed else _default(field))
            for field in declared(cls).values()
        )
        listed = (
            textwrap.fill(entry, 100, initial_indent=" " * 8, subsequent_indent=" " * 12)
            for entry in entries
        )
        cls.__doc__ = "\n".join([(cls.__doc__ or "").rstrip(), "", "    Attributes:", *listed])


def _default(field: Declaration) -> str:
    return f" Default: {field.default_text}."


@cache
def declared(record: type[Record]) -> dict[str, Declaration]:
    fields = {}
    for name, field in record.model_fields.items():
        about = next((each for each in field.metadata if isinstance(each, About)), None)
        if about is None:
            raise TypeError(f"{record.__name__}.{name} needs an About in its Annotated type")
        needed = field.is_required()
        default = None if needed or field.default_factory else field.default
        fields[name] = Declaration(**vars(about), name=name, default=default, needed=needed)
    return fields
