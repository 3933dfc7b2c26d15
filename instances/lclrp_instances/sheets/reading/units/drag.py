"""`drag_fuel`, whose unit has a length three times and a time twice: l per km per (km/h)^2."""

from lclrp_instances.codes import Assumed
from lclrp_instances.fields import Quantity
from lclrp_instances.sheets.reading.units.figures import Conversion, Figures, symbol
from lclrp_instances.sheets.reading.units.words import SQUARED_SPEEDS, Measure, squared_speed
from lclrp_instances.units import size

_EXAMPLE = "l per km per (km/h)^2"


def settle_drag(conversion: Conversion, working: str | None) -> None:
    """`working` is the unit that all other lengths have been brought to, if any is named."""
    for figures in conversion.of(Quantity.ENERGY_OF_DRAG):
        if not figures.unit.per:
            _name_bare(conversion, figures, working)
        length, speed = figures.unit.divisor("length"), figures.unit.divisor("speed squared")
        if length is None and speed is None:
            continue
        if length is None or speed is None or length.name == "distance":
            cause = "needs a unit of distance and one of speed; write them as in"
            conversion.ask(figures, f"{cause} {figures.written(_EXAMPLE)}")
        elif working is None:
            cause = "has a unit, but the distances have none; add the setting 'distance_unit'"
            conversion.ask(figures, cause)
        else:
            way, time = SQUARED_SPEEDS[speed.name]
            ratio = size(symbol(way), working) / size(time, "h")
            conversion.convert(figures, length, working)
            figures.convert(speed, squared_speed(working, "h").name, ratio**2)


def _name_bare(conversion: Conversion, figures: Figures, working: str | None) -> None:
    """It goes with the speed and the other rates, so they have to agree on their units."""
    setting = conversion.settings.get("distance_unit")
    others = [other for other in conversion.figures if other.matters and other is not figures]
    lengths = {symbol(m.name) for f in others for m in f.stated if m.kind == "length"}
    timed = conversion.of(Quantity.SPEED, Quantity.ENERGY_PER_TIME)
    times = {m.name for f in timed for m in f.stated if m.kind == "time"}
    said = setting in ("km", "mi")
    if times - {"h"} or not (said or lengths <= {working, "distance"}):
        cause = "has no unit, while other lengths or times are converted; write it as in"
        conversion.ask(figures, f"{cause} {figures.written(_EXAMPLE)}")
    elif name := setting if said else working:
        figures.assume(Measure("length", name), divides=True)
        speed = figures.assume(squared_speed(name, "h"), divides=True)
        cause = f"names no distance or speed, and is taken to be per {name} per {speed.name}"
        conversion.log.note(Assumed.UNIT, figures.place, cause)
