"""Blank-separated numbers, as the location-routing benchmarks store them."""

import itertools
import math
from typing import NamedTuple

from lclrp_instances.errors import InputError


class Line(NamedTuple):
    number: int
    values: list[float]

    def first(self, *names: str) -> list[float]:
        """The values that `names` describe; spare columns are left."""
        if len(self.values) < len(names):
            raise InputError(f"line {self.number}: {names[len(self.values)]} is missing")
        return self.values[: len(names)]

    def whole(self, index: int, name: str) -> int:
        value = self.values[index]
        if value < 0 or not value.is_integer():
            raise InputError(
                f"line {self.number}: the {name} must be a whole number, not {value:g}"
            )
        return int(value)


def numeric_lines(text: str) -> list[Line]:
    """The lines that are not blank."""
    return [
        Line(number, [finite(word, number) for word in line.split()])
        for number, line in enumerate(text.split("\n"), start=1)
        if line.strip()
    ]


def uncommented(text: str) -> list[tuple[int, str]]:
    """The lines that have more than a `#` comment, with their numbers. `EOF` must be the last."""
    stripped = (line.partition("#")[0].strip() for line in text.split("\n"))
    lines = [(number, line) for number, line in enumerate(stripped, start=1) if line]
    for (_, line), (number, _) in itertools.pairwise(lines):
        if line.upper() == "EOF":
            raise InputError(f"line {number}: there is more after EOF")
    return [(number, line) for number, line in lines if line.upper() != "EOF"]


def finite(word: str, line: int) -> float:
    try:
        value = float(word)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"line {line}: {word!r:.40} is not a finite number")
    return value
