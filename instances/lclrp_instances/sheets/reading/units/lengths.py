"""Coordinates, distances, ranges, speeds and rates by distance, brought to one unit of length.

The *ground* is the coordinates or the matrix. The *road figures* are what is set against it.
"""

import math
from collections import defaultdict
from dataclasses import replace

from lclrp_instances.codes import Assumed, Doubted
from lclrp_instances.fields import RATES_BY_DISTANCE, Quantity
from lclrp_instances.sheets.reading.log import some
from lclrp_instances.sheets.reading.quantities import names_of
from lclrp_instances.sheets.reading.units.figures import Conversion, Figures, symbol
from lclrp_instances.sheets.reading.units.shapes import FUEL_RATES
from lclrp_instances.sheets.reading.units.words import Measure
from lclrp_instances.units import size

_RATES = names_of(*RATES_BY_DISTANCE)
_USUAL: dict[Quantity | None, str] = {Quantity.SPEED: "km/h", Quantity.ROUTE_LENGTH: "km"}
_ROAD_UNITS = ("km", "mi")
# No route is longer than this in km or miles, and few are shorter in metres.
_LONGEST_ROAD = 3000
# A national grid in metres has coordinates above this, and one in km does not.
_GRID_COORDINATE = 10_000
# Fuel or money for one metre is below this, and for one km it is above.
_RATE_BY_THE_METRE = 0.005
_NAME_IT = "add the setting 'distance_unit', such as 'km', 'miles' or 'm'"


def _length(figures: Figures) -> Measure | None:
    found = (m for m in figures.measures if m.kind == "length" and m.name != "distance")
    return next(found, None)


def _name(figures: Figures) -> str | None:
    measure = _length(figures)
    return symbol(measure.name) if measure else None


def _is_idiom(figures: Figures) -> bool:
    """People say mph, mpg or l/100 km, whatever they measure their routes in."""
    return figures.name == "speed" or (figures.name in FUEL_RATES and figures.is_idiom)


def _is_on_a_grid(figures: Figures) -> bool:
    return figures.name in ("x", "y") and figures.typical > _GRID_COORDINATE


def _by_unit(figures: list[Figures]) -> dict[str, Figures]:
    """Those that name a length. A speed in metres a second says nothing of other distances."""
    telling = (f for f in reversed(figures) if f.name != "speed" or _name(f) in _ROAD_UNITS)
    return {name: f for f in telling if (name := _name(f))}


