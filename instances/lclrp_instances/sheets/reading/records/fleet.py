"""What each vehicle type runs on, and how much of it it uses empty and full."""

from lclrp_instances.codes import Assumed, Doubted
from lclrp_instances.sheets.reading.headings.meaning import Certainty
from lclrp_instances.sheets.reading.log import ReadingLog, some
from lclrp_instances.sheets.reading.records.lines import Line
from lclrp_instances.sheets.reading.units.figures import Figures
from lclrp_instances.sheets.reading.units.parse import folded
from lclrp_instances.sheets.reading.units.shapes import FUEL_RATES, SPEED_RATES

_ELECTRIC = (
    "electricity electric ev bev battery elektro elektrisch strom electrique electrico"
    " elettrico 电 电动"
)
_FUELS = (
    "fuel diesel petrol gasoline gas lpg cng lng hvo hvo100 biodiesel b100 biofuel hybrid benzin"
    " gazole essence gasoleo gasolina gasolio 柴油 汽油"
)
_ENERGIES = dict.fromkeys(_ELECTRIC.split(), "electricity") | dict.fromkeys(_FUELS.split(), "fuel")
_BY_KIND = {"volume": "fuel", "energy": "electricity", "litres or kWh": "either"}


def settle_consumption(lines: list[Line], figures: list[Figures], log: ReadingLog) -> None:
    """A type is electric if its `energy` says so, or if its rates are in kWh."""
    shown = {
        (group.name, at): _BY_KIND[group.unit.top.kind]
        for group in figures
        if group.name in (*FUEL_RATES, *SPEED_RATES)
        and group.unit.top
        and group.unit.top.kind in _BY_KIND
        for at in group.rows
    }
    in_gallons = {
        (group.name, at)
        for group in figures
        if group.name in SPEED_RATES and any("gal" in measure.name for measure in group.stated)
        for at in group.rows
    }
    single = []
    for line in lines:
        given = {field: line.values.pop(field) for field in FUEL_RATES if field in line.values}
        rates = {field: rate for field, rate in given.items() if rate > 0}
        energies = {
            f: shown.get((f, line.at), "electricity" if "kwh" in f else None) for f in rates
        }
        electric = [field for field in rates if field.startswith("kwh")]
        if electric and len(electric) < len(rates):
            cause = "the row has fuel rates too, but a type runs on fuel or on electricity"
            log.error(line.place(electric[0]), cause)
        stem = "kwh" if electric else "fuel"
        empty, full = (given.get(f"{stem}_{end}", given.get(stem)) for end in ("empty", "full"))
        if rates and None in (given.get(f"{stem}_empty"), given.get(f"{stem}_full")):
            empty, full = full if empty is None else empty, empty if full is None else full
            single += [(line, next(iter(rates)))] if empty == full else []
        line.values |= {"fuel_empty": empty or 0.0, "fuel_full": full or 0.0}
        energies |= {f: shown.get((f, line.at)) for f in SPEED_RATES if line.values.get(f)}
        _settle_energy(line, energies, log)
        for field in SPEED_RATES if line.values.get("energy") == "electricity" else ():
            if line.values.get(field) and (field, line.at) in in_gallons:
                log.error(line.place(field), "is in gallons, but the type is electric; write kWh")
    if single:
        line, field = single[0]
        names = some(line.values.get("id") for line, _ in single)
        cause = (
            f"is the only rate of {names}, so it holds both empty and full; for a rate that rises"
            " with the load, give 'fuel_empty' and 'fuel_full'"
        )
        # A heading of kWh alone is lclrp's own way of saying so.
        tell = log.note if all(field == "kwh" for _, field in single) else log.warn
        tell(Assumed.SINGLE_FUEL_RATE, line.place(field), cause)


def _settle_energy(line: Line, energies: dict[str, str | None], log: ReadingLog) -> None:
    shown, cell = set(energies.values()), line.cell("energy")
    if cell is None:
        if "either" in shown or {"fuel", "electricity"} <= shown:
            cause = "could be litres or kWh; add a column 'energy' to say which"
            log.error(line.place(next(iter(energies))), cause)
        elif "electricity" in shown:
            line.values["energy"] = "electricity"
        return
    place, named = (
        line.place("energy"),
        {_ENERGIES.get(w) for w in folded(str(cell)).replace("-", " ").split()},
    )
    energy = "fuel" if "fuel" in named else "electricity" if "electricity" in named else None
    if energy is None:
        cause = f"'{cell}' is neither 'fuel' nor 'electricity'"
        if line.table.used["energy"].certainty <= Certainty.OWN_NAME or "electricity" in shown:
            log.error(place, cause)
        else:
            log.warn(Assumed.ENERGY, place, f"{cause}, and is taken as a fuel in litres")
        return
    line.values["energy"] = energy
    if folded(str(cell)) not in ("fuel", "diesel", "electric", "electricity"):
        burnt = "a fuel in litres"
        tell = log.note if len(named) == 1 else log.warn
        tell(Assumed.ENERGY, place, f"'{cell}' is taken as {burnt if energy == 'fuel' else energy}")
    if energy == "fuel" and "electricity" in shown:
        log.error(place, f"is '{cell}', but the row's rates are in kWh")
    elif energy == "electricity" and "fuel" in shown:
        labels = (folded(line.table.used[field].label) for field in energies)
        if any("gal" in label or "mpg" in label for label in labels):
            log.error(place, "is electric, but its rates are in gallons; give them in kWh")
        else:
            log.warn(
                Assumed.ENERGY,
                place,
                "is electric, so its rates are read as kWh, and not as litres",
            )
    elif energy == "electricity" and not shown:
        log.warn(
            Doubted.NO_ELECTRICITY,
            place,
            "is electric but has no rates in kWh, so it uses no electricity",
        )
