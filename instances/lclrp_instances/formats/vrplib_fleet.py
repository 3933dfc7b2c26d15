"""The vehicles of a VRPLIB file."""

import itertools
from typing import Any

from lclrp_instances.errors import InputError
from lclrp_instances.formats.vrplib_keywords import has_mixed_fleet
from lclrp_instances.formats.vrplib_sections import VrplibFile

_FIXED, _RATE = "VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST"


def costs_in_hundredths(file: VrplibFile) -> bool:
    """The public mixed fleets have rates near 1, which their files hold as whole hundredths."""
    if not has_mixed_fleet(file) or _RATE not in file.sections:
        return False
    rates = file.table(_RATE, file.count("VEHICLES"), 1)[:, 0].tolist()
    return all(rate.is_integer() for rate in rates) and max(rates, default=0) >= 10


def vehicle_types(file: VrplibFile, scale: float) -> list[dict[str, Any]]:
    """One type for each run of equal vehicles, so that vehicle k of a .sol file can be found.

    The instance's distances are `scale` times the file's.
    """
    limits = [file.number(key, 0) * scale for key in ("DISTANCE", "VEHICLES_MAX_DISTANCE")]
    limit = min(filter(None, limits), default=None)
    listed = {"CAPACITY", _FIXED, _RATE} & set(file.sections)
    count = file.count("VEHICLES") if listed else 1
    unit = 100 if costs_in_hundredths(file) else 1

    def column(key: str, default: float | None) -> list[float]:
        if key not in listed:
            return [file.number(key, default)] * count
        if key != "CAPACITY" and key in file.specs:
            raise InputError(f"{key} is given both as one value and as a section")
        values: list[float] = file.table(key, count, 1)[:, 0].tolist()
        return values

    # Tables come first, since they show a false count before it is used to fill a column.
    for key in listed:
        file.table(key, count, 1)
    vehicles = zip(column("CAPACITY", None), column(_FIXED, 0), column(_RATE, 1), strict=True)
    return [
        {
            "id": f"type{number}" if listed else "vehicle",
            "capacity": capacity,
            "fixed_cost": fixed / unit,
            "distance_cost": rate / unit / scale,
            "available": len(list(run)) if listed else file.count("VEHICLES", 0) or None,
            "max_distance": limit,
        }
        for number, ((capacity, fixed, rate), run) in enumerate(itertools.groupby(vehicles), 1)
    ]