class Lengths:
    def __init__(self, conversion: Conversion, metric: str, on_the_globe: bool) -> None:
        self._conversion, self._log = conversion, conversion.log
        self._metric, self._on_the_globe = metric, on_the_globe
        self._setting: str | None = conversion.settings.get("distance_unit")
        fields = {"euclidean": ("x", "y"), "matrix": ("distance",)}.get(metric, ())
        self._ground = [] if self._is_scaled() else conversion.of(*fields)
        self._road = conversion.of(*_RATES, Quantity.ROUTE_LENGTH, Quantity.SPEED)
        rates = conversion.of(*FUEL_RATES) or conversion.of("distance_cost")
        self._by_the_metre = bool(rates) and all(f.largest < _RATE_BY_THE_METRE for f in rates)

    def settle(self) -> str | None:
        """Returns the unit in which to show distances, if the workbook names any."""
        self._settle_m()
        named = _by_unit([f for f in self._road if not _is_idiom(f)]) or _by_unit(self._road)
        ground = "km" if self._metric == "haversine" else self._ground_unit(named)
        if ground is None:
            return None
        self._name_bare_road_figures(ground)
        working = self._working_unit(ground)
        for figures in self._ground + self._road:
            if measure := _length(figures):
                self._conversion.convert(figures, measure, working)
        if self._metric != "haversine":
            return working
        if self._setting in _ROAD_UNITS:
            return self._setting
        return "mi" if named.keys() == {"mi"} else "km" if named or self._setting else None

    def _is_scaled(self) -> bool:
        """Whether the setting `scale` already turns coordinates into the rates' unit."""
        scale = self._conversion.settings.get("scale", 1) if self._metric == "euclidean" else 1
        mile = any(math.isclose(scale, ratio, rel_tol=0.01) for ratio in (1.609, 0.621))
        return mile or not 0.5 <= scale <= 2

    def _settle_m(self) -> None:
        """'m' is metres, unless the numbers are those of miles."""
        everything = self._ground + self._road
        alone = self._metric != "haversine" and {*map(_name, everything)} <= {"m", None}
        for figures in everything:
            if Measure("length", "m") not in figures.measures or figures.name in ("x", "y"):
                continue
            if figures.name in _RATES:
                metres = figures.largest < _RATE_BY_THE_METRE
            else:
                by_the_second = Measure("time", "s") in figures.unit.per
                of_a_route = figures.quantity is Quantity.ROUTE_LENGTH
                least = _LONGEST_ROAD if of_a_route else _LONGEST_ROAD / 3
                metres = by_the_second or figures.largest >= least
            if metres or self._setting == "m":
                continue
            if alone and not self._setting:
                cause = "'m' could be metres or miles, and nothing is converted"
                self._log.warn(Assumed.UNIT, figures.place, f"{cause}; write 'metres' or 'miles'")
            elif self._setting != "mi":
                cause = "'m' could be metres or miles; write 'metres' or 'miles'"
                self._conversion.ask(figures, cause)
            per = tuple(measure for measure in figures.unit.per if measure.kind != "length")
            top = figures.unit.top if figures.name in _RATES else None
            figures.unit = replace(figures.unit, top=top, per=per)

    def _ground_unit(self, of_the_road: dict[str, Figures]) -> str | None:
        stated = _by_unit(self._ground)
        bare = [figures for figures in self._ground if not _length(figures)]
        if stated and not bare:
            return _name(self._ground[0])
        name, reason = self._unit_of_bare_ground(bare, stated or of_the_road)
        if name is None:
            return None
        for figures in bare:
            figures.assume(Measure("length", name))
        if reason and bare:
            tell = self._log.note if name == "km" else self._log.warn
            cause = f"has no unit, and is taken to be in {name}, {reason}"
            tell(
                Assumed.UNIT,
                bare[0].place,
                f"{cause}; if it is not, add the setting 'distance_unit'",
            )
        return name

    def _unit_of_bare_ground(
        self, bare: list[Figures], beside: dict[str, Figures]
    ) -> tuple[str | None, str]:
        """The unit, and the reason for it if the user did not give it."""
        grid = [f for f in bare if any(w in f.heading.lower() for w in ("east", "north", "wert"))]
        if any(f.largest > _GRID_COORDINATE for f in grid) and self._setting in (
            None,
            *_ROAD_UNITS,
        ):
            return "m", "as eastings and northings of this size are"
        if self._setting:
            return self._setting, ""
        extent = self._extent(bare)
        too_long = extent > _LONGEST_ROAD and not self._by_the_metre
        if len(beside) > 1:
            others = " and ".join(f"'{f.heading}' has {name}" for name, f in beside.items())
            cause = f"distances have no unit, while {others}; {_NAME_IT}"
            self._conversion.ask((bare or [*beside.values()])[0], cause)
        elif too_long and beside.keys() & _ROAD_UNITS:
            cause = f"has no unit, and {extent:,.0f} is too far for km or miles; {_NAME_IT}"
            self._conversion.ask(bare[0], cause)
        elif beside:
            ((name, figures),) = beside.items()
            return name, f"like '{figures.heading}'"
        elif too_long and (self._on_the_globe or all(map(_is_on_a_grid, bare))):
            # The rates may be by the metre too, so this may be a consistent set of units.
            cause = "looks like metres, but has no unit, so rates are taken to be for each metre"
            self._log.warn(Doubted.ODD_SIZE, bare[0].place, f"{cause}; {_NAME_IT}")
        return None, ""

    def _extent(self, ground: list[Figures]) -> float:
        """A usual distance in the matrix, or the width of the map."""
        if self._metric == "matrix":
            return max((figures.typical for figures in ground), default=0.0)
        axes = ([f.values[at] for f in ground if f.name == axis for at in f.rows] for axis in "xy")
        return max((max(axis) - min(axis) for axis in axes if axis), default=0.0)

    def _name_bare_road_figures(self, ground: str) -> None:
        stated = _by_unit(self._road)
        firm = _by_unit([figures for figures in self._road if not _is_idiom(figures)])
        base = self._setting or ground
        if not self._setting and base not in _ROAD_UNITS and len(stated) == 1:
            (base,) = stated
        taken: dict[tuple[str, str], list[Figures]] = defaultdict(list)
        for figures in [f for f in self._road if not _length(f)]:
            name = self._road_unit(figures, base)
            other = {"km": "mi", "mi": "km"}.get(name) if not self._setting else None
            if other in firm or (other in stated and not figures.own_name):
                usual = _USUAL.get(figures.quantity, "per km")
                self._conversion.ask(
                    figures,
                    f"has no unit, while '{(stated | firm)[other].heading}' has {other} and the"
                    f" distances are in {ground}; write its unit, as in {figures.written(usual)},"
                    " or add the setting 'distance_unit'",
                )
            elif name != self._setting and not figures.in_question:
                taken[figures.table, name].append(figures)
            figures.assume(Measure("length", name), divides=figures.name in _RATES)
        for (table, name), group in taken.items():
            cause = f"{some(f.heading for f in group)}: no unit of distance, so it is {name}"
            if name == ground == "km" and "mi" not in stated:
                self._log.note(Assumed.UNIT, table, cause)
            else:
                example = group[0].written(f"per {name}" if group[0].name in _RATES else name)
                self._log.warn(
                    Assumed.UNIT, table, f"{cause}; to settle it, write it like {example}"
                )

    def _road_unit(self, figures: Figures, base: str) -> str:
        """On a map in metres or feet, rates and ranges are still mostly by the km or the mile."""
        if base in _ROAD_UNITS:
            return base
        small = self._by_the_metre if figures.name in _RATES else figures.largest > _LONGEST_ROAD
        return base if small else "mi" if base in ("ft", "yd") else "km"

    def _working_unit(self, ground: str) -> str:
        """The ground's, so that a consistent workbook keeps its numbers, or else the rates'."""
        names = {_name(figures) for figures in self._road if figures.name != "speed"}
        if ground in _ROAD_UNITS or (names == {ground} and ground in ("m", "ft", "yd")):
            return ground
        return (
            "mi"
            if names == {"mi"}
            else "km"
            if names or ground not in ("m", "ft", "yd")
            else ground
        )


def settle_hours(conversion: Conversion) -> None:
    """Speeds, wages and an engine's fuel are by the hour."""
    for figures in conversion.of(Quantity.SPEED, Quantity.MONEY_PER_TIME, Quantity.ENERGY_PER_TIME):
        if measure := figures.unit.divisor("time"):
            figures.convert(measure, "h", size(measure.name, "h"))
