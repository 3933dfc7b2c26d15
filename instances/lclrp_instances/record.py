"""The base of all stored data: frozen, strict about field names, with readable errors."""

import difflib
from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from lclrp_instances.errors import InputError, listing

# Products of three such numbers stay far from overflow.
LARGEST_NUMBER = 1e30


def _whole_number_as_text(value: object) -> object:
    return str(value) if isinstance(value, Integral) and not isinstance(value, bool) else value


def _refuse_boolean(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return value


Id = Annotated[str, Field(min_length=1), BeforeValidator(_whole_number_as_text)]
Number = Annotated[
    float,
    Field(allow_inf_nan=False, ge=-LARGEST_NUMBER, le=LARGEST_NUMBER),
    BeforeValidator(_refuse_boolean),
]
Amount = Annotated[
    float, Field(allow_inf_nan=False, ge=0, le=LARGEST_NUMBER), BeforeValidator(_refuse_boolean)
]
Positive = Annotated[
    float, Field(allow_inf_nan=False, gt=0, le=LARGEST_NUMBER), BeforeValidator(_refuse_boolean)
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
        """Return a checked copy with some fields changed."""
        return self.parse({**dict(self), **changes})

    @classmethod
    def parse(cls, data: object) -> Self:
        """Build from dictionaries and lists, or raise InputError with every fault."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            faults = [f"{_place(fault['loc'], data)}{cause(fault)}" for fault in error.errors()]
            raise InputError(listing(faults)) from None


def cause(fault: Mapping[str, Any]) -> str:
    """Say in plain words what pydantic found wrong with one value."""
    if fault["type"] == "missing":
        return "is missing"
    if fault["type"] == "extra_forbidden":
        close = difflib.get_close_matches(str(fault["loc"][-1]), _field_names(Record), n=1)
        return "unknown field" + (f"; did you mean '{close[0]}'?" if close else "")
    message = str(fault["msg"]).removeprefix("Value error, ").removeprefix("Input ")
    if fault["type"] == "less_than_equal":
        message = f"should be at most {fault['ctx']['le']:g}"
    if fault["type"] == "greater_than_equal":
        message = f"should be at least {fault['ctx']['ge']:g}"
    if isinstance(fault["input"], str | int | float):
        message += f", not {fault['input']!r:.60}"
    return message


def _field_names(model: type[Record]) -> list[str]:
    return [*model.model_fields, *(n for sub in model.__subclasses__() for n in _field_names(sub))]


def _place(location: Sequence[str | int], data: Any) -> str:
    """Spell a location like `customers[3] (id 'c4').delivery: `."""
    place = ""
    for step in location:
        try:
            data = data[step]
        except (KeyError, IndexError, TypeError):
            data = None
        if isinstance(step, str):
            place += f".{step}"
        elif isinstance(data, Mapping) and "id" in data:
            place += f"[{step}] (id {data['id']!r})"
        else:
            place += f"[{step}]"
    return f"{place.lstrip('.')}: " if place else ""
