"""The settings of one solve, checked once."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, PlainSerializer, PlainValidator, model_validator
from pydantic_core import PydanticCustomError

from lclrp_instances.record import SAID_IN_FULL, Positive, Record
from lclrp_runtime import machine
from lclrp_runtime.own_rules import IN_A_FILE, OwnRule

Method = Literal["ehh", "mip", "branch-price"]
Preset = Literal["default", "paper"]
Selection = Literal["qs", "as", "sfs", "ncs", "thrift", "uniform"]
Acceptance = Literal["ala", "aea", "gd", "sa", "geometric"]

MOST_THREADS = 256
PROOF_SECONDS = 60.0
_MOST_OWN_OPERATORS = 32


def cores() -> int:
    return min(machine.cores(), MOST_THREADS)


def _own(given: object) -> OwnRule:
    try:
        return OwnRule.of(given)
    except ValueError as error:
        raise PydanticCustomError(SAID_IN_FULL, "{cause}", {"cause": str(error)}) from None


def _named_or_own(names: object) -> PlainValidator:
    def validate(given: object) -> object:
        if given is None or given in get_args(names):
            return given
        if isinstance(given, str) and not IN_A_FILE.fullmatch(given):
            known = ", ".join(get_args(names))
            raise ValueError(f"should be one of {known}, or a function like rules.py:greedy")
        return _own(given)

    return PlainValidator(validate)


def _own_operators(given: object) -> tuple[OwnRule, ...]:
    operators = given if isinstance(given, list | tuple) else [given]
    if len(operators) > _MOST_OWN_OPERATORS:
        raise ValueError(f"should be at most {_MOST_OWN_OPERATORS}")
    return tuple(map(_own, operators))


# A run's record has a user's functions by their labels.
_AS_TEXT = PlainSerializer(lambda rule: rule and str(rule))
_ALL_AS_TEXT = PlainSerializer(lambda rules: " ".join(map(str, rules)) or None)


class Options(Record):
    method: Method = "ehh"
    preset: Preset = "default"
    selection: Annotated[Selection | OwnRule | None, _named_or_own(Selection), _AS_TEXT] = None
    acceptance: Annotated[Acceptance | OwnRule | None, _named_or_own(Acceptance), _AS_TEXT] = None
    operators: Annotated[tuple[OwnRule, ...], PlainValidator(_own_operators), _ALL_AS_TEXT] = ()
    smallest_fit: bool | None = None
    time_limit: Positive | None = None
    iterations: Annotated[int, Field(ge=0, le=10**15)] | None = None
    seed: Annotated[int, Field(ge=0)] = 0
    threads: Annotated[int, Field(ge=1, le=MOST_THREADS)] | None = None
    warm_start: bool = True
    per_vehicle: bool = False
    certify: bool = False

    @model_validator(mode="after")
    def _suit_the_method(self) -> Self:
        if self.per_vehicle and self.method != "mip":
            raise ValueError("one index per vehicle is a form of method 'mip' only")
        if not self.warm_start and self.method == "ehh":
            raise ValueError("only methods 'mip' and 'branch-price' have a warm start to turn off")
        return self

    def completed(self, customers: int) -> Self:
        """With the preset's choice wherever the user made none."""
        from lclrp_heuristics import default_selection

        paper = self.preset == "paper"
        return self.replace(
            selection=self.selection or ("sfs" if paper else default_selection(customers)),
            acceptance=self.acceptance or ("gd" if paper else "geometric"),
            smallest_fit=paper if self.smallest_fit is None else self.smallest_fit,
            threads=self.threads or (1 if paper else cores()),
        )
