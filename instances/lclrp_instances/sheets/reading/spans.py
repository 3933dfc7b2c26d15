"""The columns that hold times of day. Each span is written in one cell, or has one for each end."""

from typing import NamedTuple


class Span(NamedTuple):
    """`role` is what it gives a line. The rest are the fields of its columns."""

    role: str
    whole: str = ""
    start: str = ""
    end: str = ""

    @property
    def fields(self) -> tuple[str, ...]:
        return tuple(filter(None, self[1:]))


MAIN = Span("windows", "window", "earliest", "latest")
LISTED = Span("windows", "windows")
FURTHER = {n: Span("windows", f"window_{n}", f"earliest_{n}", f"latest_{n}") for n in (2, 3)}
CLOSURE = Span("closure", "closure", "closure_start", "closure_end")
SPANS = (
    *(MAIN, LISTED, *FURTHER.values(), CLOSURE),
    *(Span("release", start="release"), Span("finish_by", end="finish_by")),
)
SPAN_FIELDS = tuple(field for span in SPANS for field in span.fields)
IN_ONE_CELL = frozenset(span.whole for span in SPANS if span.whole)
