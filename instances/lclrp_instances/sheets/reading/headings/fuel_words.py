"""Headings of a vehicle type's own price and CO2 factor, which are told by their units."""

from lclrp_instances.sheets.reading.units.parse import Unit, is_year, split_heading
from lclrp_instances.sheets.reading.units.shapes import as_price
from lclrp_instances.sheets.reading.units.words import ENERGY

# Not 'diesel' or 'HVO': the column of one fuel's price may be filled in every row.
_FUEL = frozenset(("fuel", "energy", "electricity", "kraftstoff", "carburant", "combustible"))
_PRICE = frozenset(("price", "tariff", "preis", "kraftstoffpreis", "prix", "precio"))
_CO2 = frozenset(("co2", "carbon", "emission", "emissions", "ghg", "emissionsfaktor"))
_FACTOR = frozenset(("factor", "intensity", "emissionsfaktor", "facteur"))
_ANYWHERE = frozenset(("own", "of", "de", "du", "del", "avg", "average", "wtw", "ttw"))


def own_fuel_named(heading: str) -> tuple[str, Unit] | None:
    """'Price' alone may be the vehicle's, and 'CO2' alone is mostly for a km."""
    words, unit = split_heading(heading)
    name = {word for word in words if not is_year(word)} - _ANYWHERE
    is_money = bool(unit.top and unit.top.kind == "money")
    if name & _CO2 and name <= _CO2 | _FACTOR | _FUEL and not is_money:
        fields, plainly, per = ("co2_per_litre", "co2_per_kwh"), bool(name & _FACTOR), unit.per
    elif name <= _PRICE | _FUEL | {"cost"} and (is_money or name - _FUEL):
        plainly = bool(name & _PRICE and name & _FUEL) or "kraftstoffpreis" in name
        fields, per = ("fuel_price", "electricity_price"), as_price(unit).per
    else:
        return None
    # Cubic metres are the goods'.
    if any(measure.kind not in ENERGY or measure.name.endswith("3") for measure in per):
        return None
    electric = per[0].kind == "energy" if per else "electricity" in name
    return (fields[electric], unit) if per or plainly else None
