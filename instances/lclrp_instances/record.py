"""The base of all stored data: frozen, strict about field names, with readable errors."""

import difflib
from collections.abc import Iterator, Mapping, Sequence
from numbers import Integral
from typing import TYPE_CHECKING, Annotated, Any, Self, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from lclrp_instances.decimals import as_shown
from lclrp_instances.errors import InputError, listing

# Products of three such numbers stay far from overflow.
LARGEST_NUMBER = 1e30
# The type of a fault whose message needs no quotation of the value.
SAID_IN_FULL = "said_in_full"


def _whole_number_as_text(value: object) -> object:
    return str(value) if isinstance(value, Integral) and not isinstance(value, bool) else value


def _plain_number(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return value if isinstance(value, float | int) else as_shown(value)


Id = Annotated[str, Field(min_length=1), BeforeValidator(_whole_number_as_text)]
Number = Annotated[
    float,
    Field(allow_inf_nan=False, ge=-LARGEST_NUMBER, le=LARGEST_NUMBER),
    BeforeValidator(_plain_number),
]
Amount = Annotated[
    float, Field(allow_inf_nan=False, ge=0, le=LARGEST_NUMBER), BeforeValidator(_plain_number)
]
Count = Annotated[int, Field(ge=0)]
Positive = Annotated[
    float, Field(allow_inf_nan=False, gt=0, le=LARGEST_NUMBER), BeforeValidator(_plain_number)
]


if TYPE_CHECKING:
    _Base = BaseModel
else:

    class _PlainErrors(type(BaseModel)):
        """Makes `Customer(...)` raise InputError too. Nested records do not pass through here."""

        def __call__(cls, **fields):
            return cls.parse(fields)

    class _Base(BaseModel, metaclass=_PlainErrors):
        model_config = ConfigDict(defer_build=True)


class Record(_Base):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def replace(self, **changes: Any) -> Self:
        """Return a checked copy with some fields changed.

        Args:
            **changes: New values, by the names of their fields.

        Returns:
            The copy. The original stays as it is.

        Raises:
            InputError: A field is unknown, or a value cannot be used.
        """
        return self.parse({**dict(self), **changes})

    @classmethod
    def parse(cls, data: object) -> Self:
        """Build from dictionaries and lists, or raise InputError with every fault."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            faults = [
                f"{_place(fault['loc'], data)}{cause(fault)}{_hint(cls, fault, data)}"
                for fault in error.errors()
            ]
            raise InputError(listing(faults)) from None


def cause(fault: Mapping[str, Any]) -> str:
    """Say in plain words what pydantic found wrong with one value."""
    if fault["type"] == "missing":
        return "is missing"
    if fault["type"] == "extra_forbidden":
        return "unknown field"
    message = str(fault["msg"]).removeprefix("Value error, ").removeprefix("Input ")
    if fault["type"] == "less_than_equal":
        message = f"should be at most {fault['ctx']['le']:g}"
    if fault["type"] == "greater_than_equal":
        message = f"should be at least {fault['ctx']['ge']:g}"
    if isinstance(fault["input"], str | int | float) and fault["type"] != SAID_IN_FULL:
        message += f", not {fault['input']!r:.60}"
    return message


def _hint(model: type[Record], fault: Mapping[str, Any], data: Any) -> str:
    """For an unknown field, a like-named one that the record at that place still lacks."""
    if fault["type"] != "extra_forbidden":
        return ""
    *steps, name = fault["loc"]
    for step in steps:
        if isinstance(step, str):
            model = next(_records_in(model.model_fields[step].annotation))
        data = _part(data, step)
    lacking = [field for field in model.model_fields if field not in (data or ())]
    close = difflib.get_close_matches(str(name).lower(), lacking, n=1, cutoff=0.75)
    return f"; did you mean '{close[0]}'?" if close else ""


def _records_in(annotation: Any) -> Iterator[type[Record]]:
    for part in get_args(annotation):
        yield from _records_in(part)
    if hasattr(annotation, "model_fields"):
        yield annotation


def _part(data: Any, step: str | int) -> Any:
    try:
        return data[step]
    except (KeyError, IndexError, TypeError):
        return None


def _place(location: Sequence[str | int], data: Any) -> str:
    """Spell a location like `customers[3] (id 'c4').delivery: `."""
    place = ""
    for step in location:
        data = _part(data, step)
        if isinstance(step, str):
            place += f".{step}"
        elif isinstance(data, Mapping) and "id" in data:
            place += f"[{step}] (id {data['id']!r})"
        else:
            place += f"[{step}]"
    return f"{place.lstrip('.')}: " if place else ""
