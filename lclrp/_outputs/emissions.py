"""What a result's CO2 covers, the factors behind it, and its parts by source."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from lclrp._outputs.carriers import has_carriers
from lclrp._outputs.table import Rows, Table
from lclrp._units import Shown, headed
from lclrp._words import figure, in_words, sentences
from lclrp_instances.instance import Instance, Objective, VehicleType
from lclrp_verify.costing import price_and_factor
from lclrp_verify.verdict import Emission, Verdict

_DIESEL = Objective.model_fields["co2_per_litre"].default
_SOURCES = ("fuel", "electricity", "depots", "handling", "trunk", "carriers")


class Energy(NamedTuple):
    """Of a vehicle type on one day, for a litre or a kWh."""

    vehicle: VehicleType
    price: float
    factor: float

    @property
    def burns(self) -> bool:
        return self.vehicle.energy == "fuel"


def _energies(days: Sequence[Instance]) -> list[Energy]:
    return [
        Energy(vehicle, *price_and_factor(day.objective, vehicle))
        for day in days
        for vehicle in day.vehicle_types
        if vehicle.uses_energy and vehicle.available != 0
    ]


def by_source(emissions: Iterable[Emission]) -> dict[str, float]:
    """In kg over all vehicle types, those that are not 0."""
    sums = defaultdict(float, dict.fromkeys(_SOURCES, 0.0))
    for part in emissions:
        sums[part.source] += part.co2
    return {source: kg for source, kg in sums.items() if kg}


def source_columns(verdicts: Sequence[Verdict | None]) -> dict[str, list[float | None]]:
    """By each source that any of them has, their kg."""
    sums = [None if verdict is None else by_source(verdict.emissions) for verdict in verdicts]
    used = dict.fromkeys([*_SOURCES, *(source for own in sums for source in own or ())])
    columns = {s: [None if own is None else own.get(s, 0.0) for own in sums] for s in used}
    return {source: column for source, column in columns.items() if any(column)}


def source_table(instance: Instance, noun: str, verdicts: Mapping[str, Verdict]) -> Table:
    """With a row for each of several plans."""
    shown, columns = Shown(instance), source_columns([*verdicts.values()])
    headings = [noun, *(headed(source.capitalize(), shown.co2_unit) for source in columns)]
    rows = [
        [name, *(figure(shown.co2(kg or 0.0)) for kg in parts)]
        for name, *parts in zip(verdicts, *columns.values(), strict=True)
        if parts
    ]
    align = "<".ljust(len(headings), ">")
    return Table("Where the CO2 comes from", headings, rows, align, brief_scope([instance]))


def brief_scope(days: Sequence[Instance]) -> str:
    """Empty if the input counts no CO2."""
    energies, (counted, _) = _energies(days), _depot_parts(days[0])
    carried = _counts_carriers(days)
    if not (energies or counted or carried):
        return ""
    scopes = {day.objective.co2_scope for day in days}
    scope, factors = scopes.pop(), {energy.factor for energy in energies if energy.burns}
    diesel = f"{_DIESEL} kg a litre is the factor of diesel at the tailpipe"
    if scopes:
        text = "The days differ in their co2_scope, so their CO2 is not of one scope."
    elif scope == "well to wheel":
        text = "CO2 is from well to wheel, as the input states"
        text += f", though {diesel}." if _DIESEL in factors else "."
    elif scope and factors:
        text = "Fuel's CO2 is that at the tailpipe, as the input states."
    elif factors == {_DIESEL}:
        text = f"Fuel's CO2 is that of diesel at the tailpipe, {_DIESEL} kg a litre."
    elif factors:
        text = (
            "The input's CO2 factors are of unstated scope; set co2_scope to 'tailpipe' or"
            " 'well to wheel'."
        )
    elif energies or not counted:
        text = ""
    else:
        text = f"CO2 is that of the depots{' alone' * (not carried)}, as the input gives it."
    electric = not all(energy.burns for energy in energies)
    return sentences(
        text,
        "Electricity's CO2 is the grid's." * electric,
        "Carriers' CO2 is as the input gives it." * carried,
    )


def _counts_carriers(days: Sequence[Instance]) -> bool:
    return any(customer.carrier_co2 for day in days for customer in day.customers)


def full_scope(days: Sequence[Instance]) -> str:
    if not (brief := brief_scope(days)):
        return "No CO2 is counted: the input has no rates of fuel use, and no CO2 for its depots."
    energies, scope = _energies(days), days[0].objective.co2_scope
    factors = {energy.factor for energy in energies if energy.burns}
    at_tailpipe = factors and (scope == "tailpipe" or (scope is None and factors == {_DIESEL}))
    left_out = ["making vehicles and buildings"]
    left_out += ["producing the fuel"] if at_tailpipe else []
    text = f"Left out: {', and '.join(left_out)}."
    lacking = [*([] if energies else ["driving"]), *_depot_parts(days[0])[1]]
    lacking += ["carriers"] if has_carriers(*days) and not _counts_carriers(days) else []
    if lacking:
        text += f" The input gives no CO2 for {in_words(lacking)}."
    return sentences(brief, text)


def _depot_parts(instance: Instance) -> tuple[list[str], list[str]]:
    """Those for which the input gives CO2, and the others."""
    names = {"co2": "running the depots", "handling_co2": "handling", "trunk_co2": "trunk haulage"}
    given = [names[field] for field in names if any(getattr(d, field) for d in instance.depots)]
    return given, [name for name in names.values() if name not in given]


def factor_table(days: Sequence[Instance]) -> Table:
    """Where days or scenarios differ, a figure is their range."""
    shown, by_type, rows = Shown(days[0]), defaultdict[str, list[Energy]](list), []
    for energy in _energies(days):
        by_type[energy.vehicle.id].append(energy)
    for name, own in by_type.items():
        unit, size = ("kWh", 1.0)
        if own[0].burns:
            unit, size = shown.fuel_unit.removesuffix("s"), shown.fuel(1.0)
        prices, factors = [e.price / size for e in own], [e.factor / size for e in own]
        rows.append(
            [name, f"{own[0].vehicle.energy}, by the {unit}", *map(_span, (prices, factors))]
        )
    headings = ["Type", "Runs on", headed("Price", shown.currency), "CO2 (kg)"]
    return Table("What the CO2 covers", headings, rows, "<<>>", full_scope(days))


def _span(values: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys(f"{value:,.5g}" for value in (min(values), max(values))))


def scope_rows(days: Sequence[Instance]) -> Rows:
    """For a workbook's summary."""
    if not brief_scope(days):
        return []
    table = factor_table(days)
    factors = (
        f"{kind}: {co2} kg of CO2, at a price of {price}" for _, kind, price, co2 in table.rows
    )
    rows: Rows = [
        [f"energy of {row[0]}", text] for row, text in zip(table.rows, factors, strict=True)
    ]
    return [["co2 covers", table.note], *rows]
