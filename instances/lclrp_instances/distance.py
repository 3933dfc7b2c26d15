"""How distances and travel times are found."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from lclrp_instances.decimals import as_shown
from lclrp_instances.fields import About, Declared, Quantity
from lclrp_instances.record import LARGEST_NUMBER, Id, Positive

EARTH_RADIUS_KM = 6371.0088

# Without the per-value Python check of Amount: a matrix has millions of entries.
_Length = Annotated[float, Field(allow_inf_nan=False, ge=0, le=LARGEST_NUMBER)]
_Matrix = Annotated[tuple[tuple[_Length | None, ...], ...], BeforeValidator(as_shown)]

Rounding = Literal["none", "up", "down", "nearest"]


class Distance(Declared):
    """How far apart the sites are."""

    metric: Annotated[
        Literal["euclidean", "haversine", "matrix"],
        About(
            "`euclidean` for straight lines between `x` and `y`, `haversine` for km over the globe"
            " between `lat` and `lon`, or `matrix` for a table.",
            headings="distancemetric",
        ),
    ] = "euclidean"
    scale: Annotated[
        Positive, About("With `euclidean`, a factor on every length.", Quantity.FACTOR)
    ] = 1.0
    rounding: Annotated[
        Rounding,
        About(
            "With `euclidean`, how a scaled length is made whole: `none`, `up`, `down` or"
            " `nearest`."
        ),
    ] = "none"
    detour: Annotated[
        Positive,
        About(
            "With `haversine`, road distance over straight-line distance.",
            Quantity.FACTOR,
            headings="detourfactor",
        ),
    ] = 1.0
    ids: Annotated[
        tuple[Id, ...] | None, About("With `matrix`, the site of each row and column.")
    ] = None
    values: Annotated[
        _Matrix | None,
        Field(repr=False),
        About(
            "With `matrix`, the distances. A row is an origin, `null` or `None` is no road, and the"
            " diagonal is ignored. They need not be symmetric.",
            Quantity.LEG_LENGTH,
        ),
    ] = None
    speed: Annotated[
        Positive | None,
        About(
            "Distance for each unit of time, such as km per hour. This or `durations` is needed"
            " once any time is limited or priced.",
            Quantity.SPEED,
            headings="averagespeed avgspeed",
        ),
    ] = None
    durations: Annotated[
        _Matrix | None,
        Field(repr=False),
        About(
            "With `matrix`, travel times laid out like `values`, in place of `speed`.",
            Quantity.LEG_DURATION,
        ),
    ] = None
    road_map: Annotated[
        Annotated[str, Field(pattern=r"^(osm|osrm|osmnx|graph)-[0-9a-f]{16}$")] | None,
        About(
            "With `matrix`, a fingerprint of the map, server or graph from which `roads` took it."
            " By this, reports find the shapes of the roads in the cache. It changes no cost.",
            in_digest=False,
        ),
    ] = None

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
    "road_map": "matrix",
}
